/* The fixed stages, alone and beside shaders. */
#include "support/legacy.h"

TEST(COMPAT, matrices_stack_up) {
    glTranslatef(1, 2, 3);
    glPushMatrix();
    glRotated(90, 0, 0, 1);
    glScalef(2, 2, 2);
    CHECK_FLOATS(get_floats(GL_MODELVIEW_MATRIX), 0, 2, 0, 0, -2, 0, 0, 0, 0, 0, 2, 0, 1, 2, 3, 1);
    glPopMatrix();
    CHECK_FLOATS(get_floats(GL_TRANSPOSE_MODELVIEW_MATRIX), 1, 0, 0, 1, 0, 1, 0, 2, 0, 0, 1, 3);
    CHECK_ERROR(glPopMatrix(), GL_STACK_UNDERFLOW, "GL_MODELVIEW");
    for (int depth = 1; depth < get_integer(GL_MAX_MODELVIEW_STACK_DEPTH); depth++) glPushMatrix();
    CHECK_ERROR(glPushMatrix(), GL_STACK_OVERFLOW, "32 matrices");
    CHECK_ERROR(glOrtho(0, 1, 2, 2, 0, 1), GL_INVALID_VALUE, "bottom and top are both 2");
    CHECK_ERROR(glFrustum(0, 1, 0, 1, 0, 1), GL_INVALID_VALUE, "near is 0");
}

TEST(CORE | ES, other_contexts_have_no_fixed_function) {
    CHECK_ERROR(glBegin(GL_TRIANGLES), GL_INVALID_OPERATION, "not part of");
    CHECK_ERROR(glEnable(GL_TEXTURE_2D), GL_INVALID_ENUM, "GL_TEXTURE_2D");
    CHECK_ERROR(get_integer(GL_MATRIX_MODE), GL_INVALID_ENUM, "GL_MATRIX_MODE");
}

TEST(COMPAT, attributes_come_in_every_type) {
    glColor3ub(255, 0, 51);
    CHECK_FLOATS(get_floats(GL_CURRENT_COLOR), 1, 0, 0.2, 1);
    glNormal3sv((GLshort[]){32767, -32768, 0});
    CHECK_FLOATS(get_floats(GL_CURRENT_NORMAL), 1, -1, 0);
    glMultiTexCoordP2ui(GL_TEXTURE0, GL_INT_2_10_10_10_REV, 5 | 0x3FF << 10 | 7 << 20);
    CHECK_FLOATS(get_floats(GL_CURRENT_TEXTURE_COORDS), 5, -1, 0, 1);
    CHECK_ERROR(glMultiTexCoord1f(GL_TEXTURE8, 0), GL_INVALID_ENUM, "below 8");
    CHECK_ERROR(glColorP4ui(GL_FLOAT, 0), GL_INVALID_ENUM, "GL_INT_2_10_10_10_REV");
}

TEST(COMPAT, only_vertices_come_between_begin_and_end) {
    CHECK_ERROR(glEnd(), GL_INVALID_OPERATION, "no glBegin");
    CHECK_ERROR(
        (glBegin(GL_POINTS), glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_FLOAT, NULL), glEnd()),
        GL_INVALID_OPERATION, "between glBegin and glEnd");
    CHECK_ERROR(glBegin(GL_FLOAT), GL_INVALID_ENUM, "GL_FLOAT");
    CHECK_OK(glFinish());
}

TEST(COMPAT, an_attribute_may_first_change_after_some_vertices) {
    use_window_coordinates();
    glColor3f(1, 0, 0);
    glBegin(GL_POINTS);
    glVertex2f(0.5, 0.5);
    glColor3f(0, 1, 0);
    glVertexAttrib2f(0, 1.5, 0.5);
    glEnd();
    CHECK_PIXEL(0, 0, 255, 0, 0, 255);
    CHECK_PIXEL(1, 0, 0, 255, 0, 255);
}

TEST(COMPAT, conventional_arrays_draw) {
    static const struct {
        GLubyte color[4];
        GLfloat position[2];
    } quad[] = {{{0, 0, 9, 9}, {-1, -1}}, {{0, 0, 9, 9}, {1, -1}}, {{0, 0, 9, 9}, {1, 1}}, {{10, 20, 30, 40}, {-1, 1}}};
    glShadeModel(GL_FLAT);
    glInterleavedArrays(GL_C4UB_V2F, 0, quad);
    CHECK(glIsEnabled(GL_COLOR_ARRAY) && !glIsEnabled(GL_NORMAL_ARRAY));
    CHECK_EQUAL(get_integer(GL_VERTEX_ARRAY_STRIDE), sizeof *quad);
    glDrawArrays(GL_QUADS, 0, 4);
    CHECK_CENTER(10, 20, 30, 40);
    glBegin(GL_QUADS);
    for (int index = 3; index >= 0; index--) glArrayElement(index);
    glEnd();
    CHECK_CENTER(0, 0, 9, 9);
    CHECK_ERROR(glVertexPointer(1, GL_FLOAT, 0, quad), GL_INVALID_VALUE, "size is 1");
    CHECK_ERROR(glNormalPointer(GL_UNSIGNED_BYTE, 0, quad), GL_INVALID_ENUM, "GL_UNSIGNED_BYTE");
}

TEST(COMPAT, lighting_follows_its_equation) {
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 3, 4, 0));
    glMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(0.5, 0, 0, 0.2));
    glMaterialfv(GL_FRONT, GL_SPECULAR, FLOATS(0, 1, 0, 1));
    glMaterialf(GL_FRONT, GL_SHININESS, 2);
    fill_window();
    /* Ambient 0.04, diffuse 0.5 * 0.8, and a half vector whose z squared is 0.9. */
    CHECK_CENTER(112, 240, 10, 51);

    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
    glColorMaterial(GL_BACK, GL_EMISSION);
    glEnable(GL_COLOR_MATERIAL);
    glColor3f(0, 0, 0.4);
    glDisable(GL_COLOR_MATERIAL);
    glColor3f(1, 1, 1);
    glRectf(1, -1, -1, 1);
    CHECK_CENTER(10, 10, 112, 255);
    CHECK_ERROR(glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 91), GL_INVALID_VALUE, "91");
    CHECK_ERROR(glLightf(GL_LIGHT0, GL_POSITION, 0), GL_INVALID_ENUM, "4 values");
}

TEST(COMPAT, materials_change_from_vertex_to_vertex) {
    use_window_coordinates();
    glEnable(GL_LIGHTING);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, FLOATS(1, 1, 1, 1));
    glBegin(GL_POINTS);
    glVertex2f(0.5, 0.5);
    glMaterialfv(GL_FRONT, GL_AMBIENT, FLOATS(1, 0, 0, 1));
    glVertex2f(1.5, 0.5);
    glEnd();
    CHECK_PIXEL(0, 0, 51, 51, 51, 255);
    CHECK_PIXEL(1, 0, 255, 0, 0, 255);
}

TEST(COMPAT, texture_environments_chain) {
    glColor4f(1, 0.5, 1, 0.8);
    solid_texture(GL_RGB, FLOATS(0.2, 0.8, 1, 0));
    fill_window();
    CHECK_CENTER(51, 102, 255, 204);

    glActiveTexture(GL_TEXTURE7);
    solid_texture(GL_RGBA, FLOATS(0.2, 0.2, 0.2, 0.5));
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_SUBTRACT);
    glTexEnvi(GL_TEXTURE_ENV, GL_SRC0_RGB, GL_TEXTURE0);
    glTexEnvf(GL_TEXTURE_ENV, GL_RGB_SCALE, 2);
    fill_window();
    CHECK_CENTER(0, 204, 0, 102);
    CHECK_ERROR(glTexEnvf(GL_TEXTURE_ENV, GL_RGB_SCALE, 3), GL_INVALID_VALUE, "1, 2 or 4");

    /* A texture without an image turns its unit off. */
    new_texture(GL_TEXTURE_2D);
    fill_window();
    CHECK_CENTER(51, 102, 255, 204);
}

TEST(COMPAT, generated_coordinates_pass_the_texture_matrix) {
    glTexImage1D(GL_TEXTURE_1D, 0, GL_LUMINANCE, 2, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, (GLubyte[]){10, 200});
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glEnable(GL_TEXTURE_1D);
    glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_OBJECT_LINEAR);
    glTexGenfv(GL_S, GL_OBJECT_PLANE, FLOATS(0, 1, 0, 1));
    glEnable(GL_TEXTURE_GEN_S);
    glMatrixMode(GL_TEXTURE);
    glScalef(0.5, 1, 1);
    fill_window();
    CHECK_PIXEL(5, 20, 10, 10, 10, 255);
    CHECK_PIXEL(5, 40, 200, 200, 200, 255);
    CHECK_ERROR(glTexGeni(GL_R, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP), GL_INVALID_ENUM, "GL_NORMAL_MAP");
}

TEST(COMPAT, fog_takes_the_distance_of_each_fragment) {
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glBegin(GL_QUADS);
    glVertex3f(-1, -1, -1), glVertex3f(1, -1, 1), glVertex3f(1, 1, 1), glVertex3f(-1, 1, -1);
    glEnd();
    CHECK_CENTER(251, 251, 251, 255);
    CHECK_PIXEL(15, 9, 124, 124, 124, 255);
}

TEST(COMPAT, clip_planes_cut_shaders_too) {
    glClipPlane(GL_CLIP_PLANE3, (GLdouble[]){1, 0, 0, 0});
    glEnable(GL_CLIP_PLANE3);
    fill_window();
    CHECK_PIXEL(31, 9, 0, 0, 0, 0);
    CHECK_PIXEL(32, 9, 255, 255, 255, 255);
    use_only_shader(GL_VERTEX_SHADER, "void main() { gl_Position = ftransform(); gl_ClipVertex = -gl_Vertex;"
                                      "gl_FrontColor = gl_LightModel.ambient; }");
    fill_window();
    CHECK_PIXEL(31, 9, 51, 51, 51, 255);
    CHECK_PIXEL(32, 9, 255, 255, 255, 255);
}

TEST(COMPAT, the_fixed_vertex_stage_feeds_a_fragment_shader) {
    use_only_shader(GL_FRAGMENT_SHADER, "void main() { gl_FragColor = gl_Color * gl_TexCoord[5] + gl_Fog.color; }");
    glColor3f(1, 0.5, 0);
    glMultiTexCoord2f(GL_TEXTURE5, 0.2, 0.8);
    glFogfv(GL_FOG_COLOR, FLOATS(0, 0, 0.6, 0));
    fill_window();
    CHECK_CENTER(51, 102, 153, 255);
}

TEST(COMPAT, the_alpha_test_and_the_stipple_drop_fragments) {
    GLubyte stripes[128], read_back[128];
    memset(stripes, 0xF0, sizeof stripes);
    glPolygonStipple(stripes);
    glGetPolygonStipple(read_back);
    CHECK_BYTES(read_back, stripes, sizeof stripes);
    CHECK_ERROR(glGetnPolygonStippleARB(127, read_back), GL_INVALID_OPERATION, "128 bytes");
    glEnable(GL_POLYGON_STIPPLE);
    fill_window();
    glDisable(GL_POLYGON_STIPPLE);
    glEnable(GL_ALPHA_TEST);
    glAlphaFunc(GL_GREATER, 0.5);
    glColor4f(1, 0, 0, 0.4);
    fill_window();
    CHECK_PIXEL(3, 0, 255, 255, 255, 255);
    CHECK_PIXEL(4, 0, 0, 0, 0, 0);
}

TEST(COMPAT, attribute_stacks_restore_only_their_groups) {
    GLuint texture = solid_texture(GL_RGBA, FLOATS(1, 1, 1, 1));
    glPushAttrib(GL_TEXTURE_BIT | GL_DEPTH_BUFFER_BIT | GL_CURRENT_BIT);
    glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    glBindTexture(GL_TEXTURE_2D, 0);
    glDisable(GL_TEXTURE_2D);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_FOG);
    glDepthFunc(GL_NEVER);
    glColor3f(0, 0, 0);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glEnableClientState(GL_VERTEX_ARRAY);
    glPopClientAttrib();
    glPopAttrib();

    GLint wrap;
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, &wrap);
    CHECK_EQUAL(wrap, GL_REPEAT);
    CHECK_EQUAL(get_integer(GL_TEXTURE_BINDING_2D), texture);
    CHECK(glIsEnabled(GL_TEXTURE_2D) && glIsEnabled(GL_FOG));
    CHECK(!glIsEnabled(GL_DEPTH_TEST) && !glIsEnabled(GL_VERTEX_ARRAY));
    CHECK_EQUAL(get_integer(GL_DEPTH_FUNC), GL_LESS);
    CHECK_EQUAL(get_integer(GL_UNPACK_ALIGNMENT), 4);
    CHECK_FLOATS(get_floats(GL_CURRENT_COLOR), 1, 1, 1, 1);
    CHECK_ERROR(glPopAttrib(), GL_STACK_UNDERFLOW, "empty");
}

TEST(COMPAT, attribute_stacks_reach_units_that_are_first_used_after_the_push) {
    GLuint texture = new_texture(GL_TEXTURE_2D);
    for (int round = 0; round < 2; round++) {
        glPushAttrib(GL_ALL_ATTRIB_BITS);
        glBindTextureUnit(40 + round, texture);
        glActiveTexture(GL_TEXTURE9 + round);
        glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_DECAL);
        glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_MAX_LEVEL, 3);
        glEnable(GL_VERTEX_PROGRAM_TWO_SIDE);
        glPopAttrib();

        GLint mode, level;
        CHECK_EQUAL(get_integer(GL_TEXTURE_BINDING_2D), texture);
        glActiveTexture(GL_TEXTURE9 + round);
        glGetTexEnviv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, &mode);
        glGetTexParameteriv(GL_TEXTURE_1D, GL_TEXTURE_MAX_LEVEL, &level);
        CHECK(mode == GL_MODULATE && level == 1000 && !glIsEnabled(GL_VERTEX_PROGRAM_TWO_SIDE));
        glActiveTexture(GL_TEXTURE0 + 40 + round);
        CHECK_EQUAL(get_integer(GL_TEXTURE_BINDING_2D), 0);
        glActiveTexture(GL_TEXTURE0);
    }
    /* Nothing is left of what the last entry held. */
    glPushAttrib(GL_FOG_BIT);
    glLineWidth(3);
    glBindTexture(GL_TEXTURE_2D, 0);
    glPopAttrib();
    CHECK(get_integer(GL_LINE_WIDTH) == 3 && get_integer(GL_TEXTURE_BINDING_2D) == 0);
}

TEST(COMPAT, float_texels_are_clamped_and_signed_ones_keep_their_sign) {
    glColor4f(0.8, 0.8, 0.8, 1);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD);
    solid_texture(GL_RGBA32F, FLOATS(-0.4, 0, 0, 1));
    fill_window();
    CHECK_CENTER(204, 204, 204, 255);
    solid_texture(GL_RGBA16_SNORM, FLOATS(-0.4, 0, 0, 1));
    fill_window();
    CHECK_CENTER(102, 204, 204, 255);
}

TEST(COMPAT, selection_records_hits) {
    GLuint hits[8] = {0};
    CHECK_ERROR(glRenderMode(GL_SELECT), GL_INVALID_OPERATION, "glSelectBuffer");
    glSelectBuffer(COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    glPushName(7);
    glRectf(2, 2, 3, 3);
    glPushName(8);
    glTranslatef(0, 0, 1);
    fill_window();
    CHECK_EQUAL(glRenderMode(GL_SELECT), 1);
    CHECK_BYTES(hits, ((GLuint[]){2, UINT32_MAX, UINT32_MAX, 7, 8}), 5 * sizeof *hits);
    for (int hit = 0; hit < 3; hit++) fill_window(), glInitNames();
    CHECK_EQUAL(glRenderMode(GL_RENDER), -1);
    CHECK_CENTER(0, 0, 0, 0);
}

TEST(COMPAT, feedback_shows_what_evaluators_give) {
    GLfloat values[16];
    glFeedbackBuffer(COUNT(values), GL_3D_COLOR, values);
    glMap1f(GL_MAP1_VERTEX_3, 0, 2, 3, 3, FLOATS(-1, 0, 0, 0, 1, 0, 1, 0, 0));
    glMap1f(GL_MAP1_COLOR_4, 0, 4, 4, 2, FLOATS(0, 0, 0, 0, 1, 1, 0, 0));
    glEnable(GL_MAP1_VERTEX_3);
    glEnable(GL_MAP1_COLOR_4);
    glMapGrid1f(4, 0, 2);
    glRenderMode(GL_FEEDBACK);
    glPassThrough(9);
    glEvalMesh1(GL_POINT, 2, 2);
    CHECK_EQUAL(glRenderMode(GL_RENDER), 10);
    CHECK_FLOATS(values, GL_PASS_THROUGH_TOKEN, 9, GL_POINT_TOKEN, 32, 48, 0.5, 0.25, 0.25, 0, 0);
    CHECK_FLOATS(get_floats(GL_CURRENT_COLOR), 1, 1, 1, 1);
    CHECK_ERROR(glMap1f(GL_MAP1_NORMAL, 0, 1, 2, 1, values), GL_INVALID_VALUE, "3 values");
    CHECK_ERROR(glGetnMapfvARB(GL_MAP1_VERTEX_3, GL_COEFF, 35, values), GL_INVALID_OPERATION, "36 bytes");
}

TEST(COMPAT, patches_get_their_normals) {
    glMap2f(GL_MAP2_VERTEX_3, 0, 1, 3, 2, 0, 1, 6, 2, FLOATS(-1, -1, -0.75, 1, -1, 0.75, -1, 1, -0.75, 1, 1, 0.75));
    glEnable(GL_MAP2_VERTEX_3);
    glEnable(GL_AUTO_NORMAL);
    use_only_shader(GL_FRAGMENT_SHADER, "void main() { gl_FragColor = abs(gl_TexCoord[0]); }");
    for (GLenum axis = 0; axis < 3; axis++)
        glTexGeni(GL_S + axis, GL_TEXTURE_GEN_MODE, GL_NORMAL_MAP), glEnable(GL_TEXTURE_GEN_S + axis);
    glEvalMesh2(GL_FILL, 0, 1, 0, 1);
    CHECK_CENTER(153, 0, 204, 255);
}

TEST(COMPAT, values_in_a_packed_structure_are_read) {
    const GLfloat color[4] = {0.25f, 0.5f, 0.75f, 1};
    _Alignas(GLfloat) unsigned char packed[1 + sizeof color];
    GLfloat stored[4] = {0};
    memcpy(packed + 1, color, sizeof color);
    glMaterialfv(GL_FRONT, GL_AMBIENT, (const void *)(packed + 1));
    glGetMaterialfv(GL_FRONT, GL_AMBIENT, stored);
    CHECK(!memcmp(stored, color, sizeof color));
}
