/*
 * View instancing at tier 1: the command list repeats a draw for each view, and passes the view to shaders in the root.
 */
#include "d3d12/pipeline/state.h"

#include "gpu/pipeline/support.h"

HRESULT d3d12_convert_view_instancing(struct d3d12_device *device, const D3D12_VIEW_INSTANCING_DESC *desc,
                                      struct d3d12_view_instancing *views)
{
    if (!desc->ViewInstanceCount)
        return S_OK;
    if (!(gpu_shader_support(device->capabilities).offers & SHADER_REQUIRES_LAYER_FROM_ANY_STAGE))
        return reject_with(device, PIPELINE_STATE_INVALID, "the device has no view instancing");
    if (desc->ViewInstanceCount > D3D12_MAX_VIEW_INSTANCE_COUNT || !desc->pViewInstanceLocations)
        return reject_with(device, PIPELINE_STATE_INVALID, "it has more than four views, or no locations for them");
    for (UINT i = 0; i < desc->ViewInstanceCount; i++) {
        const D3D12_VIEW_INSTANCE_LOCATION *location = &desc->pViewInstanceLocations[i];
        if (location->ViewportArrayIndex >= GPU_VIEWPORTS ||
            location->RenderTargetArrayIndex >= D3D12_REQ_TEXTURE2D_ARRAY_AXIS_DIMENSION)
            return reject_with(device, PIPELINE_STATE_INVALID, "the viewport or the layer of view %u cannot exist", i);
        views->words[i] = SHADER_VIEW(i, location->ViewportArrayIndex, location->RenderTargetArrayIndex);
    }
    views->all = bit_range(0, desc->ViewInstanceCount);
    views->are_masked = desc->Flags & D3D12_VIEW_INSTANCING_FLAG_ENABLE_VIEW_INSTANCE_MASKING;
    return S_OK;
}

struct shader_view_instancing d3d12_shader_views(const struct d3d12_pipeline_state *state, bool feeds_rasteriser)
{
    uint32_t used = 0;

    if (!state->views.all)
        return (struct shader_view_instancing){0};
    for_each_bit (view, feeds_rasteriser ? state->views.all : 0)
        used |= state->views.words[view];
    return (struct shader_view_instancing){
        .are_instanced = true,
        .have_layers = used & SHADER_VIEW(0, 0, 0xffffu),
        .have_viewports = used & SHADER_VIEW(0, 0xffu, 0),
        .word = state->signature->system_word + ROOT_VIEW_INSTANCE,
    };
}
