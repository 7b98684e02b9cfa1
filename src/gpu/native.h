/* The Vulkan objects behind a device, for the interop exports. */
#pragma once

#include "base/containers/vector.h"
#include "gpu/resource/image.h"

const struct gpu_shared_device *gpu_device_shared(const struct gpu_device *device);
/* Returns the layout that the image has while the queue is locked. That is GENERAL, as long as memory lasts. */
VkImageLayout gpu_export_image(struct gpu_image *image);
/* The caller may use the graphics VkQueue between these calls. Locking submits pending initial uploads and layouts. */
void gpu_lock_queue(struct gpu_device *device);
void gpu_unlock_queue(struct gpu_device *device);

/* For gpu/ itself. */

/* The exported images that rest in another layout than GENERAL. A zeroed struct has none. */
struct gpu_exports {
    struct mutex lock;
    VECTOR(struct gpu_image *) images; /* references */
    bool is_queue_locked;

    /* Guarded by the graphics VkQueue's lock. */
    struct gpu_commands *commands;
    struct gpu_point last_change;
};

void gpu_exports_finish(struct gpu_device *device);
