/* Storage: a range of one of a few large Vulkan buffers. It is what buffers, linear images and ring pages lie in. */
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

/* A place in a Vulkan buffer. */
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

/* Which parts of a resource were read and written since the tracker's last barrier. */
struct gpu_hazards {
    uint64_t epoch, read, written, rendered;
};

struct gpu_storage {
    struct gpu_object object;
    struct gpu_slice slice;
    uint64_t size;
    struct storage_block *block;
    uint64_t allocation;
    struct gpu_tiling *tiling;    /* in place of a block, for a tiled buffer */
    struct gpu_storage *original; /* in place of a block, for storage shared by another device */
    struct gpu_block *covered;    /* in place of a block, for storage that is all of a program's heap */
    VkDeviceAddress registered;   /* the start of its Vulkan buffer, if it has entered that among the addresses */

    struct table texel_views; /* only where descriptors need a VkBufferView */

    /* For whoever uses it as a ring page. */
    bool is_page;
    struct list link, tenants;
};

enum { GPU_STORAGE_ALIGNMENT = 256, GPU_PAGE_SIZE = 256 * KIB };

/* The contents are undefined. NULL when memory has run out. */
struct gpu_storage *gpu_storage_create(struct gpu_device *device, enum gpu_memory memory, uint64_t size);
struct gpu_storage *gpu_storage_create_tiled(struct gpu_device *device, uint64_t size);
struct gpu_storage *gpu_storage_share(struct gpu_device *device, struct gpu_storage *original);

/* A view of texels that lives as long as the storage. Without memory it is null, and the device lost. */
VkBufferView gpu_storage_texels(struct gpu_storage *storage, VkFormat format, uint64_t offset, uint64_t size);
void gpu_storage_pools_free(struct gpu_device *device);

/* The Vulkan buffer that an address lies in, from its start, and its size. False if the address is no buffer's. */
bool gpu_find_address(struct gpu_device *device, VkDeviceAddress address, struct gpu_slice *whole, uint64_t *size);
/* 64 KiB of zeros, and what stands for the address of a counter that is not there. */
VkDeviceAddress gpu_zeros_address(const struct gpu_device *device);
VkDeviceAddress gpu_spare_counter_address(const struct gpu_device *device);
