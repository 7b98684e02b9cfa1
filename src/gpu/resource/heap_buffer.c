/* Heaps as descriptor buffers: set 0 is one array that holds views of every type, and set 1 the samplers. */
#include "gpu/core.h"

#include <string.h>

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

static VkResult init_model(struct gpu_device *device, struct descriptor_model *model)
{
    VkMutableDescriptorTypeCreateInfoEXT types = {
        .sType = VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT,
        .mutableDescriptorTypeListCount = 1,
        .pMutableDescriptorTypeLists =
            &(VkMutableDescriptorTypeListEXT){SHADER_SAMPLER_DESCRIPTOR, gpu_descriptor_types},
    };

    for (unsigned type = 0; type < SHADER_DESCRIPTOR_TYPE_COUNT; type++) {
        enum gpu_heap_kind kind = type == SHADER_SAMPLER_DESCRIPTOR ? GPU_HEAP_SAMPLERS : GPU_HEAP_VIEWS;
        model->set_of[type] = kind;
        model->baked_size[kind] = MAX(model->baked_size[kind], size_of(device, type));
    }
    model->capacity[GPU_HEAP_VIEWS] =
        MIN(model->capacity[GPU_HEAP_VIEWS],
            device->capabilities->descriptor_buffer_properties.maxResourceDescriptorBufferRange /
                model->baked_size[GPU_HEAP_VIEWS]);
    model->set_count = GPU_HEAP_KIND_COUNT;
    model->pipeline_flags = VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;

    VkResult result = gpu_descriptor_layout(device, VK_DESCRIPTOR_TYPE_MUTABLE_EXT, model->capacity[GPU_HEAP_VIEWS],
                                            &types, &model->layouts[GPU_HEAP_VIEWS]);
    return result ? result
                  : gpu_descriptor_layout(device, VK_DESCRIPTOR_TYPE_SAMPLER, model->capacity[GPU_HEAP_SAMPLERS], NULL,
                                          &model->layouts[GPU_HEAP_SAMPLERS]);
}

static VkResult init_heap(struct gpu_heap *heap)
{
    struct gpu_device *device = heap->device;
    VkDeviceSize start;

    device->vk.vkGetDescriptorSetLayoutBindingOffsetEXT(device->handle, device->descriptors.layouts[heap->kind], 0,
                                                        &start);
    uint64_t size = start + (uint64_t)heap->count * gpu_descriptor_size(device, heap->kind);
    VkResult result = gpu_allocate_buffer(device, GPU_MEMORY_UPLOAD, usages[heap->kind], size, &heap->buffer);
    if (!result)
        heap->mapped = heap->buffer.slice.mapped + start;
    return result;
}

static void bake(struct gpu_device *device, const struct gpu_descriptor *descriptor, void *baked)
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

    /* Shaders that read a null descriptor as another type should find zeros all the same. */
    if (descriptor->type != SHADER_SAMPLER_DESCRIPTOR)
        memset(baked, 0, gpu_descriptor_size(device, GPU_HEAP_VIEWS));
    device->vk.vkGetDescriptorEXT(device->handle, &info, size_of(device, descriptor->type), baked);
}

static void store(struct gpu_heap *heap, uint32_t first, const void *baked, uint32_t count)
{
    size_t size = gpu_descriptor_size(heap->device, heap->kind);

    memcpy(heap->mapped + first * size, baked, count * size);
}

static void bind_heaps(VkCommandBuffer commands, struct gpu_heap *const heaps[GPU_HEAP_KIND_COUNT])
{
    static const uint32_t indices[GPU_HEAP_KIND_COUNT] = {GPU_HEAP_VIEWS, GPU_HEAP_SAMPLERS};
    static const VkDeviceSize offsets[GPU_HEAP_KIND_COUNT];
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
        device->vk.vkCmdSetDescriptorBufferOffsetsEXT(commands, point, device->layout, 0, GPU_HEAP_KIND_COUNT, indices,
                                                      offsets);
}

const struct heap_methods gpu_buffer_heaps = {init_model, init_heap, bake, store, bind_heaps};
