/* ID3D12DescriptorHeap: allocates a heap's range of handles and its descriptor arrays. */
#include "d3d12/resource/descriptors.h"

#include <string.h>

struct d3d12_descriptor_heap *d3d12_handle_pages[HANDLE_PAGES];
static struct mutex pages_lock;

static uint32_t page_count(const struct d3d12_descriptor_heap *heap)
{
    return divide_up(heap->desc.NumDescriptors, 1 << (HANDLE_PAGE_SHIFT - DESCRIPTOR_SHIFT));
}

static void set_pages(const struct d3d12_descriptor_heap *heap, struct d3d12_descriptor_heap *owner)
{
    for (uint32_t i = 0; i < page_count(heap); i++)
        d3d12_handle_pages[(heap->first_handle >> HANDLE_PAGE_SHIFT) + i] = owner;
}

/* First fit. Page 0 is never used, so that no handle is zero. */
static bool reserve_handles(struct d3d12_descriptor_heap *heap)
{
    uint32_t run = 0, page = 1;

    mutex_lock(&pages_lock);
    for (; page < HANDLE_PAGES && run < page_count(heap); page++)
        run = d3d12_handle_pages[page] ? 0 : run + 1;
    if (run == page_count(heap)) {
        heap->first_handle = (page - run) << HANDLE_PAGE_SHIFT;
        set_pages(heap, heap);
    }
    mutex_unlock(&pages_lock);
    return heap->first_handle;
}

static void destroy_heap(struct com_object *object)
{
    struct d3d12_descriptor_heap *heap = (struct d3d12_descriptor_heap *)object;

    mutex_lock(&pages_lock);
    if (heap->first_handle)
        set_pages(heap, NULL);
    mutex_unlock(&pages_lock);
    d3d12_remove_sampler_heap(d3d12_device_of(object), heap);
    if (!heap->gpu) {
        memory_free(heap->baked.starts[0]);
        memory_free(heap->sides);
    }
    memory_free(heap->metadata);
    memory_free(heap->is_image);
    memory_free((void *)heap->samplers);
    gpu_heap_destroy(heap->gpu);
    gpu_release(heap->side_table);
    memory_free(heap);
}

static D3D12_DESCRIPTOR_HEAP_DESC *STDMETHODCALLTYPE heap_GetDesc(struct d3d12_descriptor_heap *heap,
                                                                  D3D12_DESCRIPTOR_HEAP_DESC *desc)
{
    *desc = heap->desc;
    return desc;
}

static D3D12_CPU_DESCRIPTOR_HANDLE *STDMETHODCALLTYPE heap_get_cpu_start(struct d3d12_descriptor_heap *heap,
                                                                         D3D12_CPU_DESCRIPTOR_HANDLE *handle)
{
    handle->ptr = heap->first_handle;
    return handle;
}

static D3D12_GPU_DESCRIPTOR_HANDLE *STDMETHODCALLTYPE heap_get_gpu_start(struct d3d12_descriptor_heap *heap,
                                                                         D3D12_GPU_DESCRIPTOR_HANDLE *handle)
{
    handle->ptr = heap->gpu ? (UINT64)heap->first_handle << 32 : 0;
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
    return (UINT)type < D3D12_DESCRIPTOR_HEAP_TYPE_NUM_TYPES ? 1 << DESCRIPTOR_SHIFT : 0;
}

static bool allocate_visible(struct d3d12_device *device, struct d3d12_descriptor_heap *heap, enum gpu_heap_kind kind)
{
    UINT count = heap->desc.NumDescriptors;

    heap->gpu = gpu_heap_create(device->gpu, kind, kind == GPU_HEAP_SAMPLERS ? SAMPLER_HEAP_SIZE : count);
    if (!heap->gpu)
        return false;
    heap->baked = heap->gpu->mapped;
    if (kind == GPU_HEAP_SAMPLERS)
        return true;
    heap->side_table = gpu_storage_create(device->gpu, GPU_MEMORY_UPLOAD, (uint64_t)count * sizeof(*heap->sides));
    heap->sides = heap->side_table ? (struct side_entry *)heap->side_table->slice.mapped : NULL;
    return heap->sides;
}

static bool allocate(struct d3d12_device *device, struct d3d12_descriptor_heap *heap)
{
    D3D12_DESCRIPTOR_HEAP_TYPE type = heap->desc.Type;
    enum gpu_heap_kind kind = type == D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER ? GPU_HEAP_SAMPLERS : GPU_HEAP_VIEWS;
    bool for_shaders = type <= D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER,
         has_sides = type == D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV;
    UINT count = heap->desc.NumDescriptors;

    heap->is_image = has_sides ? memory_array(count, sizeof(*heap->is_image)) : NULL;
    if (has_sides && !heap->is_image)
        return false;
    if (heap->desc.Flags)
        return allocate_visible(device, heap, kind);

    void *baked = for_shaders ? memory_array(count, gpu_descriptor_size(device->gpu, kind)) : NULL;
    if (baked)
        heap->baked = gpu_arrays_in(device->gpu, kind, baked, count);
    heap->sides = has_sides ? memory_array(count, sizeof(*heap->sides)) : NULL;
    heap->metadata = kind == GPU_HEAP_VIEWS ? memory_array(count, sizeof(*heap->metadata)) : NULL;
    return (baked || !for_shaders) && (heap->sides || !has_sides) && (heap->metadata || kind != GPU_HEAP_VIEWS);
}

static bool register_sampler_heap(struct d3d12_device *device, struct d3d12_descriptor_heap *heap)
{
    heap->samplers = memory_array(heap->desc.NumDescriptors, sizeof(*heap->samplers));
    if (heap->samplers)
        d3d12_add_sampler_heap(device, heap);
    return heap->samplers;
}

HRESULT STDMETHODCALLTYPE d3d12_CreateDescriptorHeap(struct d3d12_device *device,
                                                     const D3D12_DESCRIPTOR_HEAP_DESC *desc, REFIID id, void **out)
{
    const UINT max_shader_visible[D3D12_DESCRIPTOR_HEAP_TYPE_NUM_TYPES] = {
        gpu_heap_capacity(device->gpu, GPU_HEAP_VIEWS), STATIC_SAMPLER_BASE};

    d3d12_clear_output(out);
    if (!desc)
        return reject(device, ARGUMENT_MISSING);
    if ((UINT)desc->Type >= COUNT_OF(max_shader_visible) || !desc->NumDescriptors ||
        (desc->Flags && desc->NumDescriptors > max_shader_visible[desc->Type]))
        return reject(device, DESCRIPTOR_HEAP_INVALID);
    if (desc->NodeMask > 1)
        return reject(device, NODE_NOT_FIRST);

    struct d3d12_descriptor_heap *heap = NEW(struct d3d12_descriptor_heap);
    if (!heap)
        return reject(device, OUT_OF_MEMORY);
    com_init(&heap->com, &heap_class, &vtable, &device->com);
    heap->desc = *desc;
    list_init(&heap->link);
    bool is_allocated = reserve_handles(heap) && allocate(device, heap) &&
                        (desc->Type != D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER || register_sampler_heap(device, heap));
    return d3d12_finish_creation(&heap->com, is_allocated ? S_OK : reject(device, OUT_OF_MEMORY), id, out);
}
