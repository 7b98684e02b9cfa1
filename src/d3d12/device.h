/* The Direct3D 12 device, and the functions behind its vtable. */
#pragma once

#include "adapter/adapter.h"
#include "base/containers/list.h"
#include "base/log.h"
#include "base/containers/table.h"
#include "base/containers/vector.h"
#include "d3d12/debug/debug.h"
#include "d3d12/refusals.h"

struct d3d12_device {
    struct com_object com;
    struct list link; /* in the process's list of devices */
    struct adapter *adapter;
    struct gpu_device *gpu;
    const struct gpu_capabilities *capabilities;
    struct refusal_listener *listener; /* NULL without the debug layer */
    bool is_singleton;                 /* the adapter's one device, which D3D12CreateDevice returns */
    struct d3d12_configuration configuration;
    struct d3d12_debug debug;

    _Atomic HRESULT removed_reason, pending_reason;
    struct gpu_loss_listener loss;
    atomic_uint crowded_compute_queues;    /* see queue/thread.c */
    atomic_bool has_untracked_host_writes; /* shaders or tiles can write a buffer that the CPU maps */
    struct mutex fences_lock;
    struct list fences;

    struct {
        struct mutex lock;
        struct table cache;
        uint32_t next_sweep;
        atomic_bool is_sweeping;
        VECTOR(struct static_slot {
            struct cached_sampler *sampler;
            uint32_t users;
        })
        statics;
        struct list heaps;
        struct gpu_heap *fallback_heap;
    } samplers;
};

#define reject(device, name) refuse((device)->listener, &d3d12_refusals[name])
#define reject_with(device, name, ...) refuse_with((device)->listener, &d3d12_refusals[name], __VA_ARGS__)

/*
 * Returns a device with a reference. With the process's configuration it is the adapter's singleton, created if need
 * be. With a device factory's it is a new, independent device.
 */
HRESULT d3d12_device_get(struct adapter *adapter, const struct d3d12_configuration *configuration,
                         struct d3d12_device **device);
void d3d12_remove_devices_without_layer(void);
/* Removes the device and signals every fence to UINT64_MAX. Only the first `reason` is kept. */
void d3d12_device_remove(struct d3d12_device *device, HRESULT reason);

static inline struct d3d12_device *d3d12_device_of(const struct com_object *child)
{
    return (struct d3d12_device *)child->parent;
}

/* Starts a Create method: the output stays NULL unless the method succeeds. */
static inline void d3d12_clear_output(void **out)
{
    if (out)
        *out = NULL;
}

/*
 * Ends a Create method: exchanges the child's initial reference for interface `id`, or destroys the child on failure.
 */
HRESULT d3d12_finish_creation(struct com_object *child, HRESULT result, REFIID id, void **out);

/* entry_points.c */
HRESULT d3d12_create_device(IUnknown *adapter, D3D_FEATURE_LEVEL minimum_level,
                            const struct d3d12_configuration *configuration, REFIID id, void **out);

/* features.c */
HRESULT STDMETHODCALLTYPE d3d12_CheckFeatureSupport(struct d3d12_device *device, D3D12_FEATURE feature, void *data,
                                                    UINT size);
