/*
 * What descriptors refer to. A descriptor in a descriptor buffer is recognised by its bytes, which vkGetDescriptorEXT
 * once returned, so the program may copy it as it likes.
 */
#include "checker/checker.h"

#include "base/containers/table.h"

enum { MAX_DESCRIPTOR_SIZE = 256 };

struct target {
    struct region region;
    VkImageLayout layout;
};

struct descriptor {
    struct descriptor_bytes {
        VkDescriptorType type;
        char bytes[MAX_DESCRIPTOR_SIZE];
    } key;
    struct target target;
};

struct set_element {
    struct key key;
    struct target target;
};

static struct table descriptors;
static size_t sizes[VK_DESCRIPTOR_TYPE_STORAGE_BUFFER + 1];

static bool is_image(VkDescriptorType type)
{
    return type == VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE || type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
}

static bool is_texel_buffer(VkDescriptorType type)
{
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER || type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
}

static struct target image_target(const VkDescriptorImageInfo *info)
{
    return (struct target){view_region(KEY(IMAGE_VIEW, info->imageView)), info->imageLayout};
}

HOOK(void, GetDescriptorEXT, VkDevice device, const VkDescriptorGetInfoEXT *info, size_t size, void *bytes)
{
    struct descriptor made = {.key.type = info->type};
    LOCKED;

    next_GetDescriptorEXT(device, info, size, bytes);
    if (info->type == VK_DESCRIPTOR_TYPE_SAMPLER || info->type >= COUNT_OF(sizes))
        return;
    sizes[info->type] = size;
    memcpy(made.key.bytes, bytes, size);
    if (is_image(info->type) && info->data.pSampledImage)
        made.target = image_target(info->data.pSampledImage);
    else if (info->data.pStorageBuffer)
        made.target.region = address_region(info->data.pStorageBuffer->address, info->data.pStorageBuffer->range);

    struct descriptor *known = table_find(&descriptors, &made.key, sizeof(made.key));
    if (!known) {
        table_insert(&descriptors, memory_copy_of(&made, sizeof(made)), sizeof(made.key));
        return;
    }
    /* The bytes need not tell layouts apart. */
    if (known->target.region.image == made.target.region.image && known->target.layout != made.target.layout)
        made.target.layout = ANY_LAYOUT;
    known->target = made.target;
}

static struct key element_key(VkDescriptorSet set, uint32_t index)
{
    return (struct key){VK_OBJECT_TYPE_DESCRIPTOR_SET, (uint64_t)set, index};
}

static struct target written_target(const VkWriteDescriptorSet *write, uint32_t i)
{
    if (is_image(write->descriptorType))
        return image_target(&write->pImageInfo[i]);
    if (is_texel_buffer(write->descriptorType))
        return (struct target){.region = view_region(KEY(BUFFER_VIEW, write->pTexelBufferView[i]))};

    const VkDescriptorBufferInfo *range = &write->pBufferInfo[i];
    return (struct target){.region = buffer_region(range->buffer, range->offset, range->range)};
}

HOOK(void, UpdateDescriptorSets, VkDevice device, uint32_t count, const VkWriteDescriptorSet *writes,
     uint32_t copy_count, const VkCopyDescriptorSet *copies)
{
    LOCKED;

    next_UpdateDescriptorSets(device, count, writes, copy_count, copies);
    for (const VkWriteDescriptorSet *write = writes; write < writes + count; write++) {
        for (uint32_t i = 0; write->descriptorType != VK_DESCRIPTOR_TYPE_SAMPLER && i < write->descriptorCount; i++) {
            struct key key = element_key(write->dstSet, write->dstArrayElement + i);
            struct target target = written_target(write, i);

            if (target.region.memory)
                ((struct set_element *)add_object(key, sizeof(struct set_element)))->target = target;
            else
                remove_object(key);
        }
    }
}

/* The read-only and the writable type of a kind share an array of mutable descriptors. */
static size_t stride_of(VkDescriptorType type)
{
    if (is_image(type))
        return MAX(sizes[VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE], sizes[VK_DESCRIPTOR_TYPE_STORAGE_IMAGE]);
    if (is_texel_buffer(type))
        return MAX(sizes[VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER], sizes[VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER]);
    return sizes[type];
}

static const struct target *find_target(struct set_binding set, VkDescriptorType type, uint32_t index)
{
    struct descriptor_bytes key = {.type = type};

    if (set.set) {
        const struct set_element *element = find_object(element_key(set.set, index));
        return element ? &element->target : NULL;
    }
    if (!read_address(set.address + index * stride_of(type), key.bytes, sizes[type]))
        return NULL;

    const struct descriptor *descriptor = table_find(&descriptors, &key, sizeof(key));
    return descriptor ? &descriptor->target : NULL;
}

void resolve_descriptor(struct set_binding set, VkDescriptorType type, uint32_t index, struct access *access)
{
    const struct target *target = find_target(set, type, index);

    if (target) {
        access->region = target->region;
        access->layout = target->layout;
    }
}
