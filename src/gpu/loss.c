/* Handles Vulkan errors and lost devices. */
#include "gpu/core.h"

static struct mutex watches_lock;
static struct list watches = {&watches, &watches};

bool gpu_device_is_lost(const struct gpu_device *device)
{
    return device->is_abandoned || device->driver->lost;
}

void gpu_wake_watches(void)
{
    if (process_is_exiting())
        return;
    mutex_lock(&watches_lock);
    list_for_each (watch, &watches, struct gpu_loss_watch, link) {
        if (gpu_device_is_lost(watch->device)) {
            list_remove(&watch->link);
            watch->wake(watch);
        }
    }
    mutex_unlock(&watches_lock);
}

void gpu_watch_for_loss(const struct gpu_device *device, struct gpu_loss_watch *watch,
                        void (*wake)(struct gpu_loss_watch *watch))
{
    mutex_lock(&watches_lock);
    watch->device = device;
    watch->wake = wake;
    list_append(&watches, &watch->link);
    mutex_unlock(&watches_lock);
    if (gpu_device_is_lost(device))
        gpu_wake_watches();
}

void gpu_end_watch(struct gpu_loss_watch *watch)
{
    if (!watch->device || process_is_exiting())
        return;
    mutex_lock(&watches_lock);
    list_remove(&watch->link);
    mutex_unlock(&watches_lock);
}

bool gpu_check(struct gpu_device *device, VkResult result, const char *what)
{
    if (result >= 0)
        return true;
    if (result != VK_ERROR_DEVICE_LOST) {
        log_warning("Vulkan could not %s (VkResult %d).", what, result);
    } else if (!atomic_exchange(&device->driver->lost, true)) {
        log_error("The Vulkan device was lost in an attempt to %s.", what);
        gpu_wake_watches();
    }
    return false;
}

/* All waits return once the device is lost, and memory is then freed, so the GPU must be idle first. */
void gpu_device_abandon(struct gpu_device *device)
{
    struct gpu_hardware_queue *queue = &device->driver->queues[GPU_QUEUE_GRAPHICS];

    if (gpu_device_is_lost(device) || process_is_exiting())
        return;
    mutex_lock(&queue->lock);
    VkResult result = device->vk.vkQueueWaitIdle(queue->handle);
    device->is_abandoned = true;
    mutex_unlock(&queue->lock);
    gpu_check(device, result, "finish its work");
    gpu_wake_watches();
}

bool gpu_lacks_memory(VkResult result)
{
    return result == VK_ERROR_OUT_OF_HOST_MEMORY || result == VK_ERROR_OUT_OF_DEVICE_MEMORY ||
           result == VK_ERROR_OUT_OF_POOL_MEMORY || result == VK_ERROR_MEMORY_MAP_FAILED ||
           result == VK_ERROR_TOO_MANY_OBJECTS;
}

bool gpu_insist(struct gpu_device *device, VkResult result, const char *what)
{
    if (!gpu_lacks_memory(result))
        return gpu_check(device, result, what);
    if (!gpu_device_is_lost(device))
        log_error("Memory ran out in an attempt to %s. That cannot be left out, so the device is lost.", what);
    gpu_device_abandon(device);
    return false;
}
