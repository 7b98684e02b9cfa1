/* IDXGIResource1 and IDXGIKeyedMutex. */
#include "dxgi/resource/surface.h"

#include "dxgi/refusals.h"

static struct dxgi_resource *resource_from(IDXGIResource1 *iface)
{
    return (struct dxgi_resource *)iface;
}

static bool has_nt_handle(const struct dxgi_resource *resource)
{
    return resource->desc.shared && dxgi_shared_desc(resource->desc.shared)->nt_handle;
}

static HRESULT STDMETHODCALLTYPE resource_GetSharedHandle(IDXGIResource1 *iface, HANDLE *handle)
{
    const struct dxgi_resource *resource = resource_from(iface);

    if (!handle)
        return reject(OUTPUT_POINTER_MISSING);
    if (has_nt_handle(resource))
        return reject(HANDLE_KIND);
    *handle = resource->desc.shared ? dxgi_shared_legacy_handle(resource->desc.shared) : NULL;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE resource_CreateSharedHandle(IDXGIResource1 *iface,
                                                             const SECURITY_ATTRIBUTES *attributes, DWORD access,
                                                             const WCHAR *name, HANDLE *handle)
{
    if (!handle)
        return reject(POINTER_MISSING);
    *handle = NULL;
    if (!has_nt_handle(resource_from(iface)))
        return reject(HANDLE_KIND);
    return dxgi_shared_create_handle(resource_from(iface)->desc.shared, attributes, name, handle);
}

static HRESULT STDMETHODCALLTYPE resource_GetUsage(IDXGIResource1 *iface, DXGI_USAGE *usage)
{
    if (!usage)
        return reject(OUTPUT_POINTER_MISSING);
    *usage = resource_from(iface)->desc.usage;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE resource_SetEvictionPriority(IDXGIResource1 *iface, UINT priority)
{
    resource_from(iface)->eviction_priority = priority;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE resource_GetEvictionPriority(IDXGIResource1 *iface, UINT *priority)
{
    if (!priority)
        return reject(OUTPUT_POINTER_MISSING);
    *priority = resource_from(iface)->eviction_priority;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE resource_CreateSubresourceSurface(IDXGIResource1 *iface, UINT index,
                                                                   IDXGISurface2 **out)
{
    const struct gpu_image *image = resource_from(iface)->desc.image;

    if (!out)
        return reject(POINTER_MISSING);
    *out = NULL;
    if (image ? image->desc.type == VK_IMAGE_TYPE_3D || index >= image->desc.mips * image->desc.layers : index)
        return reject(SUBRESOURCE_INDEX);
    return dxgi_surface_create(resource_from(iface), index, out);
}

static HRESULT STDMETHODCALLTYPE mutex_AcquireSync(IDXGIKeyedMutex *iface, UINT64 key, DWORD milliseconds)
{
    struct dxgi_resource *resource = CONTAINER_OF(iface, struct dxgi_resource, keyed_mutex);
    struct gpu_handover handover;
    HRESULT result = dxgi_shared_acquire_key(resource->desc.shared, resource, resource->desc.device->renderer.gpu, key,
                                             milliseconds, &handover);

    if (result == S_OK) {
        gpu_record_take_over(dxgi_borrow_recorder(resource->desc.device), handover);
        dxgi_return_recorder(resource->desc.device);
    }
    return result;
}

static HRESULT STDMETHODCALLTYPE mutex_ReleaseSync(IDXGIKeyedMutex *iface, UINT64 key)
{
    struct dxgi_resource *resource = CONTAINER_OF(iface, struct dxgi_resource, keyed_mutex);

    struct gpu_handover handover = gpu_record_hand_over(dxgi_borrow_recorder(resource->desc.device));
    dxgi_return_recorder(resource->desc.device);
    return dxgi_shared_release_key(resource->desc.shared, resource, key, handover);
}

static const IDXGIResource1Vtbl resource_vtable = {
    COM_UNKNOWN_METHODS,
    COM_PRIVATE_DATA_METHODS,
    .GetParent = COM_METHOD(com_query_parent),
    .GetDevice = COM_METHOD(com_query_parent),
    .GetSharedHandle = resource_GetSharedHandle,
    .GetUsage = resource_GetUsage,
    .SetEvictionPriority = resource_SetEvictionPriority,
    .GetEvictionPriority = resource_GetEvictionPriority,
    .CreateSubresourceSurface = resource_CreateSubresourceSurface,
    .CreateSharedHandle = resource_CreateSharedHandle,
};

static const IDXGIKeyedMutexVtbl mutex_vtable = {
    COM_UNKNOWN_METHODS,
    COM_PRIVATE_DATA_METHODS,
    .GetParent = COM_METHOD(com_query_parent),
    .GetDevice = COM_METHOD(com_query_parent),
    .AcquireSync = mutex_AcquireSync,
    .ReleaseSync = mutex_ReleaseSync,
};

void dxgi_resource_init(struct dxgi_resource *resource, struct com_object *owner, const struct dxgi_resource_desc *desc)
{
    *resource = (struct dxgi_resource){.desc = *desc, .eviction_priority = DXGI_RESOURCE_PRIORITY_NORMAL};
    com_part_init(&resource->part, owner, &resource_vtable);
    if (desc->is_surface)
        dxgi_surface_init(&resource->surface, owner, resource, 0);
    if (desc->shared && dxgi_shared_desc(desc->shared)->keyed_mutex)
        com_part_init(&resource->keyed_mutex, owner, &mutex_vtable);
}

void dxgi_resource_finish(struct dxgi_resource *resource)
{
    dxgi_surface_finish(&resource->surface);
    if (resource->keyed_mutex.vtable)
        dxgi_shared_abandon(resource->desc.shared, resource);
    dxgi_shared_release(resource->desc.shared);
}
