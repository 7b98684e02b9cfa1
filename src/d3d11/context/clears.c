/* Clears, discards, mip generation and the resource LOD clamp. */
#include "d3d11/context/methods.h"

#include <math.h>

static bool validate_view_kind(struct d3d11_context *context, const struct d3d11_view *view, enum d3d11_kind kind)
{
    if (!d3d11_validate_child(context, view))
        return false;
    if (view->child.kind != kind)
        reject_with(context->child.device, VIEW_KIND_WRONG, "%s", d3d11_kind_name(view->child.kind));
    return view->child.kind == kind;
}

static void clear_colour(struct d3d11_context *context, struct gpu_clear clear, const void *values)
{
    if (!values) {
        reject(context->child.device, CLEAR_VALUES_MISSING);
        return;
    }
    memcpy(&clear.value.color, values, sizeof(clear.value.color));
    gpu_record_clear(context->recorder, &clear);
}

CONTEXT_METHOD(ClearRenderTargetView, struct d3d11_view *view, const float *colour)
{
    D3D11_LOCK(context);
    if (validate_view_kind(context, view, KIND_RTV))
        clear_colour(context, (struct gpu_clear){.view = view->child.gpu}, colour);
}

/* fmaxf() also turns a NaN into zero. */
static float clamp_depth(float depth)
{
    return fminf(fmaxf(depth, 0), 1);
}

CONTEXT_METHOD(ClearDepthStencilView, struct d3d11_view *view, UINT flags, float depth, UINT8 stencil)
{
    D3D11_LOCK(context);
    if (!validate_view_kind(context, view, KIND_DSV))
        return;

    /* A DSV's range has only the aspects that its format has and that are not read-only. */
    VkImageAspectFlags requested = (flags & D3D11_CLEAR_DEPTH ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) |
                                   (flags & D3D11_CLEAR_STENCIL ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
    struct gpu_clear clear = {
        .view = view->child.gpu,
        .value.depthStencil = {clamp_depth(depth), stencil},
        .aspects = requested & view->range.aspects,
    };
    if (clear.aspects)
        gpu_record_clear(context->recorder, &clear);
}

CONTEXT_METHOD(ClearUnorderedAccessViewUint, struct d3d11_view *view, const UINT *values)
{
    D3D11_LOCK(context);
    if (validate_view_kind(context, view, KIND_UAV))
        clear_colour(context, (struct gpu_clear){.view = view->child.gpu, .as_bits = true}, values);
}

CONTEXT_METHOD(ClearUnorderedAccessViewFloat, struct d3d11_view *view, const float *values)
{
    D3D11_LOCK(context);
    if (!validate_view_kind(context, view, KIND_UAV))
        return;

    const struct gpu_format *format = gpu_format(view->desc.format);
    if (format && (format->number == GPU_FLOAT || format->number == GPU_UNORM || format->number == GPU_SNORM))
        clear_colour(context, (struct gpu_clear){.view = view->child.gpu}, values);
    else
        reject(context->child.device, CLEAR_FLOAT_FORMAT);
}

static bool can_clear_rects(const struct d3d11_view *view)
{
    const struct gpu_format *format = gpu_format(view->desc.format);

    if (view->child.kind == KIND_DSV)
        return !(format->flags & GPU_FORMAT_STENCIL) && view->range.aspects;
    return view->child.kind != KIND_SRV && view->desc.dimension != D3D11_SRV_DIMENSION_TEXTURE3D && format &&
           !dxgi_is_typeless(format);
}

CONTEXT_METHOD(ClearView, struct d3d11_view *view, const float *colour, const D3D11_RECT *rects, UINT count)
{
    enum { BATCH = 16 };
    VkRect2D batch[BATCH];

    D3D11_LOCK(context);
    if (!d3d11_validate_child(context, view))
        return;
    if (!can_clear_rects(view) || !colour) {
        reject(context->child.device, colour ? CLEAR_VIEW_INVALID : CLEAR_VALUES_MISSING);
        return;
    }

    struct gpu_clear clear = {.view = view->child.gpu, .rects = batch};
    memcpy(&clear.value.color, colour, sizeof(clear.value.color));
    if (view->child.kind == KIND_DSV) {
        clear.value.depthStencil = (VkClearDepthStencilValue){clamp_depth(colour[0]), 0};
        clear.aspects = VK_IMAGE_ASPECT_DEPTH_BIT;
    }
    if (!rects || !count)
        gpu_record_clear(context->recorder, &clear);
    for (UINT done = 0; rects && done < count; done += clear.rect_count) {
        clear.rect_count = MIN(count - done, BATCH);
        for (UINT i = 0; i < clear.rect_count; i++)
            batch[i] = dxgi_rect(&rects[done + i]);
        gpu_record_clear(context->recorder, &clear);
    }
}

/* Only the discard of a whole render target or depth buffer saves work, so the others keep the contents. */
CONTEXT_METHOD(DiscardResource, struct d3d11_resource *resource)
{
    D3D11_LOCK(context);
    if (!d3d11_validate_child(context, resource) || resource->child.kind < KIND_TEXTURE_1D ||
        resource->child.kind > KIND_TEXTURE_3D)
        return;

    struct gpu_image *image = resource->child.gpu;
    gpu_record_discard_image(context->recorder, image, gpu_whole_range(image));
}

CONTEXT_METHOD(DiscardView1, struct d3d11_view *view, const D3D11_RECT *rects, UINT count)
{
    D3D11_LOCK(context);
    if (d3d11_validate_child(context, view) && view->child.kind >= KIND_SRV && view->child.kind <= KIND_UAV && !rects)
        gpu_record_discard_view(context->recorder, view->child.gpu);
}

CONTEXT_METHOD(DiscardView, struct d3d11_view *view)
{
    d3d11_DiscardView1(context, view, NULL, 0);
}

CONTEXT_METHOD(GenerateMips, struct d3d11_view *view)
{
    D3D11_LOCK(context);
    if (!validate_view_kind(context, view, KIND_SRV))
        return;
    if (!(view->range.resource->desc.misc & D3D11_RESOURCE_MISC_GENERATE_MIPS) ||
        !(d3d11_format_support(context->child.device, view->desc.format) & D3D11_FORMAT_SUPPORT_MIP_AUTOGEN))
        reject(context->child.device, MIP_GENERATION_INVALID);
    else if (view->desc.mip_count > 1)
        gpu_record_generate_mips(context->recorder, view->child.gpu);
}

static void rebind_srvs(struct d3d11_context *context, const struct d3d11_resource *resource)
{
    for (unsigned index = 0; index < SHADER_STAGE_COUNT; index++) {
        const struct d3d11_stage *stage = &context->state->stages[index];

        for (unsigned slot = 0; slot < stage->srv_end; slot++) {
            if (stage->views[slot] && stage->views[slot]->range.resource == resource)
                gpu_bind_srv(context->recorder, index, slot, stage->views[slot]->child.gpu);
        }
    }
}

CONTEXT_METHOD(SetResourceMinLOD, struct d3d11_resource *resource, float lod)
{
    D3D11_LOCK(context);
    if (!d3d11_validate_child(context, resource))
        return;
    if (d3d11_is_deferred(context)) {
        reject_with(context->child.device, IMMEDIATE_ONLY, "SetResourceMinLOD");
    } else if (!(resource->desc.misc & D3D11_RESOURCE_MISC_RESOURCE_CLAMP) || !(lod >= 0)) {
        reject_with(context->child.device, MIN_LOD_INVALID, "%g", lod);
    } else if (lod != resource->min_lod) {
        resource->min_lod = lod;
        d3d11_update_lod_clamp(resource, context->recorder->serial);
        rebind_srvs(context, resource);
    }
}

float STDMETHODCALLTYPE d3d11_GetResourceMinLOD(struct d3d11_context *context, struct d3d11_resource *resource)
{
    D3D11_LOCK(context);
    return d3d11_validate_child(context, resource) ? resource->min_lod : 0;
}
