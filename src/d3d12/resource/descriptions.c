/* Windows' rules for the description of a resource. */
#include "d3d12/resource/resource.h"

static HRESULT check_buffer(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc)
{
    if (!desc->Width || desc->Height != 1 || desc->DepthOrArraySize != 1 || desc->MipLevels != 1 || desc->Format ||
        desc->SampleDesc.Count != 1 || desc->SampleDesc.Quality || desc->Layout != D3D12_TEXTURE_LAYOUT_ROW_MAJOR)
        return reject(device, BUFFER_DESC_INVALID);
    if (desc->Flags & (D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL | D3D12_RESOURCE_FLAG_ALLOW_SIMULTANEOUS_ACCESS))
        return reject(device, RESOURCE_FLAGS_INVALID);
    return S_OK;
}

static unsigned full_mip_count(const D3D12_RESOURCE_DESC *desc)
{
    bool is_volume = desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE3D;

    return bit_width(MAX(MAX(desc->Width, desc->Height), is_volume ? desc->DepthOrArraySize : 1u));
}

/* Windows accepts more mips than the full chain has, so MipLevels is checked only against the API's limit. */
static bool has_valid_extent(D3D12_RESOURCE_DESC *desc)
{
    bool is_volume = desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE3D;
    UINT64 max_size = is_volume ? D3D12_REQ_TEXTURE3D_U_V_OR_W_DIMENSION : D3D12_REQ_TEXTURE2D_U_OR_V_DIMENSION;
    UINT max_height = desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE1D ? 1 : max_size,
         samples = desc->SampleDesc.Count;

    if (!desc->MipLevels)
        desc->MipLevels = samples > 1 ? 1 : full_mip_count(desc);
    if (!samples || samples & (samples - 1) ||
        (samples > 1 && (desc->Dimension != D3D12_RESOURCE_DIMENSION_TEXTURE2D || desc->MipLevels > 1)))
        return false;
    return desc->Width && desc->Width <= max_size && desc->Height && desc->Height <= max_height &&
           desc->DepthOrArraySize && desc->DepthOrArraySize <= D3D12_REQ_TEXTURE2D_ARRAY_AXIS_DIMENSION &&
           desc->MipLevels <= D3D12_REQ_MIP_LEVELS;
}

static bool has_valid_flags(const D3D12_RESOURCE_DESC *desc)
{
    const UINT not_with_depth = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET | D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS |
                                D3D12_RESOURCE_FLAG_ALLOW_SIMULTANEOUS_ACCESS;

    if (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL)
        return !(desc->Flags & not_with_depth) && desc->Dimension != D3D12_RESOURCE_DIMENSION_TEXTURE3D;
    if (desc->SampleDesc.Count > 1 && (desc->Flags & not_with_depth) != D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET)
        return false;
    return !(desc->Flags & D3D12_RESOURCE_FLAG_DENY_SHADER_RESOURCE);
}

static bool has_valid_layout(const D3D12_RESOURCE_DESC *desc)
{
    if (desc->Layout == D3D12_TEXTURE_LAYOUT_ROW_MAJOR)
        return desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_CROSS_ADAPTER &&
               desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE2D && desc->MipLevels == 1 &&
               desc->DepthOrArraySize == 1 && desc->SampleDesc.Count == 1;
    return desc->Layout == D3D12_TEXTURE_LAYOUT_UNKNOWN ||
           (desc->Layout == D3D12_TEXTURE_LAYOUT_64KB_UNDEFINED_SWIZZLE &&
            desc->Dimension != D3D12_RESOURCE_DIMENSION_TEXTURE1D);
}

static bool format_allows_extent(const struct gpu_format *format, const D3D12_RESOURCE_DESC *desc)
{
    if (format->flags & GPU_FORMAT_COMPRESSED)
        return desc->Dimension != D3D12_RESOURCE_DIMENSION_TEXTURE1D;
    if (format->planes[1] && (desc->Width % 2 || desc->Height % 2))
        return false;
    return desc->Width % format->block_width == 0 && (!format->planes[0] || desc->MipLevels == 1);
}

/*
 * Castable formats need the resource's block size. A compressed format may be cast to an uncompressed one, but not the
 * reverse.
 */
static bool has_valid_casts(const struct gpu_format *own, struct cast_list casts)
{
    for (UINT i = 0; i < casts.count && casts.formats; i++) {
        const struct gpu_format *format = gpu_format(casts.formats[i]);

        if (!own ? casts.formats[i] != DXGI_FORMAT_UNKNOWN
                 : !format || format->block_size != own->block_size || format->block_width > own->block_width)
            return false;
    }
    return !casts.count || casts.formats;
}

/*
 * Each usage flag needs a view format that supports it: a castable format if there are any, else one of the family. For
 * depth, Windows always considers the family.
 */
static bool formats_allow_flags(const struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc,
                                struct cast_list casts)
{
    const struct gpu_format *own = gpu_format(desc->Format);
    uint32_t of_family = 0, support = gpu_format_support(device->capabilities, desc->Format);
    uint32_t required = (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET ? GPU_SUPPORTS_COLOUR_TARGET : 0) |
                        (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL ? GPU_SUPPORTS_DEPTH_TARGET : 0) |
                        (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS ? GPU_SUPPORTS_STORAGE : 0);

    for (DXGI_FORMAT id = 0; required & ~support && (unsigned)id < GPU_FORMAT_LIMIT; id++) {
        const struct gpu_format *format = gpu_format(id);

        if (format && (format->family == own->family || format->family == own->planes[0]))
            of_family |= gpu_format_support(device->capabilities, id);
    }
    for (UINT i = 0; i < casts.count; i++)
        support |= gpu_format_support(device->capabilities, casts.formats[i]);
    return !(required & ~(support | (casts.count ? of_family & GPU_SUPPORTS_DEPTH_TARGET : of_family)));
}

HRESULT d3d12_validate_resource_desc(struct d3d12_device *device, D3D12_RESOURCE_DESC *desc, struct cast_list casts)
{
    const struct gpu_format *format = gpu_format(desc->Format);

    if (!has_valid_casts(format, casts))
        return reject(device, CAST_FORMAT_INVALID);
    if (desc->Dimension == D3D12_RESOURCE_DIMENSION_BUFFER)
        return check_buffer(device, desc);
    if (desc->Dimension < D3D12_RESOURCE_DIMENSION_TEXTURE1D || desc->Dimension > D3D12_RESOURCE_DIMENSION_TEXTURE3D ||
        !has_valid_extent(desc) || !has_valid_layout(desc))
        return reject_with(device, TEXTURE_DESC_INVALID, "%llu x %u x %u, %u mips, %u samples, layout %u", desc->Width,
                           desc->Height, desc->DepthOrArraySize, desc->MipLevels, desc->SampleDesc.Count, desc->Layout);
    if (!has_valid_flags(desc))
        return reject_with(device, RESOURCE_FLAGS_INVALID, "%#x", desc->Flags);
    if (!format || !format_allows_extent(format, desc) || !formats_allow_flags(device, desc, casts))
        return reject_with(device, TEXTURE_FORMAT_INVALID, "%u", desc->Format);
    return S_OK;
}

struct gpu_image_desc d3d12_image_desc(const D3D12_RESOURCE_DESC *desc, struct cast_list casts)
{
    bool is_volume = desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE3D;
    /* MIN and MAX resolves sample the texture in a meta shader. */
    bool is_sampled = !(desc->Flags & D3D12_RESOURCE_FLAG_DENY_SHADER_RESOURCE) || desc->SampleDesc.Count > 1;
    struct gpu_image_desc image = {
        .type = VK_IMAGE_TYPE_1D + (desc->Dimension - D3D12_RESOURCE_DIMENSION_TEXTURE1D),
        .format = desc->Format,
        .extent = {desc->Width, desc->Height, is_volume ? desc->DepthOrArraySize : 1},
        .mips = MIN(desc->MipLevels, full_mip_count(desc)),
        .layers = is_volume ? 1 : desc->DepthOrArraySize,
        .samples = desc->SampleDesc.Count,
        .uses = (is_sampled ? GPU_USE_SAMPLED : 0) |
                (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS ? GPU_USE_STORAGE : 0) |
                (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET ? GPU_USE_COLOUR_TARGET : 0) |
                (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL ? GPU_USE_DEPTH_TARGET : 0),
        .cube = desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE2D && desc->Width == desc->Height &&
                desc->DepthOrArraySize >= 6 && desc->SampleDesc.Count == 1,
        .castable = true,
        .on_any_queue = true,
        .is_simultaneous = desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_SIMULTANEOUS_ACCESS,
    };

    for (UINT i = 0; i < casts.count; i++)
        image.cast_formats[casts.formats[i] / 64] |= 1ull << casts.formats[i] % 64;
    return image;
}
