#include "dxgi/notification.h"

#include "base/containers/list.h"
#include "base/memory.h"
#include "base/thread.h"
#include "dxgi/refusals.h"

enum { POLL_MILLISECONDS = 250 };

struct registration {
    struct dxgi_notification what;
    struct list link;
    DWORD cookie;
    HANDLE timer;
    _Atomic uint64_t last_state;
};

static struct mutex lock;
static struct list registrations = {&registrations, &registrations};
static DWORD last_cookie;

static void CALLBACK poll(void *context, BOOLEAN timed_out)
{
    struct registration *registration = context;
    const struct dxgi_notification *what = &registration->what;
    uint64_t state = what->state(what->context);

    if (atomic_exchange(&registration->last_state, state) == state)
        return;
    if (what->event)
        SetEvent(what->event);
    else
        PostMessageW(what->window, what->message, 0, 0);
}

HRESULT dxgi_notification_add(const struct dxgi_notification *notification, DWORD *cookie)
{
    if (!cookie || (!notification->event && !notification->window))
        return reject(POINTER_MISSING);

    struct registration *registration = NEW(struct registration);
    if (!registration)
        return E_OUTOFMEMORY;
    registration->what = *notification;
    if (notification->state) {
        registration->last_state = notification->state(notification->context);
        if (!CreateTimerQueueTimer(&registration->timer, NULL, poll, registration, POLL_MILLISECONDS, POLL_MILLISECONDS,
                                   0)) {
            memory_free(registration);
            return E_OUTOFMEMORY;
        }
    }
    mutex_lock(&lock);
    *cookie = registration->cookie = ++last_cookie;
    list_append(&registrations, &registration->link);
    mutex_unlock(&lock);
    return S_OK;
}

HRESULT STDMETHODCALLTYPE dxgi_register_inert_event(void *iface, HANDLE event, DWORD *cookie)
{
    return dxgi_notification_add(&(struct dxgi_notification){.event = event}, cookie);
}

HRESULT STDMETHODCALLTYPE dxgi_notification_remove(void *iface, DWORD cookie)
{
    struct registration *found = NULL;

    mutex_lock(&lock);
    list_for_each (registration, &registrations, struct registration, link) {
        if (registration->cookie == cookie) {
            list_remove(&registration->link);
            found = registration;
        }
    }
    mutex_unlock(&lock);

    if (!found)
        return DXGI_ERROR_INVALID_CALL;
    if (found->timer && !process_is_exiting())
        DeleteTimerQueueTimer(NULL, found->timer, INVALID_HANDLE_VALUE); /* waits for a poll that is running */
    memory_free(found);
    return S_OK;
}

void STDMETHODCALLTYPE dxgi_notification_unregister(void *iface, DWORD cookie)
{
    dxgi_notification_remove(iface, cookie);
}
