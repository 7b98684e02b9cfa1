/* Draws, dispatches, and command signatures. */
#include "d3d12/command/list.h"

#include "d3d12/command/bundle.h"
#include "gpu/encode/work.h"

#include <string.h>

static NOINLINE bool push_whole_root(struct d3d12_list *list, struct root_arguments *root)
{
    const struct d3d12_root_signature *signature = root->signature;
    uint32_t pushed = signature->push_count, words[ROOT_WORD_LIMIT + ROOT_SYSTEM_WORDS];

    memcpy(words, root->words, signature->system_word * sizeof(*words));
    memcpy(&words[signature->system_word + ROOT_SIDE_TABLE], &list->side_table, sizeof(list->side_table));
    words[signature->system_word + ROOT_SAMPLE_COUNT] = list->samples;
    if (pushed < signature->word_count) {
        size_t size = (signature->word_count - pushed) * sizeof(*words);
        struct gpu_slice rest = gpu_commands_scratch(list->encoder.commands, GPU_MEMORY_UPLOAD, size);
        if (!rest.buffer) {
            fail_command(list, OUT_OF_MEMORY);
            return false;
        }
        memcpy(rest.mapped, &words[pushed], size);
        memcpy(&words[pushed], &rest.address, sizeof(rest.address));
        pushed += 2;
    }
    gpu_encoder_push(&list->encoder, 0, pushed, words);
    return true;
}

/* A signature of another shape would have the shaders take constants for addresses. */
static inline bool push_root(struct d3d12_list *list, VkPipelineBindPoint point)
{
    struct root_arguments *root = &list->roots[point];

    if (UNLIKELY(!root->signature || root->signature->system_word != list->pipeline->signature->system_word)) {
        reject(d3d12_device_of(&list->com), WORK_DROPPED);
        return false;
    }
    if (UNLIKELY(root->needs_all || list->encoder.root_owner != point ||
                 root->end_changed > root->signature->push_count)) {
        if (!push_whole_root(list, root))
            return false;
        list->encoder.root_owner = point;
        root->needs_all = false;
    } else if (root->first_changed < root->end_changed) {
        gpu_encoder_push(&list->encoder, root->first_changed, root->end_changed - root->first_changed,
                         &root->words[root->first_changed]);
    }
    root->first_changed = ROOT_WORD_LIMIT;
    root->end_changed = 0;
    return true;
}

static inline bool begin_draw(struct d3d12_list *list)
{
    if (UNLIKELY(!list->pipeline || list->pipeline->compute)) {
        reject(d3d12_device_of(&list->com), WORK_DROPPED);
        return false;
    }
    if (!gpu_encoder_prepare_draw(&list->encoder) || !push_root(list, VK_PIPELINE_BIND_POINT_GRAPHICS))
        return false;
    if (UNLIKELY(list->pipeline->streams_out))
        gpu_encoder_begin_streams(&list->encoder, list->streams);
    return true;
}

static inline void end_draw(struct d3d12_list *list)
{
    if (UNLIKELY(list->pipeline->streams_out)) {
        gpu_encoder_end_streams(&list->encoder, list->streams);
        gpu_encoder_barrier(&list->encoder);
    }
}

static bool begin_dispatch(struct d3d12_list *list)
{
    if (!list->pipeline || !list->pipeline->compute) {
        reject(d3d12_device_of(&list->com), WORK_DROPPED);
        return false;
    }
    return push_root(list, VK_PIPELINE_BIND_POINT_COMPUTE) &&
           gpu_encoder_prepare_dispatch(&list->encoder, list->pipeline->compute);
}

static inline void draw(struct d3d12_list *list, const struct command *command)
{
    const uint32_t *values = command->values;

    if (!begin_draw(list))
        return;
    gpu_encode_draw(&list->encoder, (VkDrawIndirectCommand){values[0], values[1], values[2], values[3]});
    end_draw(list);
}

void STDMETHODCALLTYPE d3d12_DrawInstanced(struct d3d12_list *list, UINT count, UINT instances, UINT first,
                                           UINT first_instance)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){draw, .values = {count, instances, first, first_instance}});
}

static inline void draw_indexed(struct d3d12_list *list, const struct command *command)
{
    const uint32_t *values = command->values;

    if (!begin_draw(list))
        return;
    gpu_encode_indexed_draw(
        &list->encoder, (VkDrawIndexedIndirectCommand){values[0], values[1], values[2], (int32_t)values[3], values[4]});
    end_draw(list);
}

void STDMETHODCALLTYPE d3d12_DrawIndexedInstanced(struct d3d12_list *list, UINT count, UINT instances, UINT first,
                                                  INT base, UINT first_instance)
{
    run_command(list, GRAPHICS_COMMAND,
                (struct command){draw_indexed, .values = {count, instances, first, base, first_instance}});
}

static void dispatch(struct d3d12_list *list, const struct command *command)
{
    const uint32_t *groups = command->values;

    if (MAX(MAX(groups[0], groups[1]), groups[2]) > D3D12_CS_DISPATCH_MAX_THREAD_GROUPS_PER_DIMENSION ||
        !begin_dispatch(list))
        return;
    gpu_encode_dispatch(&list->encoder, groups[0], groups[1], groups[2]);
}

void STDMETHODCALLTYPE d3d12_Dispatch(struct d3d12_list *list, UINT x, UINT y, UINT z)
{
    run_command(list, COMPUTE_COMMAND, (struct command){dispatch, .values = {x, y, z}});
}

struct d3d12_command_signature {
    struct com_object com;
    D3D12_INDIRECT_ARGUMENT_TYPE type;
    UINT stride;
};

static const UINT argument_sizes[] = {
    [D3D12_INDIRECT_ARGUMENT_TYPE_DRAW] = sizeof(D3D12_DRAW_ARGUMENTS),
    [D3D12_INDIRECT_ARGUMENT_TYPE_DRAW_INDEXED] = sizeof(D3D12_DRAW_INDEXED_ARGUMENTS),
    [D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH] = sizeof(D3D12_DISPATCH_ARGUMENTS),
};

static void destroy_signature(struct com_object *object)
{
    memory_free(object);
}

static const ID3D12CommandSignatureVtbl signature_vtable = {D3D12_CHILD_METHODS};

static const struct com_class signature_class = {
    .name = "ID3D12CommandSignature",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12CommandSignature, 0}),
    .destroy = destroy_signature,
};

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandSignature(struct d3d12_device *device,
                                                       const D3D12_COMMAND_SIGNATURE_DESC *desc,
                                                       struct d3d12_root_signature *root, REFIID id, void **out)
{
    d3d12_clear_output(out);
    if (!desc || !desc->NumArgumentDescs || !desc->pArgumentDescs)
        return reject(device, ARGUMENT_MISSING);
    for (UINT i = 0; i < desc->NumArgumentDescs; i++) {
        UINT type = desc->pArgumentDescs[i].Type;
        bool is_work = type < COUNT_OF(argument_sizes);
        if (is_work != (i + 1 == desc->NumArgumentDescs) || desc->ByteStride % 4 ||
            (is_work && desc->ByteStride < argument_sizes[type]))
            return reject(device, COMMAND_SIGNATURE_INVALID);
    }
    if (desc->NumArgumentDescs > 1) {
        log_unimplemented("command signatures that change buffers or root arguments");
        return E_NOTIMPL;
    }
    if (root)
        return reject(device, COMMAND_SIGNATURE_INVALID);

    struct d3d12_command_signature *signature = NEW(struct d3d12_command_signature);
    if (!signature)
        return reject(device, OUT_OF_MEMORY);
    com_init(&signature->com, &signature_class, &signature_vtable, &device->com);
    signature->type = desc->pArgumentDescs[0].Type;
    signature->stride = desc->ByteStride;
    return com_return(&signature->com, id, out);
}

struct indirect {
    struct gpu_slice arguments, count;
    UINT most, stride;
    D3D12_INDIRECT_ARGUMENT_TYPE type;
};

static void dispatch_indirect(struct d3d12_list *list, const struct indirect *work)
{
    struct gpu_encoder *encoder = &list->encoder;
    struct gpu_slice arguments = work->arguments;
    UINT stride = work->stride;

    if (work->count.buffer) {
        arguments = gpu_encode_counted_dispatches(encoder, arguments, stride, work->count, work->most);
        stride = sizeof(D3D12_DISPATCH_ARGUMENTS);
    }
    if (arguments.buffer && begin_dispatch(list))
        gpu_encode_indirect_dispatches(encoder, arguments, stride, work->most);
}

static void execute_indirect(struct d3d12_list *list, const struct command *command)
{
    const struct indirect *work = command->data;
    bool is_indexed = work->type == D3D12_INDIRECT_ARGUMENT_TYPE_DRAW_INDEXED;

    if (work->type == D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH) {
        dispatch_indirect(list, work);
        return;
    }
    if (!begin_draw(list))
        return;
    gpu_encode_indirect_draws(&list->encoder, is_indexed, work->arguments, work->stride, work->count, work->most);
    end_draw(list);
}

static bool holds(const struct d3d12_resource *resource, UINT64 offset, UINT64 size)
{
    return resource && resource->buffer && offset % 4 == 0 && range_fits(offset, size, resource->desc.Width);
}

void STDMETHODCALLTYPE d3d12_ExecuteIndirect(struct d3d12_list *list, struct d3d12_command_signature *signature,
                                             UINT most, struct d3d12_resource *arguments, UINT64 offset,
                                             struct d3d12_resource *count, UINT64 count_offset)
{
    if (!most)
        return;
    if (!signature ||
        !holds(arguments, offset, (UINT64)(most - 1) * signature->stride + argument_sizes[signature->type]) ||
        (count && !holds(count, count_offset, 4))) {
        fail_command(list, RANGE_INVALID);
        return;
    }
    struct indirect work = {
        gpu_slice_at(arguments->buffer->slice, offset), {0}, most, signature->stride, signature->type};
    if (count)
        work.count = gpu_slice_at(count->buffer->slice, count_offset);
    run_command(list, work.type == D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH ? COMPUTE_COMMAND : GRAPHICS_COMMAND,
                (struct command){execute_indirect, .data = &work, .data_size = sizeof(work)});
}
