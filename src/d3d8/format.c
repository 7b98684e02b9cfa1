#include "d3d8/format.h"

#include <string.h>

#define FOUR(a, b, c, d) ((D3DFORMAT)MAKEFOURCC(a, b, c, d))
#define BLOCKS(id, stored_as, size, width, height, traits, ...) \
    {id, DXGI_FORMAT_##stored_as, size, width, height, traits, .swizzle = __VA_ARGS__}
#define PLAIN(id, stored_as, size, traits, ...) BLOCKS(D3DFMT_##id, stored_as, size, 1, 1, traits, __VA_ARGS__)
#define TO_COLOURS(id, size, traits, swizzle, ...) \
    PLAIN(id, B8G8R8A8_UNORM, size, FORMAT_CONVERTED | (traits), swizzle, {__VA_ARGS__})
#define TO_SIGNED(id, size, ...) \
    PLAIN(id, R16G16B16A16_SNORM, size, FORMAT_CONVERTED | FORMAT_SIGNED, "rgba", {__VA_ARGS__})

enum { DISPLAYABLE = FORMAT_TARGET | FORMAT_DISPLAY, SHADOW_DEPTH = FORMAT_DEPTH | FORMAT_SHADOW };

static const struct format formats[] = {
    PLAIN(A8R8G8B8, B8G8R8A8_UNORM, 4, DISPLAYABLE, "rgba", {{16, 8}, {8, 8}, {0, 8}, {24, 8}}),
    PLAIN(X8R8G8B8, B8G8R8A8_UNORM, 4, DISPLAYABLE, "rgb1", {{16, 8}, {8, 8}, {0, 8}}),
    PLAIN(R5G6B5, B5G6R5_UNORM, 2, DISPLAYABLE, "rgb1", {{11, 5}, {5, 6}, {0, 5}}),
    PLAIN(X1R5G5B5, B5G5R5A1_UNORM, 2, DISPLAYABLE, "rgb1", {{10, 5}, {5, 5}, {0, 5}}),
    PLAIN(A1R5G5B5, B5G5R5A1_UNORM, 2, DISPLAYABLE, "rgba", {{10, 5}, {5, 5}, {0, 5}, {15, 1}}),
    PLAIN(A4R4G4B4, B4G4R4A4_UNORM, 2, FORMAT_TARGET, "rgba"),
    PLAIN(X4R4G4B4, B4G4R4A4_UNORM, 2, FORMAT_TARGET, "rgb1"),
    PLAIN(A2B10G10R10, R10G10B10A2_UNORM, 4, FORMAT_TARGET, "rgba"),
    PLAIN(G16R16, R16G16_UNORM, 4, FORMAT_TARGET, "rg11"),
    PLAIN(A8, R8_UNORM, 1, 0, "000r"),
    PLAIN(L8, R8_UNORM, 1, 0, "rrr1"),
    PLAIN(A8L8, R8G8_UNORM, 2, 0, "rrrg"),
    TO_COLOURS(A4L4, 1, 0, "rrra", {0, 4}, {0, 0}, {0, 0}, {4, 4}),
    TO_COLOURS(R3G3B2, 1, 0, "rgba", {5, 3}, {2, 3}, {0, 2}),
    TO_COLOURS(A8R3G3B2, 2, 0, "rgba", {5, 3}, {2, 3}, {0, 2}, {8, 8}),
    TO_COLOURS(R8G8B8, 3, FORMAT_UNLISTED, "rgba", {16, 8}, {8, 8}, {0, 8}),
    TO_COLOURS(P8, 1, FORMAT_UNLISTED | FORMAT_PALETTE, "rgba", {0, 0}),
    TO_COLOURS(A8P8, 2, FORMAT_UNLISTED | FORMAT_PALETTE, "rgba", {0, 0}),
    BLOCKS(D3DFMT_YUY2, B8G8R8A8_UNORM, 4, 2, 1, FORMAT_CONVERTED | FORMAT_YUV, "rgba"),
    BLOCKS(D3DFMT_UYVY, B8G8R8A8_UNORM, 4, 2, 1, FORMAT_CONVERTED | FORMAT_YUV, "rgba"),

    PLAIN(V8U8, R8G8_SNORM, 2, FORMAT_SIGNED, "rg11"),
    PLAIN(V16U16, R16G16_SNORM, 4, FORMAT_SIGNED, "rg11"),
    PLAIN(Q8W8V8U8, R8G8B8A8_SNORM, 4, FORMAT_SIGNED, "rgba"),
    TO_SIGNED(L6V5U5, 2, {0, 5}, {5, 5}, {10, 6, true}),
    TO_SIGNED(X8L8V8U8, 4, {0, 8}, {8, 8}, {16, 8, true}),
    TO_SIGNED(W11V11U10, 4, {0, 10}, {10, 11}, {21, 11}),
    TO_SIGNED(A2W10V10U10, 4, {0, 10}, {10, 10}, {20, 10}, {30, 2, true}),

    BLOCKS(D3DFMT_DXT1, BC1_UNORM, 8, 4, 4, 0, "rgba"),
    BLOCKS(D3DFMT_DXT2, BC2_UNORM, 16, 4, 4, 0, "rgba"),
    BLOCKS(D3DFMT_DXT3, BC2_UNORM, 16, 4, 4, 0, "rgba"),
    BLOCKS(D3DFMT_DXT4, BC3_UNORM, 16, 4, 4, 0, "rgba"),
    BLOCKS(D3DFMT_DXT5, BC3_UNORM, 16, 4, 4, 0, "rgba"),

    PLAIN(D16, D16_UNORM, 2, SHADOW_DEPTH, "rgba"),
    PLAIN(D16_LOCKABLE, D16_UNORM, 2, SHADOW_DEPTH, "rgba"),
    PLAIN(D24S8, D24_UNORM_S8_UINT, 4, SHADOW_DEPTH, "rgba"),
    PLAIN(D24X8, D24_UNORM_S8_UINT, 4, SHADOW_DEPTH, "rgba"),
    PLAIN(D24X4S4, D24_UNORM_S8_UINT, 4, SHADOW_DEPTH, "rgba"),

    /* FourCC formats that drivers added. */
    BLOCKS(FOUR('A', 'T', 'I', '1'), BC4_UNORM, 1, 1, 1, FORMAT_HIDDEN_BLOCKS, "rrrr"),
    BLOCKS(FOUR('A', 'T', 'I', '2'), BC5_UNORM, 1, 1, 1, FORMAT_HIDDEN_BLOCKS, "gr11"),
    BLOCKS(FOUR('I', 'N', 'T', 'Z'), D24_UNORM_S8_UINT, 4, 1, 1, FORMAT_DEPTH, "rrrr"),
    BLOCKS(FOUR('N', 'U', 'L', 'L'), R8_UNORM, 1, 1, 1, FORMAT_TARGET, "0001"),
};

const struct format *format_find(D3DFORMAT id)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i].id == id)
            return &formats[i];
    }
    return NULL;
}

bool format_is_supported(const struct gpu_capabilities *capabilities, const struct format *format, D3DRESOURCETYPE type,
                         DWORD usage)
{
    uint32_t support = gpu_format_support(capabilities, format->stored_as);
    bool is_flat = type == D3DRTYPE_SURFACE || type == D3DRTYPE_TEXTURE;

    if (format->traits & FORMAT_DEPTH)
        return is_flat && !(usage & D3DUSAGE_RENDERTARGET) && (support & GPU_SUPPORTS_DEPTH_TARGET);
    if (usage & D3DUSAGE_DEPTHSTENCIL)
        return false;
    if (usage & D3DUSAGE_RENDERTARGET)
        return (is_flat || type == D3DRTYPE_CUBETEXTURE) && (format->traits & FORMAT_TARGET) &&
               (support & GPU_SUPPORTS_BLEND);
    return support & GPU_SUPPORTS_FILTER;
}

/* Games assume that 2x multisampling exists, so it is emulated with four samples on devices that lack it. */
uint32_t format_samples(const struct gpu_capabilities *capabilities, const struct format *format,
                        D3DMULTISAMPLE_TYPE type)
{
    if (type == D3DMULTISAMPLE_NONE)
        return 1;
    if (!(format->traits & (FORMAT_TARGET | FORMAT_DEPTH)) || type == 1 || (type & (type - 1)))
        return 0;

    VkSampleCountFlags counts = gpu_format_sample_counts(capabilities, format->stored_as);
    return type == D3DMULTISAMPLE_2_SAMPLES && !(counts & type) ? counts & VK_SAMPLE_COUNT_4_BIT : counts & type;
}

VkComponentMapping format_swizzle(const struct format *format)
{
    static const char letters[] = "01rgba";
    VkComponentSwizzle sources[4];

    for (unsigned i = 0; i < 4; i++)
        sources[i] = VK_COMPONENT_SWIZZLE_ZERO + (strchr(letters, format->swizzle[i]) - letters);
    return (VkComponentMapping){sources[0], sources[1], sources[2], sources[3]};
}

/* Conversion */

/* Rescales a channel to [0, `one`], or to [-`one`, `one`] if signed. A missing channel reads as `one`. */
static int32_t rescale(uint32_t texel, struct channel channel, bool is_signed, int32_t one)
{
    if (!channel.bits)
        return one;

    uint32_t at_top = texel << (32 - channel.first - channel.bits);
    int32_t largest = (1 << (channel.bits - is_signed)) - 1;
    int32_t value =
        is_signed ? MAX((int32_t)at_top >> (32 - channel.bits), -largest) : (int32_t)(at_top >> (32 - channel.bits));
    return (value * one + (value < 0 ? -largest : largest) / 2) / largest;
}

/* Converts limited-range BT.601 YUV to RGB. */
static D3DCOLOR yuv_to_colour(const uint8_t block[4], bool luma_first, unsigned x)
{
    int y = 298 * (block[2 * x + !luma_first] - 16) + 128, u = block[luma_first] - 128, v = block[2 + luma_first] - 128;
    int red = (y + 409 * v) >> 8, green = (y - 100 * u - 208 * v) >> 8, blue = (y + 516 * u) >> 8;

    return D3DCOLOR_XRGB(CLAMP(red, 0, 255), CLAMP(green, 0, 255), CLAMP(blue, 0, 255));
}

static D3DCOLOR to_colour(const struct format *format, uint32_t texel, unsigned x, const PALETTEENTRY *palette)
{
    const struct channel *channels = format->channels;

    if (format->traits & FORMAT_YUV)
        return yuv_to_colour((const uint8_t *)&texel, format->id == D3DFMT_YUY2, x % 2);
    if (format->traits & FORMAT_PALETTE) {
        PALETTEENTRY entry = palette ? palette[texel & 0xff] : (PALETTEENTRY){255, 255, 255, 255};

        return D3DCOLOR_RGBA(entry.peRed, entry.peGreen, entry.peBlue,
                             format->block_size > 1 ? texel >> 8 : entry.peFlags);
    }
    return D3DCOLOR_RGBA(rescale(texel, channels[0], false, 255), rescale(texel, channels[1], false, 255),
                         rescale(texel, channels[2], false, 255), (uint32_t)rescale(texel, channels[3], false, 255));
}

static void *convert_row(const struct format *format, const uint8_t *from, uint32_t width, const PALETTEENTRY *palette,
                         void *to)
{
    D3DCOLOR *colour = to;
    int16_t *number = to;

    for (uint32_t x = 0; x < width; x++) {
        uint32_t texel = 0;

        memcpy(&texel, from + x / format->block_width * format->block_size, format->block_size);
        if (!(format->traits & FORMAT_SIGNED)) {
            *colour++ = to_colour(format, texel, x, palette);
            continue;
        }
        for (unsigned i = 0; i < 4; i++)
            *number++ = (int16_t)rescale(texel, format->channels[i], !format->channels[i].is_unsigned, INT16_MAX);
    }
    return format->traits & FORMAT_SIGNED ? (void *)number : colour;
}

void format_convert(const struct format *format, const struct gpu_texels *from, VkExtent3D extent,
                    const PALETTEENTRY *palette, void *to)
{
    for (size_t z = 0; z < extent.depth; z++) {
        for (size_t y = 0; y < extent.height; y++)
            to = convert_row(format, (const uint8_t *)from->data + z * from->slice_pitch + y * from->row_pitch,
                             extent.width, palette, to);
    }
}
