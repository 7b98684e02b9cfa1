#include "gpu/native.h"

#include "gpu/core.h"
#include "gpu/encode/initialiser.h"

const struct gpu_shared_device *gpu_device_shared(const struct gpu_device *device)
{
    return device->shared;
}

static bool has_one_queue(const struct gpu_device *device)
{
    return gpu_available_queue(device, GPU_QUEUE_TRANSFER) == GPU_QUEUE_GRAPHICS;
}

/*
 * To the program, all work seems to run on the graphics queue: its submissions come after what the other VkQueues were
 * given before the lock, and before what they are given after it. Two empty submissions carry the semaphores.
 */
void gpu_lock_queue(struct gpu_device *device)
{
    struct gpu_hardware_queue *queue = &device->shared->queues[GPU_QUEUE_GRAPHICS];

    gpu_initialiser_submit(device);
    struct gpu_point elsewhere = gpu_all_submitted(device);
    elsewhere.submissions[GPU_QUEUE_GRAPHICS] = 0;

    mutex_lock(&queue->lock);
    VkResult result = has_one_queue(device)
                          ? VK_SUCCESS
                          : gpu_hardware_submit(device, &(struct gpu_submission){0}, &elsewhere, VK_NULL_HANDLE);
    if (result) {
        mutex_unlock(&queue->lock);
        gpu_check_submission(device, result);
        mutex_lock(&queue->lock);
    }
}

void gpu_unlock_queue(struct gpu_device *device)
{
    struct gpu_hardware_queue *queue = &device->shared->queues[GPU_QUEUE_GRAPHICS];
    VkResult result = VK_SUCCESS;

    if (!has_one_queue(device)) {
        result = gpu_hardware_submit(device, &(struct gpu_submission){0}, &(struct gpu_point){0}, VK_NULL_HANDLE);
        queue->required = queue->submitted;
    }
    mutex_unlock(&queue->lock);
    gpu_check_submission(device, result);
}
