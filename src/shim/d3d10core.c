/* d3d10core.dll */
#include "d3d10/entry_points.h"
#include "shim/shim.h"

HRESULT WINAPI D3D10CoreCreateDevice(IDXGIFactory *factory, IDXGIAdapter *adapter, UINT flags, D3D_FEATURE_LEVEL level,
                                     ID3D10Device **device)
{
    return FORWARD(D3D10CoreCreateDevice, DXGI_ERROR_UNSUPPORTED, factory, adapter, flags, level, device);
}
