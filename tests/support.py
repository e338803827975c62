"""The ways in to Tepui, a private X server, and running a program while watching which libraries it loads."""

import os
import re
import struct
import subprocess
import tempfile
import time
import unittest
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PREFIX = ROOT / "target/tepui"
LIBRARY = PREFIX / "lib/libtepui.so"
TEPUI = PREFIX / "bin/tepui"
PROGRAMS = ROOT / "target/drop-in"
PATIENCE = 120

Variables = Mapping[str, str]
Arguments = Sequence[str | Path]

LIBRARY_PATH = {"LD_LIBRARY_PATH": str(LIBRARY.parent)}
PRELOAD = {"LD_PRELOAD": str(LIBRARY)}
GLVND = {"__EGL_VENDOR_LIBRARY_FILENAMES": str(PREFIX / "share/glvnd/egl_vendor.d/10_tepui.json")}
STOPPED_CLOCK = {"LD_PRELOAD": str(PROGRAMS / "libstopped_clock.so")}
GLX_WAYS = [LIBRARY_PATH, PRELOAD]
EGL_WAYS = [*GLX_WAYS, GLVND]

MESA = re.compile(r"calling init: (\S*(?:_mesa|_dri|libglapi|libLLVM|libgallium)\S*)")


def environment(variables: Variables) -> dict[str, str]:
    """Nothing of the caller's, such as its DISPLAY, but what finding programs needs."""
    return {"PATH": os.environ["PATH"], **variables}


def run(arguments: Arguments, variables: Variables | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        arguments,
        env=environment(variables or {}),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        check=False,
    )


class Xvfb:
    """An X server on a display number of its own choice, whose screen is a file."""

    def __init__(self, *options: str, depth: int = 24) -> None:
        self.folder = tempfile.TemporaryDirectory()
        command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-fbdir", self.folder.name]
        self.process = subprocess.Popen(
            [*command, "-screen", "0", f"320x240x{depth}", *options],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        assert self.process.stdout
        with self.process.stdout as output:
            self.variables = {"DISPLAY": f":{int(output.readline())}"}

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()
        self.folder.cleanup()

    def screenshot(self) -> bytes:
        """The screen's pixels, which the server keeps in the format of xwd."""
        picture = Path(self.folder.name, "Xvfb_screen0").read_bytes()
        header = struct.unpack(">25I", picture[:100])
        return picture[header[0] + 12 * header[19] :]

    def still_picture(self, arguments: Arguments, variables: Variables) -> bytes:
        """Runs a program until the screen has changed and come to rest."""
        blank = self.screenshot()
        deadline, shots = time.monotonic() + PATIENCE, [blank] * 3
        everything = environment({**self.variables, **variables})
        with subprocess.Popen(arguments, env=everything, stdout=subprocess.DEVNULL) as program:
            while len(set(shots)) > 1 or shots[-1] == blank:
                if time.monotonic() > deadline or program.poll() is not None:
                    break
                time.sleep(0.1)
                shots = [*shots[1:], self.screenshot()]
            program.terminate()
        while self.screenshot() != blank and time.monotonic() < deadline:
            time.sleep(0.05)
        assert shots[-1] != blank, f"{arguments} drew nothing"
        return shots[-1]

    def count_pixels(self, color: int) -> int:
        return sum(pixel & 0xFFFFFF == color for pixel in memoryview(self.screenshot()).cast("I"))

    def wait_for_pixels(self, color: int, count: int, program: subprocess.Popen[str]) -> int:
        deadline = time.monotonic() + PATIENCE
        while self.count_pixels(color) != count and program.poll() is None and time.monotonic() < deadline:
            time.sleep(0.05)
        return self.count_pixels(color)


class TestCase(unittest.TestCase):
    def folder(self) -> Path:
        return Path(self.enterContext(tempfile.TemporaryDirectory()))

    def output(self, arguments: Arguments, variables: Variables | None = None) -> str:
        result = run(arguments, variables)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def build_guest(self, source: str, *options: str) -> Path:
        """Compiles a file of programs/guests, against the system's headers and libraries."""
        built, compiler = self.folder() / Path(source).stem, "c++" if source.endswith(".cc") else "cc"
        path = ROOT / "tests/programs/guests" / source
        self.output([compiler, "-O1", "-Wall", "-Wextra", "-Werror", "-pthread", "-o", built, path, *options])
        return built

    @contextmanager
    def without_mesa(self, variables: Variables) -> Iterator[Variables]:
        """Adds the variables that make the dynamic linker list what it loads, and checks the list afterwards."""
        folder = self.folder()
        yield {**variables, "LD_DEBUG": "files", "LD_DEBUG_OUTPUT": str(folder / "loaded")}
        loaded = "".join(log.read_text() for log in folder.iterdir())
        self.assertIn("calling init: ", loaded)
        self.assertEqual(MESA.findall(loaded), [])

    def tepui_output(self, arguments: Arguments, variables: Variables) -> str:
        with self.without_mesa(variables) as watched:
            return self.output(arguments, watched)
