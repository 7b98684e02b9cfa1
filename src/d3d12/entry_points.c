#include "d3d12/entry_points.h"

#include "d3d12/device.h"
#include "dxgi/adapter.h"

static bool is_level(D3D_FEATURE_LEVEL level)
{
    return level == D3D_FEATURE_LEVEL_11_0 || level == D3D_FEATURE_LEVEL_11_1 || level == D3D_FEATURE_LEVEL_12_0 ||
           level == D3D_FEATURE_LEVEL_12_1 || level == D3D_FEATURE_LEVEL_12_2;
}

HRESULT WINAPI triptych_D3D12CreateDevice(IUnknown *given, D3D_FEATURE_LEVEL minimum_level, REFIID id, void **out)
{
    struct dxgi_adapter *chosen;
    struct d3d12_device *device;

    d3d12_clear_output(out);
    if (!is_level(minimum_level))
        return refuse_with(NULL, &d3d12_refusals[LEVEL_UNKNOWN], "%#x", minimum_level);
    HRESULT result = dxgi_adapter_choose(given, false, &chosen);
    if (FAILED(result))
        return result;
    struct adapter *adapter = chosen->adapter;
    com_release(chosen);

    if (adapter_highest_level(&adapter->capabilities, ADAPTER_DIRECT3D_12) < (uint32_t)minimum_level) {
        adapter_log_shortfall(adapter, ADAPTER_DIRECT3D_12, minimum_level);
        return DXGI_ERROR_UNSUPPORTED;
    }
    if (!out)
        return S_FALSE;
    result = d3d12_device_get(adapter, &device);
    return FAILED(result) ? result : com_return(&device->com, id, out);
}

HRESULT WINAPI triptych_D3D12GetDebugInterface(REFIID id, void **debug)
{
    d3d12_clear_output(debug);
    log_unimplemented("Direct3D 12's debug layer");
    return DXGI_ERROR_SDK_COMPONENT_MISSING;
}

HRESULT WINAPI triptych_D3D12GetInterface(REFCLSID class_id, REFIID id, void **out)
{
    d3d12_clear_output(out);
    log_unimplemented("the interfaces of D3D12GetInterface");
    return E_NOINTERFACE;
}

/* Windows gives this for a feature that it does not know, and we know none. */
HRESULT WINAPI triptych_D3D12EnableExperimentalFeatures(UINT count, const IID *ids, void *configurations,
                                                        UINT *configuration_sizes)
{
    return count ? E_NOINTERFACE : S_OK;
}
