/* The Direct3D 12 device, and the functions behind its vtable. */
#pragma once

#include "adapter/adapter.h"
#include "base/list.h"
#include "base/log.h"
#include "base/vector.h"
#include "d3d12/refusals.h"

struct d3d12_device {
    struct com_object com;
    struct list link; /* among the devices of the process */
    struct adapter *adapter;
    struct gpu_device *gpu;
    const struct gpu_capabilities *capabilities;
    struct refusal_listener *listener;

    _Atomic HRESULT removed_reason;
    struct mutex fences_lock;
    struct list fences;

    struct {
        _Atomic(struct gpu_sampler *) *kept; /* by their indices */
        struct mutex lock;
        VECTOR(struct gpu_sampler *) statics;
        struct list heaps;
        struct gpu_heap *spare_heap;
    } samplers;
};

#define reject(device, name) refuse((device)->listener, &d3d12_refusals[name])
#define reject_with(device, name, ...) refuse_with((device)->listener, &d3d12_refusals[name], __VA_ARGS__)

/* The adapter's one device, with a reference: that which exists, or a new one. */
HRESULT d3d12_device_get(struct adapter *adapter, struct d3d12_device **device);
/* The first reason stays. Every fence reaches its highest value. */
void d3d12_device_remove(struct d3d12_device *device, HRESULT reason);

static inline struct d3d12_device *d3d12_device_of(const struct com_object *child)
{
    return (struct d3d12_device *)child->parent;
}

/* Starts a Create method: the output is NULL until it has succeeded. */
static inline void d3d12_clear_output(void **out)
{
    if (out)
        *out = NULL;
}

/* features.c */
HRESULT STDMETHODCALLTYPE d3d12_CheckFeatureSupport(struct d3d12_device *device, D3D12_FEATURE feature, void *data,
                                                    UINT size);
