/* RGBA8 images, and PNG encoding and decoding. Results are freed with memory_free(), and are NULL on failure. */
#pragma once

#include "base/util.h"

struct picture {
    uint8_t *texels; /* red, green, blue and alpha, in tight rows from the top */
    uint32_t width, height;
};

struct picture picture_from_png(const void *bytes, size_t size);
void *picture_to_png(const struct picture *picture, size_t *size); /* drops the alpha channel */
