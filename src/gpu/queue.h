/*
 * A queue runs submissions in order, even on different VkQueues. Each has a serial, which the queue's timeline
 * semaphore reaches on completion. Two queues are ordered only by gpu_queue_run_after(), and by waits on the CPU.
 */
#pragma once

#include "gpu/device.h"

struct gpu_queue;

struct gpu_submission {
    const VkCommandBuffer *commands;
    uint32_t command_count;
    uint64_t serial;                /* higher than any earlier one; zero signals nothing */
    VkSemaphore wait, signal;       /* binary, optional */
    VkFence fence;                  /* optional */
    enum gpu_queue_kind queue_kind; /* the commands' kind, which the device must have */
};

struct gpu_queue *gpu_queue_create(struct gpu_device *device);
void gpu_queue_destroy(struct gpu_queue *queue); /* waits for what was submitted, and for its callbacks */

/* Submits pending initial uploads first, so every resource that exists has its contents when the commands run. */
void gpu_queue_submit(struct gpu_queue *queue, const struct gpu_submission *submission);
/* For the initialiser: submits ahead of the pending initial uploads, and ahead of all later work of any queue. */
void gpu_queue_submit_first(struct gpu_queue *queue, const struct gpu_submission *submission);

/* The point that covers what the queue has submitted, and what it was told to run after. */
struct gpu_point gpu_queue_point(struct gpu_queue *queue);
/* Makes the queue's later submissions wait for `point`, on the GPU. */
void gpu_queue_run_after(struct gpu_queue *queue, const struct gpu_point *point);

/* On a lost device every serial counts as reached. */
bool gpu_queue_reached(struct gpu_queue *queue, uint64_t serial);
uint64_t gpu_queue_poll(struct gpu_queue *queue);            /* the last completed serial */
uint64_t gpu_queue_last_seen(const struct gpu_queue *queue); /* the result of the last poll or wait */
void gpu_queue_wait_idle(struct gpu_queue *queue);
/* The serial must have been submitted, or flushed from a recorder. */
void gpu_queue_wait(struct gpu_queue *queue, uint64_t serial);
bool gpu_queue_wait_for(struct gpu_queue *queue, uint64_t serial, uint64_t nanoseconds); /* false on timeout */
/* Calls `callback` on the queue's fence thread once `serial` is reached. Callbacks run in the order of registration. */
void gpu_queue_notify(struct gpu_queue *queue, uint64_t serial, void (*callback)(void *context, uint64_t value),
                      void *context, uint64_t value);

/* Reads the GPU's clock, in the ticks of timestamp queries. False if the driver cannot. */
bool gpu_queue_timestamp(struct gpu_queue *queue, uint64_t *ticks);
