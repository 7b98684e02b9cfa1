/* The memory layout of linear images and of staging copies. */
#include "gpu/resource/image.h"

#include <string.h>

enum { ROW_ALIGNMENT = 4, SUBRESOURCE_ALIGNMENT = 16 };

static struct gpu_layout mip_layout(const struct gpu_image_desc *desc, uint32_t mip)
{
    VkExtent3D extent = gpu_mip_extent(desc, mip);
    struct gpu_footprint footprint = gpu_format_footprint(desc->format, extent.width, extent.height);
    uint32_t row_pitch = align_up(footprint.row_size, ROW_ALIGNMENT);
    uint64_t slice_pitch = (uint64_t)row_pitch * footprint.row_count;

    return (struct gpu_layout){.size = slice_pitch * extent.depth, .row_pitch = row_pitch, .slice_pitch = slice_pitch};
}

struct gpu_layout gpu_image_layout(const struct gpu_image_desc *desc, uint32_t subresource)
{
    struct gpu_layout layout = mip_layout(desc, subresource % desc->mips);
    uint64_t layer_size = 0;

    for (uint32_t mip = 0; mip < desc->mips; mip++) {
        if (mip == subresource % desc->mips)
            layout.offset = layer_size;
        layer_size += align_up(mip_layout(desc, mip).size, SUBRESOURCE_ALIGNMENT);
    }
    layout.offset += subresource / desc->mips * layer_size;
    return layout;
}

void gpu_copy_texels(void *to, uint32_t row_pitch, uint64_t slice_pitch, const struct gpu_texels *from,
                     DXGI_FORMAT format, VkExtent3D extent)
{
    struct gpu_footprint footprint = gpu_format_footprint(format, extent.width, extent.height);
    bool is_tight = from->row_pitch == footprint.row_size && row_pitch == footprint.row_size;
    size_t run = is_tight ? (size_t)footprint.row_size * footprint.row_count : footprint.row_size;

    for (size_t z = 0; z < extent.depth; z++) {
        for (size_t y = 0; y < (is_tight ? 1 : footprint.row_count); y++)
            memcpy((char *)to + z * slice_pitch + y * row_pitch,
                   (const char *)from->data + z * from->slice_pitch + y * from->row_pitch, run);
    }
}

uint64_t gpu_image_linear_size(const struct gpu_image_desc *desc)
{
    return gpu_image_layout(desc, desc->mips * desc->layers).offset;
}

void gpu_image_lay_out(const struct gpu_image_desc *desc, const struct gpu_texels *contents, char *to)
{
    for (uint32_t i = 0; i < desc->mips * desc->layers; i++) {
        struct gpu_layout layout = gpu_image_layout(desc, i);
        gpu_copy_texels(to + layout.offset, layout.row_pitch, layout.slice_pitch, &contents[i], desc->format,
                        gpu_mip_extent(desc, i % desc->mips));
    }
}
