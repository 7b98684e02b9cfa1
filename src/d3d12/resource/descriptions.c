/* Windows' rules for the description of a resource, and the layouts that follow from one. */
#include "d3d12/resource/resource.h"

enum { TARGET_FLAGS = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET | D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL };

static HRESULT check_buffer(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc)
{
    if (!desc->Width || desc->Height != 1 || desc->DepthOrArraySize != 1 || desc->MipLevels != 1 || desc->Format ||
        desc->SampleDesc.Count != 1 || desc->SampleDesc.Quality || desc->Layout != D3D12_TEXTURE_LAYOUT_ROW_MAJOR)
        return reject(device, BUFFER_DESC_INVALID);
    if (desc->Flags & (D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL | D3D12_RESOURCE_FLAG_ALLOW_SIMULTANEOUS_ACCESS))
        return reject(device, RESOURCE_FLAGS_INVALID);
    return S_OK;
}

static bool has_valid_shape(D3D12_RESOURCE_DESC *desc)
{
    bool is_volume = desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE3D;
    UINT64 most = is_volume ? D3D12_REQ_TEXTURE3D_U_V_OR_W_DIMENSION : D3D12_REQ_TEXTURE2D_U_OR_V_DIMENSION;
    UINT most_rows = desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE1D ? 1 : most, samples = desc->SampleDesc.Count;
    unsigned all_mips = bit_width(MAX(MAX(desc->Width, desc->Height), is_volume ? desc->DepthOrArraySize : 1u));

    if (!desc->MipLevels)
        desc->MipLevels = samples > 1 ? 1 : all_mips;
    if (!samples || samples & (samples - 1) ||
        (samples > 1 && (desc->Dimension != D3D12_RESOURCE_DIMENSION_TEXTURE2D || desc->MipLevels > 1)))
        return false;
    return desc->Width && desc->Width <= most && desc->Height && desc->Height <= most_rows && desc->DepthOrArraySize &&
           desc->DepthOrArraySize <= D3D12_REQ_TEXTURE2D_ARRAY_AXIS_DIMENSION && desc->MipLevels <= all_mips;
}

static bool has_valid_flags(const D3D12_RESOURCE_DESC *desc)
{
    const UINT not_with_depth = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET | D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS |
                                D3D12_RESOURCE_FLAG_ALLOW_SIMULTANEOUS_ACCESS;

    if (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL)
        return !(desc->Flags & not_with_depth) && desc->Dimension != D3D12_RESOURCE_DIMENSION_TEXTURE3D;
    return !(desc->Flags & D3D12_RESOURCE_FLAG_DENY_SHADER_RESOURCE) &&
           (desc->SampleDesc.Count == 1 || desc->Flags & TARGET_FLAGS);
}

HRESULT d3d12_check_resource_desc(struct d3d12_device *device, D3D12_RESOURCE_DESC *desc)
{
    const struct gpu_format *format = gpu_format(desc->Format);

    if (desc->Dimension == D3D12_RESOURCE_DIMENSION_BUFFER)
        return check_buffer(device, desc);
    if (desc->Dimension < D3D12_RESOURCE_DIMENSION_TEXTURE1D || desc->Dimension > D3D12_RESOURCE_DIMENSION_TEXTURE3D ||
        !has_valid_shape(desc))
        return reject(device, TEXTURE_DESC_INVALID);
    if (!format || desc->Width % (format->planes[1] ? 2 : format->block_width) ||
        desc->Height % (format->planes[1] ? 2 : format->block_height) || (format->planes[0] && desc->MipLevels > 1))
        return reject_with(device, TEXTURE_FORMAT_INVALID, "%u", desc->Format);
    return has_valid_flags(desc) ? S_OK : reject(device, RESOURCE_FLAGS_INVALID);
}

struct gpu_image_desc d3d12_image_desc(const D3D12_RESOURCE_DESC *desc)
{
    bool is_volume = desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE3D;

    return (struct gpu_image_desc){
        .type = VK_IMAGE_TYPE_1D + (desc->Dimension - D3D12_RESOURCE_DIMENSION_TEXTURE1D),
        .format = desc->Format,
        .extent = {desc->Width, desc->Height, is_volume ? desc->DepthOrArraySize : 1},
        .mips = desc->MipLevels,
        .layers = is_volume ? 1 : desc->DepthOrArraySize,
        .samples = desc->SampleDesc.Count,
        .uses = (desc->Flags & D3D12_RESOURCE_FLAG_DENY_SHADER_RESOURCE ? 0 : GPU_USE_SAMPLED) |
                (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS ? GPU_USE_STORAGE : 0) |
                (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET ? GPU_USE_COLOUR_TARGET : 0) |
                (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL ? GPU_USE_DEPTH_TARGET : 0),
        .cube = desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE2D && desc->Width == desc->Height &&
                desc->DepthOrArraySize >= 6 && desc->SampleDesc.Count == 1,
        .castable = true,
    };
}

unsigned d3d12_plane_count(const struct gpu_format *format)
{
    return format->planes[1] || format->flags & GPU_FORMAT_STENCIL ? 2 : 1;
}

D3D12_SUBRESOURCE_FOOTPRINT d3d12_plane_footprint(const struct gpu_image_desc *desc, unsigned mip, unsigned plane)
{
    const struct gpu_format *format = gpu_format(desc->format);
    VkExtent3D extent = gpu_mip_extent(desc, mip);
    D3D12_SUBRESOURCE_FOOTPRINT footprint = {desc->format, align_up(extent.width, format->block_width),
                                             align_up(extent.height, format->block_height), extent.depth, 0};

    if (format->flags & GPU_FORMAT_STENCIL) {
        footprint.Format = plane ? DXGI_FORMAT_R8_TYPELESS : DXGI_FORMAT_R32_TYPELESS;
    } else if (format->planes[1]) {
        footprint.Format = format->planes[plane];
        footprint.Width >>= plane;
        footprint.Height >>= plane;
    }
    return footprint;
}

struct footprint_outputs {
    D3D12_PLACED_SUBRESOURCE_FOOTPRINT *layouts;
    UINT *row_counts;
    UINT64 *row_sizes;
};

static void put_footprint(const struct footprint_outputs *outputs, UINT index,
                          D3D12_PLACED_SUBRESOURCE_FOOTPRINT layout, UINT row_count, UINT64 row_size)
{
    if (outputs->layouts)
        outputs->layouts[index] = layout;
    if (outputs->row_counts)
        outputs->row_counts[index] = row_count;
    if (outputs->row_sizes)
        outputs->row_sizes[index] = row_size;
}

/* Gives the total size, or all ones if the range is wrong. */
static UINT64 lay_out_texture(const D3D12_RESOURCE_DESC *desc, UINT first, UINT count, UINT64 base,
                              const struct footprint_outputs *outputs)
{
    struct gpu_image_desc image = d3d12_image_desc(desc);
    UINT in_a_plane = image.mips * image.layers;
    UINT64 end = 0;

    if (!range_fits(first, count, (UINT64)in_a_plane * d3d12_plane_count(gpu_format(desc->Format))))
        return UINT64_MAX;
    for (UINT i = 0; i < count; i++) {
        D3D12_SUBRESOURCE_FOOTPRINT plane =
            d3d12_plane_footprint(&image, (first + i) % image.mips, (first + i) / in_a_plane);
        struct gpu_footprint rows = gpu_format_footprint(plane.Format, plane.Width, plane.Height);
        UINT64 offset = align_up(end, D3D12_TEXTURE_DATA_PLACEMENT_ALIGNMENT);
        plane.RowPitch = align_up(rows.row_size, D3D12_TEXTURE_DATA_PITCH_ALIGNMENT);
        put_footprint(outputs, i, (D3D12_PLACED_SUBRESOURCE_FOOTPRINT){base + offset, plane}, rows.row_count,
                      rows.row_size);
        end = offset + ((UINT64)rows.row_count * plane.Depth - 1) * plane.RowPitch + rows.row_size;
    }
    return end;
}

/* Windows answers a bad description by setting every bit of the outputs. */
void STDMETHODCALLTYPE d3d12_GetCopyableFootprints(struct d3d12_device *device, const D3D12_RESOURCE_DESC *given,
                                                   UINT first, UINT count, UINT64 offset,
                                                   D3D12_PLACED_SUBRESOURCE_FOOTPRINT *layouts, UINT *row_counts,
                                                   UINT64 *row_sizes, UINT64 *total)
{
    static const D3D12_PLACED_SUBRESOURCE_FOOTPRINT invalid = {UINT64_MAX, {(DXGI_FORMAT)~0u, ~0u, ~0u, ~0u, ~0u}};
    const struct footprint_outputs outputs = {layouts, row_counts, row_sizes};
    D3D12_RESOURCE_DESC desc = given ? *given : (D3D12_RESOURCE_DESC){0};
    bool is_valid = SUCCEEDED(d3d12_check_resource_desc(device, &desc));
    UINT64 size = UINT64_MAX;

    if (is_valid && desc.Dimension != D3D12_RESOURCE_DIMENSION_BUFFER) {
        size = lay_out_texture(&desc, first, count, offset, &outputs);
    } else if (is_valid && !first && count == 1) {
        D3D12_SUBRESOURCE_FOOTPRINT row = {DXGI_FORMAT_UNKNOWN, desc.Width, 1, 1,
                                           align_up(desc.Width, D3D12_TEXTURE_DATA_PITCH_ALIGNMENT)};
        put_footprint(&outputs, 0, (D3D12_PLACED_SUBRESOURCE_FOOTPRINT){offset, row}, 1, desc.Width);
        size = desc.Width;
    }
    for (UINT i = 0; size == UINT64_MAX && i < count; i++)
        put_footprint(&outputs, i, invalid, UINT32_MAX, UINT64_MAX);
    if (total)
        *total = size;
}
