/* ID3D12Device: creation, removal, the vtable, and the methods that concern no particular kind of object. */
#include "d3d12/device.h"

#include "base/module.h"
#include "d3d12/command/list.h"
#include "d3d12/queue/queue.h"
#include "d3d12/fence.h"
#include "d3d12/missing.h"
#include "d3d12/resource/descriptors.h"
#include "d3d12/resource/tiles.h"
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
    gpu_remove_loss_listener(&device->loss);
    d3d12_samplers_finish(device);
    d3d12_debug_finish(device);
    gpu_device_release(device->gpu);
    memory_free(device);
}

static void on_device_lost(struct gpu_loss_listener *watch)
{
    struct d3d12_device *device = CONTAINER_OF(watch, struct d3d12_device, loss);

    device->removed_reason = device->pending_reason ? device->pending_reason : DXGI_ERROR_DEVICE_REMOVED;
    d3d12_release_fences(device);
}

/* Waits for the GPU before the fences are signalled, since the program may then free everything. */
void d3d12_device_remove(struct d3d12_device *device, HRESULT reason)
{
    atomic_compare_exchange_strong(&device->pending_reason, &(HRESULT){S_OK}, reason);
    gpu_device_mark_lost(device->gpu);
    gpu_notify_loss_listeners();
}

void d3d12_remove_devices_without_layer(void)
{
    mutex_lock(&devices_lock);
    list_for_each (device, &devices, struct d3d12_device, link) {
        if (device->is_singleton && !device->listener)
            d3d12_device_remove(device, reject(device, LAYER_ENABLED_LATE));
    }
    mutex_unlock(&devices_lock);
}

static HRESULT STDMETHODCALLTYPE device_GetDeviceRemovedReason(struct d3d12_device *device)
{
    if (gpu_device_is_lost(device->gpu))
        d3d12_device_remove(device, DXGI_ERROR_DEVICE_REMOVED);
    return device->removed_reason;
}

HRESULT d3d12_finish_creation(struct com_object *child, HRESULT result, REFIID id, void **out)
{
    struct d3d12_device *device = d3d12_device_of(child);

    if (SUCCEEDED(result) && FAILED(device_GetDeviceRemovedReason(device)))
        result = reject(device, CREATED_AFTER_REMOVAL);
    if (FAILED(result) || !out) {
        com_release(child);
        return FAILED(result) ? result : S_FALSE;
    }
    d3d12_debug_track_child(device, child);
    return com_return(child, id, out);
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

/* Residency calls do nothing: Vulkan keeps all memory resident, and the driver pages it when it must. */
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

static HRESULT STDMETHODCALLTYPE device_EnumerateMetaCommands(struct d3d12_device *device, UINT *count, void *descs)
{
    if (!count)
        return reject(device, ARGUMENT_MISSING);
    *count = 0;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE device_EnumerateMetaCommandParameters(struct d3d12_device *device, REFGUID command,
                                                                       UINT stage, UINT *size, UINT *count, void *descs)
{
    return reject(device, META_COMMAND_UNKNOWN);
}

static HRESULT STDMETHODCALLTYPE device_CreateMetaCommand(struct d3d12_device *device, REFGUID command, UINT nodes,
                                                          const void *parameters, SIZE_T size, REFIID id, void **out)
{
    d3d12_clear_output(out);
    return reject(device, META_COMMAND_UNKNOWN);
}

/*
 * Controls drivers that optimise shaders by profiling. We do not, so no work is pending and the event is set at once.
 */
static HRESULT STDMETHODCALLTYPE device_SetBackgroundProcessingMode(struct d3d12_device *device, UINT mode, UINT action,
                                                                    HANDLE event, BOOL *wants_more)
{
    if (wants_more)
        *wants_more = FALSE;
    return !event || SetEvent(event) ? S_OK : reject(device, EVENT_INVALID);
}

/* CreatorID only groups queues for the Windows scheduler, so it is ignored. */
static HRESULT STDMETHODCALLTYPE device_CreateCommandQueue1(struct d3d12_device *device,
                                                            const D3D12_COMMAND_QUEUE_DESC *desc, REFIID creator,
                                                            REFIID id, void **out)
{
    return d3d12_CreateCommandQueue(device, desc, id, out);
}

static const ID3D12Device14Vtbl vtable = {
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
    .EnumerateMetaCommands = COM_METHOD(device_EnumerateMetaCommands),
    .EnumerateMetaCommandParameters = COM_METHOD(device_EnumerateMetaCommandParameters),
    .CreateMetaCommand = COM_METHOD(device_CreateMetaCommand),
    .SetBackgroundProcessingMode = COM_METHOD(device_SetBackgroundProcessingMode),

    .CreateCommandQueue = COM_METHOD(d3d12_CreateCommandQueue),
    .CreateCommandQueue1 = COM_METHOD(device_CreateCommandQueue1),
    .CreateCommandAllocator = COM_METHOD(d3d12_CreateCommandAllocator),
    .CreateCommandList = COM_METHOD(d3d12_CreateCommandList),
    .CreateCommandList1 = COM_METHOD(d3d12_CreateCommandList1),
    .CreateFence = COM_METHOD(d3d12_CreateFence),
    .SetEventOnMultipleFenceCompletion = COM_METHOD(d3d12_SetEventOnMultipleFenceCompletion),

    .CreateCommittedResource = COM_METHOD(d3d12_CreateCommittedResource),
    .CreateCommittedResource1 = COM_METHOD(d3d12_CreateCommittedResource1),
    .CreateCommittedResource2 = COM_METHOD(d3d12_CreateCommittedResource1),
    .CreateCommittedResource3 = COM_METHOD(d3d12_CreateCommittedResource3),
    .CreateReservedResource = COM_METHOD(d3d12_CreateReservedResource),
    .CreateReservedResource1 = COM_METHOD(d3d12_CreateReservedResource1),
    .CreateReservedResource2 = COM_METHOD(d3d12_CreateReservedResource2),
    .GetResourceTiling = COM_METHOD(d3d12_GetResourceTiling),
    .GetCustomHeapProperties = COM_METHOD(d3d12_GetCustomHeapProperties),
    .GetCopyableFootprints = COM_METHOD(d3d12_GetCopyableFootprints),
    .GetCopyableFootprints1 = COM_METHOD(d3d12_GetCopyableFootprints),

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
    .CreateSampler2 = COM_METHOD(d3d12_CreateSampler2),

    .CreateHeap = COM_METHOD(d3d12_CreateHeap),
    .CreateHeap1 = COM_METHOD(d3d12_CreateHeap1),
    .CreatePlacedResource = COM_METHOD(d3d12_CreatePlacedResource),
    .CreatePlacedResource1 = COM_METHOD(d3d12_CreatePlacedResource),
    .CreatePlacedResource2 = COM_METHOD(d3d12_CreatePlacedResource2),
    .GetResourceAllocationInfo = COM_METHOD(d3d12_GetResourceAllocationInfo),
    .GetResourceAllocationInfo1 = COM_METHOD(d3d12_GetResourceAllocationInfo1),
    .GetResourceAllocationInfo2 = COM_METHOD(d3d12_GetResourceAllocationInfo2),
    .GetResourceAllocationInfo3 = COM_METHOD(d3d12_GetResourceAllocationInfo3),
    .CreateSharedHandle = COM_METHOD(d3d12_CreateSharedHandle),
    .OpenSharedHandle = COM_METHOD(d3d12_OpenSharedHandle),
    .OpenSharedHandleByName = COM_METHOD(d3d12_OpenSharedHandleByName),
    .OpenExistingHeapFromAddress = COM_METHOD(d3d12_OpenExistingHeapFromAddress),
    .OpenExistingHeapFromAddress1 = COM_METHOD(d3d12_OpenExistingHeapFromAddress1),
    .OpenExistingHeapFromFileMapping = COM_METHOD(d3d12_OpenExistingHeapFromFileMapping),

    .CreateRootSignature = COM_METHOD(d3d12_CreateRootSignature),
    .CreateGraphicsPipelineState = COM_METHOD(d3d12_CreateGraphicsPipelineState),
    .CreateComputePipelineState = COM_METHOD(d3d12_CreateComputePipelineState),
    .CreatePipelineState = COM_METHOD(d3d12_CreatePipelineState),
    .CreatePipelineLibrary = COM_METHOD(d3d12_CreatePipelineLibrary),
    .CreateShaderCacheSession = COM_METHOD(d3d12_CreateShaderCacheSession),
    .CreateCommandSignature = COM_METHOD(d3d12_CreateCommandSignature),
    .CreateQueryHeap = COM_METHOD(d3d12_CreateQueryHeap),
    D3D12_MISSING_DEVICE(MISSING_ENTRY)};

#define AT(member) offsetof(struct d3d12_device, member)
#define VERSION(number) {&IID_ID3D12Device##number, 0}

static const struct com_class device_class = {
    .name = "ID3D12Device",
    .interfaces = COM_INTERFACES(
        {&IID_ID3D12Object, 0}, VERSION(), VERSION(1), VERSION(2), VERSION(3), VERSION(4), VERSION(5), VERSION(6),
        VERSION(7), VERSION(8), VERSION(9), VERSION(10), VERSION(11), VERSION(12), VERSION(13), VERSION(14),
        {&IID_ID3D12DeviceConfiguration, AT(configuration)}, {&IID_ID3D12DeviceConfiguration1, AT(configuration)},
        {&IID_ID3D12InfoQueue, AT(debug.messages)}, {&IID_ID3D12InfoQueue1, AT(debug.messages)},
        {&IID_ID3D12DebugDevice, AT(debug.device)}, {&IID_ID3D12DebugDevice1, AT(debug.device1)},
        {&IID_ID3D12DebugDevice2, AT(debug.device)}, {&IID_ID3D12DeviceRemovedExtendedData, AT(debug.dred)},
        {&IID_ID3D12DeviceRemovedExtendedData1, AT(debug.dred)},
        {&IID_ID3D12DeviceRemovedExtendedData2, AT(debug.dred)}),
    .destroy = destroy_device,
};

static HRESULT create_device(struct adapter *adapter, const struct d3d12_configuration *configuration,
                             struct d3d12_device **created)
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
    com_init(&device->com, &device_class, module_relocate_vtable(&vtable, sizeof(vtable)), NULL);
    device->adapter = adapter;
    device->capabilities = &adapter->capabilities;
    device->is_singleton = configuration == &d3d12_process_configuration;
    d3d12_configuration_init(&device->configuration, &device->com, configuration->flags);
    d3d12_debug_init(device);
    list_init(&device->fences);
    gpu_add_loss_listener(device->gpu, &device->loss, on_device_lost);
    list_append(&devices, &device->link);
    *created = device;
    return S_OK;
}

HRESULT d3d12_device_get(struct adapter *adapter, const struct d3d12_configuration *configuration,
                         struct d3d12_device **found)
{
    HRESULT result = S_OK;

    *found = NULL;
    mutex_lock(&devices_lock);
    list_for_each (device, &devices, struct d3d12_device, link) {
        if (!*found && device->adapter == adapter && device->is_singleton &&
            configuration == &d3d12_process_configuration && com_try_add_ref(&device->com))
            *found = device;
    }
    if (!*found)
        result = create_device(adapter, configuration, found);
    mutex_unlock(&devices_lock);

    if (*found && FAILED(device_GetDeviceRemovedReason(*found))) {
        com_release(*found);
        *found = NULL;
        return refuse(NULL, &d3d12_refusals[DEVICE_WAS_REMOVED]);
    }
    return result;
}
