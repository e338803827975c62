"""Programs of OpenGL 1.x look as they do on Mesa."""

import math

from support import LIBRARY_PATH, PROGRAMS, STOPPED_CLOCK, Arguments, TestCase, Variables, Xvfb

LEAST_DECIBELS = 35


def psnr(first: bytes, second: bytes) -> float:
    """Of the three colour bytes in each four."""
    squares = [(a - b) ** 2 for index, (a, b) in enumerate(zip(first, second, strict=True)) if index % 4 != 3]
    return 10 * math.log10(255**2 * len(squares) / max(sum(squares), 1))


class FixedFunction(TestCase):
    def compare(self, arguments: Arguments, variables: Variables) -> None:
        server = Xvfb()
        self.addCleanup(server.stop)
        with self.without_mesa({**LIBRARY_PATH, **variables}) as watched:
            ours = server.still_picture(arguments, watched)
        self.assertGreater(psnr(ours, server.still_picture(arguments, variables)), LEAST_DECIBELS)

    def test_glxgears(self) -> None:
        self.compare(["glxgears", "-geometry", "320x240"], STOPPED_CLOCK)

    def test_freeglut_teapots(self) -> None:
        self.compare([PROGRAMS / "teapot"], {})
