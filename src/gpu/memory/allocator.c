#include "gpu/memory/allocator.h"

#include "gpu/core.h"
#include "gpu/memory/vma.h"

VkResult gpu_allocator_init(struct gpu_device *device)
{
    VmaVulkanFunctions functions = {
        .vkGetInstanceProcAddr = vkGetInstanceProcAddr,
        .vkGetDeviceProcAddr = vkGetDeviceProcAddr,
    };
    VmaAllocatorCreateInfo info = {
        .flags = VMA_ALLOCATOR_CREATE_BUFFER_DEVICE_ADDRESS_BIT,
        .physicalDevice = device->shared->physical_device,
        .device = device->handle,
        .preferredLargeHeapBlockSize = (VkDeviceSize)64 * MIB,
        .pVulkanFunctions = &functions,
        .instance = device->shared->instance,
        .vulkanApiVersion = VK_API_VERSION_1_3,
    };

    if (device->capabilities->extensions[GPU_MEMORY_BUDGET])
        info.flags |= VMA_ALLOCATOR_CREATE_EXT_MEMORY_BUDGET_BIT;
    if (device->capabilities->maintenance5.maintenance5)
        info.flags |= VMA_ALLOCATOR_CREATE_KHR_MAINTENANCE5_BIT;
    return vmaCreateAllocator(&info, &device->allocator);
}

void gpu_allocator_finish(struct gpu_device *device)
{
    vmaDestroyAllocator(device->allocator);
}

/* Without resizable BAR the CPU can map only 256 MB of video memory, and the driver needs part of that. */
bool gpu_maps_video_memory(const struct gpu_capabilities *capabilities)
{
    const VkPhysicalDeviceMemoryProperties *memory = &capabilities->memory;
    const VkMemoryPropertyFlags wanted = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT;

    for (uint32_t i = 0; i < memory->memoryTypeCount; i++) {
        const VkMemoryType *type = &memory->memoryTypes[i];
        if ((type->propertyFlags & wanted) == wanted && memory->memoryHeaps[type->heapIndex].size > 256ull * MIB)
            return true;
    }
    return false;
}

/* Video memory is preferred, not required, so that VMA falls back to system memory when it is full. */
static VmaAllocationCreateInfo request_for(const struct gpu_device *device, enum gpu_memory kind)
{
    VmaAllocationCreateInfo request = {.preferredFlags = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT};

    if (kind == GPU_MEMORY_DEVICE)
        return request;
    request.flags = VMA_ALLOCATION_CREATE_MAPPED_BIT;
    request.requiredFlags = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    if (kind == GPU_MEMORY_CACHED)
        request.preferredFlags = VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    else if (!gpu_maps_video_memory(device->capabilities))
        request.preferredFlags = 0;
    return request;
}

static VkResult allocate_buffer(struct gpu_device *device, VkBufferCreateInfo *info, VmaAllocationCreateInfo request,
                                struct gpu_allocation *allocation)
{
    VmaAllocationInfo placed;

    *allocation = (struct gpu_allocation){0};
    if (info->size > device->capabilities->properties13.maxBufferSize)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    gpu_set_buffer_families(device, info);
    /* With dedicated memory, freeing the buffer also frees address space, which is scarce in a 32-bit process. */
    request.flags |= VMA_ALLOCATION_CREATE_DEDICATED_MEMORY_BIT;
    VkResult result = vmaCreateBufferWithAlignment(device->allocator, info, &request, GPU_STORAGE_ALIGNMENT,
                                                   &allocation->slice.buffer, &allocation->memory, &placed);
    if (result)
        return result;

    VkBufferDeviceAddressInfo address = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO,
        .buffer = allocation->slice.buffer,
    };
    allocation->slice.address = device->vk.vkGetBufferDeviceAddress(device->handle, &address);
    allocation->slice.mapped = placed.pMappedData;
    return VK_SUCCESS;
}

VkResult gpu_allocate_buffer(struct gpu_device *device, enum gpu_memory kind, VkBufferUsageFlags usage, uint64_t size,
                             struct gpu_allocation *allocation)
{
    VkBufferCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .size = size,
        .usage = usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
    };

    return allocate_buffer(device, &info, request_for(device, kind), allocation);
}

VkResult gpu_allocate_preprocess_buffer(struct gpu_device *device, uint32_t memory_types, uint64_t size,
                                        struct gpu_allocation *allocation)
{
    VkBufferUsageFlags2CreateInfoKHR usage = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO_KHR,
        .usage = VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT | VK_BUFFER_USAGE_2_SHADER_DEVICE_ADDRESS_BIT_KHR,
    };
    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .pNext = &usage, .size = size};
    VmaAllocationCreateInfo request = request_for(device, GPU_MEMORY_DEVICE);

    request.memoryTypeBits = memory_types;
    return allocate_buffer(device, &info, request, allocation);
}

void gpu_free_buffer(struct gpu_device *device, struct gpu_allocation *allocation)
{
    if (allocation->memory)
        vmaDestroyBuffer(device->allocator, allocation->slice.buffer, allocation->memory);
}

VkResult gpu_allocate_memory(struct gpu_device *device, enum gpu_memory kind, const VkMemoryRequirements *needs,
                             struct VmaAllocation_T **memory)
{
    VmaAllocationCreateInfo request = request_for(device, kind);
    VkResult result = vmaAllocateMemory(device->allocator, needs, &request, memory, NULL);

    if (result == VK_ERROR_OUT_OF_DEVICE_MEMORY || result == VK_ERROR_OUT_OF_HOST_MEMORY) {
        gpu_reclaim(device);
        result = vmaAllocateMemory(device->allocator, needs, &request, memory, NULL);
    }
    return result;
}

VkResult gpu_allocate_image(struct gpu_device *device, const VkImageCreateInfo *info, VkImage *image,
                            struct VmaAllocation_T **memory)
{
    VmaAllocationCreateInfo request = request_for(device, GPU_MEMORY_DEVICE);
    VkResult result = vmaCreateImage(device->allocator, info, &request, image, memory, NULL);

    if (result == VK_ERROR_OUT_OF_DEVICE_MEMORY || result == VK_ERROR_OUT_OF_HOST_MEMORY) {
        gpu_reclaim(device);
        result = vmaCreateImage(device->allocator, info, &request, image, memory, NULL);
    }
    gpu_check(device, result, "allocate an image");
    return result;
}

void gpu_free_image(struct gpu_device *device, VkImage image, struct VmaAllocation_T *memory)
{
    vmaDestroyImage(device->allocator, image, memory);
}
