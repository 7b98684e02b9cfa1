/*
 * A submitter is an encoder that submits to one queue and recycles its command pools. One thread at a time may use it.
 */
#pragma once

#include "gpu/encode/encoder.h"
#include "gpu/queue.h"

enum { MAX_ADDED_BUFFERS = 64 };

struct gpu_submitter {
    struct gpu_queue *queue;
    enum gpu_queue_kind queue_kind; /* may be set before gpu_submitter_init() */
    struct list busy, idle;
    bool is_initialiser; /* it submits initial uploads, so it must not flush them first */
    struct gpu_encoder encoder;

    /* The command buffers that run before the encoder's, in this order. */
    struct gpu_encoder prologue;
    bool has_prologue;
    uint32_t added_count;
    VkCommandBuffer added[MAX_ADDED_BUFFERS];
};

/*
 * `submitter` must be zeroed. After success its encoder is always recording. Call gpu_submitter_finish() even on
 * failure.
 */
bool gpu_submitter_init(struct gpu_submitter *submitter, struct gpu_device *device, struct gpu_queue *queue);
void gpu_submitter_finish(struct gpu_submitter *submitter); /* waits for submitted work, and drops the rest */

/* An encoder whose commands run first in the next submission, and are followed by a barrier. NULL: out of memory. */
struct gpu_encoder *gpu_submitter_prologue(struct gpu_submitter *submitter);
/* Adds another encoder's command buffer to the next submission, after what has been encoded so far. */
void gpu_submitter_add(struct gpu_submitter *submitter, VkCommandBuffer commands);
/* Submits what has been encoded. With a serial of zero, the work completes as part of the next submission. */
void gpu_submitter_submit(struct gpu_submitter *submitter, uint64_t serial, VkSemaphore wait, VkSemaphore signal);
/* Resets the command pools of completed submissions, which releases the objects that they used. */
void gpu_submitter_retire(struct gpu_submitter *submitter);
