/* Compiles an optimised pipeline: stages linked, specialisation keys folded in, and only a few states left dynamic. */
#include "gpu/pipeline/precompile/precompile.h"
#include "gpu/pipeline/fixed.h"

struct static_vertex_input {
    VkPipelineVertexInputStateCreateInfo info;
    VkPipelineVertexInputDivisorStateCreateInfoEXT divisor_info;
    VkVertexInputBindingDescription bindings[GPU_VERTEX_SLOTS];
    VkVertexInputBindingDivisorDescriptionEXT divisors[GPU_VERTEX_SLOTS];
    VkVertexInputAttributeDescription attributes[GPU_VERTEX_ATTRIBUTES];
};

struct static_raster {
    struct fixed_raster fixed;
    VkPipelineRasterizationDepthClipStateCreateInfoEXT clip;
    VkPipelineRasterizationConservativeStateCreateInfoEXT conservative;
    VkPipelineRasterizationLineStateCreateInfoEXT lines;
    VkPipelineRasterizationStateStreamCreateInfoEXT stream;
};

static void describe_vertex_input(const struct gpu_device *device, const struct gpu_pipeline *pipeline,
                                  struct static_vertex_input *input)
{
    struct fixed_vertex_input fixed;
    uint32_t divisor_count = 0;

    gpu_fixed_vertex_input(device, pipeline, &fixed);
    for (uint32_t i = 0; i < fixed.binding_count; i++) {
        const VkVertexInputBindingDescription2EXT *from = &fixed.bindings[i];
        input->bindings[i] = (VkVertexInputBindingDescription){from->binding, from->stride, from->inputRate};
        if (from->divisor != 1)
            input->divisors[divisor_count++] =
                (VkVertexInputBindingDivisorDescriptionEXT){from->binding, from->divisor};
    }
    for (uint32_t i = 0; i < fixed.attribute_count; i++) {
        const VkVertexInputAttributeDescription2EXT *from = &fixed.attributes[i];
        input->attributes[i] =
            (VkVertexInputAttributeDescription){from->location, from->binding, from->format, from->offset};
    }
    input->divisor_info = (VkPipelineVertexInputDivisorStateCreateInfoEXT){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO_EXT,
        .vertexBindingDivisorCount = divisor_count,
        .pVertexBindingDivisors = input->divisors,
    };
    input->info = (VkPipelineVertexInputStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        .pNext = divisor_count ? &input->divisor_info : NULL,
        .vertexBindingDescriptionCount = fixed.binding_count,
        .pVertexBindingDescriptions = input->bindings,
        .vertexAttributeDescriptionCount = fixed.attribute_count,
        .pVertexAttributeDescriptions = input->attributes,
    };
}

static void describe_raster(const struct gpu_device *device, const struct gpu_pipeline_state *state,
                            struct static_raster *raster)
{
    struct fixed_raster fixed = gpu_fixed_raster(device, state);

    *raster = (struct static_raster){
        .fixed = fixed,
        .clip = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT,
                 .depthClipEnable = fixed.clips_depth},
        .conservative = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_CONSERVATIVE_STATE_CREATE_INFO_EXT,
                         .conservativeRasterizationMode = fixed.conservative},
        .lines = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT,
                  .lineRasterizationMode = fixed.lines},
        .stream = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT,
                   .rasterizationStream = fixed.stream},
    };
    if (device->capabilities->depth_clip_enable.depthClipEnable)
        gpu_chain(&raster->fixed.core.pNext, &raster->clip);
    if (fixed.conservative)
        gpu_chain(&raster->fixed.core.pNext, &raster->conservative);
    if (fixed.lines)
        gpu_chain(&raster->fixed.core.pNext, &raster->lines);
    if (fixed.stream)
        gpu_chain(&raster->fixed.core.pNext, &raster->stream);
}

static VkPipelineRenderingCreateInfo describe_targets(const struct gpu_device *device,
                                                      const struct gpu_target_formats *formats,
                                                      VkFormat colours[GPU_COLOUR_TARGETS])
{
    VkFormat depth = device->capabilities->formats[formats->depth].depth_format;

    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++)
        colours[i] = device->capabilities->formats[formats->colours[i]].format;
    return (VkPipelineRenderingCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .colorAttachmentCount = gpu_colour_target_count(formats),
        .pColorAttachmentFormats = colours,
        .depthAttachmentFormat = depth,
        .stencilAttachmentFormat =
            depth && gpu_format(formats->depth)->flags & GPU_FORMAT_STENCIL ? depth : VK_FORMAT_UNDEFINED,
    };
}

static VkPipeline create_pipeline(struct gpu_device *device, const struct gpu_pipeline *pipeline,
                                  const VkPipelineShaderStageCreateInfo *stages, uint32_t stage_count)
{
    static const VkDynamicState dynamic[] = {
        VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, /* only with discard on: static discard would ignore other state */
        VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT,
        VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT,
        VK_DYNAMIC_STATE_DEPTH_BIAS,
        VK_DYNAMIC_STATE_BLEND_CONSTANTS,
        VK_DYNAMIC_STATE_STENCIL_REFERENCE,
        VK_DYNAMIC_STATE_DEPTH_BOUNDS,
        VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE, /* last, so that a layout with static strides can omit it */
    };
    const struct gpu_pipeline_state *state = &pipeline->state;
    struct static_vertex_input vertex_input;
    struct static_raster raster;
    struct fixed_blend blend = gpu_fixed_blend(device, state);
    VkPipelineDepthStencilStateCreateInfo depth = gpu_fixed_depth(state);
    VkFormat colours[GPU_COLOUR_TARGETS];
    VkPipelineRenderingCreateInfo targets = describe_targets(device, state->formats, colours);
    VkPipeline handle = VK_NULL_HANDLE;

    describe_vertex_input(device, pipeline, &vertex_input);
    describe_raster(device, state, &raster);
    bool rasterises = !raster.fixed.core.rasterizerDiscardEnable;
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = &targets,
        .flags = device->descriptors.pipeline_flags,
        .stageCount = stage_count,
        .pStages = stages,
        .pVertexInputState = &vertex_input.info,
        .pInputAssemblyState =
            &(VkPipelineInputAssemblyStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                .topology = state->topology,
                .primitiveRestartEnable = raster.fixed.restarts,
            },
        .pTessellationState =
            &(VkPipelineTessellationStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
                .patchControlPoints = MAX(state->control_points, 1),
            },
        .pViewportState =
            &(VkPipelineViewportStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
            },
        .pRasterizationState = &raster.fixed.core,
        .pMultisampleState =
            &(VkPipelineMultisampleStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                .rasterizationSamples = raster.fixed.samples,
                .pSampleMask = &state->sample_mask,
                .alphaToCoverageEnable = blend.alpha_to_coverage,
            },
        .pDepthStencilState = &depth,
        .pColorBlendState =
            &(VkPipelineColorBlendStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                .logicOpEnable = blend.uses_logic_op,
                .logicOp = state->blend->desc.logic_op,
                .attachmentCount = blend.count,
                .pAttachments = blend.targets,
            },
        .pDynamicState =
            &(VkPipelineDynamicStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                .dynamicStateCount = COUNT_OF(dynamic) - rasterises - gpu_fixes_strides(pipeline),
                .pDynamicStates = dynamic + rasterises,
            },
        .layout = device->layout,
    };

    if (gpu_check_compile(state->shaders[SHADER_VERTEX],
                          device->vk.vkCreateGraphicsPipelines(device->handle, VK_NULL_HANDLE, 1, &info, NULL, &handle),
                          "compile an optimised pipeline"))
        device->statistics.optimised_pipelines++;
    return handle;
}

VkPipeline gpu_compile_optimised(struct gpu_device *device, const struct gpu_pipeline *pipeline)
{
    const struct gpu_pipeline_state *state = &pipeline->state;
    const struct gpu_spec_key *keys[SHADER_GRAPHICS_STAGE_COUNT] = {
        [SHADER_VERTEX] = state->vertex_key,
        [SHADER_PIXEL] = state->pixel_key,
    };
    bool rasterises = !gpu_fixed_raster(device, state).core.rasterizerDiscardEnable, translated = true;
    struct stage_code codes[SHADER_GRAPHICS_STAGE_COUNT];
    VkPipelineShaderStageCreateInfo stages[SHADER_GRAPHICS_STAGE_COUNT];
    uint32_t count = 0;

    for (unsigned stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT && translated; stage++) {
        if (!state->shaders[stage] || (stage == SHADER_PIXEL && !rasterises))
            continue;
        struct stage_code *code = &codes[count];
        translated = gpu_stage_code_init(code, state->shaders[stage], &pipeline->variants[stage], keys[stage]) &&
                     gpu_stage_code_make_module(code, device);
        stages[count++] = code->stage;
    }

    VkPipeline handle = translated ? create_pipeline(device, pipeline, stages, count) : VK_NULL_HANDLE;
    while (count)
        gpu_stage_code_finish(&codes[--count], device);
    if (handle)
        gpu_state_cache_store(device, state);
    return handle;
}
