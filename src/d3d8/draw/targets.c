/* Sets and clears the render target and the depth-stencil surface. */
#include "d3d8/draw/draw.h"

#include "d3d8/resource/texture.h"
#include "d3d8/state/access.h"

static void replace_binding(struct surface **slot, struct surface *surface)
{
    struct surface *old = *slot;

    *slot = surface;
    if (surface)
        resource_bind(&surface->texture->resource);
    if (old)
        resource_unbind(&old->texture->resource);
}

void targets_set(struct device *device, struct surface *target, struct surface *depth)
{
    replace_binding(&device->target, target);
    replace_binding(&device->depth, depth);
    device->dirty |= DIRTY_TARGETS;
    if (target)
        state_change(device, STATE_VIEWPORT, 0,
                     &(D3DVIEWPORT8){0, 0, target->extent.width, target->extent.height, 0, 1});
}

static HRESULT validate_target(const struct device *device, const struct surface *surface, DWORD usage,
                               const struct surface *target)
{
    if (!surface)
        return D3D_OK;
    if (surface->texture->resource.device != device)
        return reject(OTHER_DEVICE);
    if (!(surface->texture->desc.usage & usage))
        return reject(TARGET_USAGE);
    if (target && (surface->extent.width < target->extent.width || surface->extent.height < target->extent.height ||
                   surface->texture->desc.samples != target->texture->desc.samples))
        return reject(DEPTH_MISMATCH);
    return D3D_OK;
}

/* A NULL render target keeps the current render target and viewport. */
static HRESULT STDMETHODCALLTYPE device_SetRenderTarget(IDirect3DDevice8 *iface, IDirect3DSurface8 *colour,
                                                        IDirect3DSurface8 *depth)
{
    ENTER_DEVICE(iface);
    struct surface *target = surface_from(colour);
    HRESULT result = validate_target(device, target, D3DUSAGE_RENDERTARGET, NULL);

    if (SUCCEEDED(result))
        result = validate_target(device, surface_from(depth), D3DUSAGE_DEPTHSTENCIL, target ? target : device->target);
    if (FAILED(result))
        return result;
    if (target)
        targets_set(device, target, surface_from(depth));
    else
        replace_binding(&device->depth, surface_from(depth));
    device->dirty |= DIRTY_TARGETS;
    return D3D_OK;
}

static HRESULT return_surface(struct surface *surface, IDirect3DSurface8 **out)
{
    if (!out)
        return reject(POINTER_MISSING);
    *out = (IDirect3DSurface8 *)surface;
    if (surface)
        com_add_ref(surface);
    return surface ? D3D_OK : D3DERR_NOTFOUND;
}

static HRESULT STDMETHODCALLTYPE device_GetRenderTarget(IDirect3DDevice8 *iface, IDirect3DSurface8 **surface)
{
    ENTER_DEVICE(iface);

    return return_surface(device->target, surface);
}

static HRESULT STDMETHODCALLTYPE device_GetDepthStencilSurface(IDirect3DDevice8 *iface, IDirect3DSurface8 **surface)
{
    ENTER_DEVICE(iface);

    return return_surface(device->depth, surface);
}

static bool clear_surface(struct device *device, struct surface *surface, struct gpu_clear clear, const D3DRECT *rects,
                          DWORD count)
{
    const D3DVIEWPORT8 *viewport = &device->state.viewport;
    const RECT bounds = {(LONG)viewport->X, (LONG)viewport->Y, (LONG)(viewport->X + viewport->Width),
                         (LONG)(viewport->Y + viewport->Height)};

    clear.view = surface_attachment_view(surface);
    for (DWORD i = 0; clear.view && i < count; i++) {
        RECT part = bounds;

        if (rects && !IntersectRect(&part, &bounds, (const RECT *)&rects[i]))
            continue;

        const VkRect2D rect = {{part.left, part.top}, {part.right - part.left, part.bottom - part.top}};
        clear.rects = &rect;
        clear.rect_count = rect.offset.x || rect.offset.y || rect.extent.width < surface->extent.width ||
                           rect.extent.height < surface->extent.height;
        gpu_record_clear(device->recorder, &clear);
    }
    return clear.view;
}

static HRESULT STDMETHODCALLTYPE device_Clear(IDirect3DDevice8 *iface, DWORD count, const D3DRECT *rects, DWORD flags,
                                              D3DCOLOR colour, float z, DWORD stencil)
{
    ENTER_DEVICE(iface);
    struct gpu_clear clear = {0};

    if ((flags & (D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL)) && !device->depth)
        return reject(CLEAR_WITHOUT_DEPTH);
    count = rects ? count : 1;
    if ((flags & D3DCLEAR_TARGET) && device->target) {
        colour_to_floats(clear.value.color.float32, colour);
        if (!clear_surface(device, device->target, clear, rects, count))
            return E_OUTOFMEMORY;
    }

    /* For D24X8, the unused stencil bits are cleared along with depth, which allows a fast clear. */
    clear.value.depthStencil = (VkClearDepthStencilValue){z > 0 ? MIN(z, 1) : 0, stencil & 255};
    if (flags & D3DCLEAR_ZBUFFER)
        clear.aspects = VK_IMAGE_ASPECT_DEPTH_BIT |
                        (device->depth->texture->format->id == D3DFMT_D24X8 ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
    if ((flags & D3DCLEAR_STENCIL) && format_has_stencil(device->depth->texture->format))
        clear.aspects |= VK_IMAGE_ASPECT_STENCIL_BIT;
    return !clear.aspects || clear_surface(device, device->depth, clear, rects, count) ? D3D_OK : E_OUTOFMEMORY;
}

void add_target_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(SetRenderTarget);
    METHOD(GetRenderTarget);
    METHOD(GetDepthStencilSurface);
    METHOD(Clear);
}
