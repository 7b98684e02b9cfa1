/* The Direct3D 11 device. Its methods are thread-safe. */
#pragma once

#include "base/com/info_queue.h"
#include "base/log.h"
#include "base/containers/table.h"
#include "d3d11/child.h"
#include "d3d11/levels.h"
#include "d3d11/refusals.h"
#include "dxgi/device.h"

struct d3d11_context;

/* ID3D11Multithread, which is also ID3D10Multithread. The device and its immediate context each have one. */
struct d3d11_multithread {
    struct com_part part;
    struct d3d11_context *context;
};

struct d3d11_debug {
    struct com_part part;
    UINT features, present_delay;
    IDXGISwapChain *swap_chain; /* a weak pointer, since the swap chain references the device */
};

struct d3d11_removal_event {
    DWORD cookie;
    HANDLE event;
};

struct d3d11_device {
    struct com_object com;
    struct gpu_device *gpu;
    const struct gpu_capabilities *capabilities;
    const struct d3d11_limits *limits; /* for the highest feature level of the device and its context states */
    struct d3d11_context *immediate;   /* an internal reference */
    UINT flags, exception_mode;
    atomic_bool has_shared; /* has created or opened a shared resource */

    struct dxgi_device dxgi;
    struct d3d11_multithread multithread;

    bool exposes_d3d10; /* created through Direct3D 10, or has created a context state */
    struct com_part d3d10, d3d10_debug;
    UINT text_filter_size[2];

    struct refusal_listener *listener; /* NULL without the debug layer, as the next two are then unused */
    struct info_queue messages;
    struct d3d11_debug debug;

    struct mutex lock; /* guards the fields down to `state_objects` */
    struct list zombies;
    unsigned new_zombies;
    struct list orphaned_states; /* of destroyed context states; the immediate context unbinds them */
    struct list live;            /* every child, with the debug layer only */
    struct table state_objects[4];

    struct gpu_loss_listener loss;
    struct mutex removal_lock;
    VECTOR(struct d3d11_removal_event) removal_events;
    DWORD last_cookie;
};

struct d3d11_device_desc {
    struct dxgi_adapter *adapter;
    D3D_FEATURE_LEVEL level;
    UINT flags;
    bool draws_nothing, for_d3d10;
};

/* Rejects the creation flags that are invalid on every adapter. */
HRESULT d3d11_validate_device_flags(UINT flags);
/* Chooses the first of `levels` that the adapter supports. */
HRESULT d3d11_choose_level(const struct adapter *adapter, const D3D_FEATURE_LEVEL *levels, UINT count,
                           D3D_FEATURE_LEVEL *chosen);
HRESULT d3d11_device_create(const struct d3d11_device_desc *desc, struct d3d11_device **device);

extern const struct dxgi_device_hooks d3d11_dxgi_hooks;

HRESULT STDMETHODCALLTYPE d3d11_GetDeviceRemovedReason(struct d3d11_device *device);
HRESULT STDMETHODCALLTYPE d3d11_SetExceptionMode(struct d3d11_device *device, UINT mode);

/* Both report a refusal and return its HRESULT. `device` may be NULL. */
#define reject(device, refusal) refuse(d3d11_listener(device), &d3d11_refusals[refusal])
#define reject_with(device, refusal, ...) refuse_with(d3d11_listener(device), &d3d11_refusals[refusal], __VA_ARGS__)

/* Reports a call that is legal but suspect, and only with the debug layer. */
#define warn_with(device, refusal, ...) ((device)->listener ? (void)reject_with(device, refusal, __VA_ARGS__) : (void)0)

static inline struct refusal_listener *d3d11_listener(const struct d3d11_device *device)
{
    return device ? device->listener : NULL;
}
