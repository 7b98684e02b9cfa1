/* The number of draws, for the overlay. Counting changes a device's table of functions, so it is free when it is off.
 */
#pragma once

#include "gpu/device.h"

void gpu_count_draws(struct gpu_device *device); /* before the device is used */
uint32_t gpu_counted_draws(void); /* that the process has recorded; an indirect draw counts as one, and it wraps */
