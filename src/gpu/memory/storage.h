/*
 * Storage is a range of one of a few large VkBuffers. It backs buffers, linear images and the pages of the upload ring.
 */
#pragma once

#include "base/containers/table.h"
#include "gpu/device.h"
#include "gpu/object.h"

enum gpu_memory {
    GPU_MEMORY_DEVICE,
    GPU_MEMORY_UPLOAD, /* mapped and fast for the GPU to read; the CPU's reads may be uncached */
    GPU_MEMORY_CACHED, /* mapped and fast for the CPU to read */
    GPU_MEMORY_KIND_COUNT,
};

/* Whether GPU_MEMORY_UPLOAD is video memory. */
bool gpu_maps_video_memory(const struct gpu_capabilities *capabilities);

/* An offset in a VkBuffer, with its GPU and CPU addresses. */
struct gpu_slice {
    VkBuffer buffer;
    VkDeviceSize offset;
    VkDeviceAddress address;
    char *mapped; /* NULL in GPU_MEMORY_DEVICE */
};

static inline struct gpu_slice gpu_slice_at(struct gpu_slice slice, uint64_t offset)
{
    slice.offset += offset;
    slice.address += offset;
    if (slice.mapped)
        slice.mapped += offset;
    return slice;
}

struct gpu_storage {
    struct gpu_object object;
    struct gpu_slice slice;
    uint64_t size;
    struct storage_block *block;
    uint64_t allocation;
    struct gpu_tiling *tiling;    /* instead of `block`, for a tiled buffer */
    struct gpu_storage *original; /* instead of `block`, for storage that another device owns */
    struct gpu_block *heap_block; /* instead of `block`, for storage that spans a Direct3D 12 heap */
    VkDeviceAddress registered;   /* the key of its entry in the address map, if it added one */

    struct table texel_views; /* only where descriptors need a VkBufferView */

    /* Used while it is a page of the upload ring: see record/ring.c. */
    bool is_page;
    struct list link, page_buffers;
};

enum { GPU_STORAGE_ALIGNMENT = 256, GPU_PAGE_SIZE = 256 * KIB };

/* The contents are undefined. NULL when memory has run out. */
struct gpu_storage *gpu_storage_create(struct gpu_device *device, enum gpu_memory memory, uint64_t size);
struct gpu_storage *gpu_storage_create_tiled(struct gpu_device *device, uint64_t size);
struct gpu_storage *gpu_storage_share(struct gpu_device *device, struct gpu_storage *original);

/*
 * Returns a cached VkBufferView that lives as long as the storage. Out of memory, it returns null and loses the device.
 */
VkBufferView gpu_storage_texels(struct gpu_storage *storage, VkFormat format, uint64_t offset, uint64_t size);
void gpu_storage_pools_free(struct gpu_device *device);

/* Finds the VkBuffer that contains `address`, and returns its start and size. False if there is none. */
bool gpu_find_address(struct gpu_device *device, VkDeviceAddress address, struct gpu_slice *whole, uint64_t *size);
/* The address of 64 KiB of zeros, and that of the dummy counter for UAVs that have none. */
VkDeviceAddress gpu_zeros_address(const struct gpu_device *device);
VkDeviceAddress gpu_dummy_counter_address(const struct gpu_device *device);
