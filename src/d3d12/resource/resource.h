/* ID3D12Resource. */
#pragma once

#include "base/vector.h"
#include "d3d12/device.h"
#include "dxgi/renderer.h"
#include "gpu/resource/view.h"

struct d3d12_resource {
    struct com_object com;
    D3D12_RESOURCE_DESC desc; /* with its real number of mips */
    D3D12_HEAP_PROPERTIES heap;
    D3D12_HEAP_FLAGS heap_flags;
    struct gpu_device *gpu; /* a swap chain may hold the resource for longer than the device lives */
    struct gpu_buffer *buffer;
    struct gpu_image *image;
    struct dxgi_loan loan; /* of a back buffer */

    /* A descriptor has no end of its own, so the views that descriptors point at live as long as the resource. */
    struct mutex views_lock;
    VECTOR(struct gpu_view *) views;
};

struct placing {
    const D3D12_HEAP_PROPERTIES *heap;
    D3D12_HEAP_FLAGS flags;
    struct gpu_storage *storage; /* NULL for memory of its own */
    uint64_t offset;
};

/* resource.c */

HRESULT d3d12_choose_memory(struct d3d12_device *device, D3D12_HEAP_PROPERTIES heap, enum gpu_memory *memory);
HRESULT d3d12_create_resource(struct d3d12_device *device, const struct placing *placing,
                              const D3D12_RESOURCE_DESC *desc, const D3D12_CLEAR_VALUE *clear, REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateCommittedResource(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *heap,
                                                        D3D12_HEAP_FLAGS flags, const D3D12_RESOURCE_DESC *desc,
                                                        D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                        REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateCommittedResource1(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *heap,
                                                         D3D12_HEAP_FLAGS flags, const D3D12_RESOURCE_DESC *desc,
                                                         D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                         void *session, REFIID id, void **out);
D3D12_HEAP_PROPERTIES *STDMETHODCALLTYPE d3d12_GetCustomHeapProperties(struct d3d12_device *device,
                                                                       D3D12_HEAP_PROPERTIES *properties, UINT nodes,
                                                                       D3D12_HEAP_TYPE type);
/* The view with this description, which the resource owns. NULL when memory has run out. */
struct gpu_view *d3d12_resource_view(struct d3d12_resource *resource, const struct gpu_view_desc *desc);

/* heap.c */

struct d3d12_heap;

HRESULT STDMETHODCALLTYPE d3d12_CreateHeap(struct d3d12_device *device, const D3D12_HEAP_DESC *desc, REFIID id,
                                           void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateHeap1(struct d3d12_device *device, const D3D12_HEAP_DESC *desc, void *session,
                                            REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreatePlacedResource(struct d3d12_device *device, struct d3d12_heap *heap,
                                                     UINT64 offset, const D3D12_RESOURCE_DESC *desc,
                                                     D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                     REFIID id, void **out);
D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE
d3d12_GetResourceAllocationInfo1(struct d3d12_device *device, D3D12_RESOURCE_ALLOCATION_INFO *total, UINT nodes,
                                 UINT count, const D3D12_RESOURCE_DESC *descs, D3D12_RESOURCE_ALLOCATION_INFO1 *each);
D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE d3d12_GetResourceAllocationInfo(struct d3d12_device *device,
                                                                                  D3D12_RESOURCE_ALLOCATION_INFO *total,
                                                                                  UINT nodes, UINT count,
                                                                                  const D3D12_RESOURCE_DESC *descs);

/* descriptions.c: pure functions of a description. */

/* Also fills in the number of mips. */
HRESULT d3d12_check_resource_desc(struct d3d12_device *device, D3D12_RESOURCE_DESC *desc);
struct gpu_image_desc d3d12_image_desc(const D3D12_RESOURCE_DESC *desc);
unsigned d3d12_plane_count(const struct gpu_format *format);
/* How one plane of a subresource appears in a buffer. The row pitch is left zero. */
D3D12_SUBRESOURCE_FOOTPRINT d3d12_plane_footprint(const struct gpu_image_desc *desc, unsigned mip, unsigned plane);
void STDMETHODCALLTYPE d3d12_GetCopyableFootprints(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc,
                                                   UINT first, UINT count, UINT64 offset,
                                                   D3D12_PLACED_SUBRESOURCE_FOOTPRINT *layouts, UINT *row_counts,
                                                   UINT64 *row_sizes, UINT64 *total);

static inline bool d3d12_shares_memory(const struct d3d12_device *device)
{
    return device->capabilities->properties.deviceType != VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}
