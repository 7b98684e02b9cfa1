/* Validates view descriptions as Windows does, and derives the default one for a NULL description. */
#include "d3d11/device.h"
#include "d3d11/resource/view.h"

#define SRV(name) D3D11_SRV_DIMENSION_##name

/* Indexed by the kind of view: SRV, RTV, DSV, UAV. */
static const struct view_rules {
    UINT bind, support;
    enum d3d11_refusal bad_resource, bad_format, bad_dimension, bad_range;
} all_rules[] = {
    {D3D11_BIND_SHADER_RESOURCE, D3D11_FORMAT_SUPPORT_SHADER_LOAD | D3D11_FORMAT_SUPPORT_SHADER_SAMPLE,
     SRV_RESOURCE_INVALID, SRV_FORMAT_INVALID, SRV_DIMENSION_INVALID, SRV_RANGE_INVALID},
    {D3D11_BIND_RENDER_TARGET, D3D11_FORMAT_SUPPORT_RENDER_TARGET, RTV_RESOURCE_INVALID, RTV_FORMAT_INVALID,
     RTV_DIMENSION_INVALID, RTV_RANGE_INVALID},
    {D3D11_BIND_DEPTH_STENCIL, D3D11_FORMAT_SUPPORT_DEPTH_STENCIL, DSV_RESOURCE_INVALID, DSV_FORMAT_INVALID,
     DSV_DIMENSION_INVALID, DSV_RANGE_INVALID},
    {D3D11_BIND_UNORDERED_ACCESS, D3D11_FORMAT_SUPPORT_TYPED_UNORDERED_ACCESS_VIEW, UAV_RESOURCE_INVALID,
     UAV_FORMAT_INVALID, UAV_DIMENSION_INVALID, UAV_RANGE_INVALID},
};

struct request {
    struct d3d11_device *device;
    enum d3d11_kind kind;
    const struct view_rules *rules;
    const struct d3d11_resource *resource;
    struct d3d11_view_desc *desc;
};

UINT d3d11_view_element_size(const struct d3d11_resource *buffer, const struct d3d11_view_desc *desc)
{
    return buffer->desc.stride ? buffer->desc.stride : gpu_format(desc->format)->block_size;
}

UINT d3d11_view_layer_count(const struct d3d11_view_desc *desc)
{
    return desc->dimension == SRV(TEXTURECUBE) || desc->dimension == SRV(TEXTURECUBEARRAY) ? 6 * desc->count
                                                                                           : desc->count;
}

static D3D11_SRV_DIMENSION default_dimension(enum d3d11_kind kind, const struct d3d11_resource_desc *resource)
{
    bool is_array = resource->layers > 1;

    switch (resource->dimension) {
    case D3D11_RESOURCE_DIMENSION_BUFFER:
        return resource->stride ? SRV(BUFFER) : SRV(UNKNOWN);
    case D3D11_RESOURCE_DIMENSION_TEXTURE1D:
        return is_array ? SRV(TEXTURE1DARRAY) : SRV(TEXTURE1D);
    case D3D11_RESOURCE_DIMENSION_TEXTURE3D:
        return SRV(TEXTURE3D);
    default:
        if (kind == KIND_SRV && resource->misc & D3D11_RESOURCE_MISC_TEXTURECUBE)
            return resource->layers >= 12 ? SRV(TEXTURECUBEARRAY) : SRV(TEXTURECUBE);
        if (resource->samples.Count > 1)
            return is_array ? SRV(TEXTURE2DMSARRAY) : SRV(TEXTURE2DMS);
        return is_array ? SRV(TEXTURE2DARRAY) : SRV(TEXTURE2D);
    }
}

static struct d3d11_view_desc default_desc(enum d3d11_kind kind, const struct d3d11_resource_desc *resource)
{
    struct d3d11_view_desc desc = {.dimension = default_dimension(kind, resource), .count = ~0u, .plane = ~0u};

    desc.mip_count = kind == KIND_SRV ? ~0u : 1;
    if (desc.dimension == SRV(BUFFER))
        desc.count = resource->width / resource->stride;
    else if (desc.dimension == SRV(TEXTURECUBE))
        desc.count = 1;
    return desc;
}

static bool is_valid_dimension(const struct request *request)
{
    const struct d3d11_resource_desc *resource = &request->resource->desc;
    bool is_2d = resource->dimension == D3D11_RESOURCE_DIMENSION_TEXTURE2D;

    switch (request->desc->dimension) {
    case SRV(BUFFER):
    case SRV(BUFFEREX):
        return resource->dimension == D3D11_RESOURCE_DIMENSION_BUFFER;
    case SRV(TEXTURE1D):
    case SRV(TEXTURE1DARRAY):
        return resource->dimension == D3D11_RESOURCE_DIMENSION_TEXTURE1D;
    case SRV(TEXTURE2D):
    case SRV(TEXTURE2DARRAY):
        return is_2d && resource->samples.Count == 1;
    case SRV(TEXTURE2DMS):
    case SRV(TEXTURE2DMSARRAY):
        return is_2d;
    case SRV(TEXTURE3D):
        return resource->dimension == D3D11_RESOURCE_DIMENSION_TEXTURE3D;
    case SRV(TEXTURECUBE):
        return resource->misc & D3D11_RESOURCE_MISC_TEXTURECUBE;
    case SRV(TEXTURECUBEARRAY):
        return resource->misc & D3D11_RESOURCE_MISC_TEXTURECUBE &&
               request->device->limits->level >= D3D_FEATURE_LEVEL_10_1;
    default:
        return false;
    }
}

static bool is_valid_buffer_format(const struct request *request)
{
    const struct d3d11_resource_desc *buffer = &request->resource->desc;
    const struct d3d11_view_desc *desc = request->desc;

    if (desc->flags & D3D11_BUFFER_UAV_FLAG_RAW)
        return desc->format == DXGI_FORMAT_R32_TYPELESS && buffer->misc & D3D11_RESOURCE_MISC_BUFFER_ALLOW_RAW_VIEWS;
    if (buffer->stride)
        return desc->format == DXGI_FORMAT_UNKNOWN;

    UINT support = d3d11_format_support(request->device, desc->format);
    return support & D3D11_FORMAT_SUPPORT_BUFFER && support & request->rules->support;
}

static HRESULT check_buffer_view(const struct request *request)
{
    const UINT counters = D3D11_BUFFER_UAV_FLAG_APPEND | D3D11_BUFFER_UAV_FLAG_COUNTER;
    const struct d3d11_resource *buffer = request->resource;
    struct d3d11_view_desc *desc = request->desc;
    UINT allowed_flags = request->kind == KIND_UAV && buffer->desc.stride ? counters : D3D11_BUFFER_UAV_FLAG_RAW;

    if (desc->flags & ~allowed_flags || desc->flags == counters)
        return reject_with(request->device, VIEW_FLAGS_INVALID, "%#x", desc->flags);
    if (!is_valid_buffer_format(request))
        return reject_with(request->device, request->rules->bad_format, "format %u in a buffer", desc->format);

    UINT elements = buffer->desc.width / d3d11_view_element_size(buffer, desc);
    if (!desc->count || !range_fits(desc->first, desc->count, elements))
        return reject_with(request->device, request->rules->bad_range, "%u elements from %u, of %u", desc->count,
                           desc->first, elements);
    desc->mip_count = 1;
    desc->plane = 0;
    return S_OK;
}

/* Direct3D allows an R32 UAV of these 32-bit typeless formats, so that shaders can edit their texels in place. */
static bool is_r32_uav_cast(const struct request *request)
{
    DXGI_FORMAT own = request->resource->desc.format;

    return request->kind == KIND_UAV && gpu_format(request->desc->format)->family == DXGI_FORMAT_R32_TYPELESS &&
           (own == DXGI_FORMAT_R8G8B8A8_TYPELESS || own == DXGI_FORMAT_R10G10B10A2_TYPELESS ||
            own == DXGI_FORMAT_B8G8R8A8_TYPELESS || own == DXGI_FORMAT_B8G8R8X8_TYPELESS ||
            own == DXGI_FORMAT_R16G16_TYPELESS);
}

/* Also sets `plane` to the plane that the view's format selects. */
static bool is_valid_texture_format(const struct request *request)
{
    struct d3d11_view_desc *desc = request->desc;
    const struct gpu_format *own = gpu_format(request->resource->desc.format), *format = gpu_format(desc->format);

    if (!(d3d11_format_support(request->device, desc->format) & request->rules->support))
        return false;

    UINT requested_plane = desc->plane;
    desc->plane = own->planes[1] && format->family == own->planes[1];
    if (requested_plane != ~0u && requested_plane != desc->plane)
        return false;
    if (own->flags & GPU_FORMAT_VIDEO)
        return format->family == own->planes[desc->plane];
    if (dxgi_is_typeless(own) || request->resource->is_back_buffer)
        return format->family == own->family || is_r32_uav_cast(request);
    return format == own;
}

/* Replaces a count of ~0u with all that remain, and checks the range against `total`. */
static bool resolve_range(UINT first, UINT *count, UINT unit, UINT total)
{
    if (first >= total)
        return false;
    if (*count == ~0u)
        *count = (total - first) / unit;
    return *count && range_fits(first, (uint64_t)*count * unit, total);
}

static bool is_valid_texture_range(const struct request *request)
{
    const struct d3d11_resource_desc *texture = &request->resource->desc;
    struct d3d11_view_desc *desc = request->desc;
    bool is_cube = desc->dimension == SRV(TEXTURECUBE) || desc->dimension == SRV(TEXTURECUBEARRAY);

    if (!resolve_range(desc->first_mip, &desc->mip_count, 1, texture->mips))
        return false;
    if (desc->dimension == SRV(TEXTURE3D) && request->kind != KIND_SRV)
        return resolve_range(desc->first, &desc->count, 1, MAX(texture->depth >> desc->first_mip, 1));
    return resolve_range(desc->first, &desc->count, is_cube ? 6 : 1, texture->layers);
}

static HRESULT check_texture_view(const struct request *request)
{
    struct d3d11_view_desc *desc = request->desc;

    if (desc->format == DXGI_FORMAT_UNKNOWN)
        desc->format = request->resource->desc.format;
    if (!is_valid_texture_format(request))
        return reject_with(request->device, request->rules->bad_format, "format %u in a texture of %s", desc->format,
                           gpu_format(request->resource->desc.format)->name);
    if (!is_valid_texture_range(request))
        return reject_with(request->device, request->rules->bad_range, "%d mips from %u, %d slices from %u",
                           (int)desc->mip_count, desc->first_mip, (int)desc->count, desc->first);
    if (desc->flags & ~(UINT)(D3D11_DSV_READ_ONLY_DEPTH | D3D11_DSV_READ_ONLY_STENCIL))
        return reject_with(request->device, VIEW_FLAGS_INVALID, "%#x", desc->flags);
    return S_OK;
}

HRESULT d3d11_validate_view(struct d3d11_device *device, enum d3d11_kind kind, const struct d3d11_resource *resource,
                            bool is_default, struct d3d11_view_desc *desc)
{
    const struct request request = {device, kind, &all_rules[kind - KIND_SRV], resource, desc};

    if (!resource || resource->child.device != device || !(resource->desc.bind & request.rules->bind))
        return reject(device, request.rules->bad_resource);
    if (resource->is_read_only && kind != KIND_SRV)
        return reject(device, VIEW_WRITES_READ_ONLY);
    if (is_default)
        *desc = default_desc(kind, &resource->desc);
    if (!is_valid_dimension(&request))
        return reject(device, request.rules->bad_dimension);
    return d3d11_is_buffer(resource) ? check_buffer_view(&request) : check_texture_view(&request);
}
