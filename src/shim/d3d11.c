/* d3d11.dll */
#include "d3d11/entry_points.h"
#include "shim/shim.h"

HRESULT WINAPI D3D11CreateDevice(IDXGIAdapter *adapter, D3D_DRIVER_TYPE driver_type, HMODULE software, UINT flags,
                                 const D3D_FEATURE_LEVEL *levels, UINT level_count, UINT sdk_version,
                                 ID3D11Device **device, D3D_FEATURE_LEVEL *level, ID3D11DeviceContext **context)
{
    return FORWARD(D3D11CreateDevice, DXGI_ERROR_UNSUPPORTED, adapter, driver_type, software, flags, levels,
                   level_count, sdk_version, device, level, context);
}

HRESULT WINAPI D3D11CreateDeviceAndSwapChain(IDXGIAdapter *adapter, D3D_DRIVER_TYPE driver_type, HMODULE software,
                                             UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                             UINT sdk_version, const DXGI_SWAP_CHAIN_DESC *swap_chain_desc,
                                             IDXGISwapChain **swap_chain, ID3D11Device **device,
                                             D3D_FEATURE_LEVEL *level, ID3D11DeviceContext **context)
{
    return FORWARD(D3D11CreateDeviceAndSwapChain, DXGI_ERROR_UNSUPPORTED, adapter, driver_type, software, flags, levels,
                   level_count, sdk_version, swap_chain_desc, swap_chain, device, level, context);
}

HRESULT WINAPI D3D11On12CreateDevice(IUnknown *device12, UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                     IUnknown *const *queues, UINT queue_count, UINT node_mask, ID3D11Device **device,
                                     ID3D11DeviceContext **context, D3D_FEATURE_LEVEL *level)
{
    return FORWARD(D3D11On12CreateDevice, DXGI_ERROR_UNSUPPORTED, device12, flags, levels, level_count, queues,
                   queue_count, node_mask, device, context, level);
}
