/*
 * From a GPU address to the Vulkan buffer that it lies in. Direct3D 12 asks while it records, from many threads, so
 * looking up takes no lock.
 */
#pragma once

#include "gpu/memory/storage.h"

struct address_map {
    struct mutex lock;   /* for changes */
    atomic_uint version; /* odd during a change */
    _Atomic(struct address_table *) table;
};

/* `whole` is the start of a Vulkan buffer. False: out of memory. */
bool gpu_address_add(struct gpu_device *device, struct gpu_slice whole, uint64_t size);
void gpu_address_remove(struct gpu_device *device, VkDeviceAddress start); /* does nothing if it was never added */
void gpu_addresses_free(struct gpu_device *device);
