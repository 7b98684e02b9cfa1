/* IDXGIFactory7. */
#pragma once

#include "base/thread.h"
#include "base/containers/vector.h"
#include "dxgi/api.h"

struct dxgi_factory {
    struct com_object com;
    UINT flags;
    bool has_factory1; /* false for a DXGI 1.0 factory, which lacks IDXGIFactory1 */
    int monitor_count;

    struct mutex lock;
    VECTOR(struct window_association {
        HWND window;
        UINT flags;
    })
    associations;
};

struct dxgi_factory *dxgi_factory_create(UINT flags, bool has_factory1);   /* NULL: out of memory */
UINT dxgi_factory_window_flags(struct dxgi_factory *factory, HWND window); /* from MakeWindowAssociation */
