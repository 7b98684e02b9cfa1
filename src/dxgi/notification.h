/* The events and messages that programs register for. Vulkan and Win32 announce none of them, so we poll. */
#pragma once

#include "dxgi/api.h"

struct dxgi_notification {
    HANDLE event; /* or else: */
    HWND window;
    UINT message;

    /* The program is told when this changes. NULL for what never does. */
    uint64_t (*state)(const void *context);
    const void *context; /* it must last for good */
};

HRESULT dxgi_notification_add(const struct dxgi_notification *notification, DWORD *cookie);

/* These two are methods of any interface. */
HRESULT STDMETHODCALLTYPE dxgi_notify_never(void *iface, HANDLE event, DWORD *cookie);
HRESULT STDMETHODCALLTYPE dxgi_notification_remove(void *iface, DWORD cookie);
