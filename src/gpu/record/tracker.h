/*
 * The tracker replays records. It holds the slot bindings, builds the shaders' roots from them, and declares the
 * accesses of draws and dispatches to gpu/sync.
 *
 * Only resources that shaders or attachments can write are declared. For all others a draw just stores the number of
 * its render pass, which tells a later copy whether it must wait. The same numbers tell which copies can be hoisted
 * into the submission's prologue, where they end no render pass.
 */
#pragma once

#include "gpu/encode/barriers.h"
#include "gpu/encode/submitter.h"
#include "gpu/pipeline/compiled.h"
#include "gpu/record/records.h"

/* Bit N means that stage N's whole root is stale, and bit STALE_CONSTANTS_SHIFT + N only its constant buffers. */
enum {
    STALE_GRAPHICS_ROOTS = (1 << SHADER_GRAPHICS_STAGE_COUNT) - 1,
    STALE_VERTICES = 1 << SHADER_STAGE_COUNT,
    STALE_INDICES = STALE_VERTICES << 1,
    STALE_CONSTANTS_SHIFT = SHADER_STAGE_COUNT + 2,
    STALE_GRAPHICS =
        STALE_GRAPHICS_ROOTS | STALE_VERTICES | STALE_INDICES | STALE_GRAPHICS_ROOTS << STALE_CONSTANTS_SHIFT,
};

struct slots {
    struct stage_slots {
        struct gpu_buffer_binding constants[GPU_CONSTANT_SLOTS];
        VkDeviceAddress padded[GPU_CONSTANT_SLOTS]; /* copies of constant buffers that are too short */
        struct gpu_sampler *samplers[GPU_SAMPLER_SLOTS];
        struct gpu_view *views[GPU_SRV_SLOTS];
    } stages[SHADER_STAGE_COUNT];
    struct gpu_view *graphics_uavs[GPU_UAV_SLOTS], *compute_uavs[GPU_UAV_SLOTS];
    struct gpu_shader *compute;
    struct gpu_buffer_binding vertices[GPU_VERTEX_SLOTS], indices;
    uint32_t bound_vertices, changed_vertices; /* masks */
    struct {
        struct gpu_buffer *buffer, *counter;
    } streams[GPU_STREAMS];
    uint32_t buffer_target_slots;
    struct gpu_view *buffer_targets[GPU_COLOUR_TARGETS];
};

struct tracker {
    uint32_t stale;
    bool is_predicated_off; /* predication skips the current work */
    bool draws_nothing, is_out_of_memory;
    bool draw_writes; /* the draw writes UAVs, stream output or a buffer RTV */

    uint32_t work;           /* counts render passes and dispatches; each that is counted visits all its bindings */
    bool is_collected_again; /* the draw's bindings are being visited a second time */

    VECTOR(struct gpu_access) accesses; /* of the draw or dispatch that is being prepared */
    uint32_t accessed_buffer_uses;
    uint32_t epoch, first_work_of_epoch, first_work_of_submission;

    /* A predicate whose result the CPU does not know. The tracker has a reference to `query`, if there is one. */
    struct {
        struct gpu_query *query;
        bool skip_when;
    } predicate;

    uint32_t push[GPU_PUSH_WORDS], push_first, push_end;
    struct gpu_so_target streams[GPU_STREAMS];
    struct slots slots;
    uint32_t long_root[MAX_ROOT_WORDS];
    struct gpu_submitter submitter;
};

/* tracker.c */

struct tracker *tracker_create(struct gpu_device *device, bool draws_nothing);
void tracker_destroy(struct tracker *tracker);
void tracker_replay(struct tracker *tracker, const char *records); /* up to a RECORD_END */
void tracker_reset(struct tracker *tracker);
/* Submits the work so far without ending the current serial, so that the GPU can start on it. */
void tracker_submit_part(struct tracker *tracker);
void tracker_rename(struct tracker *tracker, struct gpu_buffer *buffer, struct gpu_storage *storage, uint32_t offset);
/* The prepare functions return false if the work must be dropped. Call tracker_finish_draw() after a draw. */
bool tracker_prepare_draw(struct tracker *tracker, struct gpu_buffer *arguments);
void tracker_finish_draw(struct tracker *tracker);
bool tracker_prepare_dispatch(struct tracker *tracker, struct gpu_buffer *arguments);

/* hazards.c */

static inline VkPipelineStageFlags2 tracker_pipeline_stage(enum shader_stage stage)
{
    if (stage == SHADER_COMPUTE)
        return GPU_STAGE(COMPUTE_SHADER);
    return stage == SHADER_PIXEL ? GPU_STAGE(FRAGMENT_SHADER) : GPU_STAGE(PRE_RASTERIZATION_SHADERS);
}

/* A draw or dispatch collects its accesses, resolves their hazards, is prepared, and then declares them. */
void tracker_begin_work(struct tracker *tracker);
void tracker_collect(struct tracker *tracker, struct gpu_access access, uint32_t buffer_uses);
void tracker_collect_buffer(struct tracker *tracker, struct gpu_buffer *buffer, struct gpu_scope scope);
void tracker_collect_view(struct tracker *tracker, enum shader_stage stage, struct gpu_view *view, bool writes);
void tracker_note_targets(struct tracker *tracker);
void tracker_declare_accesses(struct tracker *tracker, bool is_draw);

void tracker_begin_submission(struct tracker *tracker); /* call it after the submitter has submitted */
/* These ask about the current submission, without its prologue. NULL counts as unwritten. */
bool tracker_is_unused(const struct tracker *tracker, const struct gpu_tracking *resource);
bool tracker_is_unwritten(const struct tracker *tracker, const struct gpu_tracking *resource);
/* These bracket any transfer, which must use the encoder that is returned. `from` may be NULL. */
struct gpu_encoder *tracker_begin_copy(struct tracker *tracker, struct gpu_tracking *to, struct gpu_tracking *from);
void tracker_end_copy(struct gpu_encoder *encoder, const struct gpu_tracking *to);

/* predication.c */

enum predication { PREDICATED_ON_GPU, PREDICATED_ON_CPU }; /* whether conditional rendering applies to a command */

/* Call it before a command that obeys the predicate. If it returns false, the GPU may still skip the command. */
bool tracker_skips(struct tracker *tracker, enum predication predication);
void tracker_end_predicate(struct tracker *tracker);

/* buffer_targets.c */

void tracker_set_targets(struct tracker *tracker, const struct gpu_render_targets *targets);
void tracker_copy_buffer_targets(struct tracker *tracker, bool to_images);

/* roots.c: both functions also collect the accesses. */

void tracker_build_root(struct tracker *tracker, enum shader_stage stage, const struct gpu_shader *shader);
/* Rebuilds the stale roots, and rebinds the stale vertex and index buffers. */
void tracker_update_bindings(struct tracker *tracker);
