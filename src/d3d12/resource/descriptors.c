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

/* The first page stays empty, so that no handle is zero. */
static bool take_handles(struct d3d12_descriptor_heap *heap)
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
    memory_free(heap->notes);
    memory_free(heap->are_images);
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

    heap->are_images = has_sides ? memory_array(count, sizeof(*heap->are_images)) : NULL;
    if (has_sides && !heap->are_images)
        return false;
    if (heap->desc.Flags)
        return allocate_visible(device, heap, kind);

    void *baked = for_shaders ? memory_array(count, gpu_descriptor_size(device->gpu, kind)) : NULL;
    if (baked)
        heap->baked = gpu_arrays_in(device->gpu, kind, baked, count);
    heap->sides = has_sides ? memory_array(count, sizeof(*heap->sides)) : NULL;
    heap->notes = kind == GPU_HEAP_VIEWS ? memory_array(count, sizeof(*heap->notes)) : NULL;
    return (baked || !for_shaders) && (heap->sides || !has_sides) && (heap->notes || kind != GPU_HEAP_VIEWS);
}

static bool join_sampler_heaps(struct d3d12_device *device, struct d3d12_descriptor_heap *heap)
{
    heap->samplers = memory_array(heap->desc.NumDescriptors, sizeof(*heap->samplers));
    if (heap->samplers)
        d3d12_add_sampler_heap(device, heap);
    return heap->samplers;
}

HRESULT STDMETHODCALLTYPE d3d12_CreateDescriptorHeap(struct d3d12_device *device,
                                                     const D3D12_DESCRIPTOR_HEAP_DESC *desc, REFIID id, void **out)
{
    const UINT most_visible[D3D12_DESCRIPTOR_HEAP_TYPE_NUM_TYPES] = {gpu_heap_capacity(device->gpu, GPU_HEAP_VIEWS),
                                                                     STATIC_SAMPLER_BASE};

    d3d12_clear_output(out);
    if (!desc)
        return reject(device, ARGUMENT_MISSING);
    if ((UINT)desc->Type >= COUNT_OF(most_visible) || !desc->NumDescriptors ||
        (desc->Flags && desc->NumDescriptors > most_visible[desc->Type]))
        return reject(device, DESCRIPTOR_HEAP_INVALID);
    if (desc->NodeMask > 1)
        return reject(device, NODE_NOT_FIRST);

    struct d3d12_descriptor_heap *heap = NEW(struct d3d12_descriptor_heap);
    if (!heap)
        return reject(device, OUT_OF_MEMORY);
    com_init(&heap->com, &heap_class, &vtable, &device->com);
    heap->desc = *desc;
    list_init(&heap->link);
    bool is_whole = take_handles(heap) && allocate(device, heap) &&
                    (desc->Type != D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER || join_sampler_heaps(device, heap));
    return d3d12_finish_creation(&heap->com, is_whole ? S_OK : reject(device, OUT_OF_MEMORY), id, out);
}

static void copy_baked(struct descriptor_place to, struct descriptor_place from, UINT count)
{
    const struct gpu_descriptor_arrays *source = &from.heap->baked;

    gpu_copy_descriptors(&to.heap->baked, to.index, source, from.index, count);
    for (size_t i = 0; !to.heap->baked.sizes[0] && i < count; i++)
        gpu_heap_store(to.heap->gpu, to.index + i, source->starts[0] + (from.index + i) * source->sizes[0]);
}

static void put_baked(struct descriptor_place to, const char *baked)
{
    if (to.heap->baked.sizes[0])
        gpu_put_descriptor(&to.heap->baked, to.index, baked);
    else
        gpu_heap_store(to.heap->gpu, to.index, baked);
}

static inline void put_first_parts(struct descriptor_place to, const char *baked, size_t count)
{
    size_t size = to.heap->baked.sizes[0];

    gpu_copy_descriptor_bytes(to.heap->baked.starts[0] + to.index * size, baked, count * size);
}

static inline bool are_images(struct descriptor_place first, UINT count)
{
    const bool *flags = first.heap->are_images;

    for (UINT i = 0; flags && i < count; i++) {
        if (!flags[first.index + i])
            return false;
    }
    return flags && first.heap->baked.sizes[0];
}

void d3d12_write_image(struct d3d12_device *device, D3D12_CPU_DESCRIPTOR_HANDLE handle, const char *baked,
                       struct gpu_view *view)
{
    struct descriptor_place to = d3d12_descriptor_at(handle, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV);

    if (UNLIKELY(!to.heap)) {
        reject(device, HANDLE_INVALID);
        return;
    }
    if (are_images(to, 1)) {
        put_first_parts(to, baked, 1);
    } else {
        put_baked(to, baked);
        to.heap->are_images[to.index] = true;
    }
    if (to.heap->notes)
        to.heap->notes[to.index] = (struct view_note){.view = view};
}

void d3d12_write_descriptor(struct d3d12_device *device, D3D12_CPU_DESCRIPTOR_HANDLE handle,
                            D3D12_DESCRIPTOR_HEAP_TYPE type, const struct gpu_descriptor *descriptor,
                            const struct side_entry *side, const struct view_note *note)
{
    struct descriptor_place to = d3d12_descriptor_at(handle, type);
    _Alignas(16) char baked[GPU_LARGEST_DESCRIPTOR];

    if (!to.heap) {
        reject(device, HANDLE_INVALID);
        return;
    }
    if (descriptor) {
        gpu_descriptor_bake(device->gpu, descriptor, baked);
        put_baked(to, baked);
    }
    if (side) {
        to.heap->sides[to.index] = *side;
        to.heap->are_images[to.index] = false;
    }
    if (to.heap->notes)
        to.heap->notes[to.index] = note ? *note : (struct view_note){0};
}

static NOINLINE void copy_whole(struct d3d12_device *device, struct descriptor_place to, struct descriptor_place from,
                                UINT count)
{
    if (from.heap->baked.sizes[0])
        copy_baked(to, from, count);
    if (from.heap->samplers)
        d3d12_copy_samplers(device, to, from, count);
    if (!from.heap->sides)
        return;
    gpu_copy_descriptor_bytes((char *)&to.heap->sides[to.index], (const char *)&from.heap->sides[from.index],
                              count * sizeof(*to.heap->sides));
    for (UINT i = 0; i < count; i++)
        to.heap->are_images[to.index + i] = from.heap->are_images[from.index + i];
}

void STDMETHODCALLTYPE d3d12_CopyDescriptorsSimple(struct d3d12_device *device, UINT count,
                                                   D3D12_CPU_DESCRIPTOR_HANDLE to_handle,
                                                   D3D12_CPU_DESCRIPTOR_HANDLE from_handle,
                                                   D3D12_DESCRIPTOR_HEAP_TYPE type)
{
    struct descriptor_place to = d3d12_descriptor_at(to_handle, type), from = d3d12_descriptor_at(from_handle, type);

    if (UNLIKELY(!to.heap || !from.heap || count > to.heap->desc.NumDescriptors - to.index ||
                 count > from.heap->desc.NumDescriptors - from.index)) {
        if (count)
            reject(device, HANDLE_INVALID);
        return;
    }
    if (are_images(from, count) && are_images(to, count))
        put_first_parts(to, from.heap->baked.starts[0] + (size_t)from.index * from.heap->baked.sizes[0], count);
    else
        copy_whole(device, to, from, count);
    if (to.heap->notes && from.heap->notes)
        memmove(&to.heap->notes[to.index], &from.heap->notes[from.index], count * sizeof(*to.heap->notes));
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
