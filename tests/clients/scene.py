"""What the scenes share. Each is run as `scene_NAME.py PICTURE SECONDS`, and prints its renderer and frame rate."""

import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from PIL import Image

WIDTH, HEIGHT = 640, 480

Pixels = NDArray[np.uint8]


def pattern(size: int = 256) -> Pixels:
    """RGBA checks over two gradients, with a soft round alpha."""
    y, x = np.mgrid[0:size, 0:size] / size
    checks = (np.floor(8 * x) + np.floor(8 * y)) % 2
    alpha = np.clip(2 - 4 * np.hypot(x - 0.5, y - 0.5), 0, 1)
    return (255 * np.dstack([0.3 + 0.7 * x, 0.3 + 0.6 * checks, 1 - 0.8 * y, alpha])).astype(np.uint8)


def finish(renderer: str, draw: Callable[[], Pixels]) -> None:
    """`draw` renders a frame and reads it back, top row first."""
    Image.fromarray(draw()).convert("RGB").save(sys.argv[1])
    print(f"renderer: {renderer}")
    frames, start = 0, time.perf_counter()
    while time.perf_counter() - start < float(sys.argv[2]):
        draw()
        frames += 1
    if frames:
        print(f"rate: {frames / (time.perf_counter() - start)}")
