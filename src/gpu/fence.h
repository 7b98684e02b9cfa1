/* A Direct3D fence, kept on the CPU. Unlike a timeline semaphore, its value may go down. */
#pragma once

#include "base/containers/list.h"
#include "gpu/hardware_queue.h"

struct gpu_fence;

/* A fence belongs to no device, so devices may share one. */
struct gpu_fence *gpu_fence_create(uint64_t value);
void gpu_fence_retain(struct gpu_fence *fence);
void gpu_fence_release(struct gpu_fence *fence); /* the last release runs all pending callbacks */

uint64_t gpu_fence_value(struct gpu_fence *fence);
void gpu_fence_signal(struct gpu_fence *fence, uint64_t value);
void gpu_fence_signal_lost(struct gpu_fence *fence); /* sets UINT64_MAX permanently, for a lost device */
/* Signals and releases `fence`. It can be passed to gpu_queue_notify(). */
void gpu_fence_signal_and_release(void *fence, uint64_t value);

/*
 * Calls `callback` once the fence is at least `value`: now, or in the thread that signals. The fence is locked during
 * the call, so the callback has finished before any wait for that value returns. False: out of memory.
 */
bool gpu_fence_notify(struct gpu_fence *fence, uint64_t value, void (*callback)(void *context), void *context);
void gpu_fence_wait(struct gpu_fence *fence, uint64_t value);
bool gpu_fence_wait_for(struct gpu_fence *fence, uint64_t value, uint32_t milliseconds); /* false on timeout */

/* A signal that will happen when the GPU reaches `point`. Another queue of `device` can wait for that on the GPU. */
struct gpu_signal {
    struct list link;
    uint64_t value;
    const struct gpu_device *device;
    struct gpu_point point;
};

/* Announces a signal. It belongs to the fence until gpu_fence_complete_signal(), which sets the fence to `value`. */
void gpu_fence_submit_signal(struct gpu_fence *fence, struct gpu_signal *signal);
void gpu_fence_complete_signal(struct gpu_fence *fence, struct gpu_signal *signal, uint64_t value);
/* True if the fence has reached `value`, but a submitted signal will set it lower. */
bool gpu_fence_will_rewind(struct gpu_fence *fence, uint64_t value);

enum { GPU_FENCE_SUBMITTED = 1, GPU_FENCE_REACHED };

/*
 * Sets `progress` to GPU_FENCE_SUBMITTED when `device` submits a signal of `value`, and to GPU_FENCE_REACHED when
 * the fence reaches it. False: out of memory.
 */
bool gpu_fence_track(struct gpu_fence *fence, uint64_t value, const struct gpu_device *device,
                     struct gpu_fence *progress);
/* The point of the signal that set `progress` to GPU_FENCE_SUBMITTED. It is zero if there was none. */
struct gpu_point gpu_fence_tracked_point(struct gpu_fence *progress);
