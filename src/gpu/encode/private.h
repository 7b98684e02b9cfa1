/* The private members and functions of an encoder. Only encode/ includes this. */
#pragma once

#include "gpu/encode/barriers.h"
#include "gpu/pipeline/meta.h"

enum { PIPELINE_CACHE_BITS = 11, FORMAT_CACHE_SIZE = 61, MAX_PENDING_CLEARS = 12, MAX_DISCARDS = 12 };
enum { MAX_GROUPS = 65535 }; /* of a dispatch, along one axis */

struct encoder_private {
    uint32_t flags; /* enum gpu_encoder_flags */
    uint32_t open_labels;
    struct gpu_predicate predicate;

    /* What the command buffer has bound. */
    struct {
        const struct gpu_pipeline *shader_objects; /* the pipeline whose shader objects and dynamic state are set */
        VkPipeline optimised, compute;
    } bound;

    struct pass_state {
        /* Of the targets in the draw state. */
        VkExtent2D area;
        uint32_t layers;
        bool sample_counts_match;

        /* The render pass stays open until a command needs it to end, even if other targets have been set. */
        bool is_open;
        struct open_pass {
            struct gpu_render_targets targets;
            VkExtent2D area;
            uint32_t forced_samples;
        } open; /* or the command buffer's last */

        uint32_t clear_count, discard_count;
        struct gpu_clear clears[MAX_PENDING_CLEARS];
        struct gpu_access discards[MAX_DISCARDS]; /* subresources that nothing has written since they were discarded */
    } pass;

    struct gpu_sync sync;
    VECTOR(struct gpu_object *) held;

    struct query_state {
        struct list active;
        struct gpu_query_slot *running[ACTIVE_QUERY_SLOTS];
        bool is_running, is_paused;
    } queries;

    /* Caches in front of the device's tables, which have locks. */
    struct cached_pipeline {
        uint64_t hash;
        struct gpu_pipeline *pipeline;
    } pipeline_cache[1 << PIPELINE_CACHE_BITS];
    const struct gpu_target_formats *format_cache[FORMAT_CACHE_SIZE];
};

/* barriers.c */

/* In a list, keeps an object alive until the command buffer ends. */
void gpu_encoder_hold(struct gpu_encoder *encoder, const struct gpu_object *object);
/* gpu_encoder_resolve_hazards() without the pending clears. */
void gpu_encoder_order_after_declared(struct gpu_encoder *encoder, const struct gpu_access *accesses, size_t count);
void gpu_encoder_emit_barriers(struct gpu_encoder *encoder);

/* encoder.c */

void gpu_encoder_bind_heaps(struct gpu_encoder *encoder);
/* Call gpu_encoder_begin_work() first. `parameters` are the shader's push constants. */
void gpu_encode_meta_dispatch(struct gpu_encoder *encoder, enum meta_shader which, const void *parameters, size_t size,
                              VkExtent3D groups);

/* draw.c */

/* The part of `rect` that lies within `extent`. Its extent is zero if there is none. */
VkRect2D gpu_clip_rect(VkRect2D rect, VkExtent2D extent);

/* pass.c */

bool gpu_encoder_begin_pass(struct gpu_encoder *encoder);
void gpu_encoder_end_pass(struct gpu_encoder *encoder);
/* Executes the pending clears that overlap `within`, or all if it is NULL. */
void gpu_encoder_flush_clears(struct gpu_encoder *encoder, const struct gpu_access *within);
/* An empty render pass that resolves `from` into `to`. */
void gpu_encoder_resolve_pass(struct gpu_encoder *encoder, struct gpu_view *to, struct gpu_view *from,
                              VkResolveModeFlagBits mode);

/* queries.c */

void gpu_encoder_resume_queries(struct gpu_encoder *encoder);
