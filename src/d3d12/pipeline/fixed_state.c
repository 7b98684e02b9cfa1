/* Validates and converts a graphics pipeline's fixed-function state. */
#include "d3d12/pipeline/state.h"

static bool is_alpha_constant(UINT factor)
{
    return factor == D3D12_BLEND_ALPHA_FACTOR || factor == D3D12_BLEND_INV_ALPHA_FACTOR;
}

/* Direct3D 11's converter lacks ALPHA_FACTOR, so BLEND_FACTOR replaces it until restore_alpha_constant(). */
static D3D11_BLEND replace_alpha_constant(D3D11_BLEND factor)
{
    return is_alpha_constant(factor) ? factor - D3D12_BLEND_ALPHA_FACTOR + D3D11_BLEND_BLEND_FACTOR : factor;
}

static void restore_alpha_constant(VkBlendFactor *converted, D3D12_BLEND given)
{
    if (is_alpha_constant(given))
        *converted = given - D3D12_BLEND_ALPHA_FACTOR + VK_BLEND_FACTOR_CONSTANT_ALPHA;
}

static bool is_dual_source(const D3D11_RENDER_TARGET_BLEND_DESC1 *target)
{
    const D3D11_BLEND factors[] = {target->SrcBlend, target->DestBlend, target->SrcBlendAlpha, target->DestBlendAlpha};
    bool uses = false;

    for (size_t i = 0; i < COUNT_OF(factors); i++)
        uses |= factors[i] >= D3D11_BLEND_SRC1_COLOR && factors[i] <= D3D11_BLEND_INV_SRC1_ALPHA;
    return target->BlendEnable && uses;
}

static const char *validate_blend_target(const struct d3d12_device *device, const struct pipeline_desc *desc,
                                         UINT index, const D3D11_RENDER_TARGET_BLEND_DESC1 *target, uint32_t written)
{
    DXGI_FORMAT format = desc->targets.RTFormats[index];
    bool is_written = format && written >> index & 1;

    if (dxgi_validate_blend_target(target) || target->RenderTargetWriteMask > D3D12_COLOR_WRITE_ENABLE_ALL)
        return "a factor, an operation or the mask is out of range";
    if (target->LogicOpEnable && (desc->blend.IndependentBlendEnable || !device->capabilities->features.logicOp))
        return "a logic operation needs device support, and IndependentBlendEnable off";
    if (target->BlendEnable && is_written && !(gpu_format_support(device->capabilities, format) & GPU_SUPPORTS_BLEND))
        return "its format cannot be blended";
    /* Windows applies this rule even to render targets beyond NumRenderTargets. */
    if (index && desc->blend.IndependentBlendEnable && desc->blend.RenderTarget[index].BlendEnable &&
        (is_dual_source(target) || is_dual_source((const void *)&desc->blend.RenderTarget[0])))
        return "with dual-source blending, only render target 0 can blend";
    if (index && is_written && is_dual_source((const void *)&desc->blend.RenderTarget[0]))
        return "with dual-source blending, the shader can write only render target 0";
    return NULL;
}

static HRESULT convert_blend(struct d3d12_device *device, const struct pipeline_desc *desc,
                             struct gpu_pipeline_state *state)
{
    uint32_t written =
        state->shaders[SHADER_PIXEL] ? gpu_shader_info(state->shaders[SHADER_PIXEL])->output_locations : 0;
    const D3D11_BLEND_DESC1 *given = (const D3D11_BLEND_DESC1 *)&desc->blend;
    D3D11_BLEND_DESC1 normalised = {.AlphaToCoverageEnable = !!given->AlphaToCoverageEnable};

    for (UINT i = 0; i < GPU_COLOUR_TARGETS; i++) {
        D3D11_RENDER_TARGET_BLEND_DESC1 target = {0};
        if (i < desc->targets.NumRenderTargets)
            target = given->RenderTarget[given->IndependentBlendEnable ? i : 0];
        target.SrcBlend = replace_alpha_constant(target.SrcBlend);
        target.DestBlend = replace_alpha_constant(target.DestBlend);
        target.SrcBlendAlpha = replace_alpha_constant(target.SrcBlendAlpha);
        target.DestBlendAlpha = replace_alpha_constant(target.DestBlendAlpha);

        const char *error = validate_blend_target(device, desc, i, &target, written);
        if (error)
            return reject_with(device, PIPELINE_STATE_INVALID, "the blend state of target %u: %s", i, error);
        dxgi_normalise_blend_target(&normalised.RenderTarget[i], &target);
    }

    struct gpu_blend_desc blend = dxgi_blend_desc(&normalised);
    for (UINT i = 0; i < GPU_COLOUR_TARGETS; i++) {
        const D3D12_RENDER_TARGET_BLEND_DESC *target = &desc->blend.RenderTarget[given->IndependentBlendEnable ? i : 0];

        if (!blend.targets[i].blendEnable)
            continue;
        restore_alpha_constant(&blend.targets[i].srcColorBlendFactor, target->SrcBlend);
        restore_alpha_constant(&blend.targets[i].dstColorBlendFactor, target->DestBlend);
    }
    state->blend = gpu_blend(device->gpu, &blend);
    return S_OK;
}

static bool is_depth_format(const struct d3d12_device *device, DXGI_FORMAT format)
{
    return gpu_format_support(device->capabilities, format) & GPU_SUPPORTS_DEPTH_TARGET;
}

/* Without a DSV format, Windows does not validate this state, yet its drivers still test against a bound DSV. */
static HRESULT convert_depth(struct d3d12_device *device, const struct pipeline_desc *desc,
                             struct gpu_pipeline_state *state)
{
    const D3D12_DEPTH_STENCIL_DESC2 *given = &desc->depth;
    D3D11_DEPTH_STENCIL_DESC common = {
        .DepthWriteMask = (D3D11_DEPTH_WRITE_MASK)given->DepthWriteMask,
        .DepthFunc = (D3D11_COMPARISON_FUNC)given->DepthFunc,
        .StencilReadMask = given->FrontFace.StencilReadMask,
        .StencilWriteMask = given->FrontFace.StencilWriteMask,
        .FrontFace = *(const D3D11_DEPTH_STENCILOP_DESC *)&given->FrontFace,
        .BackFace = *(const D3D11_DEPTH_STENCILOP_DESC *)&given->BackFace,
    };

    common.DepthEnable = given->DepthEnable && dxgi_is_comparison(common.DepthFunc);
    common.StencilEnable = given->StencilEnable && dxgi_is_valid_stencil_face(&common.FrontFace) &&
                           dxgi_is_valid_stencil_face(&common.BackFace);
    if ((is_depth_format(device, desc->depth_format) &&
         (!given->DepthEnable != !common.DepthEnable || !given->StencilEnable != !common.StencilEnable)) ||
        (given->DepthBoundsTestEnable && !device->capabilities->features.depthBounds))
        return reject_with(device, PIPELINE_STATE_INVALID, "the depth-stencil state");

    struct gpu_depth_desc depth = dxgi_depth_desc(&common);
    depth.compare = depth.test ? depth.compare : VK_COMPARE_OP_ALWAYS;
    depth.back.compareMask = given->BackFace.StencilReadMask;
    depth.back.writeMask = given->BackFace.StencilWriteMask;
    if (!depth.stencil)
        depth.front = depth.back = (VkStencilOpState){0};
    depth.bounds = !!given->DepthBoundsTestEnable;
    state->depth = gpu_depth(device->gpu, &depth);
    return S_OK;
}

static HRESULT convert_raster(struct d3d12_device *device, const D3D12_RASTERIZER_DESC2 *given,
                              struct d3d12_pipeline_state *state)
{
    if (given->FillMode < D3D12_FILL_MODE_WIREFRAME || given->FillMode > D3D12_FILL_MODE_SOLID ||
        given->CullMode < D3D12_CULL_MODE_NONE || given->CullMode > D3D12_CULL_MODE_BACK ||
        (given->ConservativeRaster && !device->capabilities->extensions[GPU_CONSERVATIVE_RASTERIZATION]) ||
        (UINT)given->LineRasterizationMode > D3D12_LINE_RASTERIZATION_MODE_QUADRILATERAL_NARROW ||
        (given->ForcedSampleCount & ~device->capabilities->properties.limits.framebufferNoAttachmentsSampleCounts))
        return reject_with(device, PIPELINE_STATE_INVALID, "the rasteriser state");

    struct gpu_raster_desc raster = dxgi_raster_desc(&(D3D11_RASTERIZER_DESC2){
        .FillMode = (D3D11_FILL_MODE)given->FillMode,
        .CullMode = (D3D11_CULL_MODE)given->CullMode,
        .FrontCounterClockwise = given->FrontCounterClockwise,
        .DepthBiasClamp = given->DepthBiasClamp,
        .SlopeScaledDepthBias = given->SlopeScaledDepthBias,
        .DepthClipEnable = !!given->DepthClipEnable,
        .ScissorEnable = TRUE,
        .MultisampleEnable = given->LineRasterizationMode >= D3D12_LINE_RASTERIZATION_MODE_QUADRILATERAL_WIDE,
        .AntialiasedLineEnable = given->LineRasterizationMode == D3D12_LINE_RASTERIZATION_MODE_ALPHA_ANTIALIASED,
        .ForcedSampleCount = given->ForcedSampleCount,
        .ConservativeRaster = (D3D11_CONSERVATIVE_RASTERIZATION_MODE)given->ConservativeRaster,
    });
    raster.depth_bias = given->DepthBias;
    state->raster = gpu_raster(device->gpu, &raster);
    state->graphics.raster = state->raster ? state->raster->static_part : NULL;
    return S_OK;
}

static HRESULT convert_layout(struct d3d12_device *device, const D3D12_INPUT_LAYOUT_DESC *given,
                              struct d3d12_pipeline_state *state)
{
    const struct shader_info *info = gpu_shader_info(state->graphics.shaders[SHADER_VERTEX]);
    struct vertex_declaration declaration = {(const D3D11_INPUT_ELEMENT_DESC *)given->pInputElementDescs,
                                             given->NumElements, .slot_count = GPU_VERTEX_SLOTS};
    struct gpu_vertex_desc layout;
    struct layout_error error;

    if (declaration.count > GPU_VERTEX_ATTRIBUTES || (declaration.count && !declaration.elements))
        return reject_with(device, INPUT_LAYOUT_INVALID, "%u elements", declaration.count);
    if (info->input_locations &&
        !(state->signature->desc->Desc_1_2.Flags & D3D12_ROOT_SIGNATURE_FLAG_ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT))
        return reject_with(device, PIPELINE_STATE_INVALID, "the root signature does not allow an input layout");
    for (UINT i = 0; i < declaration.count; i++) {
        if (!(gpu_format_support(device->capabilities, declaration.elements[i].Format) & GPU_SUPPORTS_VERTEX))
            declaration.unsupported |= 1u << i;
    }
    if (!dxgi_compute_vertex_offsets(&declaration, &error) ||
        !dxgi_match_vertex_inputs(&declaration, &info->inputs, &layout, &error))
        return reject_with(device, INPUT_LAYOUT_INVALID, "%s", error.details);
    state->graphics.layout = gpu_vertex_layout(device->gpu, &layout);
    return S_OK;
}

static HRESULT convert_targets(struct d3d12_device *device, const struct pipeline_desc *desc,
                               struct d3d12_pipeline_state *state)
{
    struct gpu_target_formats formats = {.depth = is_depth_format(device, desc->depth_format) ? desc->depth_format : 0};
    bool is_valid = desc->targets.NumRenderTargets <= GPU_COLOUR_TARGETS, has_targets = formats.depth;

    for (UINT i = 0; i < GPU_COLOUR_TARGETS && is_valid; i++) {
        DXGI_FORMAT format = formats.colours[i] = desc->targets.RTFormats[i];
        has_targets |= format;
        is_valid = !format || (i < desc->targets.NumRenderTargets &&
                               gpu_format_support(device->capabilities, format) & GPU_SUPPORTS_COLOUR_TARGET &&
                               gpu_format_sample_counts(device->capabilities, format) & desc->samples.Count);
    }
    if (!is_valid || desc->samples.Count & (desc->samples.Count - 1))
        return reject_with(device, PIPELINE_STATE_INVALID, "the formats or the sample count of the targets");
    formats.samples = has_targets ? desc->samples.Count : 0;
    state->graphics.formats = gpu_target_formats(device->gpu, &formats);
    state->samples = MAX(desc->raster.ForcedSampleCount ? desc->raster.ForcedSampleCount : desc->samples.Count, 1);
    return S_OK;
}

HRESULT d3d12_convert_fixed_state(struct d3d12_device *device, const struct pipeline_desc *desc,
                                  struct d3d12_pipeline_state *state)
{
    struct gpu_pipeline_state *graphics = &state->graphics;
    HRESULT result = convert_targets(device, desc, state);

    if (SUCCEEDED(result))
        result = convert_blend(device, desc, graphics);
    if (SUCCEEDED(result))
        result = convert_depth(device, desc, graphics);
    if (SUCCEEDED(result))
        result = convert_raster(device, &desc->raster, state);
    if (SUCCEEDED(result))
        result = convert_layout(device, &desc->layout, state);
    if (SUCCEEDED(result) &&
        !(graphics->formats && graphics->blend && graphics->depth && graphics->raster && graphics->layout))
        return reject(device, OUT_OF_MEMORY);
    graphics->sample_mask = desc->sample_mask;
    graphics->restart = desc->cut != D3D12_INDEX_BUFFER_STRIP_CUT_VALUE_DISABLED;
    return result;
}
