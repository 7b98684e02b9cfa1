/* ID3D12Fence. */
#pragma once

#include "d3d12/device.h"
#include "gpu/fence.h"

struct d3d12_fence {
    struct com_object com;
    struct list link; /* among its device's */
    struct gpu_fence *gpu;
    D3D12_FENCE_FLAGS flags;
};

HRESULT STDMETHODCALLTYPE d3d12_CreateFence(struct d3d12_device *device, UINT64 value, D3D12_FENCE_FLAGS flags,
                                            REFIID id, void **out);
/* Wakes all who wait, when the device is removed. */
void d3d12_release_fences(struct d3d12_device *device);
