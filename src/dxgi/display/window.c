#include "dxgi/display/window.h"

void window_remove_frame(HWND window, struct window_frame mask, struct window_frame *removed)
{
    LONG style = GetWindowLongW(window, GWL_STYLE), extended_style = GetWindowLongW(window, GWL_EXSTYLE);

    *removed = (struct window_frame){style & mask.style, extended_style & mask.extended_style};
    SetWindowLongW(window, GWL_STYLE, style & ~mask.style);
    SetWindowLongW(window, GWL_EXSTYLE, extended_style & ~mask.extended_style);
}

void window_restore_frame(HWND window, const struct window_frame *removed)
{
    SetWindowLongW(window, GWL_STYLE, GetWindowLongW(window, GWL_STYLE) | removed->style);
    SetWindowLongW(window, GWL_EXSTYLE, GetWindowLongW(window, GWL_EXSTYLE) | removed->extended_style);
}

void window_place(HWND window, HWND insert_after, RECT rectangle, UINT flags)
{
    SetWindowPos(window, insert_after, rectangle.left, rectangle.top, rectangle.right - rectangle.left,
                 rectangle.bottom - rectangle.top, flags | SWP_NOACTIVATE);
}

void window_cover_monitor(HWND window, HWND insert_after, const struct monitor *monitor, UINT flags)
{
    window_place(window, insert_after, monitor_rectangle(monitor), flags);
}
