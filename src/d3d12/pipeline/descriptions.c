/* Converts graphics, compute and stream descriptions of a pipeline state to one struct pipeline_desc. */
#include "d3d12/pipeline/state.h"

#include <string.h>

static struct pipeline_desc default_desc(void)
{
    const D3D12_DEPTH_STENCILOP_DESC1 keep = {
        D3D12_STENCIL_OP_KEEP, D3D12_STENCIL_OP_KEEP, D3D12_STENCIL_OP_KEEP, D3D12_COMPARISON_FUNC_ALWAYS, 0xff, 0xff};

    return (struct pipeline_desc){
        .blend.RenderTarget[0].RenderTargetWriteMask = D3D12_COLOR_WRITE_ENABLE_ALL,
        .sample_mask = UINT_MAX,
        .raster = {D3D12_FILL_MODE_SOLID, D3D12_CULL_MODE_BACK, .DepthClipEnable = TRUE},
        .depth = {TRUE, D3D12_DEPTH_WRITE_MASK_ALL, D3D12_COMPARISON_FUNC_LESS, FALSE, keep, keep, FALSE},
        .topology = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
        .samples.Count = 1,
    };
}

/* D3D12_RASTERIZER_DESC1 differs from D3D12_RASTERIZER_DESC only in that DepthBias is a float. */
static void read_raster1(void *to, const void *from)
{
    const D3D12_RASTERIZER_DESC1 *old = from;
    D3D12_LINE_RASTERIZATION_MODE line_mode = old->AntialiasedLineEnable
                                                  ? D3D12_LINE_RASTERIZATION_MODE_ALPHA_ANTIALIASED
                                                  : D3D12_LINE_RASTERIZATION_MODE_ALIASED;

    *(D3D12_RASTERIZER_DESC2 *)to =
        (D3D12_RASTERIZER_DESC2){old->FillMode,
                                 old->CullMode,
                                 old->FrontCounterClockwise,
                                 old->DepthBias,
                                 old->DepthBiasClamp,
                                 old->SlopeScaledDepthBias,
                                 old->DepthClipEnable,
                                 old->MultisampleEnable ? D3D12_LINE_RASTERIZATION_MODE_QUADRILATERAL_WIDE : line_mode,
                                 old->ForcedSampleCount,
                                 old->ConservativeRaster};
}

static void read_raster(void *to, const void *from)
{
    read_raster1(to, from);
    ((D3D12_RASTERIZER_DESC2 *)to)->DepthBias = (float)((const D3D12_RASTERIZER_DESC *)from)->DepthBias;
}

static D3D12_DEPTH_STENCILOP_DESC1 with_masks(const D3D12_DEPTH_STENCILOP_DESC *face,
                                              const D3D12_DEPTH_STENCIL_DESC *old)
{
    return (D3D12_DEPTH_STENCILOP_DESC1){face->StencilFailOp, face->StencilDepthFailOp, face->StencilPassOp,
                                         face->StencilFunc,   old->StencilReadMask,     old->StencilWriteMask};
}

static void read_depth(void *to, const void *from)
{
    const D3D12_DEPTH_STENCIL_DESC *old = from;

    *(D3D12_DEPTH_STENCIL_DESC2 *)to = (D3D12_DEPTH_STENCIL_DESC2){old->DepthEnable,
                                                                   old->DepthWriteMask,
                                                                   old->DepthFunc,
                                                                   old->StencilEnable,
                                                                   with_masks(&old->FrontFace, old),
                                                                   with_masks(&old->BackFace, old),
                                                                   FALSE};
}

static void read_depth1(void *to, const void *from)
{
    read_depth(to, from);
    ((D3D12_DEPTH_STENCIL_DESC2 *)to)->DepthBoundsTestEnable =
        ((const D3D12_DEPTH_STENCIL_DESC1 *)from)->DepthBoundsTestEnable;
}

HRESULT d3d12_read_graphics_desc(struct d3d12_device *device, const D3D12_GRAPHICS_PIPELINE_STATE_DESC *given,
                                 struct pipeline_desc *desc)
{
    if (!given)
        return reject(device, ARGUMENT_MISSING);
    *desc = (struct pipeline_desc){
        .signature = (struct d3d12_root_signature *)given->pRootSignature,
        .shaders = {given->VS, given->HS, given->DS, given->GS, given->PS},
        .stream_output = given->StreamOutput,
        .blend = given->BlendState,
        .sample_mask = given->SampleMask,
        .layout = given->InputLayout,
        .cut = given->IBStripCutValue,
        .topology = given->PrimitiveTopologyType,
        .targets.NumRenderTargets = given->NumRenderTargets,
        .depth_format = given->DSVFormat,
        .samples = given->SampleDesc,
        .nodes = given->NodeMask,
        .cached = given->CachedPSO,
        .flags = given->Flags,
    };
    read_raster(&desc->raster, &given->RasterizerState);
    read_depth(&desc->depth, &given->DepthStencilState);
    memcpy(desc->targets.RTFormats, given->RTVFormats, sizeof(given->RTVFormats));
    return S_OK;
}

HRESULT d3d12_read_compute_desc(struct d3d12_device *device, const D3D12_COMPUTE_PIPELINE_STATE_DESC *given,
                                struct pipeline_desc *desc)
{
    if (!given)
        return reject(device, ARGUMENT_MISSING);
    *desc = (struct pipeline_desc){
        .signature = (struct d3d12_root_signature *)given->pRootSignature,
        .shaders[SHADER_COMPUTE] = given->CS,
        .nodes = given->NodeMask,
        .cached = given->CachedPSO,
    };
    return S_OK;
}

#define CONVERTED_SUBOBJECT(name, member, type, convert) \
    [D3D12_PIPELINE_STATE_SUBOBJECT_TYPE_## \
        name] = {offsetof(struct pipeline_desc, member), sizeof(type), _Alignof(type), convert}
#define SUBOBJECT(name, member, type) CONVERTED_SUBOBJECT(name, member, type, NULL)

static const struct subobject {
    size_t offset, size, alignment;
    void (*convert)(void *to, const void *from);
} subobjects[] = {
    SUBOBJECT(ROOT_SIGNATURE, signature, void *),
    SUBOBJECT(VS, shaders[SHADER_VERTEX], D3D12_SHADER_BYTECODE),
    SUBOBJECT(PS, shaders[SHADER_PIXEL], D3D12_SHADER_BYTECODE),
    SUBOBJECT(DS, shaders[SHADER_DOMAIN], D3D12_SHADER_BYTECODE),
    SUBOBJECT(HS, shaders[SHADER_HULL], D3D12_SHADER_BYTECODE),
    SUBOBJECT(GS, shaders[SHADER_GEOMETRY], D3D12_SHADER_BYTECODE),
    SUBOBJECT(CS, shaders[SHADER_COMPUTE], D3D12_SHADER_BYTECODE),
    SUBOBJECT(STREAM_OUTPUT, stream_output, D3D12_STREAM_OUTPUT_DESC),
    SUBOBJECT(BLEND, blend, D3D12_BLEND_DESC),
    SUBOBJECT(SAMPLE_MASK, sample_mask, UINT),
    CONVERTED_SUBOBJECT(RASTERIZER, raster, D3D12_RASTERIZER_DESC, read_raster),
    CONVERTED_SUBOBJECT(RASTERIZER1, raster, D3D12_RASTERIZER_DESC1, read_raster1),
    SUBOBJECT(RASTERIZER2, raster, D3D12_RASTERIZER_DESC2),
    CONVERTED_SUBOBJECT(DEPTH_STENCIL, depth, D3D12_DEPTH_STENCIL_DESC, read_depth),
    CONVERTED_SUBOBJECT(DEPTH_STENCIL1, depth, D3D12_DEPTH_STENCIL_DESC1, read_depth1),
    SUBOBJECT(DEPTH_STENCIL2, depth, D3D12_DEPTH_STENCIL_DESC2),
    SUBOBJECT(INPUT_LAYOUT, layout, D3D12_INPUT_LAYOUT_DESC),
    SUBOBJECT(IB_STRIP_CUT_VALUE, cut, UINT),
    SUBOBJECT(PRIMITIVE_TOPOLOGY, topology, UINT),
    SUBOBJECT(RENDER_TARGET_FORMATS, targets, struct D3D12_RT_FORMAT_ARRAY),
    SUBOBJECT(DEPTH_STENCIL_FORMAT, depth_format, DXGI_FORMAT),
    SUBOBJECT(SAMPLE_DESC, samples, DXGI_SAMPLE_DESC),
    SUBOBJECT(NODE_MASK, nodes, UINT),
    SUBOBJECT(CACHED_PSO, cached, D3D12_CACHED_PIPELINE_STATE),
    SUBOBJECT(FLAGS, flags, UINT),
    SUBOBJECT(VIEW_INSTANCING, views, D3D12_VIEW_INSTANCING_DESC),
    SUBOBJECT(AS, amplification, D3D12_SHADER_BYTECODE),
    SUBOBJECT(MS, mesh, D3D12_SHADER_BYTECODE),
};

/* Each subobject is its type followed by its value, and starts at a pointer-aligned offset. */
HRESULT d3d12_read_stream_desc(struct d3d12_device *device, const D3D12_PIPELINE_STATE_STREAM_DESC *stream,
                               struct pipeline_desc *desc)
{
    bool is_set[sizeof(*desc)] = {0}; /* indexed by offset, since a subobject's versions all set one member */

    if (!stream || !stream->pPipelineStateSubobjectStream)
        return reject(device, ARGUMENT_MISSING);
    *desc = default_desc();

    const char *bytes = stream->pPipelineStateSubobjectStream;
    for (size_t at = 0; at < stream->SizeInBytes;) {
        UINT type = UINT_MAX;
        if (range_fits(at, sizeof(type), stream->SizeInBytes))
            memcpy(&type, bytes + at, sizeof(type));
        const struct subobject *subobject = type < COUNT_OF(subobjects) ? &subobjects[type] : NULL;
        if (!subobject || !subobject->size || is_set[subobject->offset] ||
            !range_fits(at + subobject->alignment, subobject->size, stream->SizeInBytes))
            return reject_with(device, PIPELINE_STREAM_INVALID, "type %u at byte %zu", type, at);
        if (subobject->convert)
            subobject->convert((char *)desc + subobject->offset, bytes + at + subobject->alignment);
        else
            memcpy((char *)desc + subobject->offset, bytes + at + subobject->alignment, subobject->size);
        is_set[subobject->offset] = true;
        at = align_up(at + subobject->alignment + subobject->size, sizeof(void *));
    }
    return S_OK;
}

HRESULT STDMETHODCALLTYPE d3d12_CreateGraphicsPipelineState(struct d3d12_device *device,
                                                            const D3D12_GRAPHICS_PIPELINE_STATE_DESC *given, REFIID id,
                                                            void **out)
{
    struct pipeline_desc desc;
    HRESULT result = d3d12_read_graphics_desc(device, given, &desc);

    d3d12_clear_output(out);
    return FAILED(result) ? result : d3d12_create_pipeline_state(device, &desc, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateComputePipelineState(struct d3d12_device *device,
                                                           const D3D12_COMPUTE_PIPELINE_STATE_DESC *given, REFIID id,
                                                           void **out)
{
    struct pipeline_desc desc;
    HRESULT result = d3d12_read_compute_desc(device, given, &desc);

    d3d12_clear_output(out);
    return FAILED(result) ? result : d3d12_create_pipeline_state(device, &desc, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreatePipelineState(struct d3d12_device *device,
                                                    const D3D12_PIPELINE_STATE_STREAM_DESC *given, REFIID id,
                                                    void **out)
{
    struct pipeline_desc desc;
    HRESULT result = d3d12_read_stream_desc(device, given, &desc);

    d3d12_clear_output(out);
    return FAILED(result) ? result : d3d12_create_pipeline_state(device, &desc, id, out);
}
