/*
 * Heaps as descriptor buffers. Each part of a view descriptor has its own set, and the sets' arrays share one buffer.
 */
#include "gpu/core.h"

enum { IMAGE_SET, SAMPLER_SET, TEXEL_SET, RAW_SET, SET_COUNT }; /* shaders/ relies on the first two numbers */

/* The sets of views are arrays of mutable descriptors. */
static const struct set {
    enum gpu_heap_kind kind;
    unsigned part;
    enum shader_descriptor_type first_type, last_type;
} sets[SET_COUNT] = {
    [IMAGE_SET] = {GPU_HEAP_VIEWS, 0, SHADER_SAMPLED_IMAGE, SHADER_STORAGE_IMAGE},
    [SAMPLER_SET] = {GPU_HEAP_SAMPLERS, 0, SHADER_SAMPLER_DESCRIPTOR, SHADER_SAMPLER_DESCRIPTOR},
    [TEXEL_SET] = {GPU_HEAP_VIEWS, 1, SHADER_UNIFORM_TEXEL_BUFFER, SHADER_STORAGE_TEXEL_BUFFER},
    [RAW_SET] = {GPU_HEAP_VIEWS, 2, SHADER_STORAGE_BUFFER, SHADER_STORAGE_BUFFER},
};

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
    case SHADER_UNIFORM_TEXEL_BUFFER:
        return sizes->robustUniformTexelBufferDescriptorSize;
    case SHADER_STORAGE_TEXEL_BUFFER:
        return sizes->robustStorageTexelBufferDescriptorSize;
    case SHADER_STORAGE_BUFFER:
        return sizes->robustStorageBufferDescriptorSize;
    default:
        return sizes->samplerDescriptorSize;
    }
}

/* Writes the part of `baked` that belongs to the descriptor's type. */
static void describe(struct gpu_device *device, const struct gpu_descriptor *descriptor, char *baked)
{
    const struct set *set = &sets[device->descriptors.set_of[descriptor->type]];
    VkDescriptorImageInfo image = {.imageView = descriptor->image, .imageLayout = descriptor->layout};
    VkDescriptorAddressInfoEXT range = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT,
        .range = descriptor->size,
        .format = descriptor->format,
    };
    VkDescriptorGetInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT,
        .type = gpu_descriptor_types[descriptor->type],
    };

    /*
     * `data` is a union of pointers, so one image member serves all image types, and one buffer member all buffer
     * types.
     */
    if (descriptor->sampler) {
        info.data.pSampler = &descriptor->sampler;
    } else if (descriptor->image) {
        info.data.pSampledImage = &image;
    } else if (descriptor->size) {
        range.address = (descriptor->storage ? descriptor->storage->slice.address : 0) + descriptor->offset;
        info.data.pStorageBuffer = &range;
    }
    for (unsigned part = 0; part < set->part; part++)
        baked += device->descriptors.part_sizes[set->kind][part];
    device->vk.vkGetDescriptorEXT(device->handle, &info, size_of(device, descriptor->type), baked);
}

static VkResult create_layout(struct gpu_device *device, const struct set *set, VkDescriptorSetLayout *layout)
{
    const VkDescriptorType *types = &gpu_descriptor_types[set->first_type];
    bool is_mutable = set->kind == GPU_HEAP_VIEWS;
    VkMutableDescriptorTypeCreateInfoEXT list = {
        .sType = VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT,
        .mutableDescriptorTypeListCount = 1,
        .pMutableDescriptorTypeLists = &(VkMutableDescriptorTypeListEXT){set->last_type - set->first_type + 1, types},
    };

    return gpu_descriptor_layout(device, is_mutable ? VK_DESCRIPTOR_TYPE_MUTABLE_EXT : *types,
                                 device->descriptors.capacity[set->kind], is_mutable ? &list : NULL, layout);
}

static uint64_t max_views(const struct gpu_device *device)
{
    const struct gpu_capabilities *caps = device->capabilities;
    uint64_t fitting = caps->descriptor_buffer_properties.maxResourceDescriptorBufferRange /
                       device->descriptors.baked_size[GPU_HEAP_VIEWS];

    if (caps->quirks.understates_resource_limit)
        return fitting;
    return MIN(fitting,
               (caps->properties12.maxPerStageUpdateAfterBindResources - caps->properties.limits.maxColorAttachments) /
                   GPU_DESCRIPTOR_PARTS);
}

static VkResult init_model(struct gpu_device *device, struct descriptor_model *model)
{
    VkResult result = VK_SUCCESS;

    for (unsigned i = 0; i < SET_COUNT; i++) {
        const struct set *set = &sets[i];
        uint32_t size = MAX(size_of(device, set->first_type), size_of(device, set->last_type));

        model->set_of[set->first_type] = model->set_of[set->last_type] = i;
        model->part_sizes[set->kind][set->part] = size;
        model->baked_size[set->kind] += size;
        if (set->kind == GPU_HEAP_VIEWS)
            describe(device, &(struct gpu_descriptor){.type = set->first_type}, model->null_view);
    }
    model->set_count = SET_COUNT;
    model->capacity[GPU_HEAP_VIEWS] = MIN(model->capacity[GPU_HEAP_VIEWS], max_views(device));
    model->pipeline_flags = VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;
    for (unsigned i = 0; i < SET_COUNT && !result; i++)
        result = create_layout(device, &sets[i], &model->layouts[i]);
    return result;
}

static VkResult init_heap(struct gpu_heap *heap)
{
    struct gpu_device *device = heap->device;
    const struct descriptor_model *model = &device->descriptors;
    VkDeviceSize alignment = device->capabilities->descriptor_buffer_properties.descriptorBufferOffsetAlignment;
    VkDeviceSize starts[GPU_DESCRIPTOR_PARTS] = {0}, end = 0;

    for (unsigned i = 0; i < SET_COUNT; i++) {
        unsigned part = sets[i].part;
        if (sets[i].kind != heap->kind)
            continue;
        device->vk.vkGetDescriptorSetLayoutBindingOffsetEXT(device->handle, model->layouts[i], 0, &starts[part]);
        heap->set_offsets[part] = align_up(end, alignment);
        heap->mapped.sizes[part] = model->part_sizes[heap->kind][part];
        starts[part] += heap->set_offsets[part];
        end = starts[part] + (VkDeviceSize)heap->count * heap->mapped.sizes[part];
    }
    VkResult result = gpu_allocate_buffer(device, GPU_MEMORY_UPLOAD, usages[heap->kind], end, &heap->buffer);
    for (unsigned part = 0; part < GPU_DESCRIPTOR_PARTS && !result; part++)
        heap->mapped.starts[part] = heap->buffer.slice.mapped + starts[part];
    return result;
}

static void describe_as_words(struct gpu_device *device, const struct gpu_descriptor *raw, void *baked)
{
    uint64_t max_count = (uint64_t)device->capabilities->properties.limits.maxTexelBufferElements * 4;
    struct gpu_descriptor words = *raw;

    words.type = gpu_descriptor_type(SHADER_TYPED_BUFFER, raw->is_writable);
    words.format = VK_FORMAT_R32_UINT;
    words.size = MIN(raw->size & ~3ull, max_count);
    describe(device, &words, baked);
}

static void bake(struct gpu_device *device, const struct gpu_descriptor *descriptor, void *baked)
{
    const struct descriptor_model *model = &device->descriptors;

    if (descriptor->type != SHADER_SAMPLER_DESCRIPTOR)
        gpu_copy_descriptor_bytes(baked, model->null_view, model->baked_size[GPU_HEAP_VIEWS]);
    describe(device, descriptor, baked);
    if (!descriptor->aliases_raw_and_typed)
        return;
    if (descriptor->type == SHADER_STORAGE_BUFFER) {
        describe_as_words(device, descriptor, baked);
    } else {
        struct gpu_descriptor raw = gpu_raw_part(device, descriptor);
        describe(device, &raw, baked);
    }
}

static void store(struct gpu_heap *heap, uint32_t index, const void *baked)
{
    gpu_put_descriptor(&heap->mapped, index, baked);
}

static void bind_heaps(VkCommandBuffer commands, struct gpu_heap *const heaps[GPU_HEAP_KIND_COUNT], bool for_draws_too)
{
    uint32_t indices[SET_COUNT];
    VkDeviceSize offsets[SET_COUNT];
    struct gpu_device *device = heaps[0]->device;
    VkDescriptorBufferBindingInfoEXT bindings[GPU_HEAP_KIND_COUNT];

    for (unsigned kind = 0; kind < GPU_HEAP_KIND_COUNT; kind++) {
        bindings[kind] = (VkDescriptorBufferBindingInfoEXT){
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT,
            .address = heaps[kind]->buffer.slice.address,
            .usage = usages[kind] | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
        };
    }
    for (unsigned i = 0; i < SET_COUNT; i++) {
        indices[i] = sets[i].kind;
        offsets[i] = heaps[sets[i].kind]->set_offsets[sets[i].part];
    }
    device->vk.vkCmdBindDescriptorBuffersEXT(commands, GPU_HEAP_KIND_COUNT, bindings);
    for (VkPipelineBindPoint point = for_draws_too ? VK_PIPELINE_BIND_POINT_GRAPHICS : VK_PIPELINE_BIND_POINT_COMPUTE;
         point <= VK_PIPELINE_BIND_POINT_COMPUTE; point++)
        device->vk.vkCmdSetDescriptorBufferOffsetsEXT(commands, point, device->layout, 0, SET_COUNT, indices, offsets);
}

const struct heap_methods gpu_buffer_heaps = {init_model, init_heap, bake, store, bind_heaps};
