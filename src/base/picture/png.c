#include "base/picture.h"

#include "base/memory.h"

#include <limits.h>
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>
#include <string.h>

struct picture picture_from_png(const void *bytes, size_t size)
{
    int width = 0, height = 0;
    stbi_uc *texels = size <= INT_MAX ? stbi_load_from_memory(bytes, (int)size, &width, &height, NULL, 4) : NULL;
    struct picture picture = {texels ? memory_copy_of(texels, (size_t)width * height * 4) : NULL, width, height};

    stbi_image_free(texels);
    return picture;
}

struct encoded {
    void *bytes;
    size_t size;
};

/* stb calls this once, with the whole PNG. */
static void store_png(void *context, void *bytes, int size)
{
    *(struct encoded *)context = (struct encoded){memory_copy_of(bytes, size), size};
}

void *picture_to_png(const struct picture *picture, size_t *size)
{
    size_t count = (size_t)picture->width * picture->height;
    uint8_t *colours = memory_array(count, 3);
    struct encoded png = {0};

    for (size_t i = 0; colours && i < count; i++)
        memcpy(&colours[i * 3], &picture->texels[i * 4], 3);
    if (colours)
        stbi_write_png_to_func(store_png, &png, (int)picture->width, (int)picture->height, 3, colours, 0);
    memory_free(colours);
    *size = png.size;
    return png.bytes;
}
