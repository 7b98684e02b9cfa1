/* CopyRects and UpdateTexture. */
#include "d3d8/resource/texture.h"

#include "base/log.h"
#include "d3d8/device.h"

static HRESULT copy_on_gpu(struct device *device, const struct surface *to, const D3DBOX *to_box,
                           const struct surface *from, const D3DBOX *from_box)
{
    struct gpu_region destination = surface_region(to, to_box), source = surface_region(from, from_box);

    if (to->texture->desc.samples == from->texture->desc.samples)
        gpu_record_copy_image(device->recorder, &destination, &source);
    else
        gpu_record_resolve(device->recorder, &destination, &source, from->texture->format->stored_as);
    return D3D_OK;
}

static HRESULT copy_box(struct device *device, struct surface *to, const D3DBOX *to_box, struct surface *from,
                        const D3DBOX *from_box)
{
    if (to->texture->desc.samples && to->texture->desc.samples != from->texture->desc.samples) {
        log_unimplemented("CopyRects into a multisampled surface from one that is not");
        return D3DERR_INVALIDCALL;
    }
    if (surface_is_gpu_only(to) && surface_is_gpu_only(from))
        return copy_on_gpu(device, to, to_box, from, from_box);
    if (!backing_map(&from->texture->memory) || !backing_map(&to->texture->memory))
        return E_OUTOFMEMORY;
    if (!surface_is_gpu_only(from)) {
        struct gpu_texels texels = surface_texels(from, from_box);

        return surface_write(to, to_box, &texels);
    }

    struct gpu_texels texels = surface_texels(to, to_box);
    HRESULT result = surface_read(from, from_box, &texels);
    return FAILED(result) ? result : surface_changed(to, to_box);
}

/* Computes the source and destination boxes. Returns false if either is out of bounds or not block-aligned. */
static bool compute_copy_boxes(const struct surface *to, const POINT *point, const struct surface *from,
                               const RECT *rect, D3DBOX *to_box, D3DBOX *from_box)
{
    *to_box = *from_box = rect ? box_from_rect(rect) : surface_box(from);
    if (point) {
        VkExtent3D extent = box_extent(from_box);

        *to_box = (D3DBOX){point->x, point->y, point->x + extent.width, point->y + extent.height, 0, 1};
    }
    return surface_contains(from, from_box) && surface_contains(to, to_box) && surface_box_is_aligned(from, from_box) &&
           surface_box_is_aligned(to, to_box);
}

static HRESULT STDMETHODCALLTYPE device_CopyRects(IDirect3DDevice8 *iface, IDirect3DSurface8 *source, const RECT *rects,
                                                  UINT count, IDirect3DSurface8 *destination, const POINT *points)
{
    ENTER_DEVICE(iface);
    struct surface *from = surface_from(source), *to = surface_from(destination);
    D3DBOX to_box, from_box;
    HRESULT result = D3D_OK;

    if (!from || !to)
        return reject(POINTER_MISSING);
    if (from->texture->resource.device != device || to->texture->resource.device != device)
        return reject(OTHER_DEVICE);
    if (from->texture->format != to->texture->format || (from->texture->format->traits & FORMAT_DEPTH))
        return reject(COPY_FORMATS);
    if (from->locked || to->locked)
        return reject(ALREADY_LOCKED);

    count = rects ? count : 1;
    for (UINT i = 0; i < count; i++) {
        if (!compute_copy_boxes(to, points ? &points[i] : NULL, from, rects ? &rects[i] : NULL, &to_box, &from_box))
            return reject(REGION_INVALID);
    }
    for (UINT i = 0; i < count && SUCCEEDED(result); i++) {
        compute_copy_boxes(to, points ? &points[i] : NULL, from, rects ? &rects[i] : NULL, &to_box, &from_box);
        result = copy_box(device, to, &to_box, from, &from_box);
    }
    return result;
}

static bool extent_contained_in(VkExtent3D inner, VkExtent3D outer)
{
    return inner.width <= outer.width && inner.height <= outer.height && inner.depth <= outer.depth;
}

/* Skips the source's top mip levels that are larger than the destination. */
static bool update_face(struct texture *to, struct texture *from, unsigned face)
{
    struct surface *source = &from->surfaces[face * from->desc.levels],
                   *destination = &to->surfaces[face * to->desc.levels];
    const struct dirty_region *dirty = &from->dirty[face];
    unsigned first = 0;

    while (first + 1 < from->desc.levels && !extent_contained_in(source[first].extent, destination->extent))
        first++;
    for (unsigned level = 0; level < MIN(to->desc.levels, from->desc.levels - first); level++) {
        for (unsigned i = 0; i < dirty->count; i++) {
            D3DBOX box = surface_scale_box(&source[first + level], first + level, dirty->boxes[i]);

            box = surface_scale_box(&destination[level], 0, box);
            struct gpu_texels texels = surface_texels(&source[first + level], &box);
            if (FAILED(surface_write(&destination[level], &box, &texels)))
                return false;
        }
    }
    from->dirty[face].count = 0;
    return true;
}

static HRESULT STDMETHODCALLTYPE device_UpdateTexture(IDirect3DDevice8 *iface, IDirect3DBaseTexture8 *source,
                                                      IDirect3DBaseTexture8 *destination)
{
    ENTER_DEVICE(iface);
    struct texture *from = (struct texture *)source, *to = (struct texture *)destination;

    if (!from || !to)
        return reject(POINTER_MISSING);
    if (from->resource.device != device || to->resource.device != device)
        return reject(OTHER_DEVICE);
    if (from->desc.pool != D3DPOOL_SYSTEMMEM || to->desc.pool != D3DPOOL_DEFAULT || from->desc.type != to->desc.type)
        return reject(UPDATE_POOLS);
    /* Windows accepts any two formats, but the result is garbage unless their texel sizes match, so skip the copy. */
    if (from->format->block_size != to->format->block_size || from->format->block_width != to->format->block_width) {
        reject(COPY_FORMATS);
        return D3D_OK;
    }
    for (unsigned face = 0; face < from->faces; face++) {
        if (!backing_map(&from->memory) || !update_face(to, from, face))
            return E_OUTOFMEMORY;
    }
    return D3D_OK;
}

void add_copy_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(CopyRects);
    METHOD(UpdateTexture);
}
