#include <GL/freeglut.h>

#include "exercise.h"

static void display(void) {
    exercise();
    glutSwapBuffers();
    pose();
    glutLeaveMainLoop();
}

int main(int argc, char **argv) {
    glutInit(&argc, argv);
    glutInitDisplayMode(GLUT_RGBA | GLUT_DOUBLE | GLUT_DEPTH);
    glutInitWindowSize(WINDOW_SIZE, WINDOW_SIZE);
    glutInitWindowPosition(0, 0);
    glutCreateWindow("Tepui");
    glutDisplayFunc(display);
    glutMainLoop();
    return 0;
}
