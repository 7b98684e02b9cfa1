/*
 * Vulkan allows one active query of each type, and it cannot outlive its render pass. So a Vulkan query (a slot) runs
 * from a draw until the pass ends or the set of active Direct3D queries changes. A Direct3D query sums its slots.
 */
#include "gpu/encode/private.h"

#include "gpu/encode/predicate.h"
#include "gpu/encode/transfer.h"
#include "gpu/pipeline/compiled.h"
#include "shaders/parameters.h"

#include <string.h>

static unsigned slot_index(enum gpu_query_kind kind, unsigned stream)
{
    return kind - GPU_QUERY_OCCLUSION + stream;
}

static struct gpu_query_slot *take_slot(struct gpu_encoder *encoder, enum gpu_query_kind kind, unsigned stream)
{
    struct gpu_query_slot *slot = gpu_query_slot_take(encoder->device, &encoder->commands->queries, kind);

    if (slot) {
        slot->stream = stream;
        gpu_commands_keep_alive(encoder->commands, slot);
    } else {
        gpu_lose_device_for_memory(encoder->device, "allocate a query slot");
    }
    return slot;
}

static void add_to(struct gpu_query *query, struct gpu_query_slot *slot)
{
    if (slot && vector_push(&query->used_slots, slot))
        gpu_retain(slot);
    else if (slot)
        gpu_lose_device_for_memory(query->object.device, "allocate a query slot");
}

static bool can_count(const struct gpu_capabilities *capabilities, enum gpu_query_kind kind, unsigned stream)
{
    const VkPhysicalDeviceTransformFeedbackPropertiesEXT *streams = &capabilities->transform_feedback_properties;

    if (kind == GPU_QUERY_STREAM)
        return streams->transformFeedbackQueries && stream < streams->maxTransformFeedbackStreams;
    return kind != GPU_QUERY_STATISTICS || capabilities->features.pipelineStatisticsQuery;
}

/*
 * Allocates the slots that the active queries need, and adds them to each. Dispatches only count in statistics queries.
 */
static bool allocate_slots(struct gpu_encoder *encoder, bool for_draws,
                           struct gpu_query_slot *query_slots[ACTIVE_QUERY_SLOTS])
{
    bool has_any = false;

    list_for_each (query, &encoder->priv->queries.active, struct gpu_query, active) {
        if (!for_draws && query->kind != GPU_QUERY_STATISTICS)
            continue;
        for_each_bit (stream, query->streams) {
            struct gpu_query_slot **counter = &query_slots[slot_index(query->kind, stream)];
            if (!*counter && can_count(encoder->device->capabilities, query->kind, stream))
                *counter = take_slot(encoder, query->kind, stream);
            add_to(query, *counter);
        }
        has_any = true;
    }
    return has_any;
}

void gpu_encoder_reserve_query_slots(struct gpu_encoder *encoder,
                                     struct gpu_query_slot *query_slots[ACTIVE_QUERY_SLOTS])
{
    allocate_slots(encoder, true, query_slots);
}

static void bind_any_compute_shader(struct gpu_encoder *encoder)
{
    if (encoder->priv->bound.compute || !encoder->device->capabilities->quirks.statistics_need_compute_shader)
        return;

    struct gpu_shader *shader = gpu_meta_shader(encoder->device, META_SUM);
    encoder->priv->bound.compute = shader ? gpu_shader_compute_pipeline(shader, &(bool){false}) : VK_NULL_HANDLE;
    if (encoder->priv->bound.compute)
        encoder->vk->vkCmdBindPipeline(encoder->handle, VK_PIPELINE_BIND_POINT_COMPUTE, encoder->priv->bound.compute);
}

void gpu_encode_begin_query_slots(struct gpu_encoder *encoder,
                                  struct gpu_query_slot *const query_slots[ACTIVE_QUERY_SLOTS])
{
    if (query_slots[slot_index(GPU_QUERY_STATISTICS, 0)])
        bind_any_compute_shader(encoder);
    for (size_t i = 0; i < ACTIVE_QUERY_SLOTS; i++) {
        const struct gpu_query_slot *slot = query_slots[i];
        bool is_precise =
            slot && slot->kind == GPU_QUERY_OCCLUSION && encoder->device->capabilities->features.occlusionQueryPrecise;
        if (slot && slot->kind == GPU_QUERY_STREAM)
            encoder->vk->vkCmdBeginQueryIndexedEXT(encoder->handle, slot->pool, slot->index, 0, slot->stream);
        else if (slot)
            encoder->vk->vkCmdBeginQuery(encoder->handle, slot->pool, slot->index,
                                         is_precise ? VK_QUERY_CONTROL_PRECISE_BIT : 0);
    }
}

void gpu_encode_end_query_slots(struct gpu_encoder *encoder,
                                struct gpu_query_slot *const query_slots[ACTIVE_QUERY_SLOTS])
{
    for (size_t i = 0; i < ACTIVE_QUERY_SLOTS; i++) {
        const struct gpu_query_slot *slot = query_slots[i];
        if (slot && slot->kind == GPU_QUERY_STREAM)
            encoder->vk->vkCmdEndQueryIndexedEXT(encoder->handle, slot->pool, slot->index, slot->stream);
        else if (slot)
            encoder->vk->vkCmdEndQuery(encoder->handle, slot->pool, slot->index);
    }
}

void gpu_encoder_resume_queries(struct gpu_encoder *encoder)
{
    if (encoder->priv->queries.is_running || encoder->priv->queries.is_paused ||
        list_empty(&encoder->priv->queries.active))
        return;
    encoder->priv->queries.is_running =
        allocate_slots(encoder, encoder->priv->pass.is_open, encoder->priv->queries.running);
    gpu_encode_begin_query_slots(encoder, encoder->priv->queries.running);
}

void gpu_encoder_suspend_queries(struct gpu_encoder *encoder)
{
    if (!encoder->priv->queries.is_running)
        return;
    gpu_encode_end_query_slots(encoder, encoder->priv->queries.running);
    memset((void *)encoder->priv->queries.running, 0, sizeof(encoder->priv->queries.running));
    encoder->priv->queries.is_running = false;
    encoder->state.dirty |= GPU_DIRTY_QUERIES;
}

void gpu_encoder_begin_query(struct gpu_encoder *encoder, struct gpu_query *query)
{
    if (query->kind < GPU_QUERY_OCCLUSION)
        return;
    gpu_encoder_suspend_queries(encoder);
    gpu_query_release_slots(query);
    if (list_empty(&query->active)) {
        gpu_retain(query); /* a program may release a query that it never ends */
        list_append(&encoder->priv->queries.active, &query->active);
    }
    encoder->state.dirty |= GPU_DIRTY_QUERIES;
}

void gpu_encoder_end_query(struct gpu_encoder *encoder, struct gpu_query *query)
{
    if (!list_empty(&query->active)) {
        gpu_encoder_suspend_queries(encoder);
        list_remove(&query->active);
        gpu_release(query);
        return;
    }
    gpu_query_release_slots(query);
    struct gpu_query_slot *slot = query->kind == GPU_QUERY_TIMESTAMP ? take_slot(encoder, query->kind, 0) : NULL;
    if (slot)
        encoder->vk->vkCmdWriteTimestamp2(encoder->handle, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, slot->pool,
                                          slot->index);
    add_to(query, slot);
}

/* Slots with consecutive indices in one pool. On some drivers each command for them costs a dispatch or a cache flush.
 */
struct slot_run {
    const struct gpu_query_slot *first;
    uint32_t count;
    struct gpu_slice to; /* for a copy */
};

static bool continues_run(const struct slot_run *run, const struct gpu_query_slot *slot)
{
    return run->count && slot->pool == run->first->pool && slot->index == run->first->index + run->count;
}

static void copy_run(struct gpu_encoder *encoder, const struct slot_run *run)
{
    if (!run->count)
        return;

    uint64_t size = gpu_query_result_size(run->first->kind);
    gpu_encoder_begin_work(encoder,
                           GPU_ACCESS_LIST(gpu_access_bytes(run->to, run->count * size, GPU_SCOPE_TRANSFER_WRITE)));
    encoder->vk->vkCmdCopyQueryPoolResults(encoder->handle, run->first->pool, run->first->index, run->count,
                                           run->to.buffer, run->to.offset, size,
                                           VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
}

/* Adds the copies of a query's slots to `run`. The caller copies the last run. */
static void copy_parts(struct gpu_encoder *encoder, struct slot_run *run, const struct gpu_query *query,
                       struct gpu_slice to)
{
    uint64_t size = gpu_query_result_size(query->kind);

    vector_for_each (slot, &query->used_slots) {
        if (!continues_run(run, *slot) || to.buffer != run->to.buffer ||
            to.offset != run->to.offset + run->count * size) {
            copy_run(encoder, run);
            *run = (struct slot_run){*slot, 0, to};
        }
        run->count++;
        to = gpu_slice_at(to, size);
    }
}

static bool needs_sum(const struct gpu_query_output *output)
{
    return output->is_binary || output->query->used_slots.count != 1;
}

static uint64_t size_of_parts(const struct gpu_query_output *output)
{
    return needs_sum(output) ? output->query->used_slots.count * gpu_query_result_size(output->query->kind) : 0;
}

/* The number of outputs, from the first on, that one dispatch can sum. That takes equal counts of at most one slot. */
static size_t count_similar(const struct gpu_query_output *outputs, size_t count)
{
    const struct gpu_query *first = outputs->query;
    size_t similar = 1;

    while (similar < count && first->used_slots.count <= 1 && outputs[similar].is_binary == outputs->is_binary &&
           outputs[similar].query->used_slots.count == first->used_slots.count &&
           outputs[similar].to.address == outputs->to.address + similar * gpu_query_result_size(first->kind))
        similar++;
    return similar;
}

static void sum_parts(struct gpu_encoder *encoder, const struct gpu_query_output *outputs, size_t count,
                      struct gpu_slice parts)
{
    const struct gpu_query *query = outputs->query;
    struct sum_parameters sum = {outputs->to.address, parts.address, count * gpu_query_slot_values(query->kind),
                                 query->used_slots.count, outputs->is_binary};

    gpu_encoder_begin_work(
        encoder, GPU_ACCESS_LIST(
                     gpu_access_bytes(outputs->to, count * gpu_query_result_size(query->kind), GPU_SCOPE_COMPUTE_WRITE),
                     gpu_access_bytes(parts, count * size_of_parts(outputs), GPU_SCOPE_COMPUTE_READ)));
    gpu_encode_meta_dispatch(encoder, META_SUM, &sum, sizeof(sum),
                             (VkExtent3D){divide_up(sum.count, GROUP_SIZE), 1, 1});
}

void gpu_encode_query_outputs(struct gpu_encoder *encoder, const struct gpu_query_output *outputs, size_t count)
{
    uint64_t size = 0;

    for (size_t i = 0; i < count; i++)
        size += size_of_parts(&outputs[i]);
    struct gpu_slice scratch = gpu_commands_scratch(encoder->commands, GPU_MEMORY_DEVICE, size), parts = scratch;
    struct slot_run run = {0};
    if (!scratch.buffer)
        return;

    gpu_encoder_pause_predicate(encoder, true);
    for (size_t i = 0; i < count; parts = gpu_slice_at(parts, size_of_parts(&outputs[i++])))
        copy_parts(encoder, &run, outputs[i].query, needs_sum(&outputs[i]) ? parts : outputs[i].to);
    copy_run(encoder, &run);
    for (size_t i = 0, similar; i < count; i += similar) {
        similar = count_similar(&outputs[i], count - i);
        if (needs_sum(&outputs[i]))
            sum_parts(encoder, &outputs[i], similar, scratch);
        scratch = gpu_slice_at(scratch, similar * size_of_parts(&outputs[i]));
    }
    gpu_encoder_pause_predicate(encoder, false);
}

static void reset_run(struct gpu_encoder *encoder, const struct slot_run *run)
{
    if (!run->count)
        return;
    gpu_encoder_begin_work(encoder, NULL, 0);
    encoder->vk->vkCmdResetQueryPool(encoder->handle, run->first->pool, run->first->index, run->count);
}

void gpu_encode_query_resets(struct gpu_encoder *encoder, const struct gpu_query_output *outputs, size_t count)
{
    struct slot_run run = {0};

    for (size_t i = 0; i < count; i++) {
        vector_for_each (slot, &outputs[i].query->used_slots) {
            if (!continues_run(&run, *slot)) {
                reset_run(encoder, &run);
                run = (struct slot_run){.first = *slot};
            }
            run.count++;
        }
    }
    reset_run(encoder, &run);
}
