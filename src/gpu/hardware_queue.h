/*
 * The VkQueues of a device. Each has a timeline semaphore that counts its submissions. A submission only ever waits for
 * earlier submissions, so no order of waits can deadlock the GPU.
 */
#pragma once

#include "base/thread.h"

#include <vulkan/vulkan_core.h>

struct gpu_device;
struct gpu_submission;

/* Up to GPU_QUEUE_TRANSFER, each kind can run all the commands of the kinds after it. */
enum gpu_queue_kind {
    GPU_QUEUE_GRAPHICS,
    GPU_QUEUE_COMPUTE,
    GPU_QUEUE_TRANSFER,
    GPU_QUEUE_SPARSE,
    GPU_QUEUE_KIND_COUNT
};

enum { GPU_COMMAND_QUEUE_KINDS = GPU_QUEUE_SPARSE }; /* the kinds that run command buffers */

/* A point in a device's work: a number of submissions for each VkQueue. A zeroed point has been reached. */
struct gpu_point {
    uint64_t submissions[GPU_COMMAND_QUEUE_KINDS];
};

struct gpu_hardware_queue {
    VkQueue handle; /* null if the device has none of this kind; there is a transfer queue only beside compute */
    uint32_t family, index; /* the transfer queue may be a second queue of the compute family */
    VkExtent3D granularity; /* of image copies, in texel blocks; zero allows only whole subresources */
    VkSemaphore timeline;
    _Atomic uint64_t submitted;
    _Atomic uint64_t required; /* all later work on the other VkQueues waits for this submission */

    struct mutex lock;
    struct gpu_point awaited; /* what the queue has already waited for */
};

/* Advances `point` so that it also covers `other`. */
void gpu_point_merge(struct gpu_point *point, const struct gpu_point *other);
struct gpu_point gpu_all_submitted(const struct gpu_device *device);
/* Returns once the GPU has reached the point, or the device is lost. */
void gpu_wait_for_point(struct gpu_device *device, const struct gpu_point *point);

/* The least capable queue of the device that can do what `wanted` can. */
enum gpu_queue_kind gpu_available_queue(const struct gpu_device *device, enum gpu_queue_kind wanted);

/* For gpu/ itself. */

/* Lets every queue access a buffer. */
void gpu_set_buffer_families(const struct gpu_device *device, VkBufferCreateInfo *info);
/* Lets the queues up to the kind `last` access an image. */
void gpu_set_image_families(const struct gpu_device *device, VkImageCreateInfo *info, enum gpu_queue_kind last);

/*
 * Submits behind the point `after`, and signals the submission's serial on `serials`. The caller holds the VkQueue's
 * lock, and passes the result to gpu_check_submission() once it has unlocked.
 */
VkResult gpu_hardware_submit(struct gpu_device *device, const struct gpu_submission *submission,
                             const struct gpu_point *after, VkSemaphore serials);
bool gpu_check_submission(struct gpu_device *device, VkResult result);
