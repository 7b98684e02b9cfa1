/* Converts blend, depth-stencil, rasteriser and sampler state, and topologies, to gpu/'s descriptions. */
#include "dxgi/translate/translate.h"

#include <string.h>

static const struct factor {
    VkBlendFactor vulkan;
    bool for_colour, for_alpha;
} factors[] = {
    [D3D11_BLEND_ZERO] = {VK_BLEND_FACTOR_ZERO, true, true},
    [D3D11_BLEND_ONE] = {VK_BLEND_FACTOR_ONE, true, true},
    [D3D11_BLEND_SRC_COLOR] = {VK_BLEND_FACTOR_SRC_COLOR, true, false},
    [D3D11_BLEND_INV_SRC_COLOR] = {VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR, true, false},
    [D3D11_BLEND_SRC_ALPHA] = {VK_BLEND_FACTOR_SRC_ALPHA, true, true},
    [D3D11_BLEND_INV_SRC_ALPHA] = {VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, true, true},
    [D3D11_BLEND_DEST_ALPHA] = {VK_BLEND_FACTOR_DST_ALPHA, true, true},
    [D3D11_BLEND_INV_DEST_ALPHA] = {VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA, true, true},
    [D3D11_BLEND_DEST_COLOR] = {VK_BLEND_FACTOR_DST_COLOR, true, false},
    [D3D11_BLEND_INV_DEST_COLOR] = {VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR, true, false},
    [D3D11_BLEND_SRC_ALPHA_SAT] = {VK_BLEND_FACTOR_SRC_ALPHA_SATURATE, true, true},
    [D3D11_BLEND_BLEND_FACTOR] = {VK_BLEND_FACTOR_CONSTANT_COLOR, true, true},
    [D3D11_BLEND_INV_BLEND_FACTOR] = {VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR, true, true},
    [D3D11_BLEND_SRC1_COLOR] = {VK_BLEND_FACTOR_SRC1_COLOR, true, false},
    [D3D11_BLEND_INV_SRC1_COLOR] = {VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR, true, false},
    [D3D11_BLEND_SRC1_ALPHA] = {VK_BLEND_FACTOR_SRC1_ALPHA, true, true},
    [D3D11_BLEND_INV_SRC1_ALPHA] = {VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA, true, true},
};

static const VkLogicOp logic_ops[] = {
    [D3D11_LOGIC_OP_CLEAR] = VK_LOGIC_OP_CLEAR,
    [D3D11_LOGIC_OP_SET] = VK_LOGIC_OP_SET,
    [D3D11_LOGIC_OP_COPY] = VK_LOGIC_OP_COPY,
    [D3D11_LOGIC_OP_COPY_INVERTED] = VK_LOGIC_OP_COPY_INVERTED,
    [D3D11_LOGIC_OP_NOOP] = VK_LOGIC_OP_NO_OP,
    [D3D11_LOGIC_OP_INVERT] = VK_LOGIC_OP_INVERT,
    [D3D11_LOGIC_OP_AND] = VK_LOGIC_OP_AND,
    [D3D11_LOGIC_OP_NAND] = VK_LOGIC_OP_NAND,
    [D3D11_LOGIC_OP_OR] = VK_LOGIC_OP_OR,
    [D3D11_LOGIC_OP_NOR] = VK_LOGIC_OP_NOR,
    [D3D11_LOGIC_OP_XOR] = VK_LOGIC_OP_XOR,
    [D3D11_LOGIC_OP_EQUIV] = VK_LOGIC_OP_EQUIVALENT,
    [D3D11_LOGIC_OP_AND_REVERSE] = VK_LOGIC_OP_AND_REVERSE,
    [D3D11_LOGIC_OP_AND_INVERTED] = VK_LOGIC_OP_AND_INVERTED,
    [D3D11_LOGIC_OP_OR_REVERSE] = VK_LOGIC_OP_OR_REVERSE,
    [D3D11_LOGIC_OP_OR_INVERTED] = VK_LOGIC_OP_OR_INVERTED,
};

/* D3D11_BLEND_OP is VkBlendOp plus one. */
static VkBlendOp blend_op(D3D11_BLEND_OP op)
{
    return (VkBlendOp)(op - D3D11_BLEND_OP_ADD);
}

static bool is_colour_factor(D3D11_BLEND factor)
{
    return (UINT)factor < COUNT_OF(factors) && factors[factor].for_colour;
}

static bool is_alpha_factor(D3D11_BLEND factor)
{
    return is_colour_factor(factor) && factors[factor].for_alpha;
}

static bool is_blend_op(D3D11_BLEND_OP op)
{
    return op >= D3D11_BLEND_OP_ADD && op <= D3D11_BLEND_OP_MAX;
}

struct gpu_blend_desc dxgi_blend_desc(const D3D11_BLEND_DESC1 *desc)
{
    struct gpu_blend_desc blend = {
        .alpha_to_coverage = desc->AlphaToCoverageEnable,
        .uses_logic_op = desc->RenderTarget[0].LogicOpEnable,
        .logic_op = logic_ops[desc->RenderTarget[0].LogicOp],
    };

    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        const D3D11_RENDER_TARGET_BLEND_DESC1 *target = &desc->RenderTarget[i];

        blend.targets[i] = (VkPipelineColorBlendAttachmentState){
            .blendEnable = target->BlendEnable,
            .srcColorBlendFactor = factors[target->SrcBlend].vulkan,
            .dstColorBlendFactor = factors[target->DestBlend].vulkan,
            .colorBlendOp = blend_op(target->BlendOp),
            .srcAlphaBlendFactor = factors[target->SrcBlendAlpha].vulkan,
            .dstAlphaBlendFactor = factors[target->DestBlendAlpha].vulkan,
            .alphaBlendOp = blend_op(target->BlendOpAlpha),
            .colorWriteMask = target->RenderTargetWriteMask,
        };
    }
    return blend;
}

enum blend_error dxgi_validate_blend_target(const D3D11_RENDER_TARGET_BLEND_DESC1 *target)
{
    if (target->LogicOpEnable && (target->BlendEnable || (UINT)target->LogicOp >= COUNT_OF(logic_ops)))
        return BLEND_ERROR_LOGIC_OP;
    if (!target->BlendEnable)
        return BLEND_ERROR_NONE;
    if (!is_colour_factor(target->SrcBlend) || !is_colour_factor(target->DestBlend))
        return BLEND_ERROR_FACTOR;
    if (!is_alpha_factor(target->SrcBlendAlpha) || !is_alpha_factor(target->DestBlendAlpha))
        return BLEND_ERROR_ALPHA_FACTOR;
    return is_blend_op(target->BlendOp) && is_blend_op(target->BlendOpAlpha) ? BLEND_ERROR_NONE : BLEND_ERROR_OP;
}

/* Assigns field by field, so that the padding stays zero for hashing. */
void dxgi_normalise_blend_target(D3D11_RENDER_TARGET_BLEND_DESC1 *out, const D3D11_RENDER_TARGET_BLEND_DESC1 *target)
{
    bool blends = target->BlendEnable;

    out->BlendEnable = blends;
    out->SrcBlend = blends ? target->SrcBlend : D3D11_BLEND_ONE;
    out->DestBlend = blends ? target->DestBlend : D3D11_BLEND_ZERO;
    out->BlendOp = blends ? target->BlendOp : D3D11_BLEND_OP_ADD;
    out->SrcBlendAlpha = blends ? target->SrcBlendAlpha : D3D11_BLEND_ONE;
    out->DestBlendAlpha = blends ? target->DestBlendAlpha : D3D11_BLEND_ZERO;
    out->BlendOpAlpha = blends ? target->BlendOpAlpha : D3D11_BLEND_OP_ADD;
    out->LogicOpEnable = !!target->LogicOpEnable;
    out->LogicOp = target->LogicOpEnable ? target->LogicOp : D3D11_LOGIC_OP_NOOP;
    out->RenderTargetWriteMask = target->RenderTargetWriteMask;
}

/* D3D11_STENCIL_OP is VkStencilOp plus one. */
static VkStencilOp stencil_op(D3D11_STENCIL_OP op)
{
    return (VkStencilOp)(op - D3D11_STENCIL_OP_KEEP);
}

static VkStencilOpState stencil_face(const D3D11_DEPTH_STENCIL_DESC *desc, const D3D11_DEPTH_STENCILOP_DESC *face)
{
    return (VkStencilOpState){
        .failOp = stencil_op(face->StencilFailOp),
        .passOp = stencil_op(face->StencilPassOp),
        .depthFailOp = stencil_op(face->StencilDepthFailOp),
        .compareOp = dxgi_compare_op(face->StencilFunc),
        .compareMask = desc->StencilReadMask,
        .writeMask = desc->StencilWriteMask,
    };
}

struct gpu_depth_desc dxgi_depth_desc(const D3D11_DEPTH_STENCIL_DESC *desc)
{
    struct gpu_depth_desc depth = {
        .test = desc->DepthEnable,
        .write = desc->DepthEnable && desc->DepthWriteMask == D3D11_DEPTH_WRITE_MASK_ALL,
        .compare = dxgi_compare_op(desc->DepthFunc),
        .stencil = desc->StencilEnable,
        .front = stencil_face(desc, &desc->FrontFace),
        .back = stencil_face(desc, &desc->BackFace),
    };

    return depth;
}

static bool is_stencil_op(D3D11_STENCIL_OP op)
{
    return op >= D3D11_STENCIL_OP_KEEP && op <= D3D11_STENCIL_OP_DECR;
}

bool dxgi_is_valid_stencil_face(const D3D11_DEPTH_STENCILOP_DESC *face)
{
    return is_stencil_op(face->StencilFailOp) && is_stencil_op(face->StencilDepthFailOp) &&
           is_stencil_op(face->StencilPassOp) && dxgi_is_comparison(face->StencilFunc);
}

static VkLineRasterizationModeEXT line_mode(const D3D11_RASTERIZER_DESC2 *desc)
{
    if (desc->MultisampleEnable)
        return VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT;
    return desc->AntialiasedLineEnable ? VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT
                                       : VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT;
}

struct gpu_raster_desc dxgi_raster_desc(const D3D11_RASTERIZER_DESC2 *desc)
{
    static const VkCullModeFlags cull_modes[] = {
        [D3D11_CULL_NONE] = VK_CULL_MODE_NONE,
        [D3D11_CULL_FRONT] = VK_CULL_MODE_FRONT_BIT,
        [D3D11_CULL_BACK] = VK_CULL_MODE_BACK_BIT,
    };
    struct gpu_raster_desc raster = {
        .fill = desc->FillMode == D3D11_FILL_WIREFRAME ? VK_POLYGON_MODE_LINE : VK_POLYGON_MODE_FILL,
        .cull = cull_modes[desc->CullMode],
        .front = desc->FrontCounterClockwise ? VK_FRONT_FACE_COUNTER_CLOCKWISE : VK_FRONT_FACE_CLOCKWISE,
        .depth_clip = desc->DepthClipEnable,
        .conservative = desc->ConservativeRaster == D3D11_CONSERVATIVE_RASTERIZATION_MODE_ON,
        .lines = line_mode(desc),
        .forced_samples = desc->ForcedSampleCount,
        .scissor = desc->ScissorEnable,
        .depth_bias = (float)desc->DepthBias,
        .depth_bias_clamp = desc->DepthBiasClamp,
        .slope_bias = desc->SlopeScaledDepthBias,
    };

    return raster;
}

static VkSamplerAddressMode address_mode(D3D11_TEXTURE_ADDRESS_MODE mode)
{
    /* D3D11_TEXTURE_ADDRESS_MODE is VkSamplerAddressMode plus one. */
    return (VkSamplerAddressMode)(mode - D3D11_TEXTURE_ADDRESS_WRAP);
}

struct gpu_sampler_desc dxgi_sampler_desc(const D3D11_SAMPLER_DESC *desc)
{
    enum reduction reduction = dxgi_filter_reduction(desc->Filter);
    struct gpu_sampler_desc sampler = {
        .magnify = desc->Filter & MAGNIFY_LINEAR ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
        .minify = desc->Filter & MINIFY_LINEAR ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
        .mip = desc->Filter & MIP_LINEAR ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
        .address = {address_mode(desc->AddressU), address_mode(desc->AddressV), address_mode(desc->AddressW)},
        .compares = reduction == COMPARISON,
        .compare = dxgi_compare_op(desc->ComparisonFunc),
        .anisotropy = desc->MaxAnisotropy,
        .lod_bias = desc->MipLODBias,
        .min_lod = desc->MinLOD,
        .max_lod = MAX(desc->MinLOD, desc->MaxLOD),
    };

    if (reduction >= MINIMUM)
        sampler.reduction = reduction == MINIMUM ? VK_SAMPLER_REDUCTION_MODE_MIN : VK_SAMPLER_REDUCTION_MODE_MAX;
    memcpy(sampler.border, desc->BorderColor, sizeof(sampler.border));
    return sampler;
}

struct dxgi_topology dxgi_topology(D3D_PRIMITIVE_TOPOLOGY topology)
{
#define ROW(direct3d, name, strip) [D3D_PRIMITIVE_TOPOLOGY_##direct3d] = {VK_PRIMITIVE_TOPOLOGY_##name, strip, true}
    static const struct {
        uint8_t vulkan;
        bool is_strip, exists;
    } rows[] = {
        ROW(POINTLIST, POINT_LIST, false),
        ROW(LINELIST, LINE_LIST, false),
        ROW(LINESTRIP, LINE_STRIP, true),
        ROW(TRIANGLELIST, TRIANGLE_LIST, false),
        ROW(TRIANGLESTRIP, TRIANGLE_STRIP, true),
        ROW(TRIANGLEFAN, TRIANGLE_FAN, true),
        ROW(LINELIST_ADJ, LINE_LIST_WITH_ADJACENCY, false),
        ROW(LINESTRIP_ADJ, LINE_STRIP_WITH_ADJACENCY, true),
        ROW(TRIANGLELIST_ADJ, TRIANGLE_LIST_WITH_ADJACENCY, false),
        ROW(TRIANGLESTRIP_ADJ, TRIANGLE_STRIP_WITH_ADJACENCY, true),
    };
#undef ROW

    if ((UINT)topology < COUNT_OF(rows) && rows[topology].exists)
        return (struct dxgi_topology){rows[topology].vulkan, 0, rows[topology].is_strip};
    if (topology < D3D_PRIMITIVE_TOPOLOGY_1_CONTROL_POINT_PATCHLIST ||
        topology > D3D_PRIMITIVE_TOPOLOGY_32_CONTROL_POINT_PATCHLIST)
        return (struct dxgi_topology){.vulkan = GPU_NO_TOPOLOGY};
    return (struct dxgi_topology){VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                                  topology - D3D_PRIMITIVE_TOPOLOGY_1_CONTROL_POINT_PATCHLIST + 1, false};
}
