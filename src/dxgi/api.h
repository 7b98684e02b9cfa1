/* DXGI's own headers, for faces. Direct3D 12's d3dcommon.h is the newer, and must come first. */
#pragma once

#include "base/com.h"

#include <directx/d3dcommon.h>
#include <directx/dxgiformat.h>

#include <dxgi1_6.h>

/* Implements the BOOL queries for display features that we never support, such as stereo and overlay planes. */
static inline BOOL STDMETHODCALLTYPE dxgi_return_false(void *iface)
{
    return FALSE;
}
