/* Shader and program objects, their uniforms and their queries. */
#include "support/drawing.h"

static const char *const VERTEX = "#version 100\n"
                                  "attribute vec4 position; attribute mat2 turn;\n"
                                  "uniform vec2 shifts[3]; uniform bool flip; uniform mat2 scale;\n"
                                  "void main() { vec2 v = turn * scale * shifts[2];\n"
                                  "  gl_Position = position + (flip ? v.xyxy : -v.xyxy); }";
static const char *const FRAGMENT = "#version 100\n"
                                    "uniform sampler2D plane; uniform samplerCube cube;\n"
                                    "void main() { gl_FragColor = texture2D(plane, vec2(0)) + "
                                    "textureCube(cube, vec3(1)); }";

static GLint shader_value(GLuint shader, GLenum pname) {
    GLint value = -7;
    glGetShaderiv(shader, pname, &value);
    return value;
}

static GLint program_value(GLuint program, GLenum pname) {
    GLint value = -7;
    glGetProgramiv(program, pname, &value);
    return value;
}

static GLuint compiled(GLenum type, const char *source) {
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    return shader;
}

/* Not linked yet. Its shaders go when it does. */
static GLuint assembled(const char *vertex, const char *fragment) {
    GLuint program = glCreateProgram();
    GLuint shaders[] = {compiled(GL_VERTEX_SHADER, vertex), compiled(GL_FRAGMENT_SHADER, fragment)};
    for (size_t i = 0; i < COUNT(shaders); i++) {
        glAttachShader(program, shaders[i]);
        glDeleteShader(shaders[i]);
    }
    return program;
}

static GLuint in_use(const char *vertex, const char *fragment) {
    GLuint program = assembled(vertex, fragment);
    glLinkProgram(program);
    CHECK_OK(glUseProgram(program));
    return program;
}

TEST(ALL, source_is_joined_and_errors_are_logged) {
    GLuint shader = glCreateShader(GL_VERTEX_SHADER);
    const char *strings[] = {"void main() {IGNORED", "\n  oops; }"};
    glShaderSource(shader, 2, strings, (GLint[]){13, -1});
    CHECK_EQUAL(shader_value(shader, GL_SHADER_SOURCE_LENGTH), 24);
    CHECK_EQUAL(shader_value(shader, GL_INFO_LOG_LENGTH), 0);
    glCompileShader(shader);
    CHECK_EQUAL(shader_value(shader, GL_COMPILE_STATUS), GL_FALSE);
    char text[64];
    GLsizei length;
    glGetShaderInfoLog(shader, sizeof text, &length, text);
    CHECK(!strcmp(text, "0:2(3): error: `oops` is not declared\n"));
    CHECK_EQUAL(shader_value(shader, GL_INFO_LOG_LENGTH), length + 1);
    glGetShaderSource(shader, 5, &length, text);
    CHECK(length == 4 && !strcmp(text, "void"));
}

TEST(ALL, shaders_and_programs_share_their_names) {
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER), program = glCreateProgram();
    CHECK(glIsShader(shader) && !glIsProgram(shader) && glIsProgram(program) && !glIsShader(program));
    CHECK_ERROR(glLinkProgram(shader), GL_INVALID_OPERATION, "is not a program");
    CHECK_ERROR(glCompileShader(999), GL_INVALID_VALUE, "there is no shader 999");
    CHECK_ERROR(glDetachShader(program, shader), GL_INVALID_OPERATION, "is not attached");
    glAttachShader(program, shader);
    CHECK_ERROR(glAttachShader(program, shader), GL_INVALID_OPERATION, "already");
    glObjectLabel(GL_SHADER, shader, -1, "sky");
    glLinkProgram(program);
    CHECK_ERROR(glUseProgram(program), GL_INVALID_OPERATION, "\"sky\" is attached, but not compiled");
    CHECK_ERROR(glCreateShader(GL_TEXTURE_2D), GL_INVALID_ENUM, "GL_VERTEX_SHADER");
}

TEST(ALL, deletion_waits_for_the_last_use) {
    GLuint program = in_use(VERTEX, FRAGMENT), shader;
    glGetAttachedShaders(program, 1, NULL, &shader);
    glDeleteProgram(program);
    glDeleteProgram(program);
    CHECK(program_value(program, GL_DELETE_STATUS) == GL_TRUE && shader_value(shader, GL_DELETE_STATUS) == GL_TRUE);
    CHECK_EQUAL(get_integer(GL_CURRENT_PROGRAM), program);
    glUseProgram(0);
    CHECK(!glIsProgram(program) && !glIsShader(shader));
}

TEST(ALL, uniforms_keep_what_they_are_given) {
    GLuint program = in_use(VERTEX, FRAGMENT);
    GLint second = glGetUniformLocation(program, "shifts[1]"), flip = glGetUniformLocation(program, "flip");
    glUniform2fv(second, 9, (GLfloat[]){1, 2, 3.6f, 4});
    glUniform1f(flip, -0.5f);
    GLfloat floats[2];
    GLint ints[2];
    glGetUniformfv(program, second, floats);
    CHECK(floats[0] == 1 && floats[1] == 2);
    glGetUniformiv(program, glGetUniformLocation(program, "shifts[2]"), ints);
    CHECK(ints[0] == 4 && ints[1] == 4);
    glGetUniformiv(program, flip, ints);
    CHECK_EQUAL(ints[0], 1);
    glLinkProgram(program);
    glGetUniformiv(program, flip, ints);
    CHECK_EQUAL(ints[0], 0);
}

TEST(ALL, wrong_uniform_calls_change_nothing) {
    CHECK_ERROR(glUniform1i(0, 0), GL_INVALID_OPERATION, "glUseProgram");
    GLuint program = in_use(VERTEX, FRAGMENT);
    GLint plane = glGetUniformLocation(program, "plane"), unit = -1;
    CHECK_OK(glUniform1i(-1, 5));
    CHECK_ERROR(glUniform1i(999, 5), GL_INVALID_OPERATION, "location is 999");
    CHECK_ERROR(glUniform1f(plane, 5), GL_INVALID_OPERATION, "\"plane\" is a sampler2D, but this call gives a float");
    CHECK_ERROR(glUniform1i(plane, 96), GL_INVALID_VALUE, "from 0 to 95");
    CHECK_ERROR(glUniform1iv(plane, 2, (GLint[]){1, 1}), GL_INVALID_OPERATION, "not an array");
    CHECK_ERROR(glUniform1iv(plane, -1, &unit), GL_INVALID_VALUE, "count is -1");
    glGetUniformiv(program, plane, &unit);
    CHECK_EQUAL(unit, 0);
}

TEST(DESKTOP, matrices_transpose_and_robust_reads_check_their_room) {
    GLuint program =
        in_use("#version 120\nuniform mat2x3 m; void main() { gl_Position.xyz = m[1]; }", "void main() {}");
    GLint m = glGetUniformLocation(program, "m");
    GLfloat read[6];
    glUniformMatrix2x3fv(m, 1, GL_TRUE, (GLfloat[]){1, 2, 3, 4, 5, 6});
    CHECK_ERROR(glGetnUniformfvARB(program, m, sizeof read - 1, read), GL_INVALID_OPERATION, "takes 24 bytes");
    glGetnUniformfvARB(program, m, sizeof read, read);
    CHECK_BYTES(read, ((GLfloat[]){1, 3, 5, 2, 4, 6}), sizeof read);
}

TEST(ALL, a_failed_link_leaves_the_old_executable_in_use) {
    GLuint program = in_use(VERTEX, FRAGMENT), shader;
    GLint flip = glGetUniformLocation(program, "flip");
    glGetAttachedShaders(program, 1, NULL, &shader);
    glShaderSource(shader, 1, (const char *[]){"broken"}, NULL);
    glCompileShader(shader);
    glLinkProgram(program);
    CHECK(!program_value(program, GL_LINK_STATUS) && !program_value(program, GL_ACTIVE_UNIFORMS));
    CHECK_OK(glUniform1i(flip, 1));
    CHECK_ERROR(glGetUniformLocation(program, "flip"), GL_INVALID_OPERATION, "is not linked");
}

TEST(ALL, validation_finds_two_sampler_types_on_one_unit) {
    GLuint program = in_use(VERTEX, FRAGMENT);
    char log[256];
    glValidateProgram(program);
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    CHECK(!program_value(program, GL_VALIDATE_STATUS) && strstr(log, "\"plane\" and the samplerCube \"cube\""));
    glUniform1i(glGetUniformLocation(program, "cube"), 1);
    glValidateProgram(program);
    CHECK_EQUAL(program_value(program, GL_VALIDATE_STATUS), GL_TRUE);
}

TEST(ALL, attributes_and_uniforms_are_described) {
    GLuint program = assembled(VERTEX, FRAGMENT);
    CHECK_ERROR(glBindAttribLocation(program, 16, "turn"), GL_INVALID_VALUE, "GL_MAX_VERTEX_ATTRIBS");
    CHECK_ERROR(glBindAttribLocation(program, 1, "gl_Normal"), GL_INVALID_OPERATION, "gl_");
    glBindAttribLocation(program, 5, "turn");
    glLinkProgram(program);
    CHECK(glGetAttribLocation(program, "turn") == 5 && glGetAttribLocation(program, "absent") == -1);
    char name[16];
    GLint size;
    GLenum type;
    glGetActiveAttrib(program, 1, sizeof name, NULL, &size, &type, name);
    CHECK(!strcmp(name, "turn") && size == 1 && type == GL_FLOAT_MAT2);
    glGetActiveUniform(program, 0, sizeof name, NULL, &size, &type, name);
    CHECK(!strcmp(name, "shifts[0]") && size == 3 && type == GL_FLOAT_VEC2);
    CHECK_EQUAL(program_value(program, GL_ACTIVE_UNIFORM_MAX_LENGTH), sizeof "shifts[0]");
    CHECK_ERROR(glGetActiveUniform(program, 5, sizeof name, NULL, &size, &type, name), GL_INVALID_VALUE,
                "GL_ACTIVE_UNIFORMS, 5");
}

TEST(DESKTOP | ES3, blocks_outputs_and_captures_are_described) {
    GLuint program = assembled("#version 300 es\nuniform Scene { float a; vec3 "
                               "b[2]; }; out vec3 v[2]; void main() { v = b; }",
                               "#version 300 es\nlayout(location = 2) out lowp "
                               "vec4 c[2]; void main() { c[1] = vec4(1); }");
    glTransformFeedbackVaryings(program, 1, (const char *[]){"v"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    CHECK_EQUAL(glGetFragDataLocation(program, "c[1]"), 3);
    GLuint block = glGetUniformBlockIndex(program, "Scene"), index;
    GLint value;
    glUniformBlockBinding(program, block, 7);
    CHECK_ERROR(glUniformBlockBinding(program, block, 999), GL_INVALID_VALUE, "GL_MAX_UNIFORM_BUFFER_BINDINGS");
    const GLint expected[][2] = {{GL_UNIFORM_BLOCK_BINDING, 7},
                                 {GL_UNIFORM_BLOCK_DATA_SIZE, 48},
                                 {GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER, 1},
                                 {GL_UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER, 0}};
    for (size_t i = 0; i < COUNT(expected); i++) {
        glGetActiveUniformBlockiv(program, block, expected[i][0], &value);
        CHECK_EQUAL(value, expected[i][1]);
    }
    glGetUniformIndices(program, 1, (const char *[]){"b"}, &index);
    glGetActiveUniformsiv(program, 1, &index, GL_UNIFORM_OFFSET, &value);
    CHECK(value == 16 && glGetUniformLocation(program, "b") == -1);
    char name[4];
    GLenum type;
    glGetTransformFeedbackVarying(program, 0, sizeof name, NULL, &value, &type, name);
    CHECK(!strcmp(name, "v") && value == 2 && type == GL_FLOAT_VEC3);
}

TEST(DESKTOP | ES3, there_are_no_binaries) {
    GLuint program = in_use(VERTEX, FRAGMENT);
    GLsizei length = 9;
    GLenum format;
    CHECK(get_integer(GL_NUM_PROGRAM_BINARY_FORMATS) == 0 && program_value(program, GL_PROGRAM_BINARY_LENGTH) == 0);
    CHECK_ERROR(glGetProgramBinary(program, 0, &length, &format, NULL), GL_INVALID_OPERATION, "no binary");
    CHECK_EQUAL(length, 0);
    CHECK_ERROR(glProgramBinary(program, 1, "", 1), GL_INVALID_ENUM, "compile from source");
}

TEST(COMPAT, handles_name_either_kind_of_object) {
    GLuint program = in_use(VERTEX, FRAGMENT);
    GLhandleARB shader;
    GLint type;
    CHECK_EQUAL(glGetHandleARB(GL_PROGRAM_OBJECT_ARB), program);
    glGetAttachedObjectsARB(program, 1, NULL, &shader);
    glGetObjectParameterivARB(shader, GL_OBJECT_TYPE_ARB, &type);
    CHECK_EQUAL(type, GL_SHADER_OBJECT_ARB);
    glUseProgramObjectARB(0);
    glDeleteObjectARB(program);
    CHECK_ERROR(glGetObjectParameterivARB(shader, GL_OBJECT_TYPE_ARB, &type), GL_INVALID_VALUE, "deleted");
}

TEST(ES, fragment_shaders_choose_their_level_and_depth) {
    new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint32_t[2]){0});
    glTexImage2D(GL_TEXTURE_2D, 1, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[]){0x10, 0x20, 0x30, 0x40});
    in_use("attribute vec4 position; void main() { gl_Position = position; }",
           "#extension GL_EXT_shader_texture_lod : require\n#extension GL_EXT_frag_depth : require\n"
           "uniform sampler2D image;\n"
           "void main() { gl_FragColor = texture2DLodEXT(image, vec2(0), 1.0);\n"
           "  gl_FragDepthEXT = gl_FragCoord.x < 1.0 ? 0.25 : 0.75; }");
    glClearDepthf(0.5f);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    draw_square(0.9f);
    CHECK_EQUAL(pixel_at(0, 0), 0x10203040);
    CHECK_EQUAL(pixel_at(1, 0), 0);
}
