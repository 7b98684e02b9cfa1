#include "d3d8/resource/resource.h"

#include "d3d8/device.h"

void resource_init(struct resource *resource, struct device *device, const struct com_class *class, const void *vtable)
{
    com_init(&resource->com, class, vtable, &device->com);
    resource->device = device;
    list_append(&device->resources, &resource->link);
}

void resource_free(struct resource *resource)
{
    list_remove(&resource->link);
    private_data_free(&resource->private_data);
    resource->free(resource);
}

void resource_destroy(struct com_object *object)
{
    struct resource *resource = (struct resource *)object;

    if (process_is_exiting())
        return;

    ENTER_DEVICE(resource->device);
    if (!resource->bindings && !object->internal_references)
        resource_free(resource);
}

/* Takes the device's lock: otherwise another thread could drop the last binding and free the resource mid-release. */
ULONG STDMETHODCALLTYPE resource_Release(void *iface)
{
    struct device *device = ((struct resource *)com_object_of(iface))->device;

    if (!device->multithreaded || process_is_exiting())
        return com_release(iface);
    com_add_ref_internal(&device->com); /* releasing the resource may drop the device's last reference */
    device_lock(device);
    ULONG references = com_release(iface);
    device_unlock(&device);
    com_release_internal(&device->com);
    return references;
}

HRESULT private_data_set_legacy(struct private_data *store, REFGUID id, const void *data, DWORD size, DWORD flags)
{
    if (!id || !data)
        return reject(POINTER_MISSING);
    if (!(flags & D3DSPD_IUNKNOWN))
        return private_data_set(store, id, data, size);
    return size == sizeof(IUnknown *) ? private_data_set_interface(store, id, (IUnknown *)data)
                                      : reject(PRIVATE_DATA_SIZE);
}

HRESULT private_data_get_legacy(struct private_data *store, REFGUID id, void *data, DWORD *size)
{
    UINT room = size ? *size : 0;
    HRESULT result = private_data_get(store, id, &room, data);

    if (result == DXGI_ERROR_NOT_FOUND)
        return D3DERR_NOTFOUND;
    if (!id || !size)
        return reject(POINTER_MISSING);
    *size = room;
    return result == DXGI_ERROR_MORE_DATA ? D3DERR_MOREDATA : result;
}

HRESULT private_data_free_legacy(struct private_data *store, REFGUID id)
{
    return private_data_remove(store, id) ? D3D_OK : D3DERR_NOTFOUND;
}

HRESULT STDMETHODCALLTYPE resource_GetDevice(void *iface, IDirect3DDevice8 **device)
{
    com_get_parent(iface, (void **)device);
    return device ? D3D_OK : reject(POINTER_MISSING);
}

HRESULT STDMETHODCALLTYPE resource_SetPrivateData(struct resource *resource, REFGUID id, const void *data, DWORD size,
                                                  DWORD flags)
{
    return private_data_set_legacy(&resource->private_data, id, data, size, flags);
}

HRESULT STDMETHODCALLTYPE resource_GetPrivateData(struct resource *resource, REFGUID id, void *data, DWORD *size)
{
    return private_data_get_legacy(&resource->private_data, id, data, size);
}

HRESULT STDMETHODCALLTYPE resource_FreePrivateData(struct resource *resource, REFGUID id)
{
    return private_data_free_legacy(&resource->private_data, id);
}

DWORD STDMETHODCALLTYPE resource_SetPriority(struct resource *resource, DWORD priority)
{
    DWORD old = resource->priority;

    if (resource->pool == D3DPOOL_MANAGED)
        resource->priority = priority;
    return old;
}

DWORD STDMETHODCALLTYPE resource_GetPriority(struct resource *resource)
{
    return resource->priority;
}

D3DRESOURCETYPE STDMETHODCALLTYPE resource_GetType(struct resource *resource)
{
    return resource->type;
}
