/* The entry points of Direct3D 8. src/shim/d3d8.c forwards to them. */
#pragma once

#include "base/module.h"
#include "base/com.h"

#include <d3d8.h>

ENTRY_POINT HRESULT WINAPI triptych_ValidatePixelShader(const DWORD *code, const D3DCAPS8 *caps, BOOL wants_errors,
                                                        char **errors);
ENTRY_POINT HRESULT WINAPI triptych_ValidateVertexShader(const DWORD *code, const DWORD *declaration,
                                                         const D3DCAPS8 *caps, BOOL wants_errors, char **errors);
ENTRY_POINT IDirect3D8 *WINAPI triptych_Direct3DCreate8(UINT sdk_version);
