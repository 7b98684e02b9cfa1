/* A resource's size and alignment in a heap, and its copyable footprints in a buffer. */
#include "d3d12/resource/resource.h"

UINT64 d3d12_default_alignment(const D3D12_RESOURCE_DESC *desc)
{
    return desc->SampleDesc.Count > 1 ? D3D12_DEFAULT_MSAA_RESOURCE_PLACEMENT_ALIGNMENT
                                      : D3D12_DEFAULT_RESOURCE_PLACEMENT_ALIGNMENT;
}

static bool is_valid_alignment(const D3D12_RESOURCE_DESC *desc, const struct gpu_image_desc *image)
{
    bool is_multisampled = image->samples > 1;
    UINT64 small =
        is_multisampled ? D3D12_SMALL_MSAA_RESOURCE_PLACEMENT_ALIGNMENT : D3D12_SMALL_RESOURCE_PLACEMENT_ALIGNMENT;

    if (desc->Alignment == small)
        return (is_multisampled || !(desc->Flags & ATTACHMENT_FLAGS)) &&
               gpu_image_layout(image, 0).size * image->samples <= d3d12_default_alignment(desc);
    return !desc->Alignment || desc->Alignment == d3d12_default_alignment(desc) ||
           desc->Alignment == D3D12_DEFAULT_MSAA_RESOURCE_PLACEMENT_ALIGNMENT;
}

/* If the device cannot give a small texture the small alignment, this returns the default one, as Windows does. */
D3D12_RESOURCE_ALLOCATION_INFO d3d12_allocation_info(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc,
                                                     struct cast_list casts)
{
    UINT64 default_alignment = d3d12_default_alignment(desc),
           alignment = desc->Alignment ? desc->Alignment : default_alignment;
    uint64_t size = desc->Width, needed_alignment = 1;
    bool is_valid = alignment == default_alignment && size <= INT64_MAX;

    if (desc->Dimension != D3D12_RESOURCE_DIMENSION_BUFFER) {
        struct gpu_image_desc image = d3d12_image_desc(desc, casts);

        is_valid = is_valid_alignment(desc, &image);

        VkResult result = is_valid ? gpu_image_requirements(device->gpu, &image, &size, &needed_alignment) : VK_SUCCESS;
        if (result) /* an alignment of 1 tells the caller that memory ran out */
            return (D3D12_RESOURCE_ALLOCATION_INFO){UINT64_MAX, gpu_is_out_of_memory(result) ? 1 : default_alignment};
    }
    if (!is_valid) {
        reject_with(device, ALIGNMENT_INVALID, "%llu", desc->Alignment);
        return (D3D12_RESOURCE_ALLOCATION_INFO){UINT64_MAX, default_alignment};
    }
    if (needed_alignment > alignment)
        alignment = default_alignment;
    return (D3D12_RESOURCE_ALLOCATION_INFO){align_up(size, alignment), alignment};
}

/* An array of D3D12_RESOURCE_DESC or D3D12_RESOURCE_DESC1, with their castable formats. */
struct desc_array {
    const void *descs;
    size_t stride;
    UINT count;
    const UINT32 *cast_counts;
    const DXGI_FORMAT *const *casts;
};

static D3D12_RESOURCE_ALLOCATION_INFO sum_allocation_info(struct d3d12_device *device, struct desc_array array,
                                                          D3D12_RESOURCE_ALLOCATION_INFO1 *each)
{
    D3D12_RESOURCE_ALLOCATION_INFO total = {0, 1};

    for (UINT i = 0; i < array.count && array.descs; i++) {
        D3D12_RESOURCE_DESC desc = *(const D3D12_RESOURCE_DESC *)((const char *)array.descs + i * array.stride);
        struct cast_list casts = {array.cast_counts ? array.cast_counts[i] : 0, array.casts ? array.casts[i] : NULL};

        if (FAILED(d3d12_validate_resource_desc(device, &desc, casts)))
            return (D3D12_RESOURCE_ALLOCATION_INFO){UINT64_MAX, d3d12_default_alignment(&desc)};
        D3D12_RESOURCE_ALLOCATION_INFO info = d3d12_allocation_info(device, &desc, casts);
        if (info.SizeInBytes == UINT64_MAX)
            return info;

        UINT64 offset = align_up(total.SizeInBytes, info.Alignment);
        if (each)
            each[i] = (D3D12_RESOURCE_ALLOCATION_INFO1){offset, info.Alignment, info.SizeInBytes};
        total = (D3D12_RESOURCE_ALLOCATION_INFO){offset + info.SizeInBytes, MAX(total.Alignment, info.Alignment)};
    }
    total.SizeInBytes = align_up(total.SizeInBytes, total.Alignment);
    return total;
}

D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE
d3d12_GetResourceAllocationInfo1(struct d3d12_device *device, D3D12_RESOURCE_ALLOCATION_INFO *total, UINT nodes,
                                 UINT count, const D3D12_RESOURCE_DESC *descs, D3D12_RESOURCE_ALLOCATION_INFO1 *each)
{
    *total = sum_allocation_info(device, (struct desc_array){descs, sizeof(*descs), count, NULL, NULL}, each);
    return total;
}

D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE d3d12_GetResourceAllocationInfo(struct d3d12_device *device,
                                                                                  D3D12_RESOURCE_ALLOCATION_INFO *total,
                                                                                  UINT nodes, UINT count,
                                                                                  const D3D12_RESOURCE_DESC *descs)
{
    return d3d12_GetResourceAllocationInfo1(device, total, nodes, count, descs, NULL);
}

D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE
d3d12_GetResourceAllocationInfo3(struct d3d12_device *device, D3D12_RESOURCE_ALLOCATION_INFO *total, UINT nodes,
                                 UINT count, const D3D12_RESOURCE_DESC1 *descs, const UINT32 *cast_counts,
                                 const DXGI_FORMAT *const *casts, D3D12_RESOURCE_ALLOCATION_INFO1 *each)
{
    *total = sum_allocation_info(device, (struct desc_array){descs, sizeof(*descs), count, cast_counts, casts}, each);
    return total;
}

D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE
d3d12_GetResourceAllocationInfo2(struct d3d12_device *device, D3D12_RESOURCE_ALLOCATION_INFO *total, UINT nodes,
                                 UINT count, const D3D12_RESOURCE_DESC1 *descs, D3D12_RESOURCE_ALLOCATION_INFO1 *each)
{
    return d3d12_GetResourceAllocationInfo3(device, total, nodes, count, descs, NULL, NULL, each);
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

static void store_footprint(const struct footprint_outputs *outputs, UINT index,
                            D3D12_PLACED_SUBRESOURCE_FOOTPRINT layout, UINT row_count, UINT64 row_size)
{
    if (outputs->layouts)
        outputs->layouts[index] = layout;
    if (outputs->row_counts)
        outputs->row_counts[index] = row_count;
    if (outputs->row_sizes)
        outputs->row_sizes[index] = row_size;
}

/* Returns the total size, or UINT64_MAX if the range of subresources is invalid. */
static UINT64 compute_texture_footprints(const D3D12_RESOURCE_DESC *desc, UINT first, UINT count, UINT64 base,
                                         const struct footprint_outputs *outputs)
{
    struct gpu_image_desc image = d3d12_image_desc(desc, (struct cast_list){0});
    UINT per_plane = desc->MipLevels * image.layers, planes = d3d12_plane_count(gpu_format(desc->Format));
    UINT64 end = 0;

    if (!range_fits(first, count, (UINT64)per_plane * planes))
        return UINT64_MAX;
    for (UINT i = 0; i < count; i++) {
        D3D12_SUBRESOURCE_FOOTPRINT plane =
            d3d12_plane_footprint(&image, (first + i) % desc->MipLevels, (first + i) / per_plane);
        struct gpu_footprint rows = gpu_format_footprint(plane.Format, plane.Width, plane.Height);
        UINT64 offset = align_up(end, D3D12_TEXTURE_DATA_PLACEMENT_ALIGNMENT);
        /* Windows doubles the row pitch alignment of two-plane formats. */
        plane.RowPitch = align_up(rows.row_size, (UINT64)D3D12_TEXTURE_DATA_PITCH_ALIGNMENT * planes);
        store_footprint(outputs, i, (D3D12_PLACED_SUBRESOURCE_FOOTPRINT){base + offset, plane}, rows.row_count,
                        rows.row_size);
        end = offset + ((UINT64)rows.row_count * plane.Depth - 1) * plane.RowPitch + rows.row_size;
    }
    return end;
}

/* For an invalid description, Windows sets every bit of the outputs. */
void STDMETHODCALLTYPE d3d12_GetCopyableFootprints(struct d3d12_device *device, const D3D12_RESOURCE_DESC *given,
                                                   UINT first, UINT count, UINT64 offset,
                                                   D3D12_PLACED_SUBRESOURCE_FOOTPRINT *layouts, UINT *row_counts,
                                                   UINT64 *row_sizes, UINT64 *total)
{
    static const D3D12_PLACED_SUBRESOURCE_FOOTPRINT invalid = {UINT64_MAX, {(DXGI_FORMAT)~0u, ~0u, ~0u, ~0u, ~0u}};
    const struct footprint_outputs outputs = {layouts, row_counts, row_sizes};
    D3D12_RESOURCE_DESC desc = given ? *given : (D3D12_RESOURCE_DESC){0};
    UINT64 size = UINT64_MAX;

    /*
     * These flags may be valid only through castable formats, which this call is not given, so they are not validated.
     */
    if (desc.SampleDesc.Count == 1 && !(desc.Flags & D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL))
        desc.Flags &= ~(D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET | D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS);
    bool is_valid = SUCCEEDED(d3d12_validate_resource_desc(device, &desc, (struct cast_list){0}));
    if (is_valid && desc.Dimension != D3D12_RESOURCE_DIMENSION_BUFFER) {
        size = compute_texture_footprints(&desc, first, count, offset, &outputs);
    } else if (is_valid && !first && count == 1) {
        D3D12_SUBRESOURCE_FOOTPRINT row = {DXGI_FORMAT_UNKNOWN, desc.Width, 1, 1,
                                           align_up(desc.Width, D3D12_TEXTURE_DATA_PITCH_ALIGNMENT)};
        store_footprint(&outputs, 0, (D3D12_PLACED_SUBRESOURCE_FOOTPRINT){offset, row}, 1, desc.Width);
        size = desc.Width;
    }
    for (UINT i = 0; size == UINT64_MAX && i < count; i++)
        store_footprint(&outputs, i, invalid, UINT32_MAX, UINT64_MAX);
    if (total)
        *total = size;
}
