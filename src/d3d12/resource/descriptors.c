/* Writes and copies descriptors. */
#include "d3d12/resource/descriptors.h"

#include <string.h>

static void copy_baked(struct descriptor_location to, struct descriptor_location from, UINT count)
{
    const struct gpu_descriptor_arrays *source = &from.heap->baked;

    gpu_copy_descriptors(&to.heap->baked, to.index, source, from.index, count);
    for (size_t i = 0; !to.heap->baked.sizes[0] && i < count; i++)
        gpu_heap_store(to.heap->gpu, to.index + i, source->starts[0] + (from.index + i) * source->sizes[0]);
}

static void write_baked(struct descriptor_location to, const char *baked)
{
    if (to.heap->baked.sizes[0])
        gpu_put_descriptor(&to.heap->baked, to.index, baked);
    else
        gpu_heap_store(to.heap->gpu, to.index, baked);
}

static inline void write_first_array(struct descriptor_location to, const char *baked, size_t count)
{
    size_t size = to.heap->baked.sizes[0];

    gpu_copy_descriptor_bytes(to.heap->baked.starts[0] + to.index * size, baked, count * size);
}

static inline bool all_images(struct descriptor_location first, UINT count)
{
    const bool *flags = first.heap->is_image;

    for (UINT i = 0; flags && i < count; i++) {
        if (!flags[first.index + i])
            return false;
    }
    return flags && first.heap->baked.sizes[0];
}

void d3d12_write_image(struct d3d12_device *device, D3D12_CPU_DESCRIPTOR_HANDLE handle, const char *baked,
                       struct gpu_view *view)
{
    struct descriptor_location to = d3d12_descriptor_at(handle, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV);

    if (UNLIKELY(!to.heap)) {
        reject(device, HANDLE_INVALID);
        return;
    }
    if (all_images(to, 1)) {
        write_first_array(to, baked, 1);
    } else {
        write_baked(to, baked);
        to.heap->is_image[to.index] = true;
    }
    if (to.heap->metadata)
        to.heap->metadata[to.index] = (struct view_metadata){.view = view};
}

void d3d12_write_descriptor(struct d3d12_device *device, D3D12_CPU_DESCRIPTOR_HANDLE handle,
                            D3D12_DESCRIPTOR_HEAP_TYPE type, const struct gpu_descriptor *descriptor,
                            const struct side_entry *side, const struct view_metadata *metadata)
{
    struct descriptor_location to = d3d12_descriptor_at(handle, type);
    _Alignas(16) char baked[GPU_MAX_DESCRIPTOR_SIZE];

    if (!to.heap) {
        reject(device, HANDLE_INVALID);
        return;
    }
    if (descriptor) {
        gpu_descriptor_bake(device->gpu, descriptor, baked);
        write_baked(to, baked);
    }
    if (side) {
        to.heap->sides[to.index] = *side;
        to.heap->is_image[to.index] = false;
    }
    if (to.heap->metadata)
        to.heap->metadata[to.index] = metadata ? *metadata : (struct view_metadata){0};
}

static NOINLINE void copy_all_arrays(struct d3d12_device *device, struct descriptor_location to,
                                     struct descriptor_location from, UINT count)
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
        to.heap->is_image[to.index + i] = from.heap->is_image[from.index + i];
}

void STDMETHODCALLTYPE d3d12_CopyDescriptorsSimple(struct d3d12_device *device, UINT count,
                                                   D3D12_CPU_DESCRIPTOR_HANDLE to_handle,
                                                   D3D12_CPU_DESCRIPTOR_HANDLE from_handle,
                                                   D3D12_DESCRIPTOR_HEAP_TYPE type)
{
    struct descriptor_location to = d3d12_descriptor_at(to_handle, type), from = d3d12_descriptor_at(from_handle, type);

    if (UNLIKELY(!to.heap || !from.heap || count > to.heap->desc.NumDescriptors - to.index ||
                 count > from.heap->desc.NumDescriptors - from.index)) {
        if (count)
            reject(device, HANDLE_INVALID);
        return;
    }
    if (all_images(from, count) && all_images(to, count))
        write_first_array(to, from.heap->baked.starts[0] + (size_t)from.index * from.heap->baked.sizes[0], count);
    else
        copy_all_arrays(device, to, from, count);
    if (to.heap->metadata && from.heap->metadata)
        memmove(&to.heap->metadata[to.index], &from.heap->metadata[from.index], count * sizeof(*to.heap->metadata));
}

/* A position in a list of descriptor ranges. With NULL `sizes`, each range is one descriptor. */
struct range_cursor {
    const D3D12_CPU_DESCRIPTOR_HANDLE *starts;
    const UINT *sizes;
    UINT count, range, used;
};

/* Skips exhausted ranges, and returns the number of descriptors left in the current one. */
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

    if ((to_count && !to_starts) || (from_count && !from_starts)) {
        reject(device, ARGUMENT_MISSING);
        return;
    }
    for (;;) {
        UINT to_left = left_in_range(&to), from_left = left_in_range(&from), count = MIN(to_left, from_left);
        if (!count)
            return;
        d3d12_CopyDescriptorsSimple(device, count, advance(&to, count, increment), advance(&from, count, increment),
                                    type);
    }
}
