/* What a device is in Vulkan, for programs that ask. */
#pragma once

#include "gpu/device.h"

const struct gpu_driver *gpu_device_driver(const struct gpu_device *device);
/* Between these, the caller may use the graphics queue. New images have their layout by then. */
void gpu_lock_queue(struct gpu_device *device);
void gpu_unlock_queue(struct gpu_device *device);
