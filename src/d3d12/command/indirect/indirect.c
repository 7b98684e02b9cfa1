/*
 * ExecuteIndirect. Plain draws and dispatches map to Vulkan's indirect ones. Commands that also change state use
 * device-generated commands, or are replayed on the CPU.
 */
#include "d3d12/command/indirect/indirect.h"

#include "d3d12/command/bundle.h"
#include "gpu/encode/predicate.h"
#include "gpu/encode/work.h"

#include <string.h>

static void dispatch_indirect(struct d3d12_list *list, const struct indirect_work *work)
{
    struct gpu_encoder *encoder = &list->encoder;
    struct gpu_slice arguments = work->arguments;
    UINT stride = work->signature->stride;

    if (work->count.buffer) {
        arguments = gpu_encode_counted_dispatches(encoder, arguments, stride, work->count, work->max_count);
        stride = sizeof(D3D12_DISPATCH_ARGUMENTS);
    }
    if (!arguments.buffer)
        fail_command(list, OUT_OF_MEMORY);
    else if (d3d12_begin_dispatches(list))
        gpu_encode_indirect_dispatches(encoder, arguments, stride, work->max_count);
}

static void draw_indirect(struct d3d12_list *list, const struct indirect_work *work)
{
    bool is_indexed = d3d12_work_of(work->signature) == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT;

    for (bool has_more = d3d12_begin_draws(list); has_more; has_more = d3d12_end_draws(list))
        gpu_encode_indirect_draws(&list->encoder, is_indexed, work->arguments, work->signature->stride, work->count,
                                  work->max_count);
}

/* After ExecuteIndirect, the root arguments that it changes are zero, and the buffers unbound. */
static void unbind(struct d3d12_list *list, const struct d3d12_command_signature *signature)
{
    struct root_arguments *root = &list->state.roots[d3d12_bind_point_of(signature)];
    VkDeviceAddress zeros = gpu_zeros_address(list->encoder.device);

    for_each_bit (word, signature->changed_words)
        root->words[word] = 0;
    for_each_bit (word, signature->addresses)
        memcpy(&root->words[word], &zeros, sizeof(zeros));
    root->is_all_dirty |= signature->changed_words != 0;
    for (uint32_t i = 0; i < signature->token_count; i++) {
        if (signature->tokens[i].type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT)
            d3d12_IASetVertexBuffers(list, signature->tokens[i].first, 1, &(D3D12_VERTEX_BUFFER_VIEW){0});
        else if (signature->tokens[i].type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT)
            d3d12_IASetIndexBuffer(list, NULL);
    }
}

/* Uses device-generated commands. False if they cannot be used, and the work must be replayed. */
static bool generate(struct d3d12_list *list, const struct indirect_work *work)
{
    bool draws = d3d12_bind_point_of(work->signature) == VK_PIPELINE_BIND_POINT_GRAPHICS;

    if (!work->signature->layout || (list->state.pipeline && list->state.pipeline->views.all))
        return false;
    if (!(draws ? d3d12_begin_draws(list) : d3d12_begin_dispatches(list)))
        return true;
    bool is_done = gpu_encode_generated(&list->encoder, work->signature->layout, work->arguments, work->count,
                                        work->max_count, draws && list->state.pipeline->has_stream_output);
    if (draws)
        d3d12_end_draws(list);
    else
        gpu_encoder_suspend_queries(&list->encoder);
    return is_done;
}

static void execute_indirect(struct d3d12_list *list, const struct command *command)
{
    const struct indirect_work *work = command->data;
    const struct d3d12_command_signature *signature = work->signature;
    VkPipelineBindPoint point = d3d12_bind_point_of(signature);
    const struct d3d12_root_signature *root = list->state.roots[point].signature;

    if (signature->token_count == 1) {
        (point == VK_PIPELINE_BIND_POINT_COMPUTE ? dispatch_indirect : draw_indirect)(list, work);
        return;
    }
    if (signature->changed_words && (!root || root->system_word != signature->root_words)) {
        reject(d3d12_device_of(&list->com), WORK_DROPPED);
        return;
    }
    /* Unbind first too, since the strides of the vertex buffers that are bound now would affect the pipeline. */
    unbind(list, signature);
    if (!generate(list, work))
        d3d12_record_replay(list, work);
    unbind(list, signature);
}

static bool holds(const struct d3d12_resource *resource, UINT64 offset, UINT64 size)
{
    return resource && resource->buffer && offset % 4 == 0 && range_fits(offset, size, resource->desc.Width);
}

void STDMETHODCALLTYPE d3d12_ExecuteIndirect(struct d3d12_list *list, struct d3d12_command_signature *signature,
                                             UINT max_count, struct d3d12_resource *arguments, UINT64 offset,
                                             struct d3d12_resource *count, UINT64 count_offset)
{
    if (!max_count)
        return;
    if (!signature || !holds(arguments, offset, count ? 0 : d3d12_size_of_commands(signature, max_count)) ||
        (count && !holds(count, count_offset, 4))) {
        fail_command(list, RANGE_INVALID);
        return;
    }
    /* With a count buffer, programs often pass a maximum that is larger than their argument buffer. */
    UINT64 room = arguments->desc.Width - offset;
    if (room < signature->size)
        return;
    struct indirect_work work = {
        .signature = signature,
        .arguments = gpu_slice_at(arguments->buffer->slice, offset),
        .max_count = MIN(max_count, (room - signature->size) / signature->stride + 1),
    };
    if (count)
        work.count = gpu_slice_at(count->buffer->slice, count_offset);
    run_command(list,
                d3d12_bind_point_of(signature) == VK_PIPELINE_BIND_POINT_COMPUTE ? COMPUTE_COMMAND : GRAPHICS_COMMAND,
                (struct command){execute_indirect, .data = &work, .data_size = sizeof(work)});
}
