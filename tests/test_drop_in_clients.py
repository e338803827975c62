"""Debian's programs and toolkits, unchanged, by each way in that applies."""

import itertools
import shutil
import subprocess
from pathlib import Path

from support import (
    EGL_WAYS,
    GLX_WAYS,
    LIBRARY,
    PATIENCE,
    PRELOAD,
    PROGRAMS,
    ROOT,
    TestCase,
    Variables,
    Xvfb,
    environment,
)

ROUND_TRIP: list[str | Path] = ["/usr/bin/python3", ROOT / "tests/programs/round_trip.py"]


class Headless(TestCase):
    def exported(self, library: str | Path) -> set[str]:
        lines = self.output(["nm", "--dynamic", "--defined-only", library]).splitlines()
        return {name for line in lines if (name := line.split()[-1]).startswith(("gl", "egl", "OSMesa"))}

    def test_every_symbol_of_the_systems_libraries_is_exported(self) -> None:
        ours = self.exported(LIBRARY)
        for name in ["GL.so.1", "EGL.so.1", "GLX.so.0", "GLESv2.so.2", "OpenGL.so.0", "OSMesa.so.8"]:
            with self.subTest(name):
                theirs = self.exported(self.output(["cc", f"-print-file-name=lib{name}"]).strip())
                self.assertGreater(len(theirs), 30)
                self.assertEqual(theirs - ours, set())
                self.assertTrue(LIBRARY.samefile(LIBRARY.with_name(f"lib{name}")))

    def test_preloading_changes_nothing_for_a_program_without_gl(self) -> None:
        alone = self.output([PROGRAMS / "bystander"])
        self.assertIn("RUNPATH 42, $ORIGIN 42", alone)
        self.assertIn("threads 1", alone)
        self.assertEqual(self.output([PROGRAMS / "bystander"], PRELOAD), alone)

    def test_a_bundled_copy_of_the_systems_library_leads_to_tepui(self) -> None:
        copy = shutil.copy(self.output(["cc", "-print-file-name=libEGL.so.1"]).strip(), self.folder())
        script = "import ctypes, sys; print(hasattr(ctypes.CDLL(sys.argv[1]), 'tepui_version'))"
        answers = [self.output(["/usr/bin/python3", "-c", script, copy], way) for way in [{}, PRELOAD]]
        self.assertEqual(answers, ["False\n", "True\n"])

    def test_wflinfo(self) -> None:
        for way, api in itertools.product(EGL_WAYS, ["gl", "gles2", "gles3"]):
            with self.subTest(way=way, api=api):
                self.assertIn("tepui", self.tepui_output(["wflinfo", "-p", "surfaceless_egl", "-a", api], way))

    def test_python_clients(self) -> None:
        cases = [(way, "moderngl", "") for way in EGL_WAYS] + [(way, "pyopengl", "egl") for way in EGL_WAYS]
        for way, client, platform in cases + [(way, "pyopengl", "osmesa") for way in GLX_WAYS]:
            with self.subTest(way=way, client=client, platform=platform):
                output = self.tepui_output([*ROUND_TRIP, client], {**way, "PYOPENGL_PLATFORM": platform})
                self.assertRegex(output, "^tepui.* same\n$")


class Windows(TestCase):
    server: Xvfb
    colors = itertools.count(0x3366CC, 0x010203)

    @classmethod
    def setUpClass(cls) -> None:
        cls.server = Xvfb("-extension", "GLX")
        cls.addClassCleanup(cls.server.stop)

    def test_glxinfo(self) -> None:
        for way in GLX_WAYS:
            with self.subTest(way):
                output = self.tepui_output(["glxinfo"], {**way, **self.server.variables})
                for line in ["renderer string: tepui", "core profile version string: 3.3", "OpenGL ES profile version"]:
                    self.assertIn(line, output)

    def test_eglinfo(self) -> None:
        for way in EGL_WAYS:
            with self.subTest(way):
                output = self.tepui_output(["eglinfo"], {**way, **self.server.variables})
                for platform in ["X11", "Surfaceless"]:
                    self.assertRegex(output, f"{platform} platform:\nEGL API version: 1.5\nEGL vendor string: Tepui")
                self.assertIn("Device #0", output)

    def test_wflinfo(self) -> None:
        for way, platform in [(way, "glx") for way in GLX_WAYS] + [(way, "x11_egl") for way in EGL_WAYS]:
            with self.subTest(way=way, platform=platform):
                command = ["wflinfo", "-p", platform, "-a", "gl", "--version", "3.3", "--profile", "core"]
                self.assertIn("tepui", self.tepui_output(command, {**way, **self.server.variables}))

    def test_moderngl_on_glx(self) -> None:
        for way in GLX_WAYS:
            with self.subTest(way):
                output = self.tepui_output([*ROUND_TRIP, "moderngl"], {**way, **self.server.variables})
                self.assertRegex(output, "^tepui.* same\n$")

    def check_window(self, program: str, way: Variables) -> None:
        color, pipe = next(self.colors), subprocess.PIPE
        with self.without_mesa({**way, **self.server.variables, "CLEAR_COLOR": f"{color:06x}"}) as variables:
            process = subprocess.Popen(
                PROGRAMS / program, env=environment(variables), stdin=pipe, stdout=pipe, text=True
            )
            self.addCleanup(process.kill)
            shown = self.server.wait_for_pixels(color, 64 * 64, process)
            output, _ = process.communicate(timeout=PATIENCE)
            self.assertEqual((process.returncode, output, shown), (0, "", 64 * 64))

    def test_toolkits_on_glx(self) -> None:
        for program, way in itertools.product(["glfw", "sdl", "glew", "epoxy", "glut"], GLX_WAYS):
            with self.subTest(program=program, way=way):
                self.check_window(program, way)

    def test_toolkits_on_egl(self) -> None:
        for program, way in itertools.product(["glfw", "sdl", "epoxy"], EGL_WAYS):
            with self.subTest(program=program, way=way):
                self.check_window(program, {**way, "USE_EGL": "1"})


class Servers(TestCase):
    def test_glx_and_egl_suit_any_server(self) -> None:
        for options, depth in [
            (["-extension", "GLX"], 24),
            (["-screen", "1", "32x32x24"], 24),
            (["-extension", "GLX", "-extension", "MIT-SHM"], 16),
        ]:
            server = Xvfb(*options, depth=depth)
            self.addCleanup(server.stop)
            for program in ["glx", "glx_toolkits", "egl_x11"]:
                with self.subTest(program=program, options=options, depth=depth):
                    self.assertIn(" passed, 0 failed", self.tepui_output([PROGRAMS / program], server.variables))
