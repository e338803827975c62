/* Where Tepui and Mesa deliberately differ. docs/differences.md gives the reasons. */
#pragma once

#include "formats.h"

struct outcome {
    GLenum error;
    char message[512];
};

bool is_deliberate(const char *function, const struct outcome outcomes[SIDES]);

/* False for the transfers that Mesa 22.3 gets wrong, which the test leaves out. */
bool mesa_reads_as(const struct format *internal, GLenum format, GLenum type);
bool mesa_uploads_from(const struct format *internal, GLenum type);
bool mesa_swaps(GLenum format, bool skips_unpacked_pixels);
