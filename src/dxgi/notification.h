/* The status events and messages that programs register for. Vulkan and Win32 notify of none of them, so we poll. */
#pragma once

#include "dxgi/api.h"

struct dxgi_notification {
    HANDLE event; /* signalled on a change; if NULL, `message` is posted to `window` */
    HWND window;
    UINT message;

    /*
     * Polled on a timer thread; the program is notified when the result changes. NULL for a status that never changes.
     */
    uint64_t (*state)(const void *context);
    const void *context; /* must outlive the registration */
};

HRESULT dxgi_notification_add(const struct dxgi_notification *notification, DWORD *cookie);

/* These two implement the Register and Unregister methods of several interfaces. */
HRESULT STDMETHODCALLTYPE dxgi_register_inert_event(void *iface, HANDLE event, DWORD *cookie);
HRESULT STDMETHODCALLTYPE dxgi_notification_remove(void *iface, DWORD cookie);

/* For the Unregister methods that return nothing. */
void STDMETHODCALLTYPE dxgi_notification_unregister(void *iface, DWORD cookie);
