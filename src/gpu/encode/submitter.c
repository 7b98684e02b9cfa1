#include "gpu/encode/submitter.h"

#include "gpu/core.h"

bool gpu_submitter_init(struct gpu_submitter *submitter, struct gpu_device *device, struct gpu_queue *queue)
{
    submitter->queue = queue;
    list_init(&submitter->busy);
    list_init(&submitter->idle);
    if (!gpu_encoder_init(&submitter->encoder, device, 0))
        return false;
    submitter->encoder.commands = gpu_commands_create(device);
    return submitter->encoder.commands && gpu_encoder_begin(&submitter->encoder, submitter->encoder.commands,
                                                            VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT);
}

void gpu_submitter_finish(struct gpu_submitter *submitter)
{
    if (!submitter->queue)
        return;
    gpu_queue_wait_idle(submitter->queue);
    gpu_encoder_finish(&submitter->encoder);
    gpu_commands_destroy(submitter->encoder.commands);
    list_splice_tail(&submitter->idle, &submitter->busy);
    list_for_each (commands, &submitter->idle, struct gpu_commands, link)
        gpu_commands_destroy(commands);
}

void gpu_submitter_retire(struct gpu_submitter *submitter)
{
    list_for_each (commands, &submitter->busy, struct gpu_commands, link) {
        if (!gpu_queue_reached(submitter->queue, commands->serial))
            break;
        gpu_commands_reset(commands);
        list_remove(&commands->link);
        list_append(&submitter->idle, &commands->link);
    }
}

/* Returns an idle command pool. If none can be created, it waits for an earlier submission's. NULL if there is none. */
static struct gpu_commands *idle_commands(struct gpu_submitter *submitter)
{
    gpu_submitter_retire(submitter);
    if (list_empty(&submitter->idle)) {
        struct gpu_commands *fresh = gpu_commands_create(submitter->encoder.device);
        if (fresh) {
            list_append(&submitter->idle, &fresh->link);
        } else {
            gpu_queue_wait_idle(submitter->queue);
            gpu_submitter_retire(submitter);
        }
    }
    return list_empty(&submitter->idle) ? NULL : CONTAINER_OF(submitter->idle.previous, struct gpu_commands, link);
}

/* The next command buffer begins before this one ends, so that the encoder has a valid one whatever fails. */
void gpu_submitter_submit(struct gpu_submitter *submitter, uint64_t serial, VkSemaphore wait, VkSemaphore signal)
{
    struct gpu_encoder *encoder = &submitter->encoder;
    struct gpu_commands *idle = serial ? idle_commands(submitter) : NULL;
    VkCommandBuffer next =
        gpu_commands_begin(idle ? idle : encoder->commands, VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT);

    if (!next) {
        gpu_lose_device_for_memory(encoder->device, "submit commands");
        return;
    }

    VkCommandBuffer ended = gpu_encoder_switch(encoder, next);
    struct gpu_submission submission = {&ended, 1, serial, wait, signal, VK_NULL_HANDLE};
    if (!ended)
        gpu_lose_device_for_memory(encoder->device, "submit commands");
    if (submitter->is_initialiser)
        gpu_queue_submit_first(submitter->queue, &submission);
    else
        gpu_queue_submit(submitter->queue, &submission);

    if (idle) {
        encoder->commands->serial = serial;
        list_append(&submitter->busy, &encoder->commands->link);
        list_remove(&idle->link);
        encoder->commands = idle;
    }
}
