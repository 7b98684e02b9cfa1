/* The hash that identifies a pipeline description. Programs store it, so a description's hash must never change. */
#include "d3d12/pipeline/state.h"

#include <string.h>

static void hash_combine(uint64_t *hash, const void *data, size_t size)
{
    uint64_t both[2] = {*hash, data && size ? hash_bytes(data, size) : 0};

    *hash = hash_bytes(both, sizeof(both));
}

/* Hashes fields one by one, since the structs have padding and pointers. */
#define HASH_FIELDS(hash, ...) \
    hash_combine(hash, (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}))

static void hash_name(uint64_t *hash, const char *name)
{
    hash_combine(hash, name, name ? strlen(name) : 0);
}

static void hash_layouts(uint64_t *hash, const D3D12_INPUT_LAYOUT_DESC *layout, const D3D12_STREAM_OUTPUT_DESC *streams)
{
    for (UINT i = 0; i < layout->NumElements && layout->pInputElementDescs; i++) {
        const D3D12_INPUT_ELEMENT_DESC *element = &layout->pInputElementDescs[i];

        hash_name(hash, element->SemanticName);
        HASH_FIELDS(hash, element->SemanticIndex, element->Format, element->InputSlot, element->AlignedByteOffset,
                    element->InputSlotClass, element->InstanceDataStepRate);
    }
    for (UINT i = 0; i < streams->NumEntries && streams->pSODeclaration; i++) {
        const D3D12_SO_DECLARATION_ENTRY *entry = &streams->pSODeclaration[i];

        hash_name(hash, entry->SemanticName);
        HASH_FIELDS(hash, entry->Stream, entry->SemanticIndex, entry->StartComponent, entry->ComponentCount,
                    entry->OutputSlot, streams->RasterizedStream);
    }
    if (streams->NumEntries)
        hash_combine(hash, streams->pBufferStrides, streams->NumStrides * sizeof(UINT));
}

static void hash_stencil_face(uint64_t *hash, const D3D12_DEPTH_STENCILOP_DESC1 *face)
{
    HASH_FIELDS(hash, face->StencilFailOp, face->StencilDepthFailOp, face->StencilPassOp, face->StencilFunc,
                face->StencilReadMask, face->StencilWriteMask);
}

static void hash_fixed_state(uint64_t *hash, const struct pipeline_desc *desc)
{
    const D3D12_DEPTH_STENCIL_DESC2 *depth = &desc->depth;

    for (UINT i = 0; i < (desc->blend.IndependentBlendEnable ? GPU_COLOUR_TARGETS : 1); i++) {
        const D3D12_RENDER_TARGET_BLEND_DESC *target = &desc->blend.RenderTarget[i];

        HASH_FIELDS(hash, target->BlendEnable, target->LogicOpEnable, target->SrcBlend, target->DestBlend,
                    target->BlendOp, target->SrcBlendAlpha, target->DestBlendAlpha, target->BlendOpAlpha,
                    target->LogicOp, target->RenderTargetWriteMask);
    }
    HASH_FIELDS(hash, desc->blend.AlphaToCoverageEnable, desc->sample_mask, depth->DepthEnable, depth->DepthWriteMask,
                depth->DepthFunc, depth->StencilEnable, depth->DepthBoundsTestEnable, desc->cut, desc->topology,
                desc->depth_format, desc->samples.Count, desc->samples.Quality, desc->flags, desc->views.Flags);
    hash_stencil_face(hash, &depth->FrontFace);
    hash_stencil_face(hash, &depth->BackFace);
    hash_combine(hash, &desc->raster, sizeof(desc->raster));
    hash_combine(hash, &desc->targets, sizeof(desc->targets));
    hash_combine(hash, desc->views.pViewInstanceLocations,
                 MIN(desc->views.ViewInstanceCount, D3D12_MAX_VIEW_INSTANCE_COUNT) *
                     sizeof(D3D12_VIEW_INSTANCE_LOCATION));
    hash_layouts(hash, &desc->layout, &desc->stream_output);
}

uint64_t d3d12_fingerprint(const struct pipeline_desc *desc)
{
    uint64_t hash = desc->signature ? desc->signature->fingerprint : 0;

    for (size_t i = 0; i < COUNT_OF(desc->shaders); i++)
        hash_combine(&hash, desc->shaders[i].pShaderBytecode, desc->shaders[i].BytecodeLength);
    if (!desc->shaders[SHADER_COMPUTE].BytecodeLength)
        hash_fixed_state(&hash, desc);
    return hash;
}
