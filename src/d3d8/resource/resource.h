/*
 * The base of textures and buffers. The device state and state blocks refer to a resource through bindings. A binding
 * keeps the resource alive without showing in its reference count, as on Windows, and needs no atomic operation, since
 * the device's lock guards it.
 */
#pragma once

#include "base/containers/list.h"
#include "d3d8/api.h"

struct device;

enum { OVERRUN_PADDING = 4 * KIB }; /* bytes past a locked range or a resource's end that a game may safely write */

struct resource {
    struct com_object com; /* its parent is the device */
    struct device *device;
    unsigned bindings;
    D3DRESOURCETYPE type;
    D3DPOOL pool;
    DWORD usage, priority;
    size_t size;
    struct private_data private_data; /* separate from the com_object's, which is freed with the last reference */
    struct list link;
    void (*free)(struct resource *resource);
};

/* The `destroy` of `class` must be resource_destroy(). */
void resource_init(struct resource *resource, struct device *device, const struct com_class *class, const void *vtable);
void resource_destroy(struct com_object *object);
void resource_free(struct resource *resource);

static inline bool resource_is_texture(const struct resource *resource)
{
    return resource->type <= D3DRTYPE_CUBETEXTURE;
}

/* resource_bind() and resource_unbind() accept NULL. */
static inline void resource_bind(struct resource *resource)
{
    if (resource)
        resource->bindings++;
}

static inline void resource_unbind(struct resource *resource)
{
    if (resource && !--resource->bindings &&
        UNLIKELY(!atomic_load_explicit(&resource->com.internal_references, memory_order_relaxed)))
        resource_free(resource);
}

HRESULT private_data_set_legacy(struct private_data *store, REFGUID id, const void *data, DWORD size, DWORD flags);
HRESULT private_data_get_legacy(struct private_data *store, REFGUID id, void *data, DWORD *size);
HRESULT private_data_free_legacy(struct private_data *store, REFGUID id);

ULONG STDMETHODCALLTYPE resource_Release(void *iface);
HRESULT STDMETHODCALLTYPE resource_GetDevice(void *iface, IDirect3DDevice8 **device);

HRESULT STDMETHODCALLTYPE resource_SetPrivateData(struct resource *resource, REFGUID id, const void *data, DWORD size,
                                                  DWORD flags);
HRESULT STDMETHODCALLTYPE resource_GetPrivateData(struct resource *resource, REFGUID id, void *data, DWORD *size);
HRESULT STDMETHODCALLTYPE resource_FreePrivateData(struct resource *resource, REFGUID id);
DWORD STDMETHODCALLTYPE resource_SetPriority(struct resource *resource, DWORD priority);
DWORD STDMETHODCALLTYPE resource_GetPriority(struct resource *resource);
D3DRESOURCETYPE STDMETHODCALLTYPE resource_GetType(struct resource *resource);

/* The methods that surfaces and volumes share with resources. */
#define DEVICE_CHILD_METHODS \
    .AddRef = COM_METHOD(com_add_ref), .Release = COM_METHOD(resource_Release), \
    .GetDevice = COM_METHOD(resource_GetDevice)

/* All of IDirect3DResource8 but PreLoad. */
#define RESOURCE_METHODS \
    .QueryInterface = COM_METHOD(com_query_interface), DEVICE_CHILD_METHODS, \
    .SetPrivateData = COM_METHOD(resource_SetPrivateData), .GetPrivateData = COM_METHOD(resource_GetPrivateData), \
    .FreePrivateData = COM_METHOD(resource_FreePrivateData), .SetPriority = COM_METHOD(resource_SetPriority), \
    .GetPriority = COM_METHOD(resource_GetPriority), .GetType = COM_METHOD(resource_GetType)
