#include "d3d12/entry_points.h"

#include "d3d12/device.h"
#include "dxgi/adapter.h"

static bool is_valid_level(D3D_FEATURE_LEVEL level)
{
    return level == D3D_FEATURE_LEVEL_11_0 || level == D3D_FEATURE_LEVEL_11_1 || level == D3D_FEATURE_LEVEL_12_0 ||
           level == D3D_FEATURE_LEVEL_12_1 || level == D3D_FEATURE_LEVEL_12_2;
}

HRESULT d3d12_create_device(IUnknown *given, D3D_FEATURE_LEVEL minimum_level,
                            const struct d3d12_configuration *configuration, REFIID id, void **out)
{
    struct dxgi_adapter *chosen;
    struct d3d12_device *device;

    d3d12_clear_output(out);
    if (!is_valid_level(minimum_level))
        return refuse_with(NULL, &d3d12_refusals[LEVEL_UNKNOWN], "%#x", minimum_level);
    HRESULT result = dxgi_adapter_choose(given, false, &chosen);
    if (FAILED(result))
        return result;
    struct adapter *adapter = chosen->adapter;
    com_release(chosen);

    if (adapter_offered_level(adapter, ADAPTER_DIRECT3D_12) < (uint32_t)minimum_level) {
        adapter_log_missing_features(adapter, ADAPTER_DIRECT3D_12, minimum_level);
        return DXGI_ERROR_UNSUPPORTED;
    }
    if (!out)
        return S_FALSE;
    result = d3d12_device_get(adapter, configuration, &device);
    return FAILED(result) ? result : com_return(&device->com, id, out);
}

HRESULT WINAPI triptych_D3D12CreateDevice(IUnknown *adapter, D3D_FEATURE_LEVEL minimum_level, REFIID id, void **out)
{
    return d3d12_create_device(adapter, minimum_level, &d3d12_process_configuration, id, out);
}

HRESULT WINAPI triptych_D3D12GetDebugInterface(REFIID id, void **debug)
{
    return d3d12_create_debug_settings(&d3d12_process_configuration, NULL, id, debug);
}

/* No experimental feature is supported. Windows returns E_NOINTERFACE for one that it does not know. */
HRESULT WINAPI triptych_D3D12EnableExperimentalFeatures(UINT count, const IID *ids, void *configurations,
                                                        UINT *configuration_sizes)
{
    return count ? E_NOINTERFACE : S_OK;
}
