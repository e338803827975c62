"""A GTK window with some widgets and a GtkGLArea. Run by Debian's Python as `scene_gtk.py PICTURE.ppm 3|4`.

GTK 4 draws the whole window with GL, and GTK 3 only the area. The picture is read back from the X server.
"""

import ctypes
import sys
from pathlib import Path

import gi

IS_GTK4 = sys.argv[2] == "4"
gi.require_version("Gtk", f"{sys.argv[2]}.0")

from gi.repository import GLib, Gtk  # noqa: E402
from OpenGL import GL  # noqa: E402

WIDTH, HEIGHT = 300, 220
# GTK fades some widgets in, so the picture is taken once this many in a row are alike.
STILL_PICTURES = 4

SHADERS = {
    GL.GL_VERTEX_SHADER: """#version 150
        out vec2 place;
        void main() {
            float angle = 0.4 + 2.1 * gl_VertexID;
            place = vec2(cos(angle), sin(angle));
            gl_Position = vec4(place, 0, 1);
        }""",
    GL.GL_FRAGMENT_SHADER: """#version 150
        in vec2 place;
        out vec4 color;
        void main() { color = vec4(0.5 + 0.5 * place, 0.5 + 0.5 * sin(20 * length(place)), 1); }""",
}


def render(_area: Gtk.GLArea, _context: object, renderers: list[str]) -> bool:
    program = GL.glCreateProgram()
    for stage, source in SHADERS.items():
        shader = GL.glCreateShader(stage)
        GL.glShaderSource(shader, source)
        GL.glCompileShader(shader)
        GL.glAttachShader(program, shader)
    GL.glLinkProgram(program)
    GL.glUseProgram(program)
    GL.glBindVertexArray(GL.glGenVertexArrays(1))
    GL.glClearColor(0.1, 0.2, 0.3, 1)
    GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
    GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3)
    renderers.append(GL.glGetString(GL.GL_RENDERER).decode())
    return True


def screenshot() -> bytes:
    """The RGB of the screen's top left corner, where a window goes if there is no window manager."""
    xlib, pointer = ctypes.CDLL("libX11.so.6"), ctypes.c_void_p
    xlib.XOpenDisplay.restype = xlib.XDefaultRootWindow.restype = pointer
    xlib.XGetImage.restype = ctypes.POINTER(pointer)
    display, z_pixmap = pointer(xlib.XOpenDisplay(None)), 2
    root = pointer(xlib.XDefaultRootWindow(display))
    image = xlib.XGetImage(display, root, 0, 0, WIDTH, HEIGHT, ctypes.c_long(-1), z_pixmap)
    # An XImage has four ints, and then the pointer to its pixels.
    pixels = bytearray(ctypes.string_at(image[2], 4 * WIDTH * HEIGHT))
    xlib.XCloseDisplay(display)
    del pixels[3::4]
    pixels[::3], pixels[2::3] = pixels[2::3], pixels[::3]
    return bytes(pixels)


def main() -> None:
    renderers: list[str] = []
    area = Gtk.GLArea(vexpand=True, has_depth_buffer=True)
    area.connect("render", render, renderers)
    box = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=4)
    window = Gtk.Window(default_width=WIDTH, default_height=HEIGHT, decorated=False)
    for widget in [Gtk.Button(label="A button"), area, Gtk.ProgressBar(fraction=0.6, show_text=True)]:
        box.append(widget) if IS_GTK4 else box.add(widget)
    window.set_child(box) if IS_GTK4 else window.add(box)
    window.present() if IS_GTK4 else window.show_all()

    loop, pictures = GLib.MainLoop(), []

    def look() -> bool:
        if renderers:
            pictures.append(screenshot())
        if area.get_error() or pictures[-STILL_PICTURES:] == pictures[-1:] * STILL_PICTURES != []:
            loop.quit()
        return True

    GLib.timeout_add(100, look)
    loop.run()
    if error := area.get_error():
        sys.exit(f"the area has no context: {error.message}")
    if IS_GTK4 and "GL" not in window.get_renderer().__gtype__.name:
        sys.exit(f"GTK fell back on {window.get_renderer().__gtype__.name}")
    Path(sys.argv[1]).write_bytes(b"P6 %d %d 255\n" % (WIDTH, HEIGHT) + pictures[-1])
    print(f"renderer: {renderers[0]}")


main()
