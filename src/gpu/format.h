/* The format table. DXGI_FORMAT names formats for all three APIs; Direct3D 8 adds a swizzle where it needs one. */
#pragma once

#include "gpu/capabilities.h"

#include <directx/dxgiformat.h>

enum gpu_numeric_type { GPU_TYPELESS, GPU_UNORM, GPU_SNORM, GPU_UINT, GPU_SINT, GPU_FLOAT, GPU_SRGB };

enum gpu_format_flags {
    GPU_FORMAT_DEPTH = 1 << 0,         /* a D* format: for DSVs, not for SRVs */
    GPU_FORMAT_STENCIL = 1 << 1,       /* its family has stencil, so its images are always depth images */
    GPU_FORMAT_READS_STENCIL = 1 << 2, /* X24_TYPELESS_G8_UINT and X32_TYPELESS_G8X24_UINT */
    GPU_FORMAT_COMPRESSED = 1 << 3,
    GPU_FORMAT_BGR = 1 << 4,      /* blue is in the lowest bits */
    GPU_FORMAT_NO_ALPHA = 1 << 5, /* an X channel takes the place of alpha, which reads as one */
    GPU_FORMAT_VIDEO = 1 << 6,
};

struct gpu_format {
    const char *name;
    DXGI_FORMAT family; /* its typeless format, or itself if it has none */
    VkFormat vulkan;    /* the default; gpu_capabilities.formats has the one that a device uses */
    enum gpu_numeric_type number;
    uint8_t block_size; /* in bytes; for a planar format, of the first plane */
    uint8_t block_width, block_height;
    uint8_t bits[4]; /* red, green, blue, alpha */
    uint8_t flags;
    /* Video formats: the typeless format of each plane. The second plane, if any, is half as wide and half as high. */
    DXGI_FORMAT planes[2];
};

/* NULL for DXGI_FORMAT_UNKNOWN and for any number that is not in the table. */
const struct gpu_format *gpu_format(DXGI_FORMAT format);

/* The size of one tightly packed subresource in memory. The rows of a second plane follow those of the first. */
struct gpu_footprint {
    uint32_t row_size, row_count;
};

struct gpu_footprint gpu_format_footprint(DXGI_FORMAT format, uint32_t width, uint32_t height);

/*
 * Encodes one texel. With `as_bits`, each channel takes the low bits of value->uint32; otherwise value->float32 is
 * converted.
 */
void gpu_format_pack(DXGI_FORMAT format, const VkClearColorValue *value, bool as_bits, uint8_t texel[16]);
/* Decodes one texel to the bits of each channel, sign-extended if the format is signed. */
VkClearColorValue gpu_format_unpack_integers(DXGI_FORMAT format, const uint8_t texel[16]);

enum gpu_support {
    GPU_SUPPORTS_IMAGE = 1 << 0, /* creation and copies; a typeless format supports nothing else */
    GPU_SUPPORTS_LOAD = 1 << 1,  /* unfiltered reads through an SRV of this format */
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

/* A mask of enum gpu_support. The faces narrow it to what their version of Direct3D allows. */
uint32_t gpu_format_support(const struct gpu_capabilities *capabilities, DXGI_FORMAT format);
VkSampleCountFlags gpu_format_sample_counts(const struct gpu_capabilities *capabilities, DXGI_FORMAT format);
