/* How a program learns of its mistakes: the error flag, debug messages and labels. */
#include "support/textures.h"

#include <stdio.h>

static char heard[1024];
static int calls;

static void listen(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text,
                   const void *user) {
    CHECK(user == heard && (size_t)length == strlen(text));
    snprintf(heard, sizeof heard, "%x %x %x %x %s", source, type, id, severity, text);
    calls++;
}

static void start_listening(void) {
    calls = 0;
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageCallback(listen, heard);
}

TEST(ALL, the_first_error_stays_until_it_is_read) {
    glEnable(0);
    glViewport(0, 0, -1, 0);
    CHECK_EQUAL(glGetError(), GL_INVALID_ENUM);
    CHECK_EQUAL(glGetError(), GL_NO_ERROR);
}

TEST(ALL, a_missing_function_is_an_error_that_names_it) {
    CHECK_ERROR(glDispatchCompute(1, 1, 1), GL_INVALID_OPERATION,
                "glDispatchCompute: GL_INVALID_OPERATION: this function is not implemented");
}

TEST(COMPAT, an_alias_reaches_its_core_function) {
    glCompressedTexImage3DARB(GL_TEXTURE_2D_ARRAY, 0, BC7, 4, 4, 3, 0, 48, NULL);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_2D_ARRAY, 0, GL_TEXTURE_DEPTH), 3);
}

TEST(ALL, errors_reach_the_callback_with_labels) {
    start_listening();
    glObjectLabel(GL_TEXTURE, new_texture(GL_TEXTURE_2D), -1, "brick wall");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    CHECK_ERROR(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 3, 1, GL_RGBA, GL_UNSIGNED_BYTE, heard), GL_INVALID_VALUE, "");
    CHECK_EQUAL(calls, 1);
    CHECK(strstr(heard, "8246 824c 501 9146 glTexSubImage2D: GL_INVALID_VALUE: "));
    CHECK(strstr(heard, "level 0 of texture 1 \"brick wall\" is 2x2"));
}

static void blunder(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text,
                    const void *user) {
    listen(source, type, id, severity, length, text, user);
    glEnable(0);
}

TEST(ALL, a_callback_that_errs_does_not_recurse_for_ever) {
    start_listening();
    glDebugMessageCallback(blunder, heard);
    CHECK_ERROR(glEnable(0), GL_INVALID_ENUM, "");
    CHECK_EQUAL(calls, 4);
}

TEST(ALL, a_group_has_filters_of_its_own) {
    start_listening();
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 7, -1, "pass");
    glDebugMessageControl(GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, GL_DONT_CARE, 1, &(GLuint){GL_INVALID_ENUM},
                          GL_FALSE);
    CHECK_ERROR(glEnable(0), GL_INVALID_ENUM, "");
    CHECK_EQUAL(calls, 1);
    glPopDebugGroup();
    CHECK(strstr(heard, "824a 826a 7 826b pass"));
    CHECK_ERROR(glEnable(0), GL_INVALID_ENUM, "");
    CHECK_EQUAL(calls, 3);
    CHECK_ERROR(glPopDebugGroup(), GL_STACK_UNDERFLOW, "no group");
}

TEST(ALL, the_log_gives_only_messages_that_fit) {
    char texts[8];
    GLsizei lengths[2];
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, 1, GL_DEBUG_SEVERITY_HIGH, 3, "onetwo");
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, 2, GL_DEBUG_SEVERITY_LOW, -1, "unwanted");
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, 3, GL_DEBUG_SEVERITY_HIGH, -1, "three");
    CHECK_EQUAL(glGetDebugMessageLog(2, sizeof texts, NULL, NULL, NULL, NULL, lengths, texts), 1);
    CHECK(lengths[0] == 4 && !strcmp(texts, "one"));
    CHECK_EQUAL(get_integer(GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH), 6);
}

TEST(ALL, labels_are_cut_to_fit) {
    char label[4];
    GLsizei length = 0;
    GLuint buffer = new_buffer(GL_ARRAY_BUFFER, 1, NULL);
    glObjectLabel(GL_BUFFER, buffer, 6, "vertices");
    glGetObjectLabel(GL_BUFFER, buffer, 0, &length, NULL);
    CHECK_EQUAL(length, 6);
    glGetObjectLabel(GL_BUFFER, buffer, sizeof label, &length, label);
    CHECK(length == 3 && !strcmp(label, "ver"));
    CHECK_ERROR(glObjectLabel(GL_TEXTURE, 5, -1, "x"), GL_INVALID_VALUE, "no texture 5");
}
