"""Runs the demo on its own texture, and on KTX files made here. `make test-demo` builds it first."""

import subprocess
import tempfile
import unittest
from pathlib import Path

from containers import BLUE, GL_RGB8, GREEN, RED, VULKAN_RGB8, astc, bc1, dds, ktx1, ktx2, padded, read_png

ROOT = Path(__file__).resolve().parent.parent


class Demo(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_demo(self, ktx: bytes | None) -> subprocess.CompletedProcess[str]:
        command = [ROOT / "target/demo/demo", ROOT / "examples", self.folder]
        if ktx is not None:
            command.append(self.folder / "input.ktx")
            command[-1].write_bytes(ktx)
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def texels(self, ktx: bytes | None) -> list[bytes]:
        run = self.run_demo(ktx)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertIn("tepui", run.stdout)
        return read_png(self.folder / "texels.png")

    def test_own_texture(self) -> None:
        self.assertEqual(len(self.texels(None)), 1024)
        drawing = read_png(self.folder / "drawing.png")
        cliff, forest = drawing[250][4 * 600 :][:3], drawing[350][4 * 900 :][:3]
        self.assertTrue(cliff[0] > cliff[1] > cliff[2], cliff)
        self.assertTrue(forest[1] > max(forest[0], forest[2]), forest)

    def test_every_container_gives_the_patched_picture(self) -> None:
        blocks, shape = bc1(RED, GREEN, BLUE), (11, 3, 0, 0, 1)
        levels = [blocks, bc1(RED, RED)]
        for ktx in ktx1(levels, shape), ktx1(levels, shape, order=">"), ktx2([blocks], shape):
            self.assertEqual(self.texels(ktx), [GREEN * 8 + BLUE * 3] * 3)

    def test_bottom_up_files_are_turned_over(self) -> None:
        ktx = ktx2([bc1(RED, BLUE)], (1, 5, 0, 0, 1), KTXorientation="ru")
        self.assertEqual(self.texels(ktx), [BLUE] + [RED] * 4)

    def test_cube_faces_become_a_sheet(self) -> None:
        ktx = ktx1([bc1(RED, GREEN, BLUE, BLUE, GREEN, RED)], (1, 1, 0, 0, 6))
        self.assertEqual(self.texels(ktx), [RED + GREEN + BLUE, BLUE + GREEN + RED])

    def test_solid_astc(self) -> None:
        ktx = ktx1([astc(BLUE)], (1, 1, 2, 0, 1), (0, 1, 0, 0x93C0))
        self.assertEqual(self.texels(ktx), [BLUE * 2])

    def test_uncompressed_rows_with_and_without_padding(self) -> None:
        rows, shape = [RED[:3] + GREEN[:3] + BLUE[:3], BLUE[:3] * 3], (3, 2, 0, 0, 1)
        for ktx in ktx1([b"".join(map(padded, rows))], shape, GL_RGB8), ktx2([b"".join(rows)], shape, VULKAN_RGB8):
            self.assertEqual(self.texels(ktx), [GREEN * 2 + BLUE, BLUE * 3])

    def test_big_endian_texels(self) -> None:
        rgb565 = (0x8363, 2, 0x1907, 0x8D62)
        self.assertEqual(self.texels(ktx1([b"\xf8\0\0\x1f"], (2, 1, 0, 0, 1), rgb565, ">")), [RED + BLUE])

    def test_make_hands_other_files_to_the_command(self) -> None:
        path = self.folder / "my texture.dds"
        path.write_bytes(dds(bc1(GREEN), (2, 1, 0), b"DXT1"))
        # Nothing is to be built, whichever profile the tests run under.
        make = [
            "make",
            "-C",
            ROOT,
            "demo",
            f"FILE={path}",
            f"DEMO={self.folder}",
            "-o",
            "all",
            "-o",
            self.folder / "demo",
        ]
        (self.folder / "demo").symlink_to(ROOT / "target/demo/demo")
        run = subprocess.run(make, capture_output=True, text=True, check=False)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertIn("glCompressedTexImage2D", run.stdout)
        self.assertEqual(read_png(self.folder / "texels.png"), [GREEN * 2])

    def test_bad_files_are_explained(self) -> None:
        block, shape = bc1(RED), (4, 4, 0, 0, 1)
        good = ktx1([block], shape)
        for ktx, message in [
            (b"", "not a KTX file"),
            (good[:40], "the file has 40 bytes"),
            (good[:-1], "a level takes 8 from offset 68"),
            (good[:12] + bytes(4) + good[16:], "byte-order mark"),
            (ktx1([block], shape, (0, 1, 0, 0x86B0)), "0x86B0 is not among the demo's formats"),
            (ktx1([block], (8, 4, 0, 0, 1)), "level 0 claims 8 bytes, but 8x4x1 of BC1 is 16"),
            (ktx1([block], (0xFFFF_FFFF, 4, 0, 0, 1)), "each side must be from 1 to 65536"),
            (ktx1([block] * 4, shape), "4 levels, but a texture of this size has at most 3"),
            (ktx1([block], (4, 4, 0, 0, 2)), "2 faces"),
            (ktx2([block], shape, scheme=2), "supercompressed"),
        ]:
            with self.subTest(message):
                run = self.run_demo(ktx)
                self.assertEqual(run.returncode, 2)
                self.assertIn(message, run.stderr)


if __name__ == "__main__":
    unittest.main()
