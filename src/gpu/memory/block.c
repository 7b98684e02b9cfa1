#include "gpu/memory/block.h"

#include "gpu/core.h"
#include "gpu/memory/vma.h"

static const VkExternalMemoryHandleTypeFlagBits HOST_PAGES = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;

static void destroy_block(struct gpu_object *object)
{
    struct gpu_block *block = (struct gpu_block *)object;
    struct gpu_device *device = object->device;

    if (block->original)
        gpu_release_foreign(&block->original->object);
    else if (block->allocation)
        vmaFreeMemory(device->allocator, block->allocation);
    else
        device->vk.vkFreeMemory(device->handle, block->memory, NULL);
    if (block->free_pages)
        block->free_pages(block->mapped);
    memory_free(block);
}

static struct gpu_block *new_block(struct gpu_device *device, struct gpu_block members)
{
    struct gpu_block *block = memory_copy_of(&members, sizeof(members));

    if (block)
        gpu_object_init(&block->object, device, destroy_block);
    return block;
}

static VkResult return_or_release(struct gpu_block *block, VkResult result, struct gpu_block **created)
{
    *created = result ? NULL : block;
    if (result)
        gpu_release(block);
    return result;
}

uint32_t gpu_buffer_memory_types(struct gpu_device *device, VkBufferCreateFlags flags)
{
    VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .flags = flags, .size = GPU_BLOCK_ALIGNMENT,
                               .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT};
    VkDeviceBufferMemoryRequirements query = {VK_STRUCTURE_TYPE_DEVICE_BUFFER_MEMORY_REQUIREMENTS, NULL, &info};
    VkMemoryRequirements2 needs = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};

    device->vk.vkGetDeviceBufferMemoryRequirements(device->handle, &query, &needs);
    return needs.memoryRequirements.memoryTypeBits;
}

uint32_t gpu_target_memory_types(struct gpu_device *device, VkImageCreateFlags flags, bool is_depth)
{
    VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags = flags,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = is_depth ? VK_FORMAT_D16_UNORM : VK_FORMAT_R8G8B8A8_UNORM,
        .extent = {128, 128, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT |
                 (is_depth ? VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT),
    };
    VkDeviceImageMemoryRequirements query = {VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS, .pCreateInfo = &info};
    VkMemoryRequirements2 needs = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};

    device->vk.vkGetDeviceImageMemoryRequirements(device->handle, &query, &needs);
    return needs.memoryRequirements.memoryTypeBits;
}

VkResult gpu_block_create_of_types(struct gpu_device *device, enum gpu_memory memory, uint64_t size,
                                   uint32_t memory_types, struct gpu_block **created)
{
    struct gpu_block *block = new_block(device, (struct gpu_block){.size = size});
    VkMemoryRequirements needs = {align_up(size, GPU_STORAGE_ALIGNMENT), GPU_BLOCK_ALIGNMENT, memory_types};
    VmaAllocationInfo placed;

    if (!block || size > device->capabilities->properties11.maxMemoryAllocationSize)
        return return_or_release(block, VK_ERROR_OUT_OF_DEVICE_MEMORY, created);

    VkResult result = gpu_allocate_memory(device, memory, &needs, &block->allocation);
    if (!result) {
        vmaGetAllocationInfo(device->allocator, block->allocation, &placed);
        block->memory = placed.deviceMemory;
        block->offset = placed.offset;
        block->type = placed.memoryType;
        block->mapped = memory == GPU_MEMORY_DEVICE ? NULL : placed.pMappedData;
    }
    return return_or_release(block, result, created);
}

VkResult gpu_block_create(struct gpu_device *device, enum gpu_memory memory, uint64_t size, struct gpu_block **block)
{
    uint32_t for_buffers = gpu_buffer_memory_types(device, 0), for_all = for_buffers &
                                                                         gpu_target_memory_types(device, 0, false) &
                                                                         gpu_target_memory_types(device, 0, true);

    /* Mappable memory is chosen for the CPU's needs, even if its type cannot hold images. */
    if (memory == GPU_MEMORY_DEVICE && for_all && !gpu_block_create_of_types(device, memory, size, for_all, block))
        return VK_SUCCESS;
    return gpu_block_create_of_types(device, memory, size, for_buffers, block);
}

static VkResult import_pages(struct gpu_block *block)
{
    const VkMemoryPropertyFlags wanted = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    struct gpu_device *device = block->object.device;
    VkMemoryHostPointerPropertiesEXT pages = {.sType = VK_STRUCTURE_TYPE_MEMORY_HOST_POINTER_PROPERTIES_EXT};
    VkMemoryAllocateFlagsInfo flags = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                       .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    VkImportMemoryHostPointerInfoEXT import = {VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, &flags,
                                               HOST_PAGES, block->mapped};

    if (!device->capabilities->extensions[GPU_EXTERNAL_MEMORY_HOST] ||
        device->vk.vkGetMemoryHostPointerPropertiesEXT(device->handle, HOST_PAGES, block->mapped, &pages))
        return VK_ERROR_FEATURE_NOT_PRESENT;
    for_each_bit (type, pages.memoryTypeBits & gpu_buffer_memory_types(device, 0)) {
        VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &import, block->size, type};

        block->type = type;
        if ((device->capabilities->memory.memoryTypes[type].propertyFlags & wanted) == wanted)
            return device->vk.vkAllocateMemory(device->handle, &info, NULL, &block->memory);
    }
    return VK_ERROR_FEATURE_NOT_PRESENT;
}

VkResult gpu_block_import(struct gpu_device *device, void *address, uint64_t size, void (*free_pages)(void *address),
                          struct gpu_block **created)
{
    struct gpu_block *block = new_block(
        device, (struct gpu_block){.size = size, .mapped = address, .is_imported = true, .free_pages = free_pages});

    if (!block && free_pages)
        free_pages(address);
    return return_or_release(block, block ? import_pages(block) : VK_ERROR_OUT_OF_HOST_MEMORY, created);
}

VkResult gpu_block_share(struct gpu_device *device, struct gpu_block *original, struct gpu_block **created)
{
    struct gpu_block *block = new_block(device, (struct gpu_block){.size = original->size,
                                                                   .memory = original->memory,
                                                                   .offset = original->offset,
                                                                   .type = original->type,
                                                                   .mapped = original->mapped,
                                                                   .is_imported = original->is_imported,
                                                                   .original = original});

    if (block)
        gpu_retain_foreign(&original->object);
    return return_or_release(block, block ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY, created);
}

VkResult gpu_block_bind_buffer(struct gpu_block *block, VkBufferUsageFlags usage, struct gpu_slice *slice)
{
    struct gpu_device *device = block->object.device;
    VkExternalMemoryBufferCreateInfo imported = {VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, NULL,
                                                 HOST_PAGES};
    VkBufferCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .pNext = block->is_imported ? &imported : NULL,
        .size = align_up(block->size, GPU_STORAGE_ALIGNMENT),
        .usage = usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
    };
    VkBufferDeviceAddressInfo query = {.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO};

    if (info.size > device->capabilities->properties13.maxBufferSize)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    gpu_set_buffer_families(device, &info);
    VkResult result = device->vk.vkCreateBuffer(device->handle, &info, NULL, &query.buffer);
    if (!result)
        result = block->allocation
                     ? vmaBindBufferMemory(device->allocator, block->allocation, query.buffer)
                     : device->vk.vkBindBufferMemory(device->handle, query.buffer, block->memory, block->offset);
    if (result) {
        device->vk.vkDestroyBuffer(device->handle, query.buffer, NULL);
        return result;
    }
    *slice =
        (struct gpu_slice){query.buffer, 0, device->vk.vkGetBufferDeviceAddress(device->handle, &query), block->mapped};
    return VK_SUCCESS;
}
