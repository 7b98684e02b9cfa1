/* A stream: an encoder whose commands go to one queue, one submission after another. One thread at a time uses it. */
#pragma once

#include "gpu/encode/encoder.h"
#include "gpu/queue.h"

struct gpu_stream {
    struct gpu_queue *queue;
    struct list busy, idle;
    bool is_urgent; /* it carries initial contents, and so does not wait for them */
    struct gpu_encoder encoder;
};

/* `stream` is zeroed memory. Afterwards the encoder is always ready. Call gpu_stream_finish() even if this fails. */
bool gpu_stream_init(struct gpu_stream *stream, struct gpu_device *device, struct gpu_queue *queue);
void gpu_stream_finish(struct gpu_stream *stream); /* waits for what it submitted, and drops the rest */

/* Submits what has been encoded. With a serial of zero, that counts as the first part of the next submission. */
void gpu_stream_submit(struct gpu_stream *stream, uint64_t serial, VkSemaphore wait, VkSemaphore signal);
/* Lets go of what finished submissions held. */
void gpu_stream_retire(struct gpu_stream *stream);
