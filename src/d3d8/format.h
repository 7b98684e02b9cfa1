/* Direct3D 8's formats: the memory layout that programs see, and the DXGI format that gpu/ stores them in. */
#pragma once

#include "d3d8/api.h"
#include "gpu/resource/image.h"

enum format_trait {
    FORMAT_TARGET = 1 << 0,
    FORMAT_DISPLAY = 1 << 1, /* valid for a back buffer */
    FORMAT_DEPTH = 1 << 2,
    FORMAT_SHADOW = 1 << 3, /* sampling does a depth comparison */
    FORMAT_SIGNED = 1 << 4,
    FORMAT_CONVERTED = 1 << 5, /* converted on the CPU at every upload */
    FORMAT_PALETTE = 1 << 6,
    FORMAT_YUV = 1 << 7,
    FORMAT_UNLISTED = 1 << 8,      /* not reported, as on today's drivers, but old games create it without checking */
    FORMAT_HIDDEN_BLOCKS = 1 << 9, /* block-compressed, but Windows' runtime treats it as one byte per texel */
};

struct format {
    D3DFORMAT id;
    DXGI_FORMAT stored_as;
    uint8_t block_size, block_width, block_height;
    uint16_t traits;
    char swizzle[5]; /* each one of r, g, b, a, 0 and 1 */
    struct channel {
        uint8_t first, bits;
        bool is_unsigned;
    } channels[4]; /* for conversion; in a signed format, luminance and alpha are marked as unsigned */
};

const struct format *format_find(D3DFORMAT id); /* NULL for an unknown format */

/* Whether the device supports the format for this resource type and `usage` (D3DUSAGE_*). */
bool format_is_supported(const struct gpu_capabilities *capabilities, const struct format *format, D3DRESOURCETYPE type,
                         DWORD usage);
/* Returns the sample count of the image that implements `type`, or 0 if the device does not support it. */
uint32_t format_samples(const struct gpu_capabilities *capabilities, const struct format *format,
                        D3DMULTISAMPLE_TYPE type);
VkComponentMapping format_swizzle(const struct format *format);

/* Converts texels to tightly packed B8G8R8A8, or to R16G16B16A16_SNORM for a signed format. */
void format_convert(const struct format *format, const struct gpu_texels *from, VkExtent3D extent,
                    const PALETTEENTRY *palette, void *to);

/* Returns the display mode's format for a back buffer format. */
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
