/* Buffer objects and sync objects. */
#include "support/harness.h"

#define TARGET GL_ARRAY_BUFFER

static GLint buffer_parameter(GLenum pname) {
    GLint value = -1;
    glGetBufferParameteriv(TARGET, pname, &value);
    return value;
}

TEST(ALL, data_and_sub_data) {
    CHECK_ERROR(glBufferData(TARGET, 4, NULL, GL_STATIC_DRAW), GL_INVALID_OPERATION,
                "no buffer is bound to GL_ARRAY_BUFFER");
    new_buffer(TARGET, 8, "abcdefgh");
    CHECK_ERROR(glBufferSubData(TARGET, 6, 3, "xyz"), GL_INVALID_VALUE,
                "offset 6 + size 3 is 9, but buffer 1 has 8 bytes");
    CHECK_ERROR(glBufferSubData(TARGET, PTRDIFF_MAX, PTRDIFF_MAX, "xyz"), GL_INVALID_VALUE, "has 8 bytes");
    CHECK_ERROR(glBufferData(TARGET, -1, NULL, GL_STATIC_DRAW), GL_INVALID_VALUE, "size is -1");
    CHECK_ERROR(glBufferData(TARGET, PTRDIFF_MAX, NULL, GL_STATIC_DRAW), GL_OUT_OF_MEMORY, "");
    glBufferSubData(TARGET, 5, 3, "xyz");
    CHECK_BYTES(glMapBufferRange(TARGET, 0, 8, GL_MAP_READ_BIT), "abcdexyz", 8);
    glBufferData(TARGET, 8, NULL, GL_STATIC_DRAW);
    CHECK_EQUAL(buffer_parameter(GL_BUFFER_MAPPED), GL_FALSE);
    CHECK_BYTES(glMapBufferRange(TARGET, 0, 8, GL_MAP_READ_BIT), (char[8]){0}, 8);
}

TEST(DESKTOP | ES3, the_rules_of_mapping) {
    new_buffer(TARGET, 128, NULL);
    CHECK_ERROR(glMapBufferRange(TARGET, 0, 0, GL_MAP_READ_BIT), GL_INVALID_OPERATION, "needs a byte");
    CHECK_ERROR(glMapBufferRange(TARGET, 0, 8, GL_MAP_READ_BIT | GL_MAP_UNSYNCHRONIZED_BIT), GL_INVALID_OPERATION,
                "UNSYNCHRONIZED");
    CHECK_ERROR(glUnmapBuffer(TARGET), GL_INVALID_OPERATION, "not mapped");
    char *mapped = glMapBufferRange(TARGET, 70, 8, GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT);
    CHECK_EQUAL((uintptr_t)mapped % 64, 6);
    CHECK_EQUAL(buffer_parameter(GL_BUFFER_MAP_OFFSET), 70);
    CHECK_ERROR(glMapBufferRange(TARGET, 0, 8, GL_MAP_READ_BIT), GL_INVALID_OPERATION, "already mapped");
    CHECK_ERROR(glFlushMappedBufferRange(TARGET, 4, 5), GL_INVALID_VALUE, "8 bytes are mapped");
    CHECK_ERROR(glBufferSubData(TARGET, 69, 2, "ab"), GL_INVALID_OPERATION, "70..78");
    CHECK(glUnmapBuffer(TARGET));
}

TEST(DESKTOP, immutable_storage_grants_only_its_flags) {
    GLuint buffer;
    char read[4];
    glCreateBuffers(1, &buffer);
    CHECK_ERROR(glNamedBufferStorage(buffer, 4, NULL, GL_MAP_COHERENT_BIT), GL_INVALID_VALUE, "PERSISTENT");
    glNamedBufferStorage(buffer, 4, "abcd", GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT);
    CHECK_ERROR(glNamedBufferData(buffer, 4, NULL, GL_STATIC_DRAW), GL_INVALID_OPERATION, "immutable");
    CHECK_ERROR(glNamedBufferSubData(buffer, 0, 1, "x"), GL_INVALID_OPERATION, "GL_DYNAMIC_STORAGE_BIT");
    CHECK_ERROR(glMapNamedBuffer(buffer, GL_READ_ONLY), GL_INVALID_OPERATION, "without GL_MAP_READ_BIT");
    *(char *)glMapNamedBufferRange(buffer, 2, 1, GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT) = 'X';
    glGetNamedBufferSubData(buffer, 0, 4, read);
    CHECK_BYTES(read, "abXd", 4);
}

TEST(DESKTOP, copying_and_clearing) {
    uint8_t read[12];
    new_buffer(TARGET, 12, "abcdefghijkl");
    glClearBufferSubData(TARGET, GL_RG8, 2, 6, GL_RED, GL_FLOAT, &(float){1});
    CHECK_ERROR(glClearBufferSubData(TARGET, GL_RG8, 1, 2, GL_RED, GL_FLOAT, NULL), GL_INVALID_VALUE,
                "2 bytes of GL_RG8");
    CHECK_ERROR(glCopyBufferSubData(TARGET, TARGET, 0, 2, 3), GL_INVALID_VALUE, "overlap");
    glCopyBufferSubData(TARGET, TARGET, 0, 9, 3);
    glGetBufferSubData(TARGET, 0, 12, read);
    CHECK_BYTES(read, "ab\xFF\0\xFF\0\xFF\0iab\xFF", 12);
}

TEST(DESKTOP | ES3, deleting_unbinds_everywhere_in_the_context) {
    GLuint buffer = new_buffer(TARGET, 64, NULL);
    GLint bound = -1;
    CHECK_ERROR(glBindBufferRange(GL_UNIFORM_BUFFER, 3, buffer, 1, 4), GL_INVALID_VALUE, "multiple of 16");
    glBindBufferRange(GL_UNIFORM_BUFFER, 3, buffer, 16, 4);
    CHECK_EQUAL(get_integer(GL_UNIFORM_BUFFER_BINDING), buffer);
    glDeleteBuffers(1, &buffer);
    glGetIntegeri_v(GL_UNIFORM_BUFFER_BINDING, 3, &bound);
    CHECK(bound == 0 && get_integer(GL_ARRAY_BUFFER_BINDING) == 0);
}

TEST(DESKTOP | ES3, fences_are_signalled_and_stale_ones_harmless) {
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    CHECK_EQUAL(glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, 0), GL_ALREADY_SIGNALED);
    glDeleteSync(fence);
    CHECK(!glIsSync(fence) && !glIsSync((GLsync)&fence));
    CHECK_ERROR(CHECK_EQUAL(glClientWaitSync(fence, 0, 0), GL_WAIT_FAILED), GL_INVALID_VALUE, "no sync object");
}
