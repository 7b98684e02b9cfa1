/* Draws and dispatches. */
#include "d3d12/command/list.h"

#include "d3d12/command/bundle.h"
#include "gpu/encode/work.h"

#include <string.h>

static NOINLINE bool push_whole_root(struct d3d12_list *list, VkPipelineBindPoint point)
{
    const struct root_arguments *root = &list->state.roots[point];
    const struct d3d12_root_signature *signature = root->signature;
    uint32_t pushed = signature->push_count, words[ROOT_WORD_LIMIT + ROOT_SYSTEM_WORDS];

    memcpy(words, root->words, signature->system_word * sizeof(*words));
    memcpy(&words[signature->system_word + ROOT_SIDE_TABLE], &list->state.side_table, sizeof(list->state.side_table));
    words[signature->system_word + ROOT_SAMPLE_COUNT] = list->state.samples;
    words[signature->system_word + ROOT_VIEW_INSTANCE] =
        list->state.views_left ? list->state.pipeline->views.words[__builtin_ctz(list->state.views_left)] : 0;
    if (pushed < signature->word_count) {
        if (!gpu_encoder_spill_root(&list->encoder, words, pushed, signature->word_count)) {
            fail_command(list, OUT_OF_MEMORY);
            return false;
        }
        pushed += GPU_SPILL_WORDS;
    }
    gpu_encoder_push_root(&list->encoder, point, pushed, words);
    return true;
}

/*
 * With a root signature of another size than the pipeline's, shaders could read constants as addresses, so drop the
 * work.
 */
static inline bool push_root(struct d3d12_list *list, VkPipelineBindPoint point)
{
    struct root_arguments *root = &list->state.roots[point];

    if (UNLIKELY(!root->signature || root->signature->system_word != list->state.pipeline->signature->system_word)) {
        reject(d3d12_device_of(&list->com), WORK_DROPPED);
        return false;
    }
    if (UNLIKELY(root->is_all_dirty || list->encoder.root_owner != point ||
                 root->end_dirty > root->signature->push_count)) {
        if (!push_whole_root(list, point))
            return false;
        root->is_all_dirty = false;
    } else if (root->first_dirty < root->end_dirty) {
        gpu_encoder_push(&list->encoder, root->first_dirty, root->end_dirty - root->first_dirty,
                         &root->words[root->first_dirty]);
    }
    root->first_dirty = ROOT_WORD_LIMIT;
    root->end_dirty = 0;
    return true;
}

/* Stream output and view instancing are rare, so they take a slow path. */
static inline bool needs_slow_draw(const struct d3d12_pipeline_state *pipeline)
{
    return UNLIKELY(pipeline->has_stream_output | pipeline->views.all);
}

static NOINLINE bool begin_slow_draw(struct d3d12_list *list, uint32_t views)
{
    struct gpu_access streamed[2 * GPU_STREAMS];
    size_t count =
        list->state.pipeline->has_stream_output ? gpu_stream_output_accesses(list->state.streams, streamed) : 0;

    if (list->state.pipeline->views.all && !views)
        return false;
    gpu_encoder_resolve_hazards(&list->encoder, streamed, count);
    list->state.views_left = views;
    list->state.roots[VK_PIPELINE_BIND_POINT_GRAPHICS].is_all_dirty |= views;
    if (!gpu_encoder_prepare_draw(&list->encoder) || !push_root(list, VK_PIPELINE_BIND_POINT_GRAPHICS)) {
        list->state.views_left = 0;
        return false;
    }
    gpu_encoder_add_accesses(&list->encoder, streamed, count);
    if (list->state.pipeline->has_stream_output)
        gpu_encoder_begin_stream_output(&list->encoder, list->state.streams);
    return true;
}

static NOINLINE bool end_slow_draw(struct d3d12_list *list)
{
    if (list->state.pipeline->has_stream_output)
        gpu_encoder_end_stream_output(&list->encoder, list->state.streams);
    list->state.views_left &= list->state.views_left - 1;
    return list->state.views_left && begin_slow_draw(list, list->state.views_left);
}

static inline bool begin_draw(struct d3d12_list *list)
{
    const struct d3d12_pipeline_state *pipeline = list->state.pipeline;

    if (UNLIKELY(!pipeline || pipeline->compute)) {
        reject(d3d12_device_of(&list->com), WORK_DROPPED);
        return false;
    }
    if (needs_slow_draw(pipeline))
        return begin_slow_draw(list, pipeline->views.all & (pipeline->views.are_masked ? list->state.view_mask : ~0u));
    return gpu_encoder_prepare_draw(&list->encoder) && push_root(list, VK_PIPELINE_BIND_POINT_GRAPHICS);
}

static inline bool end_draw(struct d3d12_list *list)
{
    return needs_slow_draw(list->state.pipeline) && end_slow_draw(list);
}

bool d3d12_begin_draws(struct d3d12_list *list)
{
    return begin_draw(list);
}

bool d3d12_end_draws(struct d3d12_list *list)
{
    return end_draw(list);
}

static void set_view_mask(struct d3d12_list *list, const struct command *command)
{
    list->state.view_mask = command->values[0];
}

void STDMETHODCALLTYPE d3d12_SetViewInstanceMask(struct d3d12_list *list, UINT mask)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){set_view_mask, .values = {mask}});
}

bool d3d12_begin_dispatches(struct d3d12_list *list)
{
    if (!list->state.pipeline || !list->state.pipeline->compute) {
        reject(d3d12_device_of(&list->com), WORK_DROPPED);
        return false;
    }
    return push_root(list, VK_PIPELINE_BIND_POINT_COMPUTE) &&
           gpu_encoder_prepare_dispatch(&list->encoder, list->state.pipeline->compute);
}

static inline void split_if_full(struct d3d12_list *list)
{
    if (gpu_encoder_is_full(&list->encoder))
        d3d12_list_end_segment(list, (struct d3d12_segment){0});
}

static inline void draw(struct d3d12_list *list, const struct command *command)
{
    const uint32_t *values = command->values;

    split_if_full(list);
    for (bool has_more = begin_draw(list); has_more; has_more = end_draw(list))
        gpu_encode_draw(&list->encoder, (VkDrawIndirectCommand){values[0], values[1], values[2], values[3]});
}

void STDMETHODCALLTYPE d3d12_DrawInstanced(struct d3d12_list *list, UINT count, UINT instances, UINT first,
                                           UINT first_instance)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){draw, .values = {count, instances, first, first_instance}});
}

static inline void draw_indexed(struct d3d12_list *list, const struct command *command)
{
    const uint32_t *values = command->values;

    split_if_full(list);
    for (bool has_more = begin_draw(list); has_more; has_more = end_draw(list))
        gpu_encode_indexed_draw(&list->encoder, (VkDrawIndexedIndirectCommand){values[0], values[1], values[2],
                                                                               (int32_t)values[3], values[4]});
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

    split_if_full(list);
    if (MAX(MAX(groups[0], groups[1]), groups[2]) > D3D12_CS_DISPATCH_MAX_THREAD_GROUPS_PER_DIMENSION ||
        !d3d12_begin_dispatches(list))
        return;
    gpu_encode_dispatch(&list->encoder, groups[0], groups[1], groups[2]);
}

void STDMETHODCALLTYPE d3d12_Dispatch(struct d3d12_list *list, UINT x, UINT y, UINT z)
{
    run_command(list, COMPUTE_COMMAND, (struct command){dispatch, .values = {x, y, z}});
}
