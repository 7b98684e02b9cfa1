/*
 * Queues, semaphores and fences. A batch is checked once every signal that it waits for has been, so the order of
 * checking is one in which the batches could run.
 */
#include "checker/checker.h"

#include <stdlib.h>

enum { LAGGING_POLLS = 16 };
enum { PRESENTATION_ENGINE = MAX_QUEUES - 1 }; /* it reads images, as a queue of its own */

struct signal {
    uint64_t value;
    struct clock clock;
};

/* A binary semaphore or a fence counts its signals, which makes it a timeline. */
struct semaphore {
    struct key key;
    bool is_timeline;
    uint64_t submitted; /* the value of the last binary signal */
    uint64_t seen;      /* the highest value that the host has seen */
    unsigned polls;     /* since the last signal was submitted */
    VECTOR(struct signal) signals;
};

struct operation {
    struct key semaphore;
    uint64_t value;
    VkPipelineStageFlags2 stages;
};

struct batch {
    VECTOR(struct operation) waits, signals;
    VECTOR(VkCommandBuffer) commands;
    struct key presented; /* a swapchain_image */
};

static struct queue {
    VkQueue handle;
    VkDevice device;
    struct clock clock; /* what a signal at this point would wait for */
    VECTOR(struct batch) pending;
} queues[MAX_QUEUES];

static uint64_t position;
static struct clock host;

static void merge(struct clock *into, const struct clock *from)
{
    for (size_t i = 0; i < MAX_QUEUES; i++)
        into->done[i] = MAX(into->done[i], from->done[i]);
}

static struct queue *queue_of(VkQueue handle)
{
    struct queue *vacant = NULL;

    for (size_t i = PRESENTATION_ENGINE; i--;) {
        if (queues[i].handle == handle)
            return &queues[i];
        vacant = queues[i].handle ? vacant : &queues[i];
    }
    if (!vacant)
        abort();
    vacant->handle = handle;
    return vacant;
}

HOOK(void, GetDeviceQueue, VkDevice device, uint32_t family, uint32_t index, VkQueue *handle)
{
    LOCKED;

    next_GetDeviceQueue(device, family, index, handle);
    queue_of(*handle)->device = device;
}

static struct semaphore *semaphore_of(struct key key)
{
    struct semaphore *semaphore = find_object(key);

    return semaphore ? semaphore : add_object(key, sizeof(*semaphore));
}

HOOK(VkResult, CreateSemaphore, VkDevice device, const VkSemaphoreCreateInfo *info,
     const VkAllocationCallbacks *allocator, VkSemaphore *handle)
{
    const VkSemaphoreTypeCreateInfo *type = find_in_chain(info->pNext, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    VkResult result = next_CreateSemaphore(device, info, allocator, handle);
    LOCKED;

    if (!result) {
        struct semaphore *semaphore = semaphore_of(KEY(SEMAPHORE, *handle));

        vector_free(&semaphore->signals);
        *semaphore = (struct semaphore){semaphore->key, .is_timeline = type && type->semaphoreType,
                                        .seen = type ? type->initialValue : 0};
    }
    return result;
}

/* What has completed once the semaphore has the value. NULL if no such signal has been checked yet. */
static const struct clock *clock_at(const struct semaphore *semaphore, uint64_t value)
{
    if (value <= semaphore->seen)
        return &host;
    vector_for_each (signal, &semaphore->signals) {
        if (signal->value >= value)
            return &signal->clock;
    }
    return NULL;
}

/* Checking batches */

static bool is_ready(const struct batch *batch)
{
    vector_for_each (wait, &batch->waits) {
        if (!clock_at(semaphore_of(wait->semaphore), wait->value))
            return false;
    }
    return true;
}

static void execute_waits(struct queue *queue, const struct batch *batch)
{
    vector_for_each (wait, &batch->waits) {
        const struct clock *clock = clock_at(semaphore_of(wait->semaphore), wait->value);

        merge(&queue->clock, clock);
        add_dependency(queue - queues,
                       &(struct dependency){++position,
                                            {[DESTINATION_STAGES] = wait->stages, [DESTINATION_ACCESS] = ~0ull},
                                            .is_global = true,
                                            .waits_for = memory_copy_of(clock, sizeof(*clock))});
    }
}

static void execute_present(const struct batch *batch)
{
    const VkImageSubresourceRange all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, VK_REMAINING_ARRAY_LAYERS};
    struct swapchain_image *image = find_object(batch->presented);
    struct queue *engine = &queues[PRESENTATION_ENGINE];

    execute_waits(engine, batch);
    check_access(&(struct access){image_region(image->handle, all), READ_AT(STAGE(COPY), 0),
                                  VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, "QueuePresentKHR", ++position,
                                  .queue = PRESENTATION_ENGINE});
    engine->clock.done[PRESENTATION_ENGINE] = position;
    image->presented = engine->clock;
}

static void execute_batch(struct queue *queue, const struct batch *batch)
{
    uint32_t index = queue - queues;

    reset_report_limit();
    if (batch->presented.handle) {
        execute_present(batch);
        return;
    }
    execute_waits(queue, batch);
    vector_for_each (commands, &batch->commands)
        execute_commands(*commands, index, &position);
    queue->clock.done[index] = position;
    vector_for_each (signal, &batch->signals) {
        /* A signal after only some stages is taken to order nothing. */
        bool is_full = signal->stages & (STAGE(ALL_COMMANDS) | STAGE(BOTTOM_OF_PIPE));
        struct semaphore *semaphore = semaphore_of(signal->semaphore);

        vector_push(&semaphore->signals, (struct signal){signal->value, is_full ? queue->clock : host});
    }
}

static void execute_ready_batches(void)
{
    for (size_t i = 0; i < MAX_QUEUES; i++) {
        struct queue *queue = &queues[i];
        struct batch *batch = queue->pending.items;

        if (!queue->pending.count || !is_ready(batch))
            continue;
        execute_batch(queue, batch);
        vector_free(&batch->waits);
        vector_free(&batch->signals);
        vector_free(&batch->commands);
        memmove(batch, batch + 1, --queue->pending.count * sizeof(*batch));
        i = SIZE_MAX; /* start again, since its signals may release any queue */
    }
}

/* Submitting. All is noted before the driver is called, since another thread may see it complete at once. */

static void add_wait(struct batch *batch, VkSemaphore handle, uint64_t value, VkPipelineStageFlags2 stages)
{
    const struct semaphore *semaphore = semaphore_of(KEY(SEMAPHORE, handle));

    vector_push(&batch->waits,
                (struct operation){semaphore->key, semaphore->is_timeline ? value : semaphore->submitted, stages});
}

static void add_signal(struct batch *batch, struct key key, uint64_t value, VkPipelineStageFlags2 stages)
{
    struct semaphore *semaphore = semaphore_of(key);

    semaphore->polls = 0;
    vector_push(&batch->signals,
                (struct operation){key, semaphore->is_timeline ? value : ++semaphore->submitted, stages});
}

static void submit(VkQueue handle, const struct batch *batch)
{
    struct queue *queue = queue_of(handle);

    vector_push(&queue->pending, *batch);
    execute_ready_batches();
}

static void submit_fence(VkQueue handle, VkFence fence)
{
    struct batch batch = {0};
    LOCKED;

    if (!fence)
        return;
    add_signal(&batch, KEY(FENCE, fence), 0, STAGE(ALL_COMMANDS));
    submit(handle, &batch);
}

static void submit_info(VkQueue handle, const VkSubmitInfo *info)
{
    const VkTimelineSemaphoreSubmitInfo *values =
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);
    struct batch batch = {0};
    LOCKED;

    for (uint32_t i = 0; i < info->waitSemaphoreCount; i++)
        add_wait(&batch, info->pWaitSemaphores[i],
                 values && i < values->waitSemaphoreValueCount ? values->pWaitSemaphoreValues[i] : 0,
                 info->pWaitDstStageMask ? info->pWaitDstStageMask[i] : STAGE(ALL_COMMANDS));
    for (uint32_t i = 0; i < info->commandBufferCount; i++)
        vector_push(&batch.commands, info->pCommandBuffers[i]);
    for (uint32_t i = 0; i < info->signalSemaphoreCount; i++)
        add_signal(&batch, KEY(SEMAPHORE, info->pSignalSemaphores[i]),
                   values && i < values->signalSemaphoreValueCount ? values->pSignalSemaphoreValues[i] : 0,
                   STAGE(ALL_COMMANDS));
    submit(handle, &batch);
}

HOOK(VkResult, QueueSubmit, VkQueue handle, uint32_t count, const VkSubmitInfo *infos, VkFence fence)
{
    for (uint32_t i = 0; i < count; i++)
        submit_info(handle, &infos[i]);
    submit_fence(handle, fence);
    return next_QueueSubmit(handle, count, infos, fence);
}

HOOK(VkResult, QueueSubmit2, VkQueue handle, uint32_t count, const VkSubmitInfo2 *infos, VkFence fence)
{
    for (const VkSubmitInfo2 *info = infos; info < infos + count; info++) {
        const VkSemaphoreSubmitInfo *waits = info->pWaitSemaphoreInfos, *signals = info->pSignalSemaphoreInfos;
        struct batch batch = {0};
        LOCKED;

        for (uint32_t i = 0; i < info->waitSemaphoreInfoCount; i++)
            add_wait(&batch, waits[i].semaphore, waits[i].value, waits[i].stageMask);
        for (uint32_t i = 0; i < info->commandBufferInfoCount; i++)
            vector_push(&batch.commands, info->pCommandBufferInfos[i].commandBuffer);
        for (uint32_t i = 0; i < info->signalSemaphoreInfoCount; i++)
            add_signal(&batch, KEY(SEMAPHORE, signals[i].semaphore), signals[i].value, signals[i].stageMask);
        submit(handle, &batch);
    }
    submit_fence(handle, fence);
    return next_QueueSubmit2(handle, count, infos, fence);
}

HOOK(VkResult, QueueBindSparse, VkQueue handle, uint32_t count, const VkBindSparseInfo *infos, VkFence fence)
{
    for (const VkBindSparseInfo *info = infos; info < infos + count; info++)
        submit_info(handle, &(VkSubmitInfo){.pNext = info->pNext,
                                            .waitSemaphoreCount = info->waitSemaphoreCount,
                                            .pWaitSemaphores = info->pWaitSemaphores,
                                            .signalSemaphoreCount = info->signalSemaphoreCount,
                                            .pSignalSemaphores = info->pSignalSemaphores});
    submit_fence(handle, fence);
    return next_QueueBindSparse(handle, count, infos, fence);
}

HOOK(VkResult, QueuePresentKHR, VkQueue handle, const VkPresentInfoKHR *info)
{
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        struct batch batch = {.presented = SWAPCHAIN_IMAGE_KEY(info->pSwapchains[i], info->pImageIndices[i])};
        LOCKED;

        for (uint32_t j = 0; j < info->waitSemaphoreCount; j++)
            add_wait(&batch, info->pWaitSemaphores[j], 0, STAGE(ALL_COMMANDS));
        submit(handle, &batch);
    }
    return next_QueuePresentKHR(handle, info);
}

static void signal_binary(struct key key, const struct clock *clock)
{
    struct semaphore *semaphore = semaphore_of(key);

    vector_push(&semaphore->signals, (struct signal){++semaphore->submitted, *clock});
}

HOOK(VkResult, AcquireNextImageKHR, VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout, VkSemaphore semaphore,
     VkFence fence, uint32_t *index)
{
    VkResult result = next_AcquireNextImageKHR(device, swapchain, timeout, semaphore, fence, index);
    LOCKED;

    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR)
        return result;

    const struct swapchain_image *image = find_object(SWAPCHAIN_IMAGE_KEY(swapchain, *index));
    if (semaphore)
        signal_binary(KEY(SEMAPHORE, semaphore), &image->presented);
    if (fence)
        signal_binary(KEY(FENCE, fence), &image->presented);
    return result;
}

/* The host */

static void see_completed(const struct clock *clock)
{
    struct clock before = host;

    merge(&host, clock);
    reset_report_limit();
    if (memcmp(&before, &host, sizeof(host)) != 0)
        retire_accesses(&host);
}

static void see_value(struct key key, uint64_t value)
{
    LOCKED;
    struct semaphore *semaphore = semaphore_of(key);
    const struct clock *clock = clock_at(semaphore, value);
    size_t kept = 0;

    if (clock)
        see_completed(clock);
    semaphore->seen = MAX(semaphore->seen, value);
    vector_for_each (signal, &semaphore->signals) {
        if (signal->value > value)
            semaphore->signals.items[kept++] = *signal;
    }
    semaphore->signals.count = kept;
    execute_ready_batches();
}

HOOK(VkResult, SignalSemaphore, VkDevice device, const VkSemaphoreSignalInfo *info)
{
    see_value(KEY(SEMAPHORE, info->semaphore), info->value);
    return next_SignalSemaphore(device, info);
}

HOOK(VkResult, GetSemaphoreCounterValue, VkDevice device, VkSemaphore handle, uint64_t *value)
{
    VkResult result = next_GetSemaphoreCounterValue(device, handle, value);
    LOCKED;
    struct semaphore *semaphore = semaphore_of(KEY(SEMAPHORE, handle));

    if (options.lags && semaphore->polls++ < LAGGING_POLLS)
        *value = semaphore->seen;
    if (!result)
        see_value(semaphore->key, *value);
    return result;
}

HOOK(VkResult, WaitSemaphores, VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout)
{
    VkResult result = next_WaitSemaphores(device, info, timeout);
    bool has_all = !result && (info->semaphoreCount == 1 || !(info->flags & VK_SEMAPHORE_WAIT_ANY_BIT));

    for (uint32_t i = 0; has_all && i < info->semaphoreCount; i++)
        see_value(KEY(SEMAPHORE, info->pSemaphores[i]), info->pValues[i]);
    return result;
}

static void see_fence(VkFence fence)
{
    LOCKED;

    see_value(KEY(FENCE, fence), semaphore_of(KEY(FENCE, fence))->submitted);
}

HOOK(VkResult, GetFenceStatus, VkDevice device, VkFence fence)
{
    VkResult result = next_GetFenceStatus(device, fence);

    if (!result)
        see_fence(fence);
    return result;
}

HOOK(VkResult, WaitForFences, VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all, uint64_t timeout)
{
    VkResult result = next_WaitForFences(device, count, fences, all, timeout);

    for (uint32_t i = 0; !result && (all || count == 1) && i < count; i++)
        see_fence(fences[i]);
    return result;
}

HOOK(VkResult, QueueWaitIdle, VkQueue handle)
{
    VkResult result = next_QueueWaitIdle(handle);
    LOCKED;

    see_completed(&queue_of(handle)->clock);
    return result;
}

static void see_idle(VkDevice device)
{
    for (size_t i = 0; i < MAX_QUEUES; i++) {
        if (queues[i].device == device)
            see_completed(&queues[i].clock);
    }
}

HOOK(VkResult, DeviceWaitIdle, VkDevice device)
{
    VkResult result = next_DeviceWaitIdle(device);
    LOCKED;

    see_idle(device);
    return result;
}

HOOK(void, DestroyDevice, VkDevice device, const VkAllocationCallbacks *allocator)
{
    LOCKED;

    see_idle(device);
    report_mutants();
    for (size_t i = 0; i < MAX_QUEUES; i++) {
        if (queues[i].device == device)
            queues[i] = (struct queue){.pending = {queues[i].pending.items, 0, queues[i].pending.capacity}};
    }
    next_DestroyDevice(device, allocator);
}
