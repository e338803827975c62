/* SDL2's 2D renderer: rotated and tinted sprites, a render target, YUV video, geometry and lines.
 * Run as `scene_sdl PICTURE.bmp`, with SDL_RENDER_DRIVER naming a GL back end. */
#include <SDL2/SDL.h>
#include <SDL2/SDL_opengl.h>
#include <stdio.h>

enum { WIDTH = 640, HEIGHT = 480, SIDE = 128 };

static SDL_Texture *make_texture(SDL_Renderer *renderer, Uint32 format, int pitch) {
    static Uint8 bytes[SIDE * SIDE * 4];
    for (int i = 0; i < (int)sizeof bytes; i++) {
        const int x = i % pitch * SIDE / pitch, y = i / pitch % SIDE, checks = (x / 16 + y / 16) % 2;
        const int channels[] = {2 * x, 80 + 150 * checks, 255 - 2 * y, 255 - x};
        bytes[i] = channels[pitch == SIDE ? x / 32 : i % 4];
    }
    SDL_Texture *texture = SDL_CreateTexture(renderer, format, SDL_TEXTUREACCESS_STATIC, SIDE, SIDE);
    SDL_UpdateTexture(texture, NULL, bytes, pitch);
    SDL_SetTextureScaleMode(texture, SDL_ScaleModeLinear);
    return texture;
}

static void draw(SDL_Renderer *renderer) {
    static const SDL_BlendMode modes[] = {SDL_BLENDMODE_NONE, SDL_BLENDMODE_BLEND, SDL_BLENDMODE_ADD,
                                          SDL_BLENDMODE_MOD};
    static const SDL_Vertex triangle[] = {{{30, 450}, {255, 0, 0, 255}, {0, 0}},
                                          {{200, 260}, {0, 255, 0, 90}, {1, 0}},
                                          {{300, 470}, {0, 0, 255, 255}, {1, 1}}};
    SDL_Texture *sprite = make_texture(renderer, SDL_PIXELFORMAT_RGBA32, 4 * SIDE);
    SDL_Texture *layer = SDL_CreateTexture(renderer, SDL_PIXELFORMAT_ARGB8888, SDL_TEXTUREACCESS_TARGET, WIDTH, HEIGHT);
    SDL_SetRenderTarget(renderer, layer);
    SDL_SetRenderDrawColor(renderer, 60, 70, 110, 255);
    SDL_RenderClear(renderer);
    for (int i = 0; i < 4; i++) {
        SDL_SetTextureBlendMode(sprite, modes[i]);
        SDL_SetTextureColorMod(sprite, 255, 255 - 30 * i, 255);
        SDL_RenderCopyEx(renderer, sprite, NULL, &(SDL_Rect){20 + 135 * i, 40, 180, 170}, 9.0 * i, NULL, i % 3);
    }
    SDL_SetRenderTarget(renderer, NULL);
    SDL_RenderCopy(renderer, layer, NULL, NULL);
    SDL_RenderCopy(renderer, make_texture(renderer, SDL_PIXELFORMAT_IYUV, SIDE), NULL, &(SDL_Rect){400, 270, 200, 180});
    SDL_SetRenderDrawBlendMode(renderer, SDL_BLENDMODE_BLEND);
    SDL_RenderGeometry(renderer, NULL, triangle, 3, NULL, 0);
    SDL_SetRenderDrawColor(renderer, 255, 255, 255, 128);
    SDL_RenderSetClipRect(renderer, &(SDL_Rect){250, 240, 300, 200});
    SDL_RenderFillRect(renderer, &(SDL_Rect){330, 300, 400, 60});
    for (int i = 0; i < 8; i++) SDL_RenderDrawLine(renderer, 260, 250, 390, 250 + 25 * i);
    SDL_RenderSetClipRect(renderer, NULL);
}

int main(int argc, char **argv) {
    SDL_Window *window = SDL_CreateWindow("scene", 0, 0, WIDTH, HEIGHT, 0);
    SDL_Renderer *renderer = SDL_CreateRenderer(window, -1, SDL_RENDERER_ACCELERATED | SDL_RENDERER_TARGETTEXTURE);
    if (!renderer || argc < 2) return fprintf(stderr, "no renderer or no picture name: %s\n", SDL_GetError()), 1;
    __typeof__(glGetString) *get_string = SDL_GL_GetProcAddress("glGetString");
    printf("renderer: %s\n", get_string(GL_RENDERER));
    draw(renderer);
    SDL_Surface *picture = SDL_CreateRGBSurfaceWithFormat(0, WIDTH, HEIGHT, 24, SDL_PIXELFORMAT_RGB24);
    return SDL_RenderReadPixels(renderer, NULL, SDL_PIXELFORMAT_RGB24, picture->pixels, picture->pitch) ||
           SDL_SaveBMP(picture, argv[1]);
}
