#!/usr/bin/env python3
"""Checks that each context takes every enum that the Khronos registry lists under one of its extensions.

An enum counts as taken if some call answers it otherwise than it answers a value that means nothing.
Usage: extension_enums.py FOLDER_WITH_LIBEGL
"""

import ctypes
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

REGISTRY = Path("/usr/share/khronos-api/gl.xml")
NO_ENUM = 0x7777
EGL_OPENGL_ES_API, EGL_OPENGL_API, EGL_NONE = 0x30A0, 0x30A2, 0x3038
MAJOR, MINOR, PROFILE_MASK = 0x3098, 0x30FB, 0x30FD

# The registry's API and profile, and how EGL is asked for them.
CONTEXTS = [
    ("gl", "compatibility", EGL_OPENGL_API, [MAJOR, 3, MINOR, 3, PROFILE_MASK, 2]),
    ("gl", "core", EGL_OPENGL_API, [MAJOR, 3, MINOR, 3, PROFILE_MASK, 1]),
    ("gles2", "ES 2", EGL_OPENGL_ES_API, [MAJOR, 2]),
    ("gles2", "ES 3", EGL_OPENGL_ES_API, [MAJOR, 3]),
]

# Calls in which ? is the enum. OUT is room for an answer, and the other words in lower case are objects.
PROBES = """
ActiveTexture ?
BeginConditionalRender query ?; EndConditionalRender
BindBuffer ? buffer
BindFramebuffer ? framebuffer
BindRenderbuffer ? renderbuffer
BindTexture ? 0
BindTransformFeedback ? 0
BlendEquation ?
BlendFunc ? ONE
BufferData ARRAY_BUFFER 16 0 ?
ClampColor ? TRUE
ClampColor CLAMP_READ_COLOR ?
ClipControl ? ZERO_TO_ONE
ClipControl LOWER_LEFT ?
CompressedTexImage2D TEXTURE_2D 0 ? 0 0 0 0 0
CreateShader ?
DebugMessageControl ? DONT_CARE DONT_CARE 0 0 1
DebugMessageControl DONT_CARE ? DONT_CARE 0 0 1
DebugMessageControl DONT_CARE DONT_CARE ? 0 0 1
Disable ?
BindFramebuffer FRAMEBUFFER 0; DiscardFramebufferEXT FRAMEBUFFER 1 &?; BindFramebuffer FRAMEBUFFER framebuffer
DrawArrays ? 0 0
DrawElements POINTS 0 ? 0
FenceSync ? 0
Fogi ? FRAGMENT_DEPTH
Fogi FOG_COORD_SRC ?
GetFramebufferAttachmentParameteriv FRAMEBUFFER COLOR_ATTACHMENT0 ? OUT
FramebufferRenderbuffer FRAMEBUFFER ? RENDERBUFFER 0
GetActiveUniformBlockiv program 0 ? OUT
GetActiveUniformsiv program 1 &0 ? OUT
GetBufferParameteriv ARRAY_BUFFER ? OUT
GetBufferPointerv ARRAY_BUFFER ? OUT
GetIntegeri_v ? 0 OUT
GetIntegerv ? OUT
GetInternalformativ ? RGBA8 SAMPLES 1 OUT
GetInternalformativ RENDERBUFFER RGBA8 ? 1 OUT
GetMultisamplefv ? 0 OUT
GetObjectLabel ? 0 0 0 OUT
GetObjectParameterivARB program ? OUT
GetObjectParameterivARB shader ? OUT
GetPointerv ? OUT
GetProgramiv program ? OUT
GetQueryObjectuiv query ? OUT
GetQueryiv ? CURRENT_QUERY OUT
GetQueryiv ? QUERY_COUNTER_BITS OUT
GetQueryiv SAMPLES_PASSED ? OUT
GetRenderbufferParameteriv RENDERBUFFER ? OUT
GetShaderPrecisionFormat VERTEX_SHADER ? OUT OUT
GetShaderiv shader ? OUT
GetString ?
GetSynciv sync ? 1 0 OUT
GetTexEnviv ? COORD_REPLACE OUT
GetTexEnviv ? TEXTURE_LOD_BIAS OUT
GetTexEnviv POINT_SPRITE ? OUT
GetTexEnviv TEXTURE_ENV ? OUT
GetTexLevelParameteriv ? 0 TEXTURE_WIDTH OUT
GetTexLevelParameteriv TEXTURE_2D 0 ? OUT
GetTexParameteriv TEXTURE_2D ? OUT
GetVertexAttribPointerv 1 ? OUT
GetVertexAttribiv 1 ? OUT
Hint ? DONT_CARE
LightModeli LIGHT_MODEL_COLOR_CONTROL ?
MapBuffer ARRAY_BUFFER ?
ProvokingVertex ?
ReadBuffer ?
RenderbufferStorage RENDERBUFFER ? 1 1
StencilOp ? KEEP KEEP
TexEnvi TEXTURE_ENV COMBINE_RGB ?
TexEnvi TEXTURE_ENV SRC0_RGB ?
TexEnvi TEXTURE_ENV TEXTURE_ENV_MODE ?
TexGeni S TEXTURE_GEN_MODE ?
TexImage2D TEXTURE_2D 0 ? 0 0 0 RGBA UNSIGNED_BYTE 0
TexImage2D TEXTURE_2D 0 RGBA 0 0 0 ? UNSIGNED_BYTE 0
TexImage2D TEXTURE_2D 0 RGBA 0 0 0 RGBA ? 0
TexParameteri TEXTURE_2D TEXTURE_COMPARE_FUNC ?
TexParameteri TEXTURE_2D TEXTURE_COMPARE_MODE ?
TexParameteri TEXTURE_2D TEXTURE_SRGB_DECODE_EXT ?
TexParameteri TEXTURE_2D TEXTURE_WRAP_S ?
TexStorage2D TEXTURE_CUBE_MAP 1 ? 1 1
TransformFeedbackVaryings program 0 0 ?
VertexAttribPointer 1 4 ? 1 0 0
"""

# Patterns for "profile: extension: enum", of what no call is meant to take.
NOT_ARGUMENTS = [
    # Only ever returned: errors, statuses and types.
    r"GL_(INVALID_FRAMEBUFFER_OPERATION|STACK_(OVER|UNDER)FLOW|TEXTURE_TOO_LARGE)",
    r"GL_FRAMEBUFFER_(COMPLETE|INCOMPLETE_|UNSUPPORTED|UNDEFINED|DEFAULT)",
    r"_CONTEXT_RESET|GL_LOSE_CONTEXT_ON_RESET|GL_NO_RESET_NOTIFICATION|GL_CONTEXT_(LOST|RELEASE_BEHAVIOR_FLUSH)",
    r"GL_(SYNC_FENCE|(UN|ALREADY_)?SIGNALED|TIMEOUT_EXPIRED|CONDITION_SATISFIED|WAIT_FAILED)",
    r"GL_((PROGRAM|SHADER)_OBJECT_ARB|(UN)?SIGNED_NORMALIZED|INDEX$)",
    r"GL_(BOOL|(FLOAT|INT)_(VEC|MAT)|(UNSIGNED_)?(INT_)?SAMPLER_(.D|CUBE))",
    r"query2: GL_(FULL_SUPPORT|CAVEAT_SUPPORT|VIEW_CLASS_|IMAGE_CLASS_)",
    # Past GL_MAX_DRAW_BUFFERS.
    r"GL_DRAW_BUFFER([89]|1[0-5])_",
    # Only together with a version or an extension that is not offered.
    r"GL_(PROGRAM_PIPELINE|WEIGHT_ARRAY_BUFFER_BINDING|LOCATION_INDEX_EXT)",
    r"^ES 2: GL_KHR_debug: GL_(QUERY|SAMPLER)_KHR",
    r"^(compatibility|core): GL_EXT_texture_storage: GL_BGRA8_EXT",
    # Of features that the core profile has removed.
    r"^core: .*: GL_(TEXTURE_)?(ALPHA|(COMPRESSED_)?S?LUMINANCE|INTENSITY)",
    r"^core: .*: GL_(CLAMP_(VERTEX|FRAGMENT)|COORD_REPLACE|QUADS_FOLLOW|MAX_TEXTURE_COORDS|VERTEX_PROGRAM_TWO_SIDE)",
]


class Context:
    def __init__(self, egl: ctypes.CDLL, api: int, attributes: list[int], values: dict[str, int]) -> None:
        pointer = ctypes.c_void_p
        egl.eglGetProcAddress.restype = egl.eglGetDisplay.restype = egl.eglCreateContext.restype = pointer
        display = pointer(egl.eglGetDisplay(None))
        assert egl.eglInitialize(display, None, None) and egl.eglBindAPI(api)
        context = egl.eglCreateContext(display, None, None, (ctypes.c_int * 8)(*attributes, EGL_NONE))
        assert context and egl.eglMakeCurrent(display, None, None, pointer(context))
        self.egl, self.room = egl, ctypes.create_string_buffer(1 << 16)
        self.words = {name.removeprefix("GL_"): value for name, value in values.items()}
        self.words["OUT"] = ctypes.addressof(self.room)
        self.make_objects()

    def call(self, line: str, enum: int = 0) -> int:
        """Makes a call whose arguments are all integers or pointers. `&x` points to an integer that holds x."""
        name, *words = line.split()
        kept = ctypes.c_uint()

        def value(word: str) -> int:
            if word.startswith("&"):
                kept.value = value(word[1:])
                return ctypes.addressof(kept)
            return enum if word == "?" else int(word) if word.isdigit() else self.words[word]

        prototype = ctypes.CFUNCTYPE(ctypes.c_size_t, *[ctypes.c_size_t] * len(words))
        return prototype(self.egl.eglGetProcAddress(f"gl{name}".encode()))(*map(value, words))

    def generate(self, kind: str) -> int:
        self.call(f"Gen{kind}s 1 OUT")
        return ctypes.c_uint.from_buffer(self.room).value

    def make_objects(self) -> None:
        for kind in ["Buffer", "Framebuffer", "Renderbuffer", "Texture", "VertexArray"]:
            self.words[kind.lower()] = self.generate(kind)
        self.words["query"] = self.generate("Querie")
        self.words["sync"] = self.call("FenceSync SYNC_GPU_COMMANDS_COMPLETE 0")
        self.words["program"] = self.call("CreateProgram") & 0xFFFFFFFF
        version = "300 es" if "OpenGL ES" in self.string("VERSION") else "330"
        for stage in ["VERTEX", "FRAGMENT"]:
            self.words["shader"] = self.call(f"CreateShader {stage}_SHADER") & 0xFFFFFFFF
            body = "gl_Position = v;" if stage == "VERTEX" else ""
            text = f"#version {version}\nuniform B {{ highp vec4 v; }}; void main() {{{body}}}"
            source = ctypes.c_char_p(text.encode())
            self.words["source"] = ctypes.addressof(source)
            for line in ["ShaderSource shader 1 source 0", "CompileShader shader", "AttachShader program shader"]:
                self.call(line)
        for line in [
            "LinkProgram program",
            "BeginQuery ANY_SAMPLES_PASSED query",
            "EndQuery ANY_SAMPLES_PASSED",
            "BindVertexArray vertexarray",
            "BindBuffer ARRAY_BUFFER buffer",
            "BindRenderbuffer RENDERBUFFER renderbuffer",
            "BindTexture TEXTURE_2D texture",
            "TexImage2D TEXTURE_2D 0 RGBA 1 1 0 RGBA UNSIGNED_BYTE 0",
            "BindFramebuffer FRAMEBUFFER framebuffer",
            "FramebufferTexture2D FRAMEBUFFER COLOR_ATTACHMENT0 TEXTURE_2D texture 0",
        ]:
            self.call(line)

    def string(self, name: str) -> str:
        return ctypes.string_at(self.call(f"GetString {name}")).decode()

    def extensions(self) -> list[str]:
        if self.call("GetString EXTENSIONS"):
            return self.string("EXTENSIONS").split()
        self.call("GetIntegerv NUM_EXTENSIONS OUT")
        count = ctypes.c_int.from_buffer(self.room).value
        return [ctypes.string_at(self.call(f"GetStringi EXTENSIONS {index}")).decode() for index in range(count)]

    def error_of(self, probe: str, enum: int) -> int:
        while self.call("GetError") & 0xFFFF:
            pass
        for line in probe.split(";"):
            self.call(line, enum)
        return self.call("GetError") & 0xFFFF

    def taken_by(self, probe: str, enums: dict[str, int]) -> set[str]:
        refusal = self.error_of(probe, NO_ENUM)
        return {name for name, value in enums.items() if self.error_of(probe, value) != refusal}


def read_registry() -> tuple[ElementTree.Element, dict[str, int], set[str]]:
    """The registry's root, the value of each enum, and the names of those that are bits or special numbers."""
    root = ElementTree.parse(REGISTRY).getroot()
    values = {enum.get("name"): int(enum.get("value"), 0) for enum in root.iterfind("enums/enum")}
    groups = [enums for enums in root.iterfind("enums") if enums.get("type") == "bitmask"]
    numbers = {enum.get("name") for enums in groups for enum in enums}
    return root, values, numbers | {name for name, value in values.items() if not 1 < value <= 0xFFFF}


def enums_of(root: ElementTree.Element, extensions: list[str], api: str, profile: str) -> Iterator[tuple[str, str]]:
    """Pairs of an extension and the name of one of its enums."""
    for extension in root.iterfind("extensions/extension"):
        for block in extension.iterfind("require") if extension.get("name") in extensions else []:
            if block.get("api", api) == api and block.get("profile", profile) == profile:
                yield from ((extension.get("name"), enum.get("name")) for enum in block.iterfind("enum"))


def main() -> int:
    # Otherwise a request for ES 2.0 gets ES 3.
    os.environ["TEPUI_GLES_VERSION"] = "2.0"
    egl = ctypes.CDLL(Path(sys.argv[1], "libEGL.so.1").resolve())
    root, values, numbers = read_registry()
    checked, refused = 0, []
    for api, profile, egl_api, attributes in CONTEXTS:
        context = Context(egl, egl_api, attributes, values)
        assert "tepui" in context.string("RENDERER")
        assert api == "gl" or profile in context.string("VERSION")
        pairs = list(enums_of(root, context.extensions(), api, profile))
        left = {name: values[name] for _, name in pairs if name not in numbers}
        checked += len(left)
        for probe in PROBES.strip().splitlines():
            for name in context.taken_by(probe, left):
                del left[name]
        lines = [f"{profile}: {extension}: {name}" for extension, name in pairs if name in left]
        refused += [line for line in lines if not any(re.search(pattern, line) for pattern in NOT_ARGUMENTS)]
    print(*[f"no call takes {line}" for line in refused], f"{checked} enums checked, {len(refused)} refused", sep="\n")
    return 1 if refused or not checked else 0


if __name__ == "__main__":
    sys.exit(main())
