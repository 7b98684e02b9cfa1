/* The format table. DXGI_FORMAT names formats for all three APIs; Direct3D 8 adds a swizzle where it needs one. */
#pragma once

#include "gpu/capabilities.h"

#include <directx/dxgiformat.h>

enum gpu_number { GPU_TYPELESS, GPU_UNORM, GPU_SNORM, GPU_UINT, GPU_SINT, GPU_FLOAT, GPU_SRGB };

enum gpu_format_flags {
    GPU_FORMAT_DEPTH = 1 << 0,         /* a D* format: for depth targets, not for views that shaders read */
    GPU_FORMAT_STENCIL = 1 << 1,       /* of a family with stencil, whose images are always depth images */
    GPU_FORMAT_READS_STENCIL = 1 << 2, /* X24_TYPELESS_G8_UINT and X32_TYPELESS_G8X24_UINT */
    GPU_FORMAT_COMPRESSED = 1 << 3,
    GPU_FORMAT_BGR = 1 << 4,      /* blue is in the lowest bits */
    GPU_FORMAT_NO_ALPHA = 1 << 5, /* has bits where alpha would be, which read as one */
    GPU_FORMAT_VIDEO = 1 << 6,
};

struct gpu_format {
    const char *name;
    DXGI_FORMAT family; /* the typeless format that it can be cast within, or itself */
    VkFormat vulkan;    /* what is used is in gpu_capabilities.formats, since a device may need another */
    enum gpu_number number;
    uint8_t block_size; /* in bytes; for a planar format, of the first plane */
    uint8_t block_width, block_height;
    uint8_t bits[4]; /* red, green, blue, alpha */
    uint8_t flags;
    /* Video formats: the family that views of each plane have. The second plane, if any, is half as wide and high. */
    DXGI_FORMAT planes[2];
};

/* NULL for DXGI_FORMAT_UNKNOWN and for any number that is not in the table. */
const struct gpu_format *gpu_format(DXGI_FORMAT format);

/* How texels of one subresource lie in memory, rows packed tightly. A second plane's rows follow the first's. */
struct gpu_footprint {
    uint32_t row_size, row_count;
};

struct gpu_footprint gpu_format_footprint(DXGI_FORMAT format, uint32_t width, uint32_t height);

/* One texel. With `as_bits`, each channel takes the low bits of value->uint32; else value->float32 is converted. */
void gpu_format_pack(DXGI_FORMAT format, const VkClearColorValue *value, bool as_bits, uint8_t texel[16]);
/* The bits of each channel, with the sign extended if the format is signed. */
VkClearColorValue gpu_format_unpack_integers(DXGI_FORMAT format, const uint8_t texel[16]);

enum gpu_support {
    GPU_SUPPORTS_IMAGE = 1 << 0, /* creation and copies: all that a typeless format has */
    GPU_SUPPORTS_LOAD = 1 << 1,  /* as an image, through a view of this format */
    GPU_SUPPORTS_FILTER = 1 << 2,
    GPU_SUPPORTS_COMPARE = 1 << 3,
    GPU_SUPPORTS_COLOUR_TARGET = 1 << 4,
    GPU_SUPPORTS_BLEND = 1 << 5,
    GPU_SUPPORTS_DEPTH_TARGET = 1 << 6,
    GPU_SUPPORTS_STORAGE = 1 << 7,
    GPU_SUPPORTS_STORAGE_LOAD = 1 << 8,
    GPU_SUPPORTS_ATOMICS = 1 << 9,
    GPU_SUPPORTS_VERTEX = 1 << 10,
    GPU_SUPPORTS_TEXEL_BUFFER = 1 << 11,
    GPU_SUPPORTS_STORAGE_BUFFER = 1 << 12,
    GPU_SUPPORTS_MIP_GENERATION = 1 << 13,
    GPU_SUPPORTS_RESOLVE = 1 << 14,
};

/* What works on a device. Which of it a Direct3D version allows is the faces' matter. */
uint32_t gpu_format_support(const struct gpu_capabilities *capabilities, DXGI_FORMAT format);
VkSampleCountFlags gpu_format_sample_counts(const struct gpu_capabilities *capabilities, DXGI_FORMAT format);
