/*
 * Lost devices. The driver loses all that stand on it. We abandon one whose work had to be dropped, in a call that has
 * no result to say so: Windows removes the device then too. Either way, the GPU no longer touches its memory.
 */
#pragma once

#include "base/containers/list.h"

#include <vulkan/vulkan_core.h>

struct gpu_device;

bool gpu_device_is_lost(const struct gpu_device *device);
/* Waits for what has been submitted, and submits no more. */
void gpu_device_abandon(struct gpu_device *device);
/* For a step that cannot be left out: running out of memory abandons the device. True if `result` is no error. */
bool gpu_insist(struct gpu_device *device, VkResult result, const char *what);
bool gpu_lacks_memory(VkResult result);
#define gpu_give_up(device, what) (void)gpu_insist(device, VK_ERROR_OUT_OF_HOST_MEMORY, what)

/* Zero-initialised means that it does not watch. */
struct gpu_loss_watch {
    struct list link;
    const struct gpu_device *device;
    void (*wake)(struct gpu_loss_watch *watch);
};

/* `wake` is called once, by whichever thread meets the loss, or now. It may signal fences and events, and no more. */
void gpu_watch_for_loss(const struct gpu_device *device, struct gpu_loss_watch *watch,
                        void (*wake)(struct gpu_loss_watch *watch));
void gpu_end_watch(struct gpu_loss_watch *watch); /* afterwards `wake` is not running */
void gpu_wake_watches(void); /* for a thread that has seen a loss, and must not run ahead of the one that met it */
