/* Seeded sequences of texture, buffer, framebuffer and draw calls with hostile numbers. Any GL error is fine; a crash
 * or an internal error is not. RANDOM_CALLS=first,count picks other seeds than the few that run by default. */
#include "support/workload.h"

#include <limits.h>
#include <stdio.h>
#include <tepui.h>

/* The scratch memory holds any image that small sizes and pixel store values can describe. */
enum { CALLS_A_SEED = 4000, SCRATCH_BYTES = 1 << 20, NAMES = 12 };

static uint64_t state;
static uint8_t scratch[SCRATCH_BYTES];
static GLuint programs[3];

static uint32_t below(uint32_t limit) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (state >> 33) % limit;
}

#define ANY(...) ((const int64_t[]){__VA_ARGS__}[below(COUNT(((const int64_t[]){__VA_ARGS__})))])

static GLint wild(void) { return ANY(-1, INT_MIN, INT_MAX, INT_MAX - 3, 1 << 30, 65537); }
static GLint seldom_wild(GLint tame) { return below(24) ? tame : wild(); }
static GLint size(void) { return seldom_wild(ANY(0, 1, 1, 2, 3, 4, 4, 6, 6, 8, 12, 13)); }
static GLint place(void) { return seldom_wild(ANY(0, 0, 0, 0, 0, 1, 2, 4)); }
static GLint level(void) { return seldom_wild(ANY(0, 0, 0, 0, 0, 1, 1, 2, 14)); }
static GLuint name(void) { return below(NAMES + 1); }
static GLuint fresh_name(void) {
    GLuint fresh;
    glGenTextures(1, &fresh);
    return fresh;
}
static GLintptr byte_count(void) {
    return below(16) ? ANY(0, 4, 16, 64, 256, 1000, 4096) : ANY(-1, INT64_MAX, 1LL << 50);
}
static GLintptr byte_offset(void) { return below(2) ? 0 : byte_count(); }
static GLenum axes_2(void) {
    return ANY(GL_TEXTURE_2D, GL_TEXTURE_2D, GL_TEXTURE_RECTANGLE, GL_TEXTURE_1D_ARRAY, GL_TEXTURE_CUBE_MAP,
               GL_TEXTURE_CUBE_MAP_POSITIVE_X, GL_TEXTURE_CUBE_MAP_NEGATIVE_Z);
}
static GLenum axes_3(void) { return ANY(GL_TEXTURE_3D, GL_TEXTURE_2D_ARRAY, GL_TEXTURE_CUBE_MAP_ARRAY); }
static GLenum target(void) {
    return ANY(axes_2(), axes_2(), axes_3(), axes_3(), GL_TEXTURE_1D, GL_TEXTURE_2D_MULTISAMPLE);
}
static GLenum blocks(void) {
    return ANY(GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_COMPRESSED_SIGNED_RG_RGTC2, GL_COMPRESSED_RGBA_BPTC_UNORM,
               GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT, GL_COMPRESSED_R11_EAC, GL_COMPRESSED_RGBA_ASTC_6x5_KHR);
}
static GLenum stored(void) {
    return ANY(blocks(), blocks(), GL_RGBA8, GL_RGBA8, GL_RGBA, GL_RGB8, GL_SRGB8_ALPHA8, GL_RGB565, GL_R8_SNORM,
               GL_RGBA32F, GL_RG16F, GL_RGB9_E5, GL_RG32UI, GL_RGBA32I, GL_LUMINANCE8_ALPHA8, GL_DEPTH24_STENCIL8,
               GL_DEPTH_COMPONENT32F, GL_STENCIL_INDEX8);
}
static GLenum format(void) {
    return ANY(GL_RGBA, GL_RGBA, GL_RGBA, GL_BGR, GL_RED, GL_RG_INTEGER, GL_DEPTH_COMPONENT, GL_DEPTH_STENCIL,
               GL_STENCIL_INDEX);
}
static GLenum type(void) {
    return ANY(GL_UNSIGNED_BYTE, GL_UNSIGNED_BYTE, GL_FLOAT, GL_SHORT, GL_UNSIGNED_INT, GL_HALF_FLOAT,
               GL_UNSIGNED_INT_24_8);
}
static GLenum binding(void) {
    return ANY(GL_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER, GL_PIXEL_PACK_BUFFER, GL_PIXEL_UNPACK_BUFFER,
               GL_COPY_READ_BUFFER);
}
static GLenum attachment(void) {
    return ANY(GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_DEPTH_ATTACHMENT,
               GL_STENCIL_ATTACHMENT);
}
static GLbitfield aspects(void) { return ANY(GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT); }
static GLenum mode(void) { return below(GL_TRIANGLE_STRIP_ADJACENCY + 1); }
static GLsizei image_size(void) { return ANY(8, 16, 16, 32, 48, 64, 96, -1); }

static void *memory(GLenum buffer_binding) { return get_integer(buffer_binding) ? (void *)byte_offset() : scratch; }
static void *source(void) { return memory(GL_PIXEL_UNPACK_BUFFER_BINDING); }
static void *sink(void) { return memory(GL_PIXEL_PACK_BUFFER_BINDING); }

#define BOX_2 place(), place(), size(), size()
#define BOX_3 place(), place(), place(), size(), size(), size()
#define CORNER name(), target(), level(), place(), place(), place()

static void texture_call(void) {
    const GLint side = size();
    switch (below(25)) {
    case 0:
        glBindTexture(target(), name());
        break;
    case 1:
        glDeleteTextures(1, &(GLuint){name()});
        break;
    case 2:
        glTexImage1D(GL_TEXTURE_1D, level(), stored(), size(), !below(8), format(), type(), source());
        break;
    case 3:
        glTexImage2D(axes_2(), level(), stored(), side, ANY(side, size()), !below(8), format(), type(), source());
        break;
    case 4:
        glTexImage3D(axes_3(), level(), stored(), side, side, size(), !below(8), format(), type(), source());
        break;
    case 5:
        glTexSubImage2D(axes_2(), level(), BOX_2, format(), type(), source());
        break;
    case 6:
        glTextureSubImage3D(name(), level(), BOX_3, format(), type(), source());
        break;
    case 7:
        glCompressedTexImage2D(axes_2(), level(), blocks(), size(), size(), 0, image_size(), source());
        break;
    case 8:
        glCompressedTexSubImage3D(axes_3(), level(), BOX_3, blocks(), image_size(), source());
        break;
    case 9:
        glTexStorage2D(axes_2(), level() + 1u, stored(), side, ANY(side, size()));
        break;
    case 10:
        glTexStorage3D(axes_3(), level() + 1u, stored(), side, side, size());
        break;
    case 11:
        glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, size(), stored(), size(), size(), GL_TRUE);
        break;
    case 12:
        glTextureView(fresh_name(), target(), name(), stored(), level(), size(), place(), size());
        break;
    case 13:
        glCopyTexImage2D(axes_2(), level(), stored(), BOX_2, 0);
        break;
    case 14:
        glCopyTexSubImage3D(axes_3(), level(), place(), place(), place(), BOX_2);
        break;
    case 15:
        glCopyImageSubData(CORNER, CORNER, size(), size(), size());
        break;
    case 16:
        glClearTexSubImage(name(), level(), BOX_3, format(), type(), scratch);
        break;
    case 17:
        glGenerateMipmap(target());
        break;
    case 18:
        glGetTextureSubImage(name(), level(), BOX_3, format(), type(), SCRATCH_BYTES, sink());
        break;
    case 19:
        glGetCompressedTextureSubImage(name(), level(), BOX_3, SCRATCH_BYTES, sink());
        break;
    case 20:
        glGetnTexImageARB(target(), level(), format(), type(), SCRATCH_BYTES, sink());
        break;
    case 21:
        glTexParameteri(target(),
                        ANY(GL_TEXTURE_BASE_LEVEL, GL_TEXTURE_MAX_LEVEL, GL_GENERATE_MIPMAP, GL_TEXTURE_MAX_ANISOTROPY),
                        level());
        break;
    case 22:
        glTexParameteri(target(), ANY(GL_TEXTURE_MIN_FILTER, GL_TEXTURE_WRAP_S),
                        ANY(GL_NEAREST, GL_LINEAR, GL_CLAMP, GL_CLAMP_TO_BORDER));
        break;
    case 23:
        glTexBuffer(GL_TEXTURE_BUFFER, stored(), name());
        break;
    case 24:
        glPixelStorei(GL_UNPACK_SWAP_BYTES + ANY(0, 2, 3, 4, 5, 16, 18, 19, 20, 21), ANY(0, 0, 0, 1, 2, 8, -1));
        break;
    }
}

static void buffer_call(void) {
    switch (below(9)) {
    case 0:
        glBindBuffer(binding(), below(2) * name());
        break;
    case 1:
        glBufferData(binding(), ANY(0, 64, 4096, 4096, -1, INT64_MAX), scratch, GL_STATIC_DRAW);
        break;
    case 2:
        glNamedBufferSubData(name(), byte_offset(), byte_count(), scratch);
        break;
    case 3:
        glCopyNamedBufferSubData(name(), name(), byte_offset(), byte_offset(), byte_count());
        break;
    case 4:
        glClearBufferSubData(binding(), stored(), byte_offset(), byte_count(), format(), type(), scratch);
        break;
    case 5:
        glMapBufferRange(binding(), byte_offset(), byte_count(), below(64));
        break;
    case 6:
        glFlushMappedBufferRange(binding(), byte_offset(), byte_count());
        break;
    case 7:
        glUnmapNamedBuffer(name());
        break;
    case 8:
        glBindBufferRange(ANY(GL_UNIFORM_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER), below(2), name(), byte_offset(),
                          byte_count());
        break;
    }
}

static void frame_call(void) {
    switch (below(11)) {
    case 0:
        glBindFramebuffer(ANY(GL_FRAMEBUFFER, GL_READ_FRAMEBUFFER), below(3));
        break;
    case 1:
        glFramebufferTexture(GL_FRAMEBUFFER, attachment(), below(2) * name(), level());
        break;
    case 2:
        glFramebufferTextureLayer(GL_FRAMEBUFFER, attachment(), name(), level(), place());
        break;
    case 3:
        glDrawBuffers(below(3), (GLenum[]){attachment(), attachment()});
        break;
    case 4:
        glClear(aspects());
        break;
    case 5:
        glBlitFramebuffer(BOX_2, BOX_2, aspects(), ANY(GL_NEAREST, GL_LINEAR));
        break;
    case 6:
        glReadnPixelsARB(BOX_2, format(), type(), SCRATCH_BYTES, sink());
        break;
    case 7:
        glViewport(BOX_2);
        break;
    case 8:
        glScissor(BOX_2);
        break;
    case 9:
        (below(2) ? glEnable : glDisable)(
            ANY(GL_SCISSOR_TEST, GL_DEPTH_TEST, GL_STENCIL_TEST, GL_BLEND, GL_FRAMEBUFFER_SRGB, GL_DEPTH_CLAMP));
        break;
    case 10:
        glPolygonMode(GL_FRONT_AND_BACK, ANY(GL_FILL, GL_FILL, GL_LINE, GL_POINT));
        glPointSize(size());
        glLineWidth(size());
        break;
    }
}

/* Vertices come from random bytes, so they hold NaNs, infinities and huge coordinates. */
static void draw_call(void) {
    switch (below(7)) {
    case 0:
        glUseProgram(programs[below(COUNT(programs))]);
        break;
    case 1:
        (below(3) ? glEnable : glDisable)(
            ANY(GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_PRIMITIVE_RESTART));
        break;
    case 2:
        if (get_integer(GL_ARRAY_BUFFER_BINDING))
            glVertexAttribPointer(0, below(5), type(), below(2), ANY(0, 0, 3, 2048), (void *)byte_offset()),
                glEnableVertexAttribArray(0);
        break;
    case 3:
        glVertexAttribDivisor(0, place());
        break;
    case 4:
        glDrawArraysInstanced(mode(), place(), below(40), below(3));
        break;
    case 5:
        glDrawElementsBaseVertex(mode(), below(40), type(), memory(GL_ELEMENT_ARRAY_BUFFER_BINDING), place());
        break;
    case 6:
        below(2) ? glBeginTransformFeedback(ANY(GL_POINTS, GL_TRIANGLES)) : glEndTransformFeedback();
        break;
    }
}

static void link_programs(void) {
    programs[1] = link_textured();
    programs[2] =
        link_sources("#version 330\n"
                     "layout(location = 0) in vec4 given; out vec4 at; uniform Block { vec4 table[64]; };\n"
                     "void main() { at = given + table[gl_VertexID]; gl_Position = at; }\n",
                     "#version 330\n"
                     "uniform sampler2DArray layers; uniform samplerCube cube; uniform sampler3D volume;\n"
                     "uniform samplerBuffer line; uniform sampler2DMS samples; in vec4 at; out vec4 color[2];\n"
                     "void main() {\n"
                     "    color[0] = texture(layers, at.xyz) + texture(cube, at.xyz) + texture(volume, at.xyz, at.w);\n"
                     "    color[1] = texelFetch(line, int(at.x)) + texelFetch(samples, ivec2(at), int(at.z));\n"
                     "}\n");
    glTransformFeedbackVaryings(programs[2], 1, (const char *[]){"at"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(programs[2]);
    glUseProgram(programs[2]);
    static const char *const samplers[] = {"layers", "cube", "volume", "line", "samples"};
    for (size_t unit = 0; unit < COUNT(samplers); unit++)
        glUniform1i(glGetUniformLocation(programs[2], samplers[unit]), unit);
    CHECK_EQUAL(glGetError(), GL_NO_ERROR);
}

/* Returns how many calls succeeded. */
static int run_seed(unsigned seed) {
    static void (*const kinds[])(void) = {texture_call, texture_call, texture_call, buffer_call, frame_call, draw_call};
    TepuiContext *context = tepui_create_context(TEPUI_GL_COMPATIBILITY, 16, 16);
    CHECK(strstr((const char *)glGetString(GL_RENDERER), "tepui"));
    int successes = 0;
    state = seed;
    fill_random(scratch, 1 << 16, seed);
    link_programs();
    for (int call = 0; call < CALLS_A_SEED; call++) {
        if (!below(200)) glActiveTexture(GL_TEXTURE0 + below(2) * below(5));
        kinds[below(COUNT(kinds))]();
        if (glGetError() == GL_NO_ERROR)
            successes++;
        else if (strstr(tepui_last_error(), "internal error"))
            fail(__FILE__, __LINE__, "seed %u, call %d: %s", seed, call, tepui_last_error());
    }
    tepui_destroy_context(context);
    return successes;
}

TEST(NO_CONTEXT, random_calls_raise_only_gl_errors) {
    unsigned first = 0, count = 20;
    if (getenv("RANDOM_CALLS")) sscanf(getenv("RANDOM_CALLS"), "%u,%u", &first, &count);
    for (unsigned seed = first; seed < first + count; seed++) CHECK(run_seed(seed) > CALLS_A_SEED / 5);
}
