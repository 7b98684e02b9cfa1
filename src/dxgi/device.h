/* IDXGIDevice4: a part of a Direct3D 10 or 11 device, which lists DXGI_DEVICE_INTERFACES among its interfaces. */
#pragma once

#include "dxgi/adapter.h"
#include "dxgi/renderer.h"
#include "gpu/record/recorder.h"

/* Callbacks from DXGI into the Direct3D device. `device` and `resource` are the com_objects that own the parts. */
struct dxgi_device_hooks {
    /* For swap chains (the usage has DXGI_USAGE_BACK_BUFFER; see dxgi/renderer.h) and for CreateSurface. */
    HRESULT (*create_buffer)(struct com_object *device, const struct dxgi_buffer_desc *desc,
                             struct dxgi_buffer *buffer);

    /*
     * Gives DXGI the immediate context's recorder, with predication off and ID3D11Multithread's lock held if enabled.
     */
    struct gpu_recorder *(*borrow_recorder)(struct com_object *device);
    void (*return_recorder)(struct com_object *device);

    /* These act on the immediate context, and are never called while the recorder is borrowed. */
    void (*unbind_render_target)(struct com_object *device, struct com_object *resource); /* after a flip */
    HRESULT (*map)(struct com_object *resource, UINT subresource, UINT dxgi_map_flags, DXGI_MAPPED_RECT *mapped);
    void (*unmap)(struct com_object *resource, UINT subresource);
};

struct dxgi_device {
    struct com_part part;
    struct dxgi_renderer renderer; /* set `renderer.listener` if there is a debug layer */
    const struct dxgi_device_hooks *hooks;
    struct dxgi_adapter *adapter;
    atomic_uint frame_latency;
    atomic_int priority;
};

/* `offset` is that of the dxgi_device in its owner. */
#define DXGI_DEVICE_INTERFACES(offset) \
    {&IID_IDXGIObject, offset}, {&IID_IDXGIDevice, offset}, {&IID_IDXGIDevice1, offset}, {&IID_IDXGIDevice2, offset}, \
        {&IID_IDXGIDevice3, offset}, {&IID_IDXGIDevice4, offset}, \
    { \
        &IID_dxgi_renderer, (offset) + offsetof(struct dxgi_device, renderer) \
    }

/* References `adapter` until dxgi_device_finish(). The owner keeps `gpu` alive. */
void dxgi_device_init(struct dxgi_device *device, struct com_object *owner, const struct dxgi_device_hooks *hooks,
                      struct dxgi_adapter *adapter, struct gpu_device *gpu);
void dxgi_device_finish(struct dxgi_device *device);

static inline struct gpu_recorder *dxgi_borrow_recorder(struct dxgi_device *device)
{
    return device->hooks->borrow_recorder(device->part.object);
}

static inline void dxgi_return_recorder(struct dxgi_device *device)
{
    device->hooks->return_recorder(device->part.object);
}
