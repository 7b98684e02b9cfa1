/* ID3D11Fence. A shared fence can be opened by the other devices of the process. */
#include "d3d11/resource/fence.h"

#include "d3d11/device.h"
#include "base/system.h"

static void set_and_close(void *event)
{
    SetEvent(event);
    CloseHandle(event);
}

HRESULT d3d11_set_event_on_completion(struct d3d11_device *device, struct gpu_fence *fence, UINT64 value, HANDLE event)
{
    HANDLE own = system_duplicate_handle(event);

    if (!own)
        return reject(device, EVENT_INVALID);
    if (gpu_fence_notify(fence, value, set_and_close, own))
        return S_OK;
    CloseHandle(own);
    return reject(device, OUT_OF_MEMORY);
}

static void wake_waiters(struct gpu_loss_listener *watch)
{
    gpu_fence_signal_lost(CONTAINER_OF(watch, struct d3d11_fence, loss)->child.gpu);
}

static HRESULT return_fence(struct d3d11_fence *fence, REFIID id, void **out)
{
    gpu_add_loss_listener(fence->child.device->gpu, &fence->loss, wake_waiters);
    return com_return(&fence->child.com, id, out);
}

static HRESULT STDMETHODCALLTYPE fence_SetEventOnCompletion(struct d3d11_fence *fence, UINT64 value, HANDLE event)
{
    if (event)
        return d3d11_set_event_on_completion(fence->child.device, fence->child.gpu, value, event);
    gpu_fence_wait(fence->child.gpu, value);
    return S_OK;
}

static UINT64 STDMETHODCALLTYPE fence_GetCompletedValue(struct d3d11_fence *fence)
{
    return gpu_device_is_lost(fence->child.device->gpu) ? UINT64_MAX : gpu_fence_value(fence->child.gpu);
}

static HRESULT STDMETHODCALLTYPE fence_CreateSharedHandle(struct d3d11_fence *fence,
                                                          const SECURITY_ATTRIBUTES *attributes, DWORD access,
                                                          const WCHAR *name, HANDLE *handle)
{
    if (!handle)
        return reject(fence->child.device, OUTPUT_MISSING);
    *handle = NULL;
    if (!fence->shared)
        return reject(fence->child.device, FENCE_NOT_SHARED);
    return dxgi_shared_create_handle(fence->shared, attributes, name, handle);
}

static void destroy(struct com_object *object)
{
    struct d3d11_fence *fence = (struct d3d11_fence *)object;

    gpu_remove_loss_listener(&fence->loss);
    dxgi_shared_release(fence->shared);
    if (fence->child.gpu)
        gpu_fence_release(fence->child.gpu);
    d3d11_child_free(object);
}

static const ID3D11FenceVtbl vtable = {
    D3D11_CHILD_METHODS,
    .CreateSharedHandle = COM_METHOD(fence_CreateSharedHandle),
    .GetCompletedValue = COM_METHOD(fence_GetCompletedValue),
    .SetEventOnCompletion = COM_METHOD(fence_SetEventOnCompletion),
};

static const struct d3d11_class fence_class = D3D11_CLASS(KIND_FENCE, &vtable, destroy, {&IID_ID3D11Fence, 0});

HRESULT STDMETHODCALLTYPE d3d11_CreateFence(struct d3d11_device *device, UINT64 value, D3D11_FENCE_FLAG flags,
                                            REFIID id, void **out)
{
    const UINT sharing = D3D11_FENCE_FLAG_SHARED | D3D11_FENCE_FLAG_SHARED_CROSS_ADAPTER;

    d3d11_clear_output(out);
    /* Microsoft's headers have given D3D11_FENCE_FLAG_NONE both the values 0 and 1. */
    if (flags & ~(1u | sharing | D3D11_FENCE_FLAG_NON_MONITORED))
        return reject_with(device, FENCE_FLAGS_INVALID, "%#x", flags);
    if (!out)
        return S_FALSE;

    struct d3d11_fence *fence = d3d11_child_create(device, &fence_class, sizeof(*fence));
    if (!fence)
        return reject(device, OUT_OF_MEMORY);
    fence->child.gpu = gpu_fence_create(value);
    if (fence->child.gpu && flags & sharing)
        fence->shared = dxgi_shared_create(&(struct dxgi_shared_desc){.fence = fence->child.gpu, .nt_handle = true});
    if (!fence->child.gpu || (flags & sharing && !fence->shared))
        return d3d11_finish_creation(&fence->child, VK_ERROR_OUT_OF_HOST_MEMORY, out);
    return return_fence(fence, id, out);
}

HRESULT STDMETHODCALLTYPE d3d11_OpenSharedFence(struct d3d11_device *device, HANDLE handle, REFIID id, void **out)
{
    struct dxgi_shared *shared = dxgi_shared_open(handle, true);
    bool is_fence = shared && dxgi_shared_desc(shared)->fence;
    struct d3d11_fence *fence = is_fence ? d3d11_child_create(device, &fence_class, sizeof(*fence)) : NULL;

    d3d11_clear_output(out);
    if (!fence) {
        dxgi_shared_release(shared);
        return reject(device, is_fence ? OUT_OF_MEMORY : SHARED_HANDLE_INVALID);
    }
    fence->shared = shared;
    fence->child.gpu = dxgi_shared_desc(shared)->fence;
    gpu_fence_retain(fence->child.gpu);
    return return_fence(fence, id, out);
}
