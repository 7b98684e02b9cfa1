#include "dxgi/resource/surface.h"

#include "base/memory.h"
#include "dxgi/refusals.h"

#include <string.h>

/* The copy of a surface that GDI draws into. Its layout is D3DKMT_CREATEDCFROMMEMORY, which MinGW's headers lack. */
struct dxgi_gdi_surface {
    uint32_t *pixels;
    UINT format, width, height, pitch;
    HDC device_context;
    PALETTEENTRY *colour_table;
    HDC context; /* `context` and `bitmap` also form a D3DKMT_DESTROYDCFROMMEMORY */
    HANDLE bitmap;
};

enum { D3DDDIFMT_A8R8G8B8 = 21 };

static bool call_gdi(const char *name, void *argument)
{
    LONG(WINAPI * function)(void *) = (void *)GetProcAddress(GetModuleHandleW(L"gdi32.dll"), name);

    return function && function(argument) >= 0;
}

static struct dxgi_surface *surface_from(IDXGISurface2 *iface)
{
    return (struct dxgi_surface *)iface;
}

static struct dxgi_device *device_of(const struct dxgi_surface *surface)
{
    return surface->resource->desc.device;
}

static struct gpu_region region_of(const struct dxgi_surface *surface)
{
    return gpu_whole_subresource(surface->resource->desc.image, surface->subresource);
}

static HRESULT STDMETHODCALLTYPE surface_GetDevice(IDXGISurface2 *iface, REFIID id, void **device)
{
    return com_query_interface(device_of(surface_from(iface)), id, device);
}

static HRESULT STDMETHODCALLTYPE surface_GetDesc(IDXGISurface2 *iface, DXGI_SURFACE_DESC *desc)
{
    const struct dxgi_resource_desc *resource = &surface_from(iface)->resource->desc;

    if (!desc)
        return reject(OUTPUT_POINTER_MISSING);
    *desc = (DXGI_SURFACE_DESC){resource->buffer_size, 1, DXGI_FORMAT_UNKNOWN, {1, 0}};
    if (resource->image) {
        VkExtent3D extent = region_of(surface_from(iface)).extent;

        *desc = (DXGI_SURFACE_DESC){
            extent.width, extent.height, resource->image->desc.format, {resource->image->desc.samples, 0}};
    }
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE surface_Map(IDXGISurface2 *iface, DXGI_MAPPED_RECT *mapped, UINT flags)
{
    struct dxgi_surface *surface = surface_from(iface);

    if (!mapped)
        return reject(OUTPUT_POINTER_MISSING);
    *mapped = (DXGI_MAPPED_RECT){0};
    return device_of(surface)->hooks->map(surface->resource->part.object, surface->subresource, flags, mapped);
}

static HRESULT STDMETHODCALLTYPE surface_Unmap(IDXGISurface2 *iface)
{
    struct dxgi_surface *surface = surface_from(iface);

    device_of(surface)->hooks->unmap(surface->resource->part.object, surface->subresource);
    return S_OK;
}

void dxgi_surface_finish(struct dxgi_surface *surface)
{
    if (!surface->gdi)
        return;
    if (surface->gdi->context)
        call_gdi("D3DKMTDestroyDCFromMemory", &surface->gdi->context);
    memory_free(surface->gdi->pixels);
    memory_free(surface->gdi);
    surface->gdi = NULL;
}

static bool create_gdi_surface(struct dxgi_surface *surface)
{
    VkExtent3D extent = region_of(surface).extent;
    struct dxgi_gdi_surface *gdi = surface->gdi = NEW(struct dxgi_gdi_surface);

    if (!gdi)
        return false;
    *gdi = (struct dxgi_gdi_surface){.format = D3DDDIFMT_A8R8G8B8, .width = extent.width, .height = extent.height};
    gdi->pitch = extent.width * sizeof(uint32_t);
    gdi->pixels = memory_zeroed((size_t)gdi->pitch * extent.height);
    gdi->device_context = CreateCompatibleDC(NULL);

    bool created = gdi->pixels && call_gdi("D3DKMTCreateDCFromMemory", gdi);
    DeleteDC(gdi->device_context);
    return created;
}

static VkResult read_into_gdi_surface(struct dxgi_surface *surface)
{
    struct gpu_region from = region_of(surface);
    const struct gpu_image_desc desc = {
        VK_IMAGE_TYPE_2D, from.image->desc.format,    from.extent, .mips = 1, .layers = 1,
        .samples = 1,     .memory = GPU_MEMORY_CACHED};
    struct gpu_image *copy;
    char *texels;
    VkResult result = gpu_image_create(device_of(surface)->renderer.gpu, &desc, NULL, &copy);

    if (result != VK_SUCCESS)
        return result;

    struct gpu_recorder *recorder = dxgi_borrow_recorder(device_of(surface));
    gpu_record_copy_image(recorder, &(struct gpu_region){.image = copy}, &from);
    result = gpu_map_image(recorder, copy, 0, (void **)&texels);
    dxgi_return_recorder(device_of(surface));

    size_t pitch = gpu_image_layout(&desc, 0).row_pitch, width = from.extent.width;
    for (size_t y = 0; result == VK_SUCCESS && y < from.extent.height; y++)
        memcpy(surface->gdi->pixels + y * width, texels + y * pitch, width * sizeof(uint32_t));
    gpu_release(copy);
    return result;
}

static HRESULT STDMETHODCALLTYPE surface_GetDC(IDXGISurface2 *iface, BOOL discard, HDC *context)
{
    struct dxgi_surface *surface = surface_from(iface);
    struct dxgi_device *device = device_of(surface);

    if (!context)
        return reject(OUTPUT_POINTER_MISSING);
    *context = NULL;
    if (!surface->resource->desc.gdi_compatible || surface->gdi)
        return reject_to(device->renderer.listener, NOT_GDI_COMPATIBLE);

    HRESULT result = !create_gdi_surface(surface) ? E_OUTOFMEMORY
                     : discard                    ? S_OK
                                                  : dxgi_result(read_into_gdi_surface(surface));
    if (FAILED(result)) {
        dxgi_surface_finish(surface);
        return result;
    }
    device->hooks->unbind_render_target(device->part.object, surface->resource->part.object);
    *context = surface->gdi->context;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE surface_ReleaseDC(IDXGISurface2 *iface, RECT *dirty)
{
    struct dxgi_surface *surface = surface_from(iface);

    if (!surface->gdi)
        return reject_to(device_of(surface)->renderer.listener, NO_DC_OUT);

    struct gpu_region to = region_of(surface);
    uint32_t width = to.extent.width;
    RECT changed = {0, 0, (LONG)width, (LONG)to.extent.height};
    if (!dirty || IntersectRect(&changed, &changed, dirty)) {
        const struct gpu_texels texels = {surface->gdi->pixels + changed.top * width + changed.left,
                                          .row_pitch = width * sizeof(uint32_t)};

        to.offset = (VkOffset3D){changed.left, changed.top, 0};
        to.extent = (VkExtent3D){changed.right - changed.left, changed.bottom - changed.top, 1};
        GdiFlush();
        gpu_record_update_image(dxgi_borrow_recorder(device_of(surface)), &to, &texels);
        dxgi_return_recorder(device_of(surface));
    }
    dxgi_surface_finish(surface);
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE surface_GetResource(IDXGISurface2 *iface, REFIID id, void **resource,
                                                     UINT *subresource)
{
    if (!subresource)
        return reject(OUTPUT_POINTER_MISSING);
    *subresource = surface_from(iface)->subresource;
    return com_query_interface(surface_from(iface)->resource, id, resource);
}

static const IDXGISurface2Vtbl vtable = {
    COM_UNKNOWN_METHODS,
    COM_PRIVATE_DATA_METHODS,
    .GetParent = COM_METHOD(com_query_parent),
    .GetDevice = surface_GetDevice,
    .GetDesc = surface_GetDesc,
    .Map = surface_Map,
    .Unmap = surface_Unmap,
    .GetDC = surface_GetDC,
    .ReleaseDC = surface_ReleaseDC,
    .GetResource = surface_GetResource,
};

void dxgi_surface_init(struct dxgi_surface *surface, struct com_object *owner, struct dxgi_resource *resource,
                       UINT subresource)
{
    *surface = (struct dxgi_surface){.resource = resource, .subresource = subresource};
    com_part_init(&surface->part, owner, &vtable);
}

struct subresource_surface {
    struct com_object com;
    struct dxgi_surface surface;
};

static void destroy(struct com_object *object)
{
    dxgi_surface_finish(&((struct subresource_surface *)object)->surface);
    memory_free(object);
}

enum { SURFACE = offsetof(struct subresource_surface, surface) };

static const struct com_class subresource_surface_class = {
    .name = "IDXGISurface",
    .interfaces =
        COM_INTERFACES({&IID_IDXGIObject, SURFACE}, {&IID_IDXGIDeviceSubObject, SURFACE}, {&IID_IDXGISurface, SURFACE},
                       {&IID_IDXGISurface1, SURFACE}, {&IID_IDXGISurface2, SURFACE}),
    .destroy = destroy,
};

HRESULT dxgi_surface_create(struct dxgi_resource *resource, UINT subresource, IDXGISurface2 **out)
{
    static const IUnknownVtbl unknown = {COM_UNKNOWN_METHODS};
    struct subresource_surface *created = NEW(struct subresource_surface);

    if (!created)
        return E_OUTOFMEMORY;
    com_init(&created->com, &subresource_surface_class, &unknown, resource->part.object);
    dxgi_surface_init(&created->surface, &created->com, resource, subresource);
    *out = (IDXGISurface2 *)&created->surface;
    return S_OK;
}
