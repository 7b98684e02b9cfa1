#include "gpu/encode/stream.h"

#include "gpu/core.h"

bool gpu_stream_init(struct gpu_stream *stream, struct gpu_device *device, struct gpu_queue *queue)
{
    stream->queue = queue;
    list_init(&stream->busy);
    list_init(&stream->idle);
    gpu_encoder_init(&stream->encoder, device);
    stream->encoder.commands = gpu_commands_create(device);
    return stream->encoder.commands &&
           gpu_encoder_begin(&stream->encoder, stream->encoder.commands, VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT);
}

void gpu_stream_finish(struct gpu_stream *stream)
{
    if (!stream->queue)
        return;
    gpu_queue_wait_idle(stream->queue);
    list_for_each (query, &stream->encoder.active_queries, struct gpu_query, active) {
        list_remove(&query->active);
        gpu_release(query);
    }
    gpu_commands_destroy(stream->encoder.commands);
    list_take_all(&stream->idle, &stream->busy);
    list_for_each (commands, &stream->idle, struct gpu_commands, link)
        gpu_commands_destroy(commands);
}

void gpu_stream_retire(struct gpu_stream *stream)
{
    list_for_each (commands, &stream->busy, struct gpu_commands, link) {
        if (!gpu_queue_reached(stream->queue, commands->serial))
            break;
        gpu_commands_reset(commands);
        list_remove(&commands->link);
        list_append(&stream->idle, &commands->link);
    }
}

/* Returns an idle command pool. If none can be created, it waits for an earlier submission's. NULL if there is none. */
static struct gpu_commands *idle_commands(struct gpu_stream *stream)
{
    gpu_stream_retire(stream);
    if (list_empty(&stream->idle)) {
        struct gpu_commands *fresh = gpu_commands_create(stream->encoder.device);
        if (fresh) {
            list_append(&stream->idle, &fresh->link);
        } else {
            gpu_queue_wait_idle(stream->queue);
            gpu_stream_retire(stream);
        }
    }
    return list_empty(&stream->idle) ? NULL : CONTAINER_OF(stream->idle.previous, struct gpu_commands, link);
}

/* The next command buffer begins before this one ends, so that the encoder has a valid one whatever fails. */
void gpu_stream_submit(struct gpu_stream *stream, uint64_t serial, VkSemaphore wait, VkSemaphore signal)
{
    struct gpu_encoder *encoder = &stream->encoder;
    struct gpu_commands *idle = serial ? idle_commands(stream) : NULL;
    VkCommandBuffer next =
        gpu_commands_begin(idle ? idle : encoder->commands, VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT);

    if (!next) {
        gpu_give_up(encoder->device, "submit commands");
        return;
    }

    VkCommandBuffer ended = gpu_encoder_switch(encoder, next);
    struct gpu_submission submission = {&ended, 1, serial, wait, signal, VK_NULL_HANDLE};
    if (!ended)
        gpu_give_up(encoder->device, "submit commands");
    if (stream->is_urgent)
        gpu_queue_submit_first(stream->queue, &submission);
    else
        gpu_queue_submit(stream->queue, &submission);

    if (idle) {
        encoder->commands->serial = serial;
        list_append(&stream->busy, &encoder->commands->link);
        list_remove(&idle->link);
        encoder->commands = idle;
    }
}
