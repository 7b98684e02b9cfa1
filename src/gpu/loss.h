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
void gpu_device_abandon(struct gpu_device *device);
/* gpu_check() for a step that cannot be skipped: running out of memory loses the device. */
bool gpu_insist(struct gpu_device *device, VkResult result, const char *what);
bool gpu_lacks_memory(VkResult result);
#define gpu_give_up(device, what) (void)gpu_insist(device, VK_ERROR_OUT_OF_HOST_MEMORY, what)

/* A zeroed listener is not registered. */
struct gpu_loss_watch {
    struct list link;
    const struct gpu_device *device;
    void (*wake)(struct gpu_loss_watch *watch);
};

/*
 * `wake` is called once: by the thread that detects the loss, or now if the device is already lost. It may only signal
 * fences and events.
 */
void gpu_watch_for_loss(const struct gpu_device *device, struct gpu_loss_watch *watch,
                        void (*wake)(struct gpu_loss_watch *watch));
void gpu_end_watch(struct gpu_loss_watch *watch); /* `wake` is not running when this returns */
/* Runs the listeners of lost devices, or waits for the thread that is running them. Call it before reporting a loss. */
void gpu_wake_watches(void);
