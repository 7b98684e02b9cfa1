/*
 * Heaps as descriptor sets: one set for each descriptor type, all with the same indices. A baked descriptor holds the
 * arguments of a descriptor write. Storing a view nulls the other types at its index, so a shader that reads the wrong
 * type finds nothing stale.
 */
#include "gpu/core.h"

struct baked {
    uint32_t types; /* a bit for each descriptor type that is not null */
    VkDescriptorImageInfo image;
    VkDescriptorBufferInfo buffer;
    VkBufferView texels;
};

/* Sampled images and samplers are in the same sets as with descriptor buffers, which shaders/ relies on. */
static const enum shader_descriptor_type type_of_set[SHADER_DESCRIPTOR_TYPE_COUNT] = {
    SHADER_SAMPLED_IMAGE,        SHADER_SAMPLER_DESCRIPTOR,   SHADER_STORAGE_IMAGE,
    SHADER_UNIFORM_TEXEL_BUFFER, SHADER_STORAGE_TEXEL_BUFFER, SHADER_STORAGE_BUFFER,
};

static enum gpu_heap_kind kind_of_set(unsigned set)
{
    return type_of_set[set] == SHADER_SAMPLER_DESCRIPTOR ? GPU_HEAP_SAMPLERS : GPU_HEAP_VIEWS;
}

/* Texel buffers count against the limits for images, and every type against the limit for resources. */
static uint32_t max_views(const VkPhysicalDeviceVulkan12Properties *limits)
{
    uint32_t images = MIN(limits->maxPerStageDescriptorUpdateAfterBindSampledImages,
                          limits->maxPerStageDescriptorUpdateAfterBindStorageImages);
    uint32_t of_each_type = (limits->maxPerStageUpdateAfterBindResources - 8192) / SHADER_SAMPLER_DESCRIPTOR;

    return MIN(MIN(images / 2, of_each_type), limits->maxPerStageDescriptorUpdateAfterBindStorageBuffers);
}

static VkResult init_model(struct gpu_device *device, struct descriptor_model *model)
{
    VkResult result = VK_SUCCESS;

    model->capacity[GPU_HEAP_VIEWS] =
        MIN(model->capacity[GPU_HEAP_VIEWS], max_views(&device->capabilities->properties12));
    for (unsigned kind = 0; kind < GPU_HEAP_KIND_COUNT; kind++)
        model->baked_size[kind] = model->part_sizes[kind][0] = sizeof(struct baked);
    model->set_count = SHADER_DESCRIPTOR_TYPE_COUNT;
    for (unsigned set = 0; set < model->set_count && !result; set++) {
        model->set_of[type_of_set[set]] = set;
        result = gpu_descriptor_layout(device, gpu_descriptor_types[type_of_set[set]],
                                       model->capacity[kind_of_set(set)], NULL, &model->layouts[set]);
    }
    return result;
}

static VkResult init_heap(struct gpu_heap *heap)
{
    struct gpu_device *device = heap->device;
    VkDescriptorPoolSize sizes[SHADER_DESCRIPTOR_TYPE_COUNT];
    VkDescriptorPoolCreateInfo pool = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
        .flags = VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT,
        .maxSets = SHADER_DESCRIPTOR_TYPE_COUNT,
        .pPoolSizes = sizes,
    };

    for (unsigned set = 0; set < SHADER_DESCRIPTOR_TYPE_COUNT; set++) {
        if (kind_of_set(set) == heap->kind)
            sizes[pool.poolSizeCount++] = (VkDescriptorPoolSize){gpu_descriptor_types[type_of_set[set]], heap->count};
    }
    VkResult result = device->vk.vkCreateDescriptorPool(device->handle, &pool, NULL, &heap->pool);

    for (unsigned set = 0; set < SHADER_DESCRIPTOR_TYPE_COUNT && !result; set++) {
        VkDescriptorSetVariableDescriptorCountAllocateInfo count = {
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO,
            .descriptorSetCount = 1,
            .pDescriptorCounts = &heap->count,
        };
        VkDescriptorSetAllocateInfo info = {
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
            .pNext = &count,
            .descriptorPool = heap->pool,
            .descriptorSetCount = 1,
            .pSetLayouts = &device->descriptors.layouts[set],
        };
        if (kind_of_set(set) == heap->kind)
            result = device->vk.vkAllocateDescriptorSets(device->handle, &info, &heap->sets[set]);
    }
    return result;
}

static VkDescriptorBufferInfo buffer_range(struct gpu_device *device, const struct gpu_descriptor *descriptor)
{
    const struct gpu_storage *storage = descriptor->storage;
    struct gpu_slice whole;
    uint64_t size;

    if (descriptor->size && storage)
        return (VkDescriptorBufferInfo){storage->slice.buffer, storage->slice.offset + descriptor->offset,
                                        descriptor->size};
    if (!descriptor->size || !gpu_find_address(device, descriptor->offset, &whole, &size))
        return (VkDescriptorBufferInfo){.range = VK_WHOLE_SIZE};
    uint64_t offset = descriptor->offset - whole.address;
    return (VkDescriptorBufferInfo){whole.buffer, offset, MIN(descriptor->size, size - offset)};
}

static void bake(struct gpu_device *device, const struct gpu_descriptor *descriptor, void *bytes)
{
    struct gpu_descriptor raw = gpu_raw_part(device, descriptor);
    struct baked *baked = bytes;

    *baked = (struct baked){
        .types = 1u << descriptor->type | (raw.size ? 1u << SHADER_STORAGE_BUFFER : 0),
        .image = {descriptor->sampler, descriptor->image, descriptor->layout},
        .buffer = buffer_range(device, &raw),
    };
    if (descriptor->size && descriptor->type != SHADER_STORAGE_BUFFER)
        baked->texels =
            gpu_storage_texels(descriptor->storage, descriptor->format, descriptor->offset, descriptor->size);
}

static void store(struct gpu_heap *heap, uint32_t index, const void *bytes)
{
    struct gpu_device *device = heap->device;
    const struct baked *given = bytes, null = {.buffer.range = VK_WHOLE_SIZE};
    uint32_t types = heap->kind == GPU_HEAP_VIEWS ? (1u << SHADER_SAMPLER_DESCRIPTOR) - 1 : given->types, count = 0;
    VkWriteDescriptorSet writes[SHADER_DESCRIPTOR_TYPE_COUNT];

    for_each_bit (type, types) {
        const struct baked *baked = given->types >> type & 1 ? given : &null;

        writes[count++] = (VkWriteDescriptorSet){
            .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
            .dstSet = heap->sets[device->descriptors.set_of[type]],
            .dstArrayElement = index,
            .descriptorCount = 1,
            .descriptorType = gpu_descriptor_types[type],
            .pImageInfo = &baked->image,
            .pBufferInfo = &baked->buffer,
            .pTexelBufferView = &baked->texels,
        };
    }
    mutex_lock(&heap->lock);
    device->vk.vkUpdateDescriptorSets(device->handle, count, writes, 0, NULL);
    mutex_unlock(&heap->lock);
}

static void bind_heaps(VkCommandBuffer commands, struct gpu_heap *const heaps[GPU_HEAP_KIND_COUNT], bool for_draws_too)
{
    struct gpu_device *device = heaps[0]->device;
    VkDescriptorSet sets[SHADER_DESCRIPTOR_TYPE_COUNT];

    for (unsigned set = 0; set < COUNT_OF(sets); set++)
        sets[set] = heaps[kind_of_set(set)]->sets[set];
    for (VkPipelineBindPoint point = for_draws_too ? VK_PIPELINE_BIND_POINT_GRAPHICS : VK_PIPELINE_BIND_POINT_COMPUTE;
         point <= VK_PIPELINE_BIND_POINT_COMPUTE; point++)
        device->vk.vkCmdBindDescriptorSets(commands, point, device->layout, 0, COUNT_OF(sets), sets, 0, NULL);
}

const struct heap_methods gpu_set_heaps = {init_model, init_heap, bake, store, bind_heaps};
