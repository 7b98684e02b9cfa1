/*
 * Counts draws for the overlay. It wraps the functions in a device's Vulkan table, so it costs nothing when it is off.
 */
#pragma once

#include "gpu/device.h"

void gpu_count_draws(struct gpu_device *device); /* call it before the device is used */
uint32_t gpu_counted_draws(void); /* in the whole process; an indirect draw counts as one, and the count wraps */
