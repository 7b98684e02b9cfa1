/* The code that descriptor buffers and descriptor sets share, and the device's bindless heaps of views and samplers. */
#include "gpu/core.h"

enum { DEVICE_VIEWS = 1 << 18, DEVICE_SAMPLERS = 4096 + 1, MAX_VIEWS = 1000000, MAX_DEVICE_HEAP_SIZE = 64 * MIB };

const VkDescriptorType gpu_descriptor_types[SHADER_DESCRIPTOR_TYPE_COUNT] = {
    [SHADER_SAMPLED_IMAGE] = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
    [SHADER_STORAGE_IMAGE] = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
    [SHADER_UNIFORM_TEXEL_BUFFER] = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER,
    [SHADER_STORAGE_TEXEL_BUFFER] = VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
    [SHADER_STORAGE_BUFFER] = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
    [SHADER_SAMPLER_DESCRIPTOR] = VK_DESCRIPTOR_TYPE_SAMPLER,
};

uint32_t gpu_descriptor_size(const struct gpu_device *device, enum gpu_heap_kind kind)
{
    return device->descriptors.baked_size[kind];
}

struct gpu_descriptor_arrays gpu_arrays_in(const struct gpu_device *device, enum gpu_heap_kind kind, void *memory,
                                           uint32_t count)
{
    struct gpu_descriptor_arrays arrays;
    char *start = memory;

    for (unsigned part = 0; part < GPU_DESCRIPTOR_PARTS; part++) {
        arrays.starts[part] = start;
        arrays.sizes[part] = device->descriptors.part_sizes[kind][part];
        start += (size_t)count * arrays.sizes[part];
    }
    return arrays;
}

struct gpu_descriptor gpu_raw_part(const struct gpu_device *device, const struct gpu_descriptor *descriptor)
{
    const VkPhysicalDeviceLimits *limits = &device->capabilities->properties.limits;
    uint64_t bias = descriptor->offset & (limits->minStorageBufferOffsetAlignment - 1);

    if (descriptor->type == SHADER_STORAGE_BUFFER)
        return *descriptor;
    if (!descriptor->aliases_raw_and_typed || !descriptor->size)
        return (struct gpu_descriptor){.type = SHADER_STORAGE_BUFFER};
    return (struct gpu_descriptor){SHADER_STORAGE_BUFFER, .storage = descriptor->storage,
                                   .offset = descriptor->offset - bias,
                                   .size = MIN(descriptor->size + bias, limits->maxStorageBufferRange)};
}

uint32_t gpu_heap_capacity(const struct gpu_device *device, enum gpu_heap_kind kind)
{
    return device->descriptors.capacity[kind];
}

void gpu_descriptor_bake(struct gpu_device *device, const struct gpu_descriptor *descriptor, void *baked)
{
    device->descriptors.methods->bake(device, descriptor, baked);
}

void gpu_heap_store(struct gpu_heap *heap, uint32_t index, const void *baked)
{
    heap->device->descriptors.methods->store(heap, index, baked);
}

struct gpu_heap *gpu_heap_create(struct gpu_device *device, enum gpu_heap_kind kind, uint32_t count)
{
    struct gpu_heap *heap = NEW(struct gpu_heap);

    if (!heap)
        return NULL;
    heap->device = device;
    heap->kind = kind;
    heap->count = count;
    if (gpu_check(device, device->descriptors.methods->init_heap(heap), "create a descriptor heap"))
        return heap;
    gpu_heap_destroy(heap);
    return NULL;
}

void gpu_heap_destroy(struct gpu_heap *heap)
{
    if (!heap)
        return;
    gpu_free_buffer(heap->device, &heap->buffer);
    heap->device->vk.vkDestroyDescriptorPool(heap->device->handle, heap->pool, NULL);
    memory_free(heap);
}

VkResult gpu_descriptor_layout(struct gpu_device *device, VkDescriptorType type, uint32_t count, const void *extra,
                               VkDescriptorSetLayout *layout)
{
    bool in_buffer = device->descriptors.methods == &gpu_buffer_heaps;
    VkDescriptorBindingFlags flags = VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT;

    if (!in_buffer)
        flags |= VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT | VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT |
                 VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT;

    VkDescriptorSetLayoutBindingFlagsCreateInfo binding_flags = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO,
        .pNext = extra,
        .bindingCount = 1,
        .pBindingFlags = &flags,
    };
    VkDescriptorSetLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .pNext = &binding_flags,
        .flags = in_buffer ? VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT
                           : VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT,
        .bindingCount = 1,
        .pBindings = &(VkDescriptorSetLayoutBinding){0, type, count, GPU_ALL_STAGES, NULL},
    };
    return device->vk.vkCreateDescriptorSetLayout(device->handle, &info, NULL, layout);
}

bool gpu_index_allocate(struct index_pool *pool, const struct gpu_descriptor *descriptor, uint32_t *index)
{
    _Alignas(16) char baked[GPU_MAX_DESCRIPTOR_SIZE];

    mutex_lock(&pool->lock);
    bool available = pool->released_count || pool->next < pool->count;
    if (available)
        *index = pool->released_count ? pool->released[--pool->released_count] : pool->next++;
    mutex_unlock(&pool->lock);

    if (!available) {
        log_once(LOG_ERROR, "All %u descriptors of a heap are in use.", pool->count);
        return false;
    }
    gpu_descriptor_bake(pool->heap->device, descriptor, baked);
    gpu_heap_store(pool->heap, *index, baked);
    return true;
}

void gpu_index_free(struct index_pool *pool, uint32_t index)
{
    mutex_lock(&pool->lock);
    pool->released[pool->released_count++] = index;
    mutex_unlock(&pool->lock);
}

static bool init_pool(struct gpu_device *device, struct index_pool *pool, enum gpu_heap_kind kind, uint32_t count)
{
    count = MIN(count, MAX_DEVICE_HEAP_SIZE / gpu_descriptor_size(device, kind));
    pool->count = MIN(count, gpu_heap_capacity(device, kind));
    pool->released = memory_uninitialised(pool->count * sizeof(*pool->released));
    pool->heap = gpu_heap_create(device, kind, pool->count);
    return pool->released && pool->heap;
}

VkResult gpu_descriptors_init(struct gpu_device *device)
{
    const struct gpu_capabilities *capabilities = device->capabilities;
    struct descriptor_model *model = &device->descriptors;
    bool has_buffers =
        capabilities->descriptor_buffer.descriptorBuffer && capabilities->mutable_descriptor_type.mutableDescriptorType;

    model->methods = has_buffers ? &gpu_buffer_heaps : &gpu_set_heaps;
    model->capacity[GPU_HEAP_VIEWS] = MAX_VIEWS;
    model->capacity[GPU_HEAP_SAMPLERS] =
        MIN(DEVICE_SAMPLERS, capabilities->properties12.maxPerStageDescriptorUpdateAfterBindSamplers);
    VkResult result = model->methods->init_model(device, model);
    if (result)
        return result;

    if (!init_pool(device, &device->view_indices, GPU_HEAP_VIEWS, has_buffers ? DEVICE_VIEWS : DEVICE_VIEWS / 4) ||
        !init_pool(device, &device->sampler_indices, GPU_HEAP_SAMPLERS, DEVICE_SAMPLERS))
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    for (uint32_t type = 0, index; type < SHADER_SAMPLER_DESCRIPTOR; type++)
        gpu_index_allocate(&device->view_indices, &(struct gpu_descriptor){.type = type}, &index);
    return VK_SUCCESS;
}

void gpu_descriptors_finish(struct gpu_device *device)
{
    gpu_heap_destroy(device->view_indices.heap);
    gpu_heap_destroy(device->sampler_indices.heap);
    memory_free(device->view_indices.released);
    memory_free(device->sampler_indices.released);
    for (size_t i = 0; i < COUNT_OF(device->descriptors.layouts); i++)
        device->vk.vkDestroyDescriptorSetLayout(device->handle, device->descriptors.layouts[i], NULL);
}
