/*
 * Pipelines: one for each combination of shaders and state that is drawn with. A new one draws at once, with shader
 * objects and dynamic state. If it is used again, an optimised VkPipeline is compiled in the background and replaces
 * them. A pipeline lives until one of its shaders is destroyed.
 */
#pragma once

#include "gpu/pipeline/compiler.h"
#include "gpu/pipeline/interned.h"
#include "gpu/pipeline/shader.h"

/* The key of a pipeline, compared as bytes. Only the shaders and the specialisation keys may be NULL. */
struct gpu_pipeline_state {
    struct gpu_shader *shaders[SHADER_GRAPHICS_STAGE_COUNT];
    const struct gpu_spec_key *vertex_key, *pixel_key;
    const struct gpu_vertex_layout *layout;
    const struct gpu_blend *blend;
    const struct gpu_raster *raster; /* a gpu_raster.static_part */
    const struct gpu_depth *depth;
    const struct gpu_target_formats *formats;
    uint32_t sample_mask;
    uint8_t topology; /* a VkPrimitiveTopology, or 0xff for none */
    uint8_t control_points, restart, padding;
};

struct gpu_pipeline {
    struct gpu_pipeline_state state;
    _Atomic(VkPipeline) optimised;
    bool can_draw, writes, picks_viewport;
    uint32_t vertex_slots; /* a mask of the vertex buffer slots that it reads */
    uint32_t null_slot;    /* a mask with the slot that is bound to null for missing attributes */
    atomic_uint uses;

    VkShaderEXT objects[SHADER_GRAPHICS_STAGE_COUNT];
    struct shader_variant variants[SHADER_GRAPHICS_STAGE_COUNT];
    struct job job;
    struct pipeline_link {
        struct list link;
        struct gpu_pipeline *pipeline;
    } links[SHADER_GRAPHICS_STAGE_COUNT];
};

/* NULL: out of memory. With `is_precompile`, no draw is waiting, and optimisation starts at once. */
struct gpu_pipeline *gpu_pipeline_for(struct gpu_device *device, const struct gpu_pipeline_state *state,
                                      bool is_precompile);

/* For gpu/ itself. */

bool gpu_uses_shader_objects(const struct gpu_device *device);
/* Call it for each bind of a pipeline that is not optimised yet. */
void gpu_pipeline_note_use(struct gpu_device *device, struct gpu_pipeline *pipeline);
void gpu_pipelines_destroy_for(struct gpu_shader *shader);
