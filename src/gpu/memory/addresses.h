/*
 * Maps a GPU virtual address to the VkBuffer that contains it. Direct3D 12 looks addresses up while it records, from
 * many threads, so lookups take no lock.
 */
#pragma once

#include "gpu/memory/storage.h"

struct address_map {
    struct mutex lock;   /* for writers */
    atomic_uint version; /* the seqlock's counter: odd during a change */
    _Atomic(struct address_table *) table;
};

/* `whole` is the start of a Vulkan buffer. False: out of memory. */
bool gpu_address_add(struct gpu_device *device, struct gpu_slice whole, uint64_t size);
void gpu_address_remove(struct gpu_device *device, VkDeviceAddress start); /* does nothing if it was never added */
void gpu_addresses_free(struct gpu_device *device);
