/* Records a batch of legacy barriers as enhanced ones, by the equivalence that Direct3D's specification gives. */
#include "barriers.h"

enum { SYNC_CLEAR_UAV = 0x8000 }; /* newer than MinGW's header */

struct scope {
    D3D12_BARRIER_SYNC sync;
    D3D12_BARRIER_ACCESS access;
    D3D12_BARRIER_LAYOUT layout;
};

#define ROW(state, sync, access, layout) \
    { \
        D3D12_RESOURCE_STATE_##state, \
        { \
            D3D12_BARRIER_SYNC_##sync, D3D12_BARRIER_ACCESS_##access, D3D12_BARRIER_LAYOUT_##layout \
        } \
    }

/* Of a combined state, the last row gives the layout. UAVs are only written by dispatches and clears. */
static const struct {
    D3D12_RESOURCE_STATES state;
    struct scope scope;
} scopes[] = {
    ROW(VERTEX_AND_CONSTANT_BUFFER, VERTEX_SHADING, VERTEX_BUFFER, UNDEFINED),
    ROW(INDIRECT_ARGUMENT, EXECUTE_INDIRECT, INDIRECT_ARGUMENT, UNDEFINED),
    ROW(RENDER_TARGET, RENDER_TARGET, RENDER_TARGET, RENDER_TARGET),
    ROW(UNORDERED_ACCESS, COMPUTE_SHADING | SYNC_CLEAR_UAV, UNORDERED_ACCESS, UNORDERED_ACCESS),
    ROW(NON_PIXEL_SHADER_RESOURCE, NON_PIXEL_SHADING, SHADER_RESOURCE, SHADER_RESOURCE),
    ROW(PIXEL_SHADER_RESOURCE, PIXEL_SHADING, SHADER_RESOURCE, SHADER_RESOURCE),
    ROW(DEPTH_WRITE, DEPTH_STENCIL, DEPTH_STENCIL_WRITE, DEPTH_STENCIL_WRITE),
    ROW(DEPTH_READ, DEPTH_STENCIL, DEPTH_STENCIL_READ, DIRECT_QUEUE_GENERIC_READ),
    ROW(COPY_DEST, COPY, COPY_DEST, COPY_DEST),
    ROW(COPY_SOURCE, COPY, COPY_SOURCE, COPY_SOURCE),
    ROW(RESOLVE_DEST, RESOLVE, RESOLVE_DEST, RESOLVE_DEST),
    ROW(RESOLVE_SOURCE, RESOLVE, RESOLVE_SOURCE, RESOLVE_SOURCE),
};

/* The frames do not touch a resource in the common state. */
static struct scope scope_of(D3D12_RESOURCE_STATES state)
{
    struct scope all = {D3D12_BARRIER_SYNC_NONE, state ? 0 : D3D12_BARRIER_ACCESS_NO_ACCESS,
                        D3D12_BARRIER_LAYOUT_COMMON};

    for (unsigned i = 0; i < ARRAYSIZE(scopes); i++) {
        const struct scope *one = &scopes[i].scope;

        if (state & scopes[i].state)
            all = (struct scope){all.sync | one->sync, all.access | one->access, one->layout};
    }
    return all;
}

void record_enhanced(ID3D12GraphicsCommandList *list, const D3D12_RESOURCE_BARRIER *batch, unsigned count)
{
    D3D12_TEXTURE_BARRIER textures[MAX_BATCH];
    D3D12_BUFFER_BARRIER buffers[MAX_BATCH];
    D3D12_BARRIER_GROUP groups[] = {{D3D12_BARRIER_TYPE_TEXTURE, .pTextureBarriers = textures},
                                    {D3D12_BARRIER_TYPE_BUFFER, .pBufferBarriers = buffers}};
    ID3D12GraphicsCommandList7 *list7;

    for (unsigned i = 0; i < count; i++) {
        D3D12_RESOURCE_TRANSITION_BARRIER change = batch[i].Transition;

        if (batch[i].Type == D3D12_RESOURCE_BARRIER_TYPE_UAV)
            change = (D3D12_RESOURCE_TRANSITION_BARRIER){
                batch[i].UAV.pResource, D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES, D3D12_RESOURCE_STATE_UNORDERED_ACCESS,
                D3D12_RESOURCE_STATE_UNORDERED_ACCESS};
        struct scope from = scope_of(change.StateBefore), to = scope_of(change.StateAfter);

        if (ID3D12Resource_GetDesc(change.pResource).Dimension == D3D12_RESOURCE_DIMENSION_BUFFER)
            buffers[groups[1].NumBarriers++] =
                (D3D12_BUFFER_BARRIER){from.sync, to.sync, from.access, to.access, change.pResource, 0, UINT64_MAX};
        else
            textures[groups[0].NumBarriers++] =
                (D3D12_TEXTURE_BARRIER){from.sync,   to.sync,   from.access,      to.access,
                                        from.layout, to.layout, change.pResource, {change.Subresource}};
    }
    CHECK(ID3D12GraphicsCommandList_QueryInterface(list, &IID_ID3D12GraphicsCommandList7, (void **)&list7));
    ID3D12GraphicsCommandList7_Barrier(list7, ARRAYSIZE(groups), groups);
    ID3D12GraphicsCommandList7_Release(list7);
}
