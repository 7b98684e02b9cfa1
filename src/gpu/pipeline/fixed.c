#include "gpu/pipeline/fixed.h"

#include "base/text.h"
#include "gpu/pipeline/compiled.h"

static VkFormat attribute_format(const struct gpu_device *device, const struct gpu_attribute *attribute)
{
    VkFormat format = device->capabilities->formats[attribute->format].format;

    if (attribute->format == DXGI_FORMAT_B8G8R8X8_UNORM && device->capabilities->has_three_byte_vertices)
        return VK_FORMAT_B8G8R8_UNORM;
    /* In VkFormat, USCALED and SSCALED come two before the matching UINT and SINT. */
    return attribute->scaled ? format - (VK_FORMAT_R8_UINT - VK_FORMAT_R8_USCALED) : format;
}

static VkFormat missing_attribute_format(const struct shader_info *info, unsigned location)
{
    if (info->uint_inputs >> location & 1)
        return VK_FORMAT_R32G32B32A32_UINT;
    return info->sint_inputs >> location & 1 ? VK_FORMAT_R32G32B32A32_SINT : VK_FORMAT_R32G32B32A32_SFLOAT;
}

void gpu_fixed_vertex_input(const struct gpu_device *device, const struct gpu_pipeline *pipeline,
                            struct fixed_vertex_input *input)
{
    const struct gpu_vertex_layout *layout = pipeline->state.layout;
    const struct gpu_vertex_desc *desc = &layout->key.desc;
    const struct shader_info *info = pipeline->state.shaders[SHADER_VERTEX]->info;

    input->binding_count = input->attribute_count = 0;
    for_each_bit (slot, pipeline->vertex_slots | pipeline->null_slot) {
        bool is_read = pipeline->vertex_slots >> slot & 1, is_instanced = is_read && desc->instanced_slots >> slot & 1;
        bool can_divide = device->capabilities->vertex_attribute_divisor.vertexAttributeInstanceRateDivisor;
        input->bindings[input->binding_count++] = (VkVertexInputBindingDescription2EXT){
            .sType = VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT,
            .binding = slot,
            .stride = is_read ? layout->key.strides[slot] : 0,
            .inputRate = is_instanced ? VK_VERTEX_INPUT_RATE_INSTANCE : VK_VERTEX_INPUT_RATE_VERTEX,
            .divisor = is_instanced && can_divide ? desc->divisors[slot] : 1,
        };
    }
    for_each_bit (location, info->input_locations) {
        const struct gpu_attribute *attribute = &desc->attributes[location];
        bool is_fed = layout->locations >> location & 1;
        input->attributes[input->attribute_count++] = (VkVertexInputAttributeDescription2EXT){
            .sType = VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT,
            .location = location,
            .binding = is_fed ? attribute->slot : bit_width(pipeline->null_slot) - 1,
            .format = is_fed ? attribute_format(device, attribute) : missing_attribute_format(info, location),
            .offset = is_fed ? attribute->offset : 0,
        };
    }
}

uint32_t gpu_raster_samples(const struct gpu_pipeline_state *state)
{
    return state->formats->samples ? state->formats->samples : MAX(state->raster->desc.forced_samples, 1);
}

static VkLineRasterizationModeEXT line_mode(const struct gpu_device *device, const struct gpu_pipeline_state *state)
{
    const VkPhysicalDeviceLineRasterizationFeaturesEXT *caps = &device->capabilities->line_rasterization;
    VkLineRasterizationModeEXT wanted = state->raster->desc.lines;
    bool is_plain = gpu_raster_samples(state) == 1 && !state->blend->desc.alpha_to_coverage;

    if ((wanted == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT && caps->rectangularLines) ||
        (wanted == VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT && caps->bresenhamLines && is_plain) ||
        (wanted == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT && caps->smoothLines && is_plain))
        return wanted;
    return VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT;
}

struct fixed_raster gpu_fixed_raster(const struct gpu_device *device, const struct gpu_pipeline_state *state)
{
    const uint32_t strips = 1 << VK_PRIMITIVE_TOPOLOGY_LINE_STRIP | 1 << VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP |
                            1 << VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN |
                            1 << VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY |
                            1 << VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY;
    const struct gpu_capabilities *capabilities = device->capabilities;
    const struct gpu_raster_desc *desc = &state->raster->desc;
    const struct gpu_shader *geometry = state->shaders[SHADER_GEOMETRY];
    uint32_t stream = geometry && geometry->stream_output ? geometry->stream_output->rasterised_stream : 0;
    bool can_select = capabilities->transform_feedback_properties.transformFeedbackRasterizationStreamSelect;

    if (stream && stream != UINT32_MAX && !can_select) {
        log_unimplemented("rasterising a stream other than the first, on a driver that cannot");
        stream = UINT32_MAX;
    }
    return (struct fixed_raster){
        .core =
            {
                .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                /* Direct3D always clamps depth. Without VK_EXT_depth_clip_enable, clamping turns clipping off. */
                .depthClampEnable = capabilities->depth_clip_enable.depthClipEnable || !desc->depth_clip,
                .rasterizerDiscardEnable = stream == UINT32_MAX,
                .polygonMode = desc->fill,
                .cullMode = desc->cull,
                .frontFace = desc->front,
                .depthBiasEnable = desc->depth_bias != 0,
                .lineWidth = 1,
            },
        .clips_depth = desc->depth_clip,
        .conservative = desc->conservative && desc->fill == VK_POLYGON_MODE_FILL
                            ? VK_CONSERVATIVE_RASTERIZATION_MODE_OVERESTIMATE_EXT
                            : VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT,
        .lines = line_mode(device, state),
        .stream = stream == UINT32_MAX ? 0 : stream,
        .samples = gpu_raster_samples(state),
        .restarts = state->restart && strips >> state->topology & 1,
    };
}

VkPipelineDepthStencilStateCreateInfo gpu_fixed_depth(const struct gpu_pipeline_state *state)
{
    const struct gpu_depth_desc *desc = &state->depth->desc;
    const struct gpu_format *format = gpu_format(state->formats->depth);
    VkPipelineDepthStencilStateCreateInfo info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO};

    if (!format)
        return info;
    info.depthTestEnable = desc->test;
    info.depthWriteEnable = desc->test && desc->write && !(state->formats->read_only & VK_IMAGE_ASPECT_DEPTH_BIT);
    info.depthCompareOp = desc->compare;
    info.depthBoundsTestEnable = desc->bounds;
    if (desc->stencil && format->flags & GPU_FORMAT_STENCIL) {
        info.stencilTestEnable = true;
        info.front = desc->front;
        info.back = desc->back;
        if (state->formats->read_only & VK_IMAGE_ASPECT_STENCIL_BIT)
            info.front.writeMask = info.back.writeMask = 0;
    }
    return info;
}

uint32_t gpu_colour_target_count(const struct gpu_target_formats *formats)
{
    uint32_t count = GPU_COLOUR_TARGETS;

    while (count && !formats->colours[count - 1])
        count--;
    return count;
}

uint8_t gpu_alpha_targets(const struct gpu_device *device, const struct gpu_target_formats *formats)
{
    uint8_t targets = 0;

    if (device->capabilities->formats[DXGI_FORMAT_A8_UNORM].format != VK_FORMAT_R8_UNORM)
        return 0;
    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++)
        targets |= (formats->colours[i] == DXGI_FORMAT_A8_UNORM) << i;
    return targets;
}

bool gpu_blends_two_sources(const struct gpu_pipeline_state *state)
{
    const VkPipelineColorBlendAttachmentState *target = &state->blend->desc.targets[0];
    VkBlendFactor highest = MAX(MAX(target->srcColorBlendFactor, target->dstColorBlendFactor),
                                MAX(target->srcAlphaBlendFactor, target->dstAlphaBlendFactor));

    return target->blendEnable && highest >= VK_BLEND_FACTOR_SRC1_COLOR;
}

static VkBlendFactor with_opaque_target(VkBlendFactor factor)
{
    if (factor == VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA || factor == VK_BLEND_FACTOR_SRC_ALPHA_SATURATE)
        return VK_BLEND_FACTOR_ZERO;
    return factor == VK_BLEND_FACTOR_DST_ALPHA ? VK_BLEND_FACTOR_ONE : factor;
}

static VkBlendFactor with_alpha_in_red(VkBlendFactor factor)
{
    switch (factor) {
    case VK_BLEND_FACTOR_SRC_ALPHA:
        return VK_BLEND_FACTOR_SRC_COLOR;
    case VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA:
        return VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR;
    case VK_BLEND_FACTOR_DST_ALPHA:
        return VK_BLEND_FACTOR_DST_COLOR;
    case VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA:
        return VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR;
    case VK_BLEND_FACTOR_CONSTANT_COLOR:
        return VK_BLEND_FACTOR_CONSTANT_ALPHA;
    case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR:
        return VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA;
    case VK_BLEND_FACTOR_SRC_ALPHA_SATURATE:
        return VK_BLEND_FACTOR_ONE;
    default:
        return factor;
    }
}

static VkPipelineColorBlendAttachmentState fit_to_format(const struct gpu_device *device, DXGI_FORMAT format,
                                                         VkPipelineColorBlendAttachmentState target, bool alpha_in_red)
{
    if (alpha_in_red) {
        target.colorWriteMask = target.colorWriteMask & VK_COLOR_COMPONENT_A_BIT ? VK_COLOR_COMPONENT_R_BIT : 0;
        target.srcColorBlendFactor = with_alpha_in_red(target.srcAlphaBlendFactor);
        target.dstColorBlendFactor = with_alpha_in_red(target.dstAlphaBlendFactor);
        target.colorBlendOp = target.alphaBlendOp;
    } else if (gpu_format(format)->flags & GPU_FORMAT_NO_ALPHA) {
        target.srcColorBlendFactor = with_opaque_target(target.srcColorBlendFactor);
        target.dstColorBlendFactor = with_opaque_target(target.dstColorBlendFactor);
    }
    if (!target.blendEnable ||
        !(device->capabilities->formats[format].image & VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT))
        return (VkPipelineColorBlendAttachmentState){.colorWriteMask = target.colorWriteMask};
    return target;
}

/* Direct3D disables alpha-to-coverage for a shader that writes SV_Coverage. */
static bool writes_coverage(const struct shader_info *info)
{
    for (uint32_t i = 0; i < info->outputs.count; i++) {
        if (text_equals(info->outputs.elements[i].semantic, "SV_Coverage"))
            return true;
    }
    return false;
}

/* A render target that the shader does not write keeps its contents, as on Windows. */
struct fixed_blend gpu_fixed_blend(const struct gpu_device *device, const struct gpu_pipeline_state *state)
{
    const struct gpu_blend_desc *desc = &state->blend->desc;
    const struct gpu_shader *shader = state->shaders[SHADER_PIXEL];
    uint32_t written = shader ? shader->info->output_locations : 0,
             alpha_targets = gpu_alpha_targets(device, state->formats);
    struct fixed_blend blend = {
        .count = gpu_colour_target_count(state->formats),
        .alpha_to_coverage = desc->alpha_to_coverage && written & 1 && !writes_coverage(shader->info),
        .uses_logic_op = desc->uses_logic_op && device->capabilities->features.logicOp,
    };

    for_each_bit (i, written & bit_range(0, gpu_blends_two_sources(state) ? 1 : blend.count)) {
        if (state->formats->colours[i])
            blend.targets[i] =
                fit_to_format(device, state->formats->colours[i], desc->targets[i], alpha_targets >> i & 1);
    }
    return blend;
}
