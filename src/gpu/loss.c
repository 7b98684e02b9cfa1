/* Handles Vulkan errors and lost devices. */
#include "gpu/core.h"

static struct mutex listeners_lock;
static struct list listeners = {&listeners, &listeners};

bool gpu_device_is_lost(const struct gpu_device *device)
{
    return device->is_lost || device->shared->lost;
}

void gpu_notify_loss_listeners(void)
{
    if (process_is_exiting())
        return;
    mutex_lock(&listeners_lock);
    list_for_each (listener, &listeners, struct gpu_loss_listener, link) {
        if (gpu_device_is_lost(listener->device)) {
            list_remove(&listener->link);
            listener->wake(listener);
        }
    }
    mutex_unlock(&listeners_lock);
}

void gpu_add_loss_listener(const struct gpu_device *device, struct gpu_loss_listener *listener,
                           void (*wake)(struct gpu_loss_listener *listener))
{
    mutex_lock(&listeners_lock);
    listener->device = device;
    listener->wake = wake;
    list_append(&listeners, &listener->link);
    mutex_unlock(&listeners_lock);
    if (gpu_device_is_lost(device))
        gpu_notify_loss_listeners();
}

void gpu_remove_loss_listener(struct gpu_loss_listener *listener)
{
    if (!listener->device || process_is_exiting())
        return;
    mutex_lock(&listeners_lock);
    list_remove(&listener->link);
    mutex_unlock(&listeners_lock);
}

bool gpu_check(struct gpu_device *device, VkResult result, const char *what)
{
    if (result >= 0)
        return true;
    if (result != VK_ERROR_DEVICE_LOST) {
        log_warning("Vulkan could not %s (VkResult %d).", what, result);
    } else if (!atomic_exchange(&device->shared->lost, true)) {
        log_error("The Vulkan device was lost in an attempt to %s.", what);
        gpu_notify_loss_listeners();
    }
    return false;
}

/* All waits return once the device is lost, and memory is then freed, so every VkQueue must be idle first. */
void gpu_device_mark_lost(struct gpu_device *device)
{
    VkResult result = VK_SUCCESS;

    if (gpu_device_is_lost(device) || process_is_exiting())
        return;
    device->stops_submitting = true;
    for (unsigned kind = 0; kind < GPU_QUEUE_KIND_COUNT && result != VK_ERROR_DEVICE_LOST; kind++) {
        struct gpu_hardware_queue *queue = &device->shared->queues[kind];

        if (!queue->handle)
            continue;
        mutex_lock(&queue->lock);
        result = device->vk.vkQueueWaitIdle(queue->handle) ?: result;
        mutex_unlock(&queue->lock);
    }
    device->is_lost = true;
    gpu_check(device, result, "finish its work");
    gpu_notify_loss_listeners();
}

bool gpu_is_out_of_memory(VkResult result)
{
    return result == VK_ERROR_OUT_OF_HOST_MEMORY || result == VK_ERROR_OUT_OF_DEVICE_MEMORY ||
           result == VK_ERROR_OUT_OF_POOL_MEMORY || result == VK_ERROR_MEMORY_MAP_FAILED ||
           result == VK_ERROR_TOO_MANY_OBJECTS;
}

bool gpu_check_or_lose_device(struct gpu_device *device, VkResult result, const char *what)
{
    if (!gpu_is_out_of_memory(result))
        return gpu_check(device, result, what);
    if (!gpu_device_is_lost(device))
        log_error("Memory ran out in an attempt to %s. That cannot be left out, so the device is lost.", what);
    gpu_device_mark_lost(device);
    return false;
}
