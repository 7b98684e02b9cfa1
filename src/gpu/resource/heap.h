/*
 * Descriptor heaps. A descriptor is baked into plain bytes once; those are copied like any others, and stored into a
 * heap where shaders find them by index. Heaps are descriptor buffers where the device has them and mutable
 * descriptors, and descriptor sets elsewhere.
 *
 * Games read a typed buffer as a raw one, and a null descriptor as any type, and Windows' drivers let them. So each
 * index has a raw buffer's descriptor beside that of the other types, and whichever is not used is null.
 */
#pragma once

#include "gpu/resource/allocator.h"
#include "shader/shader.h"

/* With only `type` set, it is a null descriptor, which reads as zero. */
struct gpu_descriptor {
    enum shader_descriptor_type type;
    VkImageView image;
    VkSampler sampler;
    struct gpu_storage *storage;
    uint64_t offset, size; /* a storage buffer may have no storage, and an address as its offset */
    VkFormat format;       /* of texels */
    bool is_also_raw;      /* texels: the same bytes, from the aligned offset at or before them, are a raw buffer */
};

enum gpu_heap_kind { GPU_HEAP_VIEWS, GPU_HEAP_SAMPLERS, GPU_HEAP_KIND_COUNT };
enum { GPU_LARGEST_DESCRIPTOR = 512 };

struct descriptor_model {
    const struct heap_methods *methods;
    uint32_t baked_size[GPU_HEAP_KIND_COUNT], capacity[GPU_HEAP_KIND_COUNT];
    uint32_t raw_size; /* the last bytes of a baked view, where heaps keep them in an array of their own */
    uint32_t set_count;
    uint8_t set_of[SHADER_DESCRIPTOR_TYPE_COUNT];
    VkDescriptorSetLayout layouts[SHADER_DESCRIPTOR_TYPE_COUNT];
    VkPipelineCreateFlags pipeline_flags;
    _Alignas(16) char null_view[GPU_LARGEST_DESCRIPTOR];
};

struct gpu_heap {
    struct gpu_device *device;
    enum gpu_heap_kind kind;
    uint32_t count;
    char *mapped, *mapped_raw; /* the two arrays, where storing is memcpy(); else NULL */

    struct gpu_allocation buffer;
    VkDeviceSize raw_set_offset;
    struct mutex lock;
    VkDescriptorPool pool;
    VkDescriptorSet sets[SHADER_DESCRIPTOR_TYPE_COUNT];
};

uint32_t gpu_descriptor_size(const struct gpu_device *device, enum gpu_heap_kind kind);
uint32_t gpu_raw_descriptor_size(const struct gpu_device *device, enum gpu_heap_kind kind); /* of those bytes */
uint32_t gpu_heap_capacity(const struct gpu_device *device, enum gpu_heap_kind kind);
/* `baked` has gpu_descriptor_size() bytes. Bytes that are all zero are a valid descriptor that must not be used. */
void gpu_descriptor_bake(struct gpu_device *device, const struct gpu_descriptor *descriptor, void *baked);

struct gpu_heap *gpu_heap_create(struct gpu_device *device, enum gpu_heap_kind kind, uint32_t count);
void gpu_heap_destroy(struct gpu_heap *heap); /* at once: the GPU must be done with it */
void gpu_heap_store(struct gpu_heap *heap, uint32_t first, const void *baked, uint32_t count);

static inline enum shader_descriptor_type gpu_descriptor_type(enum shader_dimension dimension, bool writable)
{
    if (dimension == SHADER_RAW_BUFFER)
        return SHADER_STORAGE_BUFFER;
    if (dimension == SHADER_TYPED_BUFFER)
        return writable ? SHADER_STORAGE_TEXELS : SHADER_UNIFORM_TEXELS;
    return writable ? SHADER_STORAGE_IMAGE : SHADER_SAMPLED_IMAGE;
}

/* For gpu/ itself. */

struct heap_methods {
    VkResult (*init_model)(struct gpu_device *device, struct descriptor_model *model);
    VkResult (*init_heap)(struct gpu_heap *heap);
    void (*bake)(struct gpu_device *device, const struct gpu_descriptor *descriptor, void *baked);
    void (*store)(struct gpu_heap *heap, uint32_t first, const void *baked, uint32_t count);
    void (*bind)(VkCommandBuffer commands, struct gpu_heap *const heaps[GPU_HEAP_KIND_COUNT]);
};

extern const struct heap_methods gpu_buffer_heaps, gpu_set_heaps;
extern const VkDescriptorType gpu_descriptor_types[SHADER_DESCRIPTOR_TYPE_COUNT];

VkResult gpu_descriptors_init(struct gpu_device *device);
void gpu_descriptors_finish(struct gpu_device *device);
/* The raw buffer of a descriptor, which is null if it has none. */
struct gpu_descriptor gpu_raw_part(const struct gpu_device *device, const struct gpu_descriptor *descriptor);
/* A layout with one array of up to `count` descriptors. `extra` is chained to its description. */
VkResult gpu_descriptor_layout(struct gpu_device *device, VkDescriptorType type, uint32_t count, const void *extra,
                               VkDescriptorSetLayout *layout);

/* The device's own heaps. In that of views, index N is the null descriptor of type N. */
struct index_pool;
bool gpu_index_take(struct index_pool *pool, const struct gpu_descriptor *descriptor, uint32_t *index);
void gpu_index_give_back(struct index_pool *pool, uint32_t index);
