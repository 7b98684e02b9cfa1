/*
 * BeginRenderPass and EndRenderPass. They only bind, clear and resolve; the encoder still opens Vulkan's passes on
 * demand.
 */
#include "d3d12/command/list.h"

#include "d3d12/resource/descriptors.h"

#include <string.h>

#define BEGINS(name) D3D12_RENDER_PASS_BEGINNING_ACCESS_TYPE_##name

/* A render target that is not drawn to takes no slot, and the later ones move up. */
static bool is_drawn_to(const D3D12_RENDER_PASS_BEGINNING_ACCESS *access)
{
    return access->Type != BEGINS(NO_ACCESS) && access->Type != BEGINS(PRESERVE_LOCAL_SRV) &&
           access->Type != BEGINS(PRESERVE_LOCAL_UAV);
}

static bool are_accesses(const D3D12_RENDER_PASS_BEGINNING_ACCESS *beginning,
                         const D3D12_RENDER_PASS_ENDING_ACCESS *ending)
{
    bool resolves = ending->Type == D3D12_RENDER_PASS_ENDING_ACCESS_TYPE_RESOLVE;

    return (UINT)beginning->Type <= BEGINS(PRESERVE_LOCAL_UAV) &&
           (UINT)ending->Type <= D3D12_RENDER_PASS_ENDING_ACCESS_TYPE_PRESERVE_LOCAL_UAV &&
           (!resolves || !ending->Resolve.SubresourceCount || ending->Resolve.pSubresourceParameters);
}

static bool find_targets(UINT count, const D3D12_RENDER_PASS_RENDER_TARGET_DESC *colours,
                         const D3D12_RENDER_PASS_DEPTH_STENCIL_DESC *depth, D3D12_RENDER_PASS_FLAGS flags,
                         struct gpu_render_targets *targets)
{
    const UINT binds = D3D12_RENDER_PASS_FLAG_BIND_READ_ONLY_DEPTH | D3D12_RENDER_PASS_FLAG_BIND_READ_ONLY_STENCIL;
    UINT slot = 0;

    for (UINT i = 0; i < count; i++) {
        if (!colours || !are_accesses(&colours[i].BeginningAccess, &colours[i].EndingAccess))
            return false;
        if (!is_drawn_to(&colours[i].BeginningAccess))
            continue;
        if (slot == GPU_COLOUR_TARGETS)
            return false;
        targets->colours[slot++] = d3d12_attachment_at(colours[i].cpuDescriptor, D3D12_DESCRIPTOR_HEAP_TYPE_RTV);
    }
    if (!depth)
        return true;
    if (is_drawn_to(&depth->DepthBeginningAccess) || is_drawn_to(&depth->StencilBeginningAccess) || flags & binds)
        targets->depth = d3d12_attachment_at(depth->cpuDescriptor, D3D12_DESCRIPTOR_HEAP_TYPE_DSV);
    return are_accesses(&depth->DepthBeginningAccess, &depth->DepthEndingAccess) &&
           are_accesses(&depth->StencilBeginningAccess, &depth->StencilEndingAccess);
}

static unsigned count_of_view(const struct gpu_render_targets *targets, const struct gpu_view *view)
{
    unsigned count = 0;

    for (size_t i = 0; i < COUNT_OF(targets->colours); i++)
        count += targets->colours[i] == view;
    return count;
}

/* A pass that follows a suspended one in the same list must resume it, with the same render targets in any order. */
static bool resumes(const struct gpu_render_targets *suspended, const struct gpu_render_targets *targets,
                    D3D12_RENDER_PASS_FLAGS flags)
{
    for (size_t i = 0; i < COUNT_OF(targets->colours); i++) {
        if (count_of_view(suspended, targets->colours[i]) != count_of_view(targets, targets->colours[i]))
            return false;
    }
    return flags & D3D12_RENDER_PASS_FLAG_RESUMING_PASS && suspended->depth == targets->depth;
}

static void begin_access(struct d3d12_list *list, struct gpu_view *view, VkImageAspectFlags aspect,
                         const D3D12_RENDER_PASS_BEGINNING_ACCESS *access)
{
    const D3D12_CLEAR_VALUE *value = &access->Clear.ClearValue;
    struct gpu_clear clear = {.view = view, .aspects = aspect};

    if (!view || access->Type != BEGINS(CLEAR))
        return;
    if (aspect == VK_IMAGE_ASPECT_COLOR_BIT)
        memcpy(clear.value.color.float32, value->Color, sizeof(value->Color));
    else
        clear.value.depthStencil = (VkClearDepthStencilValue){value->DepthStencil.Depth, value->DepthStencil.Stencil};
    gpu_encode_clear(&list->encoder, &clear);
}

static bool discards_contents(const D3D12_RENDER_PASS_BEGINNING_ACCESS *access)
{
    return access->Type == BEGINS(DISCARD) || access->Type == BEGINS(CLEAR);
}

static void begin_accesses(struct d3d12_list *list, UINT count, const D3D12_RENDER_PASS_RENDER_TARGET_DESC *colours,
                           const D3D12_RENDER_PASS_DEPTH_STENCIL_DESC *depth)
{
    struct gpu_view *view = list->pass.targets.depth;

    if (view && depth && discards_contents(&depth->DepthBeginningAccess) &&
        (discards_contents(&depth->StencilBeginningAccess) || view->aspects == VK_IMAGE_ASPECT_DEPTH_BIT))
        gpu_encoder_discard_view(&list->encoder, view);
    for (UINT i = 0; i < count; i++) {
        struct gpu_view *colour = d3d12_attachment_at(colours[i].cpuDescriptor, D3D12_DESCRIPTOR_HEAP_TYPE_RTV);
        if (colour && colours[i].BeginningAccess.Type == BEGINS(DISCARD))
            gpu_encoder_discard_view(&list->encoder, colour);
        begin_access(list, colour, VK_IMAGE_ASPECT_COLOR_BIT, &colours[i].BeginningAccess);
    }
    if (depth) {
        begin_access(list, view, VK_IMAGE_ASPECT_DEPTH_BIT, &depth->DepthBeginningAccess);
        begin_access(list, view, VK_IMAGE_ASPECT_STENCIL_BIT, &depth->StencilBeginningAccess);
    }
}

static void plan_resolves(struct d3d12_list *list, const D3D12_RENDER_PASS_ENDING_ACCESS *access, bool is_stencil)
{
    const D3D12_RENDER_PASS_ENDING_ACCESS_RESOLVE_PARAMETERS *asked = &access->Resolve;

    for (UINT i = 0; access->Type == D3D12_RENDER_PASS_ENDING_ACCESS_TYPE_RESOLVE && i < asked->SubresourceCount; i++) {
        struct d3d12_resolve resolve = {(struct d3d12_resource *)asked->pDstResource,
                                        (struct d3d12_resource *)asked->pSrcResource, asked->pSubresourceParameters[i],
                                        asked->Format, asked->ResolveMode};
        /* The access already names the plane, so the subresource numbers may be those of plane 0. */
        if (is_stencil && resolve.to && resolve.from && resolve.to->image && resolve.from->image) {
            UINT to_plane = resolve.to->desc.MipLevels * resolve.to->image->desc.layers;
            UINT from_plane = resolve.from->image->desc.mips * resolve.from->image->desc.layers;
            resolve.where.DstSubresource += resolve.where.DstSubresource < to_plane ? to_plane : 0;
            resolve.where.SrcSubresource += resolve.where.SrcSubresource < from_plane ? from_plane : 0;
        }
        if (!vector_push(&list->pass.resolves, resolve))
            fail_command(list, OUT_OF_MEMORY);
    }
}

void STDMETHODCALLTYPE d3d12_BeginRenderPass(struct d3d12_list *list, UINT count,
                                             const D3D12_RENDER_PASS_RENDER_TARGET_DESC *colours,
                                             const D3D12_RENDER_PASS_DEPTH_STENCIL_DESC *depth,
                                             D3D12_RENDER_PASS_FLAGS flags)
{
    struct gpu_render_targets targets = {0};

    if (!d3d12_list_accepts(list, GRAPHICS_COMMAND))
        return;
    if (!find_targets(count, colours, depth, flags, &targets)) {
        fail_command(list, PASS_INVALID);
        return;
    }
    if (list->pass.is_open || (list->pass.is_suspended && !resumes(&list->pass.targets, &targets, flags))) {
        fail_command(list, PASS_SEQUENCE_INVALID);
        return;
    }
    list->pass.is_open = true;
    list->pass.is_suspended = flags & D3D12_RENDER_PASS_FLAG_SUSPENDING_PASS;
    list->pass.targets = targets;
    gpu_encoder_set_targets(&list->encoder, &targets);
    if (!(flags & D3D12_RENDER_PASS_FLAG_RESUMING_PASS))
        begin_accesses(list, count, colours, depth);

    list->pass.resolves.count = 0;
    for (UINT i = 0; i < count && !list->pass.is_suspended; i++)
        plan_resolves(list, &colours[i].EndingAccess, false);
    if (depth && !list->pass.is_suspended) {
        plan_resolves(list, &depth->DepthEndingAccess, false);
        plan_resolves(list, &depth->StencilEndingAccess, true);
    }
}

void STDMETHODCALLTYPE d3d12_EndRenderPass(struct d3d12_list *list)
{
    if (!d3d12_list_accepts(list, GRAPHICS_COMMAND))
        return;
    if (!list->pass.is_open) {
        fail_command(list, PASS_SEQUENCE_INVALID);
        return;
    }
    list->pass.is_open = false;
    gpu_encoder_set_targets(&list->encoder, &(struct gpu_render_targets){0});
    vector_for_each (resolve, &list->pass.resolves)
        d3d12_resolve(list, resolve);
}
