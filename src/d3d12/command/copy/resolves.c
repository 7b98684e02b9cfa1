/* Resolves: of a subresource, of a region, and at the end of a render pass. */
#include "d3d12/command/copy/copies.h"

#include <string.h>

static bool has_depth(const struct copy_location *location)
{
    return location->region.image->aspects & VK_IMAGE_ASPECT_DEPTH_BIT;
}

static bool can_resolve(const struct d3d12_list *list, const struct copy_location *to, const struct copy_location *from,
                        DXGI_FORMAT given, D3D12_RESOLVE_MODE mode)
{
    const struct gpu_format *format = gpu_format(given);
    uint32_t support = format ? gpu_format_support(d3d12_device_of(&list->com)->capabilities, given) : 0;
    DXGI_FORMAT family = from->region.image->format->family;

    if (!format || format->number == GPU_TYPELESS || format->family != family ||
        to->region.image->format->family != family || to->plane != from->plane ||
        to->resource->desc.Dimension != D3D12_RESOURCE_DIMENSION_TEXTURE2D ||
        to->resource->desc.SampleDesc.Count != 1 || from->resource->desc.SampleDesc.Count == 1)
        return false;
    if (has_depth(to) || has_depth(from))
        return mode != D3D12_RESOLVE_MODE_AVERAGE || from->plane != 1;
    return support & (mode == D3D12_RESOLVE_MODE_AVERAGE ? GPU_SUPPORTS_RESOLVE : GPU_SUPPORTS_COLOUR_TARGET);
}

/* No image needs decompressing here, so this mode is a copy, or nothing if source and destination are the same. */
static bool decompress(struct d3d12_list *list, const struct copy_location *to, const struct copy_location *from)
{
    bool is_in_place = to->resource == from->resource && to->region.subresource == from->region.subresource &&
                       !memcmp(&to->region.offset, &from->region.offset, sizeof(VkOffset3D));

    return is_in_place || d3d12_copy_locations(list, to, from);
}

static bool resolve_locations(struct d3d12_list *list, const struct copy_location *to, const struct copy_location *from,
                              DXGI_FORMAT format, D3D12_RESOLVE_MODE mode)
{
    static const VkResolveModeFlagBits modes[] = {
        [D3D12_RESOLVE_MODE_MIN] = VK_RESOLVE_MODE_MIN_BIT,
        [D3D12_RESOLVE_MODE_MAX] = VK_RESOLVE_MODE_MAX_BIT,
        [D3D12_RESOLVE_MODE_AVERAGE] = VK_RESOLVE_MODE_AVERAGE_BIT,
    };

    if (mode == D3D12_RESOLVE_MODE_DECOMPRESS)
        return decompress(list, to, from);
    if ((UINT)mode >= COUNT_OF(modes) || !can_resolve(list, to, from, format, mode))
        return false;
    if (!has_depth(to) && !has_depth(from) && !gpu_image_allows_view(from->region.image, format)) {
        log_once(LOG_WARNING, "A resolve names a format that its source cannot be cast to. The source's own is used.");
        format = from->region.image->desc.format;
    }

    struct gpu_encoder *encoder = d3d12_begin_predicated(list);
    d3d12_prepare_overwrite(list, to, from);
    gpu_encode_resolve_plane(encoder, &to->region, &from->region, from->plane == 1, format, modes[mode]);
    d3d12_end_predicated(list);
    return true;
}

static bool find_locations(const struct d3d12_resolve *resolve, struct copy_location *to, struct copy_location *from)
{
    return resolve->to && resolve->from && d3d12_find_subresource(resolve->to, resolve->where.DstSubresource, to) &&
           d3d12_find_subresource(resolve->from, resolve->where.SrcSubresource, from);
}

/* A rectangle of all zeros is the whole source. */
void d3d12_resolve(struct d3d12_list *list, const struct d3d12_resolve *resolve)
{
    D3D12_RECT rect = resolve->where.SrcRect;
    struct copy_location to, from;

    if (!find_locations(resolve, &to, &from)) {
        fail_command(list, RESOLVE_INVALID);
        return;
    }
    if (!rect.left && !rect.top && !rect.right && !rect.bottom)
        rect = (D3D12_RECT){0, 0, (LONG)from.shape.Width, (LONG)from.shape.Height};
    if (rect.left >= rect.right || rect.top >= rect.bottom)
        return;
    VkExtent3D extent = {(UINT)rect.right - rect.left, (UINT)rect.bottom - rect.top, 1};
    if (!d3d12_narrow_location(&from, rect.left, rect.top, 0, extent) ||
        !d3d12_narrow_location(&to, resolve->where.DstX, resolve->where.DstY, 0, extent) ||
        !resolve_locations(list, &to, &from, resolve->format, resolve->mode))
        fail_command(list, RESOLVE_INVALID);
}

void STDMETHODCALLTYPE d3d12_ResolveSubresource(struct d3d12_list *list, struct d3d12_resource *to, UINT to_index,
                                                struct d3d12_resource *from, UINT from_index, DXGI_FORMAT format)
{
    d3d12_ResolveSubresourceRegion(list, to, to_index, 0, 0, from, from_index, NULL, format,
                                   D3D12_RESOLVE_MODE_AVERAGE);
}

void STDMETHODCALLTYPE d3d12_ResolveSubresourceRegion(struct d3d12_list *list, struct d3d12_resource *to, UINT to_index,
                                                      UINT x, UINT y, struct d3d12_resource *from, UINT from_index,
                                                      const D3D12_RECT *rect, DXGI_FORMAT format,
                                                      D3D12_RESOLVE_MODE mode)
{
    struct d3d12_resolve resolve = {to, from, {from_index, to_index, x, y, {0}}, format, mode};

    if (rect)
        resolve.where.SrcRect = *rect;
    if (d3d12_list_accepts_outside_pass(list, GRAPHICS_COMMAND) && (!rect || rect->left < rect->right))
        d3d12_resolve(list, &resolve);
}
