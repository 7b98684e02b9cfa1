/* Validates, aligns and scales boxes within a surface, and locates them in memory and in the image. */
#include "d3d8/resource/texture.h"

bool surface_contains(const struct surface *surface, const D3DBOX *box)
{
    return box->Left < box->Right && box->Right <= surface->extent.width && box->Top < box->Bottom &&
           box->Bottom <= surface->extent.height && box->Front < box->Back && box->Back <= surface->extent.depth;
}

/* Grows a box to whole compression blocks, clamped to the surface. */
static D3DBOX align_box(const struct surface *surface, D3DBOX box)
{
    uint32_t width = surface->texture->format->block_width, height = surface->texture->format->block_height;

    box.Left -= box.Left % width;
    box.Top -= box.Top % height;
    box.Right = MIN(align_up(box.Right, width), surface->extent.width);
    box.Bottom = MIN(align_up(box.Bottom, height), surface->extent.height);
    box.Back = MIN(box.Back, surface->extent.depth);
    return box;
}

bool surface_box_is_aligned(const struct surface *surface, const D3DBOX *box)
{
    D3DBOX aligned = align_box(surface, *box);

    return !memcmp(&aligned, box, sizeof(aligned));
}

D3DBOX surface_scale_box(const struct surface *surface, unsigned level, D3DBOX box)
{
    uint32_t step = 1u << level;

    return align_box(surface, (D3DBOX){MIN(box.Left / step, surface->extent.width - 1),
                                       MIN(box.Top / step, surface->extent.height - 1), divide_up(box.Right, step),
                                       divide_up(box.Bottom, step), MIN(box.Front / step, surface->extent.depth - 1),
                                       divide_up(box.Back, step)});
}

/* The offset is signed, because Windows lets a lock's box lie outside the surface on either side. */
struct gpu_texels surface_texels(const struct surface *surface, const D3DBOX *box)
{
    const struct format *format = surface->texture->format;
    ptrdiff_t offset = (ptrdiff_t)box->Front * (INT)surface->slice_pitch +
                       (ptrdiff_t)(INT)box->Top / format->block_height * (INT)surface->row_pitch +
                       (ptrdiff_t)(INT)box->Left / format->block_width * format->block_size;

    return (struct gpu_texels){backing_address(&surface->texture->memory) + surface->offset + offset,
                               surface->row_pitch, surface->slice_pitch};
}

struct gpu_region surface_region(const struct surface *surface, const D3DBOX *box)
{
    return (struct gpu_region){surface->texture->image,
                               surface->index,
                               {(int32_t)box->Left, (int32_t)box->Top, (int32_t)box->Front},
                               box_extent(box)};
}
