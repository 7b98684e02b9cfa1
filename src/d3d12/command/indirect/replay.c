/*
 * ExecuteIndirect for a GPU that cannot generate the commands. The list copies the arguments to read-back memory and
 * saves its state. Once the GPU has executed that copy, the queue's thread records the commands one by one.
 */
#include "d3d12/command/indirect/indirect.h"

#include "gpu/encode/predicate.h"
#include "gpu/encode/transfer.h"

#include <string.h>

struct d3d12_replay {
    struct indirect_work work; /* in mapped memory */
    struct gpu_predicate predicate;
    struct gpu_query_slot *query_slots[ACTIVE_QUERY_SLOTS];
    struct gpu_draw_state draw_state;
    struct d3d12_list_state list_state;
};

/* Copies to memory that the CPU can read. The result has no buffer when memory has run out. */
static struct gpu_slice read_back(struct gpu_encoder *encoder, struct gpu_slice from, uint64_t size)
{
    struct gpu_slice copy = gpu_commands_scratch(encoder->commands, GPU_MEMORY_CACHED, size);

    if (copy.buffer)
        gpu_encode_copy_buffer(encoder, copy, from, size);
    return copy;
}

void d3d12_record_replay(struct d3d12_list *list, const struct indirect_work *work)
{
    const struct d3d12_command_signature *signature = work->signature;
    struct gpu_encoder *encoder = &list->encoder;
    struct d3d12_replay *replay = d3d12_allocator_keep(list->allocator, NEW(struct d3d12_replay));

    if (!replay) {
        fail_command(list, OUT_OF_MEMORY);
        return;
    }
    replay->predicate = *gpu_encoder_predicate(encoder);
    replay->work.max_count = work->max_count;
    replay->work.signature = d3d12_allocator_keep(
        list->allocator,
        memory_copy_of(signature, sizeof(*signature) + signature->token_count * sizeof(*signature->tokens)));
    replay->work.arguments = read_back(encoder, work->arguments, d3d12_size_of_commands(signature, work->max_count));
    if (work->count.buffer)
        replay->work.count = read_back(encoder, work->count, sizeof(uint32_t));
    d3d12_list_end_segment(list, (struct d3d12_segment){.replay = replay});

    gpu_encoder_reserve_query_slots(encoder, replay->query_slots);
    replay->draw_state = encoder->state;
    replay->list_state = list->state;
    gpu_encoder_resume_predicate(encoder, replay->predicate);
    if (!replay->work.signature || !replay->work.arguments.buffer || !replay->work.count.buffer != !work->count.buffer)
        fail_command(list, OUT_OF_MEMORY);
}

struct d3d12_list *d3d12_replayer_create(struct d3d12_device *device)
{
    struct d3d12_list *replayer = NEW(struct d3d12_list);

    if (!replayer)
        return NULL;
    replayer->encoder.commands = gpu_commands_create(device->gpu, GPU_QUEUE_GRAPHICS);
    /* The query slots must begin and end in one command buffer. */
    if (!replayer->encoder.commands ||
        !gpu_encoder_init(&replayer->encoder, device->gpu, GPU_ENCODER_FLIPS_VIEWPORTS | GPU_ENCODER_NEVER_SPLITS)) {
        d3d12_replayer_destroy(replayer);
        return NULL;
    }
    replayer->com.parent = &device->com;
    replayer->is_open = true;
    replayer->accepted_class = GRAPHICS_COMMAND;
    return replayer;
}

void d3d12_replayer_destroy(struct d3d12_list *replayer)
{
    if (!replayer)
        return;
    gpu_encoder_finish(&replayer->encoder);
    gpu_commands_destroy(replayer->encoder.commands);
    memory_free(replayer);
}

static void set_words(struct d3d12_list *list, const struct d3d12_command_signature *signature,
                      const struct gpu_token *token, const uint32_t *words)
{
    struct root_arguments *root = &list->state.roots[d3d12_bind_point_of(signature)];
    VkDeviceAddress zeros = gpu_zeros_address(list->encoder.device);
    bool is_null = signature->addresses >> token->first & 1 && !words[0] && !words[1];

    memcpy(&root->words[token->first], is_null ? (const void *)&zeros : words, token->count * sizeof(*words));
    root->first_dirty = MIN(root->first_dirty, token->first);
    root->end_dirty = MAX(root->end_dirty, token->first + token->count);
}

static void run_token(struct d3d12_list *list, const struct d3d12_command_signature *signature,
                      const struct gpu_token *token, const uint32_t *words, uint32_t sequence)
{
    D3D12_VERTEX_BUFFER_VIEW vertices;
    D3D12_INDEX_BUFFER_VIEW indices;

    switch (token->type) {
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT:
        set_words(list, signature, token, words);
        break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT:
        set_words(list, signature, token, (uint32_t[2]){sequence});
        break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT:
        d3d12_IASetVertexBuffers(list, token->first, 1, memcpy(&vertices, words, sizeof(vertices)));
        break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT:
        d3d12_IASetIndexBuffer(list, memcpy(&indices, words, sizeof(indices)));
        break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT:
        if (words[0] && words[1])
            d3d12_DrawInstanced(list, words[0], words[1], words[2], words[3]);
        break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT:
        if (words[0] && words[1])
            d3d12_DrawIndexedInstanced(list, words[0], words[1], words[2], (INT)words[3], words[4]);
        break;
    default:
        if (words[0] && words[1] && words[2])
            d3d12_Dispatch(list, words[0], words[1], words[2]);
        break;
    }
}

VkCommandBuffer d3d12_replay(struct d3d12_list *replayer, const struct d3d12_replay *replay, bool ends_with_barrier)
{
    const struct indirect_work *work = &replay->work;
    const struct d3d12_command_signature *signature = work->signature;
    struct gpu_encoder *encoder = &replayer->encoder;
    struct gpu_commands *commands = encoder->commands;
    uint32_t count = gpu_predicate_passes(&replay->predicate) ? work->max_count : 0;

    if (work->count.buffer)
        count = MIN(count, *(const uint32_t *)work->count.mapped);
    gpu_commands_reset(commands);
    if (!gpu_encoder_begin(encoder, commands, VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT))
        return VK_NULL_HANDLE;

    replayer->state = replay->list_state;
    gpu_encoder_restore_state(encoder, &replay->draw_state);
    gpu_encode_begin_query_slots(encoder, replay->query_slots);
    for (uint32_t sequence = 0; sequence < count; sequence++) {
        const char *command = work->arguments.mapped + (size_t)sequence * signature->stride;
        for (const struct gpu_token *token = signature->tokens; token < signature->tokens + signature->token_count;
             token++)
            run_token(replayer, signature, token, (const uint32_t *)(command + token->offset), sequence);
    }
    gpu_encoder_flush_pass(encoder);
    gpu_encode_end_query_slots(encoder, replay->query_slots);
    if (ends_with_barrier)
        gpu_encoder_global_barrier(encoder, GPU_SCOPE_ALL, gpu_scope_union(GPU_SCOPE_ALL, GPU_SCOPE_HOST));
    return gpu_encoder_end(encoder);
}
