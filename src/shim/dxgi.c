/* dxgi.dll */
#include "dxgi/entry_points.h"
#include "shim/shim.h"

HRESULT WINAPI CreateDXGIFactory(REFIID id, void **factory)
{
    return FORWARD(CreateDXGIFactory, DXGI_ERROR_UNSUPPORTED, id, factory);
}

HRESULT WINAPI CreateDXGIFactory1(REFIID id, void **factory)
{
    return FORWARD(CreateDXGIFactory1, DXGI_ERROR_UNSUPPORTED, id, factory);
}

HRESULT WINAPI CreateDXGIFactory2(UINT flags, REFIID id, void **factory)
{
    return FORWARD(CreateDXGIFactory2, DXGI_ERROR_UNSUPPORTED, flags, id, factory);
}

HRESULT WINAPI DXGIDeclareAdapterRemovalSupport(void)
{
    return FORWARD(DXGIDeclareAdapterRemovalSupport, DXGI_ERROR_UNSUPPORTED);
}

HRESULT WINAPI DXGIGetDebugInterface1(UINT flags, REFIID id, void **debug)
{
    return FORWARD(DXGIGetDebugInterface1, E_NOINTERFACE, flags, id, debug);
}
