#include "gpu/fence.h"

#include "base/containers/list.h"
#include "base/memory.h"
#include "base/thread.h"

#include <stdatomic.h>

enum { MILLISECOND = 1000000 };

struct waiter {
    struct list link;
    uint64_t value;
    void (*callback)(void *context); /* NULL for a thread in gpu_fence_wait(), which owns the waiter */
    void *context;
    const struct gpu_device *device; /* for gpu_fence_track(), which passes its `progress` fence as the context */
};

struct gpu_fence {
    atomic_uint references;
    _Atomic uint64_t value;
    struct mutex lock;
    struct condition signalled;
    struct list waiters;
    struct list pending; /* the gpu_signals that have not completed, in the order of submission */
    struct gpu_point tracked_point;
    bool is_final;
};

struct gpu_fence *gpu_fence_create(uint64_t value)
{
    struct gpu_fence *fence = NEW(struct gpu_fence);

    if (fence) {
        fence->references = 1;
        fence->value = value;
        list_init(&fence->waiters);
        list_init(&fence->pending);
    }
    return fence;
}

void gpu_fence_retain(struct gpu_fence *fence)
{
    atomic_fetch_add(&fence->references, 1);
}

void gpu_fence_release(struct gpu_fence *fence)
{
    if (!fence || atomic_fetch_sub(&fence->references, 1) != 1 || process_is_exiting())
        return;
    gpu_fence_signal(fence, UINT64_MAX);
    memory_free(fence);
}

uint64_t gpu_fence_value(struct gpu_fence *fence)
{
    return fence->value;
}

/* Satisfied waiters are removed here, so they still wake if the fence is rewound before they run. */
static void signal_locked(struct gpu_fence *fence, uint64_t value)
{
    fence->value = value = fence->is_final ? UINT64_MAX : value;
    list_for_each (waiter, &fence->waiters, struct waiter, link) {
        if (waiter->value > value)
            continue;
        list_remove(&waiter->link);
        if (waiter->callback) {
            waiter->callback(waiter->context);
            memory_free(waiter);
        }
    }
    condition_wake_all(&fence->signalled);
}

void gpu_fence_signal(struct gpu_fence *fence, uint64_t value)
{
    mutex_lock(&fence->lock);
    signal_locked(fence, value);
    mutex_unlock(&fence->lock);
}

void gpu_fence_signal_lost(struct gpu_fence *fence)
{
    mutex_lock(&fence->lock);
    fence->is_final = true;
    signal_locked(fence, UINT64_MAX);
    mutex_unlock(&fence->lock);
}

void gpu_fence_signal_and_release(void *fence, uint64_t value)
{
    gpu_fence_signal(fence, value);
    gpu_fence_release(fence);
}

static bool notify_locked(struct gpu_fence *fence, struct waiter request)
{
    if (fence->value >= request.value) {
        request.callback(request.context);
        return true;
    }
    struct waiter *waiter = memory_copy_of(&request, sizeof(request));
    if (waiter)
        list_append(&fence->waiters, &waiter->link);
    return waiter;
}

bool gpu_fence_notify(struct gpu_fence *fence, uint64_t value, void (*callback)(void *context), void *context)
{
    mutex_lock(&fence->lock);
    bool added = notify_locked(fence, (struct waiter){.value = value, .callback = callback, .context = context});
    mutex_unlock(&fence->lock);
    return added;
}

static bool wait_until(struct gpu_fence *fence, uint64_t value, uint64_t deadline)
{
    struct waiter waiter = {.value = value};

    mutex_lock(&fence->lock);
    list_init(&waiter.link);
    if (fence->value < value)
        list_append(&fence->waiters, &waiter.link);
    for (uint64_t now; !list_empty(&waiter.link) && (now = clock_nanoseconds()) < deadline;)
        condition_wait_for(&fence->signalled, &fence->lock, MIN((deadline - now) / MILLISECOND + 1, INT32_MAX));

    bool is_reached = list_empty(&waiter.link);
    list_remove(&waiter.link);
    mutex_unlock(&fence->lock);
    return is_reached;
}

void gpu_fence_wait(struct gpu_fence *fence, uint64_t value)
{
    if (fence->value < value && !process_is_exiting())
        wait_until(fence, value, UINT64_MAX);
}

bool gpu_fence_wait_for(struct gpu_fence *fence, uint64_t value, uint32_t milliseconds)
{
    return fence->value >= value ||
           (!process_is_exiting() &&
            wait_until(fence, value, clock_nanoseconds() + (uint64_t)milliseconds * MILLISECOND));
}

/* The first signal that satisfies a wait is the one that it waits for. */
static void mark_submitted(struct gpu_fence *progress, const struct gpu_signal *signal)
{
    mutex_lock(&progress->lock);
    if (!progress->value) {
        progress->tracked_point = signal->point;
        signal_locked(progress, GPU_FENCE_SUBMITTED);
    }
    mutex_unlock(&progress->lock);
}

struct gpu_point gpu_fence_tracked_point(struct gpu_fence *progress)
{
    mutex_lock(&progress->lock);
    struct gpu_point point = progress->tracked_point;
    mutex_unlock(&progress->lock);
    return point;
}

void gpu_fence_submit_signal(struct gpu_fence *fence, struct gpu_signal *signal)
{
    mutex_lock(&fence->lock);
    list_append(&fence->pending, &signal->link);
    list_for_each (waiter, &fence->waiters, struct waiter, link) {
        if (waiter->device == signal->device && waiter->value <= signal->value)
            mark_submitted(waiter->context, signal);
    }
    mutex_unlock(&fence->lock);
}

void gpu_fence_complete_signal(struct gpu_fence *fence, struct gpu_signal *signal, uint64_t value)
{
    mutex_lock(&fence->lock);
    list_remove(&signal->link);
    signal_locked(fence, value);
    mutex_unlock(&fence->lock);
}

bool gpu_fence_will_rewind(struct gpu_fence *fence, uint64_t value)
{
    mutex_lock(&fence->lock);
    bool rewinds = !list_empty(&fence->pending) && fence->value >= value &&
                   CONTAINER_OF(fence->pending.previous, struct gpu_signal, link)->value < value;
    mutex_unlock(&fence->lock);
    return rewinds;
}

static void mark_reached(void *progress)
{
    gpu_fence_signal_and_release(progress, GPU_FENCE_REACHED);
}

/* The earliest pending signal of `device` that takes the fence to `value`, and that no later one rewinds. */
static const struct gpu_signal *find_pending(struct gpu_fence *fence, uint64_t value, const struct gpu_device *device)
{
    const struct gpu_signal *found = NULL;

    list_for_each (signal, &fence->pending, struct gpu_signal, link) {
        if (signal->value < value)
            found = NULL;
        else if (!found && signal->device == device)
            found = signal;
    }
    return found;
}

bool gpu_fence_track(struct gpu_fence *fence, uint64_t value, const struct gpu_device *device,
                     struct gpu_fence *progress)
{
    gpu_fence_retain(progress);
    mutex_lock(&fence->lock);
    const struct gpu_signal *pending = fence->value < value ? find_pending(fence, value, device) : NULL;
    if (pending)
        mark_submitted(progress, pending);
    bool added = notify_locked(
        fence, (struct waiter){.value = value, .callback = mark_reached, .context = progress, .device = device});
    mutex_unlock(&fence->lock);
    if (!added)
        gpu_fence_release(progress);
    return added;
}
