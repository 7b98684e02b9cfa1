/*
 * The changes to a window that full screen needs, for DXGI and Direct3D 8. Each sends window messages, so the program's
 * handlers may run inside these functions: hold no lock that a handler could need.
 */
#pragma once

#include "dxgi/display/monitor.h"

/* The bits of GWL_STYLE and GWL_EXSTYLE that make up a window's frame. */
struct window_frame {
    LONG style, extended_style;
};

/* Clears the bits of `mask`, and stores those that were set in `removed`. Follow it with window_cover_monitor(). */
void window_remove_frame(HWND window, struct window_frame mask, struct window_frame *removed);
/* Sets the removed bits again, and keeps any that the program changed meanwhile. Follow it with SWP_FRAMECHANGED. */
void window_restore_frame(HWND window, const struct window_frame *removed);

/* Both call SetWindowPos() with SWP_NOACTIVATE and `flags`. `insert_after` sets the z-order. */
void window_place(HWND window, HWND insert_after, RECT rectangle, UINT flags);
void window_cover_monitor(HWND window, HWND insert_after, const struct monitor *monitor, UINT flags);
