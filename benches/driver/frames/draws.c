/* Frames whose cost is in the number of draws. */
#include "frames.h"

typedef struct {
    Mesh mesh;
    Vec3 position, tint;
    float turn, tilt, size;
} Object;

typedef struct {
    Object *objects;
    int count;
    GLint model, tint;
} Crowd;

/* Boxes, balls and rings in no order, over a square that reaches `reach` from the origin. */
static Crowd new_crowd(int count, float reach, float height) {
    Mesh meshes[] = {new_box(), new_mesh(sphere, 8, 6), new_box(), new_mesh(torus, 10, 5)};
    new_lit_program(NULL);
    glEnable(GL_DEPTH_TEST), glEnable(GL_CULL_FACE);
    Crowd crowd = {allocate(count * sizeof(Object)), count, uniform("model"), uniform("tint")};
    for (Object *object = crowd.objects; object < crowd.objects + count; object++) {
        object->mesh = meshes[(int)random_between(0, COUNT(meshes))];
        object->position = random_vector(-reach, reach);
        object->position.y = random_between(0.5f, height);
        object->tint = random_vector(0.2f, 1);
        object->turn = random_between(0, TURN), object->tilt = random_between(0, TURN);
        object->size = random_between(0.3f, 0.7f);
    }
    return crowd;
}

static void draw_crowd(Crowd crowd, float time) {
    for (const Object *object = crowd.objects; object < crowd.objects + crowd.count; object++) {
        Mat4 model = place(object->position, object->turn + time, object->tilt, object->size);
        glUniformMatrix4fv(crowd.model, 1, GL_FALSE, *model.columns);
        glUniform3f(crowd.tint, object->tint.x, object->tint.y, object->tint.z);
        draw_mesh(object->mesh);
    }
}

void small_objects(void) {
    Crowd crowd = new_crowd(5000, 30, 12);
    for (float time; next_frame(&time);) {
        clear(0.1f, 0.12f, 0.16f);
        set_camera((Vec3){time, 38, 52}, (Vec3){0, 0, 2});
        draw_crowd(crowd, time);
    }
}

/* A simulator's camera. The picture is a contact sheet of all that it read back. */
void tiny_frames(void) {
    enum { SIDE = 80, COLUMNS = FRAME_WIDTH / SIDE, SHOTS = COLUMNS * (FRAME_HEIGHT / SIDE) };
    static uint32_t shots[SHOTS][SIDE][SIDE];
    RenderTarget target = new_render_target(SIDE, SIDE, (GLenum[]){GL_RGBA8, 0});
    attach_renderbuffer(target, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, 0);
    Mesh ground = new_mesh(plane, 1, 1);
    Crowd crowd = new_crowd(12, 2, 1.5f);
    for (float time; next_frame(&time);) {
        for (int shot = 0; shot < SHOTS; shot++) {
            Vec3 eye = {6 * sinf(shot * TURN / SHOTS), 3, 6 * cosf(shot * TURN / SHOTS)};
            clear(0.5f, 0.7f, 0.9f);
            set_vector("eye", eye);
            set_matrix("view", perspective_view(eye, (Vec3){0, 0.7f, 0}, 1));
            set_matrix("model", place((Vec3){0}, 0, 0, 8));
            set_vector("tint", (Vec3){0.4f, 0.4f, 0.35f});
            draw_mesh(ground);
            draw_crowd(crowd, time + 0.1f * shot);
            glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, shots[shot]);
        }
    }
    glBindTexture(GL_TEXTURE_2D, screen.colors[0]);
    for (int shot = 0; shot < SHOTS; shot++)
        glTexSubImage2D(GL_TEXTURE_2D, 0, shot % COLUMNS * SIDE, shot / COLUMNS * SIDE, SIDE, SIDE, GL_RGBA,
                        GL_UNSIGNED_BYTE, shots[shot]);
}
