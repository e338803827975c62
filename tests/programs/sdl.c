#include <GL/gl.h>
#include <SDL2/SDL.h>

#include "exercise.h"

int main(void) {
    if (getenv("USE_EGL")) SDL_SetHint(SDL_HINT_VIDEO_X11_FORCE_EGL, "1");
    require(SDL_Init(SDL_INIT_VIDEO) == 0, "SDL_Init");
    SDL_Window *window = SDL_CreateWindow("Tepui", 0, 0, WINDOW_SIZE, WINDOW_SIZE, SDL_WINDOW_OPENGL);
    require(window && SDL_GL_CreateContext(window), SDL_GetError());
    exercise();
    SDL_GL_SwapWindow(window);
    pose();
    SDL_Quit();
    return 0;
}
