#include "gpu/native.h"

#include "gpu/core.h"
#include "gpu/encode/initialiser.h"

const struct gpu_shared_device *gpu_device_shared(const struct gpu_device *device)
{
    return device->shared;
}

void gpu_lock_queue(struct gpu_device *device)
{
    gpu_initialiser_submit(device);
    mutex_lock(&device->shared->queues[GPU_QUEUE_GRAPHICS].lock);
}

void gpu_unlock_queue(struct gpu_device *device)
{
    mutex_unlock(&device->shared->queues[GPU_QUEUE_GRAPHICS].lock);
}
