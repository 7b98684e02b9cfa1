/*
 * Offers compute and transfer families over lavapipe's one queue. Submissions are held back, and passed down in an
 * order that keeps only what Vulkan promises: the order within each queue, and the waits for semaphores. There is no
 * thread: held work moves on whenever the program submits, polls or waits.
 */
#include "layer/layer.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MILLISECOND = 1000000, LATE_DELAY = 20 * MILLISECOND, LONGEST_RANDOM_DELAY = 4 * MILLISECOND };
enum { MAX_DEVICES = 16, MAX_SEMAPHORES = 8, MAX_FAMILIES = 3 };

struct semaphores {
    uint32_t count;
    VkSemaphore handles[MAX_SEMAPHORES];
    uint64_t values[MAX_SEMAPHORES]; /* zero for a binary semaphore */
};

/* A copy of a VkSubmitInfo. */
struct batch {
    struct batch *next;
    uint64_t due; /* when it may run, in nanoseconds */
    struct semaphores waits, signals;
    VkPipelineStageFlags wait_stages[MAX_SEMAPHORES];
    VkFence fence;
    uint32_t command_count;
    VkCommandBuffer commands[];
};

/* A VkQueue of ours points at this. */
struct queue {
    void *dispatch; /* the loader's */
    struct device *device;
    struct batch *first, *last;
};

static struct device {
    VkDevice handle;
    VkQueue real;
    struct queue queues[QUEUE_COUNT];
} devices[MAX_DEVICES];

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* guards `devices`, the real queues and `seed` */
static uint32_t family_count;
static int late_queue = -1;
static unsigned seed;

static PFN_vkQueueSubmit real_submit;
static PFN_vkQueueWaitIdle real_wait_idle;
static PFN_vkGetDeviceQueue real_get_queue;

bool queues_are_simulated(void)
{
    return family_count;
}

void queues_choose(void)
{
    const char *families = getenv("TEST_QUEUE_FAMILIES"), *late = getenv("TEST_LATE_QUEUE");
    const char *given_seed = getenv("TEST_QUEUE_SEED");

    family_count = families ? MIN(strtoul(families, NULL, 10), MAX_FAMILIES) : 0;
    late_queue = late ? (int)strtol(late, NULL, 10) : -1;
    seed = given_seed ? strtoul(given_seed, NULL, 10) : 0;
}

/* Families and queues */

/* The compute and transfer families are RADV's. */
static VkQueueFamilyProperties describe_family(VkQueueFamilyProperties graphics, uint32_t index)
{
    const VkQueueFamilyProperties all[MAX_FAMILIES] = {
        graphics,
        {VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, 2, 64, {1, 1, 1}},
        {VK_QUEUE_TRANSFER_BIT, 1, 64, {16, 16, 8}},
    };
    return all[index];
}

REPLACE(void, GetPhysicalDeviceQueueFamilyProperties, VkPhysicalDevice physical, uint32_t *count,
        VkQueueFamilyProperties *families)
{
    VkQueueFamilyProperties graphics;

    next_GetPhysicalDeviceQueueFamilyProperties(physical, &(uint32_t){1}, &graphics);
    *count = families ? MIN(*count, family_count) : family_count;
    for (uint32_t i = 0; families && i < *count; i++)
        families[i] = describe_family(graphics, i);
}

REPLACE(void, GetPhysicalDeviceQueueFamilyProperties2, VkPhysicalDevice physical, uint32_t *count,
        VkQueueFamilyProperties2 *families)
{
    VkQueueFamilyProperties2 graphics = {.sType = VK_STRUCTURE_TYPE_QUEUE_FAMILY_PROPERTIES_2};

    next_GetPhysicalDeviceQueueFamilyProperties2(physical, &(uint32_t){1}, &graphics);
    *count = families ? MIN(*count, family_count) : family_count;
    for (uint32_t i = 0; families && i < *count; i++)
        families[i].queueFamilyProperties = describe_family(graphics.queueFamilyProperties, i);
}

REPLACE(VkResult, CreateDevice, VkPhysicalDevice physical, const VkDeviceCreateInfo *info, const void *allocator,
        VkDevice *device)
{
    const VkDeviceQueueCreateInfo one = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1,
                                         .pQueuePriorities = (const float[]){1}};
    VkDeviceCreateInfo real = *info;

    real.queueCreateInfoCount = 1;
    real.pQueueCreateInfos = &one;
    return next_CreateDevice(physical, &real, allocator, device);
}

static struct device *find_device(VkDevice handle)
{
    for (struct device *device = devices; device < devices + MAX_DEVICES; device++) {
        if (device->handle == handle)
            return device;
    }
    abort();
}

void queues_adopt_device(VkDevice handle, PFN_vkGetDeviceProcAddr find)
{
    if (!queues_are_simulated())
        return;
    real_submit = (PFN_vkQueueSubmit)find(handle, "vkQueueSubmit");
    real_wait_idle = (PFN_vkQueueWaitIdle)find(handle, "vkQueueWaitIdle");
    real_get_queue = (PFN_vkGetDeviceQueue)find(handle, "vkGetDeviceQueue");

    pthread_mutex_lock(&lock);
    struct device *device = find_device(VK_NULL_HANDLE);
    device->handle = handle;
    real_get_queue(handle, 0, 0, &device->real);
    for (enum queue_number i = 0; i < QUEUE_COUNT; i++)
        device->queues[i] = (struct queue){.device = device};
    pthread_mutex_unlock(&lock);
}

REPLACE(void, GetDeviceQueue, VkDevice device, uint32_t family, uint32_t index, VkQueue *handle)
{
    pthread_mutex_lock(&lock);
    struct queue *queue = &find_device(device)->queues[index ? QUEUE_SECOND_COMPUTE : family];
    queue->dispatch = *(void **)device;
    *handle = (VkQueue)queue;
    pthread_mutex_unlock(&lock);
}

/* Scheduling. The caller holds `lock`. */

static uint64_t now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000ull + time.tv_nsec;
}

static enum queue_number number_of(const struct queue *queue)
{
    return queue - queue->device->queues;
}

static struct batch *take_first(struct queue *queue)
{
    struct batch *batch = queue->first;

    queue->first = batch->next;
    if (!queue->first)
        queue->last = NULL;
    return batch;
}

static void pass_down(struct device *device, const struct batch *batch)
{
    VkTimelineSemaphoreSubmitInfo values = {
        .sType = VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
        .waitSemaphoreValueCount = batch->waits.count,
        .pWaitSemaphoreValues = batch->waits.values,
        .signalSemaphoreValueCount = batch->signals.count,
        .pSignalSemaphoreValues = batch->signals.values,
    };
    VkSubmitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .pNext = &values,
        .waitSemaphoreCount = batch->waits.count,
        .pWaitSemaphores = batch->waits.handles,
        .pWaitDstStageMask = batch->wait_stages,
        .commandBufferCount = batch->command_count,
        .pCommandBuffers = batch->commands,
        .signalSemaphoreCount = batch->signals.count,
        .pSignalSemaphores = batch->signals.handles,
    };

    if (real_submit(device->real, 1, &info, batch->fence))
        abort();
}

/* Whether the wait is for a signal that the queue holds. A wait for a later value covers the earlier ones. */
static bool holds_signal(const struct queue *queue, VkSemaphore semaphore, uint64_t value)
{
    for (const struct batch *batch = queue->first; batch; batch = batch->next) {
        for (uint32_t i = 0; i < batch->signals.count; i++) {
            if (batch->signals.handles[i] == semaphore && batch->signals.values[i] <= value)
                return true;
        }
    }
    return false;
}

/* Returns a queue that holds a signal which the first batch of `queue` waits for, or NULL. */
static struct queue *find_blocker(const struct queue *queue)
{
    const struct semaphores *waits = &queue->first->waits;
    struct queue *queues = queue->device->queues;

    for (uint32_t i = 0; i < waits->count; i++) {
        for (struct queue *other = queues; other < queues + QUEUE_COUNT; other++) {
            if (other != queue && holds_signal(other, waits->handles[i], waits->values[i]))
                return other;
        }
    }
    return NULL;
}

/* Runs the queue's first batch, or else one that it depends on, even if that is not due. */
static void make_progress(struct queue *queue)
{
    for (struct queue *blocker; (blocker = find_blocker(queue));)
        queue = blocker;

    struct batch *batch = take_first(queue);
    pass_down(queue->device, batch);
    free(batch);
}

static void run_all(struct queue *queue)
{
    while (queue->first)
        make_progress(queue);
}

static void run_due(struct device *device)
{
    for (struct queue *queue = device->queues; queue < device->queues + QUEUE_COUNT && !control->is_lost; queue++) {
        while (queue->first && queue->first->due <= now() && !(control->held_queues >> number_of(queue) & 1))
            make_progress(queue);
    }
}

static void drop_all(struct device *device)
{
    for (struct queue *queue = device->queues; queue < device->queues + QUEUE_COUNT; queue++) {
        while (queue->first)
            free(take_first(queue));
    }
}

/* Submitting and waiting */

void queues_stop(void)
{
    pthread_mutex_lock(&lock);
    for (struct device *device = devices; device < devices + MAX_DEVICES; device++) {
        drop_all(device);
        if (device->handle)
            real_wait_idle(device->real);
    }
    pthread_mutex_unlock(&lock);
}

/* True if any of them is binary. */
static bool copy_semaphores(struct semaphores *to, uint32_t count, const VkSemaphore *handles, const uint64_t *values)
{
    bool has_binary = false;

    if (count > MAX_SEMAPHORES)
        abort();
    to->count = count;
    for (uint32_t i = 0; i < count; i++) {
        to->handles[i] = handles[i];
        to->values[i] = values ? values[i] : 0;
        has_binary |= !to->values[i];
    }
    return has_binary;
}

static uint64_t choose_delay(const struct queue *queue)
{
    if ((int)number_of(queue) == late_queue)
        return LATE_DELAY;
    return seed ? rand_r(&seed) % LONGEST_RANDOM_DELAY : 0;
}

/* Fences and binary semaphores are waited for where this layer cannot see it, so a batch with those runs at once. */
static void hold(struct queue *queue, const VkSubmitInfo *info, VkFence fence)
{
    static const VkTimelineSemaphoreSubmitInfo no_values;
    const VkTimelineSemaphoreSubmitInfo *values =
        find_in(info->pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO) ?: &no_values;
    struct batch *batch = calloc(1, sizeof(*batch) + info->commandBufferCount * sizeof(VkCommandBuffer));

    if (!batch)
        abort();
    bool is_urgent = fence;
    is_urgent |=
        copy_semaphores(&batch->waits, info->waitSemaphoreCount, info->pWaitSemaphores, values->pWaitSemaphoreValues);
    is_urgent |= copy_semaphores(&batch->signals, info->signalSemaphoreCount, info->pSignalSemaphores,
                                 values->pSignalSemaphoreValues);
    for (uint32_t i = 0; i < info->waitSemaphoreCount; i++)
        batch->wait_stages[i] = info->pWaitDstStageMask[i];
    for (; batch->command_count < info->commandBufferCount; batch->command_count++)
        batch->commands[batch->command_count] = info->pCommandBuffers[batch->command_count];
    batch->fence = fence;
    batch->due = now() + choose_delay(queue);

    *(queue->last ? &queue->last->next : &queue->first) = batch;
    queue->last = batch;
    control->submissions[number_of(queue)]++;
    if (is_urgent)
        run_all(queue);
}

REPLACE(VkResult, QueueSubmit, struct queue *queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence)
{
    pthread_mutex_lock(&lock);
    for (uint32_t i = 0; i < MAX(count, 1); i++)
        hold(queue, count ? &infos[i] : &(VkSubmitInfo){0}, i + 1 >= count ? fence : VK_NULL_HANDLE);
    run_due(queue->device);
    pthread_mutex_unlock(&lock);
    return VK_SUCCESS;
}

#define AFTER_HELD_WORK(name, parameters, ...) \
    REPLACE(VkResult, name, UNWRAPPED parameters) \
    { \
        pthread_mutex_lock(&lock); \
        run_all(queue); \
        VkResult result = next_##name((void *)queue->device->real, ##__VA_ARGS__); \
        pthread_mutex_unlock(&lock); \
        return result; \
    }

/* clang-format off */
AFTER_HELD_WORK(QueueWaitIdle, (struct queue *queue))
AFTER_HELD_WORK(QueuePresentKHR, (struct queue *queue, const void *info), info)
AFTER_HELD_WORK(QueueBindSparse, (struct queue *queue, uint32_t count, const void *infos, VkFence fence),
                count, infos, fence)
/* clang-format on */

static void advance(VkDevice device)
{
    pthread_mutex_lock(&lock);
    run_due(find_device(device));
    pthread_mutex_unlock(&lock);
}

REPLACE(VkResult, WaitSemaphores, VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout)
{
    for (uint64_t slice;; timeout -= slice) {
        slice = MIN(timeout, MILLISECOND);
        advance(device);

        VkResult result = next_WaitSemaphores(device, info, slice);
        if (result != VK_TIMEOUT || slice == timeout)
            return result;
    }
}

REPLACE(VkResult, GetSemaphoreCounterValue, VkDevice device, VkSemaphore semaphore, uint64_t *value)
{
    advance(device);
    return next_GetSemaphoreCounterValue(device, semaphore, value);
}

/* Lavapipe waits only for a query that it has been given, and the layer does not know which queue holds it. */
REPLACE(VkResult, GetQueryPoolResults, VkDevice handle, VkQueryPool pool, uint32_t first, uint32_t count, size_t size,
        void *results, VkDeviceSize stride, VkQueryResultFlags flags)
{
    pthread_mutex_lock(&lock);
    struct device *device = find_device(handle);
    run_due(device);
    for (enum queue_number i = 0; i < QUEUE_COUNT && flags & VK_QUERY_RESULT_WAIT_BIT; i++)
        run_all(&device->queues[i]);
    VkResult result = next_GetQueryPoolResults(handle, pool, first, count, size, results, stride, flags);
    pthread_mutex_unlock(&lock);
    return result;
}

REPLACE(void, DestroyDevice, VkDevice handle, const void *allocator)
{
    pthread_mutex_lock(&lock);
    struct device *device = find_device(handle);
    drop_all(device);
    device->handle = VK_NULL_HANDLE;
    pthread_mutex_unlock(&lock);
    next_DestroyDevice(handle, allocator);
}

/* clang-format off */
const struct hook queue_hooks[] = {
    HOOK(GetPhysicalDeviceQueueFamilyProperties) HOOK(GetPhysicalDeviceQueueFamilyProperties2) HOOK(CreateDevice)
    HOOK(DestroyDevice) HOOK(GetDeviceQueue) HOOK(QueueSubmit) HOOK(QueueWaitIdle)
    HOOK(QueuePresentKHR) HOOK(QueueBindSparse) HOOK(WaitSemaphores) HOOK(GetSemaphoreCounterValue)
    HOOK(GetQueryPoolResults)
    {0},
};
/* clang-format on */
