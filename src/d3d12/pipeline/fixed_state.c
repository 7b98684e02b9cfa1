/* Checks and converts all of a graphics pipeline that is not a shader. */
#include "d3d12/pipeline/state.h"

#include "dxgi/translate/translate.h"

#include <string.h>

static HRESULT convert_blend(struct d3d12_device *device, const struct pipeline_desc *desc,
                             struct gpu_pipeline_state *state)
{
    const D3D11_BLEND_DESC1 *given = (const D3D11_BLEND_DESC1 *)&desc->blend;
    D3D11_BLEND_DESC1 normal = {.AlphaToCoverageEnable = !!given->AlphaToCoverageEnable};

    for (UINT i = 0; i < GPU_COLOUR_TARGETS; i++) {
        D3D11_RENDER_TARGET_BLEND_DESC1 target = {0};
        if (i < desc->targets.NumRenderTargets)
            target = given->RenderTarget[given->IndependentBlendEnable ? i : 0];
        if (dxgi_blend_fault(&target) || target.RenderTargetWriteMask > D3D12_COLOR_WRITE_ENABLE_ALL)
            return reject_with(device, PIPELINE_STATE_INVALID, "the blend state of target %u", i);
        dxgi_normalise_blend_target(&normal.RenderTarget[i], &target);
    }
    struct gpu_blend_desc blend = dxgi_blend_desc(&normal);
    state->blend = gpu_blend(device->gpu, &blend);
    return S_OK;
}

static HRESULT convert_depth(struct d3d12_device *device, const struct pipeline_desc *desc,
                             struct gpu_pipeline_state *state)
{
    const D3D11_DEPTH_STENCIL_DESC *given = (const D3D11_DEPTH_STENCIL_DESC *)&desc->depth;
    struct gpu_depth_desc depth = {0};

    if (desc->depth_format) {
        if ((given->DepthEnable && !dxgi_is_comparison(given->DepthFunc)) ||
            (given->StencilEnable &&
             (!dxgi_is_stencil_face(&given->FrontFace) || !dxgi_is_stencil_face(&given->BackFace))) ||
            (desc->depth.DepthBoundsTestEnable && !device->capabilities->features.depthBounds))
            return reject_with(device, PIPELINE_STATE_INVALID, "the depth-stencil state");
        depth = dxgi_depth_desc(given);
        depth.test = !!depth.test;
        depth.stencil = !!depth.stencil;
        depth.compare = depth.test ? depth.compare : VK_COMPARE_OP_ALWAYS;
        depth.bounds = !!desc->depth.DepthBoundsTestEnable;
    }
    state->depth = gpu_depth(device->gpu, &depth);
    return S_OK;
}

static HRESULT convert_raster(struct d3d12_device *device, const D3D12_RASTERIZER_DESC *given,
                              struct d3d12_pipeline_state *state)
{
    if (given->FillMode < D3D12_FILL_MODE_WIREFRAME || given->FillMode > D3D12_FILL_MODE_SOLID ||
        given->CullMode < D3D12_CULL_MODE_NONE || given->CullMode > D3D12_CULL_MODE_BACK || given->ConservativeRaster ||
        (given->ForcedSampleCount & ~device->capabilities->properties.limits.framebufferNoAttachmentsSampleCounts))
        return reject_with(device, PIPELINE_STATE_INVALID, "the rasteriser state");

    struct gpu_raster_desc raster = dxgi_raster_desc(&(D3D11_RASTERIZER_DESC2){
        .FillMode = (D3D11_FILL_MODE)given->FillMode,
        .CullMode = (D3D11_CULL_MODE)given->CullMode,
        .FrontCounterClockwise = given->FrontCounterClockwise,
        .DepthBias = given->DepthBias,
        .DepthBiasClamp = given->DepthBiasClamp,
        .SlopeScaledDepthBias = given->SlopeScaledDepthBias,
        .DepthClipEnable = !!given->DepthClipEnable,
        .ScissorEnable = TRUE,
        .MultisampleEnable = given->MultisampleEnable,
        .AntialiasedLineEnable = given->AntialiasedLineEnable,
        .ForcedSampleCount = given->ForcedSampleCount,
    });
    state->raster = gpu_raster(device->gpu, &raster);
    state->graphics.raster = state->raster ? state->raster->shape : NULL;
    return S_OK;
}

static const struct shader_element *find_element(const struct shader_signature *signature, const char *semantic,
                                                 UINT index, UINT stream)
{
    for (uint32_t i = 0; i < signature->count && semantic; i++) {
        const struct shader_element *element = &signature->elements[i];
        if (element->semantic_index == index && element->stream == stream && text_equals(element->semantic, semantic))
            return element;
    }
    return NULL;
}

static HRESULT convert_layout(struct d3d12_device *device, const D3D12_INPUT_LAYOUT_DESC *given,
                              struct gpu_pipeline_state *state)
{
    const struct shader_info *info = gpu_shader_info(state->shaders[SHADER_VERTEX]);
    struct gpu_vertex_desc layout = {0};
    UINT ends[GPU_VERTEX_SLOTS] = {0}, fed = 0;

    for (UINT i = 0; i < given->NumElements && given->pInputElementDescs; i++) {
        const D3D12_INPUT_ELEMENT_DESC *element = &given->pInputElementDescs[i];
        UINT slot = element->InputSlot, offset = element->AlignedByteOffset;
        if (slot >= GPU_VERTEX_SLOTS ||
            !(gpu_format_support(device->capabilities, element->Format) & GPU_SUPPORTS_VERTEX))
            return reject_with(device, PIPELINE_STATE_INVALID, "the slot or format of input element %u", i);
        UINT size = gpu_format(element->Format)->block_size;
        if (offset == D3D12_APPEND_ALIGNED_ELEMENT)
            offset = align_up(ends[slot], MIN(size, 4));
        if (!range_fits(offset, size, D3D12_REQ_MULTI_ELEMENT_STRUCTURE_SIZE_IN_BYTES))
            return reject_with(device, PIPELINE_STATE_INVALID, "the offset of input element %u", i);
        ends[slot] = offset + size;

        const struct shader_element *input =
            find_element(&info->inputs, element->SemanticName, element->SemanticIndex, 0);
        if (!input || input->register_index >= GPU_VERTEX_ATTRIBUTES)
            continue;
        layout.attributes[input->register_index] =
            (struct gpu_attribute){.format = element->Format, .slot = slot, .offset = offset};
        fed |= 1u << input->register_index;
        if (element->InputSlotClass == D3D12_INPUT_CLASSIFICATION_PER_INSTANCE_DATA) {
            layout.instanced_slots |= 1u << slot;
            layout.divisors[slot] = element->InstanceDataStepRate;
        }
    }
    if (info->input_locations & ~fed)
        return reject_with(device, PIPELINE_STATE_INVALID, "the input layout lacks an input of the vertex shader");
    state->layout = gpu_vertex_layout(device->gpu, &layout);
    return S_OK;
}

static HRESULT convert_targets(struct d3d12_device *device, const struct pipeline_desc *desc,
                               struct d3d12_pipeline_state *state)
{
    struct gpu_target_formats formats = {.depth = desc->depth_format};
    bool is_valid = desc->targets.NumRenderTargets <= GPU_COLOUR_TARGETS, has_targets = formats.depth;

    is_valid &= !formats.depth || gpu_format_support(device->capabilities, formats.depth) & GPU_SUPPORTS_DEPTH_TARGET;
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
        result = convert_layout(device, &desc->layout, graphics);
    if (SUCCEEDED(result) &&
        !(graphics->formats && graphics->blend && graphics->depth && graphics->raster && graphics->layout))
        return reject(device, OUT_OF_MEMORY);
    graphics->sample_mask = desc->sample_mask;
    graphics->restart = desc->cut != D3D12_INDEX_BUFFER_STRIP_CUT_VALUE_DISABLED;
    return result;
}

HRESULT d3d12_convert_stream_output(struct d3d12_device *device, const D3D12_STREAM_OUTPUT_DESC *desc,
                                    const struct shader_signature *outputs,
                                    struct shader_stream_element elements[MOST_STREAM_ELEMENTS],
                                    struct shader_stream_output *output)
{
    *output = (struct shader_stream_output){.elements = elements, .rasterised_stream = desc->RasterizedStream};
    if (desc->NumEntries > MOST_STREAM_ELEMENTS || !desc->pSODeclaration || (desc->NumStrides && !desc->pBufferStrides))
        return reject_with(device, PIPELINE_STATE_INVALID, "the stream output description");
    for (UINT i = 0; i < desc->NumEntries; i++) {
        const D3D12_SO_DECLARATION_ENTRY *entry = &desc->pSODeclaration[i];
        const struct shader_element *element =
            find_element(outputs, entry->SemanticName, entry->SemanticIndex, entry->Stream);
        UINT first = element && element->mask ? __builtin_ctz(element->mask) + entry->StartComponent : 0;
        if (entry->OutputSlot >= COUNT_OF(output->strides) ||
            (entry->SemanticName && (!element || first + entry->ComponentCount > 4)))
            return reject_with(device, PIPELINE_STATE_INVALID, "stream output entry %u", i);
        if (element)
            elements[output->element_count++] = (struct shader_stream_element){
                entry->Stream, entry->OutputSlot,     element->register_index,
                first,         entry->ComponentCount, output->strides[entry->OutputSlot]};
        output->strides[entry->OutputSlot] += entry->ComponentCount * 4;
    }
    for (UINT i = 0; i < MIN(desc->NumStrides, COUNT_OF(output->strides)); i++)
        output->strides[i] = MAX(output->strides[i], desc->pBufferStrides[i]);
    return S_OK;
}
