/* Full screen: the window loses its frame and covers a monitor, whose mode may change to fit the back buffers. */
#include "dxgi/swap_chain/swap_chain.h"

#include "dxgi/display/output.h"
#include "dxgi/refusals.h"

/* The style bits that DXGI removes in full screen. */
static const struct window_frame frame_styles = {
    WS_POPUP | WS_OVERLAPPEDWINDOW,
    WS_EX_DLGMODALFRAME | WS_EX_TOOLWINDOW | WS_EX_WINDOWEDGE | WS_EX_CLIENTEDGE | WS_EX_CONTEXTHELP,
};

/* Without DXGI_SWAP_CHAIN_FLAG_ALLOW_MODE_SWITCH, Windows keeps the desktop's mode and stretches the image. */
static bool switch_to_closest_mode(const struct swap_chain *chain, const struct monitor *monitor,
                                   const DXGI_MODE_DESC *mode)
{
    return !(chain->desc.Flags & DXGI_SWAP_CHAIN_FLAG_ALLOW_MODE_SWITCH) ||
           monitor_set_mode(monitor, monitor_closest_mode(monitor, dxgi_display_mode(mode)));
}

/* Takes over the reference to `target`. */
static void set_target(struct swap_chain *chain, IDXGIOutput *target, const struct monitor *monitor)
{
    mutex_lock(&chain->lock);
    IDXGIOutput *old = chain->target;
    chain->target = target;
    if (target)
        chain->monitor = *monitor;
    mutex_unlock(&chain->lock);
    if (old)
        IDXGIOutput_Release(old);
}

static IDXGIOutput *reference_target(struct swap_chain *chain)
{
    mutex_lock(&chain->lock);
    IDXGIOutput *target = chain->target;
    if (target)
        IDXGIOutput_AddRef(target);
    mutex_unlock(&chain->lock);
    return target;
}

bool swap_chain_is_full_screen(struct swap_chain *chain)
{
    mutex_lock(&chain->lock);
    bool full_screen = chain->target;
    mutex_unlock(&chain->lock);
    return full_screen;
}

static void leave(struct swap_chain *chain)
{
    set_target(chain, NULL, NULL);
    memory_free(chain->gamma);
    chain->gamma = NULL;
    gpu_presenter_set_gamma(chain->presenter, NULL);
    monitor_restore_modes();
    window_restore_frame(chain->window, &chain->windowed.frame);
    window_place(chain->window, chain->windowed.is_topmost ? HWND_TOPMOST : HWND_NOTOPMOST, chain->windowed.rectangle,
                 SWP_FRAMECHANGED);
}

static HRESULT enter(struct swap_chain *chain, IDXGIOutput *target)
{
    DXGI_MODE_DESC mode = {chain->desc.Width, chain->desc.Height, chain->mode.RefreshRate,
                           .ScanlineOrdering = chain->mode.ScanlineOrdering};
    struct monitor monitor;
    RECT client;

    if (!GetClientRect(chain->window, &client))
        return reject_on(chain, FULL_SCREEN_UNAVAILABLE);
    mode.Width = mode.Width ? mode.Width : (UINT)client.right;
    mode.Height = mode.Height ? mode.Height : (UINT)client.bottom;
    GetWindowRect(chain->window, &chain->windowed.rectangle);

    if (target)
        IDXGIOutput_AddRef(target);
    else if (FAILED(swap_chain_GetContainingOutput((IDXGISwapChain4 *)chain, &target)))
        return reject_on(chain, FULL_SCREEN_UNAVAILABLE);
    if (!dxgi_output_monitor(target, &monitor) || !switch_to_closest_mode(chain, &monitor, &mode)) {
        IDXGIOutput_Release(target);
        return reject_on(chain, FULL_SCREEN_UNAVAILABLE);
    }

    /* Set the state before moving the window, so that the program's WM_SIZE handler sees full screen. */
    set_target(chain, target, &monitor);
    chain->windowed.is_topmost = GetWindowLongW(chain->window, GWL_EXSTYLE) & WS_EX_TOPMOST;
    window_remove_frame(chain->window, frame_styles, &chain->windowed.frame);
    window_cover_monitor(chain->window, HWND_TOPMOST, &monitor, SWP_FRAMECHANGED);
    chain->foreground_at_entry = GetForegroundWindow();
    return S_OK;
}

static bool is_in_requested_state(struct swap_chain *chain, bool wanted, IDXGIOutput *target)
{
    struct monitor monitor;

    if (swap_chain_is_full_screen(chain) != wanted)
        return false;
    return !target || (dxgi_output_monitor(target, &monitor) && monitor_equal(&monitor, &chain->monitor));
}

HRESULT swap_chain_set_full_screen(struct swap_chain *chain, bool wanted, IDXGIOutput *target)
{
    if (is_in_requested_state(chain, wanted, target))
        return S_OK;
    if (atomic_exchange(&chain->changing, true))
        return DXGI_STATUS_MODE_CHANGE_IN_PROGRESS;
    if (swap_chain_is_full_screen(chain))
        leave(chain);

    HRESULT result = wanted ? enter(chain, target) : S_OK;
    chain->changing = false;
    return result;
}

/*
 * The window that was in the foreground when full screen began does not count as occluding ours, because some window
 * managers never give us the focus.
 */
bool swap_chain_is_occluded(struct swap_chain *chain)
{
    RECT ours, theirs;

    if (chain->changing || !swap_chain_is_full_screen(chain))
        return false;

    HWND foreground = GetForegroundWindow();
    if (foreground == GetAncestor(chain->window, GA_ROOT)) {
        chain->foreground_at_entry = NULL;
        return false;
    }
    return foreground && foreground != chain->foreground_at_entry && foreground != GetDesktopWindow() &&
           IsWindowVisible(foreground) && GetWindowRect(foreground, &theirs) && GetWindowRect(chain->window, &ours) &&
           IntersectRect(&ours, &ours, &theirs);
}

HRESULT STDMETHODCALLTYPE swap_chain_SetFullscreenState(IDXGISwapChain4 *iface, BOOL wanted, IDXGIOutput *target)
{
    struct swap_chain *chain = swap_chain_from(iface);

    if (!wanted && target)
        return reject_on(chain, TARGET_WHEN_WINDOWED);
    return swap_chain_set_full_screen(chain, wanted, target);
}

HRESULT STDMETHODCALLTYPE swap_chain_GetFullscreenState(IDXGISwapChain4 *iface, BOOL *state, IDXGIOutput **target)
{
    struct swap_chain *chain = swap_chain_from(iface);

    /* On Direct3D 12, only Present detects the loss of full screen. */
    if (!swap_chain_is_d3d12(chain) && swap_chain_is_occluded(chain))
        swap_chain_set_full_screen(chain, false, NULL);
    if (state)
        *state = swap_chain_is_full_screen(chain);
    if (target)
        *target = reference_target(chain);
    return S_OK;
}

HRESULT STDMETHODCALLTYPE swap_chain_GetContainingOutput(IDXGISwapChain4 *iface, IDXGIOutput **output)
{
    struct swap_chain *chain = swap_chain_from(iface);
    struct monitor monitor;

    if (!output)
        return reject_on(chain, OUTPUT_POINTER_MISSING);
    *output = reference_target(chain);
    if (*output)
        return S_OK;
    if (!monitor_from_handle(MonitorFromWindow(chain->window, MONITOR_DEFAULTTONEAREST), &monitor))
        return DXGI_ERROR_UNSUPPORTED;
    *output = dxgi_output_create(&chain->output_adapter->com, &monitor);
    return *output ? S_OK : E_OUTOFMEMORY;
}

/* A size of zero gives the smallest window that Windows allows. */
static void resize_window(HWND window, UINT width, UINT height)
{
    RECT outer = {0, 0, (LONG)width, (LONG)height};

    AdjustWindowRectEx(&outer, GetWindowLongW(window, GWL_STYLE), FALSE, GetWindowLongW(window, GWL_EXSTYLE));
    window_place(window, NULL, outer, SWP_NOMOVE | SWP_NOZORDER);
}

HRESULT STDMETHODCALLTYPE swap_chain_ResizeTarget(IDXGISwapChain4 *iface, const DXGI_MODE_DESC *mode)
{
    struct swap_chain *chain = swap_chain_from(iface);

    if (!mode || !IsWindow(chain->window))
        return reject_on(chain, POINTER_MISSING);

    if (!swap_chain_is_full_screen(chain)) {
        resize_window(chain->window, mode->Width, mode->Height);
    } else if (switch_to_closest_mode(chain, &chain->monitor, mode)) {
        window_cover_monitor(chain->window, NULL, &chain->monitor, SWP_NOZORDER);
    } else {
        return reject_on(chain, FULL_SCREEN_UNAVAILABLE);
    }
    if (mode->RefreshRate.Numerator)
        chain->mode.RefreshRate = mode->RefreshRate;
    chain->mode.ScanlineOrdering = mode->ScanlineOrdering;
    chain->mode.Scaling = mode->Scaling;
    return S_OK;
}
