/* The entry points of Direct3D 10, which the system's d3d10.dll and d3d10_1.dll call. src/shim/d3d10core.c forwards to
 * them. */
#pragma once

#include "base/module.h"
#include "dxgi/api.h"

#include <d3d10_1.h>

ENTRY_POINT HRESULT WINAPI triptych_D3D10CoreCreateDevice(IDXGIFactory *factory, IDXGIAdapter *adapter, UINT flags,
                                                          D3D_FEATURE_LEVEL level, ID3D10Device **device);
