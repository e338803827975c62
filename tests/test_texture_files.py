"""`tepui texture`, on files made here. `make test-texture-files` runs it."""

import random
import struct
import subprocess
import unittest
import zlib
from pathlib import Path

from containers import (
    BLUE,
    CLEAR,
    GL_RGB8,
    GL_RGBA8,
    GREEN,
    RED,
    VULKAN_RGBA8,
    WHITE,
    astc,
    astc_file,
    bc1,
    dds,
    dds10,
    ktx1,
    ktx2,
    padded,
    pkm,
    pvr,
    read_png,
)
from support import TEPUI, TestCase, run

ZSTANDARD, ZLIB = 2, 3
DXGI_RGBA8, DXGI_BC1 = 28, 71
ALL_FACES, VOLUME = 0xFE00, 0x200000
RGBA_MASKS, PVR_RGBA8 = (0x41, 32, 0xFF, 0xFF00, 0xFF0000, 0xFF000000), b"rgba\x08\x08\x08\x08"
FACES = [RED, GREEN, BLUE, WHITE, GREEN, RED]
OWN_FAILURE = 125


def zstd(data: bytes) -> bytes:
    return subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout


def etc1(*colors: bytes) -> bytes:
    """Each texel is two steps above its colour."""
    return b"".join(color[:3] + bytes(5) for color in colors)


def lifted(color: bytes) -> bytes:
    return bytes(max(value, 2) for value in color)


def gray(value: int, alpha: int = 255) -> bytes:
    return bytes([value, value, value, alpha])


def patched(file: bytes, offset: int, value: int) -> bytes:
    return file[:offset] + struct.pack("<I", value) + file[offset + 4 :]


class TextureFiles(TestCase):
    def write(self, contents: bytes) -> Path:
        path = self.folder() / "texture"
        path.write_bytes(contents)
        return path

    def check(self, contents: bytes, rows: list[bytes], *printed: str) -> None:
        path = self.write(contents)
        output = self.output([TEPUI, "texture", path, "--png", path.with_suffix(".png")])
        self.assertRegex(output, "Driver .*tepui")
        for text in printed:
            self.assertIn(text, output)
        self.assertEqual(read_png(path.with_suffix(".png")), rows, output)

    def check_refused(self, contents: bytes, message: str) -> None:
        with self.subTest(message):
            path = self.write(contents)
            result = run([TEPUI, "texture", path, "--png", path.with_suffix(".png")])
            self.assertEqual(result.returncode, OWN_FAILURE, result.stdout + result.stderr)
            self.assertIn(message, result.stderr)
            self.assertFalse(path.with_suffix(".png").exists())

    def test_the_calls_point_into_the_file(self) -> None:
        output = self.output([TEPUI, "texture", self.write(ktx1([bc1(RED, BLUE), bc1(RED)], (8, 4, 0, 0, 1)))])
        self.assertEqual(
            output.split("\n\n")[1].splitlines(),
            [
                "glGenTextures(1, &texture);",
                "glBindTexture(GL_TEXTURE_2D, texture);",
                "glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 1);",
                "glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 8, 4, 0, 16, file + 68);",
                "glCompressedTexImage2D(GL_TEXTURE_2D, 1, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 2, 0, 8, file + 88);",
            ],
        )

    def test_levels_lie_side_by_side(self) -> None:
        levels, shape = [bc1(RED, GREEN), bc1(BLUE)], (5, 2, 0, 0, 1)
        for file in [
            ktx1(levels, shape),
            ktx1(levels, shape, order=">"),
            ktx2(levels, shape),
            ktx2(levels, shape, scheme=ZSTANDARD, compress=zstd),
            ktx2(levels, shape, scheme=ZSTANDARD, compress=lambda level: zstd(level[:3]) + zstd(level[3:])),
            ktx2(levels, shape, scheme=ZLIB, compress=zlib.compress),
            dds(b"".join(levels), (5, 2, 0), b"DXT1", 2),
            dds10(b"".join(levels), (5, 2, 0), DXGI_BC1, 2),
            pvr(levels, (5, 2, 1, 1, 1), b"\x07"),
        ]:
            self.check(file, [RED * 4 + GREEN + BLUE * 2, RED * 4 + GREEN + CLEAR * 2], "2D 5x2, 2 levels")

    def test_arrays(self) -> None:
        levels, shape = [RED * 2 + GREEN * 2, BLUE + WHITE], (2, 1, 0, 2, 1)
        rows, by_layer = [RED * 2 + BLUE, GREEN * 2 + WHITE], RED * 2 + BLUE + GREEN * 2 + WHITE
        for file in ktx1(levels, shape, GL_RGBA8), ktx2(levels, shape, VULKAN_RGBA8), pvr(levels, shape, PVR_RGBA8):
            self.check(file, rows, "glTexImage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA8, 1, 1, 2, 0, GL_RGBA,")
        self.check(ktx2(levels, (2, 0, 0, 2, 1), VULKAN_RGBA8), rows, "glTexImage2D(GL_TEXTURE_1D_ARRAY")
        self.check(dds10(by_layer, (2, 1, 0), DXGI_RGBA8, 2, layers=2), rows, "glTexSubImage3D")
        self.check(dds10(by_layer, (2, 1, 0), DXGI_RGBA8, 2, dimensions=1, layers=2), rows, "glTexSubImage2D")
        blocks = bc1(RED, BLUE, GREEN, WHITE)
        self.check(dds10(blocks, (2, 1, 0), DXGI_BC1, 2, layers=2), rows, "glCompressedTexSubImage3D")

    def test_cube_maps(self) -> None:
        levels, by_face = [bc1(*FACES), bc1(*[BLUE] * 6)], b"".join(bc1(face, BLUE) for face in FACES)
        rows = [FACES[y // 2] * 2 + (BLUE if y < 6 else CLEAR) for y in range(12)]
        for file in [
            ktx1(levels, (2, 2, 0, 0, 6)),
            ktx2(levels, (2, 2, 0, 0, 6)),
            dds(by_face, (2, 2, 0), b"DXT1", 2, ALL_FACES),
            dds10(by_face, (2, 2, 0), DXGI_BC1, 2, cube=True),
            pvr(levels, (2, 2, 1, 1, 6), b"\x07"),
        ]:
            self.check(file, rows, "GL_TEXTURE_CUBE_MAP_NEGATIVE_Z, 1")
        two_cubes = b"".join(FACES) + BLUE * 6
        for file in ktx1([two_cubes], (1, 1, 0, 2, 6), GL_RGBA8), dds10(two_cubes, (1, 1, 0), 28, layers=2, cube=True):
            self.check(file, [face + BLUE for face in FACES], "GL_TEXTURE_CUBE_MAP_ARRAY")

    def test_volumes(self) -> None:
        levels = [RED + GREEN, BLUE]
        for file in [
            ktx1(levels, (1, 1, 2, 0, 1), GL_RGBA8),
            dds(b"".join(levels), (1, 1, 2), RGBA_MASKS, 2, VOLUME),
            dds10(b"".join(levels), (1, 1, 2), DXGI_RGBA8, 2, dimensions=3),
            pvr(levels, (1, 1, 2, 1, 1), PVR_RGBA8),
        ]:
            self.check(file, [RED + BLUE, GREEN + CLEAR], "GL_TEXTURE_3D")

    def test_astc(self) -> None:
        blocks = astc(RED, BLUE)
        self.check(astc_file(blocks, (6, 5, 1), (7, 1, 1)), [RED * 6 + BLUE], "GL_TEXTURE_2D,", "ASTC_6x5_KHR")
        self.check(astc_file(blocks, (4, 4, 1), (1, 1, 2)), [RED, BLUE], "GL_TEXTURE_3D")
        for file in [
            astc_file(blocks, (3, 3, 3), (1, 1, 4)),
            ktx2([blocks], (1, 1, 4, 0, 1), 1000288000),
            pvr([blocks], (1, 1, 4, 1, 1), bytes([41])),
        ]:
            self.check(file, [RED] * 3 + [BLUE], "GL_COMPRESSED_RGBA_ASTC_3x3x3_OES")
        self.check(dds10(blocks, (9, 1, 0), 155), [RED * 8 + BLUE], "GL_COMPRESSED_SRGB8_ALPHA8_ASTC_8x5_KHR")

    def test_what_only_es_has_is_read_back_by_drawing(self) -> None:
        red, blue, gl_etc1 = lifted(RED), lifted(BLUE), (0, 1, 0, 0x8D64)
        self.check(pkm(etc1(RED, BLUE), 0, 1, 5), [red] * 4 + [blue], "OpenGL ES", "GL_ETC1_RGB8_OES")
        self.check(pkm(etc1(RED), 9, 1, 1), [red], "GL_COMPRESSED_SRGB8_ETC2")
        self.check(ktx1([etc1(RED), etc1(BLUE)], (2, 1, 0, 0, 1), gl_etc1), [red * 2 + blue])
        cube = ktx1([b"".join(etc1(face, BLUE, BLUE, BLUE) for face in FACES)], (5, 5, 0, 0, 6), gl_etc1)
        self.check(cube, [row for face in FACES for row in [lifted(face) * 4 + blue] * 4 + [blue * 5]], "OpenGL ES")

    def test_pvrtc_pads_small_levels_and_keeps_its_srgb_values(self) -> None:
        four_blocks, purple = struct.pack("<2I", 0, 0xFC00_C010) * 4, bytes([132, 0, 140, 255])
        self.check(pvr([four_blocks] * 2, (2, 1, 1, 1, 1), b"\x03"), [purple * 3], "RGBA_PVRTC_4BPPV1")
        self.check(ktx2([four_blocks], (1, 1, 0, 0, 1), 1000054005), [purple], "SRGB_ALPHA_PVRTC_4BPPV1")
        self.check(ktx2([four_blocks * 2], (1, 1, 0, 2, 1), 1000054005), [purple] * 2)
        self.check(ktx2([four_blocks * 2], (1, 1, 2, 0, 1), 1000054005), [purple] * 2)

    def test_a_paletted_image_brings_all_its_levels(self) -> None:
        image = RED + GREEN + BLUE + bytes(4 * 13) + b"\x01\x20"
        file = patched(ktx1([image], (2, 1, 0, 0, 1), (0, 1, 0, 0x8B91)), 56, 2)
        self.check(file, [RED + GREEN + BLUE], "GL_TEXTURE_2D, -1, GL_PALETTE4_RGBA8_OES, 2, 1, 0, 66,")

    def test_kinds_that_opengl_does_not_compress_become_the_nearest(self) -> None:
        self.check(ktx2([bc1(RED)], (2, 0, 0, 0, 1)), [RED * 2], "uploaded as GL_TEXTURE_2D")
        rows = [lifted(RED), lifted(BLUE)]
        self.check(ktx2([etc1(RED, BLUE)], (1, 1, 2, 0, 1), 147), rows, "uploaded as GL_TEXTURE_2D_ARRAY")
        self.check(pvr([etc1(RED, BLUE)], (1, 1, 1, 2, 1), b"\x06"), rows, "GL_COMPRESSED_RGB8_ETC2")

    def test_uncompressed_texels(self) -> None:
        one, size = (1, 1, 0, 0, 1), (1, 1, 0)
        for file, color, printed in [
            (dds(b"\xff\0\0", size, (0x40, 24, 0xFF0000, 0xFF00, 0xFF, 0)), BLUE, "GL_BGR"),
            (dds(b"\xff\0\0\x07", size, (0x40, 32, 0xFF0000, 0xFF00, 0xFF, 0)), BLUE, "GL_RGB8,"),
            (dds(b"\0\xfc", size, (0x41, 16, 0x7C00, 0x3E0, 0x1F, 0x8000)), RED, "GL_RGB5_A1"),
            (dds(b"\x40\x80", size, (0x20001, 16, 0xFF, 0, 0, 0xFF00)), gray(0x40, 0x80), "GL_LUMINANCE8_ALPHA8"),
            (dds(b"\x40", size, (2, 8, 0, 0, 0, 0xFF)), gray(0, 0x40), "GL_ALPHA8"),
            (dds(b"\x7f\x81", size, (0x80000, 16, 0xFF, 0xFF00, 0, 0)), b"\xff\x01\x80\xff", "GL_RG8_SNORM"),
            (dds(struct.pack("<f", 7), size, struct.pack("<I", 114)), RED, "GL_R32F"),
            (dds10(b"\x33\x33\x33\xff", size, 45), gray(0x33), "GL_DEPTH24_STENCIL8"),
            (dds10(struct.pack("<2H", 9, 300), size, 36), b"\x09\xff\0\xff", "GL_RG16UI"),
            (ktx2([b"\x09"], one, 127), gray(9), "GL_STENCIL_INDEX8"),
            (ktx2([b"\x10\x20\x30\x40"], one, 50), b"\x30\x20\x10\x40", "GL_SRGB8_ALPHA8"),
            (ktx1([b"\xf8\0"], one, (0x8363, 2, 0x1907, 0x8D62), ">"), RED, "GL_UNPACK_SWAP_BYTES"),
            (ktx1([struct.pack("<4e", 0, 1, 0, 1)], one, (0x140B, 2, 0x1908, 0x1908)), GREEN, "GL_RGBA16F"),
            (pvr([b"\0\xf8"], (1, 1, 1, 1, 1), b"rgb\0\x05\x06\x05"), RED, "GL_RGB565"),
            (pvr([RED], (1, 1, 1, 1, 1), b"bgra\x08\x08\x08\x08", srgb=True), BLUE, "GL_SRGB8_ALPHA8"),
        ]:
            with self.subTest(printed):
                self.check(file, [color], printed)

    def test_ktx_rows_may_lack_their_padding(self) -> None:
        for rows in padded(RED[:3]) + padded(BLUE[:3]), RED[:3] + BLUE[:3]:
            self.check(ktx1([rows], (1, 2, 0, 0, 1), GL_RGB8), [RED, BLUE])

    def test_a_dds_header_may_lack_its_own_sizes(self) -> None:
        self.check(patched(patched(dds(bc1(RED), (1, 1, 0), b"DXT1"), 4, 0), 76, 0), [RED])

    def test_orientation_and_swizzle(self) -> None:
        shape, upwards = (1, 2, 0, 0, 1), b"PVR\3" + struct.pack("<2I3B", 3, 3, 0, 1, 0)
        self.check(ktx1([RED + BLUE], shape, GL_RGBA8, KTXorientation="S=r,T=u"), [BLUE, RED])
        self.check(pvr([RED + BLUE], shape, PVR_RGBA8, metadata=upwards), [BLUE, RED])
        file = ktx2([RED + BLUE], shape, VULKAN_RGBA8, KTXorientation="ru", KTXswizzle="0rb1")
        self.check(file, [BLUE, GREEN], "GL_TEXTURE_SWIZZLE_R, GL_ZERO", "GL_TEXTURE_SWIZZLE_G, GL_RED")

    def test_bad_files_are_explained(self) -> None:
        block, shape, size = bc1(RED), (4, 4, 0, 0, 1), (4, 4, 0)
        for file, message in [
            (b"", "it is empty"),
            (b"GIF89a", 'it starts with "GIF89a"'),
            (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
            (b"sB\x13\0", "Basis Universal"),
            (ktx1([block], shape).replace(b"\r\n", b"\n"), "text mode"),
            (ktx1([block], shape)[:-1], "cut short at 75 bytes: level 0 (2D 4x4 of GL_COMPRESSED_RGB_S3TC_DXT1_EXT)"),
            (ktx1([block], (8, 4, 0, 0, 1)), "level 0 claims 8 bytes, but 2D 8x4 of"),
            (ktx1([block], (2**32 - 1, 4, 0, 0, 1)), "each side must be from 1 to 16384"),
            (ktx1([block], (4, 4, 0, 2**32 - 1, 6)), "at most 2048 layers"),
            (ktx1([block] * 4, shape), "4 levels, but 2D 4x4 has at most 3"),
            (ktx1([block * 2], (4, 4, 0, 0, 2)), "2 faces"),
            (ktx1([block * 6], (4, 3, 0, 0, 6)), "not square"),
            (ktx1([block], shape, (0, 1, 0, 0x1234)), "glInternalFormat is 0x1234"),
            (ktx1([RED], (1, 1, 0, 0, 1), (0x1401, 1, 0x1908, 0x8D7C)), "glTexImage2D: GL_INVALID_OPERATION"),
            (ktx2([block * 4], (4, 4, 2, 2, 1)), "array of 3D textures"),
            (ktx2([block], shape, 110), "R64_UINT, which OpenGL does not have"),
            (ktx2([block], shape, 0, scheme=1, color_model=163), "Basis Universal data (ETC1S)"),
            (ktx2([block], shape, 0, color_model=166), "Basis Universal data (UASTC)"),
            (ktx2([block], shape, scheme=ZSTANDARD), "level 0 does not inflate"),
            (ktx2([block], shape, scheme=ZSTANDARD, compress=lambda level: zstd(level)[:-4] + bytes(4)), "checksum"),
            (ktx2([block], shape, scheme=ZLIB, compress=lambda level: zlib.compress(level[1:])), "7 bytes, not 8"),
            (dds(block, size, b"YUY2"), 'the code "YUY2"'),
            (dds(block, size, (0x40, 16, 0xF, 0x3F0, 0xFC00, 0)), "masks 0xf, 0x3f0, 0xfc00"),
            (dds(block * 5, size, b"DXT1", caps2=0x7E00), "5 of its 6 faces"),
            (dds(block, (16384, 16384, 0), b"DXT1"), "takes 134217728 from offset 128"),
            (dds10(block, size, 103), "DXGI_FORMAT_NV12 (103)"),
            (dds10(block, size, 999), "format 999"),
            (astc_file(astc(RED), (7, 7, 1), (1, 1, 1)), "no blocks of 7x7x1"),
            (pkm(block, 12, 4, 4), "its format is 12"),
            (pvr([block], shape, bytes([52])), "BASIS_UASTC"),
        ]:
            self.check_refused(file, message)

    def test_decompression_bombs(self) -> None:
        bomb = zstd(bytes(64 << 20))
        for scheme, packed in (ZSTANDARD, bomb), (ZLIB, zlib.compress(bytes(8 << 20), 1)):
            file = ktx2([RED], (1, 1, 0, 0, 1), VULKAN_RGBA8, scheme, lambda _, packed=packed: packed)
            self.check_refused(file, "level 0 inflates to more than its 4 bytes")
        honest = ktx2([b""], (16384, 16384, 0, 0, 1), VULKAN_RGBA8, ZSTANDARD, lambda _: bomb * 16)
        self.check_refused(patched(honest, 96, 1 << 30), "would inflate to 1073741824 bytes, past the limit")

    def test_a_picture_past_the_limit_is_refused(self) -> None:
        self.check_refused(astc_file(astc(RED) * 1000**2, (12, 12, 1), (12000, 12000, 1)), "too large for --png")

    def test_mangled_files_never_crash(self) -> None:
        rng, levels, shape = random.Random(1), [bc1(RED, GREEN) * 2, bc1(BLUE) * 2], (5, 2, 0, 2, 1)
        for file in [
            ktx1(levels, shape, KTXorientation="S=r,T=u"),
            ktx2(levels, shape, scheme=ZSTANDARD, compress=zstd, KTXswizzle="bgra"),
            dds(RED * 3, (2, 1, 0), RGBA_MASKS, 2),
            dds10(b"".join(levels), (5, 2, 0), DXGI_BC1, 2, layers=2),
            pvr(levels, shape, b"\x07"),
            pkm(etc1(RED), 1, 4, 4),
            astc_file(astc(RED), (4, 4, 1), (4, 4, 1)),
        ]:
            path = self.write(file)
            for offset in range(4, len(file) - 3, 4):
                for mangled in file[:offset], patched(file, offset, rng.choice([0, 1, 6, 2**31, 2**32 - 1])):
                    path.write_bytes(mangled)
                    result = run([TEPUI, "texture", path, "--png", path.with_suffix(".png")])
                    expected = [OWN_FAILURE] if len(mangled) < len(file) else [0, OWN_FAILURE]
                    self.assertIn(result.returncode, expected, f"{mangled!r}: {result.stderr}")


if __name__ == "__main__":
    unittest.main()
