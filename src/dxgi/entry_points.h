/* The entry points of DXGI. src/shim/dxgi.c forwards to them. */
#pragma once

#include "base/module.h"
#include "dxgi/api.h"

ENTRY_POINT HRESULT WINAPI triptych_CreateDXGIFactory(REFIID id, void **factory);
ENTRY_POINT HRESULT WINAPI triptych_CreateDXGIFactory1(REFIID id, void **factory);
ENTRY_POINT HRESULT WINAPI triptych_CreateDXGIFactory2(UINT flags, REFIID id, void **factory);
ENTRY_POINT HRESULT WINAPI triptych_DXGIDeclareAdapterRemovalSupport(void);
ENTRY_POINT HRESULT WINAPI triptych_DXGIGetDebugInterface1(UINT flags, REFIID id, void **debug);
