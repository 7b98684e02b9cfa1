#include "gpu/native.h"

#include "gpu/core.h"
#include "gpu/encode/initialiser.h"

const struct gpu_driver *gpu_device_driver(const struct gpu_device *device)
{
    return device->driver;
}

void gpu_lock_queue(struct gpu_device *device)
{
    gpu_initialiser_submit(device);
    mutex_lock(&device->driver->queues[GPU_QUEUE_GRAPHICS].lock);
}

void gpu_unlock_queue(struct gpu_device *device)
{
    mutex_unlock(&device->driver->queues[GPU_QUEUE_GRAPHICS].lock);
}
