/* IDirect3DTexture8, IDirect3DCubeTexture8 and IDirect3DVolumeTexture8. Most methods forward to one surface. */
#include "d3d8/resource/texture.h"

#include "d3d8/device.h"

static struct surface *surface_at(struct texture *texture, UINT face, UINT level)
{
    return face < texture->faces && level < texture->desc.levels
               ? &texture->surfaces[face * texture->desc.levels + level]
               : NULL;
}

/* Evaluates `call` with `surface` set to that face and level, or refuses an index that is out of range. */
#define ON_SURFACE(texture, face, level, call) \
    ({ \
        struct surface *surface = surface_at(texture, face, level); \
        surface ? (call) : reject(INDEX_RANGE); \
    })

static void STDMETHODCALLTYPE texture_PreLoad(struct texture *texture)
{
    ENTER_DEVICE(texture->resource.device);

    if (texture->is_stale && texture->desc.pool == D3DPOOL_MANAGED)
        texture_upload(texture);
}

static DWORD STDMETHODCALLTYPE texture_SetLOD(struct texture *texture, DWORD lod)
{
    ENTER_DEVICE(texture->resource.device);
    DWORD old = texture->lod;

    if (texture->desc.pool == D3DPOOL_MANAGED)
        texture->lod = MIN(lod, texture->desc.levels - 1);
    if (texture->lod != old) {
        draw_release(device, texture->view);
        texture->view = NULL;
        texture_mark_stale(texture);
    }
    return old;
}

static DWORD STDMETHODCALLTYPE texture_GetLOD(struct texture *texture)
{
    return texture->lod;
}

static DWORD STDMETHODCALLTYPE texture_GetLevelCount(struct texture *texture)
{
    return texture->desc.levels;
}

static HRESULT STDMETHODCALLTYPE texture_GetLevelDesc(struct texture *texture, UINT level, D3DSURFACE_DESC *desc)
{
    return ON_SURFACE(texture, 0, level, surface_GetDesc(surface, desc));
}

static HRESULT STDMETHODCALLTYPE cube_GetCubeMapSurface(struct texture *texture, UINT face, UINT level,
                                                        struct surface **out)
{
    if (!out)
        return reject(POINTER_MISSING);
    *out = surface_at(texture, face, level);
    if (!*out)
        return reject(INDEX_RANGE);
    com_add_ref(texture);
    return D3D_OK;
}

static HRESULT STDMETHODCALLTYPE cube_LockRect(struct texture *texture, UINT face, UINT level, D3DLOCKED_RECT *locked,
                                               const RECT *rect, DWORD flags)
{
    return ON_SURFACE(texture, face, level, surface_LockRect(surface, locked, rect, flags));
}

static HRESULT STDMETHODCALLTYPE cube_UnlockRect(struct texture *texture, UINT face, UINT level)
{
    return ON_SURFACE(texture, face, level, surface_Unlock(surface));
}

static HRESULT add_dirty(struct texture *texture, UINT face, const D3DBOX *box)
{
    ENTER_DEVICE(texture->resource.device);

    if (face >= texture->faces)
        return reject(INDEX_RANGE);
    if (box && !surface_contains(texture->surfaces, box))
        return reject(REGION_INVALID);
    if (texture->desc.pool != D3DPOOL_DEFAULT)
        texture_add_dirty(texture, face, box);
    return D3D_OK;
}

static HRESULT STDMETHODCALLTYPE cube_AddDirtyRect(struct texture *texture, UINT face, const RECT *rect)
{
    D3DBOX box = rect ? box_from_rect(rect) : surface_box(texture->surfaces);

    return add_dirty(texture, face, &box);
}

static HRESULT STDMETHODCALLTYPE texture_get_level(struct texture *texture, UINT level, struct surface **out)
{
    return cube_GetCubeMapSurface(texture, 0, level, out);
}

static HRESULT STDMETHODCALLTYPE texture_LockRect(struct texture *texture, UINT level, D3DLOCKED_RECT *locked,
                                                  const RECT *rect, DWORD flags)
{
    return cube_LockRect(texture, 0, level, locked, rect, flags);
}

static HRESULT STDMETHODCALLTYPE texture_unlock(struct texture *texture, UINT level)
{
    return cube_UnlockRect(texture, 0, level);
}

static HRESULT STDMETHODCALLTYPE texture_AddDirtyRect(struct texture *texture, const RECT *rect)
{
    return cube_AddDirtyRect(texture, 0, rect);
}

static HRESULT STDMETHODCALLTYPE volumes_GetLevelDesc(struct texture *texture, UINT level, D3DVOLUME_DESC *desc)
{
    return ON_SURFACE(texture, 0, level, volume_GetDesc(surface, desc));
}

static HRESULT STDMETHODCALLTYPE volumes_LockBox(struct texture *texture, UINT level, D3DLOCKED_BOX *locked,
                                                 const D3DBOX *box, DWORD flags)
{
    return ON_SURFACE(texture, 0, level, volume_LockBox(surface, locked, box, flags));
}

static HRESULT STDMETHODCALLTYPE volumes_AddDirtyBox(struct texture *texture, const D3DBOX *box)
{
    return add_dirty(texture, 0, box);
}

#define TEXTURE_METHODS \
    RESOURCE_METHODS, .PreLoad = COM_METHOD(texture_PreLoad), .SetLOD = COM_METHOD(texture_SetLOD), \
        .GetLOD = COM_METHOD(texture_GetLOD), .GetLevelCount = COM_METHOD(texture_GetLevelCount)

static const IDirect3DTexture8Vtbl flat_vtable = {
    TEXTURE_METHODS,
    .GetLevelDesc = COM_METHOD(texture_GetLevelDesc),
    .GetSurfaceLevel = COM_METHOD(texture_get_level),
    .LockRect = COM_METHOD(texture_LockRect),
    .UnlockRect = COM_METHOD(texture_unlock),
    .AddDirtyRect = COM_METHOD(texture_AddDirtyRect),
};

static const IDirect3DCubeTexture8Vtbl cube_vtable = {
    TEXTURE_METHODS,
    .GetLevelDesc = COM_METHOD(texture_GetLevelDesc),
    .GetCubeMapSurface = COM_METHOD(cube_GetCubeMapSurface),
    .LockRect = COM_METHOD(cube_LockRect),
    .UnlockRect = COM_METHOD(cube_UnlockRect),
    .AddDirtyRect = COM_METHOD(cube_AddDirtyRect),
};

static const IDirect3DVolumeTexture8Vtbl volumes_vtable = {
    TEXTURE_METHODS,
    .GetLevelDesc = COM_METHOD(volumes_GetLevelDesc),
    .GetVolumeLevel = COM_METHOD(texture_get_level),
    .LockBox = COM_METHOD(volumes_LockBox),
    .UnlockBox = COM_METHOD(texture_unlock),
    .AddDirtyBox = COM_METHOD(volumes_AddDirtyBox),
};

#define TEXTURE_CLASS(interface) \
    {#interface, COM_INTERFACES({&IID_IDirect3DResource8, 0}, {&IID_IDirect3DBaseTexture8, 0}, {&IID_##interface, 0}), \
     .destroy = resource_destroy}

static const struct {
    struct com_class class;
    const void *vtable;
} kinds[] = {
    [D3DRTYPE_SURFACE] = {{"IDirect3DSurface8", .destroy = resource_destroy}, NULL},
    [D3DRTYPE_TEXTURE] = {TEXTURE_CLASS(IDirect3DTexture8), &flat_vtable},
    [D3DRTYPE_CUBETEXTURE] = {TEXTURE_CLASS(IDirect3DCubeTexture8), &cube_vtable},
    [D3DRTYPE_VOLUMETEXTURE] = {TEXTURE_CLASS(IDirect3DVolumeTexture8), &volumes_vtable},
};

void texture_init_interface(struct texture *texture, struct device *device)
{
    resource_init(&texture->resource, device, &kinds[texture->desc.type].class, kinds[texture->desc.type].vtable);
}
