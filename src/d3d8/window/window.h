/* Swap chains, full screen and the cursor. */
#pragma once

#include "d3d8/direct3d.h"
#include "dxgi/display/window.h"
#include "dxgi/frame/pacer.h"
#include "gpu/present/presenter.h"

struct device;

enum { MAX_BACK_BUFFERS = 3 };

struct swap_chain {
    struct com_object com;
    struct device *device;
    D3DPRESENT_PARAMETERS parameters; /* with sizes and the window filled in */
    struct texture *buffers[MAX_BACK_BUFFERS];
    struct texture *front; /* a copy of the last presented frame; NULL until GetFrontBuffer is called */
    struct texture *shown; /* the back buffer that holds the last presented frame */
    bool is_additional;

    struct gpu_presenter *presenter;
    HWND presenter_window;
    struct frame_pacer pacer;
};

/*
 * Full-screen state. In full screen the device subclasses its focus window, and is lost while the program is inactive.
 */
struct screen {
    _Atomic HRESULT status; /* the window's contribution to TestCooperativeLevel's result */
    struct monitor monitor;
    HWND focus;
    bool is_full_screen, changes_mode, hides_messages;
    D3DFORMAT format;
    VkExtent2D size;

    HWND window; /* the window that covers the monitor */
    bool has_frame;
    struct window_frame frame;

    D3DGAMMARAMP gamma;
    bool has_gamma;
};

struct cursor {
    HCURSOR handle;
    bool is_shown;
};

/* swap_chain.c. chain_check() also corrects BackBufferCount, as Windows does. */
HRESULT chain_check(const struct device *device, D3DPRESENT_PARAMETERS *parameters);
HRESULT chain_create(struct device *device, const D3DPRESENT_PARAMETERS *parameters, struct swap_chain **chain);

/* screen.c */
void screen_init(struct screen *screen, const D3DDEVICE_CREATION_PARAMETERS *creation);
HRESULT screen_apply(struct device *device, const D3DPRESENT_PARAMETERS *parameters);
void screen_leave(struct screen *screen);
D3DDISPLAYMODE screen_mode(const struct screen *screen);

/* cursor.c */
void cursor_finish(struct cursor *cursor);
