/* Descriptor heaps, and the views of targets. A CPU handle is the address of its descriptor. */
#pragma once

#include "d3d12/resource/resource.h"

/* The descriptor of a target is a pointer to a view that its resource owns, or NULL. */
static inline struct gpu_view **d3d12_target_descriptor(D3D12_CPU_DESCRIPTOR_HANDLE handle)
{
    return (struct gpu_view **)handle.ptr; /* NOLINT(performance-no-int-to-ptr) */
}

/* descriptors.c */

HRESULT STDMETHODCALLTYPE d3d12_CreateDescriptorHeap(struct d3d12_device *device,
                                                     const D3D12_DESCRIPTOR_HEAP_DESC *desc, REFIID id, void **out);
UINT STDMETHODCALLTYPE d3d12_GetDescriptorHandleIncrementSize(struct d3d12_device *device,
                                                              D3D12_DESCRIPTOR_HEAP_TYPE type);
void STDMETHODCALLTYPE d3d12_CopyDescriptorsSimple(struct d3d12_device *device, UINT count,
                                                   D3D12_CPU_DESCRIPTOR_HANDLE to, D3D12_CPU_DESCRIPTOR_HANDLE from,
                                                   D3D12_DESCRIPTOR_HEAP_TYPE type);
void STDMETHODCALLTYPE d3d12_CopyDescriptors(struct d3d12_device *device, UINT to_count,
                                             const D3D12_CPU_DESCRIPTOR_HANDLE *to_starts, const UINT *to_sizes,
                                             UINT from_count, const D3D12_CPU_DESCRIPTOR_HANDLE *from_starts,
                                             const UINT *from_sizes, D3D12_DESCRIPTOR_HEAP_TYPE type);

/* targets.c */

void STDMETHODCALLTYPE d3d12_CreateRenderTargetView(struct d3d12_device *device, struct d3d12_resource *resource,
                                                    const D3D12_RENDER_TARGET_VIEW_DESC *desc,
                                                    D3D12_CPU_DESCRIPTOR_HANDLE to);
void STDMETHODCALLTYPE d3d12_CreateDepthStencilView(struct d3d12_device *device, struct d3d12_resource *resource,
                                                    const D3D12_DEPTH_STENCIL_VIEW_DESC *desc,
                                                    D3D12_CPU_DESCRIPTOR_HANDLE to);
