"""TEPUI_DUMP, with the files read back by their specifications."""

import html
import re
import struct
from dataclasses import dataclass
from pathlib import Path

from PIL import Image
from support import LIBRARY_PATH, PROGRAMS, TestCase, run

R8_UNORM, R8G8B8_UNORM, BC1_RGB_UNORM, ASTC_6X6_UNORM = 9, 23, 131, 165
ENTRY = re.compile(r'<a href="([^"]*\.ktx2)">texture \d+</a> <b>([^<]*)</b>')


@dataclass
class Ktx:
    format: int
    # Width, height, depth, layers and faces.
    size: tuple[int, ...]
    levels: list[bytes]

    @staticmethod
    def read(path: Path) -> "Ktx":
        data = path.read_bytes()
        assert data.startswith(b"\xabKTX 20\xbb\r\n\x1a\n")
        vulkan_format, _, *size, count = struct.unpack_from("<8I", data, 12)
        places = [struct.unpack_from("<2Q", data, 80 + 24 * level) for level in range(count)]
        block_bytes = data[struct.unpack_from("<I", data, 48)[0] + 20]
        assert all(offset % 4 == 0 and offset % block_bytes == 0 for offset, _ in places)
        assert sum(places[0]) == len(data)
        return Ktx(vulkan_format, tuple(size), [data[offset : offset + length] for offset, length in places])


class Dump(TestCase):
    def setUp(self) -> None:
        self.directory = self.folder() / "new/dump"
        self.dump()

    def dump(self) -> None:
        self.assertIn("tepui", self.output([PROGRAMS / "dump"], {**LIBRARY_PATH, "TEPUI_DUMP": str(self.directory)}))
        self.page = (self.directory / "index.html").read_text()
        self.entries = [(html.unescape(label), self.directory / name) for name, label in ENTRY.findall(self.page)]

    def files(self, wanted: str) -> list[Path]:
        return [path for label, path in self.entries if label == wanted]

    def test_each_texture_is_written_once(self) -> None:
        expected = ["", "../<script>&", "blocks", "cube", "late", "mixed", "mixed", *["samples"] * 4, "volume"]
        self.assertEqual(sorted(label for label, _ in self.entries), expected)
        self.assertEqual(len(list(self.directory.iterdir())), 2 * len(expected) + 1)

    def test_labels_stay_text(self) -> None:
        self.assertNotIn("<script>", self.page)
        self.assertEqual(list(self.directory.parent.iterdir()), [self.directory])

    def test_ktx_holds_the_stored_bytes(self) -> None:
        expected = {
            "../<script>&": [Ktx(R8G8B8_UNORM, (5, 3, 0, 0, 1), [b"\1" * 45, b"\2" * 6, b"\3" * 3])],
            "mixed": [Ktx(R8G8B8_UNORM, (4, 4, 0, 0, 1), [b"\1" * 48]), Ktx(R8_UNORM, (2, 2, 0, 0, 1), [b"\2" * 4])],
            "cube": [Ktx(R8G8B8_UNORM, (2, 2, 0, 0, 6), [b"\1" * 72])],
            "blocks": [Ktx(BC1_RGB_UNORM, (3, 2, 0, 2, 1), [b"\0\xf8" + bytes(6) + b"\x1f" + bytes(7)])],
            "volume": [Ktx(ASTC_6X6_UNORM, (8, 8, 4, 0, 1), [bytes(256), bytes(32)])],
        }
        self.assertEqual({label: [Ktx.read(path) for path in self.files(label)] for label in expected}, expected)

    def test_png_shows_the_layers(self) -> None:
        with Image.open(self.files("blocks")[0].with_suffix(".png")) as picture:
            self.assertEqual((picture.size, picture.tobytes()), ((3, 4), b"\xff\0\0\xff" * 6 + b"\0\0\xff\xff" * 6))

    def test_a_second_run_overwrites_nothing(self) -> None:
        count = len(self.entries)
        self.dump()
        self.assertEqual(len({path for _, path in self.entries}), 2 * count)
        self.assertEqual(self.page.count("<!doctype"), 1)

    def test_a_directory_that_cannot_be_made_is_reported(self) -> None:
        result = run([PROGRAMS / "dump"], {**LIBRARY_PATH, "TEPUI_DUMP": str(self.directory / "index.html")})
        self.assertEqual(result.returncode, 0)
        self.assertIn("TEPUI_DUMP: cannot write texture", result.stderr)
