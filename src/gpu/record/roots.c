/* Turns slot bindings into what the encoder takes: root words, and vertex and index buffer ranges. */
#include "gpu/record/tracker.h"

#include "gpu/encode/transfer.h"
#include "gpu/pipeline/fixed.h"

#include <string.h>

static void put_address(uint32_t *words, VkDeviceAddress address)
{
    memcpy(words, &address, sizeof(address));
}

/* Shaders do not bounds-check reads at constant offsets, so a buffer that is too short for them gets a padded copy. */
static NOINLINE VkDeviceAddress pad_constants(struct tracker *tracker, const struct gpu_buffer_binding *bound,
                                              uint32_t padded_size)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;
    struct gpu_slice from = gpu_slice_at(bound->buffer->slice, bound->offset);
    bool on_cpu = from.mapped && !bound->buffer->gpu_writes;
    struct gpu_slice copy = gpu_commands_scratch(encoder->commands, GPU_MEMORY_UPLOAD, padded_size);

    bound->buffer->tracking.copy_work = tracker->work;
    if (!copy.buffer)
        return encoder->device->zeros->slice.address;
    memset(copy.mapped, 0, padded_size);
    if (on_cpu) {
        memcpy(copy.mapped, from.mapped, bound->size);
        return copy.address;
    }

    encoder->sync->next_buffer_uses = bound->buffer->uses;
    gpu_encode_copy_buffer(encoder, copy, from, bound->size);
    tracker_collect(
        tracker, gpu_access_bytes(copy, bound->size, GPU_SCOPE(GPU_SHADER_STAGES, GPU_ACCESS(SHADER_STORAGE_READ))), 0);
    return copy.address;
}

static VkDeviceAddress end_of(const struct gpu_storage *storage)
{
    return storage->slice.address + storage->size;
}

static inline void put_constants(struct tracker *tracker, struct stage_slots *slots, const struct slot_binding *binding,
                                 uint32_t *root)
{
    const struct gpu_buffer_binding *bound = &slots->constants[binding->slot];
    VkDeviceAddress address;
    uint64_t end; /* the offset from `address` of the end of a row of zeros */

    if (UNLIKELY(!bound->size)) {
        address = tracker->submitter.encoder.device->zeros->slice.address;
        end = GPU_ROW_SIZE;
    } else if (UNLIKELY(bound->size < binding->static_size)) {
        if (!tracker->is_collected_again)
            slots->padded[binding->slot] = pad_constants(tracker, bound, binding->static_size);
        address = slots->padded[binding->slot];
        end = binding->static_size;
    } else {
        bound->buffer->tracking.shader_work = tracker->work;
        address = bound->buffer->slice.address + bound->offset;
        end = binding->size_word == SHADER_NO_WORD ? 0 : end_of(bound->buffer->backing) - address;
    }
    put_address(&root[binding->word], address);
    if (binding->size_word != SHADER_NO_WORD) {
        root[binding->size_word] = bound->size / GPU_ROW_SIZE;
        root[binding->size_word + 1] = end / GPU_ROW_SIZE - 1;
    }
}

static NOINLINE void put_view_slow_path(struct tracker *tracker, enum shader_stage stage,
                                        const struct slot_binding *binding, struct gpu_view *view, uint32_t *root)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;

    if (view && view->dimension != binding->dimension)
        view = gpu_view_as(view, binding->dimension);
    if (view && view->desc.buffer) {
        view->desc.buffer->bind_mask |= 1u << stage;
        if (view->descriptor_rename_count != view->desc.buffer->rename_count)
            gpu_commands_keep_alive(encoder->commands, gpu_view_refresh_descriptor(view));
    }
    if (view)
        view->tracking->shader_work = tracker->work;
    if (view && view->tracking->is_declared &&
        (binding->writes || view->declared_work != tracker->work || view->declared_stage != stage))
        tracker_collect_view(tracker, stage, view, binding->writes);

    root[binding->word] = view ? view->index : binding->null_index;
    if (binding->bias_word != SHADER_NO_WORD)
        root[binding->bias_word] = view ? view->bias : 0;
    if (binding->counter_word == SHADER_NO_WORD)
        return;
    struct gpu_buffer *counter = view ? view->counter : NULL;
    put_address(&root[binding->counter_word],
                counter ? counter->slice.address : gpu_dummy_counter_address(encoder->device));
    if (counter)
        tracker_collect_buffer(tracker, counter, GPU_SCOPE(tracker_pipeline_stage(stage), GPU_STORAGE_ACCESS));
}

static NOINLINE void put_state(const struct tracker *tracker, enum shader_stage stage, const struct gpu_shader *shader,
                               uint32_t *root)
{
    static const struct gpu_spec_key none;
    const struct gpu_pipeline_state *state = &tracker->submitter.encoder.state.pipeline;
    const struct gpu_spec_key *key = stage == SHADER_PIXEL ? state->pixel_key : state->vertex_key;

    memcpy(root, (key ? key : &none)->words, shader->spec_key_words * sizeof(*root));
    if (shader->sample_count_word != SHADER_NO_WORD && state->formats)
        root[shader->sample_count_word] = gpu_raster_samples(state);
}

static NOINLINE void spill(struct tracker *tracker, const struct gpu_shader *shader)
{
    if (!gpu_encoder_spill_root(&tracker->submitter.encoder, tracker->long_root, shader->push_count,
                                shader->root_words))
        tracker->is_out_of_memory = true;
    memcpy(&tracker->push[shader->push_first], tracker->long_root,
           (shader->push_count + GPU_SPILL_WORDS) * sizeof(uint32_t));
}

void tracker_build_root(struct tracker *tracker, enum shader_stage stage, const struct gpu_shader *shader)
{
    struct stage_slots *slots = &tracker->slots.stages[stage];
    bool spills = shader->root_words > shader->push_count;
    uint32_t *root = spills ? tracker->long_root : &tracker->push[shader->push_first];
    const struct slot_binding *bindings = shader->bindings;
    unsigned i = 0;

    if (!shader->root_words)
        return;
    for (; i < shader->ends[SHADER_CBV]; i++)
        put_constants(tracker, slots, &bindings[i], root);
    for (; i < shader->ends[SHADER_SRV]; i++) {
        struct gpu_view *view = slots->views[bindings[i].slot];
        if (LIKELY(view && view->dimension == bindings[i].dimension && !view->needs_slow_path &&
                   bindings[i].bias_word == SHADER_NO_WORD)) {
            root[bindings[i].word] = view->index;
            view->tracking->shader_work = tracker->work;
        } else {
            put_view_slow_path(tracker, stage, &bindings[i], view, root);
        }
    }
    for (; i < shader->ends[SHADER_UAV]; i++) {
        struct gpu_view **storage =
            stage == SHADER_COMPUTE ? tracker->slots.compute_uavs : tracker->slots.graphics_uavs;
        put_view_slow_path(tracker, stage, &bindings[i], storage[bindings[i].slot], root);
    }
    for (; i < shader->ends[SHADER_SAMPLER]; i++) {
        const struct gpu_sampler *sampler = slots->samplers[bindings[i].slot];
        root[bindings[i].word] = sampler ? sampler->index : 0;
    }
    if (shader->spec_key_words || shader->sample_count_word != SHADER_NO_WORD)
        put_state(tracker, stage, shader, root);
    if (UNLIKELY(spills))
        spill(tracker, shader);

    tracker->push_first = MIN(tracker->push_first, shader->push_first);
    tracker->push_end =
        MAX(tracker->push_end, shader->push_first + shader->push_count + (spills ? GPU_SPILL_WORDS : 0u));
}

/* Updates only the constant buffer addresses of a root. Most draws change nothing else. */
static inline void update_constant_buffers(struct tracker *tracker, enum shader_stage stage,
                                           const struct gpu_shader *shader)
{
    if (UNLIKELY(shader->root_words > shader->push_count)) {
        tracker_build_root(tracker, stage, shader);
        return;
    }
    for (unsigned i = 0; i < shader->ends[SHADER_CBV]; i++) {
        const struct slot_binding *binding = &shader->bindings[i];
        uint32_t first = shader->push_first + binding->word;

        put_constants(tracker, &tracker->slots.stages[stage], binding, &tracker->push[shader->push_first]);
        tracker->push_first = MIN(tracker->push_first, first);
        tracker->push_end = MAX(tracker->push_end, first + (binding->size_word == SHADER_NO_WORD ? 2 : 4));
    }
}

/* Tracks the read of a vertex or index buffer. NULL if it is unbound, or the offset is past its end. */
static inline struct gpu_buffer *track_input(struct tracker *tracker, const struct gpu_buffer_binding *bound,
                                             bool is_indices)
{
    struct gpu_buffer *buffer = bound->buffer;

    if (!buffer || bound->offset >= buffer->size)
        return NULL;
    buffer->tracking.shader_work = tracker->work;
    if (UNLIKELY(buffer->tracking.is_declared))
        tracker_collect_buffer(tracker, buffer, is_indices ? GPU_SCOPE_INDICES : GPU_SCOPE_VERTICES);
    return buffer;
}

static void update_vertex_buffers(struct tracker *tracker)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;

    for_each_bit (slot, tracker->slots.changed_vertices) {
        const struct gpu_buffer_binding *bound = &tracker->slots.vertices[slot];
        const struct gpu_buffer *buffer = track_input(tracker, bound, false);
        if (buffer)
            gpu_set_vertex_buffer(&encoder->state, slot, buffer->slice.buffer, buffer->slice.offset + bound->offset,
                                  buffer->size - bound->offset, bound->size);
        else
            gpu_set_vertex_buffer(&encoder->state, slot, VK_NULL_HANDLE, 0, 0, 0);
    }
    tracker->slots.changed_vertices = 0;
}

static void update_index_buffer(struct tracker *tracker)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;
    const struct gpu_buffer_binding *bound = &tracker->slots.indices;
    const struct gpu_buffer *buffer = track_input(tracker, bound, true);
    uint64_t whole_indices = ~(uint64_t)(bound->size - 1), offset = bound->offset & whole_indices;
    struct gpu_index_buffer range = {.type = bound->size == 4 ? VK_INDEX_TYPE_UINT32 : VK_INDEX_TYPE_UINT16};

    if (buffer) {
        range.buffer = buffer->slice.buffer;
        range.offset = buffer->slice.offset + offset;
        range.size = (buffer->size - offset) & whole_indices;
    }
    gpu_set_index_buffer(&encoder->state, range);
}

static NOINLINE void update_so_targets(struct tracker *tracker)
{
    for (unsigned i = 0; i < GPU_STREAMS; i++) {
        struct gpu_buffer *buffer = tracker->slots.streams[i].buffer, *counter = tracker->slots.streams[i].counter;
        tracker->streams[i] = (struct gpu_so_target){0};
        if (!buffer || !counter)
            continue;
        tracker->streams[i] = (struct gpu_so_target){buffer->slice, counter->slice, buffer->size};
        tracker_collect_buffer(tracker, buffer, GPU_SCOPE_STREAM_OUTPUT);
        tracker_collect_buffer(tracker, counter, GPU_SCOPE_STREAM_OUTPUT);
    }
}

void tracker_update_bindings(struct tracker *tracker)
{
    struct gpu_shader *const *shaders = tracker->submitter.encoder.state.pipeline.shaders;
    const struct gpu_shader *geometry = shaders[SHADER_GEOMETRY];
    uint32_t whole = tracker->stale & STALE_GRAPHICS_ROOTS;

    for_each_bit (stage, whole) {
        if (shaders[stage])
            tracker_build_root(tracker, stage, shaders[stage]);
    }
    for_each_bit (stage, tracker->stale >> STALE_CONSTANTS_SHIFT & STALE_GRAPHICS_ROOTS & ~whole) {
        if (shaders[stage])
            update_constant_buffers(tracker, stage, shaders[stage]);
    }
    if (tracker->stale & STALE_VERTICES)
        update_vertex_buffers(tracker);
    if (tracker->stale & STALE_INDICES)
        update_index_buffer(tracker);
    if (UNLIKELY(geometry && geometry->stream_output))
        update_so_targets(tracker);
}
