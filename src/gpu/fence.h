/* Direct3D's fence: a value on the CPU that may be set to anything, and be waited for before it is signalled. */
#pragma once

#include "base/util.h"

struct gpu_fence;

/* A fence belongs to no device, so devices may share one. */
struct gpu_fence *gpu_fence_create(uint64_t value);
void gpu_fence_retain(struct gpu_fence *fence);
void gpu_fence_release(struct gpu_fence *fence); /* the last release calls the callbacks that still wait */

uint64_t gpu_fence_value(struct gpu_fence *fence);
void gpu_fence_signal(struct gpu_fence *fence, uint64_t value);
void gpu_fence_signal_for_good(struct gpu_fence *fence); /* for a lost device: the highest value, which then stays */
/* Signals and releases; it has the shape that gpu_queue_notify() wants. */
void gpu_fence_signal_and_release(void *fence, uint64_t value);

/*
 * Calls `callback` once the fence is at least `value`: now, or in the thread that signals. The fence is locked
 * meanwhile, so whoever sees the value through a wait sees the callback done. False: out of memory.
 */
bool gpu_fence_notify(struct gpu_fence *fence, uint64_t value, void (*callback)(void *context), void *context);
void gpu_fence_wait(struct gpu_fence *fence, uint64_t value);
bool gpu_fence_wait_for(struct gpu_fence *fence, uint64_t value, uint32_t milliseconds); /* true if it got there */

/*
 * A promise is a signal that follows work which has been submitted. Whatever the same submitter hands to the GPU later
 * runs after that work, so it need not wait for the signal itself. Every promise is kept.
 */
void gpu_fence_promise(struct gpu_fence *fence, uint64_t value, const void *submitter);
void gpu_fence_keep_promise(struct gpu_fence *fence, uint64_t value);
/* True if the fence has reached `value`, but a promise will take it below again. */
bool gpu_fence_will_fall(struct gpu_fence *fence, uint64_t value);

enum { GPU_FENCE_PROMISED = 1, GPU_FENCE_REACHED };

/* Sets `progress` to those two as `submitter` promises `value` and as the fence reaches it. False: out of memory. */
bool gpu_fence_follow(struct gpu_fence *fence, uint64_t value, const void *submitter, struct gpu_fence *progress);
