/* Copies, fills, resolves and mip generation. Each ends the render pass, and declares its own accesses. */
#pragma once

#include "gpu/encode/barriers.h"

/* The layout of a box of texels in a buffer. `slice` points at its first texel. */
struct gpu_linear {
    struct gpu_slice slice;
    uint32_t row_pitch;
    uint64_t slice_pitch;
    uint64_t second_plane; /* the offset from the box in the first plane to the box in the second */
};

/* A plane number that means all planes in Direct3D 11's layout, with depth and stencil interleaved. */
enum { GPU_ALL_PLANES = 2 };

/* copy.c */

void gpu_encode_copy_buffer(struct gpu_encoder *encoder, struct gpu_slice to, struct gpu_slice from, uint64_t size);
/* `to` is aligned to a word. */
void gpu_encode_write_word(struct gpu_encoder *encoder, struct gpu_slice to, uint32_t value);
/* For one plane of a video image, the region is in that plane's texels. */
void gpu_encode_upload(struct gpu_encoder *encoder, const struct gpu_region *to, unsigned plane,
                       const struct gpu_linear *from);
void gpu_encode_download(struct gpu_encoder *encoder, const struct gpu_linear *to, const struct gpu_region *from,
                         unsigned plane);
void gpu_encode_copy_linear(struct gpu_encoder *encoder, struct gpu_linear to, struct gpu_linear from,
                            DXGI_FORMAT format, VkExtent3D extent);
/* Accepts the same images as gpu_record_copy_image(). */
void gpu_encode_copy_image(struct gpu_encoder *encoder, const struct gpu_region *to, unsigned to_plane,
                           const struct gpu_region *from, unsigned from_plane);

/* fill.c */

/* `size` is a multiple of `texel_size`. */
void gpu_encode_fill(struct gpu_encoder *encoder, struct gpu_slice to, uint64_t size, const void *texel,
                     uint32_t texel_size);
void gpu_encode_fill_view(struct gpu_encoder *encoder, const struct gpu_clear *clear);
void gpu_encode_zero_image(struct gpu_encoder *encoder, struct gpu_image *image);

/* mips.c */

void gpu_encode_generate_mips(struct gpu_encoder *encoder, const struct gpu_view *view);

/* resolve.c */

void gpu_encode_resolve(struct gpu_encoder *encoder, const struct gpu_region *to, const struct gpu_region *from,
                        DXGI_FORMAT format, VkResolveModeFlagBits mode);

/*
 * Any resolve of Direct3D 12: minimum, maximum or average, of colour, depth or stencil, into an image of any usage. The
 * source must have sampled usage. `format` applies to colour images, and plane 1 is stencil.
 */
void gpu_encode_resolve_plane(struct gpu_encoder *encoder, const struct gpu_region *to, const struct gpu_region *from,
                              unsigned plane, DXGI_FORMAT format, VkResolveModeFlagBits mode);

/* For encode/ itself. */

/* temporary.c: both live until the command pool is reset. NULL: out of memory. */
struct gpu_image *gpu_temporary_image(struct gpu_encoder *encoder, const struct gpu_image_desc *desc);
struct gpu_view *gpu_temporary_view(struct gpu_encoder *encoder, const struct gpu_region *region, DXGI_FORMAT format,
                                    enum gpu_image_use use);

/* A copy between a buffer and one aspect of an image. A texel takes `texel_size` bytes in the buffer. */
struct texel_copy {
    struct gpu_region region;
    VkImageAspectFlags aspect;
    uint32_t texel_size;
    struct gpu_linear linear;
    bool to_image;
};

void gpu_encode_texel_copy(struct gpu_encoder *encoder, const struct texel_copy *copy);
/* depth_stencil.c: gpu_encode_texel_copy() for depth and stencil that must be interleaved or converted. */
void gpu_encode_depth_stencil_copy(struct gpu_encoder *encoder, const struct texel_copy *copy);

/* depth_stencil.c: a draw that copies between multisampled colour and depth without stencil. */
void gpu_encode_copy_samples(struct gpu_encoder *encoder, const struct gpu_region *to, const struct gpu_region *from);

static inline VkImageSubresourceLayers gpu_region_layers(const struct gpu_region *region, VkImageAspectFlags aspects)
{
    uint32_t mips = region->image->desc.mips;

    return (VkImageSubresourceLayers){aspects, region->subresource % mips, region->subresource / mips, 1};
}
