/*
 * Converts a pipeline's fixed-function state to Vulkan's, for shader objects and optimised pipelines. For gpu/ alone.
 */
#pragma once

#include "gpu/pipeline/pipeline.h"

struct fixed_vertex_input {
    uint32_t binding_count, attribute_count;
    VkVertexInputBindingDescription2EXT bindings[GPU_VERTEX_SLOTS];
    VkVertexInputAttributeDescription2EXT attributes[GPU_VERTEX_ATTRIBUTES];
};

struct fixed_raster {
    VkPipelineRasterizationStateCreateInfo core;
    bool clips_depth;
    VkConservativeRasterizationModeEXT conservative;
    VkLineRasterizationModeEXT lines;
    uint32_t stream;
    VkSampleCountFlagBits samples;
    bool restarts;
};

struct fixed_blend {
    uint32_t count;
    VkPipelineColorBlendAttachmentState targets[GPU_COLOUR_TARGETS];
    bool alpha_to_coverage, uses_logic_op;
};

void gpu_fixed_vertex_input(const struct gpu_device *device, const struct gpu_pipeline *pipeline,
                            struct fixed_vertex_input *input);
struct fixed_raster gpu_fixed_raster(const struct gpu_device *device, const struct gpu_pipeline_state *state);
struct fixed_blend gpu_fixed_blend(const struct gpu_device *device, const struct gpu_pipeline_state *state);
VkPipelineDepthStencilStateCreateInfo gpu_fixed_depth(const struct gpu_pipeline_state *state);

bool gpu_blends_two_sources(const struct gpu_pipeline_state *state);
uint8_t gpu_alpha_targets(const struct gpu_device *device, const struct gpu_target_formats *formats);
uint32_t gpu_colour_target_count(const struct gpu_target_formats *formats);
uint32_t gpu_raster_samples(const struct gpu_pipeline_state *state);

/* Whether the optimised pipeline has static strides. Dynamic strides must be set even if no vertex buffer is read. */
static inline bool gpu_fixes_strides(const struct gpu_pipeline *pipeline)
{
    return pipeline->state.layout->key.has_strides || !(pipeline->vertex_slots | pipeline->null_slot);
}

/* optimised.c */
VkPipeline gpu_compile_optimised(struct gpu_device *device, const struct gpu_pipeline *pipeline);
/* shader_objects.c: binds the shader objects, and sets the state that differs from `before`'s, which may be NULL. */
void gpu_bind_shader_objects(struct gpu_device *device, VkCommandBuffer commands, const struct gpu_pipeline *pipeline,
                             const struct gpu_pipeline *before);
