/* ID3D12Fence. */
#pragma once

#include "d3d12/device.h"
#include "dxgi/sharing.h"

struct d3d12_fence {
    struct com_object com;
    struct list link; /* in the device's list of fences */
    struct gpu_fence *gpu;
    struct dxgi_shared *shared; /* NULL unless it can be shared */
    D3D12_FENCE_FLAGS flags;
};

HRESULT STDMETHODCALLTYPE d3d12_CreateFence(struct d3d12_device *device, UINT64 value, D3D12_FENCE_FLAGS flags,
                                            REFIID id, void **out);
/* Takes over the reference to `shared`, which must describe a fence. */
HRESULT d3d12_open_fence(struct d3d12_device *device, struct dxgi_shared *shared, REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_SetEventOnMultipleFenceCompletion(struct d3d12_device *device,
                                                                  struct d3d12_fence *const *fences,
                                                                  const UINT64 *values, UINT count,
                                                                  D3D12_MULTIPLE_FENCE_WAIT_FLAGS flags, HANDLE event);
/* Wakes all waiters of all fences, when the device is removed. */
void d3d12_release_fences(struct d3d12_device *device);
