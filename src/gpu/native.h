/* The Vulkan objects behind a device, for the interop exports. */
#pragma once

#include "gpu/device.h"

const struct gpu_shared_device *gpu_device_shared(const struct gpu_device *device);
/* The caller may use the graphics VkQueue between these calls. Locking submits pending initial uploads and layouts. */
void gpu_lock_queue(struct gpu_device *device);
void gpu_unlock_queue(struct gpu_device *device);
