/* A queue: submissions in order, each with a serial that a timeline reaches when the GPU has finished it. */
#pragma once

#include "gpu/device.h"

struct gpu_queue;

struct gpu_submission {
    const VkCommandBuffer *commands;
    uint32_t command_count;
    uint64_t serial;          /* higher than any before it; zero leaves the timeline alone */
    VkSemaphore wait, signal; /* binary, optional */
    VkFence fence;            /* optional */
};

struct gpu_queue *gpu_queue_create(struct gpu_device *device);
void gpu_queue_destroy(struct gpu_queue *queue); /* waits for what was submitted, and for its callbacks */

/* Resources created before this call have their initial contents by the time that the commands run. */
void gpu_queue_submit(struct gpu_queue *queue, const struct gpu_submission *submission);
/* The same, but ahead of the initial contents that are still to be submitted: for those themselves. */
void gpu_queue_submit_first(struct gpu_queue *queue, const struct gpu_submission *submission);

/* On a lost device every serial counts as reached. */
bool gpu_queue_reached(struct gpu_queue *queue, uint64_t serial);
uint64_t gpu_queue_poll(struct gpu_queue *queue);            /* the last serial reached */
uint64_t gpu_queue_last_seen(const struct gpu_queue *queue); /* what the last poll or wait found */
void gpu_queue_wait_idle(struct gpu_queue *queue);
/* The serial must have been submitted, or flushed from a recorder. */
void gpu_queue_wait(struct gpu_queue *queue, uint64_t serial);
bool gpu_queue_wait_for(struct gpu_queue *queue, uint64_t serial, uint64_t nanoseconds); /* false: not reached */
/* Calls `callback` on the queue's own thread once such a serial is reached, in the order of the calls to this. */
void gpu_queue_notify(struct gpu_queue *queue, uint64_t serial, void (*callback)(void *context, uint64_t value),
                      void *context, uint64_t value);

/* What a timestamp query would give now. False if the driver cannot tell. */
bool gpu_queue_timestamp(struct gpu_queue *queue, uint64_t *ticks);
