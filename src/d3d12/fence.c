#include "d3d12/fence.h"
#include "base/system.h"

static bool is_removed(const struct d3d12_fence *fence)
{
    return FAILED(d3d12_device_of(&fence->com)->removed_reason);
}

static UINT64 STDMETHODCALLTYPE fence_GetCompletedValue(struct d3d12_fence *fence)
{
    return is_removed(fence) ? UINT64_MAX : gpu_fence_value(fence->gpu);
}

/* An event, or a blocked thread, that waits for any or all of several fences. */
struct completion {
    atomic_int missing;     /* the number of fences that must still be reached */
    atomic_uint references; /* one for each pending fence callback */
    HANDLE event;           /* a duplicate, since the program may close its handle */
    struct gpu_fence *done;
};

static void release_completion(struct completion *completion)
{
    if (--completion->references)
        return;
    if (completion->event)
        CloseHandle(completion->event);
    gpu_fence_release(completion->done);
    memory_free(completion);
}

static void count_fence(void *context)
{
    struct completion *completion = context;

    if (--completion->missing == 0) {
        if (completion->event)
            SetEvent(completion->event);
        else
            gpu_fence_signal(completion->done, 1);
    }
    release_completion(completion);
}

/* Without an event, the call itself waits. */
static HRESULT complete(struct d3d12_device *device, struct d3d12_fence *const *fences, const UINT64 *values,
                        UINT count, UINT needed, HANDLE event)
{
    UINT reached = 0;

    for (UINT i = 0; i < count; i++)
        reached += fence_GetCompletedValue(fences[i]) >= values[i];
    if (reached >= needed)
        return !event || SetEvent(event) ? S_OK : reject(device, EVENT_INVALID);

    struct completion *completion = NEW(struct completion);
    if (!completion)
        return reject(device, OUT_OF_MEMORY);
    completion->missing = (int)needed;
    completion->references = 1;
    HRESULT result = S_OK;
    if (event)
        completion->event = system_duplicate_handle(event);
    else
        completion->done = gpu_fence_create(0);
    if (!completion->event && !completion->done)
        result = reject(device, event ? EVENT_INVALID : OUT_OF_MEMORY);
    for (UINT i = 0; i < count && SUCCEEDED(result); i++) {
        completion->references++;
        if (!gpu_fence_notify(fences[i]->gpu, values[i], count_fence, completion)) {
            completion->references--;
            result = reject(device, OUT_OF_MEMORY);
        }
    }
    if (SUCCEEDED(result) && !event)
        gpu_fence_wait(completion->done, 1);
    release_completion(completion);
    return result;
}

static HRESULT STDMETHODCALLTYPE fence_SetEventOnCompletion(struct d3d12_fence *fence, UINT64 value, HANDLE event)
{
    return complete(d3d12_device_of(&fence->com), &fence, &value, 1, 1, event);
}

HRESULT STDMETHODCALLTYPE d3d12_SetEventOnMultipleFenceCompletion(struct d3d12_device *device,
                                                                  struct d3d12_fence *const *fences,
                                                                  const UINT64 *values, UINT count,
                                                                  D3D12_MULTIPLE_FENCE_WAIT_FLAGS flags, HANDLE event)
{
    bool is_valid = fences && values && count && (UINT)flags <= D3D12_MULTIPLE_FENCE_WAIT_FLAG_ANY;

    for (UINT i = 0; i < count && is_valid; i++)
        is_valid = fences[i];
    if (!is_valid)
        return reject(device, FENCES_INVALID);
    return complete(device, fences, values, count, flags == D3D12_MULTIPLE_FENCE_WAIT_FLAG_ANY ? 1 : count, event);
}

static HRESULT STDMETHODCALLTYPE fence_Signal(struct d3d12_fence *fence, UINT64 value)
{
    if (!is_removed(fence))
        gpu_fence_signal(fence->gpu, value);
    return S_OK;
}

static D3D12_FENCE_FLAGS STDMETHODCALLTYPE fence_GetCreationFlags(struct d3d12_fence *fence)
{
    return fence->flags;
}

static void leave_device(struct com_object *object)
{
    struct d3d12_device *device = d3d12_device_of(object);

    mutex_lock(&device->fences_lock);
    list_remove(&((struct d3d12_fence *)object)->link);
    mutex_unlock(&device->fences_lock);
}

static void destroy_fence(struct com_object *object)
{
    struct d3d12_fence *fence = (struct d3d12_fence *)object;

    dxgi_shared_release(fence->shared);
    gpu_fence_release(fence->gpu);
    memory_free(fence);
}

static const ID3D12Fence1Vtbl vtable = {
    D3D12_CHILD_METHODS,
    .GetCompletedValue = COM_METHOD(fence_GetCompletedValue),
    .SetEventOnCompletion = COM_METHOD(fence_SetEventOnCompletion),
    .Signal = COM_METHOD(fence_Signal),
    .GetCreationFlags = COM_METHOD(fence_GetCreationFlags),
};

static const struct com_class fence_class = {
    .name = "ID3D12Fence",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12Fence, 0}, {&IID_ID3D12Fence1, 0}),
    .unreferenced = leave_device,
    .destroy = destroy_fence,
};

/* Takes over the references in `parts`. */
static HRESULT return_fence(struct d3d12_device *device, const struct d3d12_fence *parts, REFIID id, void **out)
{
    bool is_whole = parts->gpu && (parts->shared || !(parts->flags & D3D12_FENCE_FLAG_SHARED));
    struct d3d12_fence *fence = is_whole ? memory_copy_of(parts, sizeof(*parts)) : NULL;

    if (!fence) {
        dxgi_shared_release(parts->shared);
        gpu_fence_release(parts->gpu);
        return reject(device, OUT_OF_MEMORY);
    }
    com_init(&fence->com, &fence_class, &vtable, &device->com);
    mutex_lock(&device->fences_lock);
    list_append(&device->fences, &fence->link);
    mutex_unlock(&device->fences_lock);
    return d3d12_finish_creation(&fence->com, S_OK, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateFence(struct d3d12_device *device, UINT64 value, D3D12_FENCE_FLAGS flags,
                                            REFIID id, void **out)
{
    d3d12_clear_output(out);
    if (flags & ~(D3D12_FENCE_FLAG_SHARED | D3D12_FENCE_FLAG_SHARED_CROSS_ADAPTER | D3D12_FENCE_FLAG_NON_MONITORED))
        return reject(device, FENCE_FLAGS_INVALID);
    if (!out)
        return S_FALSE;

    struct d3d12_fence parts = {.gpu = gpu_fence_create(value), .flags = flags};
    if (parts.gpu && flags & D3D12_FENCE_FLAG_SHARED)
        parts.shared = dxgi_shared_create(&(struct dxgi_shared_desc){.fence = parts.gpu, .nt_handle = true});
    return return_fence(device, &parts, id, out);
}

HRESULT d3d12_open_fence(struct d3d12_device *device, struct dxgi_shared *shared, REFIID id, void **out)
{
    struct d3d12_fence parts = {
        .gpu = dxgi_shared_desc(shared)->fence, .shared = shared, .flags = D3D12_FENCE_FLAG_SHARED};

    gpu_fence_retain(parts.gpu);
    return return_fence(device, &parts, id, out);
}

void d3d12_release_fences(struct d3d12_device *device)
{
    mutex_lock(&device->fences_lock);
    list_for_each (fence, &device->fences, struct d3d12_fence, link)
        gpu_fence_signal_lost(fence->gpu);
    mutex_unlock(&device->fences_lock);
}
