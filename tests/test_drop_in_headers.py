"""Our C headers stand in for the system's: they declare as much, and compile wherever those do."""

import itertools
import re
import subprocess

from support import PREFIX, TestCase

OURS = ["-I", str(PREFIX / "include")]
GL, GLX, GLES2, GLES3, EGL = "GL/gl.h", "GL/glx.h", "GLES2/gl2.h", "GLES3/gl3.h", "EGL/egl.h"
# Each is included after those before it in its row.
HEADERS = [
    [GL],
    [GLX],
    ["GL/glcorearb.h"],
    ["GL/osmesa.h"],
    [GLES2, "GLES2/gl2ext.h"],
    [GLES3, "GLES3/gl3ext.h"],
    ["GLES3/gl32.h"],
    [EGL, "EGL/eglext.h"],
]
LOADERS = [["GL/glew.h"], ["GL/glxew.h"], ["epoxy/gl.h"], ["epoxy/glx.h"], ["epoxy/egl.h"], ["SDL2/SDL_opengl.h"]]
PROTOTYPES = ["-DGL_GLEXT_PROTOTYPES", "-DGLX_GLXEXT_PROTOTYPES", "-DEGL_EGLEXT_PROTOTYPES"]
NO_PROTOTYPES = ["-DGL_GLES_PROTOTYPES=0", "-DEGL_EGL_PROTOTYPES=0"]
FUNCTION = re.compile(r"(gl|egl|OSMesa)[A-Z]")


def compiler(headers: list[str], *options: str) -> subprocess.CompletedProcess[str]:
    source = "".join(f"#include <{header}>\n" for header in headers)
    return subprocess.run(["cc", "-x", "c", *options, "-"], input=source, capture_output=True, text=True, check=False)


def declared(headers: list[str], *options: str) -> set[str]:
    text = compiler(headers, "-E", "-dD", "-P", *options).stdout
    return set(re.findall(r"\b(?:e?gl[A-Z]|E?GL|PFN|OSM|KHRONOS|khronos)\w*", text)) - {"GLEXT_64_TYPES_DEFINED"}


class Headers(TestCase):
    def test_they_declare_what_the_systems_do(self) -> None:
        for headers, options in itertools.product(HEADERS, [[], PROTOTYPES, NO_PROTOTYPES]):
            with self.subTest(headers=headers, options=options):
                ours, theirs = declared(headers, *OURS, *options), declared(headers, *options)
                self.assertTrue(all((PREFIX / "include" / header).is_file() for header in headers))
                self.assertGreater(len(theirs), 100)
                self.assertEqual(theirs - ours, set())
                if options != PROTOTYPES:
                    # A loader uses the names of the other functions for its pointers.
                    self.assertEqual(set(filter(FUNCTION.match, ours - theirs)), set())

    def test_they_compile_in_any_order_in_which_the_systems_do(self) -> None:
        self.assertEqual([compiler(loader, "-E").stderr for loader in LOADERS], [""] * len(LOADERS))
        after_loaders = itertools.product(LOADERS, [*HEADERS, ["GL/glext.h"], ["GL/glxext.h"]])
        for first, second in [*itertools.permutations(HEADERS, 2), *after_loaders]:
            with self.subTest(first=first, second=second):
                ours = compiler(first + second, "-fsyntax-only", "-Werror", *OURS)
                if ours.returncode:
                    theirs = compiler(first + second, "-fsyntax-only", "-Werror")
                    self.assertNotEqual(theirs.returncode, 0, ours.stderr[:600])

    def test_each_compiles_alone_under_strict_options(self) -> None:
        for header in [*itertools.chain(*HEADERS), "GL/glext.h", "GL/glxext.h"]:
            if header != "GLES3/gl3ext.h":
                with self.subTest(header):
                    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wundef", "-Werror", *PROTOTYPES]
                    self.assertEqual(compiler([header], "-fsyntax-only", *strict, *OURS).stderr[:600], "")
