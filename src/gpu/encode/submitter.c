#include "gpu/encode/submitter.h"

#include "gpu/core.h"

bool gpu_submitter_init(struct gpu_submitter *submitter, struct gpu_device *device, struct gpu_queue *queue)
{
    submitter->queue = queue;
    list_init(&submitter->busy);
    list_init(&submitter->idle);
    if (!gpu_encoder_init(&submitter->encoder, device, 0))
        return false;
    submitter->encoder.commands = gpu_commands_create(device, submitter->queue_kind);
    return submitter->encoder.commands && gpu_encoder_begin(&submitter->encoder, submitter->encoder.commands,
                                                            VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT);
}

void gpu_submitter_finish(struct gpu_submitter *submitter)
{
    if (!submitter->queue)
        return;
    gpu_queue_wait_idle(submitter->queue);
    gpu_encoder_finish(&submitter->encoder);
    gpu_encoder_finish(&submitter->prologue);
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
        struct gpu_commands *fresh = gpu_commands_create(submitter->encoder.device, submitter->queue_kind);
        if (fresh) {
            list_append(&submitter->idle, &fresh->link);
        } else {
            gpu_queue_wait_idle(submitter->queue);
            gpu_submitter_retire(submitter);
        }
    }
    return list_empty(&submitter->idle) ? NULL : CONTAINER_OF(submitter->idle.previous, struct gpu_commands, link);
}

struct gpu_encoder *gpu_submitter_prologue(struct gpu_submitter *submitter)
{
    struct gpu_encoder *prologue = &submitter->prologue;

    if (!submitter->has_prologue && (prologue->priv || gpu_encoder_init(prologue, submitter->encoder.device, 0)) &&
        gpu_encoder_begin(prologue, submitter->encoder.commands, VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT)) {
        gpu_encoder_reset_state(prologue);
        submitter->has_prologue = true;
    }
    return submitter->has_prologue ? prologue : NULL;
}

static void append(struct gpu_submitter *submitter, VkCommandBuffer commands)
{
    if (commands)
        submitter->added[submitter->added_count++] = commands;
    else
        gpu_lose_device_for_memory(submitter->encoder.device, "submit commands");
}

void gpu_submitter_add(struct gpu_submitter *submitter, VkCommandBuffer commands)
{
    if (submitter->added_count + 2 > MAX_ADDED_BUFFERS)
        gpu_submitter_submit(submitter, 0, VK_NULL_HANDLE, VK_NULL_HANDLE);
    if (!gpu_encoder_is_empty(&submitter->encoder))
        append(submitter, gpu_encoder_split(&submitter->encoder));
    append(submitter, commands);
}

/* Ends the command buffers of a submission, and returns their number. The encoder continues in `next`. */
static uint32_t end_buffers(struct gpu_submitter *submitter, VkCommandBuffer next,
                            VkCommandBuffer buffers[MAX_ADDED_BUFFERS + 2])
{
    uint32_t count = 0;

    if (submitter->has_prologue)
        buffers[count++] = gpu_encoder_end(&submitter->prologue);
    for (uint32_t i = 0; i < submitter->added_count; i++)
        buffers[count++] = submitter->added[i];
    buffers[count++] = gpu_encoder_switch(&submitter->encoder, next);
    if (!buffers[0] || !buffers[count - 1])
        gpu_lose_device_for_memory(submitter->encoder.device, "submit commands");
    submitter->has_prologue = false;
    submitter->added_count = 0;
    return count;
}

/* The next command buffer begins before this one ends, so that the encoder has a valid one whatever fails. */
void gpu_submitter_submit(struct gpu_submitter *submitter, uint64_t serial, VkSemaphore wait, VkSemaphore signal)
{
    struct gpu_encoder *encoder = &submitter->encoder;
    struct gpu_commands *idle = serial ? idle_commands(submitter) : NULL;
    VkCommandBuffer next =
        gpu_commands_begin(idle ? idle : encoder->commands, VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT);

    if (!next) {
        submitter->added_count = 0;
        gpu_lose_device_for_memory(encoder->device, "submit commands");
        return;
    }

    VkCommandBuffer buffers[MAX_ADDED_BUFFERS + 2];
    struct gpu_submission submission = {
        .commands = buffers,
        .command_count = end_buffers(submitter, next, buffers),
        .serial = serial,
        .wait = wait,
        .signal = signal,
        .queue_kind = submitter->queue_kind,
    };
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
