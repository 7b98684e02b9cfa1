/* The entry points of Direct3D 11. src/shim/d3d11.c forwards to them. */
#pragma once

#include "base/module.h"
#include "dxgi/api.h"

#include <d3d11.h>

ENTRY_POINT HRESULT WINAPI triptych_D3D11CreateDevice(IDXGIAdapter *adapter, D3D_DRIVER_TYPE driver_type,
                                                      HMODULE software, UINT flags, const D3D_FEATURE_LEVEL *levels,
                                                      UINT level_count, UINT sdk_version, ID3D11Device **device,
                                                      D3D_FEATURE_LEVEL *level, ID3D11DeviceContext **context);
ENTRY_POINT HRESULT WINAPI triptych_D3D11CreateDeviceAndSwapChain(
    IDXGIAdapter *adapter, D3D_DRIVER_TYPE driver_type, HMODULE software, UINT flags, const D3D_FEATURE_LEVEL *levels,
    UINT level_count, UINT sdk_version, const DXGI_SWAP_CHAIN_DESC *swap_chain_desc, IDXGISwapChain **swap_chain,
    ID3D11Device **device, D3D_FEATURE_LEVEL *level, ID3D11DeviceContext **context);
ENTRY_POINT HRESULT WINAPI triptych_D3D11On12CreateDevice(IUnknown *device12, UINT flags,
                                                          const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                                          IUnknown *const *queues, UINT queue_count, UINT node_mask,
                                                          ID3D11Device **device, ID3D11DeviceContext **context,
                                                          D3D_FEATURE_LEVEL *level);
