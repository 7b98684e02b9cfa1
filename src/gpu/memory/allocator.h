/* Device memory: the choice of a memory type for each enum gpu_memory, and the fallback when its heap is full. */
#pragma once

#include "gpu/memory/storage.h"

VkResult gpu_allocator_init(struct gpu_device *device);
void gpu_allocator_finish(struct gpu_device *device);

/* A VkBuffer with dedicated memory. */
struct gpu_allocation {
    struct gpu_slice slice;
    struct VmaAllocation_T *memory;
};

VkResult gpu_allocate_buffer(struct gpu_device *device, enum gpu_memory kind, VkBufferUsageFlags usage, uint64_t size,
                             struct gpu_allocation *allocation);
/* Allocates a preprocess buffer for device-generated commands. */
VkResult gpu_allocate_preprocess_buffer(struct gpu_device *device, uint32_t memory_types, uint64_t size,
                                        struct gpu_allocation *allocation);
void gpu_free_buffer(struct gpu_device *device, struct gpu_allocation *allocation);

VkResult gpu_allocate_memory(struct gpu_device *device, enum gpu_memory kind, const VkMemoryRequirements *needs,
                             struct VmaAllocation_T **memory);

VkResult gpu_allocate_image(struct gpu_device *device, const VkImageCreateInfo *info, VkImage *image,
                            struct VmaAllocation_T **memory);
void gpu_free_image(struct gpu_device *device, VkImage image, struct VmaAllocation_T *memory);
