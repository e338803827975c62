"""Host mode, over Debian's Mesa."""

import array
import re
import struct
from pathlib import Path

from support import LIBRARY_PATH, PROGRAMS, STOPPED_CLOCK, TEPUI, Arguments, TestCase, Variables, Xvfb, run

HOST: Arguments = [TEPUI, "run", "--host"]
MISTAKES = PROGRAMS / "mistakes"
SIZE = 48
WITHOUT_ASTC = {"MESA_EXTENSION_OVERRIDE": "-GL_KHR_texture_compression_astc_ldr"}
HIDDEN = """KHR_texture_compression_astc_ldr EXT_texture_compression_s3tc EXT_texture_compression_s3tc_srgb
    ANGLE_texture_compression_dxt3 EXT_texture_compression_latc 3DFX_texture_compression_FXT1
    OES_compressed_ETC1_RGB8_texture"""
WITHOUT_MOST = {"MESA_EXTENSION_OVERRIDE": " ".join(f"-GL_{name}" for name in HIDDEN.split())}
VERSION_2 = {"MESA_GL_VERSION_OVERRIDE": "2.0", "MESA_GLES_VERSION_OVERRIDE": "2.0"}


class Headless(TestCase):
    def test_explaining_protecting_and_supplying(self) -> None:
        self.assertIn(" passed, 0 failed", self.output([*HOST, "--decode", "all", PROGRAMS / "host"]))

    def test_supplied_formats_work_through_every_call(self) -> None:
        self.assertIn(" passed, 0 failed", self.output([*HOST, "--decode", "all", PROGRAMS / "host_supply"]))

    def test_what_the_host_lacks_is_supplied(self) -> None:
        for variables in [{}, WITHOUT_MOST]:
            self.assertIn("1 passed", self.output([*HOST, PROGRAMS / "host_supply", "every_format"], variables))

    def test_the_host_keeps_what_it_has(self) -> None:
        self.assertIn("1 passed", self.output([*HOST, PROGRAMS / "host_supply", "only_asked_for"]))

    def test_the_debug_callback_throws(self) -> None:
        throws = self.build_guest("throws.cc", "-lEGL", "-lGL")
        self.assertIn("llvmpipe", self.output([*HOST, "--decode", "all", throws, "host"]))

    def test_the_host_answers_even_with_tepui_on_the_search_path(self) -> None:
        for variables in [{}, LIBRARY_PATH]:
            self.assertIn("llvmpipe", self.output([*HOST, MISTAKES], variables))

    def test_strict_lists_uploads_and_other_calls(self) -> None:
        self.output([*HOST, "--strict", MISTAKES, "0"])
        result = run([*HOST, "--strict", MISTAKES, "2"])
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, r"3 calls failed\n +2  glCompressedTexImage2D.*8 bytes.*\n +1  a call before")

    def test_dump_is_the_same_as_in_software(self) -> None:
        on_host, in_software = self.folder(), self.folder()
        self.output([*HOST, "--dump", on_host, MISTAKES])
        self.output([TEPUI, "run", "--dump", in_software, MISTAKES])
        dumps = [[path.read_bytes() for path in folder.rglob("*.ktx2")] for folder in [on_host, in_software]]
        self.assertEqual(len(dumps[0]), 1)
        self.assertEqual(dumps[0], dumps[1])

    def test_pixel_buffers_count_where_they_are_an_extension(self) -> None:
        folder = self.folder()
        self.assertIn("1 passed", self.output([*HOST, "--dump", folder, PROGRAMS / "host", "version_2"], VERSION_2))
        self.assertEqual([path.read_bytes()[-8:] for path in folder.rglob("*.ktx2")], [b"leftside"] * 2)

    def test_a_missing_driver_is_named(self) -> None:
        result = run([*HOST, MISTAKES], {"__EGL_VENDOR_LIBRARY_DIRS": str(self.folder())})
        self.assertEqual(result.returncode, 2)
        self.assertIn("host mode needs a host driver", result.stderr)


class Astc(TestCase):
    def encode(self, profile: str, name: str, picture: bytes) -> Path:
        source = self.folder() / name
        source.write_bytes(picture)
        self.output(["astcenc", profile, source, source.with_suffix(".astc"), "6x6", "-fast"])
        return source.with_suffix(".astc")

    def draw(self, prefix: Arguments, blocks: Path, variables: Variables) -> list[float]:
        picture = self.folder() / "picture"
        self.output([*prefix, PROGRAMS / "draw_astc", blocks, picture], variables)
        return list(array.array("f", picture.read_bytes()))

    def test_a_hidden_format_draws_the_same_picture(self) -> None:
        pixels = bytes(value % 256 for y in range(SIZE) for x in range(SIZE) for value in [5 * x, x * y, 7 * y])
        blocks = self.encode("-cl", "ldr.ppm", f"P6 {SIZE} {SIZE} 255\n".encode() + pixels)
        self.assertEqual(run([PROGRAMS / "draw_astc", blocks, self.folder() / "picture"], WITHOUT_ASTC).returncode, 1)
        native, supplied = self.draw([], blocks, {}), self.draw(HOST, blocks, WITHOUT_ASTC)
        self.assertGreater(len(set(native)), 200)
        self.assertLessEqual(max(abs(a - b) for a, b in zip(native, supplied, strict=True)), 1 / 255)

    def test_hdr_matches_astcenc(self) -> None:
        pixels = bytes(
            v for y in range(SIZE) for x in range(SIZE) for v in [130 + 2 * x, 5 * y, 90, 126 + (x + y) // 9]
        )
        blocks = self.encode(
            "-cH", "hdr.hdr", f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {SIZE} +X {SIZE}\n".encode() + pixels
        )
        self.output(["astcenc", "-dH", blocks, blocks.with_suffix(".ktx")])
        # astcenc leaves out the alpha of an opaque picture.
        count = 3 * SIZE * SIZE
        expected = list(struct.unpack(f"<{count}e", blocks.with_suffix(".ktx").read_bytes()[-2 * count :]))
        self.assertGreater(max(expected), 100)
        for prefix, variables in [([*HOST, "--decode", "astc"], {}), (HOST, WITHOUT_ASTC)]:
            drawn = self.draw(prefix, blocks, variables)
            self.assertEqual([value for index, value in enumerate(drawn) if index % 4 < 3], expected)


class Windows(TestCase):
    server: Xvfb

    @classmethod
    def setUpClass(cls) -> None:
        cls.server = Xvfb()
        cls.addClassCleanup(cls.server.stop)

    def test_glmark2_validates_as_it_does_alone(self) -> None:
        for program in ["glmark2", "glmark2-es2"]:
            with self.subTest(program):
                alone = self.output([program, "--validate"], self.server.variables)
                self.assertGreater(len(re.findall("Validation: Success", alone)), 20)
                self.assertEqual(self.output([*HOST, program, "--validate"], self.server.variables), alone)

    def first_frame_of_gears(self, prefix: Arguments) -> bytes:
        """With its clock stopped, every frame is the first."""
        return self.server.still_picture([*prefix, "glxgears", "-geometry", "200x200"], STOPPED_CLOCK)

    def test_glxgears_draws_as_it_does_alone(self) -> None:
        self.assertTrue(self.first_frame_of_gears(HOST) == self.first_frame_of_gears([]))
