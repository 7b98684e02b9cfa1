/* Full screen: sets the display mode, makes the window cover the monitor, and loses the device on focus loss. */
#include "d3d8/window/window.h"

#include "base/settings.h"
#include "d3d8/device.h"
#include "d3d8/format.h"

/*
 * Properties of the subclassed focus window: the screen, and the program's original window procedure. The second stays
 * set for as long as our procedure is in the window's chain, which may outlast the device.
 */
#define SCREEN_PROPERTY L"Triptych screen"
#define PROCEDURE_PROPERTY L"Triptych procedure"

void screen_init(struct screen *screen, const D3DDEVICE_CREATION_PARAMETERS *creation)
{
    screen->focus = creation->hFocusWindow;
    monitor_at(creation->AdapterOrdinal, &screen->monitor);
    for (unsigned i = 0; i < 256; i++)
        screen->gamma.red[i] = screen->gamma.green[i] = screen->gamma.blue[i] = i * 257;
}

D3DDISPLAYMODE screen_mode(const struct screen *screen)
{
    D3DDISPLAYMODE mode = direct3d_display_mode(&screen->monitor);

    if (screen->is_full_screen) {
        mode.Format = screen->format;
        mode.Width = screen->size.width;
        mode.Height = screen->size.height;
    }
    return mode;
}

/*
 * Removes or restores the window's frame. Windows draws over the frame in full screen, but Vulkan cannot. The messages
 * that the change sends are hidden from the program.
 */
static void set_frame(struct screen *screen, bool wanted)
{
    static const struct window_frame frame_styles = {WS_OVERLAPPEDWINDOW, WS_EX_OVERLAPPEDWINDOW};
    HWND window = screen->window;

    if (screen->has_frame == wanted)
        return;
    screen->has_frame = wanted;
    screen->hides_messages = true;
    if (wanted) {
        window_restore_frame(window, &screen->frame);
        window_place(window, NULL, (RECT){0}, SWP_FRAMECHANGED | SWP_NOMOVE | SWP_NOSIZE | SWP_NOZORDER);
    } else {
        window_remove_frame(window, frame_styles, &screen->frame);
    }
    screen->hides_messages = false;
}

static void cover_monitor(struct screen *screen, UINT flags)
{
    set_frame(screen, false);
    window_cover_monitor(screen->window, screen->changes_mode ? HWND_TOPMOST : HWND_TOP, &screen->monitor,
                         flags | SWP_FRAMECHANGED);
}

static void on_activation(struct screen *screen, bool active)
{
    if (active && screen->status == D3DERR_DEVICELOST) {
        screen->status = D3DERR_DEVICENOTRESET;
        cover_monitor(screen, 0);
    } else if (!active && screen->status != D3DERR_DEVICELOST) {
        screen->status = D3DERR_DEVICENOTRESET;
        monitor_restore_modes();
        set_frame(screen, true);
        if (IsWindowVisible(screen->window))
            ShowWindow(screen->window, SW_MINIMIZE);
        screen->status = D3DERR_DEVICELOST;
    }
}

static LRESULT CALLBACK focus_window_procedure(HWND window, UINT message, WPARAM first, LPARAM second)
{
    struct screen *screen = GetPropW(window, SCREEN_PROPERTY);
    WNDPROC next = (WNDPROC)GetPropW(window, PROCEDURE_PROPERTY);
    bool is_wide = IsWindowUnicode(window);

    if (screen && screen->hides_messages && message != WM_DISPLAYCHANGE)
        return is_wide ? DefWindowProcW(window, message, first, second)
                       : DefWindowProcA(window, message, first, second);
    if (screen && screen->changes_mode && message == WM_ACTIVATEAPP)
        on_activation(screen, first);
    /* Restore the window here: a game that swallows SC_RESTORE would stay minimised for ever. */
    if (screen && message == WM_SYSCOMMAND && (first & 0xfff0) == SC_RESTORE)
        DefWindowProcW(window, message, first, second);
    return is_wide ? CallWindowProcW(next, window, message, first, second)
                   : CallWindowProcA(next, window, message, first, second);
}

static LONG_PTR procedure_of(HWND window)
{
    return IsWindowUnicode(window) ? GetWindowLongPtrW(window, GWLP_WNDPROC) : GetWindowLongPtrA(window, GWLP_WNDPROC);
}

static void set_procedure(HWND window, LONG_PTR procedure)
{
    if (IsWindowUnicode(window))
        SetWindowLongPtrW(window, GWLP_WNDPROC, procedure);
    else
        SetWindowLongPtrA(window, GWLP_WNDPROC, procedure);
}

static void subclass_focus_window(struct screen *screen)
{
    SetPropW(screen->focus, SCREEN_PROPERTY, screen);
    if (!GetPropW(screen->focus, PROCEDURE_PROPERTY) &&
        SetPropW(screen->focus, PROCEDURE_PROPERTY, (HANDLE)procedure_of(screen->focus)))
        set_procedure(screen->focus, (LONG_PTR)focus_window_procedure);
}

static void unsubclass_focus_window(struct screen *screen)
{
    if (GetPropW(screen->focus, SCREEN_PROPERTY) != screen)
        return;
    RemovePropW(screen->focus, SCREEN_PROPERTY);
    if (procedure_of(screen->focus) == (LONG_PTR)focus_window_procedure)
        set_procedure(screen->focus, (LONG_PTR)RemovePropW(screen->focus, PROCEDURE_PROPERTY));
}

void screen_leave(struct screen *screen)
{
    if (!screen->is_full_screen)
        return;
    screen->is_full_screen = false;
    set_frame(screen, true);
    unsubclass_focus_window(screen);
    if (screen->changes_mode)
        monitor_restore_modes();
}

HRESULT screen_apply(struct device *device, const D3DPRESENT_PARAMETERS *parameters)
{
    struct screen *screen = &device->screen;
    HWND window = parameters->hDeviceWindow ? parameters->hDeviceWindow : screen->focus;

    if (parameters->Windowed) {
        screen_leave(screen);
        return D3D_OK;
    }

    struct display_mode wanted = {parameters->BackBufferWidth, parameters->BackBufferHeight,
                                  .refresh_rate = parameters->FullScreen_RefreshRateInHz};
    struct display_mode mode = monitor_closest_mode(&screen->monitor, wanted);
    screen->changes_mode = !settings()->borderless;
    if (!wanted.width || !wanted.height)
        return reject(MODE_UNKNOWN);
    if (screen->changes_mode &&
        (mode.width != wanted.width || mode.height != wanted.height || !monitor_set_mode(&screen->monitor, mode)))
        return reject(MODE_UNKNOWN);

    if (screen->is_full_screen && screen->window != window)
        set_frame(screen, true);
    if (!screen->is_full_screen || screen->window != window)
        screen->has_frame = true;
    if (!screen->is_full_screen) {
        subclass_focus_window(screen);
        SetForegroundWindow(screen->focus);
    }
    screen->is_full_screen = true;
    screen->window = window;
    screen->size = (VkExtent2D){wanted.width, wanted.height};
    screen->format = format_without_alpha(parameters->BackBufferFormat);
    cover_monitor(screen, SWP_SHOWWINDOW);
    return D3D_OK;
}
