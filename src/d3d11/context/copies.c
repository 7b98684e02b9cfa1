/* Updates, copies and resolves. An invalid call is logged and does nothing. */
#include "d3d11/context/methods.h"

static bool is_empty(const D3D11_BOX *box)
{
    return box && (box->left >= box->right || box->top >= box->bottom || box->front >= box->back);
}

/* Depth-stencil and multisampled subresources can only be copied whole. */
static bool needs_whole_copy(const struct d3d11_resource *texture)
{
    return texture->binds & D3D11_BIND_DEPTH_STENCIL || texture->desc.samples.Count > 1;
}

static bool is_whole(const struct gpu_region *region)
{
    struct gpu_region whole = gpu_whole_subresource(region->image, region->subresource);

    return !memcmp(&region->extent, &whole.extent, sizeof(whole.extent));
}

/* The granularity of copies. A two-plane video format has subsampled chroma, so its block is 2x2. */
static VkExtent2D block_extent(const struct d3d11_resource *texture)
{
    const struct gpu_format *format = gpu_format(texture->desc.format);

    return format->planes[1] ? (VkExtent2D){2, 2} : (VkExtent2D){format->block_width, format->block_height};
}

/*
 * Validates one axis of a box against the mip size in `*size`. Both edges must be block-aligned, except that the far
 * edge may be the mip's edge, to which it is clipped.
 */
static bool clip_box_axis(uint64_t start, uint64_t end, UINT block, int32_t *offset, uint32_t *size)
{
    if (start % block || start >= *size || end > align_up(*size, block) || (end % block && end < *size))
        return false;
    *offset = (int32_t)start;
    *size = MIN(end, *size) - start;
    return true;
}

static bool find_region(const struct d3d11_resource *texture, UINT subresource, const D3D11_BOX *box,
                        struct gpu_region *region)
{
    VkExtent2D block = block_extent(texture);

    if (subresource >= d3d11_subresource_count(&texture->desc))
        return false;
    *region = gpu_whole_subresource(texture->child.gpu, subresource);
    return !box || (clip_box_axis(box->left, box->right, block.width, &region->offset.x, &region->extent.width) &&
                    clip_box_axis(box->top, box->bottom, block.height, &region->offset.y, &region->extent.height) &&
                    clip_box_axis(box->front, box->back, 1, &region->offset.z, &region->extent.depth));
}

static bool find_buffer_range(const struct d3d11_resource *buffer, UINT subresource, const D3D11_BOX *box, UINT *offset,
                              UINT *size)
{
    *offset = box ? box->left : 0;
    *size = box ? box->right - box->left : buffer->desc.width;
    return !subresource && range_fits(*offset, *size, buffer->desc.width);
}

static bool validate_source(struct d3d11_context *context, const struct d3d11_resource *resource)
{
    if (!d3d11_validate_child(context, resource))
        return false;
    if (d3d11_is_tile_pool(resource))
        reject(context->child.device, TILE_POOL_HAS_NO_CONTENTS);
    return !d3d11_is_tile_pool(resource);
}

static bool validate_destination(struct d3d11_context *context, const struct d3d11_resource *resource)
{
    if (!validate_source(context, resource))
        return false;
    if (resource->desc.usage != D3D11_USAGE_IMMUTABLE)
        return true;
    reject(context->child.device, DESTINATION_IMMUTABLE);
    return false;
}

static void update_buffer(struct d3d11_context *context, struct d3d11_resource *buffer, UINT subresource,
                          const D3D11_BOX *box, const void *data, UINT flags)
{
    UINT offset, size;

    if (!find_buffer_range(buffer, subresource, box, &offset, &size)) {
        reject(context->child.device, UPDATE_BOX_INVALID);
        return;
    }

    bool replaces_all = size == buffer->desc.width || flags == D3D11_COPY_DISCARD;
    char *renamed = buffer->renames_on_update && replaces_all && !context->state->predicate
                        ? gpu_discard(context->recorder, buffer->child.gpu)
                        : NULL;
    if (!renamed) {
        gpu_record_update_buffer(context->recorder, buffer->child.gpu, offset, size, data);
        return;
    }
    memcpy(renamed + offset, data, size);
    gpu_unmap(context->recorder, buffer->child.gpu);
}

CONTEXT_METHOD(UpdateSubresource1, struct d3d11_resource *to, UINT subresource, const D3D11_BOX *box, const void *data,
               UINT row_pitch, UINT slice_pitch, UINT flags)
{
    D3D11_LOCK(context);
    struct gpu_region region;

    if (!validate_destination(context, to) || is_empty(box))
        return;
    if (!data || to->desc.samples.Count > 1 || (d3d11_is_buffer(to) && to->desc.usage == D3D11_USAGE_STAGING))
        reject(context->child.device, UPDATE_NOT_ALLOWED);
    else if (d3d11_is_buffer(to))
        update_buffer(context, to, subresource, box, data, flags);
    else if (!find_region(to, subresource, box, &region))
        reject(context->child.device, UPDATE_BOX_INVALID);
    else
        gpu_record_update_image(context->recorder, &region, &(struct gpu_texels){data, row_pitch, slice_pitch});
}

CONTEXT_METHOD(UpdateSubresource, struct d3d11_resource *to, UINT subresource, const D3D11_BOX *box, const void *data,
               UINT row_pitch, UINT slice_pitch)
{
    d3d11_UpdateSubresource1(context, to, subresource, box, data, row_pitch, slice_pitch, 0);
}

/*
 * From feature level 10_1 on, block-compressed and shared-exponent formats can be copied to and from uncompressed
 * formats of the same block size.
 */
static bool is_reinterpretable(const struct gpu_format *packed, const struct gpu_format *plain)
{
    if (packed->family == DXGI_FORMAT_R9G9B9E5_SHAREDEXP)
        return plain->family == DXGI_FORMAT_R32_TYPELESS;
    return packed->flags & GPU_FORMAT_COMPRESSED && packed->block_size == plain->block_size &&
           (plain->family == DXGI_FORMAT_R32G32B32A32_TYPELESS || plain->family == DXGI_FORMAT_R32G32_TYPELESS ||
            plain->family == DXGI_FORMAT_R16G16B16A16_TYPELESS);
}

static bool validate_copy(struct d3d11_context *context, const struct d3d11_resource *to,
                          const struct d3d11_resource *from)
{
    const struct gpu_format *a = gpu_format(to->desc.format), *b = gpu_format(from->desc.format);
    bool is_10_1 = context->child.device->limits->level >= D3D_FEATURE_LEVEL_10_1;

    if (d3d11_is_buffer(to) != d3d11_is_buffer(from) || to->desc.samples.Count != from->desc.samples.Count) {
        reject(context->child.device, COPY_KINDS_DIFFER);
        return false;
    }
    if (!is_10_1 && to->binds & D3D11_BIND_DEPTH_STENCIL) {
        reject(context->child.device, COPY_TO_DEPTH);
        return false;
    }
    if (d3d11_is_buffer(to) || a->family == b->family ||
        (is_10_1 && (is_reinterpretable(a, b) || is_reinterpretable(b, a))))
        return true;
    reject_with(context->child.device, COPY_FORMATS_DIFFER, "%s to %s", b->name, a->name);
    return false;
}

/* Computes the destination region for the blocks of `source`. Returns false if it lies outside the subresource. */
static bool find_destination_region(const struct d3d11_resource *to, UINT subresource, VkOffset3D at,
                                    const struct d3d11_resource *from, const struct gpu_region *source,
                                    struct gpu_region *destination)
{
    VkExtent2D to_block = block_extent(to), from_block = block_extent(from);
    uint64_t x = (UINT)at.x, y = (UINT)at.y, z = (UINT)at.z;
    uint64_t width = divide_up(source->extent.width, from_block.width) * to_block.width;
    uint64_t height = divide_up(source->extent.height, from_block.height) * to_block.height;

    return find_region(to, subresource, NULL, destination) &&
           clip_box_axis(x, x + width, to_block.width, &destination->offset.x, &destination->extent.width) &&
           clip_box_axis(y, y + height, to_block.height, &destination->offset.y, &destination->extent.height) &&
           clip_box_axis(z, z + source->extent.depth, 1, &destination->offset.z, &destination->extent.depth);
}

static void copy_texels(struct d3d11_context *context, struct d3d11_resource *to, UINT to_subresource, VkOffset3D at,
                        struct d3d11_resource *from, UINT from_subresource, const D3D11_BOX *box)
{
    struct gpu_region source, destination;

    if (!find_region(from, from_subresource, box, &source))
        reject(context->child.device, COPY_SOURCE_INVALID);
    else if (!find_destination_region(to, to_subresource, at, from, &source, &destination))
        reject(context->child.device, COPY_DESTINATION_INVALID);
    else if ((needs_whole_copy(to) && !is_whole(&destination)) || (needs_whole_copy(from) && !is_whole(&source)))
        reject(context->child.device, COPY_NOT_WHOLE);
    else
        gpu_record_copy_image(context->recorder, &destination, &source);
}

static void copy_bytes(struct d3d11_context *context, struct d3d11_resource *to, UINT to_subresource, UINT to_offset,
                       struct d3d11_resource *from, UINT from_subresource, const D3D11_BOX *box)
{
    UINT offset, size;

    if (!find_buffer_range(from, from_subresource, box, &offset, &size))
        reject(context->child.device, COPY_SOURCE_INVALID);
    else if (to_subresource || !range_fits(to_offset, size, to->desc.width))
        reject(context->child.device, COPY_DESTINATION_INVALID);
    else
        gpu_record_copy_buffer(context->recorder, to->child.gpu, to_offset, from->child.gpu, offset, size);
}

CONTEXT_METHOD(CopySubresourceRegion, struct d3d11_resource *to, UINT to_subresource, UINT x, UINT y, UINT z,
               struct d3d11_resource *from, UINT from_subresource, const D3D11_BOX *box)
{
    D3D11_LOCK(context);
    if (!validate_destination(context, to) || !validate_source(context, from) || is_empty(box) ||
        !validate_copy(context, to, from))
        return;
    if (d3d11_is_buffer(to))
        copy_bytes(context, to, to_subresource, x, from, from_subresource, box);
    else
        copy_texels(context, to, to_subresource, (VkOffset3D){x, y, z}, from, from_subresource, box);
}

/* The flags are ignored: the tracker finds for itself the hazards that they rule out. */
CONTEXT_METHOD(CopySubresourceRegion1, struct d3d11_resource *to, UINT to_subresource, UINT x, UINT y, UINT z,
               struct d3d11_resource *from, UINT from_subresource, const D3D11_BOX *box, UINT flags)
{
    d3d11_CopySubresourceRegion(context, to, to_subresource, x, y, z, from, from_subresource, box);
}

static bool have_same_size(const struct d3d11_resource *a, const struct d3d11_resource *b)
{
    if (a->desc.dimension != b->desc.dimension || d3d11_is_buffer(a))
        return a->desc.dimension == b->desc.dimension && a->desc.width == b->desc.width;

    VkExtent2D a_block = block_extent(a), b_block = block_extent(b);
    return a->desc.width / a_block.width == b->desc.width / b_block.width &&
           a->desc.height / a_block.height == b->desc.height / b_block.height && a->desc.depth == b->desc.depth &&
           a->desc.mips == b->desc.mips && a->desc.layers == b->desc.layers;
}

CONTEXT_METHOD(CopyResource, struct d3d11_resource *to, struct d3d11_resource *from)
{
    D3D11_LOCK(context);
    if (!validate_destination(context, to) || !validate_source(context, from) || !validate_copy(context, to, from))
        return;
    if (to == from || !have_same_size(to, from)) {
        reject(context->child.device, COPY_SIZES_DIFFER);
    } else if (d3d11_is_buffer(to)) {
        copy_bytes(context, to, 0, 0, from, 0, NULL);
    } else {
        for (UINT i = 0; i < d3d11_subresource_count(&to->desc); i++)
            copy_texels(context, to, i, (VkOffset3D){0}, from, i, NULL);
    }
}

CONTEXT_METHOD(CopyStructureCount, struct d3d11_resource *to, UINT offset, struct d3d11_view *view)
{
    D3D11_LOCK(context);
    if (!validate_destination(context, to) || !d3d11_validate_child(context, view))
        return;

    struct gpu_buffer *counter = ((struct gpu_view *)view->child.gpu)->counter;
    if (!counter)
        reject(context->child.device, COUNT_SOURCE_INVALID);
    else if (!d3d11_is_buffer(to) || offset % 4 || !range_fits(offset, sizeof(UINT), to->desc.width))
        reject_with(context->child.device, COUNT_OFFSET_INVALID, "%u", offset);
    else
        gpu_record_copy_buffer(context->recorder, to->child.gpu, offset, counter, 0, sizeof(UINT));
}

static bool can_resolve_as(const struct d3d11_resource *texture, DXGI_FORMAT format)
{
    const struct gpu_format *own = gpu_format(texture->desc.format);

    return texture->desc.format == format ||
           ((dxgi_is_typeless(own) || texture->is_back_buffer) && own->family == gpu_format(format)->family);
}

CONTEXT_METHOD(ResolveSubresource, struct d3d11_resource *to, UINT to_subresource, struct d3d11_resource *from,
               UINT from_subresource, DXGI_FORMAT format)
{
    D3D11_LOCK(context);
    struct d3d11_device *device = context->child.device;
    struct gpu_region source, destination;

    if (!validate_destination(context, to) || !validate_source(context, from))
        return;
    if (from->child.kind != KIND_TEXTURE_2D || !find_region(from, from_subresource, NULL, &source))
        reject(device, RESOLVE_SOURCE_INVALID);
    else if (to->child.kind != KIND_TEXTURE_2D || to->desc.samples.Count > 1 || to->desc.usage != D3D11_USAGE_DEFAULT ||
             !find_region(to, to_subresource, NULL, &destination) ||
             memcmp(&destination.extent, &source.extent, sizeof(source.extent)) != 0)
        reject(device, RESOLVE_DESTINATION_INVALID);
    else if (!(d3d11_format_support(device, format) & D3D11_FORMAT_SUPPORT_MULTISAMPLE_RESOLVE) ||
             !can_resolve_as(to, format) || !can_resolve_as(from, format))
        reject_with(device, RESOLVE_FORMAT_INVALID, "format %u", format);
    else if (from->desc.samples.Count == 1) /* Games resolve whether or not they have switched multisampling on. */
        gpu_record_copy_image(context->recorder, &destination, &source);
    else
        gpu_record_resolve(context->recorder, &destination, &source, format);
}
