#include "gpu/fence.h"

#include "base/list.h"
#include "base/memory.h"
#include "base/thread.h"

#include <stdatomic.h>

struct waiter {
    struct list link;
    uint64_t value;
    void (*callback)(void *context); /* NULL for a thread in gpu_fence_wait(), which owns the waiter */
    void *context;
};

struct gpu_fence {
    atomic_uint references;
    _Atomic uint64_t value;
    struct mutex lock;
    struct condition signalled;
    struct list waiters;
};

struct gpu_fence *gpu_fence_create(uint64_t value)
{
    struct gpu_fence *fence = NEW(struct gpu_fence);

    if (fence) {
        fence->references = 1;
        fence->value = value;
        list_init(&fence->waiters);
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

/* Waiters are taken off the list here, so that a value which is rewound at once still wakes them. */
void gpu_fence_signal(struct gpu_fence *fence, uint64_t value)
{
    mutex_lock(&fence->lock);
    fence->value = value;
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
    mutex_unlock(&fence->lock);
}

void gpu_fence_signal_and_release(void *fence, uint64_t value)
{
    gpu_fence_signal(fence, value);
    gpu_fence_release(fence);
}

bool gpu_fence_notify(struct gpu_fence *fence, uint64_t value, void (*callback)(void *context), void *context)
{
    bool noted = true;

    mutex_lock(&fence->lock);
    if (fence->value >= value) {
        callback(context);
    } else {
        struct waiter *waiter = NEW(struct waiter);
        noted = waiter;
        if (waiter) {
            *waiter = (struct waiter){.value = value, .callback = callback, .context = context};
            list_append(&fence->waiters, &waiter->link);
        }
    }
    mutex_unlock(&fence->lock);
    return noted;
}

void gpu_fence_wait(struct gpu_fence *fence, uint64_t value)
{
    struct waiter waiter = {.value = value};

    if (fence->value >= value || process_is_exiting())
        return;
    mutex_lock(&fence->lock);
    if (fence->value < value) {
        list_append(&fence->waiters, &waiter.link);
        while (!list_empty(&waiter.link))
            condition_wait(&fence->signalled, &fence->lock);
    }
    mutex_unlock(&fence->lock);
}
