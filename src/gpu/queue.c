/* Queue submission, the timeline semaphore, and the thread that runs completion callbacks. */
#include "gpu/core.h"

#include "gpu/encode/initialiser.h"

struct notification {
    struct list link;
    uint64_t serial, value;
    void (*callback)(void *context, uint64_t value);
    void *context;
};

struct gpu_queue {
    struct gpu_device *device;
    VkSemaphore timeline;
    _Atomic uint64_t submitted, reached;

    struct mutex lock;
    struct gpu_point last, awaited; /* the queue's own last submission to each VkQueue; what it must run after */
    struct condition changed, emptied;
    struct list notifications;
    struct thread *notifier;
    bool ending;
};

struct gpu_queue *gpu_queue_create(struct gpu_device *device)
{
    VkSemaphoreTypeCreateInfo type = {
        .sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
        .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE,
    };
    VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, .pNext = &type};
    struct gpu_queue *queue = NEW(struct gpu_queue);

    if (!queue)
        return NULL;
    queue->device = device;
    list_init(&queue->notifications);
    if (!gpu_check(device, device->vk.vkCreateSemaphore(device->handle, &info, NULL, &queue->timeline),
                   "create a timeline")) {
        memory_free(queue);
        return NULL;
    }
    return queue;
}

void gpu_queue_destroy(struct gpu_queue *queue)
{
    if (!queue || process_is_exiting())
        return;
    gpu_queue_wait_idle(queue);
    if (queue->notifier) {
        mutex_lock(&queue->lock);
        queue->ending = true;
        mutex_unlock(&queue->lock);
        condition_wake_all(&queue->changed);
        thread_join(queue->notifier);
    }
    queue->device->vk.vkDestroySemaphore(queue->device->handle, queue->timeline, NULL);
    memory_free(queue);
}

struct gpu_point gpu_queue_point(struct gpu_queue *queue)
{
    mutex_lock(&queue->lock);
    struct gpu_point point = queue->last;
    gpu_point_merge(&point, &queue->awaited);
    mutex_unlock(&queue->lock);
    return point;
}

void gpu_queue_run_after(struct gpu_queue *queue, const struct gpu_point *point)
{
    mutex_lock(&queue->lock);
    for (unsigned kind = 0; kind < GPU_COMMAND_QUEUE_KINDS; kind++) {
        if (point->submissions[kind] != queue->last.submissions[kind])
            queue->awaited.submissions[kind] = MAX(queue->awaited.submissions[kind], point->submissions[kind]);
    }
    mutex_unlock(&queue->lock);
}

/* On its own VkQueue, barriers order a submission after the queue's earlier ones and after the initial uploads. */
static struct gpu_point find_waits(struct gpu_queue *queue, enum gpu_queue_kind own_kind, bool is_initial)
{
    struct gpu_point elsewhere = {0};

    for (unsigned kind = 0; kind < GPU_COMMAND_QUEUE_KINDS && !is_initial; kind++)
        elsewhere.submissions[kind] = queue->device->shared->queues[kind].required;
    mutex_lock(&queue->lock);
    gpu_point_merge(&elsewhere, &queue->last);
    elsewhere.submissions[own_kind] = 0;
    gpu_point_merge(&elsewhere, &queue->awaited);
    mutex_unlock(&queue->lock);
    return elsewhere;
}

static void submit(struct gpu_queue *queue, const struct gpu_submission *submission, bool is_initial)
{
    struct gpu_device *device = queue->device;
    struct gpu_hardware_queue *hardware = &device->shared->queues[submission->queue_kind];
    struct gpu_point waits = find_waits(queue, submission->queue_kind, is_initial);

    mutex_lock(&hardware->lock);
    VkResult result = gpu_hardware_submit(device, submission, &waits, queue->timeline);
    uint64_t number = hardware->submitted;
    if (is_initial)
        hardware->required = number;
    mutex_unlock(&hardware->lock);

    device->statistics.submissions++;
    if (!gpu_check_submission(device, result))
        return;
    mutex_lock(&queue->lock);
    queue->last.submissions[submission->queue_kind] = number;
    mutex_unlock(&queue->lock);
    if (submission->serial)
        queue->submitted = submission->serial;
}

void gpu_queue_submit_first(struct gpu_queue *queue, const struct gpu_submission *submission)
{
    submit(queue, submission, true);
}

void gpu_queue_submit(struct gpu_queue *queue, const struct gpu_submission *submission)
{
    gpu_initialiser_submit(queue->device);
    submit(queue, submission, false);
}

static uint64_t update_completed(struct gpu_queue *queue, uint64_t serial)
{
    uint64_t seen = queue->reached;

    while (seen < serial && !atomic_compare_exchange_weak(&queue->reached, &seen, serial))
        continue;
    return MAX(seen, serial);
}

uint64_t gpu_queue_last_seen(const struct gpu_queue *queue)
{
    return queue->reached;
}

uint64_t gpu_queue_poll(struct gpu_queue *queue)
{
    struct gpu_device *device = queue->device;
    uint64_t serial = 0;

    if (queue->reached < queue->submitted)
        gpu_check_or_lose_device(
            device, device->vk.vkGetSemaphoreCounterValue(device->handle, queue->timeline, &serial), "poll");
    /* A lost device may report any value. Ignore it, so that objects which the worker still uses stay alive. */
    return update_completed(queue, gpu_device_is_lost(device) ? 0 : serial);
}

bool gpu_queue_reached(struct gpu_queue *queue, uint64_t serial)
{
    return queue->reached >= serial || gpu_queue_poll(queue) >= serial || gpu_device_is_lost(queue->device);
}

bool gpu_queue_wait_for(struct gpu_queue *queue, uint64_t serial, uint64_t nanoseconds)
{
    struct gpu_device *device = queue->device;
    VkSemaphoreWaitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
        .semaphoreCount = 1,
        .pSemaphores = &queue->timeline,
        .pValues = &serial,
    };
    VkResult result = device->vk.vkWaitSemaphores(device->handle, &info, nanoseconds);

    if (result == VK_SUCCESS)
        update_completed(queue, serial);
    else if (!gpu_check(device, result, "wait for the GPU"))
        gpu_device_mark_lost(device);
    return result == VK_SUCCESS;
}

void gpu_queue_wait(struct gpu_queue *queue, uint64_t serial)
{
    while (queue->reached < serial && !gpu_device_is_lost(queue->device) && !process_is_exiting())
        gpu_queue_wait_for(queue, serial, GPU_WAIT_TIMEOUT_NANOSECONDS);
}

void gpu_queue_wait_idle(struct gpu_queue *queue)
{
    gpu_queue_wait(queue, queue->submitted);
}

static void run_callbacks(void *argument)
{
    struct gpu_queue *queue = argument;

    mutex_lock(&queue->lock);
    while (!queue->ending || !list_empty(&queue->notifications)) {
        struct notification *next = LIST_FIRST(&queue->notifications, struct notification, link);
        if (!next) {
            condition_wait(&queue->changed, &queue->lock);
            continue;
        }
        mutex_unlock(&queue->lock);
        gpu_queue_wait(queue, next->serial);
        next->callback(next->context, next->value);
        mutex_lock(&queue->lock);
        list_remove(&next->link);
        memory_free(next);
        if (list_empty(&queue->notifications))
            condition_wake_all(&queue->emptied);
    }
    mutex_unlock(&queue->lock);
}

void gpu_queue_notify(struct gpu_queue *queue, uint64_t serial, void (*callback)(void *context, uint64_t value),
                      void *context, uint64_t value)
{
    struct notification *notification = NEW(struct notification);

    mutex_lock(&queue->lock);
    if (!queue->notifier)
        queue->notifier = thread_start("triptych-fences", THREAD_NORMAL, run_callbacks, queue);
    bool queued = notification && queue->notifier;
    if (queued) {
        *notification =
            (struct notification){.serial = serial, .value = value, .callback = callback, .context = context};
        list_append(&queue->notifications, &notification->link);
    }
    /* Without memory or a thread, wait for the earlier callbacks and then run this one in the caller's thread. */
    while (!queued && !list_empty(&queue->notifications))
        condition_wait(&queue->emptied, &queue->lock);
    mutex_unlock(&queue->lock);

    if (queued) {
        condition_wake_one(&queue->changed);
        return;
    }
    memory_free(notification);
    gpu_queue_wait(queue, serial);
    callback(context, value);
}

bool gpu_queue_timestamp(struct gpu_queue *queue, uint64_t *ticks)
{
    struct gpu_device *device = queue->device;
    VkCalibratedTimestampInfoEXT info = {.sType = VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_EXT,
                                         .timeDomain = VK_TIME_DOMAIN_DEVICE_EXT};
    uint64_t deviation;

    if (!device->capabilities->extensions[GPU_CALIBRATED_TIMESTAMPS]) {
        log_unimplemented("GetClockCalibration without VK_EXT_calibrated_timestamps");
        return false;
    }
    return gpu_check(device, device->vk.vkGetCalibratedTimestampsEXT(device->handle, 1, &info, ticks, &deviation),
                     "read the GPU's clock");
}
