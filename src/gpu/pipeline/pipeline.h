/*
 * Pipelines: one for each combination of shaders and state that has been drawn with. A new one draws at once, from
 * shader objects and dynamic state. If it is used again, a linked and specialised Vulkan pipeline is compiled in the
 * background and takes over. A pipeline lives until one of its shaders is destroyed.
 */
#pragma once

#include "gpu/pipeline/compiler.h"
#include "gpu/pipeline/interned.h"
#include "gpu/pipeline/shader.h"

/* Compared as bytes. Only shaders and words may be NULL. */
struct gpu_pipeline_state {
    struct gpu_shader *shaders[SHADER_GRAPHICS_STAGE_COUNT];
    const struct gpu_words *vertex_words, *pixel_words;
    const struct gpu_vertex_layout *layout;
    const struct gpu_blend *blend;
    const struct gpu_raster *raster; /* a shape */
    const struct gpu_depth *depth;
    const struct gpu_target_formats *formats;
    uint32_t sample_mask;
    uint8_t topology; /* a VkPrimitiveTopology, or 0xff for none */
    uint8_t control_points, restart, padding;
};

struct gpu_pipeline {
    struct gpu_pipeline_state state;
    _Atomic(VkPipeline) linked;
    bool can_draw, writes, picks_viewport;
    uint32_t vertex_slots; /* those that it reads */
    uint32_t spare_slot;   /* a mask: the slot that must be empty, since missing attributes are read from it */
    atomic_uint uses;

    VkShaderEXT objects[SHADER_GRAPHICS_STAGE_COUNT];
    struct shader_variant variants[SHADER_GRAPHICS_STAGE_COUNT];
    struct job job;
    struct pipeline_link {
        struct list link;
        struct gpu_pipeline *pipeline;
    } links[SHADER_GRAPHICS_STAGE_COUNT];
};

/* NULL when memory has run out. With `ahead`, no draw is waiting, and the linked form is started at once. */
struct gpu_pipeline *gpu_pipeline_for(struct gpu_device *device, const struct gpu_pipeline_state *state, bool ahead);

/* For gpu/ itself. */

bool gpu_uses_shader_objects(const struct gpu_device *device);
/* Call it for each bind of a pipeline that is not linked yet. */
void gpu_pipeline_note_use(struct gpu_device *device, struct gpu_pipeline *pipeline);
void gpu_pipelines_forget(struct gpu_shader *shader);
