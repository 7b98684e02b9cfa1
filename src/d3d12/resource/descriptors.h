/*
 * Descriptor heaps and views. A CPU handle is not an address: it is a number in a range reserved for its heap, and a
 * page table maps any handle to its heap. A GPU handle's low 32 bits are the offset within the heap.
 */
#pragma once

#include "d3d12/resource/resource.h"

enum { DESCRIPTOR_SHIFT = 5, HANDLE_PAGE_SHIFT = DESCRIPTOR_SHIFT + 8, HANDLE_PAGES = 1 << (32 - HANDLE_PAGE_SHIFT) };

/* Per-descriptor data that shaders read beside the descriptor: see shader_location.has_side_table. */
struct side_entry {
    VkDeviceAddress counter;
    uint32_t bias, size;
};

/*
 * What the CPU needs to know of a descriptor later: an RTV's or DSV's view, or the view or range that a UAV clear
 * fills.
 */
struct view_metadata {
    struct gpu_view *view; /* of an image, owned by its resource */
    uint64_t offset, size;
    DXGI_FORMAT format; /* unknown for a raw or structured buffer */
};

/* Each array is NULL where the heap's type or visibility has no use for it. */
struct d3d12_descriptor_heap {
    struct com_object com;
    D3D12_DESCRIPTOR_HEAP_DESC desc;
    uint32_t first_handle;
    struct gpu_descriptor_arrays baked; /* the raw descriptor bytes; may be the GPU's mapped copy */
    struct side_entry *sides;
    struct view_metadata *metadata;
    /*
     * Marks image descriptors. Only their first array is in use; the others hold null descriptors, so overwriting one
     * image with another writes only the first.
     */
    bool *is_image;
    struct gpu_heap *gpu;
    struct gpu_storage *side_table;
    _Atomic(struct cached_sampler *) *samplers;
    struct list link; /* in the device's list of sampler heaps */
};

struct descriptor_location {
    struct d3d12_descriptor_heap *heap; /* NULL for an invalid handle */
    uint32_t index;
};

extern struct d3d12_descriptor_heap *d3d12_handle_pages[HANDLE_PAGES];

static inline struct descriptor_location d3d12_descriptor_at(D3D12_CPU_DESCRIPTOR_HANDLE handle,
                                                             D3D12_DESCRIPTOR_HEAP_TYPE type)
{
    struct d3d12_descriptor_heap *heap = d3d12_handle_pages[(uint32_t)handle.ptr >> HANDLE_PAGE_SHIFT];
    uint32_t index = heap ? ((uint32_t)handle.ptr - heap->first_handle) >> DESCRIPTOR_SHIFT : 0;

    return (struct descriptor_location){
        heap && heap->desc.Type == type && index < heap->desc.NumDescriptors ? heap : NULL, index};
}

/* Returns an RTV's or DSV's view, or NULL for a null descriptor or an invalid handle. */
static inline struct gpu_view *d3d12_attachment_at(D3D12_CPU_DESCRIPTOR_HANDLE handle, D3D12_DESCRIPTOR_HEAP_TYPE type)
{
    struct descriptor_location place = d3d12_descriptor_at(handle, type);

    return place.heap ? place.heap->metadata[place.index].view : NULL;
}

/* descriptor_heap.c */

HRESULT STDMETHODCALLTYPE d3d12_CreateDescriptorHeap(struct d3d12_device *device,
                                                     const D3D12_DESCRIPTOR_HEAP_DESC *desc, REFIID id, void **out);
UINT STDMETHODCALLTYPE d3d12_GetDescriptorHandleIncrementSize(struct d3d12_device *device,
                                                              D3D12_DESCRIPTOR_HEAP_TYPE type);

/* descriptors.c */
void STDMETHODCALLTYPE d3d12_CopyDescriptorsSimple(struct d3d12_device *device, UINT count,
                                                   D3D12_CPU_DESCRIPTOR_HANDLE to, D3D12_CPU_DESCRIPTOR_HANDLE from,
                                                   D3D12_DESCRIPTOR_HEAP_TYPE type);
void STDMETHODCALLTYPE d3d12_CopyDescriptors(struct d3d12_device *device, UINT to_count,
                                             const D3D12_CPU_DESCRIPTOR_HANDLE *to_starts, const UINT *to_sizes,
                                             UINT from_count, const D3D12_CPU_DESCRIPTOR_HANDLE *from_starts,
                                             const UINT *from_sizes, D3D12_DESCRIPTOR_HEAP_TYPE type);
/* `descriptor`, `side` and `metadata` may each be NULL. */
void d3d12_write_descriptor(struct d3d12_device *device, D3D12_CPU_DESCRIPTOR_HANDLE to,
                            D3D12_DESCRIPTOR_HEAP_TYPE type, const struct gpu_descriptor *descriptor,
                            const struct side_entry *side, const struct view_metadata *metadata);
/* The fast path of d3d12_write_descriptor() for an image view whose descriptor is already baked. */
void d3d12_write_image(struct d3d12_device *device, D3D12_CPU_DESCRIPTOR_HANDLE to, const char *baked,
                       struct gpu_view *view);

/* samplers.c. Static samplers follow the program's in every shader-visible heap, and in the device's fallback heap. */

enum { STATIC_SAMPLER_BASE = D3D12_MAX_SHADER_VISIBLE_SAMPLER_HEAP_SIZE, SAMPLER_HEAP_SIZE = 4000 };

bool d3d12_samplers_init(struct d3d12_device *device);
void d3d12_samplers_finish(struct d3d12_device *device);
HRESULT d3d12_add_static_sampler(struct d3d12_device *device, const D3D12_STATIC_SAMPLER_DESC1 *desc, uint32_t *index);
void d3d12_remove_static_sampler(struct d3d12_device *device, uint32_t index);
void d3d12_copy_samplers(struct d3d12_device *device, struct descriptor_location to, struct descriptor_location from,
                         UINT count);
void d3d12_add_sampler_heap(struct d3d12_device *device, struct d3d12_descriptor_heap *heap);
void d3d12_remove_sampler_heap(struct d3d12_device *device, struct d3d12_descriptor_heap *heap);
void STDMETHODCALLTYPE d3d12_CreateSampler(struct d3d12_device *device, const D3D12_SAMPLER_DESC *desc,
                                           D3D12_CPU_DESCRIPTOR_HANDLE to);
void STDMETHODCALLTYPE d3d12_CreateSampler2(struct d3d12_device *device, const D3D12_SAMPLER_DESC2 *desc,
                                            D3D12_CPU_DESCRIPTOR_HANDLE to);

/* views.c */

void STDMETHODCALLTYPE d3d12_CreateConstantBufferView(struct d3d12_device *device,
                                                      const D3D12_CONSTANT_BUFFER_VIEW_DESC *desc,
                                                      D3D12_CPU_DESCRIPTOR_HANDLE to);
void STDMETHODCALLTYPE d3d12_CreateShaderResourceView(struct d3d12_device *device, struct d3d12_resource *resource,
                                                      const D3D12_SHADER_RESOURCE_VIEW_DESC *desc,
                                                      D3D12_CPU_DESCRIPTOR_HANDLE to);
void STDMETHODCALLTYPE d3d12_CreateUnorderedAccessView(struct d3d12_device *device, struct d3d12_resource *resource,
                                                       struct d3d12_resource *counter,
                                                       const D3D12_UNORDERED_ACCESS_VIEW_DESC *desc,
                                                       D3D12_CPU_DESCRIPTOR_HANDLE to);

/* image_views.c */

void STDMETHODCALLTYPE d3d12_CreateRenderTargetView(struct d3d12_device *device, struct d3d12_resource *resource,
                                                    const D3D12_RENDER_TARGET_VIEW_DESC *desc,
                                                    D3D12_CPU_DESCRIPTOR_HANDLE to);
void STDMETHODCALLTYPE d3d12_CreateDepthStencilView(struct d3d12_device *device, struct d3d12_resource *resource,
                                                    const D3D12_DEPTH_STENCIL_VIEW_DESC *desc,
                                                    D3D12_CPU_DESCRIPTOR_HANDLE to);
/* `desc` may be NULL. Both return NULL, after reporting the refusal, if the description is invalid for the resource. */
struct gpu_view *d3d12_texture_srv(struct d3d12_device *device, struct d3d12_resource *resource,
                                   const D3D12_SHADER_RESOURCE_VIEW_DESC *desc);
struct gpu_view *d3d12_texture_uav(struct d3d12_device *device, struct d3d12_resource *resource,
                                   const D3D12_UNORDERED_ACCESS_VIEW_DESC *desc);
