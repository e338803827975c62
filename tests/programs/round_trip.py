"""A texture round trip with a Python client: `moderngl`, or PyOpenGL on the platform that PYOPENGL_PLATFORM names."""

import ctypes
import importlib
import os
import sys

TEXELS = bytes(range(16))


def with_moderngl() -> tuple[str, bytes]:
    moderngl = importlib.import_module("moderngl")
    context = moderngl.create_context(standalone=True, **({} if "DISPLAY" in os.environ else {"backend": "egl"}))
    return context.info["GL_RENDERER"], context.texture((2, 2), 4, TEXELS).read()


def start_egl() -> None:
    egl = importlib.import_module("OpenGL.EGL")
    display = egl.eglGetDisplay(egl.EGL_DEFAULT_DISPLAY)
    egl.eglInitialize(display, None, None)
    config, count = egl.EGLConfig(), egl.EGLint()
    wanted = [egl.EGL_SURFACE_TYPE, egl.EGL_PBUFFER_BIT, egl.EGL_RENDERABLE_TYPE, egl.EGL_OPENGL_BIT, egl.EGL_NONE]
    egl.eglChooseConfig(display, (egl.EGLint * 5)(*wanted), ctypes.pointer(config), 1, ctypes.pointer(count))
    egl.eglBindAPI(egl.EGL_OPENGL_API)
    context = egl.eglCreateContext(display, config, egl.EGL_NO_CONTEXT, None)
    egl.eglMakeCurrent(display, egl.EGL_NO_SURFACE, egl.EGL_NO_SURFACE, context)


def with_pyopengl() -> tuple[str, bytes]:
    gl = importlib.import_module("OpenGL.GL")
    canvas = (ctypes.c_ubyte * 4)()
    if os.environ["PYOPENGL_PLATFORM"] == "egl":
        start_egl()
    else:
        osmesa = importlib.import_module("OpenGL.osmesa")
        context = osmesa.OSMesaCreateContextExt(osmesa.OSMESA_RGBA, 24, 8, 0, None)
        osmesa.OSMesaMakeCurrent(context, canvas, gl.GL_UNSIGNED_BYTE, 1, 1)
    gl.glBindTexture(gl.GL_TEXTURE_2D, gl.glGenTextures(1))
    gl.glTexImage2D(gl.GL_TEXTURE_2D, 0, gl.GL_RGBA8, 2, 2, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, TEXELS)
    texels = gl.glGetTexImage(gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE)
    return gl.glGetString(gl.GL_RENDERER).decode(), bytes(texels)


if __name__ == "__main__":
    renderer, read = with_moderngl() if sys.argv[1] == "moderngl" else with_pyopengl()
    print(renderer, "same" if read == TEXELS else read)
