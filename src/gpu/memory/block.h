/* Blocks: bare memory that a program fills itself, with placed buffers and images or with the tiles of tiled ones. */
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
    struct VmaAllocation_T *allocation; /* one of these three, or none for memory that the program keeps */
    struct gpu_block *original;
    void (*give_back)(void *address);
};

/* The contents are undefined. The memory suits images too where the device has such a type. */
VkResult gpu_block_create(struct gpu_device *device, enum gpu_memory memory, uint64_t size, struct gpu_block **block);
/* Whole pages of the process. `give_back` may be NULL, and is called when they are no longer used, or on failure. */
VkResult gpu_block_import(struct gpu_device *device, void *address, uint64_t size, void (*give_back)(void *address),
                          struct gpu_block **block);
/* The same memory for another device on the same driver. */
VkResult gpu_block_share(struct gpu_device *device, struct gpu_block *original, struct gpu_block **block);

/* All of a block, for gpu_buffer_place(). It retains the block. NULL when memory has run out. */
struct gpu_storage *gpu_storage_cover(struct gpu_block *block);

/* For gpu/ itself. */

VkResult gpu_block_create_of_types(struct gpu_device *device, enum gpu_memory memory, uint64_t size,
                                   uint32_t memory_types, struct gpu_block **block);
/* The types that suit a buffer, and a target with these flags. */
uint32_t gpu_buffer_memory_types(struct gpu_device *device, VkBufferCreateFlags flags);
uint32_t gpu_target_memory_types(struct gpu_device *device, VkImageCreateFlags flags, bool is_depth);
VkResult gpu_block_bind_buffer(struct gpu_block *block, VkBufferUsageFlags usage, struct gpu_slice *slice);
