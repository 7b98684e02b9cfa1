#include "d3d12/resource/descriptors.h"

#include <string.h>

struct descriptor_heap {
    struct com_object com;
    D3D12_DESCRIPTOR_HEAP_DESC desc;
    void *descriptors;
};

static void destroy_heap(struct com_object *object)
{
    memory_free(((struct descriptor_heap *)object)->descriptors);
    memory_free(object);
}

static D3D12_DESCRIPTOR_HEAP_DESC *STDMETHODCALLTYPE heap_GetDesc(struct descriptor_heap *heap,
                                                                  D3D12_DESCRIPTOR_HEAP_DESC *desc)
{
    *desc = heap->desc;
    return desc;
}

static D3D12_CPU_DESCRIPTOR_HANDLE *STDMETHODCALLTYPE heap_get_cpu_start(struct descriptor_heap *heap,
                                                                         D3D12_CPU_DESCRIPTOR_HANDLE *handle)
{
    handle->ptr = (SIZE_T)heap->descriptors;
    return handle;
}

static D3D12_GPU_DESCRIPTOR_HANDLE *STDMETHODCALLTYPE heap_get_gpu_start(struct descriptor_heap *heap,
                                                                         D3D12_GPU_DESCRIPTOR_HANDLE *handle)
{
    handle->ptr = 0;
    return handle;
}

static const ID3D12DescriptorHeapVtbl vtable = {
    D3D12_CHILD_METHODS,
    .GetDesc = COM_METHOD(heap_GetDesc),
    .GetCPUDescriptorHandleForHeapStart = COM_METHOD(heap_get_cpu_start),
    .GetGPUDescriptorHandleForHeapStart = COM_METHOD(heap_get_gpu_start),
};

static const struct com_class heap_class = {
    .name = "ID3D12DescriptorHeap",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12DescriptorHeap, 0}),
    .destroy = destroy_heap,
};

UINT STDMETHODCALLTYPE d3d12_GetDescriptorHandleIncrementSize(struct d3d12_device *device,
                                                              D3D12_DESCRIPTOR_HEAP_TYPE type)
{
    switch (type) {
    case D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV:
        return gpu_descriptor_size(device->gpu, GPU_HEAP_VIEWS);
    case D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER:
        return gpu_descriptor_size(device->gpu, GPU_HEAP_SAMPLERS);
    case D3D12_DESCRIPTOR_HEAP_TYPE_RTV:
    case D3D12_DESCRIPTOR_HEAP_TYPE_DSV:
        return sizeof(struct gpu_view *);
    default:
        return 0;
    }
}

HRESULT STDMETHODCALLTYPE d3d12_CreateDescriptorHeap(struct d3d12_device *device,
                                                     const D3D12_DESCRIPTOR_HEAP_DESC *desc, REFIID id, void **out)
{
    d3d12_clear_output(out);
    if (!desc)
        return reject(device, ARGUMENT_MISSING);
    if (desc->Type == D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV || desc->Type == D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER) {
        log_unimplemented("Direct3D 12's descriptors for shaders");
        return E_NOTIMPL;
    }
    UINT size = d3d12_GetDescriptorHandleIncrementSize(device, desc->Type);
    if (!size || !desc->NumDescriptors || desc->Flags)
        return reject(device, DESCRIPTOR_HEAP_INVALID);
    if (desc->NodeMask > 1)
        return reject(device, NODE_NOT_FIRST);

    struct descriptor_heap *heap = NEW(struct descriptor_heap);
    if (heap)
        heap->descriptors = memory_array(desc->NumDescriptors, size);
    if (!heap || !heap->descriptors) {
        memory_free(heap);
        return reject(device, OUT_OF_MEMORY);
    }
    com_init(&heap->com, &heap_class, &vtable, &device->com);
    heap->desc = *desc;
    return com_return(&heap->com, id, out);
}

void STDMETHODCALLTYPE d3d12_CopyDescriptorsSimple(struct d3d12_device *device, UINT count,
                                                   D3D12_CPU_DESCRIPTOR_HANDLE to, D3D12_CPU_DESCRIPTOR_HANDLE from,
                                                   D3D12_DESCRIPTOR_HEAP_TYPE type)
{
    memmove((void *)d3d12_target_descriptor(to), (const void *)d3d12_target_descriptor(from),
            (size_t)count * d3d12_GetDescriptorHandleIncrementSize(device, type));
}

/* A place in a list of ranges. Without sizes, each range is one descriptor. */
struct range_cursor {
    const D3D12_CPU_DESCRIPTOR_HANDLE *starts;
    const UINT *sizes;
    UINT count, range, used;
};

/* Skips the ranges that are used up, and gives what is left of the present one. */
static UINT left_in_range(struct range_cursor *cursor)
{
    for (; cursor->range < cursor->count; cursor->range++, cursor->used = 0) {
        UINT size = cursor->sizes ? cursor->sizes[cursor->range] : 1;
        if (cursor->used < size)
            return size - cursor->used;
    }
    return 0;
}

static D3D12_CPU_DESCRIPTOR_HANDLE advance(struct range_cursor *cursor, UINT count, SIZE_T increment)
{
    cursor->used += count;
    return (D3D12_CPU_DESCRIPTOR_HANDLE){cursor->starts[cursor->range].ptr + (cursor->used - count) * increment};
}

void STDMETHODCALLTYPE d3d12_CopyDescriptors(struct d3d12_device *device, UINT to_count,
                                             const D3D12_CPU_DESCRIPTOR_HANDLE *to_starts, const UINT *to_sizes,
                                             UINT from_count, const D3D12_CPU_DESCRIPTOR_HANDLE *from_starts,
                                             const UINT *from_sizes, D3D12_DESCRIPTOR_HEAP_TYPE type)
{
    struct range_cursor to = {to_starts, to_sizes, to_count, 0, 0}, from = {from_starts, from_sizes, from_count, 0, 0};
    UINT increment = d3d12_GetDescriptorHandleIncrementSize(device, type);

    for (;;) {
        UINT room = left_in_range(&to), supply = left_in_range(&from), count = MIN(room, supply);
        if (!count)
            return;
        d3d12_CopyDescriptorsSimple(device, count, advance(&to, count, increment), advance(&from, count, increment),
                                    type);
    }
}
