#include "gpu/native.h"

#include "gpu/core.h"
#include "gpu/encode/commands.h"
#include "gpu/encode/initialiser.h"
#include "gpu/sync/batch.h"

const struct gpu_shared_device *gpu_device_shared(const struct gpu_device *device)
{
    return device->shared;
}

/* An image that is first exported under the lock keeps its own layout, which the program is told. */
VkImageLayout gpu_export_image(struct gpu_image *image)
{
    struct gpu_exports *exports = &image->object.device->exports;
    bool is_listed = false;

    if (image->layout == VK_IMAGE_LAYOUT_GENERAL)
        return image->layout;
    mutex_lock(&exports->lock);
    vector_for_each (listed, &exports->images)
        is_listed |= *listed == image;
    if (!is_listed && !exports->is_queue_locked && !image->keeps_layout && vector_push(&exports->images, image)) {
        gpu_retain(image);
        is_listed = true;
    }
    image->keeps_layout = !is_listed;
    mutex_unlock(&exports->lock);
    return is_listed ? VK_IMAGE_LAYOUT_GENERAL : image->layout;
}

/* Frees what the previous lock has used, and forgets the images that the program has released. */
static void recycle_exports(struct gpu_device *device)
{
    struct gpu_exports *exports = &device->exports;

    gpu_wait_for_point(device, &exports->last_change);
    if (exports->commands)
        gpu_commands_reset(exports->commands);
    for (size_t i = exports->images.count; i--;) {
        if (exports->images.items[i]->object.references == 1) {
            gpu_release(exports->images.items[i]);
            exports->images.items[i] = exports->images.items[--exports->images.count];
        }
    }
}

/* Records the change of the exported images' layouts, to GENERAL or back. Null: out of memory. */
static VkCommandBuffer record_layout_changes(struct gpu_device *device, bool to_general)
{
    struct gpu_exports *exports = &device->exports;
    struct barrier_batch batch;

    if (!exports->commands)
        exports->commands = gpu_commands_create(device, GPU_QUEUE_GRAPHICS);

    VkCommandBuffer commands = exports->commands ? gpu_commands_begin(exports->commands, 0) : VK_NULL_HANDLE;
    if (!commands)
        return VK_NULL_HANDLE;
    barrier_batch_begin(&batch, device, commands, GPU_QUEUE_GRAPHICS);
    vector_for_each (image, &exports->images) {
        struct gpu_access all = gpu_access_subresources(*image, gpu_whole_range(*image), GPU_SCOPE_ALL);

        barrier_batch_add_image(&batch, &all, GPU_SCOPE_ALL, to_general ? (*image)->layout : VK_IMAGE_LAYOUT_GENERAL,
                                to_general ? VK_IMAGE_LAYOUT_GENERAL : (*image)->layout);
    }
    barrier_batch_emit(&batch);
    return device->vk.vkEndCommandBuffer(commands) == VK_SUCCESS ? commands : VK_NULL_HANDLE;
}

static bool has_one_queue(const struct gpu_device *device)
{
    return gpu_available_queue(device, GPU_QUEUE_TRANSFER) == GPU_QUEUE_GRAPHICS;
}

/* Submits what comes before or after the program's own work. The caller holds the graphics VkQueue's lock. */
static VkResult submit_handover(struct gpu_device *device, bool is_locking, const struct gpu_point *after)
{
    struct gpu_exports *exports = &device->exports;

    mutex_lock(&exports->lock);
    if (is_locking)
        recycle_exports(device);
    exports->is_queue_locked = is_locking;
    bool has_images = exports->images.count;
    VkCommandBuffer commands = has_images ? record_layout_changes(device, is_locking) : VK_NULL_HANDLE;
    mutex_unlock(&exports->lock);

    if (has_images && !commands)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    if (!has_images && has_one_queue(device))
        return VK_SUCCESS;

    VkResult result = gpu_hardware_submit(
        device, &(struct gpu_submission){.commands = &commands, .command_count = has_images}, after, VK_NULL_HANDLE);
    if (has_images)
        exports->last_change.submissions[GPU_QUEUE_GRAPHICS] = device->shared->queues[GPU_QUEUE_GRAPHICS].submitted;
    return result;
}

/*
 * To the program, all work seems to run on the graphics queue: its submissions come after what the other VkQueues were
 * given before the lock, and before what they are given after it. Two submissions carry the semaphores.
 */
void gpu_lock_queue(struct gpu_device *device)
{
    struct gpu_hardware_queue *queue = &device->shared->queues[GPU_QUEUE_GRAPHICS];

    gpu_initialiser_submit(device);
    struct gpu_point elsewhere = gpu_all_submitted(device);
    elsewhere.submissions[GPU_QUEUE_GRAPHICS] = 0;

    mutex_lock(&queue->lock);
    VkResult result = submit_handover(device, true, &elsewhere);
    if (result) {
        mutex_unlock(&queue->lock);
        gpu_check_submission(device, result);
        mutex_lock(&queue->lock);
    }
}

void gpu_unlock_queue(struct gpu_device *device)
{
    struct gpu_hardware_queue *queue = &device->shared->queues[GPU_QUEUE_GRAPHICS];
    VkResult result = submit_handover(device, false, &(struct gpu_point){0});

    if (!has_one_queue(device))
        queue->required = queue->submitted;
    mutex_unlock(&queue->lock);
    gpu_check_submission(device, result);
}

void gpu_exports_finish(struct gpu_device *device)
{
    struct gpu_exports *exports = &device->exports;

    gpu_wait_for_point(device, &exports->last_change);
    gpu_commands_destroy(exports->commands);
    vector_for_each (image, &exports->images)
        gpu_release(*image);
    vector_free(&exports->images);
}
