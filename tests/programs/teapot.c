/* A still scene of freeglut's: lit and sphere-mapped teapots in fog, and bitmap text. */
#define GL_GLEXT_PROTOTYPES
#include <GL/freeglut.h>

static void draw_mirrored_teapot(void) {
    static const GLubyte sky[] = {200, 120, 40, 250, 250, 250, 30, 60, 200, 120, 200, 250};
    glPushAttrib(GL_ENABLE_BIT | GL_TEXTURE_BIT);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 2, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, sky);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    for (int axis = 0; axis < 2; axis++) {
        glTexGeni(GL_S + axis, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP);
        glEnable(GL_TEXTURE_GEN_S + axis);
    }
    glEnable(GL_TEXTURE_2D);
    glColor3f(1, 1, 1);
    glutSolidTeapot(1);
    glPopAttrib();
}

static void display(void) {
    glClearColor(0.1f, 0.1f, 0.2f, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glFrustum(-0.5, 0.5, -0.375, 0.375, 1, 20);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    glLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){2, 3, 0, 1});
    glMaterialfv(GL_FRONT, GL_SPECULAR, (GLfloat[]){1, 1, 1, 1});
    glMaterialf(GL_FRONT, GL_SHININESS, 40);
    glFogf(GL_FOG_DENSITY, 0.04f);
    const GLenum switches[] = {GL_DEPTH_TEST, GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL, GL_FOG};
    for (size_t index = 0; index < sizeof switches / sizeof *switches; index++) glEnable(switches[index]);

    glTranslatef(-1, -0.5f, -5.5f);
    glRotatef(25, 1, 1, 0);
    glColor3f(0.9f, 0.3f, 0.1f);
    glutSolidTeapot(1);
    glTranslatef(2.8f, 0.5f, -1);
    draw_mirrored_teapot();

    glDisable(GL_LIGHTING);
    glLoadIdentity();
    glColor3f(0.4f, 0.8f, 0.4f);
    glWindowPos2i(8, 220);
    glutBitmapString(GLUT_BITMAP_HELVETICA_18, (const unsigned char *)"Bitmap text");
    glutSwapBuffers();
}

int main(int argc, char **argv) {
    glutInit(&argc, argv);
    glutInitDisplayMode(GLUT_RGBA | GLUT_DOUBLE | GLUT_DEPTH);
    glutInitWindowSize(320, 240);
    glutInitWindowPosition(0, 0);
    glutCreateWindow("Teapots");
    glutDisplayFunc(display);
    glutMainLoop();
    return 0;
}
