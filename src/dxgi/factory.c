#include "dxgi/factory.h"

#include "base/log.h"
#include "dxgi/notification.h"
#include "dxgi/refusals.h"
#include "dxgi/sharing.h"
#include "dxgi/swap_chain/swap_chain.h"

static struct dxgi_factory *factory_from(IDXGIFactory7 *iface)
{
    return (struct dxgi_factory *)iface;
}

/* Adapters */

static HRESULT return_adapter(IDXGIFactory7 *iface, struct adapter *adapter, REFIID id, void **out)
{
    if (!out)
        return reject(POINTER_MISSING);
    *out = NULL;
    if (!adapter)
        return DXGI_ERROR_NOT_FOUND;

    struct dxgi_adapter *object = dxgi_adapter_create(&factory_from(iface)->com, adapter);
    return object ? com_return(&object->com, id, out) : E_OUTOFMEMORY;
}

static HRESULT STDMETHODCALLTYPE factory_EnumAdapters1(IDXGIFactory7 *iface, UINT index, IDXGIAdapter1 **adapter)
{
    return return_adapter(iface, adapter_at(index), &IID_IDXGIAdapter1, (void **)adapter);
}

static HRESULT STDMETHODCALLTYPE factory_EnumAdapterByLuid(IDXGIFactory7 *iface, LUID luid, REFIID id, void **adapter)
{
    return return_adapter(iface, adapter_by_luid(dxgi_luid_bits(luid)), id, adapter);
}

static HRESULT STDMETHODCALLTYPE factory_EnumWarpAdapter(IDXGIFactory7 *iface, REFIID id, void **adapter)
{
    return return_adapter(iface, adapter_software(), id, adapter);
}

/* Enumerates the integrated GPUs first, then the others in their usual order. */
static struct adapter *adapter_by_minimum_power(UINT index)
{
    struct adapter *adapter;

    for (int integrated = 1; integrated >= 0; integrated--) {
        for (unsigned i = 0; (adapter = adapter_at(i)); i++) {
            if ((adapter->capabilities.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU) == integrated &&
                !index--)
                return adapter;
        }
    }
    return NULL;
}

static HRESULT STDMETHODCALLTYPE factory_EnumAdapterByGpuPreference(IDXGIFactory7 *iface, UINT index,
                                                                    DXGI_GPU_PREFERENCE preference, REFIID id,
                                                                    void **out)
{
    if ((UINT)preference > DXGI_GPU_PREFERENCE_HIGH_PERFORMANCE)
        return reject(GPU_PREFERENCE_UNKNOWN);
    return return_adapter(
        iface, preference == DXGI_GPU_PREFERENCE_MINIMUM_POWER ? adapter_by_minimum_power(index) : adapter_at(index),
        id, out);
}

/* The rasteriser in `module` is written for Windows' runtime, so our software adapter is returned instead. */
static HRESULT STDMETHODCALLTYPE factory_CreateSoftwareAdapter(IDXGIFactory7 *iface, HMODULE module, IDXGIAdapter **out)
{
    return module ? return_adapter(iface, adapter_software(), &IID_IDXGIAdapter, (void **)out)
                  : reject(POINTER_MISSING);
}

static HRESULT STDMETHODCALLTYPE factory_GetSharedResourceAdapterLuid(IDXGIFactory7 *iface, HANDLE handle, LUID *luid)
{
    struct dxgi_shared *shared = luid ? dxgi_shared_open(handle, true) : NULL;
    const struct adapter *adapter = shared ? dxgi_shared_desc(shared)->adapter : NULL;

    if (adapter)
        *luid = dxgi_luid(adapter);
    dxgi_shared_release(shared);
    return adapter ? S_OK : E_INVALIDARG;
}

static BOOL STDMETHODCALLTYPE factory_IsCurrent(IDXGIFactory7 *iface)
{
    return factory_from(iface)->monitor_count == GetSystemMetrics(SM_CMONITORS);
}

/* Window associations */

static struct window_association *association_of(struct dxgi_factory *factory, HWND window)
{
    vector_for_each (association, &factory->associations) {
        if (association->window == window)
            return association;
    }
    return NULL;
}

UINT dxgi_factory_window_flags(struct dxgi_factory *factory, HWND window)
{
    mutex_lock(&factory->lock);
    const struct window_association *association = association_of(factory, window);
    UINT flags = association ? association->flags : 0;
    mutex_unlock(&factory->lock);
    return flags;
}

static HRESULT STDMETHODCALLTYPE factory_MakeWindowAssociation(IDXGIFactory7 *iface, HWND window, UINT flags)
{
    struct dxgi_factory *factory = factory_from(iface);
    HRESULT result = S_OK;

    if (flags & ~DXGI_MWA_VALID)
        return reject(ASSOCIATION_FLAGS);

    mutex_lock(&factory->lock);
    struct window_association *association = association_of(factory, window);
    if (!window)
        factory->associations.count = 0;
    else if (association)
        association->flags = flags;
    else if (!vector_push(&factory->associations, (struct window_association){window, flags}))
        result = E_OUTOFMEMORY;
    mutex_unlock(&factory->lock);
    return result;
}

/* Windows returns NULL even after MakeWindowAssociation. */
static HRESULT STDMETHODCALLTYPE factory_GetWindowAssociation(IDXGIFactory7 *iface, HWND *window)
{
    if (!window)
        return reject(POINTER_MISSING);
    *window = NULL;
    return S_OK;
}

/* Swap chains */

static HRESULT STDMETHODCALLTYPE factory_CreateSwapChain(IDXGIFactory7 *iface, IUnknown *device,
                                                         DXGI_SWAP_CHAIN_DESC *desc, IDXGISwapChain **out)
{
    return swap_chain_create_legacy(factory_from(iface), device, desc, out);
}

static HRESULT STDMETHODCALLTYPE factory_CreateSwapChainForHwnd(IDXGIFactory7 *iface, IUnknown *device, HWND window,
                                                                const DXGI_SWAP_CHAIN_DESC1 *desc,
                                                                const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *mode,
                                                                IDXGIOutput *restrict_output, IDXGISwapChain1 **out)
{
    return swap_chain_create(factory_from(iface), device, window, desc, mode, restrict_output, out);
}

static HRESULT STDMETHODCALLTYPE factory_CreateSwapChainForComposition(IDXGIFactory7 *iface, IUnknown *device,
                                                                       const DXGI_SWAP_CHAIN_DESC1 *desc,
                                                                       IDXGIOutput *restrict_output,
                                                                       IDXGISwapChain1 **out)
{
    if (out)
        *out = NULL;
    log_unimplemented("swap chains for DirectComposition and CoreWindow");
    return DXGI_ERROR_UNSUPPORTED;
}

static HRESULT STDMETHODCALLTYPE factory_CreateSwapChainForCoreWindow(IDXGIFactory7 *iface, IUnknown *device,
                                                                      IUnknown *window,
                                                                      const DXGI_SWAP_CHAIN_DESC1 *desc,
                                                                      IDXGIOutput *restrict_output,
                                                                      IDXGISwapChain1 **out)
{
    return factory_CreateSwapChainForComposition(iface, device, desc, restrict_output, out);
}

/* Notifications and feature queries */

static HRESULT STDMETHODCALLTYPE factory_RegisterStereoStatusWindow(IDXGIFactory7 *iface, HWND window, UINT message,
                                                                    DWORD *cookie)
{
    return dxgi_notification_add(&(struct dxgi_notification){.window = window, .message = message}, cookie);
}

static HRESULT STDMETHODCALLTYPE factory_RegisterOcclusionStatusWindow(IDXGIFactory7 *iface, HWND window, UINT message,
                                                                       DWORD *cookie)
{
    return dxgi_notification_add(
        &(struct dxgi_notification){.window = window, .message = message, .state = swap_chain_count_occluded}, cookie);
}

static HRESULT STDMETHODCALLTYPE factory_RegisterOcclusionStatusEvent(IDXGIFactory7 *iface, HANDLE event, DWORD *cookie)
{
    return dxgi_notification_add(&(struct dxgi_notification){.event = event, .state = swap_chain_count_occluded},
                                 cookie);
}

static UINT STDMETHODCALLTYPE factory_GetCreationFlags(IDXGIFactory7 *iface)
{
    return factory_from(iface)->flags;
}

static HRESULT STDMETHODCALLTYPE factory_CheckFeatureSupport(IDXGIFactory7 *iface, DXGI_FEATURE feature, void *data,
                                                             UINT size)
{
    if (feature != DXGI_FEATURE_PRESENT_ALLOW_TEARING || size != sizeof(BOOL) || !data)
        return reject(FEATURE_QUERY);
    *(BOOL *)data = TRUE;
    return S_OK;
}

static const IDXGIFactory7Vtbl vtable = {
    COM_UNKNOWN_METHODS,
    COM_PRIVATE_DATA_METHODS,
    .GetParent = COM_METHOD(com_query_parent),
    .EnumAdapters = COM_METHOD(factory_EnumAdapters1),
    .MakeWindowAssociation = factory_MakeWindowAssociation,
    .GetWindowAssociation = factory_GetWindowAssociation,
    .CreateSwapChain = factory_CreateSwapChain,
    .CreateSoftwareAdapter = factory_CreateSoftwareAdapter,
    .EnumAdapters1 = factory_EnumAdapters1,
    .IsCurrent = factory_IsCurrent,
    .IsWindowedStereoEnabled = COM_METHOD(dxgi_return_false),
    .CreateSwapChainForHwnd = factory_CreateSwapChainForHwnd,
    .CreateSwapChainForCoreWindow = factory_CreateSwapChainForCoreWindow,
    .GetSharedResourceAdapterLuid = factory_GetSharedResourceAdapterLuid,
    .RegisterStereoStatusWindow = factory_RegisterStereoStatusWindow,
    .RegisterStereoStatusEvent = COM_METHOD(dxgi_register_inert_event),
    .UnregisterStereoStatus = COM_METHOD(dxgi_notification_unregister),
    .RegisterOcclusionStatusWindow = factory_RegisterOcclusionStatusWindow,
    .RegisterOcclusionStatusEvent = factory_RegisterOcclusionStatusEvent,
    .UnregisterOcclusionStatus = COM_METHOD(dxgi_notification_unregister),
    .CreateSwapChainForComposition = factory_CreateSwapChainForComposition,
    .GetCreationFlags = factory_GetCreationFlags,
    .EnumAdapterByLuid = factory_EnumAdapterByLuid,
    .EnumWarpAdapter = factory_EnumWarpAdapter,
    .CheckFeatureSupport = factory_CheckFeatureSupport,
    .EnumAdapterByGpuPreference = factory_EnumAdapterByGpuPreference,
    .RegisterAdaptersChangedEvent = COM_METHOD(dxgi_register_inert_event),
    .UnregisterAdaptersChangedEvent = COM_METHOD(dxgi_notification_remove),
};

static void destroy(struct com_object *object)
{
    vector_free(&((struct dxgi_factory *)object)->associations);
    memory_free(object);
}

static void *find_factory1(struct com_object *object, REFIID id)
{
    return ((struct dxgi_factory *)object)->has_factory1 && IsEqualGUID(id, &IID_IDXGIFactory1) ? object : NULL;
}

static const struct com_class factory_class = {
    .name = "IDXGIFactory",
    .interfaces = COM_INTERFACES({&IID_IDXGIObject, 0}, {&IID_IDXGIFactory, 0}, {&IID_IDXGIFactory2, 0},
                                 {&IID_IDXGIFactory3, 0}, {&IID_IDXGIFactory4, 0}, {&IID_IDXGIFactory5, 0},
                                 {&IID_IDXGIFactory6, 0}, {&IID_IDXGIFactory7, 0}),
    .destroy = destroy,
    .find_interface = find_factory1,
};

struct dxgi_factory *dxgi_factory_create(UINT flags, bool has_factory1)
{
    struct dxgi_factory *factory = NEW(struct dxgi_factory);

    if (!factory)
        return NULL;
    com_init(&factory->com, &factory_class, &vtable, NULL);
    factory->flags = flags;
    factory->has_factory1 = has_factory1;
    factory->monitor_count = GetSystemMetrics(SM_CMONITORS);
    return factory;
}
