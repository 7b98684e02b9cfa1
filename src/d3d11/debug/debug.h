/* The debug layer: ID3D11Debug, and the checks of a draw's state that only it makes. */
#pragma once

#include "d3d11/context/context.h"

void d3d11_debug_init(struct d3d11_device *device);

/* A draw or a dispatch. The range is empty where the GPU decides it. */
struct d3d11_work {
    bool is_dispatch, is_indexed;
    UINT first, count;
};

/* Reports what is missing or does not fit. False if any of that is an error. */
bool d3d11_check_work(struct d3d11_context *context, const struct d3d11_work *work);
/* The same, and whatever else ID3D11Debug::SetFeatureMask has asked for. */
void d3d11_debug_before_work(struct d3d11_context *context, const struct d3d11_work *work);

/* These methods serve ID3D10Debug too, so they take any interface of the device. */
HRESULT STDMETHODCALLTYPE d3d11_debug_SetFeatureMask(void *iface, UINT mask);
UINT STDMETHODCALLTYPE d3d11_debug_GetFeatureMask(void *iface);
HRESULT STDMETHODCALLTYPE d3d11_debug_SetPresentPerRenderOpDelay(void *iface, UINT milliseconds);
UINT STDMETHODCALLTYPE d3d11_debug_GetPresentPerRenderOpDelay(void *iface);
HRESULT STDMETHODCALLTYPE d3d11_debug_SetSwapChain(void *iface, IDXGISwapChain *swap_chain);
HRESULT STDMETHODCALLTYPE d3d11_debug_GetSwapChain(void *iface, IDXGISwapChain **swap_chain);
HRESULT STDMETHODCALLTYPE d3d11_debug_ValidateContext(void *iface, struct d3d11_context *context);

#define D3D11_DEBUG_METHODS \
    COM_UNKNOWN_METHODS, .SetFeatureMask = COM_METHOD(d3d11_debug_SetFeatureMask), \
        .GetFeatureMask = COM_METHOD(d3d11_debug_GetFeatureMask), \
        .SetPresentPerRenderOpDelay = COM_METHOD(d3d11_debug_SetPresentPerRenderOpDelay), \
        .GetPresentPerRenderOpDelay = COM_METHOD(d3d11_debug_GetPresentPerRenderOpDelay), \
        .SetSwapChain = COM_METHOD(d3d11_debug_SetSwapChain), .GetSwapChain = COM_METHOD(d3d11_debug_GetSwapChain)
