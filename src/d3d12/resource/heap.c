/*
 * ID3D12Heap, and the resources that are placed in one. Buffers share the heap's memory. A placed texture has memory of
 * its own, since Vulkan would lose an image's contents whenever another used its memory.
 */
#include "d3d12/resource/resource.h"

struct d3d12_heap {
    struct com_object com;
    D3D12_HEAP_DESC desc;
    enum gpu_memory memory;
    struct mutex lock;
    struct gpu_buffer *whole; /* made for the first buffer */
};

static void destroy_heap(struct com_object *object)
{
    gpu_release(((struct d3d12_heap *)object)->whole);
    memory_free(object);
}

static D3D12_HEAP_DESC *STDMETHODCALLTYPE heap_GetDesc(struct d3d12_heap *heap, D3D12_HEAP_DESC *desc)
{
    *desc = heap->desc;
    return desc;
}

static const ID3D12HeapVtbl vtable = {D3D12_CHILD_METHODS, .GetDesc = COM_METHOD(heap_GetDesc)};

static const struct com_class heap_class = {
    .name = "ID3D12Heap",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12Heap, 0}),
    .destroy = destroy_heap,
};

HRESULT STDMETHODCALLTYPE d3d12_CreateHeap(struct d3d12_device *device, const D3D12_HEAP_DESC *desc, REFIID id,
                                           void **out)
{
    enum gpu_memory memory = GPU_MEMORY_DEVICE;

    d3d12_clear_output(out);
    if (!desc || !desc->SizeInBytes || desc->Flags & D3D12_HEAP_FLAG_ALLOW_DISPLAY ||
        (desc->Alignment && desc->Alignment != D3D12_DEFAULT_RESOURCE_PLACEMENT_ALIGNMENT &&
         desc->Alignment != D3D12_DEFAULT_MSAA_RESOURCE_PLACEMENT_ALIGNMENT))
        return reject(device, HEAP_DESC_INVALID);
    HRESULT result = d3d12_choose_memory(device, desc->Properties, &memory);
    if (FAILED(result) || !out)
        return FAILED(result) ? result : S_FALSE;

    struct d3d12_heap *heap = NEW(struct d3d12_heap);
    if (!heap)
        return reject(device, OUT_OF_MEMORY);
    com_init(&heap->com, &heap_class, &vtable, &device->com);
    heap->desc = *desc;
    heap->desc.Alignment = desc->Alignment ? desc->Alignment : D3D12_DEFAULT_RESOURCE_PLACEMENT_ALIGNMENT;
    heap->desc.Properties.CreationNodeMask = heap->desc.Properties.VisibleNodeMask = 1;
    heap->memory = memory;
    return com_return(&heap->com, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateHeap1(struct d3d12_device *device, const D3D12_HEAP_DESC *desc, void *session,
                                            REFIID id, void **out)
{
    return d3d12_CreateHeap(device, desc, id, out);
}

static bool allows(const struct d3d12_heap *heap, const D3D12_RESOURCE_DESC *desc)
{
    bool is_target = desc->Flags & (D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET | D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL);
    UINT denial = is_target ? D3D12_HEAP_FLAG_DENY_RT_DS_TEXTURES : D3D12_HEAP_FLAG_DENY_NON_RT_DS_TEXTURES;

    return !(heap->desc.Flags &
             (desc->Dimension == D3D12_RESOURCE_DIMENSION_BUFFER ? D3D12_HEAP_FLAG_DENY_BUFFERS : denial));
}

static struct gpu_storage *storage_of(struct d3d12_heap *heap)
{
    mutex_lock(&heap->lock);
    if (!heap->whole)
        gpu_buffer_create(d3d12_device_of(&heap->com)->gpu,
                          &(struct gpu_buffer_desc){.size = heap->desc.SizeInBytes, .memory = heap->memory},
                          &heap->whole);
    struct gpu_storage *storage = heap->whole ? heap->whole->storage : NULL;
    mutex_unlock(&heap->lock);
    return storage;
}

HRESULT STDMETHODCALLTYPE d3d12_CreatePlacedResource(struct d3d12_device *device, struct d3d12_heap *heap,
                                                     UINT64 offset, const D3D12_RESOURCE_DESC *desc,
                                                     D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                     REFIID id, void **out)
{
    D3D12_RESOURCE_ALLOCATION_INFO room;

    d3d12_clear_output(out);
    if (!heap || !desc)
        return reject(device, ARGUMENT_MISSING);
    bool is_buffer = desc->Dimension == D3D12_RESOURCE_DIMENSION_BUFFER;
    d3d12_GetResourceAllocationInfo(device, &room, 0, 1, desc);
    if (!allows(heap, desc) || offset % room.Alignment ||
        !range_fits(offset, is_buffer ? desc->Width : room.SizeInBytes, heap->desc.SizeInBytes))
        return reject(device, PLACEMENT_INVALID);

    struct placing placing = {&heap->desc.Properties, heap->desc.Flags, is_buffer ? storage_of(heap) : NULL, offset};
    if (is_buffer && !placing.storage)
        return reject(device, OUT_OF_MEMORY);
    return d3d12_create_resource(device, &placing, desc, clear, id, out);
}

static D3D12_RESOURCE_ALLOCATION_INFO room_for(struct d3d12_device *device, D3D12_RESOURCE_DESC desc)
{
    const UINT targets = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET | D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL;
    bool is_multisampled = desc.SampleDesc.Count > 1, is_buffer = desc.Dimension == D3D12_RESOURCE_DIMENSION_BUFFER;
    UINT64 usual =
        is_multisampled ? D3D12_DEFAULT_MSAA_RESOURCE_PLACEMENT_ALIGNMENT : D3D12_DEFAULT_RESOURCE_PLACEMENT_ALIGNMENT;
    UINT64 small =
        is_multisampled ? D3D12_SMALL_MSAA_RESOURCE_PLACEMENT_ALIGNMENT : D3D12_SMALL_RESOURCE_PLACEMENT_ALIGNMENT;

    if (FAILED(d3d12_check_resource_desc(device, &desc)))
        return (D3D12_RESOURCE_ALLOCATION_INFO){UINT64_MAX, usual};
    struct gpu_image_desc image = is_buffer ? (struct gpu_image_desc){0} : d3d12_image_desc(&desc);
    UINT64 size = is_buffer ? desc.Width : gpu_image_linear_size(&image) * image.samples,
           alignment = desc.Alignment ? desc.Alignment : usual;
    bool may_be_small = !is_buffer && (is_multisampled || !(desc.Flags & targets)) &&
                        gpu_image_layout(&image, 0).size * image.samples <= usual;

    if (alignment != usual && (alignment != D3D12_DEFAULT_MSAA_RESOURCE_PLACEMENT_ALIGNMENT || is_buffer) &&
        !(alignment == small && may_be_small))
        return (D3D12_RESOURCE_ALLOCATION_INFO){UINT64_MAX, usual};
    return (D3D12_RESOURCE_ALLOCATION_INFO){align_up(size, alignment), alignment};
}

D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE
d3d12_GetResourceAllocationInfo1(struct d3d12_device *device, D3D12_RESOURCE_ALLOCATION_INFO *total, UINT nodes,
                                 UINT count, const D3D12_RESOURCE_DESC *descs, D3D12_RESOURCE_ALLOCATION_INFO1 *each)
{
    *total = (D3D12_RESOURCE_ALLOCATION_INFO){0, 1};
    for (UINT i = 0; i < count && descs; i++) {
        D3D12_RESOURCE_ALLOCATION_INFO room = room_for(device, descs[i]);
        UINT64 offset = align_up(total->SizeInBytes, room.Alignment);
        if (room.SizeInBytes == UINT64_MAX) {
            *total = room;
            return total;
        }
        if (each)
            each[i] = (D3D12_RESOURCE_ALLOCATION_INFO1){offset, room.Alignment, room.SizeInBytes};
        *total = (D3D12_RESOURCE_ALLOCATION_INFO){offset + room.SizeInBytes, MAX(total->Alignment, room.Alignment)};
    }
    total->SizeInBytes = align_up(total->SizeInBytes, total->Alignment);
    return total;
}

D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE d3d12_GetResourceAllocationInfo(struct d3d12_device *device,
                                                                                  D3D12_RESOURCE_ALLOCATION_INFO *total,
                                                                                  UINT nodes, UINT count,
                                                                                  const D3D12_RESOURCE_DESC *descs)
{
    return d3d12_GetResourceAllocationInfo1(device, total, nodes, count, descs, NULL);
}
