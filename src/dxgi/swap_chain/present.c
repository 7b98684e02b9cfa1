/* Presenting: latency, statistics and colour spaces. */
#include "dxgi/swap_chain/swap_chain.h"

#include "dxgi/frame/frame.h"
#include "dxgi/refusals.h"
#include "base/system.h"

enum { MAX_SYNC_INTERVAL = 4, DO_NOT_WAIT_MILLISECONDS = 100 };

bool swap_chain_is_minimised(const struct swap_chain *chain)
{
    return !is_flip_effect(chain->desc.SwapEffect) && IsIconic(chain->window);
}

/*
 * A program with a waitable object, or with Direct3D 12's fences, throttles itself. During capture the latency is zero,
 * so that query results do not depend on timing; but not on Direct3D 12, whose queue may be waiting for work that the
 * program submits after the present.
 */
static uint32_t max_frame_latency(const struct swap_chain *chain)
{
    if (frame_capture_is_on() && !swap_chain_is_d3d12(chain))
        return 0;
    if (chain->latency_semaphore || swap_chain_is_d3d12(chain))
        return frame_latency(MAX_FRAME_LATENCY);
    return frame_latency(chain->renderer->device->frame_latency);
}

static void on_present_complete(void *context)
{
    struct swap_chain *chain = context;

    chain->last_completed_at = clock_nanoseconds();
    if (chain->latency_semaphore)
        ReleaseSemaphore(chain->latency_semaphore, 1, NULL);
    com_release_internal(&chain->com);
}

static enum gpu_scaling scaling_of(const struct swap_chain *chain)
{
    if (chain->desc.Scaling == DXGI_SCALING_NONE)
        return GPU_SCALE_NONE;
    return chain->desc.Scaling == DXGI_SCALING_STRETCH ? GPU_SCALE_STRETCH : GPU_SCALE_KEEP_ASPECT;
}

static bool is_removed(struct dxgi_renderer *renderer)
{
    return gpu_device_is_lost(renderer->gpu) ||
           (renderer->methods->removed_reason && FAILED(renderer->methods->removed_reason(renderer)));
}

static void submit(struct swap_chain *chain, UINT interval, UINT flags)
{
    const struct frame_source source = {swap_chain_is_d3d12(chain) ? "Direct3D 12" : "Direct3D 11",
                                        chain->renderer->adapter, chain->renderer->gpu};
    struct gpu_present present = {
        .presenter = chain->presenter,
        .view = chain->buffers.views[chain->current],
        .source.extent = chain->source_size,
        .scaling = scaling_of(chain),
        .colour_space = chain->colour_space,
        .interval = interval,
        .tearing = (flags & DXGI_PRESENT_ALLOW_TEARING) || swap_chain_is_full_screen(chain),
    };
    struct gpu_fence *captured = frame_begin(&source, &present);

    uint64_t number = chain->pacer.presents + 1;
    frame_pacer_add(&chain->pacer, number);
    com_add_ref_internal(&chain->com);
    if (!gpu_fence_notify(chain->completed, number, on_present_complete, chain))
        on_present_complete(chain);
    chain->renderer->methods->present(chain->renderer, &present, chain->completed, number);
    frame_end(captured);
    if (!(flags & DXGI_PRESENT_DO_NOT_SEQUENCE))
        swap_chain_advance(chain);
}

/*
 * Implements DXGI_PRESENT_DO_NOT_WAIT. After DXGI_ERROR_WAS_STILL_DRAWING, programs such as SDL draw their next frame
 * at once. When they are GPU-bound, that only lengthens the queue until hardly any frame is shown, so without vsync
 * this waits briefly for the GPU.
 */
static bool can_queue_frame(const struct swap_chain *chain, uint32_t limit, UINT interval)
{
    return gpu_fence_wait_for(chain->completed, frame_pacer_wait_value(&chain->pacer, limit - 1),
                              interval ? 0 : DO_NOT_WAIT_MILLISECONDS);
}

HRESULT STDMETHODCALLTYPE swap_chain_Present(IDXGISwapChain4 *iface, UINT interval, UINT flags)
{
    struct swap_chain *chain = swap_chain_from(iface);
    uint32_t limit = max_frame_latency(chain);

    if (interval > MAX_SYNC_INTERVAL)
        return reject_on(chain, SYNC_INTERVAL);
    if ((flags & DXGI_PRESENT_ALLOW_TEARING) &&
        (interval || !(chain->desc.Flags & DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING) || swap_chain_is_full_screen(chain)))
        return reject_on(chain, TEARING);
    if (is_removed(chain->renderer))
        return DXGI_ERROR_DEVICE_REMOVED;
    if (swap_chain_is_minimised(chain))
        return DXGI_STATUS_OCCLUDED;

    bool is_occluded = swap_chain_is_occluded(chain);
    if (flags & DXGI_PRESENT_TEST)
        return is_occluded ? DXGI_STATUS_OCCLUDED : S_OK;
    /* Never drop a frame during capture: that would shift the numbers of all later frames. */
    if ((flags & DXGI_PRESENT_DO_NOT_WAIT) && !frame_capture_is_on() && !can_queue_frame(chain, limit, interval))
        return DXGI_ERROR_WAS_STILL_DRAWING;

    submit(chain, interval, flags);
    gpu_fence_wait(chain->completed, frame_pacer_wait_value(&chain->pacer, limit));
    frame_pacer_limit_rate(&chain->pacer);
    if (!is_occluded)
        return S_OK;
    swap_chain_set_full_screen(chain, false, NULL);
    return DXGI_STATUS_OCCLUDED;
}

/* Dirty and scroll rectangles are only hints for the compositor, so they are validated and ignored. */
HRESULT STDMETHODCALLTYPE swap_chain_Present1(IDXGISwapChain4 *iface, UINT interval, UINT flags,
                                              const DXGI_PRESENT_PARAMETERS *parameters)
{
    struct swap_chain *chain = swap_chain_from(iface);

    for (UINT i = 0; parameters && i < parameters->DirtyRectsCount; i++) {
        const RECT *dirty = parameters->pDirtyRects ? &parameters->pDirtyRects[i] : NULL;

        if (!dirty || dirty->left < 0 || dirty->top < 0 || (UINT)dirty->right > chain->desc.Width ||
            (UINT)dirty->bottom > chain->desc.Height)
            return reject_on(chain, DIRTY_RECTANGLES);
    }
    return swap_chain_Present(iface, interval, flags);
}

static LONGLONG performance_count(uint64_t nanoseconds)
{
    LARGE_INTEGER frequency;

    QueryPerformanceFrequency(&frequency);
    return (LONGLONG)((double)nanoseconds * 1e-9 * (double)frequency.QuadPart);
}

HRESULT STDMETHODCALLTYPE swap_chain_GetFrameStatistics(IDXGISwapChain4 *iface, DXGI_FRAME_STATISTICS *statistics)
{
    struct swap_chain *chain = swap_chain_from(iface);
    uint64_t completed = gpu_fence_value(chain->completed), completed_at = chain->last_completed_at;
    struct monitor monitor;

    if (!statistics)
        return reject_on(chain, OUTPUT_POINTER_MISSING);
    *statistics = (DXGI_FRAME_STATISTICS){0};
    /* Windows has no statistics for a windowed swap chain in the blit model. */
    if (!completed_at || (!is_flip_effect(chain->desc.SwapEffect) && !swap_chain_is_full_screen(chain)))
        return DXGI_ERROR_FRAME_STATISTICS_DISJOINT;

    monitor_from_handle(MonitorFromWindow(chain->window, MONITOR_DEFAULTTOPRIMARY), &monitor);
    statistics->PresentCount = (UINT)completed;
    statistics->PresentRefreshCount =
        (UINT)monitor_vblank_count(monitor_current_mode(&monitor).refresh_rate, completed_at);
    statistics->SyncRefreshCount = statistics->PresentRefreshCount;
    statistics->SyncQPCTime.QuadPart = performance_count(completed_at);
    return S_OK;
}

HRESULT STDMETHODCALLTYPE swap_chain_GetLastPresentCount(IDXGISwapChain4 *iface, UINT *count)
{
    if (!count)
        return reject(OUTPUT_POINTER_MISSING);
    *count = (UINT)swap_chain_from(iface)->pacer.presents;
    return S_OK;
}

/* As on Windows, lowering the latency does not reduce the semaphore's count. */
HRESULT STDMETHODCALLTYPE swap_chain_SetMaximumFrameLatency(IDXGISwapChain4 *iface, UINT latency)
{
    struct swap_chain *chain = swap_chain_from(iface);

    if (!chain->latency_semaphore)
        return reject_on(chain, NOT_WAITABLE);
    if (!latency || latency > MAX_FRAME_LATENCY)
        return reject_on(chain, LATENCY_RANGE);
    if (latency > chain->latency)
        ReleaseSemaphore(chain->latency_semaphore, (LONG)(latency - chain->latency), NULL);
    chain->latency = latency;
    return S_OK;
}

HRESULT STDMETHODCALLTYPE swap_chain_GetMaximumFrameLatency(IDXGISwapChain4 *iface, UINT *latency)
{
    struct swap_chain *chain = swap_chain_from(iface);

    if (!chain->latency_semaphore)
        return reject_on(chain, NOT_WAITABLE);
    if (!latency)
        return reject_on(chain, POINTER_MISSING);
    *latency = chain->latency;
    return S_OK;
}

HANDLE STDMETHODCALLTYPE swap_chain_GetFrameLatencyWaitableObject(IDXGISwapChain4 *iface)
{
    HANDLE semaphore = swap_chain_from(iface)->latency_semaphore;

    return semaphore ? system_duplicate_handle(semaphore) : NULL;
}

static bool translate_colour_space(struct swap_chain *chain, DXGI_COLOR_SPACE_TYPE space, VkColorSpaceKHR *vulkan)
{
    switch (space) {
    case DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709:
        *vulkan = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
        return true;
    case DXGI_COLOR_SPACE_RGB_FULL_G10_NONE_P709:
        *vulkan = VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT;
        return chain->desc.Format == DXGI_FORMAT_R16G16B16A16_FLOAT;
    case DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020:
        *vulkan = VK_COLOR_SPACE_HDR10_ST2084_EXT;
        return chain->desc.Format == DXGI_FORMAT_R10G10B10A2_UNORM && gpu_presenter_supports(chain->presenter, *vulkan);
    default:
        return false;
    }
}

HRESULT STDMETHODCALLTYPE swap_chain_CheckColorSpaceSupport(IDXGISwapChain4 *iface, DXGI_COLOR_SPACE_TYPE space,
                                                            UINT *support)
{
    VkColorSpaceKHR vulkan;

    if (!support)
        return reject(OUTPUT_POINTER_MISSING);
    *support = translate_colour_space(swap_chain_from(iface), space, &vulkan)
                   ? DXGI_SWAP_CHAIN_COLOR_SPACE_SUPPORT_FLAG_PRESENT
                   : 0;
    return S_OK;
}

HRESULT STDMETHODCALLTYPE swap_chain_SetColorSpace1(IDXGISwapChain4 *iface, DXGI_COLOR_SPACE_TYPE space)
{
    struct swap_chain *chain = swap_chain_from(iface);
    VkColorSpaceKHR vulkan;

    if (!translate_colour_space(chain, space, &vulkan))
        return reject_on(chain, COLOUR_SPACE);
    chain->colour_space = vulkan;
    return S_OK;
}

static VkXYColorEXT chromaticity(const UINT16 coordinates[2])
{
    return (VkXYColorEXT){(float)coordinates[0] / 50000, (float)coordinates[1] / 50000};
}

HRESULT STDMETHODCALLTYPE swap_chain_SetHDRMetaData(IDXGISwapChain4 *iface, DXGI_HDR_METADATA_TYPE type, UINT size,
                                                    void *data)
{
    struct swap_chain *chain = swap_chain_from(iface);
    const DXGI_HDR_METADATA_HDR10 *given = data;
    VkHdrMetadataEXT metadata = {.sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT}; /* zero means unknown */

    if (type != DXGI_HDR_METADATA_TYPE_NONE) {
        if (type != DXGI_HDR_METADATA_TYPE_HDR10 || size != sizeof(*given) || !given)
            return reject_on(chain, HDR_METADATA_INVALID);
        metadata.displayPrimaryRed = chromaticity(given->RedPrimary);
        metadata.displayPrimaryGreen = chromaticity(given->GreenPrimary);
        metadata.displayPrimaryBlue = chromaticity(given->BluePrimary);
        metadata.whitePoint = chromaticity(given->WhitePoint);
        metadata.maxLuminance = (float)given->MaxMasteringLuminance;
        metadata.minLuminance = (float)given->MinMasteringLuminance / 10000;
        metadata.maxContentLightLevel = given->MaxContentLightLevel;
        metadata.maxFrameAverageLightLevel = given->MaxFrameAverageLightLevel;
    }
    gpu_presenter_set_hdr_metadata(chain->presenter, &metadata);
    return S_OK;
}
