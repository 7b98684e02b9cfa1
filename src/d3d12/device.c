#include "d3d12/device.h"

#include "base/module.h"
#include "d3d12/command/list.h"
#include "d3d12/command/queue.h"
#include "d3d12/fence.h"
#include "d3d12/missing.h"
#include "d3d12/resource/descriptors.h"
#include "d3d12/resource/resource.h"
#include "dxgi/adapter.h"

struct refusal d3d12_refusals[] = {D3D12_REFUSALS(REFUSAL_ROW)};

static struct mutex devices_lock;
static struct list devices = {&devices, &devices};

static void destroy_device(struct com_object *object)
{
    struct d3d12_device *device = (struct d3d12_device *)object;

    if (process_is_exiting())
        return;
    mutex_lock(&devices_lock);
    list_remove(&device->link);
    mutex_unlock(&devices_lock);
    d3d12_samplers_finish(device);
    gpu_device_release(device->gpu);
    memory_free(device);
}

void d3d12_device_remove(struct d3d12_device *device, HRESULT reason)
{
    HRESULT none = S_OK;

    if (atomic_compare_exchange_strong(&device->removed_reason, &none, reason))
        d3d12_release_fences(device);
}

static HRESULT STDMETHODCALLTYPE device_GetDeviceRemovedReason(struct d3d12_device *device)
{
    if (gpu_device_is_lost(device->gpu))
        d3d12_device_remove(device, DXGI_ERROR_DEVICE_REMOVED);
    return device->removed_reason;
}

static void STDMETHODCALLTYPE device_RemoveDevice(struct d3d12_device *device)
{
    d3d12_device_remove(device, DXGI_ERROR_DEVICE_REMOVED);
}

static UINT STDMETHODCALLTYPE device_GetNodeCount(struct d3d12_device *device)
{
    return 1;
}

static LUID *STDMETHODCALLTYPE device_GetAdapterLuid(struct d3d12_device *device, LUID *luid)
{
    *luid = dxgi_luid(device->adapter);
    return luid;
}

/* Vulkan keeps all memory resident, and moves it by itself when it must. */
static HRESULT STDMETHODCALLTYPE device_change_residency(struct d3d12_device *device, UINT count,
                                                         ID3D12Pageable *const *objects)
{
    return count && !objects ? reject(device, ARGUMENT_MISSING) : S_OK;
}

static HRESULT STDMETHODCALLTYPE device_SetResidencyPriority(struct d3d12_device *device, UINT count,
                                                             ID3D12Pageable *const *objects,
                                                             const D3D12_RESIDENCY_PRIORITY *priorities)
{
    return count && (!objects || !priorities) ? reject(device, ARGUMENT_MISSING) : S_OK;
}

static HRESULT STDMETHODCALLTYPE device_EnqueueMakeResident(struct d3d12_device *device, D3D12_RESIDENCY_FLAGS flags,
                                                            UINT count, ID3D12Pageable *const *objects,
                                                            struct d3d12_fence *fence, UINT64 value)
{
    if (!fence || (count && !objects))
        return reject(device, ARGUMENT_MISSING);
    gpu_fence_signal(fence->gpu, value);
    return S_OK;
}

static const ID3D12Device5Vtbl vtable = {
    D3D12_OBJECT_METHODS,
    .GetNodeCount = COM_METHOD(device_GetNodeCount),
    .GetAdapterLuid = COM_METHOD(device_GetAdapterLuid),
    .CheckFeatureSupport = COM_METHOD(d3d12_CheckFeatureSupport),
    .GetDeviceRemovedReason = COM_METHOD(device_GetDeviceRemovedReason),
    .RemoveDevice = COM_METHOD(device_RemoveDevice),
    .MakeResident = COM_METHOD(device_change_residency),
    .Evict = COM_METHOD(device_change_residency),
    .SetResidencyPriority = COM_METHOD(device_SetResidencyPriority),
    .EnqueueMakeResident = COM_METHOD(device_EnqueueMakeResident),

    .CreateCommandQueue = COM_METHOD(d3d12_CreateCommandQueue),
    .CreateCommandAllocator = COM_METHOD(d3d12_CreateCommandAllocator),
    .CreateCommandList = COM_METHOD(d3d12_CreateCommandList),
    .CreateCommandList1 = COM_METHOD(d3d12_CreateCommandList1),
    .CreateFence = COM_METHOD(d3d12_CreateFence),
    .SetEventOnMultipleFenceCompletion = COM_METHOD(d3d12_SetEventOnMultipleFenceCompletion),

    .CreateCommittedResource = COM_METHOD(d3d12_CreateCommittedResource),
    .CreateCommittedResource1 = COM_METHOD(d3d12_CreateCommittedResource1),
    .GetCustomHeapProperties = COM_METHOD(d3d12_GetCustomHeapProperties),
    .GetCopyableFootprints = COM_METHOD(d3d12_GetCopyableFootprints),

    .CreateDescriptorHeap = COM_METHOD(d3d12_CreateDescriptorHeap),
    .GetDescriptorHandleIncrementSize = COM_METHOD(d3d12_GetDescriptorHandleIncrementSize),
    .CreateRenderTargetView = COM_METHOD(d3d12_CreateRenderTargetView),
    .CreateDepthStencilView = COM_METHOD(d3d12_CreateDepthStencilView),
    .CopyDescriptors = COM_METHOD(d3d12_CopyDescriptors),
    .CopyDescriptorsSimple = COM_METHOD(d3d12_CopyDescriptorsSimple),
    .CreateConstantBufferView = COM_METHOD(d3d12_CreateConstantBufferView),
    .CreateShaderResourceView = COM_METHOD(d3d12_CreateShaderResourceView),
    .CreateUnorderedAccessView = COM_METHOD(d3d12_CreateUnorderedAccessView),
    .CreateSampler = COM_METHOD(d3d12_CreateSampler),

    .CreateHeap = COM_METHOD(d3d12_CreateHeap),
    .CreateHeap1 = COM_METHOD(d3d12_CreateHeap1),
    .CreatePlacedResource = COM_METHOD(d3d12_CreatePlacedResource),
    .GetResourceAllocationInfo = COM_METHOD(d3d12_GetResourceAllocationInfo),
    .GetResourceAllocationInfo1 = COM_METHOD(d3d12_GetResourceAllocationInfo1),

    .CreateRootSignature = COM_METHOD(d3d12_CreateRootSignature),
    .CreateGraphicsPipelineState = COM_METHOD(d3d12_CreateGraphicsPipelineState),
    .CreateComputePipelineState = COM_METHOD(d3d12_CreateComputePipelineState),
    .CreatePipelineState = COM_METHOD(d3d12_CreatePipelineState),
    .CreateCommandSignature = COM_METHOD(d3d12_CreateCommandSignature),
    .CreateQueryHeap = COM_METHOD(d3d12_CreateQueryHeap),
    D3D12_MISSING_DEVICE(MISSING_ENTRY)};

static const struct com_class device_class = {
    .name = "ID3D12Device",
    .interfaces =
        COM_INTERFACES({&IID_ID3D12Object, 0}, {&IID_ID3D12Device, 0}, {&IID_ID3D12Device1, 0}, {&IID_ID3D12Device2, 0},
                       {&IID_ID3D12Device3, 0}, {&IID_ID3D12Device4, 0}, {&IID_ID3D12Device5, 0}),
    .destroy = destroy_device,
};

static HRESULT create_device(struct adapter *adapter, struct d3d12_device **created)
{
    struct d3d12_device *device = NEW(struct d3d12_device);
    VkResult result = device ? adapter_create_device(adapter, &device->gpu) : VK_ERROR_OUT_OF_HOST_MEMORY;

    if (!result && !d3d12_samplers_init(device)) {
        d3d12_samplers_finish(device);
        gpu_device_release(device->gpu);
        result = VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    if (result) {
        memory_free(device);
        return dxgi_result(result);
    }
    com_init(&device->com, &device_class, module_lend_vtable(&vtable, sizeof(vtable)), NULL);
    device->adapter = adapter;
    device->capabilities = &adapter->capabilities;
    list_init(&device->fences);
    list_append(&devices, &device->link);
    *created = device;
    return S_OK;
}

HRESULT d3d12_device_get(struct adapter *adapter, struct d3d12_device **found)
{
    HRESULT result = S_OK;

    *found = NULL;
    mutex_lock(&devices_lock);
    list_for_each (device, &devices, struct d3d12_device, link) {
        if (!*found && device->adapter == adapter && com_try_reference(&device->com))
            *found = device;
    }
    if (!*found)
        result = create_device(adapter, found);
    mutex_unlock(&devices_lock);

    if (*found && FAILED(device_GetDeviceRemovedReason(*found))) {
        com_release(*found);
        *found = NULL;
        return refuse(NULL, &d3d12_refusals[DEVICE_WAS_REMOVED]);
    }
    return result;
}
