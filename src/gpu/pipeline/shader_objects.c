/* Draws without a VkPipeline: binds shader objects, and sets all state dynamically. */
#include "gpu/pipeline/compiled.h"
#include "gpu/pipeline/fixed.h"

#include <string.h>

static void set_constant_state(const struct gpu_device *device, VkCommandBuffer commands)
{
    const struct gpu_capabilities *capabilities = device->capabilities;
    const struct VolkDeviceTable *vk = &device->vk;

    vk->vkCmdSetLineWidth(commands, 1);
    if (capabilities->features.tessellationShader)
        vk->vkCmdSetTessellationDomainOriginEXT(commands, VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT);
    if (capabilities->features.alphaToOne)
        vk->vkCmdSetAlphaToOneEnableEXT(commands, VK_FALSE);
    if (capabilities->extensions[GPU_LINE_RASTERIZATION])
        vk->vkCmdSetLineStippleEnableEXT(commands, VK_FALSE);
    if (capabilities->extensions[GPU_CONSERVATIVE_RASTERIZATION])
        vk->vkCmdSetExtraPrimitiveOverestimationSizeEXT(commands, 0);
}

static void set_vertex_input(const struct gpu_device *device, VkCommandBuffer commands,
                             const struct gpu_pipeline *pipeline)
{
    struct fixed_vertex_input input;

    gpu_fixed_vertex_input(device, pipeline, &input);
    device->vk.vkCmdSetVertexInputEXT(commands, input.binding_count, input.bindings, input.attribute_count,
                                      input.attributes);
}

static void set_raster(const struct gpu_device *device, VkCommandBuffer commands,
                       const struct gpu_pipeline_state *state)
{
    const struct gpu_capabilities *capabilities = device->capabilities;
    const struct VolkDeviceTable *vk = &device->vk;
    struct fixed_raster raster = gpu_fixed_raster(device, state);

    vk->vkCmdSetPrimitiveTopology(commands, state->topology);
    vk->vkCmdSetPrimitiveRestartEnable(commands, raster.restarts);
    if (state->control_points)
        vk->vkCmdSetPatchControlPointsEXT(commands, state->control_points);
    vk->vkCmdSetRasterizerDiscardEnable(commands, raster.core.rasterizerDiscardEnable);
    vk->vkCmdSetPolygonModeEXT(commands, raster.core.polygonMode);
    vk->vkCmdSetCullMode(commands, raster.core.cullMode);
    vk->vkCmdSetFrontFace(commands, raster.core.frontFace);
    vk->vkCmdSetDepthBiasEnable(commands, raster.core.depthBiasEnable);
    vk->vkCmdSetDepthClampEnableEXT(commands, raster.core.depthClampEnable);
    vk->vkCmdSetRasterizationSamplesEXT(commands, raster.samples);
    vk->vkCmdSetSampleMaskEXT(commands, raster.samples, &state->sample_mask);
    if (capabilities->depth_clip_enable.depthClipEnable)
        vk->vkCmdSetDepthClipEnableEXT(commands, raster.clips_depth);
    if (capabilities->extensions[GPU_CONSERVATIVE_RASTERIZATION])
        vk->vkCmdSetConservativeRasterizationModeEXT(commands, raster.conservative);
    if (capabilities->extensions[GPU_LINE_RASTERIZATION])
        vk->vkCmdSetLineRasterizationModeEXT(commands, raster.lines);
    if (capabilities->transform_feedback.geometryStreams)
        vk->vkCmdSetRasterizationStreamEXT(commands, raster.stream);
}

static void set_stencil(const struct VolkDeviceTable *vk, VkCommandBuffer commands, VkStencilFaceFlags face,
                        const VkStencilOpState *stencil)
{
    vk->vkCmdSetStencilOp(commands, face, stencil->failOp, stencil->passOp, stencil->depthFailOp, stencil->compareOp);
    vk->vkCmdSetStencilCompareMask(commands, face, stencil->compareMask);
    vk->vkCmdSetStencilWriteMask(commands, face, stencil->writeMask);
}

static void set_depth(const struct gpu_device *device, VkCommandBuffer commands, const struct gpu_pipeline_state *state)
{
    const struct VolkDeviceTable *vk = &device->vk;
    VkPipelineDepthStencilStateCreateInfo depth = gpu_fixed_depth(state);

    vk->vkCmdSetDepthTestEnable(commands, depth.depthTestEnable);
    vk->vkCmdSetDepthWriteEnable(commands, depth.depthWriteEnable);
    vk->vkCmdSetDepthCompareOp(commands, depth.depthCompareOp);
    vk->vkCmdSetDepthBoundsTestEnable(commands, depth.depthBoundsTestEnable);
    vk->vkCmdSetStencilTestEnable(commands, depth.stencilTestEnable);
    if (depth.stencilTestEnable) {
        set_stencil(vk, commands, VK_STENCIL_FACE_FRONT_BIT, &depth.front);
        set_stencil(vk, commands, VK_STENCIL_FACE_BACK_BIT, &depth.back);
    }
}

static void set_blend(const struct gpu_device *device, VkCommandBuffer commands, const struct gpu_pipeline_state *state)
{
    const struct VolkDeviceTable *vk = &device->vk;
    struct fixed_blend blend = gpu_fixed_blend(device, state);
    uint32_t count = MAX(blend.count, 1);
    VkBool32 enables[GPU_COLOUR_TARGETS];
    VkColorComponentFlags masks[GPU_COLOUR_TARGETS];
    VkColorBlendEquationEXT equations[GPU_COLOUR_TARGETS];

    for (uint32_t i = 0; i < count; i++) {
        const VkPipelineColorBlendAttachmentState *target = &blend.targets[i];
        enables[i] = target->blendEnable;
        masks[i] = target->colorWriteMask;
        equations[i] =
            (VkColorBlendEquationEXT){target->srcColorBlendFactor, target->dstColorBlendFactor, target->colorBlendOp,
                                      target->srcAlphaBlendFactor, target->dstAlphaBlendFactor, target->alphaBlendOp};
    }
    vk->vkCmdSetColorBlendEnableEXT(commands, 0, count, enables);
    vk->vkCmdSetColorWriteMaskEXT(commands, 0, count, masks);
    vk->vkCmdSetColorBlendEquationEXT(commands, 0, count, equations);
    vk->vkCmdSetAlphaToCoverageEnableEXT(commands, blend.alpha_to_coverage);
    if (device->capabilities->features.logicOp)
        vk->vkCmdSetLogicOpEnableEXT(commands, blend.uses_logic_op);
    if (blend.uses_logic_op)
        vk->vkCmdSetLogicOpEXT(commands, state->blend->desc.logic_op);
}

void gpu_bind_shader_objects(struct gpu_device *device, VkCommandBuffer commands, const struct gpu_pipeline *pipeline,
                             const struct gpu_pipeline *before)
{
    static const struct gpu_pipeline nothing;
    const struct gpu_pipeline_state *now = &pipeline->state, *old = before ? &before->state : &nothing.state;
    bool new_formats = now->formats != old->formats;

    if (!before)
        set_constant_state(device, commands);
    if (!before || memcmp(pipeline->objects, before->objects, sizeof(pipeline->objects)) != 0)
        device->vk.vkCmdBindShadersEXT(commands, SHADER_GRAPHICS_STAGE_COUNT, gpu_stage_bits, pipeline->objects);
    if (now->layout != old->layout || now->shaders[SHADER_VERTEX] != old->shaders[SHADER_VERTEX])
        set_vertex_input(device, commands, pipeline);
    if (new_formats || now->raster != old->raster || now->topology != old->topology || now->restart != old->restart ||
        now->control_points != old->control_points || now->sample_mask != old->sample_mask ||
        now->shaders[SHADER_GEOMETRY] != old->shaders[SHADER_GEOMETRY] ||
        now->blend->desc.alpha_to_coverage != old->blend->desc.alpha_to_coverage)
        set_raster(device, commands, now);
    if (new_formats || now->depth != old->depth)
        set_depth(device, commands, now);
    if (new_formats || now->blend != old->blend || now->shaders[SHADER_PIXEL] != old->shaders[SHADER_PIXEL])
        set_blend(device, commands, now);
}
