/* Which queues may access an image, and which can run a copy of it. */
#include "gpu/resource/image.h"

#include "gpu/core.h"

static bool is_depth(const struct gpu_image_desc *desc)
{
    return gpu_format(desc->format)->flags & (GPU_FORMAT_DEPTH | GPU_FORMAT_STENCIL) ||
           desc->uses & GPU_USE_DEPTH_TARGET;
}

/*
 * Only plain textures are shared with the transfer family. A copy engine may be unable to read compressed targets, and
 * RADV then never compresses them.
 */
enum gpu_queue_kind gpu_image_last_queue(const struct gpu_image_desc *desc)
{
    const struct gpu_format *format = gpu_format(desc->format);
    bool has_shader_uses = desc->uses & (GPU_USE_SAMPLED | GPU_USE_STORAGE);

    if (!desc->on_any_queue || (is_depth(desc) && !has_shader_uses))
        return GPU_QUEUE_GRAPHICS;
    if (desc->uses & ~GPU_USE_SAMPLED || desc->samples > 1 || desc->tiled || is_depth(desc) || format->planes[0] ||
        format->block_size % 3 == 0)
        return GPU_QUEUE_COMPUTE;
    return GPU_QUEUE_TRANSFER;
}

/* Along one axis, a copy must cover whole granules, or end at the edge. A granule of zero is the whole subresource. */
static bool covers_granules(uint32_t start, uint32_t length, uint32_t edge, uint32_t granule)
{
    if (!granule)
        return !start && length == edge;
    return start % granule == 0 && (length % granule == 0 || start + length == edge);
}

static bool fits_transfer_queue(const struct gpu_region *region)
{
    const struct gpu_image *image = region->image;
    VkExtent3D blocks = image->object.device->shared->queues[GPU_QUEUE_TRANSFER].granularity;
    VkExtent3D edge = gpu_mip_extent(&image->desc, region->subresource % image->desc.mips);

    return covers_granules(region->offset.x, region->extent.width, edge.width,
                           blocks.width * image->format->block_width) &&
           covers_granules(region->offset.y, region->extent.height, edge.height,
                           blocks.height * image->format->block_height) &&
           covers_granules(region->offset.z, region->extent.depth, edge.depth, blocks.depth);
}

/* Vulkan copies depth and stencil only on graphics queues, and some multisampled copies are draws. */
enum gpu_queue_kind gpu_queue_for_copy(const struct gpu_region *region)
{
    const struct gpu_image_desc *desc = &region->image->desc;
    enum gpu_queue_kind last = gpu_image_last_queue(desc);

    if (is_depth(desc) || desc->samples > 1)
        return GPU_QUEUE_GRAPHICS;
    return last == GPU_QUEUE_TRANSFER && !fits_transfer_queue(region) ? GPU_QUEUE_COMPUTE : last;
}
