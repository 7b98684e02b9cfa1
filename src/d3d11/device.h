/* The device. Any thread may call its methods. */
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
    IDXGISwapChain *swap_chain; /* without a reference, since it has one to the device */
};

struct d3d11_removal_event {
    DWORD cookie;
    HANDLE event;
};

struct d3d11_device {
    struct com_object com;
    struct gpu_device *gpu;
    const struct gpu_capabilities *capabilities;
    const struct d3d11_limits *limits; /* of the highest level that it or a context state was created with */
    struct d3d11_context *immediate;   /* held */
    UINT flags, exception_mode;
    atomic_bool has_shared; /* it has made or opened a shared resource */

    struct dxgi_device dxgi;
    struct d3d11_multithread multithread;

    bool speaks_d3d10; /* it was created by Direct3D 10, or has made a context state */
    struct com_part d3d10, d3d10_debug;
    UINT text_filter_size[2];

    struct refusal_listener *listener; /* NULL without the debug layer, which the next two are */
    struct info_queue messages;
    struct d3d11_debug debug;

    struct mutex lock; /* for all below */
    struct list zombies;
    unsigned new_zombies;
    struct list abandoned_states; /* of context state objects that have ended, for the immediate context to unbind */
    struct list live;             /* every child, if there is a debug layer */
    struct table state_objects[4];

    struct gpu_loss_watch loss;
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

/* What creation refuses for any adapter. */
HRESULT d3d11_check_device_flags(UINT flags);
/* The first of the levels that the adapter has. */
HRESULT d3d11_choose_level(const struct adapter *adapter, const D3D_FEATURE_LEVEL *levels, UINT count,
                           D3D_FEATURE_LEVEL *chosen);
HRESULT d3d11_device_create(const struct d3d11_device_desc *desc, struct d3d11_device **device);

extern const struct dxgi_device_hooks d3d11_dxgi_hooks;

HRESULT STDMETHODCALLTYPE d3d11_GetDeviceRemovedReason(struct d3d11_device *device);
HRESULT STDMETHODCALLTYPE d3d11_SetExceptionMode(struct d3d11_device *device, UINT mode);

/* Both give the refusal's result. `device` may be NULL. */
#define reject(device, refusal) refuse(d3d11_listener(device), &d3d11_refusals[refusal])
#define reject_with(device, refusal, ...) refuse_with(d3d11_listener(device), &d3d11_refusals[refusal], __VA_ARGS__)

/* For what is allowed but suspect, which only the debug layer mentions. */
#define warn_with(device, refusal, ...) ((device)->listener ? (void)reject_with(device, refusal, __VA_ARGS__) : (void)0)

static inline struct refusal_listener *d3d11_listener(const struct d3d11_device *device)
{
    return device ? device->listener : NULL;
}
