"""Writes texture files and reads PNG ones, for the tests of the demo and of `tepui texture`."""

import struct
import zlib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

RED, GREEN, BLUE, WHITE = b"\xff\0\0\xff", b"\0\xff\0\xff", b"\0\0\xff\xff", b"\xff" * 4
CLEAR = bytes(4)

# glType, glTypeSize, glFormat and glInternalFormat.
GlFormat = tuple[int, int, int, int]
GL_BC1, GL_RGBA8, GL_RGB8 = (0, 1, 0, 0x83F0), (0x1401, 1, 0x1908, 0x8058), (0x1401, 1, 0x1907, 0x8051)
VULKAN_RGB8, VULKAN_RGBA8, VULKAN_BC1 = 23, 37, 131


def bc1(*colors: bytes) -> bytes:
    """One flat block for each colour."""
    return b"".join(struct.pack("<H6x", r >> 3 << 11 | g >> 2 << 5 | b >> 3) for r, g, b, _ in colors)


def astc(*colors: bytes) -> bytes:
    """One void-extent block for each colour."""
    return b"".join(struct.pack("<Q4H", 0xFFFF_FFFF_FFFF_FDFC, *(257 * value for value in color)) for color in colors)


def padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def key_values(keys: Mapping[str, str], order: str = "<") -> bytes:
    pairs = [f"{key}\0{value}\0".encode() for key, value in keys.items()]
    return b"".join(struct.pack(f"{order}I", len(pair)) + padded(pair) for pair in pairs)


def ktx1(
    levels: Sequence[bytes], shape: Sequence[int], gl_format: GlFormat = GL_BC1, order: str = "<", **keys: str
) -> bytes:
    """`shape` is the width, height, depth, layers and faces."""
    pairs = key_values(keys, order)
    header = struct.pack(f"{order}13I", 0x04030201, *gl_format, 0x1908, *shape, len(levels), len(pairs))
    parts = shape[4] if shape[3] == 0 else 1
    body = b"".join(struct.pack(f"{order}I", len(level) // parts) + padded(level) for level in levels)
    return b"\xabKTX 11\xbb\r\n\x1a\n" + header + pairs + body


def ktx2(
    levels: Sequence[bytes],
    shape: Sequence[int],
    vulkan_format: int = VULKAN_BC1,
    scheme: int = 0,
    compress: Callable[[bytes], bytes] = bytes,
    color_model: int = 0,
    **keys: str,
) -> bytes:
    """The smallest level comes first in the file."""
    descriptor, pairs = struct.pack("<I8xB15x", 28, color_model), key_values(keys)
    start = 80 + 24 * len(levels)
    places = (start, len(descriptor), start + len(descriptor), len(pairs), 0, 0)
    header = struct.pack("<13I2Q", vulkan_format, 1, *shape, len(levels), scheme, *places)
    index, body = b"", descriptor + pairs
    for level in reversed(levels):
        stored = compress(level)
        index = struct.pack("<3Q", start + len(body), len(stored), len(level)) + index
        body += stored
    return b"\xabKTX 20\xbb\r\n\x1a\n" + header + index + body


def dds(
    data: bytes, size: Sequence[int], pixel_format: bytes | Sequence[int], levels: int = 1, caps2: int = 0
) -> bytes:
    """`pixel_format` is four characters, or else the flags, the bits of a texel and the four masks."""
    width, height, depth = size
    flags, code, masks = (
        (4, pixel_format, [0] * 5) if len(pixel_format) == 4 else (pixel_format[0], b"", pixel_format[1:])
    )
    start = struct.pack("<4s7I44x", b"DDS ", 124, 0x1007, height, width, 0, depth, levels)
    return start + struct.pack("<2I4s5I2I12x", 32, flags, code, *masks, 0x1000, caps2) + data


def dds10(
    data: bytes,
    size: Sequence[int],
    dxgi: int,
    levels: int = 1,
    dimensions: int = 2,
    layers: int = 1,
    cube: bool = False,
) -> bytes:
    return dds(struct.pack("<5I", dxgi, dimensions + 1, 4 * cube, layers, 0) + data, size, b"DX10", levels)


def astc_file(blocks: bytes, footprint: Sequence[int], size: Sequence[int]) -> bytes:
    return b"\x13\xab\xa1\x5c" + bytes(footprint) + b"".join(side.to_bytes(3, "little") for side in size) + blocks


def pkm(blocks: bytes, number: int, width: int, height: int) -> bytes:
    return b"PKM 20" + struct.pack(">5H", number, -(-width // 4) * 4, -(-height // 4) * 4, width, height) + blocks


def pvr(
    levels: Sequence[bytes], shape: Sequence[int], pixel_format: bytes, srgb: bool = False, metadata: bytes = b""
) -> bytes:
    width, height, *counts = shape
    fields = (pixel_format, srgb, 0, height, width, *counts, len(levels), len(metadata))
    return b"PVR\3" + struct.pack("<4x8s9I", *fields) + metadata + b"".join(levels)


def unfiltered(kind: int, row: bytes, above: bytes) -> bytes:
    out = bytearray(4)
    for value, up, corner in zip(row, above, bytes(4) + above, strict=False):
        left = out[-4]
        paeth = min(left, up, corner, key=lambda near: abs(left + up - corner - near))
        out.append((value + (0, left, up, (left + up) // 2, paeth)[kind]) % 256)
    return bytes(out[4:])


def read_png(path: Path) -> list[bytes]:
    """The rows of an RGBA image, with every checksum verified."""
    data, at, chunks = path.read_bytes(), 8, []
    while at < len(data):
        length = int.from_bytes(data[at : at + 4])
        chunks.append(data[at + 4 : at + 8 + length])
        at += 12 + length
        assert zlib.crc32(chunks[-1]) == int.from_bytes(data[at - 4 : at])
    stride = 1 + 4 * int.from_bytes(chunks[0][4:8])
    stored = zlib.decompress(b"".join(chunk[4:] for chunk in chunks if chunk.startswith(b"IDAT")))
    rows = [bytes(stride - 1)]
    for start in range(0, len(stored), stride):
        kind, row = stored[start], stored[start + 1 : start + stride]
        rows.append(unfiltered(kind, row, rows[-1]) if kind else row)
    return rows[1:]
