/*
 * Legacy and enhanced barriers, and discards. Images have one layout, so a transition is only a dependency between two
 * scopes, and resource states need no tracking. A split barrier does all its work in its second half.
 */
#include "d3d12/command/list.h"

#include "d3d12/command/scopes.h"

struct subresources {
    VkImageSubresourceRange range; /* its aspects are not set */
    uint32_t planes;               /* a mask */
};

static struct subresources all_subresources(const struct d3d12_resource *resource)
{
    if (!resource->image)
        return (struct subresources){0};
    return (struct subresources){gpu_whole_range(resource->image),
                                 bit_range(0, d3d12_plane_count(resource->image->format))};
}

/* The result has no planes if the index is out of range. Windows allows one more mip than Vulkan, of the same size. */
static struct subresources subresource_at(const struct d3d12_resource *resource, UINT index)
{
    const struct gpu_image *image = resource->image;

    if (!image || index == D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES)
        return all_subresources(resource);

    UINT mips = resource->desc.MipLevels, plane = index / mips / image->desc.layers;
    return (struct subresources){{0, MIN(index % mips, image->desc.mips - 1), 1, index / mips % image->desc.layers, 1},
                                 plane < d3d12_plane_count(image->format) ? 1u << plane : 0};
}

static void transition(struct d3d12_list *list, const struct d3d12_resource *resource, struct subresources which,
                       struct gpu_dependency dependency)
{
    const struct gpu_image *image = resource->image;
    struct gpu_scope before = d3d12_scope_in_list(dependency.before, list->type);
    struct gpu_scope after = d3d12_scope_in_list(dependency.after, list->type);

    if (!after.stages)
        return;
    if (!image) {
        struct gpu_access bytes = gpu_access_bytes(resource->buffer->slice, resource->desc.Width, before);

        gpu_encoder_transition(&list->encoder, &bytes, after);
        return;
    }
    /* A list that uses an image which its VkQueue cannot access moves to another, and that orders everything. */
    if (gpu_image_last_queue(&image->desc) < list->encoder.commands->queue_kind)
        return;
    if (!which.planes)
        which = all_subresources(resource);
    for_each_bit (plane, which.planes) {
        const struct gpu_image *part = image->planes[0] ? image->planes[plane] : image;
        struct gpu_access texels = gpu_access_subresources(part, which.range, before);

        texels.range.aspectMask = part->aspects;
        if (part->aspects & VK_IMAGE_ASPECT_STENCIL_BIT && which.planes != all_subresources(resource).planes)
            texels.range.aspectMask = plane ? VK_IMAGE_ASPECT_STENCIL_BIT : VK_IMAGE_ASPECT_DEPTH_BIT;
        gpu_encoder_transition(&list->encoder, &texels, after);
    }
}

static void global_barrier(struct d3d12_list *list, struct gpu_dependency dependency)
{
    struct gpu_scope before = d3d12_scope_in_list(dependency.before, list->type);
    struct gpu_scope after = d3d12_scope_in_list(dependency.after, list->type);

    if (before.stages && after.stages)
        gpu_encoder_global_barrier(&list->encoder, before, after);
}

/* Vulkan cannot discard depth without stencil, so a discard that leaves out a plane keeps everything. */
static void discard(struct d3d12_list *list, const struct d3d12_resource *resource, struct subresources which)
{
    struct gpu_region first = gpu_whole_subresource(resource->image, 0);

    which.range.aspectMask = resource->image->aspects;
    if (which.planes != all_subresources(resource).planes)
        return;
    /* For a placed image this is a change of layout, which writes it as a copy does. */
    if (!resource->image->is_placed || d3d12_list_require_queue(list, gpu_queue_for_copy(&first)))
        gpu_encoder_discard(&list->encoder, resource->image, which.range);
}

static void discard_subresources(struct d3d12_list *list, const struct d3d12_resource *resource, UINT first, UINT count)
{
    const struct gpu_image *image = resource->image;
    UINT mips = resource->desc.MipLevels, in_a_plane = mips * image->desc.layers;

    if (!first && count >= in_a_plane * d3d12_plane_count(image->format)) {
        discard(list, resource, all_subresources(resource));
        return;
    }
    for (UINT i = first; i < in_a_plane && i - first < count; i++) {
        if (i % mips < image->desc.mips)
            discard(list, resource, subresource_at(resource, i));
    }
}

static struct gpu_dependency state_change(const struct d3d12_resource *resource, D3D12_RESOURCE_STATES before,
                                          D3D12_RESOURCE_STATES after)
{
    return (struct gpu_dependency){d3d12_state_scope(resource, before, BARRIER_SOURCE),
                                   d3d12_state_scope(resource, after, BARRIER_DESTINATION)};
}

static struct gpu_dependency uav_dependency(const struct d3d12_resource *resource)
{
    return state_change(resource, D3D12_RESOURCE_STATE_UNORDERED_ACCESS, D3D12_RESOURCE_STATE_UNORDERED_ACCESS);
}

static bool is_valid(const D3D12_RESOURCE_BARRIER *barrier)
{
    const D3D12_RESOURCE_TRANSITION_BARRIER *change = &barrier->Transition;

    if ((UINT)barrier->Flags > D3D12_RESOURCE_BARRIER_FLAG_END_ONLY ||
        (UINT)barrier->Type > D3D12_RESOURCE_BARRIER_TYPE_UAV)
        return false;
    return barrier->Type != D3D12_RESOURCE_BARRIER_TYPE_TRANSITION ||
           (change->pResource && d3d12_is_valid_state(change->StateBefore) && d3d12_is_valid_state(change->StateAfter));
}

/* What a barrier needs for all memory. An aliasing barrier orders two resources, so it cannot name just one. */
static struct gpu_dependency global_part(const D3D12_RESOURCE_BARRIER *barrier)
{
    const D3D12_RESOURCE_ALIASING_BARRIER *aliasing = &barrier->Aliasing;

    if (barrier->Type == D3D12_RESOURCE_BARRIER_TYPE_ALIASING)
        return (struct gpu_dependency){d3d12_resource_scope((const struct d3d12_resource *)aliasing->pResourceBefore),
                                       d3d12_resource_scope((const struct d3d12_resource *)aliasing->pResourceAfter)};
    if (barrier->Type == D3D12_RESOURCE_BARRIER_TYPE_UAV && !barrier->UAV.pResource)
        return (struct gpu_dependency){uav_dependency(NULL).before,
                                       gpu_scope_union(uav_dependency(NULL).before, GPU_SCOPE_TRANSFER_WRITE)};
    return (struct gpu_dependency){0};
}

static void add_resource_part(struct d3d12_list *list, const D3D12_RESOURCE_BARRIER *barrier)
{
    const D3D12_RESOURCE_TRANSITION_BARRIER *change = &barrier->Transition;
    const struct d3d12_resource *resource;

    switch (barrier->Type) {
    case D3D12_RESOURCE_BARRIER_TYPE_TRANSITION:
        resource = (const struct d3d12_resource *)change->pResource;
        transition(list, resource, subresource_at(resource, change->Subresource),
                   state_change(resource, change->StateBefore, change->StateAfter));
        break;
    case D3D12_RESOURCE_BARRIER_TYPE_UAV:
        resource = (const struct d3d12_resource *)barrier->UAV.pResource;
        if (resource)
            transition(list, resource, all_subresources(resource), uav_dependency(resource));
        break;
    default:
        /* Programs must initialise aliased render targets, but not UAV textures, which may be compressed too. */
        resource = (const struct d3d12_resource *)barrier->Aliasing.pResourceAfter;
        if (resource && resource->image && (resource->image->desc.uses & ~GPU_USE_SAMPLED) == GPU_USE_STORAGE)
            discard(list, resource, all_subresources(resource));
    }
}

void STDMETHODCALLTYPE d3d12_ResourceBarrier(struct d3d12_list *list, UINT count,
                                             const D3D12_RESOURCE_BARRIER *barriers)
{
    struct gpu_dependency global = {0};

    if (!d3d12_list_accepts(list, COPY_COMMAND))
        return;
    for (UINT i = 0; i < count; i++) {
        if (!barriers || !is_valid(&barriers[i])) {
            d3d12_list_fail(list, reject_with(d3d12_device_of(&list->com), BARRIER_INVALID, "barrier %u", i));
            return;
        }
        if (barriers[i].Flags != D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY) {
            struct gpu_dependency part = global_part(&barriers[i]);

            global.before = gpu_scope_union(global.before, part.before);
            global.after = gpu_scope_union(global.after, part.after);
        }
    }
    global_barrier(list, global);
    for (UINT i = 0; i < count; i++) {
        if (barriers[i].Flags != D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY)
            add_resource_part(list, &barriers[i]);
    }
}

/* Every kind of enhanced barrier begins with the members of a global one. */
static struct gpu_dependency enhanced_dependency(const struct d3d12_resource *resource, const void *barrier)
{
    D3D12_GLOBAL_BARRIER scopes;

    memcpy(&scopes, barrier, sizeof(scopes));
    if (scopes.SyncBefore == D3D12_BARRIER_SYNC_NONE || (UINT)scopes.SyncAfter == (UINT)D3D12_BARRIER_SYNC_SPLIT)
        return (struct gpu_dependency){0};
    return (struct gpu_dependency){
        d3d12_enhanced_scope(resource, scopes.SyncBefore, scopes.AccessBefore, BARRIER_SOURCE),
        d3d12_enhanced_scope(resource, scopes.SyncAfter, scopes.AccessAfter, BARRIER_DESTINATION)};
}

/* False if the range is out of bounds. It has no planes if it is empty, or has a mip that Vulkan's image lacks. */
static bool find_subresources(const struct d3d12_resource *resource, const D3D12_BARRIER_SUBRESOURCE_RANGE *range,
                              struct subresources *found)
{
    const struct gpu_image *image = resource->image;
    UINT planes = d3d12_plane_count(image->format);

    *found = (struct subresources){0};
    if (!range->NumMipLevels) {
        *found = subresource_at(resource, range->IndexOrFirstMipLevel);
        return true;
    }
    if (!range_fits(range->IndexOrFirstMipLevel, range->NumMipLevels, resource->desc.MipLevels) ||
        !range_fits(range->FirstArraySlice, range->NumArraySlices, image->desc.layers))
        return false;
    if (range->NumArraySlices && range->IndexOrFirstMipLevel + range->NumMipLevels <= image->desc.mips &&
        range->FirstPlane < planes && range->NumPlanes)
        *found = (struct subresources){
            {0, range->IndexOrFirstMipLevel, range->NumMipLevels, range->FirstArraySlice, range->NumArraySlices},
            bit_range(range->FirstPlane, MIN(range->NumPlanes, planes - range->FirstPlane))};
    return true;
}

static bool is_inactive(D3D12_BARRIER_ACCESS access)
{
    return (UINT)access == (UINT)D3D12_BARRIER_ACCESS_NO_ACCESS;
}

/*
 * A barrier that activates a resource orders it after others in the same memory, so it is a global one. On Windows an
 * UNDEFINED layout alone keeps the contents; only the DISCARD flag discards them.
 */
static bool add_texture_barrier(struct d3d12_list *list, const D3D12_TEXTURE_BARRIER *barrier)
{
    const struct d3d12_resource *resource = (const struct d3d12_resource *)barrier->pResource;
    bool is_undefined = (UINT)barrier->LayoutBefore == (UINT)D3D12_BARRIER_LAYOUT_UNDEFINED;
    struct subresources which;

    if (!resource || !resource->image || (UINT)barrier->Flags > D3D12_TEXTURE_BARRIER_FLAG_DISCARD ||
        (barrier->Flags && !is_undefined))
        return false;
    if (!find_subresources(resource, &barrier->Subresources, &which) && barrier->Flags)
        return false;
    if (!is_undefined && !is_inactive(barrier->AccessBefore)) {
        transition(list, resource, which, enhanced_dependency(resource, barrier));
        return true;
    }

    struct gpu_dependency dependency = {enhanced_dependency(NULL, barrier).before,
                                        enhanced_dependency(resource, barrier).after};
    if (barrier->Flags)
        dependency.after = gpu_scope_union(dependency.after, d3d12_resource_scope(resource));
    global_barrier(list, dependency);
    if (barrier->Flags && (UINT)barrier->SyncAfter != (UINT)D3D12_BARRIER_SYNC_SPLIT)
        discard(list, resource, which);
    return true;
}

static bool add_buffer_barrier(struct d3d12_list *list, const D3D12_BUFFER_BARRIER *barrier)
{
    const struct d3d12_resource *resource = (const struct d3d12_resource *)barrier->pResource;

    if (!resource || !resource->buffer)
        return false;
    if (is_inactive(barrier->AccessBefore))
        global_barrier(list, enhanced_dependency(resource, barrier));
    else
        transition(list, resource, all_subresources(resource), enhanced_dependency(resource, barrier));
    return true;
}

static bool add_enhanced_barrier(struct d3d12_list *list, const D3D12_BARRIER_GROUP *group, UINT index)
{
    if (!group->pGlobalBarriers)
        return false;
    switch (group->Type) {
    case D3D12_BARRIER_TYPE_GLOBAL:
        global_barrier(list, enhanced_dependency(NULL, &group->pGlobalBarriers[index]));
        return true;
    case D3D12_BARRIER_TYPE_TEXTURE:
        return add_texture_barrier(list, &group->pTextureBarriers[index]);
    case D3D12_BARRIER_TYPE_BUFFER:
        return add_buffer_barrier(list, &group->pBufferBarriers[index]);
    default:
        return false;
    }
}

void STDMETHODCALLTYPE d3d12_Barrier(struct d3d12_list *list, UINT32 count, const D3D12_BARRIER_GROUP *groups)
{
    bool are_valid = !count || groups;

    if (!d3d12_list_accepts(list, COPY_COMMAND))
        return;
    for (UINT i = 0; i < count && are_valid; i++) {
        for (UINT j = 0; j < groups[i].NumBarriers && are_valid; j++)
            are_valid = add_enhanced_barrier(list, &groups[i], j);
    }
    if (!are_valid)
        fail_command(list, ENHANCED_BARRIER_INVALID);
}

/* A discard of some rectangles keeps the contents. */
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
