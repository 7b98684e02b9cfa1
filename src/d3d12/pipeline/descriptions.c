/* The three ways to describe a pipeline state, each turned into one. */
#include "d3d12/pipeline/state.h"

#include <string.h>

static struct pipeline_desc default_desc(void)
{
    const D3D12_DEPTH_STENCILOP_DESC keep = {D3D12_STENCIL_OP_KEEP, D3D12_STENCIL_OP_KEEP, D3D12_STENCIL_OP_KEEP,
                                             D3D12_COMPARISON_FUNC_ALWAYS};

    return (struct pipeline_desc){
        .blend.RenderTarget[0].RenderTargetWriteMask = D3D12_COLOR_WRITE_ENABLE_ALL,
        .sample_mask = UINT_MAX,
        .raster = {D3D12_FILL_MODE_SOLID, D3D12_CULL_MODE_BACK, .DepthClipEnable = TRUE},
        .depth = {TRUE, D3D12_DEPTH_WRITE_MASK_ALL, D3D12_COMPARISON_FUNC_LESS, FALSE, 0xff, 0xff, keep, keep, FALSE},
        .samples.Count = 1,
    };
}

HRESULT STDMETHODCALLTYPE d3d12_CreateGraphicsPipelineState(struct d3d12_device *device,
                                                            const D3D12_GRAPHICS_PIPELINE_STATE_DESC *given, REFIID id,
                                                            void **out)
{
    d3d12_clear_output(out);
    if (!given)
        return reject(device, ARGUMENT_MISSING);

    struct pipeline_desc desc = {
        .signature = (struct d3d12_root_signature *)given->pRootSignature,
        .shaders = {given->VS, given->HS, given->DS, given->GS, given->PS},
        .stream_output = given->StreamOutput,
        .blend = given->BlendState,
        .sample_mask = given->SampleMask,
        .raster = given->RasterizerState,
        .layout = given->InputLayout,
        .cut = given->IBStripCutValue,
        .topology = given->PrimitiveTopologyType,
        .targets.NumRenderTargets = given->NumRenderTargets,
        .depth_format = given->DSVFormat,
        .samples = given->SampleDesc,
        .nodes = given->NodeMask,
        .cached = given->CachedPSO,
    };
    memcpy(&desc.depth, &given->DepthStencilState, sizeof(given->DepthStencilState));
    memcpy(desc.targets.RTFormats, given->RTVFormats, sizeof(given->RTVFormats));
    return d3d12_create_pipeline_state(device, &desc, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateComputePipelineState(struct d3d12_device *device,
                                                           const D3D12_COMPUTE_PIPELINE_STATE_DESC *given, REFIID id,
                                                           void **out)
{
    d3d12_clear_output(out);
    if (!given)
        return reject(device, ARGUMENT_MISSING);

    struct pipeline_desc desc = {
        .signature = (struct d3d12_root_signature *)given->pRootSignature,
        .shaders[SHADER_COMPUTE] = given->CS,
        .nodes = given->NodeMask,
        .cached = given->CachedPSO,
    };
    return d3d12_create_pipeline_state(device, &desc, id, out);
}

#define PART(name, member, type) \
    [D3D12_PIPELINE_STATE_SUBOBJECT_TYPE_## \
        name] = {offsetof(struct pipeline_desc, member), sizeof(type), _Alignof(type)}

static const struct part {
    size_t offset, size, alignment;
} parts[] = {
    PART(ROOT_SIGNATURE, signature, void *),
    PART(VS, shaders[SHADER_VERTEX], D3D12_SHADER_BYTECODE),
    PART(PS, shaders[SHADER_PIXEL], D3D12_SHADER_BYTECODE),
    PART(DS, shaders[SHADER_DOMAIN], D3D12_SHADER_BYTECODE),
    PART(HS, shaders[SHADER_HULL], D3D12_SHADER_BYTECODE),
    PART(GS, shaders[SHADER_GEOMETRY], D3D12_SHADER_BYTECODE),
    PART(CS, shaders[SHADER_COMPUTE], D3D12_SHADER_BYTECODE),
    PART(STREAM_OUTPUT, stream_output, D3D12_STREAM_OUTPUT_DESC),
    PART(BLEND, blend, D3D12_BLEND_DESC),
    PART(SAMPLE_MASK, sample_mask, UINT),
    PART(RASTERIZER, raster, D3D12_RASTERIZER_DESC),
    PART(DEPTH_STENCIL, depth, D3D12_DEPTH_STENCIL_DESC),
    PART(INPUT_LAYOUT, layout, D3D12_INPUT_LAYOUT_DESC),
    PART(IB_STRIP_CUT_VALUE, cut, UINT),
    PART(PRIMITIVE_TOPOLOGY, topology, UINT),
    PART(RENDER_TARGET_FORMATS, targets, struct D3D12_RT_FORMAT_ARRAY),
    PART(DEPTH_STENCIL_FORMAT, depth_format, DXGI_FORMAT),
    PART(SAMPLE_DESC, samples, DXGI_SAMPLE_DESC),
    PART(NODE_MASK, nodes, UINT),
    PART(CACHED_PSO, cached, D3D12_CACHED_PIPELINE_STATE),
    PART(FLAGS, flags, UINT),
    PART(DEPTH_STENCIL1, depth, D3D12_DEPTH_STENCIL_DESC1),
    PART(VIEW_INSTANCING, views, D3D12_VIEW_INSTANCING_DESC),
    PART(AS, amplification, D3D12_SHADER_BYTECODE),
    PART(MS, mesh, D3D12_SHADER_BYTECODE),
};

/* Each part is its type, then its value, and begins at a multiple of a pointer's size. */
HRESULT STDMETHODCALLTYPE d3d12_CreatePipelineState(struct d3d12_device *device,
                                                    const D3D12_PIPELINE_STATE_STREAM_DESC *stream, REFIID id,
                                                    void **out)
{
    struct pipeline_desc desc = default_desc();
    uint64_t seen = 0;

    d3d12_clear_output(out);
    if (!stream || !stream->pPipelineStateSubobjectStream)
        return reject(device, ARGUMENT_MISSING);
    const char *bytes = stream->pPipelineStateSubobjectStream;
    for (size_t at = 0; at < stream->SizeInBytes;) {
        UINT type = UINT_MAX;
        if (range_fits(at, sizeof(type), stream->SizeInBytes))
            memcpy(&type, bytes + at, sizeof(type));
        const struct part *part = type < COUNT_OF(parts) ? &parts[type] : NULL;
        if (!part || !part->size || seen >> type & 1 ||
            !range_fits(at + part->alignment, part->size, stream->SizeInBytes))
            return reject_with(device, PIPELINE_STREAM_INVALID, "type %u at byte %zu", type, at);
        memcpy((char *)&desc + part->offset, bytes + at + part->alignment, part->size);
        seen |= 1ull << type;
        at = align_up(at + part->alignment + part->size, sizeof(void *));
    }
    return d3d12_create_pipeline_state(device, &desc, id, out);
}
