"""Runs the demo on its own texture, and on KTX files made here. `make test-demo` builds it first."""

import struct
import subprocess
import tempfile
import unittest
import zlib
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GL_BC1, GL_ASTC_3X3X3, GL_RGBA8, VULKAN_BC1 = 0x83F0, 0x93C0, 0x8058, 131
RED, GREEN, BLUE = b"\xff\0\0\xff", b"\0\xff\0\xff", b"\0\0\xff\xff"


def bc1(*colors: bytes) -> bytes:
    """One flat block for each colour."""
    return b"".join(struct.pack("<H6x", r >> 3 << 11 | g >> 2 << 5 | b >> 3) for r, g, b, _ in colors)


def ktx1(levels: Sequence[bytes], shape: Sequence[int], order: str = "<", gl_format: int = GL_BC1) -> bytes:
    """`shape` is the width, height, depth, layers and faces."""
    header = struct.pack(f"{order}13I", 0x04030201, 0, 1, 0, gl_format, 0x1908, *shape, len(levels), 0)
    parts = shape[4] if shape[3] == 0 else 1
    body = b"".join(struct.pack(f"{order}I", len(level) // parts) + level for level in levels)
    return b"\xabKTX 11\xbb\r\n\x1a\n" + header + body


def ktx2(level: bytes, shape: Sequence[int], scheme: int = 0, orientation: bytes = b"rd") -> bytes:
    pair = struct.pack("<I", 18) + b"KTXorientation\0" + orientation + bytes(3)
    header = struct.pack("<13I2Q", VULKAN_BC1, 1, *shape, 1, scheme, 0, 0, 104, len(pair), 0, 0)
    index = struct.pack("<3Q", 104 + len(pair), len(level), len(level))
    return b"\xabKTX 20\xbb\r\n\x1a\n" + header + index + pair + level


def read_png(path: Path) -> list[bytes]:
    """The rows of an RGBA image, with every checksum verified."""
    data, at, chunks = path.read_bytes(), 8, []
    while at < len(data):
        length = int.from_bytes(data[at : at + 4])
        chunks.append(data[at + 4 : at + 8 + length])
        at += 12 + length
        assert zlib.crc32(chunks[-1]) == int.from_bytes(data[at - 4 : at])
    stride = 1 + 4 * int.from_bytes(chunks[0][4:8])
    rows = zlib.decompress(b"".join(chunk[4:] for chunk in chunks if chunk.startswith(b"IDAT")))
    return [rows[start + 1 : start + stride] for start in range(0, len(rows), stride)]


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
        for ktx in ktx1(levels, shape), ktx1(levels, shape, ">"), ktx2(blocks, shape):
            self.assertEqual(self.texels(ktx), [GREEN * 8 + BLUE * 3] * 3)

    def test_bottom_up_files_are_turned_over(self) -> None:
        ktx = ktx2(bc1(RED, BLUE), (1, 5, 0, 0, 1), orientation=b"ru")
        self.assertEqual(self.texels(ktx), [BLUE] + [RED] * 4)

    def test_cube_faces_become_a_sheet(self) -> None:
        ktx = ktx1([bc1(RED, GREEN, BLUE, BLUE, GREEN, RED)], (1, 1, 0, 0, 6))
        self.assertEqual(self.texels(ktx), [RED + GREEN + BLUE, BLUE + GREEN + RED])

    def test_solid_astc(self) -> None:
        blue_block = struct.pack("<Q4H", 0xFFFF_FFFF_FFFF_FDFC, 0, 0, 0xFFFF, 0xFFFF)
        ktx = ktx1([blue_block], (1, 1, 2, 0, 1), gl_format=GL_ASTC_3X3X3)
        self.assertEqual(self.texels(ktx), [BLUE * 2])

    def test_bad_files_are_explained(self) -> None:
        block, shape = bc1(RED), (4, 4, 0, 0, 1)
        good = ktx1([block], shape)
        for ktx, message in [
            (b"", "not a KTX file"),
            (good[:40], "the file has 40 bytes"),
            (good[:-1], "a level takes 8 from offset 68"),
            (good[:12] + bytes(4) + good[16:], "byte-order mark"),
            (ktx1([block], shape, gl_format=GL_RGBA8), "0x8058 is not BCn, ETC, EAC or ASTC"),
            (ktx1([block], (8, 4, 0, 0, 1)), "level 0 claims 8 bytes, but 8x4x1 of BC1 is 16"),
            (ktx1([block], (0xFFFF_FFFF, 4, 0, 0, 1)), "each side must be from 1 to 65536"),
            (ktx1([block] * 4, shape), "4 levels, but a texture of this size has at most 3"),
            (ktx1([block], (4, 4, 0, 0, 2)), "2 faces"),
            (ktx2(block, shape, scheme=2), "supercompressed"),
        ]:
            with self.subTest(message):
                run = self.run_demo(ktx)
                self.assertEqual(run.returncode, 1)
                self.assertIn(message, run.stderr)


if __name__ == "__main__":
    unittest.main()
