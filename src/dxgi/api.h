/* DXGI's own headers, for faces. Direct3D 12's d3dcommon.h is the newer, and must come first. */
#pragma once

#include "base/com.h"

#include <directx/d3dcommon.h>
#include <directx/dxgiformat.h>

#include <dxgi1_6.h>

/* The method for a feature that displays may have, and ours never do. */
static inline BOOL STDMETHODCALLTYPE dxgi_answer_no(void *iface)
{
    return FALSE;
}
