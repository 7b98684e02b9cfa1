/* Direct3D 8's formats: how programs lay them out, and what gpu/ keeps them as. */
#pragma once

#include "d3d8/api.h"
#include "gpu/resource/image.h"

enum format_trait {
    FORMAT_TARGET = 1 << 0,
    FORMAT_DISPLAY = 1 << 1, /* a back buffer may have it */
    FORMAT_DEPTH = 1 << 2,
    FORMAT_SHADOW = 1 << 3, /* sampling compares */
    FORMAT_SIGNED = 1 << 4,
    FORMAT_CONVERTED = 1 << 5, /* on the CPU, whenever it is uploaded */
    FORMAT_PALETTE = 1 << 6,
    FORMAT_VIDEO = 1 << 7,
    FORMAT_UNLISTED = 1 << 8, /* today's drivers lack it, but old games create it without asking */
    FORMAT_OPAQUE = 1 << 9,   /* compressed, but the runtime takes it for one byte to a texel */
};

struct format {
    D3DFORMAT id;
    DXGI_FORMAT stored_as;
    uint8_t block_size, block_width, block_height;
    uint16_t traits;
    char swizzle[5]; /* of r, g, b, a, 0 and 1 */
    struct channel {
        uint8_t first, bits;
        bool is_unsigned;
    } channels[4]; /* for conversion; in a signed format, luminance and alpha are marked as unsigned */
};

const struct format *format_find(D3DFORMAT id); /* NULL if there is none */

/* Whether the device can do it. `usage` is D3DUSAGE_*. */
bool format_works(const struct gpu_capabilities *capabilities, const struct format *format, D3DRESOURCETYPE type,
                  DWORD usage);
/* The samples that an image needs for `type`; 0 if the device cannot do it. */
uint32_t format_samples(const struct gpu_capabilities *capabilities, const struct format *format,
                        D3DMULTISAMPLE_TYPE type);
VkComponentMapping format_swizzle(const struct format *format);

/* To B8G8R8A8, or for a signed format R16G16B16A16_SNORM, tightly packed. */
void format_convert(const struct format *format, const struct gpu_texels *from, VkExtent3D extent,
                    const PALETTEENTRY *palette, void *to);

/* The format of the display mode that goes with a back buffer's. */
static inline D3DFORMAT format_without_alpha(D3DFORMAT id)
{
    if (id == D3DFMT_A8R8G8B8)
        return D3DFMT_X8R8G8B8;
    return id == D3DFMT_A1R5G5B5 ? D3DFMT_X1R5G5B5 : id;
}

static inline bool format_has_stencil(const struct format *format)
{
    return format->stored_as == DXGI_FORMAT_D24_UNORM_S8_UINT && format->id != D3DFMT_D24X8;
}
