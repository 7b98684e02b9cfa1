/* The hardware cursor, implemented as a Win32 cursor that is created from the program's surface. */
#include "d3d8/window/window.h"

#include "d3d8/device.h"
#include "d3d8/resource/texture.h"

void cursor_finish(struct cursor *cursor)
{
    if (cursor->handle)
        DestroyCursor(cursor->handle);
}

static bool is_valid_cursor_size(uint32_t size, uint32_t limit)
{
    return !(size & (size - 1)) && size <= limit;
}

/* The alpha channel defines the cursor's shape, so the AND mask is all ones. */
static HCURSOR create_cursor(struct surface *surface, UINT x, UINT y)
{
    const D3DBOX all = surface_box(surface);
    int width = (int)all.Right, height = (int)all.Bottom;
    char *colours = memory_zeroed(2 * (size_t)surface->slice_pitch),
         *mask = colours ? colours + surface->slice_pitch : NULL;
    HCURSOR cursor = NULL;

    if (colours && SUCCEEDED(surface_read(surface, &all, &(struct gpu_texels){colours, surface->row_pitch, 0}))) {
        memset(mask, 0xff, surface->slice_pitch);

        ICONINFO info = {FALSE, x, y, CreateBitmap(width, height, 1, 1, mask),
                         CreateBitmap(width, height, 1, 32, colours)};
        cursor = CreateIconIndirect(&info);
        DeleteObject(info.hbmMask);
        DeleteObject(info.hbmColor);
    }
    memory_free(colours);
    return cursor;
}

static HRESULT STDMETHODCALLTYPE device_SetCursorProperties(IDirect3DDevice8 *iface, UINT x, UINT y,
                                                            IDirect3DSurface8 *bitmap)
{
    ENTER_DEVICE(iface);
    struct surface *surface = surface_from(bitmap);
    D3DDISPLAYMODE mode = screen_mode(&device->screen);

    if (!surface || surface->texture->desc.format != D3DFMT_A8R8G8B8 ||
        !is_valid_cursor_size(surface->extent.width, mode.Width) ||
        !is_valid_cursor_size(surface->extent.height, mode.Height))
        return reject(CURSOR_INVALID);

    HCURSOR cursor = create_cursor(surface, x, y);
    if (!cursor)
        return E_OUTOFMEMORY;
    if (device->cursor.is_shown)
        SetCursor(cursor);
    cursor_finish(&device->cursor);
    device->cursor.handle = cursor;
    return D3D_OK;
}

/* Games call this on each WM_MOUSEMOVE, and SetCursorPos() sends another, so a redundant move is skipped. */
static void STDMETHODCALLTYPE device_SetCursorPosition(IDirect3DDevice8 *iface, UINT x, UINT y, DWORD flags)
{
    ENTER_DEVICE(iface);
    POINT now;

    if (device->cursor.handle && !(GetCursorPos(&now) && now.x == (LONG)x && now.y == (LONG)y))
        SetCursorPos((int)x, (int)y);
}

static BOOL STDMETHODCALLTYPE device_ShowCursor(IDirect3DDevice8 *iface, BOOL show)
{
    ENTER_DEVICE(iface);
    bool was_shown = device->cursor.is_shown;

    if (device->cursor.handle) {
        device->cursor.is_shown = show;
        SetCursor(show ? device->cursor.handle : NULL);
    }
    return was_shown;
}

void add_cursor_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(SetCursorProperties);
    METHOD(SetCursorPosition);
    METHOD(ShowCursor);
}
