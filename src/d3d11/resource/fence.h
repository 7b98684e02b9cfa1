/* ID3D11Fence. */
#pragma once

#include "d3d11/child.h"
#include "dxgi/sharing.h"

struct d3d11_fence {
    struct d3d11_child child;   /* `gpu` is a gpu_fence */
    struct dxgi_shared *shared; /* with D3D11_FENCE_FLAG_SHARED */
    struct gpu_loss_listener loss;
};

HRESULT STDMETHODCALLTYPE d3d11_CreateFence(struct d3d11_device *device, UINT64 value, D3D11_FENCE_FLAG flags,
                                            REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d11_OpenSharedFence(struct d3d11_device *device, HANDLE handle, REFIID id, void **out);

/* Sets the event once the fence reaches the value, even if the program has closed its handle by then. */
HRESULT d3d11_set_event_on_completion(struct d3d11_device *device, struct gpu_fence *fence, UINT64 value, HANDLE event);
