/* Helpers for the tests that are Windows programs. A helper that fails ends the test. */
#pragma once

#include "harness/test.h"

#include <windows.h>
#include <unknwn.h>

#include <directx/d3dcommon.h>

/* `CALL(device, Clear, ...)`, for any interface. */
#define CALL(object, method, ...) \
    ({ \
        __auto_type callee = (object); \
        callee->lpVtbl->method(callee __VA_OPT__(, ) __VA_ARGS__); \
    })

/* Creates a visible window at the top left of the screen, with a client area of this size. */
HWND create_window(unsigned width, unsigned height);
void pump_messages(void);
/*
 * Returns the screen's 0xRRGGBB at a point of the client area, after waiting up to ten seconds for it to be `awaited`.
 */
uint32_t window_colour(HWND window, int x, int y, uint32_t awaited);

ULONG references_of(void *unknown);
bool has_interface(void *unknown, REFIID id);
ULONG release(void *unknown); /* NULL is allowed */

/*
 * Compiles `main` for a profile such as "ps_5_0", with Microsoft's compiler, or on x86 with Wine's less complete one.
 */
ID3DBlob *compile_hlsl(const char *source, const char *profile);

/* Saves RGBA texels as build/pictures/NAME.png, to be looked at. */
void save_picture(const char *name, const void *texels, unsigned width, unsigned height, unsigned row_pitch);

/* For main(). */
void check_no_builtin_direct3d(void);
void report_crashes(void);
