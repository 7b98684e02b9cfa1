/* Viewports, render targets and stream output targets, and the clears of views. */
#include "d3d12/command/copy/copies.h"

#include "d3d12/resource/descriptors.h"
#include "dxgi/translate/translate.h"

#include <string.h>

static bool accepts_array(struct d3d12_list *list, UINT count, const void *array, UINT max_count)
{
    if (!d3d12_list_accepts(list, GRAPHICS_COMMAND))
        return false;
    if (count > max_count || (count && !array))
        fail_command(list, SLOT_INVALID);
    return count <= max_count && (!count || array);
}

void STDMETHODCALLTYPE d3d12_RSSetViewports(struct d3d12_list *list, UINT count, const D3D12_VIEWPORT *viewports)
{
    if (accepts_array(list, count, viewports, GPU_VIEWPORTS))
        gpu_set_viewports(&list->encoder.state, count, (const VkViewport *)viewports);
}

void STDMETHODCALLTYPE d3d12_RSSetScissorRects(struct d3d12_list *list, UINT count, const D3D12_RECT *rects)
{
    VkRect2D scissors[GPU_VIEWPORTS];

    if (!accepts_array(list, count, rects, GPU_VIEWPORTS))
        return;
    for (UINT i = 0; i < count; i++)
        scissors[i] = dxgi_rect(&rects[i]);
    gpu_set_scissors(&list->encoder.state, count, scissors);
}

void STDMETHODCALLTYPE d3d12_OMSetRenderTargets(struct d3d12_list *list, UINT count,
                                                const D3D12_CPU_DESCRIPTOR_HANDLE *colours, BOOL is_range,
                                                const D3D12_CPU_DESCRIPTOR_HANDLE *depth)
{
    struct gpu_render_targets targets = {.depth = depth ? d3d12_attachment_at(*depth, D3D12_DESCRIPTOR_HEAP_TYPE_DSV)
                                                        : NULL};

    if (!d3d12_list_accepts_outside_pass(list, GRAPHICS_COMMAND) ||
        !accepts_array(list, count, colours, GPU_COLOUR_TARGETS))
        return;
    for (UINT i = 0; i < count; i++) {
        D3D12_CPU_DESCRIPTOR_HANDLE handle = {is_range ? colours[0].ptr + (i << DESCRIPTOR_SHIFT) : colours[i].ptr};
        targets.colours[i] = d3d12_attachment_at(handle, D3D12_DESCRIPTOR_HEAP_TYPE_RTV);
    }
    gpu_encoder_set_targets(&list->encoder, &targets);
}

/* Vulkan's 32-bit counter is the low half of Direct3D's 64-bit one. */
void STDMETHODCALLTYPE d3d12_SOSetTargets(struct d3d12_list *list, UINT first, UINT count,
                                          const D3D12_STREAM_OUTPUT_BUFFER_VIEW *views)
{
    if (!d3d12_list_accepts(list, GRAPHICS_COMMAND))
        return;
    if (!range_fits(first, count, GPU_STREAMS)) {
        fail_command(list, SLOT_INVALID);
        return;
    }
    for (UINT i = 0; i < count; i++) {
        struct gpu_so_target *target = &list->state.streams[first + i];
        uint64_t counter_size = sizeof(uint32_t);
        *target = (struct gpu_so_target){.size = views ? views[i].SizeInBytes : 0};
        if (target->size) {
            target->data = d3d12_list_find_buffer(list, views[i].BufferLocation, &target->size);
            target->counter = d3d12_list_find_buffer(list, views[i].BufferFilledSizeLocation, &counter_size);
        }
    }
}

/* Clearing a null descriptor does nothing. */
static void clear_view(struct d3d12_list *list, struct gpu_clear clear, UINT count, const D3D12_RECT *rects)
{
    VkRect2D batch[32];
    UINT done = 0;

    if (count && !rects)
        fail_command(list, ARGUMENT_MISSING);
    if (!clear.view || (count && !rects))
        return;
    do {
        clear.rects = batch;
        clear.rect_count = MIN(count - done, COUNT_OF(batch));
        for (UINT i = 0; i < clear.rect_count; i++)
            batch[i] = dxgi_rect(&rects[done++]);
        gpu_encode_clear(&list->encoder, &clear);
    } while (done < count);
}

static void clear_target(struct d3d12_list *list, D3D12_CPU_DESCRIPTOR_HANDLE handle, D3D12_DESCRIPTOR_HEAP_TYPE type,
                         struct gpu_clear clear, UINT count, const D3D12_RECT *rects)
{
    if (!d3d12_list_accepts_outside_pass(list, GRAPHICS_COMMAND))
        return;
    if (!d3d12_descriptor_at(handle, type).heap)
        fail_command(list, HANDLE_INVALID);
    clear.view = d3d12_attachment_at(handle, type);
    clear_view(list, clear, count, rects);
}

void STDMETHODCALLTYPE d3d12_ClearRenderTargetView(struct d3d12_list *list, D3D12_CPU_DESCRIPTOR_HANDLE view,
                                                   const FLOAT colour[4], UINT count, const D3D12_RECT *rects)
{
    struct gpu_clear clear = {0};

    if (!colour) {
        fail_command(list, ARGUMENT_MISSING);
        return;
    }
    memcpy(clear.value.color.float32, colour, sizeof(clear.value.color));
    clear_target(list, view, D3D12_DESCRIPTOR_HEAP_TYPE_RTV, clear, count, rects);
}

void STDMETHODCALLTYPE d3d12_ClearDepthStencilView(struct d3d12_list *list, D3D12_CPU_DESCRIPTOR_HANDLE view,
                                                   D3D12_CLEAR_FLAGS flags, FLOAT depth, UINT8 stencil, UINT count,
                                                   const D3D12_RECT *rects)
{
    struct gpu_clear clear = {
        .value.depthStencil = {depth, stencil},
        .aspects = (flags & D3D12_CLEAR_FLAG_DEPTH ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) |
                   (flags & D3D12_CLEAR_FLAG_STENCIL ? VK_IMAGE_ASPECT_STENCIL_BIT : 0),
    };

    clear_target(list, view, D3D12_DESCRIPTOR_HEAP_TYPE_DSV, clear, count, rects);
}

/* Games count on a barrier after the clear of a UAV, since Windows' drivers place one. */
static void clear_uav(struct d3d12_list *list, D3D12_CPU_DESCRIPTOR_HANDLE handle, struct d3d12_resource *resource,
                      const void *values, bool as_bits, UINT count, const D3D12_RECT *rects)
{
    struct descriptor_location place = d3d12_descriptor_at(handle, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV);
    const struct view_metadata *note = place.heap && place.heap->metadata ? &place.heap->metadata[place.index] : NULL;

    if (!d3d12_list_accepts_outside_pass(list, COMPUTE_COMMAND))
        return;
    if (note && !note->view && !note->size)
        return;
    if (!note || !resource || !values ||
        (!note->view && !(resource->buffer && range_fits(note->offset, note->size, resource->desc.Width)))) {
        fail_command(list, VIEW_INVALID);
        return;
    }
    struct gpu_view range = {.desc = {.buffer = resource->buffer,
                                      .use = GPU_USE_STORAGE,
                                      .dimension = note->format ? SHADER_TYPED_BUFFER : SHADER_RAW_BUFFER,
                                      .format = note->format,
                                      .offset = note->offset,
                                      .size = note->size}};
    struct gpu_clear clear = {.view = note->view ? note->view : &range, .as_bits = as_bits};
    memcpy(&clear.value.color, values, sizeof(clear.value.color));
    if (clear.view->image)
        d3d12_begin_predicated(list);
    clear_view(list, clear, count, rects);
    list->encoder.sync->must_flush_before_shaders = true;
    if (clear.view->image)
        d3d12_end_predicated(list);
}

void STDMETHODCALLTYPE d3d12_ClearUnorderedAccessViewUint(struct d3d12_list *list, D3D12_GPU_DESCRIPTOR_HANDLE visible,
                                                          D3D12_CPU_DESCRIPTOR_HANDLE view,
                                                          struct d3d12_resource *resource, const UINT values[4],
                                                          UINT count, const D3D12_RECT *rects)
{
    clear_uav(list, view, resource, values, true, count, rects);
}

void STDMETHODCALLTYPE d3d12_ClearUnorderedAccessViewFloat(struct d3d12_list *list, D3D12_GPU_DESCRIPTOR_HANDLE visible,
                                                           D3D12_CPU_DESCRIPTOR_HANDLE view,
                                                           struct d3d12_resource *resource, const FLOAT values[4],
                                                           UINT count, const D3D12_RECT *rects)
{
    clear_uav(list, view, resource, values, false, count, rects);
}
