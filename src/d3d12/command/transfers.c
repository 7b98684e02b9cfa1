/* Copies and resolves. */
#include "d3d12/command/list.h"

#include "gpu/encode/transfer.h"

/* Direct3D orders copies to one place without a barrier; Vulkan does not. */
struct gpu_encoder *d3d12_begin_copy(struct d3d12_list *list, const struct d3d12_resource *to)
{
    if (list->encoder.condition.buffer)
        log_unimplemented("the predication of Direct3D 12's copies and resolves");
    if (!(list->encoder.writes & VK_ACCESS_2_TRANSFER_WRITE_BIT))
        list->copy_count = 0;
    bool must_wait = list->copy_count == COUNT_OF(list->copied_to);
    for (uint32_t i = 0; i < list->copy_count; i++)
        must_wait |= list->copied_to[i] == to;
    if (must_wait) {
        gpu_encoder_barrier(&list->encoder);
        list->copy_count = 0;
    }
    list->copied_to[list->copy_count++] = to;
    return &list->encoder;
}

void STDMETHODCALLTYPE d3d12_CopyBufferRegion(struct d3d12_list *list, struct d3d12_resource *to, UINT64 to_offset,
                                              struct d3d12_resource *from, UINT64 from_offset, UINT64 size)
{
    if (!d3d12_list_takes(list, COPY_COMMAND))
        return;
    if (!to || !from || !to->buffer || !from->buffer || !range_fits(to_offset, size, to->desc.Width) ||
        !range_fits(from_offset, size, from->desc.Width))
        fail_command(list, COPY_INVALID);
    else
        gpu_encode_copy_buffer(d3d12_begin_copy(list, to), gpu_slice_at(to->buffer->slice, to_offset),
                               gpu_slice_at(from->buffer->slice, from_offset), size);
}

/* One side of a copy: a plane of a subresource, or a footprint in a buffer. */
struct side {
    const struct d3d12_resource *resource;
    D3D12_SUBRESOURCE_FOOTPRINT shape;
    const struct gpu_format *format; /* of the shape */
    struct gpu_region region;
    unsigned plane;
    struct gpu_linear linear;
};

static bool find_subresource(const struct d3d12_resource *resource, UINT index, struct side *side)
{
    struct gpu_image *image = resource->image;

    if (!image || index / (image->desc.mips * image->desc.layers) >= d3d12_plane_count(image->format))
        return false;
    UINT in_a_plane = image->desc.mips * image->desc.layers;
    *side = (struct side){
        .resource = resource,
        .shape = d3d12_plane_footprint(&image->desc, index % image->desc.mips, index / in_a_plane),
        .region = gpu_whole_subresource(image, index % in_a_plane),
        .plane = d3d12_plane_count(image->format) > 1 ? index / in_a_plane : GPU_ALL_PLANES,
    };
    if (image->planes[1])
        side->region.extent = (VkExtent3D){side->shape.Width, side->shape.Height, 1};
    side->format = gpu_format(side->shape.Format);
    return true;
}

static bool find_side(const D3D12_TEXTURE_COPY_LOCATION *location, struct side *side)
{
    const struct d3d12_resource *resource = location ? (const struct d3d12_resource *)location->pResource : NULL;

    if (!resource || location->Type == D3D12_TEXTURE_COPY_TYPE_SUBRESOURCE_INDEX)
        return resource && find_subresource(resource, location->SubresourceIndex, side);

    D3D12_SUBRESOURCE_FOOTPRINT shape = location->PlacedFootprint.Footprint;
    struct gpu_footprint rows = gpu_format_footprint(shape.Format, shape.Width, shape.Height);
    uint64_t size = ((uint64_t)rows.row_count * shape.Depth - 1) * shape.RowPitch + rows.row_size;
    if (!resource->buffer || !rows.row_size || !rows.row_count || !shape.Depth || shape.RowPitch < rows.row_size ||
        !range_fits(location->PlacedFootprint.Offset, size, resource->desc.Width))
        return false;
    *side = (struct side){
        .resource = resource,
        .shape = shape,
        .format = gpu_format(shape.Format),
        .region.extent = {shape.Width, shape.Height, shape.Depth},
        .linear = {gpu_slice_at(resource->buffer->slice, location->PlacedFootprint.Offset), shape.RowPitch,
                   (uint64_t)shape.RowPitch * rows.row_count, 0},
    };
    return true;
}

/* Narrows a side to a box that begins at a texel and is some blocks large. False if that does not fit. */
static bool narrow(struct side *side, UINT x, UINT y, UINT z, VkExtent3D blocks)
{
    uint64_t across = side->format->block_width, down = side->format->block_height;
    VkExtent3D whole = side->region.extent;

    if (x % across || y % down || !range_fits(x, blocks.width * across, align_up(side->shape.Width, across)) ||
        !range_fits(y, blocks.height * down, align_up(side->shape.Height, down)) ||
        !range_fits(z, blocks.depth, whole.depth))
        return false;
    side->region.offset = (VkOffset3D){(int32_t)x, (int32_t)y, (int32_t)z};
    side->region.extent = (VkExtent3D){MIN(blocks.width * across, whole.width - x),
                                       MIN(blocks.height * down, whole.height - y), blocks.depth};
    side->linear.slice =
        gpu_slice_at(side->linear.slice, z * side->linear.slice_pitch + y / down * side->linear.row_pitch +
                                             x / across * side->format->block_size);
    return true;
}

static uint32_t samples_of(const struct side *side)
{
    return side->resource->desc.SampleDesc.Count;
}

static bool copy_sides(struct d3d12_list *list, const struct side *to, const struct side *from)
{
    if (to->format->block_size != from->format->block_size || samples_of(to) != samples_of(from))
        return false;
    if (to->region.image && from->region.image)
        gpu_encode_copy_image(d3d12_begin_copy(list, to->resource), &to->region, to->plane, &from->region, from->plane);
    else if (to->region.image)
        gpu_encode_upload(d3d12_begin_copy(list, to->resource), &to->region, to->plane, &from->linear);
    else if (from->region.image)
        gpu_encode_download(d3d12_begin_copy(list, to->resource), &to->linear, &from->region, from->plane);
    return to->region.image || from->region.image;
}

void STDMETHODCALLTYPE d3d12_CopyTextureRegion(struct d3d12_list *list, const D3D12_TEXTURE_COPY_LOCATION *to_location,
                                               UINT x, UINT y, UINT z, const D3D12_TEXTURE_COPY_LOCATION *from_location,
                                               const D3D12_BOX *given)
{
    struct side to, from;

    if (!d3d12_list_takes(list, COPY_COMMAND))
        return;
    if (!find_side(to_location, &to) || !find_side(from_location, &from)) {
        fail_command(list, COPY_INVALID);
        return;
    }
    D3D12_BOX box = given ? *given : (D3D12_BOX){0, 0, 0, from.shape.Width, from.shape.Height, from.shape.Depth};
    if (box.left >= box.right || box.top >= box.bottom || box.front >= box.back)
        return;
    VkExtent3D blocks = {divide_up(box.right - box.left, from.format->block_width),
                         divide_up(box.bottom - box.top, from.format->block_height), box.back - box.front};
    if (!narrow(&from, box.left, box.top, box.front, blocks) || !narrow(&to, x, y, z, blocks) ||
        !copy_sides(list, &to, &from))
        fail_command(list, COPY_INVALID);
}

static bool copy_all_subresources(struct d3d12_list *list, const struct gpu_image *to, const struct gpu_image *from,
                                  const struct d3d12_resource *resource)
{
    struct gpu_footprint a = gpu_format_footprint(to->desc.format, to->desc.extent.width, to->desc.extent.height);
    struct gpu_footprint b = gpu_format_footprint(from->desc.format, from->desc.extent.width, from->desc.extent.height);

    if (a.row_size != b.row_size || a.row_count != b.row_count || to->format->block_size != from->format->block_size ||
        to->desc.extent.depth != from->desc.extent.depth || to->desc.mips != from->desc.mips ||
        to->desc.layers != from->desc.layers || to->desc.samples != from->desc.samples)
        return false;
    struct gpu_encoder *encoder = d3d12_begin_copy(list, resource);
    for (uint32_t i = 0; i < to->desc.mips * to->desc.layers; i++) {
        struct gpu_region target = gpu_whole_subresource((struct gpu_image *)to, i);
        struct gpu_region source = gpu_whole_subresource((struct gpu_image *)from, i);
        gpu_encode_copy_image(encoder, &target, GPU_ALL_PLANES, &source, GPU_ALL_PLANES);
    }
    return true;
}

void STDMETHODCALLTYPE d3d12_CopyResource(struct d3d12_list *list, struct d3d12_resource *to,
                                          struct d3d12_resource *from)
{
    if (!d3d12_list_takes(list, COPY_COMMAND))
        return;
    if (to && from && to->buffer && to->desc.Width == from->desc.Width)
        d3d12_CopyBufferRegion(list, to, 0, from, 0, to->desc.Width);
    else if (!to || !from || !to->image || !from->image || !copy_all_subresources(list, to->image, from->image, to))
        fail_command(list, COPY_INVALID);
}

void STDMETHODCALLTYPE d3d12_ResolveSubresource(struct d3d12_list *list, struct d3d12_resource *to_resource,
                                                UINT to_index, struct d3d12_resource *from_resource, UINT from_index,
                                                DXGI_FORMAT format)
{
    struct side to, from;

    if (!d3d12_list_takes(list, GRAPHICS_COMMAND))
        return;
    if (to_resource && from_resource && find_subresource(to_resource, to_index, &to) &&
        find_subresource(from_resource, from_index, &from) && samples_of(&to) == 1 && samples_of(&from) > 1 &&
        to.shape.Width == from.shape.Width && to.shape.Height == from.shape.Height &&
        gpu_format_support(d3d12_device_of(&list->com)->capabilities, format) & GPU_SUPPORTS_RESOLVE &&
        gpu_format(format)->family == to.format->family && to.format->family == from.format->family &&
        (to.region.image->aspects | from.region.image->aspects) == VK_IMAGE_ASPECT_COLOR_BIT)
        gpu_encode_resolve(d3d12_begin_copy(list, to_resource), &to.region, &from.region, format,
                           VK_RESOLVE_MODE_AVERAGE_BIT);
    else
        fail_command(list, COPY_INVALID);
}
