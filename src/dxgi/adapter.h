/* IDXGIAdapter4, and the helpers that the device creation functions use. */
#pragma once

#include "adapter/adapter.h"
#include "dxgi/api.h"

/* `&com` is the IDXGIAdapter4, and `com.parent` its factory. */
struct dxgi_adapter {
    struct com_object com;
    struct adapter *adapter;
    _Atomic uint64_t reservations[2]; /* by DXGI_MEMORY_SEGMENT_GROUP */
};

/* NULL: out of memory. */
struct dxgi_adapter *dxgi_adapter_create(struct com_object *factory, struct adapter *adapter);

/*
 * Returns a reference to our adapter object for the adapter that a program passed: one of ours, a wrapper around one,
 * or an adapter of the system's DXGI, which is matched by LUID. NULL selects the first adapter, or with `software` our
 * substitute for WARP. Fails with E_INVALIDARG if `given` is not an adapter, and with DXGI_ERROR_UNSUPPORTED if no
 * adapter is available.
 */
HRESULT dxgi_adapter_choose(IUnknown *given, bool software, struct dxgi_adapter **adapter);

/* IDXGIFactory::CreateSwapChain on the adapter's factory. */
HRESULT dxgi_adapter_create_swap_chain(struct dxgi_adapter *adapter, IUnknown *device, const DXGI_SWAP_CHAIN_DESC *desc,
                                       IDXGISwapChain **swap_chain);

static inline LUID dxgi_luid(const struct adapter *adapter)
{
    return (LUID){(DWORD)adapter->luid, (LONG)(adapter->luid >> 32)};
}

static inline uint64_t dxgi_luid_bits(LUID luid)
{
    return (uint64_t)(DWORD)luid.HighPart << 32 | luid.LowPart;
}

/* Translates a VkResult from gpu/ or adapter/ to the HRESULT that DXGI and Direct3D 10 to 12 return. */
HRESULT dxgi_result(VkResult result);
