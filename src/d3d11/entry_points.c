/* D3D11CreateDevice and D3D11CreateDeviceAndSwapChain. docs/d3d11.md says where they depart from the reference. */
#include "d3d11/entry_points.h"

#include "base/settings.h"
#include "d3d11/context/context.h"

/* As on Windows, feature level 11_1 and above must be requested explicitly. */
static const D3D_FEATURE_LEVEL default_levels[] = {
    D3D_FEATURE_LEVEL_11_0, D3D_FEATURE_LEVEL_10_1, D3D_FEATURE_LEVEL_10_0,
    D3D_FEATURE_LEVEL_9_3,  D3D_FEATURE_LEVEL_9_2,  D3D_FEATURE_LEVEL_9_1,
};

HRESULT d3d11_validate_device_flags(UINT flags)
{
    if (flags & D3D11_CREATE_DEVICE_DEBUG && !settings()->debug_layer)
        return reject(NULL, DEBUG_LAYER_REMOVED);
    if (flags & D3D11_CREATE_DEVICE_SWITCH_TO_REF)
        return reject(NULL, SWITCH_TO_REFERENCE_ABSENT);
    return S_OK;
}

HRESULT d3d11_choose_level(const struct adapter *adapter, const D3D_FEATURE_LEVEL *levels, UINT count,
                           D3D_FEATURE_LEVEL *chosen)
{
    uint32_t highest = adapter_offered_level(adapter, ADAPTER_DIRECT3D_11), lowest_requested = UINT32_MAX;

    for (UINT i = 0; i < count; i++) {
        if (!d3d11_limits(levels[i]))
            return reject_with(NULL, LEVEL_UNKNOWN, "%#x", levels[i]);
        lowest_requested = MIN(lowest_requested, (uint32_t)levels[i]);
    }
    for (UINT i = 0; i < count; i++) {
        if ((uint32_t)levels[i] <= highest) {
            *chosen = levels[i];
            return S_OK;
        }
    }
    adapter_log_missing_features(adapter, ADAPTER_DIRECT3D_11, lowest_requested);
    return DXGI_ERROR_UNSUPPORTED;
}

static HRESULT check_driver(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type, HMODULE software)
{
    if ((UINT)type > D3D_DRIVER_TYPE_WARP)
        return reject_with(NULL, DRIVER_TYPE_UNKNOWN, "%u", type);
    if (!adapter == (type == D3D_DRIVER_TYPE_UNKNOWN))
        return reject(NULL, DRIVER_TYPE_ADAPTER_MISMATCH);
    if (!software == (type == D3D_DRIVER_TYPE_SOFTWARE))
        return reject(NULL, DRIVER_TYPE_SOFTWARE_MISMATCH);
    if (software)
        log_unimplemented("software rasteriser modules");
    return S_OK;
}

/*
 * Chooses the adapter and the feature level, without creating a Vulkan device. On success, `desc->adapter` has a
 * reference.
 */
static HRESULT negotiate(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type, const D3D_FEATURE_LEVEL *levels, UINT count,
                         struct d3d11_device_desc *desc)
{
    bool on_cpu = type == D3D_DRIVER_TYPE_WARP || type == D3D_DRIVER_TYPE_REFERENCE || type == D3D_DRIVER_TYPE_SOFTWARE;
    HRESULT result = dxgi_adapter_choose((IUnknown *)adapter, on_cpu, &desc->adapter);

    if (FAILED(result))
        return result;
    if (!levels || !count) {
        levels = default_levels;
        count = COUNT_OF(default_levels);
    }
    desc->draws_nothing = type == D3D_DRIVER_TYPE_NULL;
    result = d3d11_choose_level(desc->adapter->adapter, levels, count, &desc->level);
    if (FAILED(result))
        com_release(desc->adapter);
    return result;
}

static HRESULT create(const struct d3d11_device_desc *desc, const DXGI_SWAP_CHAIN_DESC *swap_chain_desc,
                      IDXGISwapChain **swap_chain, ID3D11Device **out, ID3D11DeviceContext **context)
{
    struct d3d11_device *device;
    HRESULT result = d3d11_device_create(desc, &device);

    if (FAILED(result))
        return result;
    if (swap_chain)
        result = dxgi_adapter_create_swap_chain(desc->adapter, (IUnknown *)device, swap_chain_desc, swap_chain);
    if (SUCCEEDED(result)) {
        d3d11_return_child(device, out);
        d3d11_return_child(device->immediate, context);
    }
    com_release(device);
    return result;
}

HRESULT WINAPI triptych_D3D11CreateDeviceAndSwapChain(IDXGIAdapter *adapter, D3D_DRIVER_TYPE driver_type,
                                                      HMODULE software, UINT flags, const D3D_FEATURE_LEVEL *levels,
                                                      UINT level_count, UINT sdk_version,
                                                      const DXGI_SWAP_CHAIN_DESC *swap_chain_desc,
                                                      IDXGISwapChain **swap_chain, ID3D11Device **device,
                                                      D3D_FEATURE_LEVEL *level, ID3D11DeviceContext **context)
{
    struct d3d11_device_desc desc = {.flags = flags};

    d3d11_clear_output(swap_chain);
    d3d11_clear_output(device);
    d3d11_clear_output(context);
    if (level)
        *level = 0;

    HRESULT result = check_driver(adapter, driver_type, software);
    if (SUCCEEDED(result))
        result = d3d11_validate_device_flags(flags);
    if (SUCCEEDED(result))
        result = negotiate(adapter, driver_type, levels, level_count, &desc);
    if (FAILED(result))
        return result;

    result = swap_chain || device || context ? create(&desc, swap_chain_desc, swap_chain, device, context) : S_FALSE;
    com_release(desc.adapter);
    if (SUCCEEDED(result) && level)
        *level = desc.level;
    return result;
}

HRESULT WINAPI triptych_D3D11CreateDevice(IDXGIAdapter *adapter, D3D_DRIVER_TYPE driver_type, HMODULE software,
                                          UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                          UINT sdk_version, ID3D11Device **device, D3D_FEATURE_LEVEL *level,
                                          ID3D11DeviceContext **context)
{
    return triptych_D3D11CreateDeviceAndSwapChain(adapter, driver_type, software, flags, levels, level_count,
                                                  sdk_version, NULL, NULL, device, level, context);
}

HRESULT WINAPI triptych_D3D11On12CreateDevice(IUnknown *device12, UINT flags, const D3D_FEATURE_LEVEL *levels,
                                              UINT level_count, IUnknown *const *queues, UINT queue_count,
                                              UINT node_mask, ID3D11Device **device, ID3D11DeviceContext **context,
                                              D3D_FEATURE_LEVEL *level)
{
    d3d11_clear_output(device);
    d3d11_clear_output(context);
    if (level)
        *level = 0;
    log_unimplemented("Direct3D 11 on 12");
    return DXGI_ERROR_UNSUPPORTED;
}
