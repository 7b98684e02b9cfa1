/* The private members and functions of an encoder. Only encode/ includes this. */
#pragma once

#include "gpu/encode/encoder.h"
#include "gpu/pipeline/meta.h"

enum { PIPELINE_CACHE_BITS = 11, FORMAT_CACHE_SIZE = 61, MAX_PENDING_CLEARS = 12, MAX_RENDERED = 32 };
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
        VkExtent2D area;
        uint32_t layers, forced_samples;
        bool is_open, sample_counts_match;
        uint32_t clear_count;
        struct gpu_clear clears[MAX_PENDING_CLEARS];
    } pass;

    /* The work since the last barrier. */
    struct hazard_state {
        VkAccessFlags2 writes; /* not zero after any work at all */
        bool has_final_barrier;
        uint32_t barrier_count, rendered_count;
        struct rendered {
            const struct gpu_image *image;
            uint64_t range_mask;
        } rendered[MAX_RENDERED]; /* the attachments of its render passes */
    } hazards;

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

/* encoder.c */

void gpu_encoder_bind_heaps(struct gpu_encoder *encoder);
/* `parameters` are the shader's push constants. */
void gpu_encode_meta_dispatch(struct gpu_encoder *encoder, enum meta_shader which, const void *parameters, size_t size,
                              VkExtent3D groups);

/* draw.c */

/* The part of `rect` that lies within `extent`. Its extent is zero if there is none. */
VkRect2D gpu_clip_rect(VkRect2D rect, VkExtent2D extent);

/* pass.c */

bool gpu_encoder_begin_pass(struct gpu_encoder *encoder);
void gpu_encoder_end_pass(struct gpu_encoder *encoder);
/* Executes the pending clears. With `keep_load_ops`, those that the next render pass can take stay pending. */
void gpu_encoder_flush_clears(struct gpu_encoder *encoder, bool keep_load_ops);
/* An empty render pass that resolves `from` into `to`. */
void gpu_encoder_resolve_pass(struct gpu_encoder *encoder, struct gpu_view *to, struct gpu_view *from,
                              VkResolveModeFlagBits mode);

/* queries.c */

void gpu_encoder_resume_queries(struct gpu_encoder *encoder);
