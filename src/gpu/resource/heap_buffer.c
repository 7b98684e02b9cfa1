/*
 * Heaps as descriptor buffers. Set 0 is one array that holds images and texels of every type, set 1 the samplers, and
 * set 2 the raw buffers, which follow the first array in its buffer.
 */
#include "gpu/core.h"

#include <string.h>

enum { RAW_SET = GPU_HEAP_KIND_COUNT, SET_COUNT };

static const VkBufferUsageFlags usages[GPU_HEAP_KIND_COUNT] = {
    [GPU_HEAP_VIEWS] = VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT,
    [GPU_HEAP_SAMPLERS] = VK_BUFFER_USAGE_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT,
};

static size_t size_of(const struct gpu_device *device, enum shader_descriptor_type type)
{
    const VkPhysicalDeviceDescriptorBufferPropertiesEXT *sizes = &device->capabilities->descriptor_buffer_properties;

    switch (type) {
    case SHADER_SAMPLED_IMAGE:
        return sizes->sampledImageDescriptorSize;
    case SHADER_STORAGE_IMAGE:
        return sizes->storageImageDescriptorSize;
    case SHADER_UNIFORM_TEXELS:
        return sizes->robustUniformTexelBufferDescriptorSize;
    case SHADER_STORAGE_TEXELS:
        return sizes->robustStorageTexelBufferDescriptorSize;
    case SHADER_STORAGE_BUFFER:
        return sizes->robustStorageBufferDescriptorSize;
    default:
        return sizes->samplerDescriptorSize;
    }
}

static void describe(struct gpu_device *device, const struct gpu_descriptor *descriptor, void *bytes)
{
    VkDescriptorImageInfo image = {.imageView = descriptor->image, .imageLayout = VK_IMAGE_LAYOUT_GENERAL};
    VkDescriptorAddressInfoEXT range = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT,
        .range = descriptor->size,
        .format = descriptor->format,
    };
    VkDescriptorGetInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT,
        .type = gpu_descriptor_types[descriptor->type],
    };

    /* The members of `data` are all pointers, so one stands for all of its shape. */
    if (descriptor->sampler) {
        info.data.pSampler = &descriptor->sampler;
    } else if (descriptor->image) {
        info.data.pSampledImage = &image;
    } else if (descriptor->size) {
        range.address = (descriptor->storage ? descriptor->storage->slice.address : 0) + descriptor->offset;
        info.data.pStorageBuffer = &range;
    }
    device->vk.vkGetDescriptorEXT(device->handle, &info, size_of(device, descriptor->type), bytes);
}

static uint32_t first_size(const struct gpu_device *device, enum gpu_heap_kind kind)
{
    return device->descriptors.baked_size[kind] - gpu_raw_descriptor_size(device, kind);
}

static VkResult create_layouts(struct gpu_device *device, struct descriptor_model *model)
{
    VkMutableDescriptorTypeCreateInfoEXT types = {
        .sType = VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT,
        .mutableDescriptorTypeListCount = 1,
        .pMutableDescriptorTypeLists = &(VkMutableDescriptorTypeListEXT){SHADER_STORAGE_BUFFER, gpu_descriptor_types},
    };
    VkResult result = gpu_descriptor_layout(device, VK_DESCRIPTOR_TYPE_MUTABLE_EXT, model->capacity[GPU_HEAP_VIEWS],
                                            &types, &model->layouts[GPU_HEAP_VIEWS]);

    if (!result)
        result = gpu_descriptor_layout(device, VK_DESCRIPTOR_TYPE_SAMPLER, model->capacity[GPU_HEAP_SAMPLERS], NULL,
                                       &model->layouts[GPU_HEAP_SAMPLERS]);
    if (!result)
        result = gpu_descriptor_layout(device, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, model->capacity[GPU_HEAP_VIEWS], NULL,
                                       &model->layouts[RAW_SET]);
    return result;
}

static VkResult init_model(struct gpu_device *device, struct descriptor_model *model)
{
    uint32_t largest = 0;

    for (unsigned type = 0; type < SHADER_STORAGE_BUFFER; type++)
        largest = MAX(largest, size_of(device, type));
    model->set_of[SHADER_STORAGE_BUFFER] = RAW_SET;
    model->set_of[SHADER_SAMPLER_DESCRIPTOR] = GPU_HEAP_SAMPLERS;
    model->set_count = SET_COUNT;
    model->raw_size = size_of(device, SHADER_STORAGE_BUFFER);
    model->baked_size[GPU_HEAP_VIEWS] = largest + model->raw_size;
    model->baked_size[GPU_HEAP_SAMPLERS] = size_of(device, SHADER_SAMPLER_DESCRIPTOR);
    model->capacity[GPU_HEAP_VIEWS] =
        MIN(model->capacity[GPU_HEAP_VIEWS],
            device->capabilities->descriptor_buffer_properties.maxResourceDescriptorBufferRange /
                model->baked_size[GPU_HEAP_VIEWS]);
    model->pipeline_flags = VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;
    describe(device, &(struct gpu_descriptor){.type = SHADER_SAMPLED_IMAGE}, model->null_view);
    describe(device, &(struct gpu_descriptor){.type = SHADER_STORAGE_BUFFER}, model->null_view + largest);
    return create_layouts(device, model);
}

static VkDeviceSize start_of_array(struct gpu_device *device, unsigned set)
{
    VkDeviceSize start;

    device->vk.vkGetDescriptorSetLayoutBindingOffsetEXT(device->handle, device->descriptors.layouts[set], 0, &start);
    return start;
}

static VkResult init_heap(struct gpu_heap *heap)
{
    struct gpu_device *device = heap->device;
    uint64_t start = start_of_array(device, heap->kind), raw_size = gpu_raw_descriptor_size(device, heap->kind);

    heap->raw_set_offset = align_up(start + (uint64_t)heap->count * first_size(device, heap->kind),
                                    device->capabilities->descriptor_buffer_properties.descriptorBufferOffsetAlignment);
    uint64_t raw_start = heap->raw_set_offset + start_of_array(device, RAW_SET);
    VkResult result = gpu_allocate_buffer(device, GPU_MEMORY_UPLOAD, usages[heap->kind],
                                          raw_start + heap->count * raw_size, &heap->buffer);
    if (result)
        return result;
    heap->mapped = heap->buffer.slice.mapped + start;
    heap->mapped_raw = heap->buffer.slice.mapped + raw_start;
    return VK_SUCCESS;
}

static void bake(struct gpu_device *device, const struct gpu_descriptor *descriptor, void *baked)
{
    if (descriptor->type != SHADER_SAMPLER_DESCRIPTOR)
        memcpy(baked, device->descriptors.null_view, device->descriptors.baked_size[GPU_HEAP_VIEWS]);
    if (descriptor->type != SHADER_STORAGE_BUFFER)
        describe(device, descriptor, baked);
    if (descriptor->size && (descriptor->type == SHADER_STORAGE_BUFFER || descriptor->is_also_raw)) {
        struct gpu_descriptor raw = gpu_raw_part(device, descriptor);
        describe(device, &raw, (char *)baked + first_size(device, GPU_HEAP_VIEWS));
    }
}

static void store(struct gpu_heap *heap, uint32_t first, const void *baked, uint32_t count)
{
    size_t size = first_size(heap->device, heap->kind), raw_size = gpu_raw_descriptor_size(heap->device, heap->kind);

    for (size_t i = 0; i < count; i++) {
        const char *from = (const char *)baked + i * (size + raw_size);
        memcpy(heap->mapped + (first + i) * size, from, size);
        memcpy(heap->mapped_raw + (first + i) * raw_size, from + size, raw_size);
    }
}

static void bind_heaps(VkCommandBuffer commands, struct gpu_heap *const heaps[GPU_HEAP_KIND_COUNT])
{
    static const uint32_t indices[SET_COUNT] = {GPU_HEAP_VIEWS, GPU_HEAP_SAMPLERS, GPU_HEAP_VIEWS};
    const VkDeviceSize offsets[SET_COUNT] = {[RAW_SET] = heaps[GPU_HEAP_VIEWS]->raw_set_offset};
    struct gpu_device *device = heaps[0]->device;
    VkDescriptorBufferBindingInfoEXT bindings[GPU_HEAP_KIND_COUNT];

    for (unsigned kind = 0; kind < GPU_HEAP_KIND_COUNT; kind++) {
        bindings[kind] = (VkDescriptorBufferBindingInfoEXT){
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT,
            .address = heaps[kind]->buffer.slice.address,
            .usage = usages[kind] | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
        };
    }
    device->vk.vkCmdBindDescriptorBuffersEXT(commands, GPU_HEAP_KIND_COUNT, bindings);
    for (VkPipelineBindPoint point = 0; point <= VK_PIPELINE_BIND_POINT_COMPUTE; point++)
        device->vk.vkCmdSetDescriptorBufferOffsetsEXT(commands, point, device->layout, 0, SET_COUNT, indices, offsets);
}

const struct heap_methods gpu_buffer_heaps = {init_model, init_heap, bake, store, bind_heaps};
