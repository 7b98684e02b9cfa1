/* Blocks: raw device memory for placed resources (Direct3D 12's heaps) and for the tiles of tiled resources. */
#pragma once

#include "gpu/memory/storage.h"

enum { GPU_BLOCK_ALIGNMENT = 64 * KIB };

/* The faces read `object` and `size`; the rest is gpu/'s. */
struct gpu_block {
    struct gpu_object object;
    uint64_t size;

    VkDeviceMemory memory;
    VkDeviceSize offset;
    uint32_t type;
    char *mapped;
    bool is_imported;
    struct VmaAllocation_T *allocation; /* at most one of these three is set, and decides how it is freed */
    struct gpu_block *original;
    void (*free_pages)(void *address);
};

/* The contents are undefined. The memory type can hold images too, if the device has such a type. */
VkResult gpu_block_create(struct gpu_device *device, enum gpu_memory memory, uint64_t size, struct gpu_block **block);
/* Imports whole pages of host memory. `free_pages` may be NULL; it is called on destruction, and on failure. */
VkResult gpu_block_import(struct gpu_device *device, void *address, uint64_t size, void (*free_pages)(void *address),
                          struct gpu_block **block);
/* Opens `original` on another device that has the same VkDevice. */
VkResult gpu_block_share(struct gpu_device *device, struct gpu_block *original, struct gpu_block **block);

/* Storage that spans a whole block, for gpu_buffer_place(). It retains the block. NULL: out of memory. */
struct gpu_storage *gpu_storage_for_block(struct gpu_block *block);

/* For gpu/ itself. */

VkResult gpu_block_create_of_types(struct gpu_device *device, enum gpu_memory memory, uint64_t size,
                                   uint32_t memory_types, struct gpu_block **block);
/* Masks of the memory types that can hold a buffer, or a render target, with these flags. */
uint32_t gpu_buffer_memory_types(struct gpu_device *device, VkBufferCreateFlags flags);
uint32_t gpu_target_memory_types(struct gpu_device *device, VkImageCreateFlags flags, bool is_depth);
VkResult gpu_block_bind_buffer(struct gpu_block *block, VkBufferUsageFlags usage, struct gpu_slice *slice);
