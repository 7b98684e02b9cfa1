/* The debug layer: ID3D11Debug, and the draw-time validation that runs only with the layer. */
#pragma once

#include "d3d11/context/context.h"

void d3d11_debug_init(struct d3d11_device *device);

/* A draw or a dispatch to validate. `count` is zero for indirect draws and DrawAuto. */
struct d3d11_work {
    bool is_dispatch, is_indexed;
    UINT first, count;
};

/* Reports missing and mismatched bindings. Returns false if any of them is an error rather than a warning. */
bool d3d11_validate_work(struct d3d11_context *context, const struct d3d11_work *work);
/* Runs d3d11_validate_work(), then the flush or wait that ID3D11Debug::SetFeatureMask has requested. */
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
