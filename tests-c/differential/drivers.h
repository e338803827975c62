/* Tepui and Mesa in one process, each with its own current context, called in step. */
#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>
#include <stdbool.h>

/* clang-format off */
#define GL_FUNCTIONS(X) \
    X(BindBuffer) X(BindFramebuffer) X(BindTexture) X(BufferData) X(CheckFramebufferStatus) X(ClearTexImage) \
    X(ClearTexSubImage) X(CompressedTexImage2D) X(CompressedTexImage3D) X(CompressedTexSubImage2D) \
    X(CompressedTexSubImage3D) X(CopyImageSubData) X(CopyTexImage1D) X(CopyTexImage2D) X(CopyTexSubImage1D) \
    X(CopyTexSubImage2D) X(CopyTexSubImage3D) X(DebugMessageCallback) X(DeleteBuffers) X(DeleteFramebuffers) \
    X(DeleteTextures) X(Enable) X(FramebufferTexture1D) X(FramebufferTexture2D) X(FramebufferTextureLayer) \
    X(GenBuffers) X(GenFramebuffers) X(GenTextures) X(GenerateMipmap) X(GetCompressedTexImage) \
    X(GetCompressedTextureSubImage) X(GetError) X(GetString) X(GetTexImage) X(GetTexLevelParameteriv) \
    X(GetTexParameteriv) X(GetTextureSubImage) X(MapBufferRange) X(PixelStorei) X(ReadPixels) X(TexImage1D) \
    X(TexImage2D) X(TexImage3D) X(TexParameteri) X(TexStorage1D) X(TexStorage2D) X(TexStorage3D) X(TexSubImage1D) \
    X(TexSubImage2D) X(TexSubImage3D) X(UnmapBuffer)
/* clang-format on */

enum side { TEPUI, MESA, SIDES };
enum api { COMPAT = 1, CORE = 2, ES3 = 4, DESKTOP = COMPAT | CORE, ALL = DESKTOP | ES3 };

#define DECLARE(name) __typeof__(gl##name) *name;
extern struct gl { GL_FUNCTIONS(DECLARE) } gl[SIDES];

extern enum api current_api;

void load_drivers(const char *tepui_path);
/* Gives each driver a new current context. */
void use_api(enum api api);

#define EACH_SIDE for (enum side side = TEPUI; side < SIDES; side++)

/* Logs a call and makes it on both drivers; the arguments may depend on `side`. True if both accept it. */
#define BOTH(name, format, ...)                                                                                        \
    ({                                                                                                                 \
        EACH_SIDE {                                                                                                    \
            if (side == TEPUI) note("gl" #name "(" format ")", __VA_ARGS__);                                           \
            gl[side].name(__VA_ARGS__);                                                                                \
        }                                                                                                              \
        compare_errors("gl" #name);                                                                                    \
    })

/* Adds a line to the log, which is printed if the drivers disagree. */
void note(const char *format, ...) __attribute__((format(printf, 1, 2)));
bool compare_errors(const char *function);
/* Whether the last call raised an error on both drivers. */
bool both_refused(void);

/* An episode is a run of calls on fresh objects. It stops at the first disagreement. */
void begin_episode(unsigned seed);
void disagree(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* For when the drivers' states may rightly differ. */
void stop_episode(void);
bool episode_is_running(void);
unsigned failed_episodes(void);
