#include "d3d12/fence.h"

static bool is_removed(const struct d3d12_fence *fence)
{
    return FAILED(d3d12_device_of(&fence->com)->removed_reason);
}

static UINT64 STDMETHODCALLTYPE fence_GetCompletedValue(struct d3d12_fence *fence)
{
    return is_removed(fence) ? UINT64_MAX : gpu_fence_value(fence->gpu);
}

static void set_event(void *event)
{
    SetEvent(event);
}

/* Without an event, the call itself waits. */
static HRESULT STDMETHODCALLTYPE fence_SetEventOnCompletion(struct d3d12_fence *fence, UINT64 value, HANDLE event)
{
    if (is_removed(fence))
        value = 0;
    if (!event)
        gpu_fence_wait(fence->gpu, value);
    else if (!gpu_fence_notify(fence->gpu, value, set_event, event))
        return reject(d3d12_device_of(&fence->com), OUT_OF_MEMORY);
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE fence_Signal(struct d3d12_fence *fence, UINT64 value)
{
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
    gpu_fence_release(((struct d3d12_fence *)object)->gpu);
    memory_free(object);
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

HRESULT STDMETHODCALLTYPE d3d12_CreateFence(struct d3d12_device *device, UINT64 value, D3D12_FENCE_FLAGS flags,
                                            REFIID id, void **out)
{
    d3d12_clear_output(out);
    if (flags & ~(D3D12_FENCE_FLAG_SHARED | D3D12_FENCE_FLAG_SHARED_CROSS_ADAPTER | D3D12_FENCE_FLAG_NON_MONITORED))
        return reject(device, FENCE_FLAGS_INVALID);

    struct d3d12_fence *fence = NEW(struct d3d12_fence);
    if (fence)
        fence->gpu = gpu_fence_create(value);
    if (!fence || !fence->gpu) {
        memory_free(fence);
        return reject(device, OUT_OF_MEMORY);
    }
    com_init(&fence->com, &fence_class, &vtable, &device->com);
    fence->flags = flags;
    mutex_lock(&device->fences_lock);
    list_append(&device->fences, &fence->link);
    mutex_unlock(&device->fences_lock);
    return com_return(&fence->com, id, out);
}

void d3d12_release_fences(struct d3d12_device *device)
{
    mutex_lock(&device->fences_lock);
    list_for_each (fence, &device->fences, struct d3d12_fence, link)
        gpu_fence_signal(fence->gpu, UINT64_MAX);
    mutex_unlock(&device->fences_lock);
}
