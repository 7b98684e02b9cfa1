/* The worker's inner loop: bindings, draws and dispatches. */
#include "gpu/record/tracker.h"

#include "gpu/encode/work.h"

#include <string.h>

/* Records are prefetched, since they were written on another core. */
enum { MAX_MERGED_DRAWS = 256, PREFETCH_DISTANCE = 8 * CACHE_LINE };

struct tracker *tracker_create(struct gpu_device *device, bool draws_nothing)
{
    struct tracker *tracker = NEW(struct tracker);

    if (!tracker)
        return NULL;
    tracker->draws_nothing = draws_nothing;

    if (!gpu_submitter_init(&tracker->submitter, device, device->queue)) {
        tracker_destroy(tracker);
        return NULL;
    }
    tracker_begin_submission(tracker);
    tracker_reset(tracker);
    return tracker;
}

void tracker_destroy(struct tracker *tracker)
{
    if (!tracker)
        return;
    gpu_submitter_finish(&tracker->submitter);
    gpu_release(tracker->predicate.query);
    vector_free(&tracker->accesses);
    memory_free(tracker);
}

void tracker_reset(struct tracker *tracker)
{
    memset(&tracker->slots, 0, sizeof(tracker->slots));
    gpu_encoder_reset_state(&tracker->submitter.encoder);
    tracker->stale = STALE_GRAPHICS;
    tracker_end_predicate(tracker);
}

static void mark_stale(struct tracker *tracker, uint32_t what)
{
    tracker->stale |= what;
    if (what & STALE_VERTICES)
        tracker->slots.changed_vertices |= tracker->slots.bound_vertices;
}

void tracker_rename(struct tracker *tracker, struct gpu_buffer *buffer, struct gpu_storage *storage, uint32_t offset)
{
    buffer->slice = gpu_slice_at(storage->slice, offset);
    buffer->backing = storage;
    buffer->rename_count++;
    mark_stale(tracker, buffer->bind_mask);
}

static void update_graphics(struct tracker *tracker, struct gpu_buffer *arguments)
{
    tracker_update_bindings(tracker);
    if (arguments)
        tracker_collect_buffer(tracker, arguments, GPU_SCOPE_ARGUMENTS);
}

static void resolve_hazards(struct tracker *tracker)
{
    gpu_encoder_resolve_hazards(&tracker->submitter.encoder, tracker->accesses.items, tracker->accesses.count);
}

/* Between render passes, any resource may have been written and the push constants overwritten. */
static void visit_all_bindings(struct tracker *tracker, struct gpu_buffer *arguments)
{
    tracker_begin_work(tracker);
    tracker_note_targets(tracker);
    mark_stale(tracker, STALE_GRAPHICS);
    update_graphics(tracker, arguments);
    resolve_hazards(tracker);
}

/* What a dropped draw has noted in its views was never declared, so the next draw starts over. */
static NOINLINE bool drop_draw(struct tracker *tracker)
{
    gpu_encoder_revalidate_pass(&tracker->submitter.encoder);
    return false;
}

static bool prepare_and_declare(struct tracker *tracker)
{
    if (!gpu_encoder_prepare_draw(&tracker->submitter.encoder))
        return false;
    tracker_declare_accesses(tracker, true);
    return true;
}

static NOINLINE bool prepare_first_draw(struct tracker *tracker, struct gpu_buffer *arguments)
{
    if (tracker_skips(tracker, PREDICATED_ON_GPU))
        return false;
    tracker_copy_buffer_targets(tracker, true);
    visit_all_bindings(tracker, arguments);
    return prepare_and_declare(tracker);
}

/* If a hazard ends the render pass, the unchanged bindings must be declared again too. */
static NOINLINE bool prepare_with_accesses(struct tracker *tracker, struct gpu_buffer *arguments)
{
    resolve_hazards(tracker);
    if (tracker->submitter.encoder.state.dirty & GPU_DIRTY_PASS) {
        tracker->is_collected_again = true;
        visit_all_bindings(tracker, arguments);
        tracker->is_collected_again = false;
    }
    return prepare_and_declare(tracker);
}

static inline bool prepare_later_draw(struct tracker *tracker, struct gpu_buffer *arguments)
{
    update_graphics(tracker, arguments);
    if (UNLIKELY(tracker->accesses.count))
        return prepare_with_accesses(tracker, arguments);
    return gpu_encoder_prepare_draw(&tracker->submitter.encoder);
}

static bool push_root(struct tracker *tracker)
{
    if (UNLIKELY(tracker->is_out_of_memory)) {
        tracker->is_out_of_memory = false;
        return false;
    }
    if (tracker->push_first < tracker->push_end)
        gpu_encoder_push(&tracker->submitter.encoder, tracker->push_first, tracker->push_end - tracker->push_first,
                         &tracker->push[tracker->push_first]);

    return true;
}

static bool streams_out(const struct tracker *tracker)
{
    const struct gpu_shader *geometry = tracker->submitter.encoder.state.pipeline.shaders[SHADER_GEOMETRY];

    return geometry && geometry->stream_output;
}

NOINLINE void tracker_submit_part(struct tracker *tracker)
{
    gpu_submitter_submit(&tracker->submitter, 0, VK_NULL_HANDLE, VK_NULL_HANDLE);
    tracker_begin_submission(tracker);
}

bool tracker_prepare_draw(struct tracker *tracker, struct gpu_buffer *arguments)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;

    if (UNLIKELY(tracker->is_predicated_off | tracker->draws_nothing))
        return false;
    if (gpu_encoder_is_full(encoder))
        tracker_submit_part(tracker);
    if (!((tracker->stale & STALE_GRAPHICS) | encoder->state.dirty) && !arguments)
        return gpu_encoder_prepare_draw(encoder);

    tracker->push_first = GPU_PUSH_WORDS;
    tracker->push_end = 0;
    bool is_prepared = UNLIKELY(encoder->state.dirty & GPU_DIRTY_PASS) ? prepare_first_draw(tracker, arguments)
                                                                       : prepare_later_draw(tracker, arguments);
    if (UNLIKELY(!is_prepared || !push_root(tracker)))
        return drop_draw(tracker);
    tracker->stale = 0;
    tracker->draw_writes = encoder->pipeline->writes | (tracker->slots.buffer_target_slots != 0);
    if (UNLIKELY(encoder->pipeline->writes) && streams_out(tracker))
        gpu_encoder_begin_stream_output(encoder, tracker->streams);
    return true;
}

/*
 * After a draw with side effects, the next draw must collect its accesses again to find the hazard, even if they are
 * unchanged.
 */
void tracker_finish_draw(struct tracker *tracker)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;

    if (LIKELY(!tracker->draw_writes))
        return;
    if (streams_out(tracker))
        gpu_encoder_end_stream_output(encoder, tracker->streams);
    tracker_copy_buffer_targets(tracker, false);
    tracker->stale |= STALE_GRAPHICS_ROOTS;
}

bool tracker_prepare_dispatch(struct tracker *tracker, struct gpu_buffer *arguments)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;
    struct gpu_shader *shader = tracker->slots.compute;

    if (tracker->draws_nothing || !shader)
        return false;
    if (gpu_encoder_is_full(encoder))
        tracker_submit_part(tracker);
    if (tracker_skips(tracker, PREDICATED_ON_GPU))
        return false;
    tracker->push_first = GPU_PUSH_WORDS;
    tracker->push_end = 0;
    tracker_begin_work(tracker);
    tracker_build_root(tracker, SHADER_COMPUTE, shader);
    if (arguments)
        tracker_collect_buffer(tracker, arguments, GPU_SCOPE_ARGUMENTS);
    resolve_hazards(tracker);
    if (!gpu_encoder_prepare_dispatch(encoder, shader))
        return false;
    tracker_declare_accesses(tracker, false);
    return push_root(tracker);
}

static bool can_merge(const struct record_draw *first, const struct record_draw *next)
{
    return next->header.type == first->header.type && next->instances == first->instances &&
           next->first_instance == first->first_instance;
}

/* Merges consecutive draws into one multi-draw. Returns the record after the last of them. */
static NOINLINE const struct record_draw *multi_draw(struct gpu_encoder *encoder, const struct record_draw *first)
{
    VkMultiDrawIndexedInfoEXT indexed[MAX_MERGED_DRAWS];
    VkMultiDrawInfoEXT plain[MAX_MERGED_DRAWS];
    const struct record_draw *draw = first;
    uint32_t count = 0;

    for (; count < MAX_MERGED_DRAWS && can_merge(first, draw); count++, draw++) {
        indexed[count] = (VkMultiDrawIndexedInfoEXT){draw->first, draw->header.value, draw->base_vertex};
        plain[count] = (VkMultiDrawInfoEXT){draw->first, draw->header.value};
    }
    bool is_indexed = first->header.type == RECORD_DRAW_INDEXED;
    gpu_encode_multi_draw(encoder, is_indexed, count, is_indexed ? (void *)indexed : plain, first->instances,
                          first->first_instance);
    return draw;
}

static const struct record_draw *replay_draw(struct tracker *tracker, const struct record_draw *draw)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;

    if (!draw->header.value || !draw->instances || !tracker_prepare_draw(tracker, NULL))
        return draw + 1;
    if (can_merge(draw, draw + 1) && !tracker->draw_writes && encoder->device->capabilities->multi_draw.multiDraw)
        return multi_draw(encoder, draw);

    if (draw->header.type == RECORD_DRAW)
        gpu_encode_draw(
            encoder, (VkDrawIndirectCommand){draw->header.value, draw->instances, draw->first, draw->first_instance});
    else
        gpu_encode_indexed_draw(encoder,
                                (VkDrawIndexedIndirectCommand){draw->header.value, draw->instances, draw->first,
                                                               draw->base_vertex, draw->first_instance});
    tracker_finish_draw(tracker);
    return draw + 1;
}

static void replay_dispatch(struct tracker *tracker, const struct record_draw *dispatch)
{
    if (tracker_prepare_dispatch(tracker, NULL))
        gpu_encode_dispatch(&tracker->submitter.encoder, dispatch->header.value, dispatch->instances, dispatch->first);
}

static void replay_buffer(struct tracker *tracker, const struct record_buffer *record)
{
    struct gpu_buffer_binding binding = record->binding;
    struct slots *slots = &tracker->slots;
    uint32_t slot = record->header.value, stale_bit;

    if (record->header.type == RECORD_CONSTANTS) {
        uint64_t size = binding.buffer ? binding.buffer->size : 0;
        binding.size = binding.offset < size ? MIN(binding.size, size - binding.offset) : 0;
        slots->stages[record->header.stage].constants[slot] = binding;
        stale_bit = 1u << (STALE_CONSTANTS_SHIFT + record->header.stage);
    } else if (record->header.type == RECORD_VERTICES) {
        slots->vertices[slot] = binding;
        slots->changed_vertices |= 1u << slot;
        slots->bound_vertices = (slots->bound_vertices & ~(1u << slot)) | (uint32_t)!!binding.buffer << slot;
        stale_bit = STALE_VERTICES;
    } else {
        slots->indices = binding;
        stale_bit = STALE_INDICES;
    }
    tracker->stale |= stale_bit;
    if (binding.buffer)
        binding.buffer->bind_mask |= stale_bit;
}

static void replay_shader(struct tracker *tracker, enum shader_stage stage, struct gpu_shader *shader)
{
    if (stage == SHADER_COMPUTE) {
        tracker->slots.compute = shader;
        return;
    }
    gpu_set_shader(&tracker->submitter.encoder.state, stage, shader);
    tracker->stale |= 1u << stage;
}

/* Replays the state that is passed straight to the encoder. */
static void replay_state(struct tracker *tracker, const struct record *record)
{
    struct gpu_draw_state *state = &tracker->submitter.encoder.state;
    const struct gpu_device *device = tracker->submitter.encoder.device;
    const struct record_pointer *with = (const void *)record;

    switch (record->type) {
    case RECORD_SPEC_KEY:
        gpu_set_spec_key(state, record->stage, with->pointer);
        tracker->stale |= 1u << record->stage;
        break;
    case RECORD_VERTEX_LAYOUT:
        gpu_set_vertex_layout(state, with->pointer ? with->pointer : device->default_vertex_layout);
        break;
    case RECORD_TOPOLOGY:
        gpu_set_topology(state, record->value, record->stage >> 1);
        gpu_set_primitive_restart(state, record->stage & 1);
        break;
    case RECORD_BLEND:
        gpu_set_blend(state, with->pointer ? with->pointer : device->default_blend, record->value);
        break;
    case RECORD_RASTER:
        gpu_set_raster(state, with->pointer ? with->pointer : device->default_raster);
        tracker->stale |= 1u << SHADER_PIXEL; /* its root has the sample count */
        break;
    default:
        gpu_set_depth(state, with->pointer ? with->pointer : device->default_depth);
        gpu_set_stencil_reference(state, record->value, record->value);
    }
}

static void replay_array(struct gpu_draw_state *state, const struct record_array *record)
{
    const void *elements = record->elements;

    if (record->header.type == RECORD_BLEND_FACTOR)
        gpu_set_blend_factor(state, elements);
    else if (record->header.type == RECORD_VIEWPORTS)
        gpu_set_viewports(state, record->header.value, elements);
    else
        gpu_set_scissors(state, record->header.value, elements);
}

static void replay_other(struct tracker *tracker, const struct record *record)
{
    const struct record_pointer *with = (const void *)record;
    const struct record_so_target *target = (const void *)record;
    const struct record_call *call = (const void *)record;
    struct slots *slots = &tracker->slots;

    switch (record->type) {
    case RECORD_UAV:
        (record->stage == SHADER_COMPUTE ? slots->compute_uavs : slots->graphics_uavs)[record->value] =
            (struct gpu_view *)with->pointer;
        tracker->stale |= record->stage == SHADER_COMPUTE ? 0 : STALE_GRAPHICS_ROOTS;
        break;
    case RECORD_SAMPLER:
        slots->stages[record->stage].samplers[record->value] = (struct gpu_sampler *)with->pointer;
        tracker->stale |= 1u << record->stage;
        break;
    case RECORD_CONSTANTS:
    case RECORD_VERTICES:
    case RECORD_INDICES:
        replay_buffer(tracker, (const void *)record);
        break;
    case RECORD_SHADER:
        replay_shader(tracker, record->stage, (struct gpu_shader *)with->pointer);
        break;
    case RECORD_BLEND_FACTOR:
    case RECORD_VIEWPORTS:
    case RECORD_SCISSORS:
        replay_array(&tracker->submitter.encoder.state, (const void *)record);
        break;
    case RECORD_TARGETS:
        tracker_set_targets(tracker, &((const struct record_targets *)record)->targets);
        break;
    case RECORD_SO_TARGET:
        slots->streams[record->value].buffer = target->buffer;
        slots->streams[record->value].counter = target->counter;
        break;
    case RECORD_DISPATCH:
        replay_dispatch(tracker, (const void *)record);
        break;
    case RECORD_CALL:
        call->replay(tracker, call->arguments);
        break;
    default:
        replay_state(tracker, record);
    }
}

void tracker_replay(struct tracker *tracker, const char *records)
{
    for (;;) {
        const struct record *record = (const void *)records;
        if (record->type == RECORD_END)
            return;
        __builtin_prefetch(records + PREFETCH_DISTANCE);
        if (record->type <= RECORD_DRAW_INDEXED) {
            records = (const char *)replay_draw(tracker, (const void *)record);
            continue;
        }
        if (record->type == RECORD_RENAME) {
            const struct record_rename *rename = (const void *)record;
            tracker_rename(tracker, rename->buffer, rename->storage, record->value);
        } else if (record->type == RECORD_SRV) {
            const struct record_pointer *view = (const void *)record;
            tracker->slots.stages[record->stage].views[record->value] = (struct gpu_view *)view->pointer;
            tracker->stale |= 1u << record->stage;
        } else {
            replay_other(tracker, record);
        }
        records += record->size;
    }
}
