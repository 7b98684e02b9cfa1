/*
 * Images: textures, render targets, and the linear images that the CPU maps. Subresources are numbered as in Direct3D.
 */
#pragma once

#include "gpu/format.h"
#include "gpu/memory/block.h"
#include "gpu/resource/buffer.h"

enum gpu_image_use {
    GPU_USE_SAMPLED = 1 << 0,
    GPU_USE_STORAGE = 1 << 1,
    GPU_USE_COLOUR_TARGET = 1 << 2,
    GPU_USE_DEPTH_TARGET = 1 << 3,
};

/* Texels in the CPU's memory, in Direct3D 11's layout: depth and stencil interleaved, planes one after the other. */
struct gpu_texels {
    const void *data;
    uint32_t row_pitch, slice_pitch;
};

struct gpu_image_desc {
    VkImageType type;
    DXGI_FORMAT format;
    VkExtent3D extent;
    uint32_t mips, layers, samples; /* each at least 1 */
    uint32_t uses;                  /* enum gpu_image_use; copies are always allowed */
    bool cube;
    bool castable;        /* views may use other formats of the family: see gpu_image_allows_view() */
    bool is_simultaneous; /* several queues may use it at once, so its layout cannot change */
    /* Any memory but GPU_MEMORY_DEVICE makes a linear image, which can only be mapped and copied. */
    enum gpu_memory memory;
    bool tiled;        /* see memory/tiles.h; it has no contents */
    bool on_any_queue; /* not only the graphics queue may access it: see gpu_image_last_queue() */
    uint64_t
        /* A bit set of DXGI_FORMATs. If it is not empty, views may use only these and the image's own format. */
        cast_formats[2];
};

static inline bool gpu_casts_to(const struct gpu_image_desc *desc, DXGI_FORMAT format)
{
    return desc->cast_formats[format / 64] >> format % 64 & 1;
}

/* The faces read `object` and `desc`; the rest is gpu/'s. */
struct gpu_image {
    struct gpu_object object;
    struct gpu_image_desc desc;
    const struct gpu_format *format;

    VkImage handle;
    VkFormat vulkan_format;
    VkImageAspectFlags aspects;
    VkImageLayout layout; /* in which it rests: see sync/layouts.h */
    struct VmaAllocation_T *allocation;
    struct gpu_tiling *tiling;   /* instead of `allocation`, if tiled */
    struct gpu_block *block;     /* instead of `allocation`, if placed */
    struct gpu_buffer *linear;   /* instead of `handle`, if linear */
    struct gpu_image *planes[2]; /* instead of `handle`, for video formats */
    struct gpu_image *original;  /* the owner of `handle`, if another device shares it with us */
    bool is_placed;              /* its memory may be aliased: see gpu_encoder_discard() */
    bool keeps_layout;           /* it was exported with `layout`: see gpu_export_image() */
    struct gpu_tracking tracking;
};

/* `contents` has an entry for each subresource, or is NULL for zeros. VK_ERROR_FORMAT_NOT_SUPPORTED may be returned. */
VkResult gpu_image_create(struct gpu_device *device, const struct gpu_image_desc *desc,
                          const struct gpu_texels *contents, struct gpu_image **image);
/* The size and alignment of a placed image in a block. The alignment is at most 64 KiB. */
VkResult gpu_image_requirements(struct gpu_device *device, const struct gpu_image_desc *desc, uint64_t *size,
                                uint64_t *alignment);
/*
 * Places an image in a block. If the block cannot hold it, the image gets its own zeroed memory. Unless `is_ready`, its
 * layout stays undefined, and each subresource must be discarded before its first use.
 */
VkResult gpu_image_place(struct gpu_block *block, uint64_t offset, const struct gpu_image_desc *desc, bool is_ready,
                         struct gpu_image **image);
/* Opens `original` on another device that has the same VkDevice. The caller orders the two devices' accesses. */
VkResult gpu_image_share(struct gpu_device *device, struct gpu_image *original, struct gpu_image **image);
/* Whether a view of a colour image may have this format. */
bool gpu_image_allows_view(const struct gpu_image *image, DXGI_FORMAT format);
void gpu_image_set_name(struct gpu_image *image, const char *name); /* for Vulkan's debugging tools */

static inline VkExtent3D gpu_mip_extent(const struct gpu_image_desc *desc, uint32_t mip)
{
    return (VkExtent3D){MAX(desc->extent.width >> mip, 1), MAX(desc->extent.height >> mip, 1),
                        MAX(desc->extent.depth >> mip, 1)};
}

/* Where a subresource lies in a linear image. */
struct gpu_layout {
    uint64_t offset, size;
    uint32_t row_pitch, slice_pitch;
};

struct gpu_layout gpu_image_layout(const struct gpu_image_desc *desc, uint32_t subresource);

/* A box in one subresource, in texels. In a compressed image it starts on a block, and ends on one or at the edge. */
struct gpu_region {
    struct gpu_image *image;
    uint32_t subresource;
    VkOffset3D offset;
    VkExtent3D extent;
};

static inline struct gpu_region gpu_whole_subresource(struct gpu_image *image, uint32_t subresource)
{
    return (struct gpu_region){image, subresource, {0}, gpu_mip_extent(&image->desc, subresource % image->desc.mips)};
}

/* The least capable kind of queue that may access an image, and that can copy to or from a region. */
enum gpu_queue_kind gpu_image_last_queue(const struct gpu_image_desc *desc);
enum gpu_queue_kind gpu_queue_for_copy(const struct gpu_region *region);

/* For gpu/ itself. */

VkImageUsageFlags gpu_image_usage(uint32_t uses);
/* Wraps a VkImage that the caller owns. */
struct gpu_image *gpu_image_wrap(struct gpu_device *device, const struct gpu_image_desc *desc, VkImage handle);
/* Creates an image in device memory, with an undefined layout and undefined contents. */
VkResult gpu_image_allocate(struct gpu_device *device, const struct gpu_image_desc *desc, struct gpu_image **image);
uint64_t gpu_image_linear_size(const struct gpu_image_desc *desc);
/* Copies every subresource of `contents` to its gpu_image_layout() offset from `to`. */
void gpu_image_lay_out(const struct gpu_image_desc *desc, const struct gpu_texels *contents, char *to);
void gpu_copy_texels(void *to, uint32_t row_pitch, uint64_t slice_pitch, const struct gpu_texels *from,
                     DXGI_FORMAT format, VkExtent3D extent);

static inline VkImageSubresourceRange gpu_whole_range(const struct gpu_image *image)
{
    return (VkImageSubresourceRange){image->aspects, 0, image->desc.mips, 0, image->desc.layers};
}
