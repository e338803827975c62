"""Sprites, shapes and text in a headless window."""

import numpy as np
import pyglet
from scene import HEIGHT, WIDTH, Pixels, finish, pattern

pyglet.options["headless"] = True
window = pyglet.window.Window(WIDTH, HEIGHT)
batch = pyglet.graphics.Batch()
image = pyglet.image.ImageData(256, 256, "RGBA", pattern().tobytes())
sprites = [pyglet.sprite.Sprite(image, 20 + 75 * index, 200 + 9 * index, batch=batch) for index in range(7)]
for index, sprite in enumerate(sprites):
    sprite.update(rotation=7 * index, scale=0.9 - 0.07 * index)
    sprite.opacity = 255 - 25 * index
shapes = [
    pyglet.shapes.Circle(100, 110, 70, color=(230, 90, 40, 200), batch=batch),
    pyglet.shapes.Star(210, 120, 90, 35, 7, color=(250, 220, 60, 160), batch=batch),
    pyglet.shapes.BorderedRectangle(330, 50, 160, 110, 6, (40, 90, 200), batch=batch),
    pyglet.shapes.Line(300, 20, 620, 200, 3, (255, 255, 255), batch=batch),
    pyglet.text.Label("Quick zephyrs blow", 280, 430, font_size=26, batch=batch),
]


def draw() -> Pixels:
    window.clear()
    batch.draw()
    pixels = pyglet.image.get_buffer_manager().get_color_buffer().get_image_data().get_bytes()
    return np.frombuffer(pixels, np.uint8).reshape(HEIGHT, WIDTH, 4)[::-1]


finish(pyglet.gl.gl_info.get_renderer(), draw)
