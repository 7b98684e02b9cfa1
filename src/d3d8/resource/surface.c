/* IDirect3DSurface8 and IDirect3DVolume8, and their locks. */
#include "d3d8/resource/texture.h"

#include "d3d8/device.h"

static bool is_volume(const struct surface *surface)
{
    return surface->texture->desc.type == D3DRTYPE_VOLUMETEXTURE;
}

/* Windows does little validation when a mip level of a 2D texture is locked or unlocked. */
static bool has_relaxed_validation(const struct surface *surface)
{
    return surface->texture->desc.type == D3DRTYPE_TEXTURE;
}

static HRESULT STDMETHODCALLTYPE surface_QueryInterface(struct surface *surface, REFIID id, void **out)
{
    if (!out)
        return E_POINTER;
    *out = NULL;
    if (!id || !(IsEqualGUID(id, &IID_IUnknown) ||
                 IsEqualGUID(id, is_volume(surface) ? &IID_IDirect3DVolume8 : &IID_IDirect3DSurface8)))
        return E_NOINTERFACE;
    com_add_ref(surface);
    *out = surface;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE surface_SetPrivateData(struct surface *surface, REFGUID id, const void *data,
                                                        DWORD size, DWORD flags)
{
    return private_data_set_legacy(&surface->private_data, id, data, size, flags);
}

static HRESULT STDMETHODCALLTYPE surface_GetPrivateData(struct surface *surface, REFGUID id, void *data, DWORD *size)
{
    return private_data_get_legacy(&surface->private_data, id, data, size);
}

static HRESULT STDMETHODCALLTYPE surface_FreePrivateData(struct surface *surface, REFGUID id)
{
    return private_data_free_legacy(&surface->private_data, id);
}

static HRESULT STDMETHODCALLTYPE surface_GetContainer(struct surface *surface, REFIID id, void **container)
{
    if (surface->texture->desc.type == D3DRTYPE_SURFACE)
        return com_query_parent(surface, id, container);
    return com_query_interface(surface->texture, id, container);
}

HRESULT STDMETHODCALLTYPE surface_GetDesc(struct surface *surface, D3DSURFACE_DESC *out)
{
    const struct texture_desc *desc = &surface->texture->desc;

    return SET_OUTPUT(out,
                      (D3DSURFACE_DESC){desc->format, D3DRTYPE_SURFACE, desc->usage, desc->pool, surface->slice_pitch,
                                        desc->samples, surface->extent.width, surface->extent.height});
}

HRESULT STDMETHODCALLTYPE volume_GetDesc(struct surface *volume, D3DVOLUME_DESC *out)
{
    const struct texture_desc *desc = &volume->texture->desc;
    VkExtent3D extent = volume->extent;

    return SET_OUTPUT(out,
                      (D3DVOLUME_DESC){desc->format, D3DRTYPE_VOLUME, desc->usage, desc->pool,
                                       volume->slice_pitch * extent.depth, extent.width, extent.height, extent.depth});
}

static bool allows_box(const struct surface *surface, const D3DBOX *box)
{
    if (surface->texture->desc.pool == D3DPOOL_DEFAULT || is_volume(surface))
        return surface_contains(surface, box) && surface_box_is_aligned(surface, box);
    return has_relaxed_validation(surface) || surface_contains(surface, box);
}

static HRESULT lock(struct surface *surface, const D3DBOX *wanted, DWORD flags, struct gpu_texels *texels)
{
    struct texture *texture = surface->texture;
    ENTER_DEVICE(texture->resource.device);
    D3DBOX box = wanted ? *wanted : surface_box(surface);

    if (!texture->desc.lockable)
        return reject(NOT_LOCKABLE);
    if (surface->locked)
        return reject(ALREADY_LOCKED);
    if (!allows_box(surface, &box))
        return reject(REGION_INVALID);
    if (!backing_map(&texture->memory))
        return E_OUTOFMEMORY;

    *texels = surface_texels(surface, &box);
    HRESULT result = texture_is_target(texture) ? surface_read(surface, &box, texels) : D3D_OK;
    if (FAILED(result))
        return result;

    bool skips_dirty_update = (flags & D3DLOCK_NO_DIRTY_UPDATE) && texture->desc.pool != D3DPOOL_DEFAULT;
    backing_pin(&texture->memory, 1);
    surface->locked = true;
    surface->locked_to_write = !(flags & D3DLOCK_READONLY) && !skips_dirty_update;
    surface->locked_box = surface_contains(surface, &box) ? box : surface_box(surface);
    /* Mark the region dirty already, since some games draw without ever unlocking. */
    if (surface->locked_to_write && texture->desc.pool != D3DPOOL_DEFAULT)
        surface_changed(surface, &surface->locked_box);
    return D3D_OK;
}

HRESULT STDMETHODCALLTYPE surface_LockRect(struct surface *surface, D3DLOCKED_RECT *locked, const RECT *rect,
                                           DWORD flags)
{
    D3DBOX box = rect ? box_from_rect(rect) : surface_box(surface);
    struct gpu_texels texels = {0};

    if (!locked)
        return reject(POINTER_MISSING);

    HRESULT result = lock(surface, &box, flags, &texels);
    if (SUCCEEDED(result) || !has_relaxed_validation(surface))
        *locked = (D3DLOCKED_RECT){(INT)texels.row_pitch, (void *)texels.data};
    return result;
}

HRESULT STDMETHODCALLTYPE volume_LockBox(struct surface *volume, D3DLOCKED_BOX *locked, const D3DBOX *box, DWORD flags)
{
    struct gpu_texels texels = {0};

    if (!locked)
        return reject(POINTER_MISSING);

    HRESULT result = lock(volume, box, flags, &texels);
    *locked = (D3DLOCKED_BOX){(INT)texels.row_pitch, (INT)texels.slice_pitch, (void *)texels.data};
    return result;
}

HRESULT STDMETHODCALLTYPE surface_Unlock(struct surface *surface)
{
    struct texture *texture = surface->texture;
    ENTER_DEVICE(texture->resource.device);

    if (!surface->locked)
        return has_relaxed_validation(surface) && texture->desc.lockable ? D3D_OK : reject(NOT_LOCKED);
    surface->locked = false;
    backing_pin(&texture->memory, -1);
    if (surface->locked_to_write)
        return surface_changed(surface, &surface->locked_box);
    if (texture->desc.pool == D3DPOOL_SYSTEMMEM)
        texture_mark_stale(texture);
    return D3D_OK;
}

struct gpu_view *surface_attachment_view(struct surface *surface)
{
    const struct texture *texture = surface->texture;
    const struct gpu_view_desc desc = {
        .image = texture->image,
        .use = texture->format->traits & FORMAT_DEPTH ? GPU_USE_DEPTH_TARGET : GPU_USE_COLOUR_TARGET,
        .dimension = texture->desc.samples ? SHADER_2D_MULTISAMPLED : SHADER_2D,
        .format = texture->format->stored_as,
        .first_mip = surface->level,
        .mip_count = 1,
        .first_layer = surface->index / texture->desc.levels,
        .layer_count = 1,
    };

    if (!surface->attachment_view)
        gpu_view_create(texture->resource.device->gpu, &desc, &surface->attachment_view);
    return surface->attachment_view;
}

#define SURFACE_METHODS \
    .QueryInterface = COM_METHOD(surface_QueryInterface), DEVICE_CHILD_METHODS, \
    .SetPrivateData = COM_METHOD(surface_SetPrivateData), .GetPrivateData = COM_METHOD(surface_GetPrivateData), \
    .FreePrivateData = COM_METHOD(surface_FreePrivateData), .GetContainer = COM_METHOD(surface_GetContainer)

static const IDirect3DSurface8Vtbl surface_vtable = {
    SURFACE_METHODS,
    .GetDesc = COM_METHOD(surface_GetDesc),
    .LockRect = COM_METHOD(surface_LockRect),
    .UnlockRect = COM_METHOD(surface_Unlock),
};

static const IDirect3DVolume8Vtbl volume_vtable = {
    SURFACE_METHODS,
    .GetDesc = COM_METHOD(volume_GetDesc),
    .LockBox = COM_METHOD(volume_LockBox),
    .UnlockBox = COM_METHOD(surface_Unlock),
};

void surface_init_interface(struct surface *surface)
{
    com_part_init(&surface->part, &surface->texture->resource.com,
                  is_volume(surface) ? (const void *)&volume_vtable : &surface_vtable);
}
