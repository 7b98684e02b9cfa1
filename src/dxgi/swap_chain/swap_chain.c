/* A swap chain's creation and destruction, and its simple getters and setters. */
#include "dxgi/swap_chain/swap_chain.h"

#include "base/log.h"
#include "dxgi/frame/frame.h"
#include "dxgi/refusals.h"

/* The body of a getter: stores the value through `out`, or refuses a NULL pointer. */
#define SET_OUTPUT(out, ...) ((out) ? (*(out) = (__VA_ARGS__), S_OK) : reject(OUTPUT_POINTER_MISSING))

static HRESULT STDMETHODCALLTYPE swap_chain_GetDevice(IDXGISwapChain4 *iface, REFIID id, void **device)
{
    struct com_object *owner = swap_chain_from(iface)->renderer->part.object;

    /* A queue's parent is its device. */
    if (owner->parent && id && com_find_interface(owner->parent, id))
        owner = owner->parent;
    return com_query_interface(owner, id, device);
}

static HRESULT STDMETHODCALLTYPE swap_chain_GetDesc(IDXGISwapChain4 *iface, DXGI_SWAP_CHAIN_DESC *out)
{
    struct swap_chain *chain = swap_chain_from(iface);
    const DXGI_SWAP_CHAIN_DESC1 *desc = &chain->desc;
    const DXGI_SWAP_CHAIN_DESC legacy = {
        .BufferDesc = {desc->Width, desc->Height, chain->mode.RefreshRate, desc->Format, chain->mode.ScanlineOrdering,
                       chain->mode.Scaling},
        .SampleDesc = desc->SampleDesc,
        .BufferUsage = desc->BufferUsage,
        .BufferCount = desc->BufferCount,
        .OutputWindow = chain->window,
        .Windowed = !swap_chain_is_full_screen(chain),
        .SwapEffect = desc->SwapEffect,
        .Flags = desc->Flags,
    };

    return SET_OUTPUT(out, legacy);
}

static HRESULT STDMETHODCALLTYPE swap_chain_GetDesc1(IDXGISwapChain4 *iface, DXGI_SWAP_CHAIN_DESC1 *desc)
{
    return SET_OUTPUT(desc, swap_chain_from(iface)->desc);
}

static HRESULT STDMETHODCALLTYPE swap_chain_GetFullscreenDesc(IDXGISwapChain4 *iface,
                                                              DXGI_SWAP_CHAIN_FULLSCREEN_DESC *out)
{
    DXGI_SWAP_CHAIN_FULLSCREEN_DESC mode = swap_chain_from(iface)->mode;

    mode.Windowed = !swap_chain_is_full_screen(swap_chain_from(iface));
    return SET_OUTPUT(out, mode);
}

static HRESULT STDMETHODCALLTYPE swap_chain_GetHwnd(IDXGISwapChain4 *iface, HWND *window)
{
    return SET_OUTPUT(window, swap_chain_from(iface)->window);
}

static HRESULT STDMETHODCALLTYPE swap_chain_GetCoreWindow(IDXGISwapChain4 *iface, REFIID id, void **window)
{
    if (window)
        *window = NULL;
    return reject(NOT_FOR_WINDOWS);
}

static HRESULT STDMETHODCALLTYPE swap_chain_access_matrix(IDXGISwapChain4 *iface, void *matrix)
{
    return reject(NOT_FOR_WINDOWS);
}

static HRESULT STDMETHODCALLTYPE swap_chain_GetRestrictToOutput(IDXGISwapChain4 *iface, IDXGIOutput **out)
{
    IDXGIOutput *output = swap_chain_from(iface)->restrict_output;

    if (out && output)
        IDXGIOutput_AddRef(output);
    return SET_OUTPUT(out, output);
}

static HRESULT STDMETHODCALLTYPE swap_chain_SetBackgroundColor(IDXGISwapChain4 *iface, const DXGI_RGBA *colour)
{
    if (!colour)
        return reject(OUTPUT_POINTER_MISSING);
    if (colour->r != 0 || colour->g != 0 || colour->b != 0)
        log_unimplemented("a swap chain's background colour other than black");
    swap_chain_from(iface)->background = *colour;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE swap_chain_GetBackgroundColor(IDXGISwapChain4 *iface, DXGI_RGBA *colour)
{
    return SET_OUTPUT(colour, swap_chain_from(iface)->background);
}

static HRESULT STDMETHODCALLTYPE swap_chain_SetRotation(IDXGISwapChain4 *iface, DXGI_MODE_ROTATION rotation)
{
    if (!is_flip_effect(swap_chain_from(iface)->desc.SwapEffect))
        return reject(NOT_FOR_WINDOWS);
    if (rotation == DXGI_MODE_ROTATION_IDENTITY)
        return S_OK;
    log_unimplemented("rotated swap chains");
    return DXGI_ERROR_INVALID_CALL;
}

static HRESULT STDMETHODCALLTYPE swap_chain_GetRotation(IDXGISwapChain4 *iface, DXGI_MODE_ROTATION *rotation)
{
    return SET_OUTPUT(rotation, DXGI_MODE_ROTATION_IDENTITY);
}

static HRESULT STDMETHODCALLTYPE swap_chain_SetSourceSize(IDXGISwapChain4 *iface, UINT width, UINT height)
{
    struct swap_chain *chain = swap_chain_from(iface);

    if (!width || !height || width > chain->desc.Width || height > chain->desc.Height)
        return reject_on(chain, SOURCE_SIZE);
    chain->source_size = (VkExtent2D){width, height};
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE swap_chain_GetSourceSize(IDXGISwapChain4 *iface, UINT *width, UINT *height)
{
    if (!width || !height)
        return reject(OUTPUT_POINTER_MISSING);
    *width = swap_chain_from(iface)->source_size.width;
    *height = swap_chain_from(iface)->source_size.height;
    return S_OK;
}

static UINT STDMETHODCALLTYPE swap_chain_GetCurrentBackBufferIndex(IDXGISwapChain4 *iface)
{
    return swap_chain_from(iface)->current;
}

static const IDXGISwapChain4Vtbl vtable = {
    COM_UNKNOWN_METHODS,
    COM_PRIVATE_DATA_METHODS,
    .GetParent = COM_METHOD(com_query_parent),
    .GetDevice = swap_chain_GetDevice,
    .Present = swap_chain_Present,
    .GetBuffer = swap_chain_GetBuffer,
    .SetFullscreenState = swap_chain_SetFullscreenState,
    .GetFullscreenState = swap_chain_GetFullscreenState,
    .GetDesc = swap_chain_GetDesc,
    .ResizeBuffers = swap_chain_ResizeBuffers,
    .ResizeTarget = swap_chain_ResizeTarget,
    .GetContainingOutput = swap_chain_GetContainingOutput,
    .GetFrameStatistics = swap_chain_GetFrameStatistics,
    .GetLastPresentCount = swap_chain_GetLastPresentCount,
    .GetDesc1 = swap_chain_GetDesc1,
    .GetFullscreenDesc = swap_chain_GetFullscreenDesc,
    .GetHwnd = swap_chain_GetHwnd,
    .GetCoreWindow = swap_chain_GetCoreWindow,
    .Present1 = swap_chain_Present1,
    .GetRestrictToOutput = swap_chain_GetRestrictToOutput,
    .SetBackgroundColor = swap_chain_SetBackgroundColor,
    .GetBackgroundColor = swap_chain_GetBackgroundColor,
    .SetRotation = swap_chain_SetRotation,
    .GetRotation = swap_chain_GetRotation,
    .SetSourceSize = swap_chain_SetSourceSize,
    .GetSourceSize = swap_chain_GetSourceSize,
    .SetMaximumFrameLatency = swap_chain_SetMaximumFrameLatency,
    .GetMaximumFrameLatency = swap_chain_GetMaximumFrameLatency,
    .GetFrameLatencyWaitableObject = swap_chain_GetFrameLatencyWaitableObject,
    .GetCurrentBackBufferIndex = swap_chain_GetCurrentBackBufferIndex,
    .CheckColorSpaceSupport = swap_chain_CheckColorSpaceSupport,
    .SetColorSpace1 = swap_chain_SetColorSpace1,
    .ResizeBuffers1 = swap_chain_ResizeBuffers1,
    .SetHDRMetaData = swap_chain_SetHDRMetaData,
    .IsTemporaryMonoSupported = COM_METHOD(dxgi_return_false),
    .SetMatrixTransform = COM_METHOD(swap_chain_access_matrix),
    .GetMatrixTransform = COM_METHOD(swap_chain_access_matrix),
};

/* Frees everything except what on_present_complete() uses: it runs on another thread, and holds an internal reference.
 */
static void unreferenced(struct com_object *object)
{
    struct swap_chain *chain = (struct swap_chain *)object;

    if (process_is_exiting())
        return;
    swap_chain_unregister(chain);
    swap_chain_set_full_screen(chain, false, NULL);
    swap_chain_free_buffers(chain);
    if (chain->presenter)
        gpu_presenter_destroy(chain->presenter);
    if (chain->completed)
        gpu_fence_release(chain->completed);
    if (chain->restrict_output)
        IDXGIOutput_Release(chain->restrict_output);
    if (chain->output_adapter)
        com_release(chain->output_adapter);
    private_data_free(&object->private_data);
    com_release(chain->renderer);
}

static void destroy(struct com_object *object)
{
    struct swap_chain *chain = (struct swap_chain *)object;

    if (chain->latency_semaphore)
        CloseHandle(chain->latency_semaphore);
    memory_free(chain);
}

static const struct com_class swap_chain_class = {
    .name = "IDXGISwapChain",
    .interfaces = COM_INTERFACES({&IID_IDXGIObject, 0}, {&IID_IDXGIDeviceSubObject, 0}, {&IID_IDXGISwapChain, 0},
                                 {&IID_IDXGISwapChain1, 0}, {&IID_IDXGISwapChain2, 0}, {&IID_IDXGISwapChain3, 0},
                                 {&IID_IDXGISwapChain4, 0}),
    .destroy = destroy,
    .unreferenced = unreferenced,
};

static HRESULT start(struct swap_chain *chain)
{
    bool waitable = chain->desc.Flags & DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT;

    chain->latency = 1;
    chain->latency_semaphore = waitable ? CreateSemaphoreW(NULL, 1, INT32_MAX, NULL) : NULL;
    chain->completed = gpu_fence_create(0);
    chain->output_adapter = dxgi_adapter_create(chain->com.parent, adapter_at(0));
    chain->presenter = gpu_presenter_create(chain->renderer->gpu, chain->window);
    if (!chain->completed || !chain->output_adapter || !chain->presenter || (waitable && !chain->latency_semaphore))
        return E_OUTOFMEMORY;

    /*
     * Enter full screen first, since a size of zero means the window's size afterwards. As on Windows, failing to enter
     * it does not fail creation.
     */
    bool occluded = !chain->mode.Windowed && FAILED(swap_chain_set_full_screen(chain, true, NULL));
    HRESULT result = swap_chain_create_buffers(chain, chain->desc);
    if (FAILED(result))
        return result;
    gpu_presenter_warm_up(chain->presenter, chain->buffers.views[0]);
    swap_chain_register(chain);
    return occluded ? DXGI_STATUS_OCCLUDED : S_OK;
}

static HRESULT check_arguments(const struct dxgi_renderer *renderer, HWND window, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    DWORD session;

    if (!renderer)
        return reject(DEVICE_CANNOT_PRESENT);
    /* Allow Session 0 during capture, which needs no desktop: CI agents run as services. */
    if (!frame_capture_is_on() && ProcessIdToSessionId(GetCurrentProcessId(), &session) && !session)
        return reject_to(renderer->listener, IN_SESSION_0);
    if (!IsWindow(window))
        return reject_to(renderer->listener, WINDOW_INVALID);
    if (window == GetDesktopWindow() && is_flip_effect(desc->SwapEffect))
        return reject_to(renderer->listener, DESKTOP_WINDOW);
    return swap_chain_check_desc(renderer, desc);
}

HRESULT swap_chain_create(struct dxgi_factory *factory, IUnknown *device, HWND window,
                          const DXGI_SWAP_CHAIN_DESC1 *desc, const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *mode,
                          IDXGIOutput *restrict_output, IDXGISwapChain1 **out)
{
    if (out)
        *out = NULL;
    if (!device || !desc || !out)
        return reject(POINTER_MISSING);

    struct com_object *owner = com_from_unknown(device);
    if (!owner)
        return reject(DEVICE_NOT_OURS);

    struct dxgi_renderer *renderer = com_find_interface(owner, &IID_dxgi_renderer);
    HRESULT result = check_arguments(renderer, window, desc);
    struct swap_chain *chain = SUCCEEDED(result) ? NEW(struct swap_chain) : NULL;
    if (!chain) {
        com_release(owner);
        return FAILED(result) ? result : E_OUTOFMEMORY;
    }

    com_init(&chain->com, &swap_chain_class, &vtable, &factory->com);
    list_init(&chain->link);
    chain->renderer = renderer;
    chain->window = window;
    chain->desc = *desc;
    chain->mode = mode ? *mode : (DXGI_SWAP_CHAIN_FULLSCREEN_DESC){.Windowed = TRUE};
    chain->background.a = 1;
    chain->restrict_output = restrict_output;
    if (restrict_output)
        IDXGIOutput_AddRef(restrict_output);

    result = start(chain);
    if (FAILED(result))
        com_release(chain);
    else
        *out = (IDXGISwapChain1 *)chain;
    return result;
}

HRESULT swap_chain_create_legacy(struct dxgi_factory *factory, IUnknown *device, const DXGI_SWAP_CHAIN_DESC *legacy,
                                 IDXGISwapChain **out)
{
    if (!legacy)
        return swap_chain_create(factory, device, NULL, NULL, NULL, NULL, (IDXGISwapChain1 **)out);

    const DXGI_MODE_DESC *buffer = &legacy->BufferDesc;
    const DXGI_SWAP_CHAIN_FULLSCREEN_DESC mode = {buffer->RefreshRate, buffer->ScanlineOrdering, buffer->Scaling,
                                                  legacy->Windowed};
    const DXGI_SWAP_CHAIN_DESC1 desc = {
        .Width = buffer->Width,
        .Height = buffer->Height,
        .Format = buffer->Format,
        .SampleDesc = legacy->SampleDesc,
        .BufferUsage = legacy->BufferUsage,
        .BufferCount = legacy->BufferCount,
        .Scaling = DXGI_SCALING_STRETCH,
        .SwapEffect = legacy->SwapEffect,
        .AlphaMode = DXGI_ALPHA_MODE_IGNORE,
        .Flags = legacy->Flags,
    };
    return swap_chain_create(factory, device, legacy->OutputWindow, &desc, &mode, NULL, (IDXGISwapChain1 **)out);
}
