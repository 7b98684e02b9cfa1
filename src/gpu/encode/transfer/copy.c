/* Copies. What Vulkan cannot do in one step goes through scratch memory. */
#include "gpu/encode/transfer.h"

#include "gpu/core.h"

static bool overlaps(uint64_t a, uint64_t b, uint64_t size)
{
    return a < b + size && b < a + size;
}

static void copy_range(struct gpu_encoder *encoder, struct gpu_slice to, struct gpu_slice from, uint64_t size)
{
    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_bytes(to, size, GPU_SCOPE_TRANSFER_WRITE),
                                                    gpu_access_bytes(from, size, GPU_SCOPE_TRANSFER_READ)));
    encoder->vk->vkCmdCopyBuffer(encoder->handle, from.buffer, to.buffer, 1,
                                 &(VkBufferCopy){from.offset, to.offset, size});
}

void gpu_encode_copy_buffer(struct gpu_encoder *encoder, struct gpu_slice to, struct gpu_slice from, uint64_t size)
{
    if (!size)
        return;
    if (overlaps(to.address, from.address, size)) {
        struct gpu_slice scratch = gpu_commands_scratch(encoder->commands, GPU_MEMORY_DEVICE, size);
        if (!scratch.buffer)
            return;
        copy_range(encoder, scratch, from, size);

        from = scratch;
    }
    copy_range(encoder, to, from, size);
}

void gpu_encode_write_word(struct gpu_encoder *encoder, struct gpu_slice to, uint32_t value)
{
    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_bytes(to, sizeof(value), GPU_SCOPE_TRANSFER_WRITE)));
    encoder->vk->vkCmdUpdateBuffer(encoder->handle, to.buffer, to.offset, sizeof(value), &value);
}

/* From the first byte of the first row to the last byte of the last. */
static struct gpu_access access_rows(const struct gpu_linear *linear, struct gpu_footprint footprint, uint32_t depth,
                                     struct gpu_scope scope)
{
    uint64_t last_row = (depth - 1) * linear->slice_pitch + (uint64_t)(footprint.row_count - 1) * linear->row_pitch;

    return gpu_access_bytes(linear->slice, last_row + footprint.row_size, scope);
}

static void copy_rows(struct gpu_encoder *encoder, const struct gpu_linear *to, const struct gpu_linear *from,
                      struct gpu_footprint footprint, uint32_t depth)
{
    bool is_tight = to->row_pitch == footprint.row_size && from->row_pitch == footprint.row_size;
    uint32_t runs = is_tight ? 1 : footprint.row_count, count = 0;
    VkBufferCopy batch[64];

    if (!footprint.row_size || !footprint.row_count || !depth)
        return;
    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(access_rows(to, footprint, depth, GPU_SCOPE_TRANSFER_WRITE),
                                                    access_rows(from, footprint, depth, GPU_SCOPE_TRANSFER_READ)));
    for (uint64_t run = 0; run < (uint64_t)runs * depth; run++) {
        uint64_t y = run % runs, z = run / runs;
        batch[count++] = (VkBufferCopy){
            .srcOffset = from->slice.offset + z * from->slice_pitch + y * from->row_pitch,
            .dstOffset = to->slice.offset + z * to->slice_pitch + y * to->row_pitch,
            .size = (uint64_t)footprint.row_size * (footprint.row_count / runs),
        };
        if (count == COUNT_OF(batch) || run + 1 == (uint64_t)runs * depth) {
            encoder->vk->vkCmdCopyBuffer(encoder->handle, from->slice.buffer, to->slice.buffer, count, batch);
            count = 0;
        }
    }
}

/* Allocates tightly packed scratch memory, at an offset that is a multiple of `texel_size`, which may be 12. */
static bool take_scratch(struct gpu_encoder *encoder, struct gpu_footprint footprint, uint32_t depth,
                         uint32_t texel_size, struct gpu_linear *scratch)
{
    uint64_t slice_pitch = (uint64_t)footprint.row_size * footprint.row_count;
    struct gpu_slice slice =
        gpu_commands_scratch(encoder->commands, GPU_MEMORY_DEVICE, slice_pitch * depth + texel_size);

    *scratch = (struct gpu_linear){
        .slice = gpu_slice_at(slice, (texel_size - slice.offset % texel_size) % texel_size),
        .row_pitch = footprint.row_size,
        .slice_pitch = slice_pitch,
    };
    return slice.buffer;
}

static void copy_aligned_texels(struct gpu_encoder *encoder, const struct texel_copy *copy,
                                const struct gpu_linear *linear, struct gpu_footprint footprint)
{
    const struct gpu_image *image = copy->region.image;
    bool has_slices = copy->region.extent.depth > 1;
    VkBufferImageCopy region = {
        .bufferOffset = linear->slice.offset,
        .bufferRowLength = linear->row_pitch / copy->texel_size * image->format->block_width,
        .bufferImageHeight = has_slices ? linear->slice_pitch / linear->row_pitch * image->format->block_height : 0,
        .imageSubresource = gpu_region_layers(&copy->region, copy->aspect),
        .imageOffset = copy->region.offset,
        .imageExtent = copy->region.extent,
    };

    gpu_encoder_begin_work(
        encoder, GPU_ACCESS_LIST(gpu_access_region(&copy->region,
                                                   copy->to_image ? GPU_SCOPE_TRANSFER_WRITE : GPU_SCOPE_TRANSFER_READ),
                                 access_rows(linear, footprint, copy->region.extent.depth,
                                             copy->to_image ? GPU_SCOPE_TRANSFER_READ : GPU_SCOPE_TRANSFER_WRITE)));
    if (copy->to_image)
        encoder->vk->vkCmdCopyBufferToImage(encoder->handle, linear->slice.buffer, image->handle,
                                            gpu_destination_layout(image), 1, &region);
    else
        encoder->vk->vkCmdCopyImageToBuffer(encoder->handle, image->handle, gpu_source_layout(image),
                                            linear->slice.buffer, 1, &region);
}

void gpu_encode_texel_copy(struct gpu_encoder *encoder, const struct texel_copy *copy)
{
    const struct gpu_linear *linear = &copy->linear;
    const struct gpu_format *format = copy->region.image->format;
    VkExtent3D extent = copy->region.extent;
    uint32_t alignment = copy->aspect == VK_IMAGE_ASPECT_COLOR_BIT ? copy->texel_size : 4;
    struct gpu_footprint footprint = {divide_up(extent.width, format->block_width) * copy->texel_size,
                                      divide_up(extent.height, format->block_height)};
    struct gpu_linear scratch;

    if (!extent.width || !extent.height || !extent.depth)
        return;
    if (linear->slice.offset % alignment == 0 && linear->row_pitch % copy->texel_size == 0 &&
        (extent.depth == 1 || linear->slice_pitch % linear->row_pitch == 0)) {
        copy_aligned_texels(encoder, copy, linear, footprint);
    } else if (take_scratch(encoder, footprint, extent.depth, alignment, &scratch)) {
        if (copy->to_image)
            copy_rows(encoder, &scratch, linear, footprint, extent.depth);
        copy_aligned_texels(encoder, copy, &scratch, footprint);
        if (!copy->to_image)
            copy_rows(encoder, linear, &scratch, footprint, extent.depth);
    }
}

/* Converts a region of a video image to the matching region of one of its planes. */
static struct gpu_region region_in_plane(struct gpu_region region, unsigned plane)
{
    int32_t across = plane ? 2 : region.image->format->block_width, down = plane ? 2 : 1;

    region.image = region.image->planes[plane];
    region.offset.x /= across;
    region.offset.y /= down;
    region.extent.width = divide_up(region.extent.width, across);
    region.extent.height = divide_up(region.extent.height, down);
    return region;
}

static VkImageAspectFlags aspects_of(const struct gpu_image *image, unsigned plane)
{
    if (plane == GPU_ALL_PLANES || !(image->aspects & VK_IMAGE_ASPECT_STENCIL_BIT))
        return image->aspects;
    return plane ? VK_IMAGE_ASPECT_STENCIL_BIT : VK_IMAGE_ASPECT_DEPTH_BIT;
}

/* The bytes per texel block that those aspects take in a buffer. */
static uint32_t texel_size_of(const struct gpu_image *image, VkImageAspectFlags aspects)
{
    if (aspects == VK_IMAGE_ASPECT_STENCIL_BIT)
        return 1;
    return aspects == image->aspects ? image->format->block_size : 4;
}

static void copy_plane(struct gpu_encoder *encoder, struct gpu_region region, unsigned plane, struct gpu_linear linear,
                       bool to_image)
{
    const struct gpu_image *image = region.image;
    VkImageAspectFlags aspects = aspects_of(image, plane);
    struct texel_copy copy = {region, aspects, texel_size_of(image, aspects), linear, to_image};
    bool is_emulated =
        image->format->family == DXGI_FORMAT_R24G8_TYPELESS && image->vulkan_format != VK_FORMAT_D24_UNORM_S8_UINT;

    if (aspects & VK_IMAGE_ASPECT_DEPTH_BIT && (aspects & VK_IMAGE_ASPECT_STENCIL_BIT || is_emulated))
        gpu_encode_depth_stencil_copy(encoder, &copy);
    else
        gpu_encode_texel_copy(encoder, &copy);
}

static void copy_planes(struct gpu_encoder *encoder, struct gpu_region region, unsigned plane, struct gpu_linear linear,
                        bool to_image)
{
    struct gpu_image *const *planes = region.image->planes;

    if (planes[0] && plane == GPU_ALL_PLANES) {
        for (unsigned i = 0; i < 2 && planes[i]; i++) {
            copy_plane(encoder, region_in_plane(region, i), 0, linear, to_image);
            linear.slice = gpu_slice_at(linear.slice, linear.second_plane);
        }
        return;
    }
    if (planes[0])
        region.image = planes[plane];
    copy_plane(encoder, region, plane, linear, to_image);
}

static struct gpu_linear place_in_linear_image(const struct gpu_region *region)
{
    const struct gpu_image *image = region->image;
    const struct gpu_format *format = image->format;
    struct gpu_layout layout = gpu_image_layout(&image->desc, region->subresource);
    uint64_t row = region->offset.y / format->block_height, column = region->offset.x / format->block_width;
    uint64_t offset = layout.offset + (uint64_t)region->offset.z * layout.slice_pitch + row * layout.row_pitch +
                      column * format->block_size;

    return (struct gpu_linear){
        .slice = gpu_slice_at(image->linear->slice, offset),
        .row_pitch = layout.row_pitch,
        .slice_pitch = layout.slice_pitch,
        .second_plane = (image->desc.extent.height - row + row / 2) * layout.row_pitch,
    };
}

void gpu_encode_copy_linear(struct gpu_encoder *encoder, struct gpu_linear to, struct gpu_linear from,
                            DXGI_FORMAT format, VkExtent3D extent)
{
    struct gpu_footprint footprint = gpu_format_footprint(format, extent.width, extent.height);

    if (gpu_format(format)->planes[1]) {
        copy_rows(encoder, &to, &from, (struct gpu_footprint){footprint.row_size, extent.height}, 1);
        to.slice = gpu_slice_at(to.slice, to.second_plane);
        from.slice = gpu_slice_at(from.slice, from.second_plane);
        footprint.row_count -= extent.height;
    }
    copy_rows(encoder, &to, &from, footprint, extent.depth);
}

void gpu_encode_upload(struct gpu_encoder *encoder, const struct gpu_region *to, unsigned plane,
                       const struct gpu_linear *from)
{
    if (to->image->linear)
        gpu_encode_copy_linear(encoder, place_in_linear_image(to), *from, to->image->desc.format, to->extent);
    else
        copy_planes(encoder, *to, plane, *from, true);
}

void gpu_encode_download(struct gpu_encoder *encoder, const struct gpu_linear *to, const struct gpu_region *from,
                         unsigned plane)
{
    if (from->image->linear)
        gpu_encode_copy_linear(encoder, *to, place_in_linear_image(from), from->image->desc.format, from->extent);
    else
        copy_planes(encoder, *from, plane, *to, false);
}

/* Gives `to` the extent that holds as many texel blocks as `from`. */
static struct gpu_region matching_region(struct gpu_region to, const struct gpu_region *from)
{
    const struct gpu_format *to_format = to.image->format, *from_format = from->image->format;
    VkExtent3D limit = gpu_mip_extent(&to.image->desc, to.subresource % to.image->desc.mips);
    uint32_t width = divide_up(from->extent.width, from_format->block_width) * to_format->block_width;
    uint32_t height = divide_up(from->extent.height, from_format->block_height) * to_format->block_height;

    to.extent = (VkExtent3D){MIN(width, limit.width - to.offset.x), MIN(height, limit.height - to.offset.y),
                             from->extent.depth};
    return to;
}

static bool boxes_overlap(const struct gpu_region *to, const struct gpu_region *from)
{
    return overlaps(to->offset.x, from->offset.x, from->extent.width) &&
           overlaps(to->offset.y, from->offset.y, from->extent.height) &&
           overlaps(to->offset.z, from->offset.z, from->extent.depth);
}

static bool can_copy_directly(const struct gpu_region *to, VkImageAspectFlags to_aspects, const struct gpu_region *from,
                              VkImageAspectFlags from_aspects)
{
    const struct gpu_image *a = to->image, *b = from->image;
    bool is_in_place = a == b && to->subresource == from->subresource &&
                       (a->layout != VK_IMAGE_LAYOUT_GENERAL || boxes_overlap(to, from));
    bool sizes_agree = to->extent.width * b->format->block_width == from->extent.width * a->format->block_width &&
                       to->extent.height * b->format->block_height == from->extent.height * a->format->block_height;
    bool formats_agree = to_aspects == VK_IMAGE_ASPECT_COLOR_BIT || a->vulkan_format == b->vulkan_format;

    return to_aspects == from_aspects && formats_agree && sizes_agree && a->desc.type == b->desc.type && !is_in_place;
}

static void copy_through_scratch(struct gpu_encoder *encoder, const struct gpu_region *to, unsigned to_plane,
                                 const struct gpu_region *from, unsigned from_plane)
{
    const struct gpu_image *image = from->image;
    struct gpu_footprint footprint = gpu_format_footprint(image->desc.format, from->extent.width, from->extent.height);
    uint32_t texel_size = texel_size_of(image, aspects_of(image, from_plane));
    struct gpu_linear scratch;

    if (image->desc.samples > 1) {
        VkImageAspectFlags both = VK_IMAGE_ASPECT_COLOR_BIT | VK_IMAGE_ASPECT_DEPTH_BIT;
        if ((image->aspects ^ to->image->aspects) == both && image->format->family == to->image->format->family)
            gpu_encode_copy_samples(encoder, to, from);
        else
            log_unimplemented("copies within one multisampled subresource, or between its stencil and colour");
        return;
    }
    footprint.row_size = align_up(footprint.row_size / image->format->block_size * texel_size, 4);
    if (!take_scratch(encoder, footprint, from->extent.depth, MAX(texel_size, 4), &scratch))
        return;
    scratch.second_plane = (uint64_t)scratch.row_pitch * from->extent.height;
    gpu_encode_download(encoder, &scratch, from, from_plane);

    gpu_encode_upload(encoder, to, to_plane, &scratch);
}

static void copy_between_images(struct gpu_encoder *encoder, const struct gpu_region *to, unsigned to_plane,
                                const struct gpu_region *from, unsigned from_plane)
{
    VkImageAspectFlags to_aspects = aspects_of(to->image, to_plane), from_aspects = aspects_of(from->image, from_plane);
    VkImageCopy region = {gpu_region_layers(from, from_aspects), from->offset, gpu_region_layers(to, to_aspects),
                          to->offset, from->extent};

    bool would_copy_more = to_aspects != to->image->aspects && to->image->desc.samples == 1 &&
                           encoder->device->capabilities->quirks.copies_depth_with_stencil;

    if (to->image->linear || to->image->planes[0] || from->image->planes[0] || would_copy_more ||
        !can_copy_directly(to, to_aspects, from, from_aspects)) {
        copy_through_scratch(encoder, to, to_plane, from, from_plane);
        return;
    }
    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_region(to, GPU_SCOPE_TRANSFER_WRITE),
                                                    gpu_access_region(from, GPU_SCOPE_TRANSFER_READ)));
    encoder->vk->vkCmdCopyImage(encoder->handle, from->image->handle, gpu_source_layout(from->image), to->image->handle,
                                gpu_destination_layout(to->image), 1, &region);
}

void gpu_encode_copy_image(struct gpu_encoder *encoder, const struct gpu_region *asked_to, unsigned to_plane,
                           const struct gpu_region *asked_from, unsigned from_plane)
{
    struct gpu_region to = *asked_to, from = *asked_from;

    if (!from.extent.width || !from.extent.height || !from.extent.depth)
        return;
    if (to.image->planes[0] && to_plane != GPU_ALL_PLANES)
        to.image = to.image->planes[to_plane];
    if (from.image->planes[0] && from_plane != GPU_ALL_PLANES)
        from.image = from.image->planes[from_plane];
    to = matching_region(to, &from);

    bool is_in_place = to.image == from.image && to.subresource == from.subresource;
    if (from.image->linear && !is_in_place) {
        struct gpu_linear place = place_in_linear_image(&from);
        gpu_encode_upload(encoder, &to, to_plane, &place);
    } else if (to.image->linear && !is_in_place) {
        struct gpu_linear place = place_in_linear_image(&to);
        gpu_encode_download(encoder, &place, &from, from_plane);
    } else {
        copy_between_images(encoder, &to, to_plane, &from, from_plane);
    }
}
