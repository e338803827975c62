"""The demo runs outside the checkout, from each kind of installation."""

import os
import shlex
import subprocess
from pathlib import Path

from support import ROOT, TestCase

CMAKE_PROJECT = """
cmake_minimum_required(VERSION 3.13)
project(demo C)
find_package(Tepui 0.1 REQUIRED)
file(GLOB sources ${Tepui_PREFIX}/share/doc/examples/*.c)
add_executable(demo ${sources})
target_link_libraries(demo Tepui::Tepui m)
"""


def packed(pattern: str) -> Path:
    return next((ROOT / "target/dist").glob(pattern))


class Packaging(TestCase):
    def check_demo(self, demo: Path, examples: Path) -> None:
        pictures = self.folder()
        self.assertIn("tepui", self.tepui_output([demo, examples, pictures], {}))
        self.assertTrue(any(pictures.iterdir()))

    def check_prefix(self, prefix: Path, home: Path) -> None:
        """`prefix` is what pkg-config and CMake are told of, and `home` is where the files are."""
        build, examples = self.folder(), home / "share/doc/examples"
        self.assertIn(f"Library: {home}/lib/libtepui.so", self.output([prefix / "bin/tepui", "info"]))

        flags = self.output(
            ["pkg-config", "--cflags", "--libs", "tepui"], {"PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig"}
        )
        self.output(["cc", "-O2", "-o", build / "plain", *examples.glob("*.c"), *shlex.split(flags), "-lm"])
        self.check_demo(build / "plain", examples)

        (build / "CMakeLists.txt").write_text(CMAKE_PROJECT)
        self.output(["cmake", "-S", build, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}"])
        self.output(["cmake", "--build", build])
        self.check_demo(build / "demo", examples)

    def check_installed(self, prefix: Path) -> None:
        self.assertEqual({path.name for path in prefix.iterdir()}, {"bin", "lib"})
        self.assertEqual({path.name for path in (prefix / "lib").iterdir()}, {"tepui", "pkgconfig", "cmake"})
        self.check_prefix(prefix, prefix / "lib/tepui")

    def test_the_tarball_works_anywhere(self) -> None:
        prefix = self.folder()
        self.output(["tar", "-xf", packed("*.tar.gz"), "-C", prefix, "--strip-components=1"])
        self.check_prefix(prefix, prefix)

    def test_the_deb(self) -> None:
        root = self.folder()
        self.assertRegex(self.output(["dpkg-deb", "--field", packed("*.deb"), "Depends"]), r"libc6 \(>= 2\.\d+")
        self.output(["dpkg-deb", "--extract", packed("*.deb"), root])
        self.check_installed(root / "usr")

    def test_install_from_a_clone_and_uninstall(self) -> None:
        clone, prefix = self.folder(), self.folder()
        make = ["make", "--silent", "-C", str(clone), f"PREFIX={prefix}"]
        variables = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "CARGO_TARGET"))}
        # Optimising would take minutes, and says nothing of whether a clone is complete.
        variables |= {"CARGO_PROFILE_RELEASE_OPT_LEVEL": "0", "CARGO_PROFILE_RELEASE_LTO": "off"}
        subprocess.run(["git", "clone", "--quiet", ROOT.as_uri(), clone], check=True)
        subprocess.run([*make, "install"], env=variables, check=True)
        subprocess.run([*make, "clean"], env=variables, check=True)
        self.check_installed(prefix)
        subprocess.run([*make, "uninstall"], env=variables, check=True)
        self.assertEqual([path for path in prefix.rglob("*") if path.is_symlink() or path.is_file()], [])
