#include "gpu/hardware_queue.h"

#include "gpu/core.h"

/* Each list has room for the timeline of every VkQueue, and for a binary semaphore. */
struct semaphore_list {
    uint32_t count;
    VkSemaphore handles[GPU_COMMAND_QUEUE_KINDS + 1];
    uint64_t values[GPU_COMMAND_QUEUE_KINDS + 1];
};

static void add_semaphore(struct semaphore_list *list, VkSemaphore handle, uint64_t value)
{
    list->handles[list->count] = handle;
    list->values[list->count++] = value;
}

/* Lists the timelines on which `point` is later than `known`. */
static struct semaphore_list list_timelines(const struct gpu_device *device, const struct gpu_point *point,
                                            const struct gpu_point *known)
{
    struct semaphore_list list = {0};

    for (unsigned kind = 0; kind < GPU_COMMAND_QUEUE_KINDS; kind++) {
        if (point->submissions[kind] > known->submissions[kind])
            add_semaphore(&list, device->shared->queues[kind].timeline, point->submissions[kind]);
    }
    return list;
}

void gpu_point_merge(struct gpu_point *point, const struct gpu_point *other)
{
    for (unsigned kind = 0; kind < GPU_COMMAND_QUEUE_KINDS; kind++)
        point->submissions[kind] = MAX(point->submissions[kind], other->submissions[kind]);
}

struct gpu_point gpu_all_submitted(const struct gpu_device *device)
{
    struct gpu_point point;

    for (unsigned kind = 0; kind < GPU_COMMAND_QUEUE_KINDS; kind++)
        point.submissions[kind] = device->shared->queues[kind].submitted;
    return point;
}

void gpu_wait_for_point(struct gpu_device *device, const struct gpu_point *point)
{
    struct semaphore_list timelines = list_timelines(device, point, &(struct gpu_point){0});
    VkSemaphoreWaitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
        .semaphoreCount = timelines.count,
        .pSemaphores = timelines.handles,
        .pValues = timelines.values,
    };
    VkResult result = timelines.count ? VK_TIMEOUT : VK_SUCCESS;

    while (result == VK_TIMEOUT && !gpu_device_is_lost(device) && !process_is_exiting())
        result = device->vk.vkWaitSemaphores(device->handle, &info, GPU_WAIT_TIMEOUT_NANOSECONDS);
    if (!gpu_check(device, result, "wait for the GPU"))
        gpu_device_mark_lost(device);
}

enum gpu_queue_kind gpu_available_queue(const struct gpu_device *device, enum gpu_queue_kind wanted)
{
    while (!device->shared->queues[wanted].handle)
        wanted--;
    return wanted;
}

/* The number of different families among the queues up to the kind `last`. They lead `command_families`. */
static uint32_t count_families(const struct gpu_device *device, enum gpu_queue_kind last)
{
    const uint32_t *families = device->shared->command_families;

    last = gpu_available_queue(device, last);
    return last == GPU_QUEUE_TRANSFER && families[last] == families[GPU_QUEUE_COMPUTE] ? 2 : last + 1;
}

void gpu_set_buffer_families(const struct gpu_device *device, VkBufferCreateInfo *info)
{
    info->queueFamilyIndexCount = count_families(device, GPU_QUEUE_TRANSFER);
    info->pQueueFamilyIndices = device->shared->command_families;
    info->sharingMode = info->queueFamilyIndexCount > 1 ? VK_SHARING_MODE_CONCURRENT : VK_SHARING_MODE_EXCLUSIVE;
}

void gpu_set_image_families(const struct gpu_device *device, VkImageCreateInfo *info, enum gpu_queue_kind last)
{
    info->queueFamilyIndexCount = count_families(device, last);
    info->pQueueFamilyIndices = device->shared->command_families;
    info->sharingMode = info->queueFamilyIndexCount > 1 ? VK_SHARING_MODE_CONCURRENT : VK_SHARING_MODE_EXCLUSIVE;
}

/* A semaphore wait of vkQueueSubmit() also holds back all later submissions, so none is made twice. */
VkResult gpu_hardware_submit(struct gpu_device *device, const struct gpu_submission *submission,
                             const struct gpu_point *after, VkSemaphore serials)
{
    struct gpu_hardware_queue *queue = &device->shared->queues[submission->queue_kind];
    struct semaphore_list waits = list_timelines(device, after, &queue->awaited), signals = {0};
    VkPipelineStageFlags stages[COUNT_OF(waits.handles)];

    if (device->stops_submitting || gpu_device_is_lost(device))
        return VK_ERROR_UNKNOWN;
    for (size_t i = 0; i < COUNT_OF(stages); i++)
        stages[i] = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    if (submission->wait)
        add_semaphore(&waits, submission->wait, 0);
    add_semaphore(&signals, queue->timeline, queue->submitted + 1);
    if (submission->serial)
        add_semaphore(&signals, serials, submission->serial);
    if (submission->signal)
        add_semaphore(&signals, submission->signal, 0);

    VkTimelineSemaphoreSubmitInfo values = {
        .sType = VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
        .waitSemaphoreValueCount = waits.count,
        .pWaitSemaphoreValues = waits.values,
        .signalSemaphoreValueCount = signals.count,
        .pSignalSemaphoreValues = signals.values,
    };
    VkSubmitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .pNext = &values,
        .waitSemaphoreCount = waits.count,
        .pWaitSemaphores = waits.handles,
        .pWaitDstStageMask = stages,
        .commandBufferCount = submission->command_count,
        .pCommandBuffers = submission->commands,
        .signalSemaphoreCount = signals.count,
        .pSignalSemaphores = signals.handles,
    };
    VkResult result = device->vk.vkQueueSubmit(queue->handle, 1, &info, submission->fence);

    if (result == VK_SUCCESS) {
        queue->submitted++;
        gpu_point_merge(&queue->awaited, after);
    }
    return result;
}

/* A dropped submission cannot be recovered, so any failure loses the device. */
bool gpu_check_submission(struct gpu_device *device, VkResult result)
{
    if (result == VK_SUCCESS)
        return true;
    if (!device->stops_submitting && !gpu_device_is_lost(device))
        gpu_check(device, result, "submit commands");
    gpu_device_mark_lost(device);
    return false;
}
