#include "dxgi/sharing.h"

#include "base/memory.h"
#include "dxgi/refusals.h"
#include "base/system.h"

#include <winternl.h>

struct dxgi_shared {
    struct dxgi_shared_desc desc;
    struct list link;
    unsigned references;
    uintptr_t legacy_handle;

    /* The keyed mutex. */
    struct condition key_released;
    const void *owner;
    uint64_t key;
    bool abandoned;
    struct gpu_handover handover; /* from the last owner, until there is another */
};

/*
 * An NT handle to a shared object is emulated with an event. We keep a duplicate of the handle, and a reference to the
 * shared object for as long as the program's handle is open.
 */
struct nt_handle {
    struct list link;
    struct dxgi_shared *shared;
    HANDLE ours;
};

static struct mutex lock; /* guards every dxgi_shared and nt_handle */
static struct list objects = {&objects, &objects}, nt_handles = {&nt_handles, &nt_handles};

static struct gpu_object *resource_of(const struct dxgi_shared_desc *desc)
{
    if (desc->block)
        return &desc->block->object;
    return desc->image ? &desc->image->object : desc->buffer ? &desc->buffer->object : NULL;
}

static void destroy(struct dxgi_shared *shared)
{
    struct gpu_object *resource = resource_of(&shared->desc);

    if (resource)
        gpu_release_foreign(resource);
    else
        gpu_fence_release(shared->desc.fence);
    gpu_fence_release(shared->handover.fence);
    memory_free(shared);
}

static void release_locked(struct dxgi_shared *shared, struct list *dead)
{
    if (--shared->references)
        return;
    list_remove(&shared->link);
    list_append(dead, &shared->link);
}

static bool is_closed_by_program(const struct nt_handle *handle)
{
    PUBLIC_OBJECT_BASIC_INFORMATION information;

    return NT_SUCCESS(NtQueryObject(handle->ours, ObjectBasicInformation, &information, sizeof(information), NULL)) &&
           information.HandleCount == 1;
}

/* There is no notification when the program closes a handle, so every release checks for closed handles. */
static void release_and_sweep(struct dxgi_shared *shared)
{
    struct list dead;

    list_init(&dead);
    mutex_lock(&lock);
    if (shared)
        release_locked(shared, &dead);
    list_for_each (handle, &nt_handles, struct nt_handle, link) {
        if (is_closed_by_program(handle)) {
            release_locked(handle->shared, &dead);
            list_remove(&handle->link);
            CloseHandle(handle->ours);
            memory_free(handle);
        }
    }
    mutex_unlock(&lock);
    list_for_each (object, &dead, struct dxgi_shared, link)
        destroy(object);
}

void dxgi_shared_release(struct dxgi_shared *shared)
{
    if (shared)
        release_and_sweep(shared);
}

struct dxgi_shared *dxgi_shared_create(const struct dxgi_shared_desc *desc)
{
    static uint32_t created;
    struct dxgi_shared *shared = NEW(struct dxgi_shared);
    struct gpu_object *resource = resource_of(desc);

    if (!shared)
        return NULL;
    shared->desc = *desc;
    shared->references = 1;
    if (resource)
        gpu_retain_foreign(resource);
    else
        gpu_fence_retain(desc->fence);

    mutex_lock(&lock);
    /* Programs distinguish legacy (KMT) handles from NT handles by these bits. */
    shared->legacy_handle = 0x40000002 | (++created << 2 & 0x3fffffff);
    list_append(&objects, &shared->link);
    mutex_unlock(&lock);
    return shared;
}

const struct dxgi_shared_desc *dxgi_shared_desc(const struct dxgi_shared *shared)
{
    return &shared->desc;
}

HANDLE dxgi_shared_legacy_handle(const struct dxgi_shared *shared)
{
    return (HANDLE)shared->legacy_handle;
}

HRESULT dxgi_shared_create_handle(struct dxgi_shared *shared, const SECURITY_ATTRIBUTES *attributes, const WCHAR *name,
                                  HANDLE *out)
{
    release_and_sweep(NULL); /* frees the names of closed handles for reuse */

    struct nt_handle *handle = NEW(struct nt_handle);
    SetLastError(0);
    HANDLE event = CreateEventW((SECURITY_ATTRIBUTES *)attributes, FALSE, FALSE, name);
    bool taken = name && (GetLastError() == ERROR_ALREADY_EXISTS || GetLastError() == ERROR_INVALID_HANDLE);

    if (handle && event && !taken)
        handle->ours = system_duplicate_handle(event);
    if (!handle || !handle->ours) {
        if (event)
            CloseHandle(event);
        memory_free(handle);
        return taken ? reject(NAME_TAKEN) : E_OUTOFMEMORY;
    }
    mutex_lock(&lock);
    handle->shared = shared;
    shared->references++;
    list_append(&nt_handles, &handle->link);
    mutex_unlock(&lock);
    *out = event;
    return S_OK;
}

/* CompareObjectHandles needs Windows 10. Without it, set our event and see whether a wait on theirs resets it. */
static bool same_event(HANDLE ours, HANDLE theirs)
{
    BOOL(WINAPI * compare)(HANDLE, HANDLE);

    compare = (void *)GetProcAddress(GetModuleHandleW(L"kernelbase.dll"), "CompareObjectHandles");
    if (compare)
        return compare(ours, theirs);
    SetEvent(ours);
    WaitForSingleObject(theirs, 0);
    return WaitForSingleObject(ours, 0) == WAIT_TIMEOUT;
}

static struct dxgi_shared *find(HANDLE wanted, bool nt_handle)
{
    if (nt_handle) {
        list_for_each (handle, &nt_handles, struct nt_handle, link) {
            if (same_event(handle->ours, wanted))
                return handle->shared;
        }
        return NULL;
    }
    list_for_each (shared, &objects, struct dxgi_shared, link) {
        if (!shared->desc.nt_handle && dxgi_shared_legacy_handle(shared) == wanted)
            return shared;
    }
    return NULL;
}

struct dxgi_shared *dxgi_shared_open(HANDLE handle, bool nt_handle)
{
    mutex_lock(&lock);
    struct dxgi_shared *shared = find(handle, nt_handle);
    if (shared)
        shared->references++;
    mutex_unlock(&lock);
    if (!shared)
        reject(HANDLE_UNKNOWN);
    return shared;
}

static HANDLE open_event(const WCHAR *name)
{
    release_and_sweep(NULL);
    return name ? OpenEventW(SYNCHRONIZE, FALSE, name) : NULL;
}

struct dxgi_shared *dxgi_shared_open_by_name(const WCHAR *name)
{
    HANDLE event = open_event(name);
    struct dxgi_shared *shared = dxgi_shared_open(event, true);

    if (event)
        CloseHandle(event);
    return shared;
}

HANDLE dxgi_shared_handle_by_name(const WCHAR *name)
{
    HANDLE event = open_event(name);
    struct dxgi_shared *shared = dxgi_shared_open(event, true);

    if (!shared && event)
        CloseHandle(event);
    dxgi_shared_release(shared);
    return shared ? event : NULL;
}

static HRESULT acquire_locked(struct dxgi_shared *shared, const void *owner, const struct gpu_device *device,
                              UINT64 key, DWORD milliseconds)
{
    enum { LOSS_POLL_MILLISECONDS = 100 };
    uint64_t start = GetTickCount64();

    if (shared->owner == owner)
        return reject(MUTEX_ALREADY_HELD);
    while (!shared->abandoned && (shared->owner || shared->key != key)) {
        uint64_t waited = milliseconds == INFINITE ? 0 : GetTickCount64() - start;

        if (gpu_device_is_lost(device))
            return DXGI_ERROR_DEVICE_REMOVED;
        if (waited >= milliseconds)
            return WAIT_TIMEOUT;
        condition_wait_for(&shared->key_released, &lock, MIN(milliseconds - waited, LOSS_POLL_MILLISECONDS));
    }
    if (shared->abandoned)
        return WAIT_ABANDONED;
    shared->owner = owner;
    return S_OK;
}

HRESULT dxgi_shared_acquire_key(struct dxgi_shared *shared, const void *owner, const struct gpu_device *device,
                                UINT64 key, DWORD milliseconds, struct gpu_handover *handover)
{
    mutex_lock(&lock);
    HRESULT result = acquire_locked(shared, owner, device, key, milliseconds);
    if (result == S_OK) {
        *handover = shared->handover;
        shared->handover = (struct gpu_handover){0};
    }
    mutex_unlock(&lock);
    return result;
}

/* Without a handover, the mutex is abandoned. */
static bool release_keyed_mutex(struct dxgi_shared *shared, const void *owner, UINT64 key,
                                const struct gpu_handover *handover)
{
    mutex_lock(&lock);
    bool held = shared->owner == owner;
    if (held) {
        shared->owner = NULL;
        shared->key = key;
        shared->abandoned = !handover;
        if (handover)
            shared->handover = *handover;
        condition_wake_all(&shared->key_released);
    }
    mutex_unlock(&lock);
    return held;
}

HRESULT dxgi_shared_release_key(struct dxgi_shared *shared, const void *owner, UINT64 key, struct gpu_handover handover)
{
    if (release_keyed_mutex(shared, owner, key, &handover))
        return S_OK;
    gpu_fence_release(handover.fence);
    return reject(MUTEX_NOT_HELD);
}

void dxgi_shared_abandon(struct dxgi_shared *shared, const void *owner)
{
    release_keyed_mutex(shared, owner, 0, NULL);
}
