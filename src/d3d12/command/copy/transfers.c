/* Copies, and immediate writes. */
#include "d3d12/command/copy/copies.h"

#include "d3d12/command/bundle.h"
#include "gpu/encode/predicate.h"

static void copy_bytes(struct d3d12_list *list, struct gpu_slice to, struct gpu_slice from, uint64_t size)
{
    if (gpu_encoder_predicate(&list->encoder)->result.buffer && gpu_can_predicate_copy(to, from, size)) {
        gpu_encode_predicated_copy(&list->encoder, to, from, size);
        return;
    }
    gpu_encode_copy_buffer(d3d12_begin_predicated(list), to, from, size);
    d3d12_end_predicated(list);
}

void STDMETHODCALLTYPE d3d12_CopyBufferRegion(struct d3d12_list *list, struct d3d12_resource *to, UINT64 to_offset,
                                              struct d3d12_resource *from, UINT64 from_offset, UINT64 size)
{
    if (!d3d12_list_accepts_outside_pass(list, COPY_COMMAND))
        return;
    if (!to || !from || !to->buffer || !from->buffer || !range_fits(to_offset, size, to->desc.Width) ||
        !range_fits(from_offset, size, from->desc.Width))
        fail_command(list, COPY_INVALID);
    else if (size)
        copy_bytes(list, gpu_slice_at(to->buffer->slice, to_offset), gpu_slice_at(from->buffer->slice, from_offset),
                   size);
}

/* The value must land after the writes to the dependent resources, so a barrier comes first. */
static void copy_atomically(struct d3d12_list *list, struct d3d12_resource *to, UINT64 to_offset,
                            struct d3d12_resource *from, UINT64 from_offset, UINT size)
{
    if (!d3d12_list_accepts_outside_pass(list, COPY_COMMAND))
        return;
    if ((to_offset | from_offset) % size) {
        fail_command(list, RANGE_INVALID);
        return;
    }
    gpu_encoder_full_barrier(&list->encoder);
    d3d12_CopyBufferRegion(list, to, to_offset, from, from_offset, size);
}

void STDMETHODCALLTYPE d3d12_AtomicCopyBufferUINT(struct d3d12_list *list, struct d3d12_resource *to, UINT64 to_offset,
                                                  struct d3d12_resource *from, UINT64 from_offset, UINT count,
                                                  const void *dependencies, const void *ranges)
{
    copy_atomically(list, to, to_offset, from, from_offset, sizeof(UINT));
}

void STDMETHODCALLTYPE d3d12_AtomicCopyBufferUINT64(struct d3d12_list *list, struct d3d12_resource *to,
                                                    UINT64 to_offset, struct d3d12_resource *from, UINT64 from_offset,
                                                    UINT count, const void *dependencies, const void *ranges)
{
    copy_atomically(list, to, to_offset, from, from_offset, sizeof(UINT64));
}

static void write_word(struct d3d12_list *list, const struct command *command)
{
    uint64_t size = sizeof(uint32_t);
    struct gpu_slice to = d3d12_list_find_buffer(list, command->address, &size);

    if (size < sizeof(uint32_t) || command->address % sizeof(uint32_t)) {
        fail_command(list, RANGE_INVALID);
        return;
    }
    if (command->values[1] == D3D12_WRITEBUFFERIMMEDIATE_MODE_MARKER_OUT)
        gpu_encoder_global_barrier(&list->encoder, GPU_SCOPE_ALL, GPU_SCOPE_TRANSFER_WRITE);
    gpu_encode_write_word(&list->encoder, to, command->values[0]);
}

void STDMETHODCALLTYPE d3d12_WriteBufferImmediate(struct d3d12_list *list, UINT count,
                                                  const D3D12_WRITEBUFFERIMMEDIATE_PARAMETER *writes,
                                                  const D3D12_WRITEBUFFERIMMEDIATE_MODE *modes)
{
    for (UINT i = 0; i < count; i++) {
        UINT mode = modes ? modes[i] : D3D12_WRITEBUFFERIMMEDIATE_MODE_DEFAULT;
        if (!writes || mode > D3D12_WRITEBUFFERIMMEDIATE_MODE_MARKER_OUT) {
            fail_command(list, WRITE_INVALID);
            return;
        }
        run_command(list, COPY_COMMAND,
                    (struct command){write_word, .address = writes[i].Dest, .values = {writes[i].Value, mode}});
    }
}

bool d3d12_find_subresource(const struct d3d12_resource *resource, UINT index, struct copy_location *location)
{
    struct gpu_image *image = resource->image;

    if (!image)
        return false;
    UINT mips = resource->desc.MipLevels, layer = index / mips % image->desc.layers;
    UINT plane = index / mips / image->desc.layers;
    UINT mip = MIN(index % mips, image->desc.mips - 1); /* Windows allows one more mip than Vulkan, of the same size */
    if (plane >= d3d12_plane_count(image->format))
        return false;
    *location = (struct copy_location){
        .resource = resource,
        .shape = d3d12_plane_footprint(&image->desc, mip, plane),
        .region = gpu_whole_subresource(image, layer * image->desc.mips + mip),
        .plane = d3d12_plane_count(image->format) > 1 ? plane : GPU_ALL_PLANES,
    };
    if (image->planes[1])
        location->region.extent = (VkExtent3D){location->shape.Width, location->shape.Height, 1};
    location->format = gpu_format(location->shape.Format);
    return true;
}

static bool find_location(const D3D12_TEXTURE_COPY_LOCATION *given, struct copy_location *location)
{
    const struct d3d12_resource *resource = given ? (const struct d3d12_resource *)given->pResource : NULL;

    if (!resource || given->Type == D3D12_TEXTURE_COPY_TYPE_SUBRESOURCE_INDEX)
        return resource && d3d12_find_subresource(resource, given->SubresourceIndex, location);

    D3D12_SUBRESOURCE_FOOTPRINT shape = given->PlacedFootprint.Footprint;
    struct gpu_footprint rows = gpu_format_footprint(shape.Format, shape.Width, shape.Height);
    uint64_t size = ((uint64_t)rows.row_count * shape.Depth - 1) * shape.RowPitch + rows.row_size;
    if (!resource->buffer || !rows.row_size || !rows.row_count || !shape.Depth || shape.RowPitch < rows.row_size ||
        !range_fits(given->PlacedFootprint.Offset, size, resource->desc.Width))
        return false;
    *location = (struct copy_location){
        .resource = resource,
        .shape = shape,
        .format = gpu_format(shape.Format),
        .region.extent = {shape.Width, shape.Height, shape.Depth},
        .linear = {gpu_slice_at(resource->buffer->slice, given->PlacedFootprint.Offset), shape.RowPitch,
                   (uint64_t)shape.RowPitch * rows.row_count, 0},
    };
    return true;
}

bool d3d12_narrow_location(struct copy_location *location, UINT x, UINT y, UINT z, VkExtent3D blocks)
{
    uint64_t across = location->format->block_width, down = location->format->block_height;
    VkExtent3D whole = location->region.extent;

    if (x % across || y % down || !range_fits(x, blocks.width * across, align_up(location->shape.Width, across)) ||
        !range_fits(y, blocks.height * down, align_up(location->shape.Height, down)) ||
        !range_fits(z, blocks.depth, whole.depth))
        return false;
    location->region.offset = (VkOffset3D){(int32_t)x, (int32_t)y, (int32_t)z};
    location->region.extent = (VkExtent3D){MIN(blocks.width * across, whole.width - x),
                                           MIN(blocks.height * down, whole.height - y), blocks.depth};
    location->linear.slice =
        gpu_slice_at(location->linear.slice, z * location->linear.slice_pitch + y / down * location->linear.row_pitch +
                                                 x / across * location->format->block_size);
    return true;
}

void d3d12_prepare_overwrite(struct d3d12_list *list, const struct copy_location *to, const struct copy_location *from)
{
    const struct gpu_image *image = to->region.image;
    VkExtent3D extent = to->region.extent;

    if (image && image != from->region.image && image->desc.uses & ~GPU_USE_SAMPLED && to->plane == GPU_ALL_PLANES &&
        extent.width == to->shape.Width && extent.height == to->shape.Height && extent.depth == to->shape.Depth)
        gpu_encoder_discard(&list->encoder, image,
                            (VkImageSubresourceRange){image->aspects, to->region.subresource % image->desc.mips, 1,
                                                      to->region.subresource / image->desc.mips, 1});
}

/* A transfer queue also needs the texels in a buffer to start on a word. */
static enum gpu_queue_kind queue_for(const struct copy_location *location)
{
    if (location->region.image)
        return gpu_queue_for_copy(&location->region);
    return location->linear.slice.offset % 4 ? GPU_QUEUE_COMPUTE : GPU_QUEUE_TRANSFER;
}

bool d3d12_copy_locations(struct d3d12_list *list, const struct copy_location *to, const struct copy_location *from)
{
    if (to->format->block_size != from->format->block_size ||
        to->resource->desc.SampleDesc.Count != from->resource->desc.SampleDesc.Count)
        return false;

    if (!d3d12_list_require_queue(list, MIN(queue_for(to), queue_for(from))))
        return true;
    struct gpu_encoder *encoder = d3d12_begin_predicated(list);
    d3d12_prepare_overwrite(list, to, from);
    if (to->region.image && from->region.image)
        gpu_encode_copy_image(encoder, &to->region, to->plane, &from->region, from->plane);
    else if (to->region.image)
        gpu_encode_upload(encoder, &to->region, to->plane, &from->linear);
    else if (from->region.image)
        gpu_encode_download(encoder, &to->linear, &from->region, from->plane);
    else
        gpu_encode_copy_linear(encoder, to->linear, from->linear, from->shape.Format, from->region.extent);
    d3d12_end_predicated(list);
    return true;
}

void STDMETHODCALLTYPE d3d12_CopyTextureRegion(struct d3d12_list *list, const D3D12_TEXTURE_COPY_LOCATION *to_location,
                                               UINT x, UINT y, UINT z, const D3D12_TEXTURE_COPY_LOCATION *from_location,
                                               const D3D12_BOX *given)
{
    struct copy_location to, from;

    if (!d3d12_list_accepts_outside_pass(list, COPY_COMMAND))
        return;
    if (!find_location(to_location, &to) || !find_location(from_location, &from)) {
        fail_command(list, COPY_INVALID);
        return;
    }
    D3D12_BOX box = given ? *given : (D3D12_BOX){0, 0, 0, from.shape.Width, from.shape.Height, from.shape.Depth};
    if (box.left >= box.right || box.top >= box.bottom || box.front >= box.back)
        return;
    VkExtent3D blocks = {divide_up(box.right - box.left, from.format->block_width),
                         divide_up(box.bottom - box.top, from.format->block_height), box.back - box.front};
    if (!d3d12_narrow_location(&from, box.left, box.top, box.front, blocks) ||
        !d3d12_narrow_location(&to, x, y, z, blocks) || !d3d12_copy_locations(list, &to, &from))
        fail_command(list, COPY_INVALID);
}

static bool copy_all_subresources(struct d3d12_list *list, const struct d3d12_resource *target,
                                  const struct d3d12_resource *source)
{
    struct gpu_image *to = target->image, *from = source->image;
    struct gpu_footprint a = gpu_format_footprint(to->desc.format, to->desc.extent.width, to->desc.extent.height);
    struct gpu_footprint b = gpu_format_footprint(from->desc.format, from->desc.extent.width, from->desc.extent.height);

    if (a.row_size != b.row_size || a.row_count != b.row_count || to->format->block_size != from->format->block_size ||
        to->desc.extent.depth != from->desc.extent.depth || to->desc.mips != from->desc.mips ||
        to->desc.layers != from->desc.layers || to->desc.samples != from->desc.samples)
        return false;

    struct gpu_region first_written = gpu_whole_subresource(to, 0), first_read = gpu_whole_subresource(from, 0);
    if (!d3d12_list_require_queue(list, MIN(gpu_queue_for_copy(&first_written), gpu_queue_for_copy(&first_read))))
        return true;
    struct gpu_encoder *encoder = d3d12_begin_predicated(list);
    if (to->desc.uses & ~GPU_USE_SAMPLED)
        gpu_encoder_discard(encoder, to, gpu_whole_range(to));
    for (uint32_t i = 0; i < to->desc.mips * to->desc.layers; i++) {
        struct gpu_region written = gpu_whole_subresource(to, i), read = gpu_whole_subresource(from, i);
        gpu_encode_copy_image(encoder, &written, GPU_ALL_PLANES, &read, GPU_ALL_PLANES);
    }
    d3d12_end_predicated(list);
    return true;
}

void STDMETHODCALLTYPE d3d12_CopyResource(struct d3d12_list *list, struct d3d12_resource *to,
                                          struct d3d12_resource *from)
{
    if (!d3d12_list_accepts_outside_pass(list, COPY_COMMAND))
        return;
    if (to && from && to->buffer && to->desc.Width == from->desc.Width)
        d3d12_CopyBufferRegion(list, to, 0, from, 0, to->desc.Width);
    else if (!to || !from || to == from || !to->image || !from->image || !copy_all_subresources(list, to, from))
        fail_command(list, COPY_INVALID);
}
