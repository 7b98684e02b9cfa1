#include "dxgi/adapter.h"

#include "base/log.h"
#include "dxgi/display/output.h"
#include "dxgi/factory.h"
#include "dxgi/notification.h"
#include "dxgi/refusals.h"
#include "dxgi/swap_chain/swap_chain.h"

#include <d3d10_1.h>
#include <string.h>

enum { BUDGET_STEP = 256 * MIB }; /* smaller changes are not worth a notification */

static struct adapter *adapter_of(IDXGIAdapter4 *iface)
{
    return ((struct dxgi_adapter *)iface)->adapter;
}

/* Caps sizes below 2 GiB for 32-bit programs, which add them up and compare them as signed numbers. */
static SIZE_T reported_size(uint64_t size)
{
    return sizeof(SIZE_T) == sizeof(size) ? size : MIN(size, 2047ull * MIB);
}

/* Each older DXGI_ADAPTER_DESC is a prefix of DXGI_ADAPTER_DESC3. */
static HRESULT describe(IDXGIAdapter4 *iface, void *out, size_t size)
{
    const struct adapter *adapter = adapter_of(iface);
    uint64_t local = adapter_memory(adapter, true).size, shared = adapter_memory(adapter, false).size;
    DXGI_ADAPTER_DESC3 desc = {
        .VendorId = adapter_vendor_id(adapter),
        .DeviceId = adapter_device_id(adapter),
        .DedicatedVideoMemory = reported_size(local),
        .SharedSystemMemory = reported_size(shared ? shared : local),
        .AdapterLuid = dxgi_luid(adapter),
        .GraphicsPreemptionGranularity = DXGI_GRAPHICS_PREEMPTION_DMA_BUFFER_BOUNDARY,
        .ComputePreemptionGranularity = DXGI_COMPUTE_PREEMPTION_DMA_BUFFER_BOUNDARY,
    };

    if (!out)
        return reject(OUTPUT_POINTER_MISSING);
    MultiByteToWideChar(CP_UTF8, 0, adapter_name(adapter), -1, desc.Description, COUNT_OF(desc.Description) - 1);
    /* Games skip software adapters, so the first adapter never has the flag, as on Windows without a GPU. */
    if (adapter_is_cpu(adapter) && adapter != adapter_at(0))
        desc.Flags = DXGI_ADAPTER_FLAG3_SOFTWARE;
    memcpy(out, &desc, size);
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE adapter_GetDesc(IDXGIAdapter4 *iface, DXGI_ADAPTER_DESC *desc)
{
    return describe(iface, desc, sizeof(*desc));
}

static HRESULT STDMETHODCALLTYPE adapter_GetDesc1(IDXGIAdapter4 *iface, DXGI_ADAPTER_DESC1 *desc)
{
    return describe(iface, desc, sizeof(*desc));
}

static HRESULT STDMETHODCALLTYPE adapter_GetDesc3(IDXGIAdapter4 *iface, DXGI_ADAPTER_DESC3 *desc)
{
    return describe(iface, desc, sizeof(*desc));
}

/* Vulkan does not say which GPU drives a monitor, and any GPU can present to any, so adapter 0 lists all outputs. */
static HRESULT STDMETHODCALLTYPE adapter_EnumOutputs(IDXGIAdapter4 *iface, UINT index, IDXGIOutput **out)
{
    struct monitor monitor;

    if (!out)
        return reject(OUTPUT_POINTER_MISSING);
    *out = NULL;
    if (adapter_of(iface) != adapter_at(0) || !monitor_at(index, &monitor))
        return DXGI_ERROR_NOT_FOUND;
    *out = dxgi_output_create(com_object_of(iface), &monitor);
    return *out ? S_OK : E_OUTOFMEMORY;
}

/* Windows answers only for Direct3D 10; programs ask about IDXGIDevice to learn the driver's version. */
static HRESULT STDMETHODCALLTYPE adapter_CheckInterfaceSupport(IDXGIAdapter4 *iface, REFGUID id, LARGE_INTEGER *version)
{
    if (!id || !(IsEqualGUID(id, &IID_IDXGIDevice) || IsEqualGUID(id, &IID_ID3D10Device) ||
                 IsEqualGUID(id, &IID_ID3D10Device1)))
        return DXGI_ERROR_UNSUPPORTED;
    if (version)
        version->QuadPart = (LONGLONG)adapter_driver_version();
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE adapter_QueryVideoMemoryInfo(IDXGIAdapter4 *iface, UINT node,
                                                              DXGI_MEMORY_SEGMENT_GROUP group,
                                                              DXGI_QUERY_VIDEO_MEMORY_INFO *info)
{
    if (!info)
        return reject(OUTPUT_POINTER_MISSING);
    if (node || (UINT)group > DXGI_MEMORY_SEGMENT_GROUP_NON_LOCAL)
        return reject(MEMORY_SEGMENT);

    struct adapter_memory memory = adapter_memory(adapter_of(iface), group == DXGI_MEMORY_SEGMENT_GROUP_LOCAL);
    *info = (DXGI_QUERY_VIDEO_MEMORY_INFO){
        .Budget = memory.budget,
        .CurrentUsage = memory.usage,
        .AvailableForReservation = memory.budget / 2,
        .CurrentReservation = ((struct dxgi_adapter *)iface)->reservations[group],
    };
    return S_OK;
}

/* A reservation is a hint, which Vulkan has no way to pass on. */
static HRESULT STDMETHODCALLTYPE adapter_SetVideoMemoryReservation(IDXGIAdapter4 *iface, UINT node,
                                                                   DXGI_MEMORY_SEGMENT_GROUP group, UINT64 reservation)
{
    DXGI_QUERY_VIDEO_MEMORY_INFO info;
    HRESULT result = adapter_QueryVideoMemoryInfo(iface, node, group, &info);

    if (FAILED(result))
        return result;
    if (reservation > info.AvailableForReservation)
        return reject(RESERVATION_TOO_LARGE);
    ((struct dxgi_adapter *)iface)->reservations[group] = reservation;
    return S_OK;
}

static uint64_t quantised_budget(const void *adapter)
{
    return adapter_memory(adapter, true).budget / BUDGET_STEP;
}

static HRESULT STDMETHODCALLTYPE adapter_RegisterBudgetEvent(IDXGIAdapter4 *iface, HANDLE event, DWORD *cookie)
{
    const struct dxgi_notification budget = {.event = event, .state = quantised_budget, .context = adapter_of(iface)};
    HRESULT result = dxgi_notification_add(&budget, cookie);

    /* Windows signals the event once on registration. */
    if (SUCCEEDED(result))
        SetEvent(event);
    return result;
}

static const IDXGIAdapter4Vtbl vtable = {
    COM_UNKNOWN_METHODS,
    COM_PRIVATE_DATA_METHODS,
    .GetParent = COM_METHOD(com_query_parent),
    .EnumOutputs = adapter_EnumOutputs,
    .GetDesc = adapter_GetDesc,
    .CheckInterfaceSupport = adapter_CheckInterfaceSupport,
    .GetDesc1 = adapter_GetDesc1,
    .GetDesc2 = COM_METHOD(adapter_GetDesc3),
    .RegisterHardwareContentProtectionTeardownStatusEvent = COM_METHOD(dxgi_register_inert_event),
    .UnregisterHardwareContentProtectionTeardownStatus = COM_METHOD(dxgi_notification_unregister),
    .QueryVideoMemoryInfo = adapter_QueryVideoMemoryInfo,
    .SetVideoMemoryReservation = adapter_SetVideoMemoryReservation,
    .RegisterVideoMemoryBudgetChangeNotificationEvent = adapter_RegisterBudgetEvent,
    .UnregisterVideoMemoryBudgetChangeNotification = COM_METHOD(dxgi_notification_unregister),
    .GetDesc3 = adapter_GetDesc3,
};

static const struct com_class adapter_class = {
    .name = "IDXGIAdapter",
    .interfaces = COM_INTERFACES({&IID_IDXGIObject, 0}, {&IID_IDXGIAdapter, 0}, {&IID_IDXGIAdapter1, 0},
                                 {&IID_IDXGIAdapter2, 0}, {&IID_IDXGIAdapter3, 0}, {&IID_IDXGIAdapter4, 0}),
    .destroy = COM_METHOD(memory_free),
};

struct dxgi_adapter *dxgi_adapter_create(struct com_object *factory, struct adapter *adapter)
{
    struct dxgi_adapter *object = NEW(struct dxgi_adapter);

    if (!object)
        return NULL;
    com_init(&object->com, &adapter_class, &vtable, factory);
    object->adapter = adapter;
    return object;
}

/* Matches an adapter of the system's DXGI by LUID, or else by PCI IDs, since not every Vulkan driver has a LUID. */
static struct adapter *match_foreign(const DXGI_ADAPTER_DESC *desc)
{
    enum { MICROSOFT = 0x1414 };
    struct adapter *adapter = adapter_by_luid(dxgi_luid_bits(desc->AdapterLuid));

    if (adapter)
        return adapter;
    if (desc->VendorId == MICROSOFT)
        return adapter_software();
    for (unsigned i = 0; (adapter = adapter_at(i)); i++) {
        const VkPhysicalDeviceProperties *properties = &adapter->capabilities.properties;

        if (properties->vendorID == desc->VendorId && properties->deviceID == desc->DeviceId)
            return adapter;
    }
    log_once(LOG_WARNING,
             "The program chose an adapter of the system's DXGI (%04x:%04x) that is none of ours. "
             "It gets the first.",
             desc->VendorId, desc->DeviceId);
    return adapter_at(0);
}

static HRESULT describe_foreign(IUnknown *given, DXGI_ADAPTER_DESC *desc)
{
    IDXGIAdapter *foreign;

    if (FAILED(IUnknown_QueryInterface(given, &IID_IDXGIAdapter, (void **)&foreign)))
        return reject(NOT_AN_ADAPTER);

    HRESULT result = IDXGIAdapter_GetDesc(foreign, desc);
    IDXGIAdapter_Release(foreign);
    return result;
}

HRESULT dxgi_adapter_choose(IUnknown *given, bool software, struct dxgi_adapter **out)
{
    struct com_object *ours = com_from_unknown(given);
    DXGI_ADAPTER_DESC desc;

    *out = NULL;
    if (ours && ours->class == &adapter_class) {
        *out = (struct dxgi_adapter *)ours;
        return S_OK;
    }
    if (ours)
        com_release(ours);
    if (given && FAILED(describe_foreign(given, &desc)))
        return E_INVALIDARG;

    struct adapter *adapter = given ? match_foreign(&desc) : software ? adapter_software() : adapter_at(0);
    if (!adapter)
        return DXGI_ERROR_UNSUPPORTED;

    struct dxgi_factory *factory = dxgi_factory_create(0, true);
    if (factory) {
        *out = dxgi_adapter_create(&factory->com, adapter);
        com_release(factory);
    }
    return *out ? S_OK : E_OUTOFMEMORY;
}

HRESULT dxgi_adapter_create_swap_chain(struct dxgi_adapter *adapter, IUnknown *device, const DXGI_SWAP_CHAIN_DESC *desc,
                                       IDXGISwapChain **swap_chain)
{
    return swap_chain_create_legacy((struct dxgi_factory *)adapter->com.parent, device, desc, swap_chain);
}
