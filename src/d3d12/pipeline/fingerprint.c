/* The hash that identifies a pipeline description. Programs store it, so a description's hash must never change. */
#include "d3d12/pipeline/state.h"

#include <string.h>

static void mix(uint64_t *hash, const void *data, size_t size)
{
    uint64_t both[2] = {*hash, data && size ? hash_bytes(data, size) : 0};

    *hash = hash_bytes(both, sizeof(both));
}

/* Hashes fields one by one, since the structs have padding and pointers. */
#define MIX_WORDS(hash, ...) mix(hash, (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}))

static void mix_name(uint64_t *hash, const char *name)
{
    mix(hash, name, name ? strlen(name) : 0);
}

static void mix_layouts(uint64_t *hash, const D3D12_INPUT_LAYOUT_DESC *layout, const D3D12_STREAM_OUTPUT_DESC *streams)
{
    for (UINT i = 0; i < layout->NumElements && layout->pInputElementDescs; i++) {
        const D3D12_INPUT_ELEMENT_DESC *element = &layout->pInputElementDescs[i];

        mix_name(hash, element->SemanticName);
        MIX_WORDS(hash, element->SemanticIndex, element->Format, element->InputSlot, element->AlignedByteOffset,
                  element->InputSlotClass, element->InstanceDataStepRate);
    }
    for (UINT i = 0; i < streams->NumEntries && streams->pSODeclaration; i++) {
        const D3D12_SO_DECLARATION_ENTRY *entry = &streams->pSODeclaration[i];

        mix_name(hash, entry->SemanticName);
        MIX_WORDS(hash, entry->Stream, entry->SemanticIndex, entry->StartComponent, entry->ComponentCount,
                  entry->OutputSlot, streams->RasterizedStream);
    }
    if (streams->NumEntries)
        mix(hash, streams->pBufferStrides, streams->NumStrides * sizeof(UINT));
}

static void mix_face(uint64_t *hash, const D3D12_DEPTH_STENCILOP_DESC1 *face)
{
    MIX_WORDS(hash, face->StencilFailOp, face->StencilDepthFailOp, face->StencilPassOp, face->StencilFunc,
              face->StencilReadMask, face->StencilWriteMask);
}

static void mix_fixed_state(uint64_t *hash, const struct pipeline_desc *desc)
{
    const D3D12_DEPTH_STENCIL_DESC2 *depth = &desc->depth;

    for (UINT i = 0; i < (desc->blend.IndependentBlendEnable ? GPU_COLOUR_TARGETS : 1); i++) {
        const D3D12_RENDER_TARGET_BLEND_DESC *target = &desc->blend.RenderTarget[i];

        MIX_WORDS(hash, target->BlendEnable, target->LogicOpEnable, target->SrcBlend, target->DestBlend,
                  target->BlendOp, target->SrcBlendAlpha, target->DestBlendAlpha, target->BlendOpAlpha, target->LogicOp,
                  target->RenderTargetWriteMask);
    }
    MIX_WORDS(hash, desc->blend.AlphaToCoverageEnable, desc->sample_mask, depth->DepthEnable, depth->DepthWriteMask,
              depth->DepthFunc, depth->StencilEnable, depth->DepthBoundsTestEnable, desc->cut, desc->topology,
              desc->depth_format, desc->samples.Count, desc->samples.Quality, desc->flags, desc->views.Flags);
    mix_face(hash, &depth->FrontFace);
    mix_face(hash, &depth->BackFace);
    mix(hash, &desc->raster, sizeof(desc->raster));
    mix(hash, &desc->targets, sizeof(desc->targets));
    mix(hash, desc->views.pViewInstanceLocations,
        MIN(desc->views.ViewInstanceCount, D3D12_MAX_VIEW_INSTANCE_COUNT) * sizeof(D3D12_VIEW_INSTANCE_LOCATION));
    mix_layouts(hash, &desc->layout, &desc->stream_output);
}

uint64_t d3d12_fingerprint(const struct pipeline_desc *desc)
{
    uint64_t hash = desc->signature ? desc->signature->fingerprint : 0;

    for (size_t i = 0; i < COUNT_OF(desc->shaders); i++)
        mix(&hash, desc->shaders[i].pShaderBytecode, desc->shaders[i].BytecodeLength);
    if (!desc->shaders[SHADER_COMPUTE].BytecodeLength)
        mix_fixed_state(&hash, desc);
    return hash;
}
