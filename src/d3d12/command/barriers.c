/*
 * Legacy and enhanced barriers, and discards. Images have one layout, so a batch becomes at most one memory barrier.
 * Resource states need no tracking, so promotion and decay need no code.
 */
#include "d3d12/command/list.h"

struct batch {
    struct d3d12_list *list;
    bool is_needed, needs_clears;
    bool ends_frame; /* it has a transition to PRESENT, which usually is the list's last command */
};

/* Adds a barrier on `resource`, or on all resources if NULL. Pending clears of other resources stay pending. */
static void wait_for(struct batch *batch, const struct d3d12_resource *resource)
{
    const struct gpu_encoder *encoder = &batch->list->encoder;

    batch->is_needed = true;
    for (uint32_t i = 0; gpu_encoder_pending_clear(encoder, i); i++)
        batch->needs_clears |= !resource || gpu_encoder_pending_clear(encoder, i)->desc.image == resource->image;
}

static void place(const struct batch *batch)
{
    struct gpu_encoder *encoder = &batch->list->encoder;

    if (batch->needs_clears)
        gpu_encoder_flush_pass(encoder);
    if (!batch->is_needed || !gpu_encoder_has_work_since_barrier(encoder))
        return;
    if (batch->ends_frame)
        gpu_encoder_final_barrier(encoder);
    else
        gpu_encoder_barrier(encoder);
}

/* Vulkan cannot discard depth without stencil, so a discard that leaves out a plane keeps everything. */
static void discard_subresources(struct d3d12_list *list, const struct d3d12_resource *resource, UINT first, UINT count)
{
    const struct gpu_image *image = resource->image;
    UINT mips = resource->desc.MipLevels, in_a_plane = mips * image->desc.layers;

    if (!first && count >= in_a_plane * d3d12_plane_count(image->format)) {
        gpu_encoder_discard(&list->encoder, image, gpu_whole_range(image));
        return;
    }
    for (UINT i = first; i < in_a_plane && i - first < count && d3d12_plane_count(image->format) == 1; i++) {
        VkImageSubresourceRange one = {image->aspects, i % mips, 1, i / mips, 1};
        if (one.baseMipLevel < image->desc.mips)
            gpu_encoder_discard(&list->encoder, image, one);
    }
}

/* COMMON does not count as read-only, since it may have been promoted to a writing state. */
static bool only_reads(D3D12_RESOURCE_STATES state)
{
    return state != D3D12_RESOURCE_STATE_COMMON && !(state & WRITE_STATES);
}

/*
 * An aliasing barrier. Programs must initialise aliased render targets, but not UAV textures, which may be compressed
 * too.
 */
static void add_aliasing_barrier(struct batch *batch, const struct d3d12_resource *resource)
{
    const struct gpu_image *image = resource ? resource->image : NULL;

    wait_for(batch, NULL);
    if (image && (image->desc.uses & ~GPU_USE_SAMPLED) == GPU_USE_STORAGE) {
        gpu_encoder_flush_pass(&batch->list->encoder);
        gpu_encoder_discard(&batch->list->encoder, image, gpu_whole_range(image));
    }
}

/* A split barrier does all its work in its END_ONLY half. */
static bool add_barrier(struct batch *batch, const D3D12_RESOURCE_BARRIER *barrier)
{
    const D3D12_RESOURCE_TRANSITION_BARRIER *transition = &barrier->Transition;
    bool only_begins = barrier->Flags == D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY;

    if ((UINT)barrier->Flags > D3D12_RESOURCE_BARRIER_FLAG_END_ONLY)
        return false;
    switch (barrier->Type) {
    case D3D12_RESOURCE_BARRIER_TYPE_TRANSITION:
        if (!transition->pResource || !d3d12_is_valid_state(transition->StateBefore) ||
            !d3d12_is_valid_state(transition->StateAfter))
            return false;
        if (!only_begins && !(only_reads(transition->StateBefore) && only_reads(transition->StateAfter)))
            wait_for(batch, (const struct d3d12_resource *)transition->pResource);
        batch->ends_frame |= transition->StateBefore == D3D12_RESOURCE_STATE_RENDER_TARGET &&
                             transition->StateAfter == D3D12_RESOURCE_STATE_PRESENT;
        return true;
    case D3D12_RESOURCE_BARRIER_TYPE_ALIASING:
        if (!only_begins)
            add_aliasing_barrier(batch, (const struct d3d12_resource *)barrier->Aliasing.pResourceAfter);
        return true;
    case D3D12_RESOURCE_BARRIER_TYPE_UAV:
        batch->is_needed |= !only_begins;
        return true;
    default:
        return false;
    }
}

void STDMETHODCALLTYPE d3d12_ResourceBarrier(struct d3d12_list *list, UINT count,
                                             const D3D12_RESOURCE_BARRIER *barriers)
{
    struct batch batch = {.list = list};

    if (!d3d12_list_accepts(list, COPY_COMMAND))
        return;
    for (UINT i = 0; i < count; i++) {
        if (!barriers || !add_barrier(&batch, &barriers[i])) {
            d3d12_list_fail(list, reject_with(d3d12_device_of(&list->com), BARRIER_INVALID, "barrier %u", i));
            return;
        }
    }
    place(&batch);
}

static void add_scopes(struct batch *batch, D3D12_BARRIER_SYNC before, D3D12_BARRIER_SYNC after,
                       const struct d3d12_resource *resource)
{
    if (before != D3D12_BARRIER_SYNC_NONE && (UINT)after != (UINT)D3D12_BARRIER_SYNC_SPLIT)
        wait_for(batch, resource);
}

static bool discard_range(struct d3d12_list *list, const struct d3d12_resource *resource,
                          const D3D12_BARRIER_SUBRESOURCE_RANGE *range)
{
    const struct gpu_image *image = resource->image;
    bool is_all = range->IndexOrFirstMipLevel == D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES;

    gpu_encoder_flush_pass(&list->encoder);
    if (!range->NumMipLevels) {
        discard_subresources(list, resource, is_all ? 0 : range->IndexOrFirstMipLevel, is_all ? UINT32_MAX : 1);
        return true;
    }
    if (!range_fits(range->IndexOrFirstMipLevel, range->NumMipLevels, resource->desc.MipLevels) ||
        !range_fits(range->FirstArraySlice, range->NumArraySlices, image->desc.layers))
        return false;
    if (range->NumArraySlices && range->IndexOrFirstMipLevel + range->NumMipLevels <= image->desc.mips &&
        range->NumPlanes >= d3d12_plane_count(image->format))
        gpu_encoder_discard(&list->encoder, image,
                            (VkImageSubresourceRange){image->aspects, range->IndexOrFirstMipLevel, range->NumMipLevels,
                                                      range->FirstArraySlice, range->NumArraySlices});
    return true;
}

/* On Windows an UNDEFINED layout alone keeps the contents; only the DISCARD flag discards them. */
static bool add_texture_barrier(struct batch *batch, const D3D12_TEXTURE_BARRIER *barrier)
{
    const struct d3d12_resource *resource = (const struct d3d12_resource *)barrier->pResource;
    bool is_undefined = (UINT)barrier->LayoutBefore == (UINT)D3D12_BARRIER_LAYOUT_UNDEFINED;

    if (!resource || !resource->image || (UINT)barrier->Flags > D3D12_TEXTURE_BARRIER_FLAG_DISCARD ||
        (barrier->Flags && !is_undefined))
        return false;
    /* With an UNDEFINED layout the memory may be aliased, so wait for all resources. */
    add_scopes(batch, barrier->SyncBefore, barrier->SyncAfter, is_undefined ? NULL : resource);
    return !barrier->Flags || discard_range(batch->list, resource, &barrier->Subresources);
}

static bool add_enhanced_barrier(struct batch *batch, const D3D12_BARRIER_GROUP *group, UINT index)
{
    const struct d3d12_resource *resource;

    if (!group->pGlobalBarriers)
        return false;
    switch (group->Type) {
    case D3D12_BARRIER_TYPE_GLOBAL:
        add_scopes(batch, group->pGlobalBarriers[index].SyncBefore, group->pGlobalBarriers[index].SyncAfter, NULL);
        return true;
    case D3D12_BARRIER_TYPE_TEXTURE:
        return add_texture_barrier(batch, &group->pTextureBarriers[index]);
    case D3D12_BARRIER_TYPE_BUFFER:
        resource = (const struct d3d12_resource *)group->pBufferBarriers[index].pResource;
        add_scopes(batch, group->pBufferBarriers[index].SyncBefore, group->pBufferBarriers[index].SyncAfter, resource);
        return resource && resource->buffer;
    default:
        return false;
    }
}

void STDMETHODCALLTYPE d3d12_Barrier(struct d3d12_list *list, UINT32 count, const D3D12_BARRIER_GROUP *groups)
{
    struct batch batch = {.list = list};
    bool is_valid = !count || groups;

    if (!d3d12_list_accepts(list, COPY_COMMAND))
        return;
    for (UINT i = 0; i < count && is_valid; i++) {
        for (UINT j = 0; j < groups[i].NumBarriers && is_valid; j++)
            is_valid = add_enhanced_barrier(&batch, &groups[i], j);
    }
    if (is_valid)
        place(&batch);
    else
        fail_command(list, ENHANCED_BARRIER_INVALID);
}

/* A discard may keep the contents. Only a placed texture needs work, to initialise its compression metadata. */
void STDMETHODCALLTYPE d3d12_DiscardResource(struct d3d12_list *list, struct d3d12_resource *resource,
                                             const D3D12_DISCARD_REGION *region)
{
    if (!d3d12_list_accepts_outside_pass(list, COMPUTE_COMMAND))
        return;
    if (!resource || (region && region->NumRects && !region->pRects))
        fail_command(list, ARGUMENT_MISSING);
    else if (resource->image && !region)
        discard_subresources(list, resource, 0, UINT32_MAX);
    else if (resource->image && !region->NumRects)
        discard_subresources(list, resource, region->FirstSubresource, region->NumSubresources);
}
