/*
 * Lost devices. VK_ERROR_DEVICE_LOST loses every device on that VkDevice. We also mark a device as lost when we must
 * drop work in a call that cannot return an error, as Windows removes the device then. In both cases the GPU no longer
 * accesses its memory.
 */
#pragma once

#include "base/containers/list.h"

#include <vulkan/vulkan_core.h>

struct gpu_device;

bool gpu_device_is_lost(const struct gpu_device *device);
/* Waits for submitted work, and then stops all submission. */
void gpu_device_mark_lost(struct gpu_device *device);
/* gpu_check() for a step that cannot be skipped: running out of memory loses the device. */
bool gpu_check_or_lose_device(struct gpu_device *device, VkResult result, const char *what);
bool gpu_is_out_of_memory(VkResult result);
#define gpu_lose_device_for_memory(device, what) \
    (void)gpu_check_or_lose_device(device, VK_ERROR_OUT_OF_HOST_MEMORY, what)

/* A zeroed listener is not registered. */
struct gpu_loss_listener {
    struct list link;
    const struct gpu_device *device;
    void (*wake)(struct gpu_loss_listener *listener);
};

/*
 * `wake` is called once: by the thread that detects the loss, or now if the device is already lost. It may only signal
 * fences and events.
 */
void gpu_add_loss_listener(const struct gpu_device *device, struct gpu_loss_listener *listener,
                           void (*wake)(struct gpu_loss_listener *listener));
void gpu_remove_loss_listener(struct gpu_loss_listener *listener); /* `wake` is not running when this returns */
/* Runs the listeners of lost devices, or waits for the thread that is running them. Call it before reporting a loss. */
void gpu_notify_loss_listeners(void);
