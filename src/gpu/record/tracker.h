/*
 * The tracker replays records. It holds the slot bindings, builds the shaders' roots from them, and places barriers
 * between conflicting accesses.
 *
 * Every barrier is a full one, and starts a new epoch. Each resource keeps range masks of its accesses in the current
 * epoch. Draws skip that for resources that only copies can write: instead, a copy waits for all earlier draws, and a
 * draw for all earlier copies.
 */
#pragma once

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

enum access { ACCESS_READ, ACCESS_WRITE, ACCESS_RENDER };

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

    uint64_t epoch;
    bool needs_barrier;         /* a tracked access conflicts with an earlier one in this epoch */
    bool has_drawn, has_copied; /* in this epoch */
    bool is_after_barrier;      /* the draw's bindings are being tracked again, in a new epoch */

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

void tracker_access(struct tracker *tracker, struct gpu_hazards *hazards, uint64_t range_mask, enum access access);
void tracker_access_view(struct tracker *tracker, const struct gpu_view *view, enum access access);
void tracker_access_targets(struct tracker *tracker);
void tracker_barrier(struct tracker *tracker);
void tracker_start_epoch(struct tracker *tracker); /* call it after a barrier that was placed elsewhere */

struct access_range {
    struct gpu_hazards *hazards; /* may be NULL */
    uint64_t range_mask;
};

struct access_range range_of_buffer(struct gpu_buffer *buffer, uint64_t offset, uint64_t size);
struct access_range range_of_region(const struct gpu_region *region);
struct access_range range_of_view(const struct gpu_view *view);
/* Call it before any copy. It ends the render pass, and places a barrier if there is a hazard. */
void tracker_prepare_copy(struct tracker *tracker, struct access_range written, struct access_range read);

/* buffer_targets.c */

void tracker_set_targets(struct tracker *tracker, const struct gpu_render_targets *targets);
void tracker_copy_buffer_targets(struct tracker *tracker, bool to_images);

/* roots.c: both functions also track the accesses. */

void tracker_build_root(struct tracker *tracker, enum shader_stage stage, const struct gpu_shader *shader);
/* Rebuilds the stale roots, and rebinds the stale vertex and index buffers. */
void tracker_update_bindings(struct tracker *tracker);
