/*
 * Descriptor heaps, for bindless access. A descriptor is baked into plain bytes once. Those bytes can be copied freely,
 * and stored in a heap where shaders find them by index. A heap is a descriptor buffer if the device has those and
 * mutable descriptors, and descriptor sets otherwise.
 *
 * Games read typed buffers as raw ones and the reverse, or use the wrong descriptor type by mistake, and Windows'
 * drivers tolerate it. So each index has three descriptors (image, texel buffer and raw buffer), and the unused ones
 * are null.
 */
#pragma once

#include "gpu/memory/allocator.h"
#include "shader/shader.h"

#include <string.h>

/* With only `type` set, it is a null descriptor, which reads as zero. */
struct gpu_descriptor {
    enum shader_descriptor_type type;
    VkImageView image;
    VkImageLayout layout;
    VkSampler sampler;
    struct gpu_storage *storage;
    uint64_t offset, size;      /* for a storage buffer without `storage`, `offset` is a GPU address */
    VkFormat format;            /* texel buffers */
    bool aliases_raw_and_typed; /* also fill in the raw descriptor of a texel buffer, or an R32_UINT one of a raw buffer
                                 */
    bool is_writable;           /* that R32_UINT descriptor is a storage texel buffer */
};

enum gpu_heap_kind { GPU_HEAP_VIEWS, GPU_HEAP_SAMPLERS, GPU_HEAP_KIND_COUNT };
enum { GPU_DESCRIPTOR_PARTS = 3, GPU_MAX_DESCRIPTOR_SIZE = 256 * GPU_DESCRIPTOR_PARTS };

/* Baked descriptors as one array for each part (image, texel buffer, raw buffer). An absent part has size zero. */
struct gpu_descriptor_arrays {
    char *starts[GPU_DESCRIPTOR_PARTS];
    uint32_t sizes[GPU_DESCRIPTOR_PARTS];
};

struct descriptor_model {
    const struct heap_methods *methods;
    uint32_t baked_size[GPU_HEAP_KIND_COUNT], capacity[GPU_HEAP_KIND_COUNT];
    uint32_t part_sizes[GPU_HEAP_KIND_COUNT][GPU_DESCRIPTOR_PARTS]; /* they add up to `baked_size` */
    uint32_t set_count;
    uint8_t set_of[SHADER_DESCRIPTOR_TYPE_COUNT];
    VkDescriptorSetLayout layouts[SHADER_DESCRIPTOR_TYPE_COUNT];
    VkPipelineCreateFlags pipeline_flags;
    _Alignas(16) char null_view[GPU_MAX_DESCRIPTOR_SIZE];
};

struct gpu_heap {
    struct gpu_device *device;
    enum gpu_heap_kind kind;
    uint32_t count;
    struct gpu_descriptor_arrays mapped; /* descriptor buffers only; otherwise all zero */

    struct gpu_allocation buffer;
    VkDeviceSize set_offsets[GPU_DESCRIPTOR_PARTS];
    struct mutex lock;
    VkDescriptorPool pool;
    VkDescriptorSet sets[SHADER_DESCRIPTOR_TYPE_COUNT];
};

uint32_t gpu_descriptor_size(const struct gpu_device *device, enum gpu_heap_kind kind);
uint32_t gpu_heap_capacity(const struct gpu_device *device, enum gpu_heap_kind kind);
/*
 * `baked` must have gpu_descriptor_size() bytes. All-zero bytes may be stored, but shaders must not read that
 * descriptor.
 */
void gpu_descriptor_bake(struct gpu_device *device, const struct gpu_descriptor *descriptor, void *baked);

struct gpu_heap *gpu_heap_create(struct gpu_device *device, enum gpu_heap_kind kind, uint32_t count);
void gpu_heap_destroy(struct gpu_heap *heap); /* immediate: the GPU must have finished with it */
void gpu_heap_store(struct gpu_heap *heap, uint32_t index, const void *baked);

/*
 * Lays out arrays of `count` descriptors in `count` * gpu_descriptor_size() bytes. With a count of one, that is the
 * baked layout.
 */
struct gpu_descriptor_arrays gpu_arrays_in(const struct gpu_device *device, enum gpu_heap_kind kind, void *memory,
                                           uint32_t count);

/* Most copies are of a few descriptors, and an inline loop does those faster than a call to memmove(). */
static inline void gpu_copy_descriptor_bytes(char *to, const char *from, size_t size)
{
    enum { STEP = 16, MAX_STEPS = 16 };

    if (size % STEP || size > (size_t)STEP * MAX_STEPS) {
        memmove(to, from, size);
        return;
    }
    for (size_t at = 0; at < size; at += STEP) {
        char bytes[STEP];
        memcpy(bytes, from + at, STEP);
        memcpy(to + at, bytes, STEP);
    }
}

static inline void gpu_copy_descriptors(const struct gpu_descriptor_arrays *to, size_t to_first,
                                        const struct gpu_descriptor_arrays *from, size_t from_first, size_t count)
{
    for (unsigned part = 0; part < GPU_DESCRIPTOR_PARTS && to->sizes[part]; part++) {
        size_t size = to->sizes[part];
        gpu_copy_descriptor_bytes(to->starts[part] + to_first * size, from->starts[part] + from_first * size,
                                  count * size);
    }
}

static inline void gpu_put_descriptor(const struct gpu_descriptor_arrays *to, size_t index, const char *baked)
{
    for (unsigned part = 0; part < GPU_DESCRIPTOR_PARTS && to->sizes[part]; baked += to->sizes[part++])
        gpu_copy_descriptor_bytes(to->starts[part] + index * to->sizes[part], baked, to->sizes[part]);
}

static inline enum shader_descriptor_type gpu_descriptor_type(enum shader_dimension dimension, bool writable)
{
    if (dimension == SHADER_RAW_BUFFER)
        return SHADER_STORAGE_BUFFER;
    if (dimension == SHADER_TYPED_BUFFER)
        return writable ? SHADER_STORAGE_TEXEL_BUFFER : SHADER_UNIFORM_TEXEL_BUFFER;
    return writable ? SHADER_STORAGE_IMAGE : SHADER_SAMPLED_IMAGE;
}

/* For gpu/ itself. */

struct heap_methods {
    VkResult (*init_model)(struct gpu_device *device, struct descriptor_model *model);
    VkResult (*init_heap)(struct gpu_heap *heap);
    void (*bake)(struct gpu_device *device, const struct gpu_descriptor *descriptor, void *baked);
    void (*store)(struct gpu_heap *heap, uint32_t index, const void *baked);
    void (*bind)(VkCommandBuffer commands, struct gpu_heap *const heaps[GPU_HEAP_KIND_COUNT], bool for_draws_too);
};

extern const struct heap_methods gpu_buffer_heaps, gpu_set_heaps;
extern const VkDescriptorType gpu_descriptor_types[SHADER_DESCRIPTOR_TYPE_COUNT];

VkResult gpu_descriptors_init(struct gpu_device *device);
void gpu_descriptors_finish(struct gpu_device *device);
/* The raw buffer descriptor that goes with `descriptor`; a null descriptor if there is none. */
struct gpu_descriptor gpu_raw_part(const struct gpu_device *device, const struct gpu_descriptor *descriptor);
/* Creates a set layout with one array of up to `count` descriptors. `extra` goes in its pNext chain. */
VkResult gpu_descriptor_layout(struct gpu_device *device, VkDescriptorType type, uint32_t count, const void *extra,
                               VkDescriptorSetLayout *layout);

/* Allocates the slots of a bindless heap. In the view heap, index N is the null descriptor of type N. */
struct index_pool {
    struct mutex lock;
    struct gpu_heap *heap;
    uint32_t *released; /* a free list with room for every index, so that freeing cannot fail */
    uint32_t released_count, next, count;
};

bool gpu_index_allocate(struct index_pool *pool, const struct gpu_descriptor *descriptor, uint32_t *index);
void gpu_index_free(struct index_pool *pool, uint32_t index);
