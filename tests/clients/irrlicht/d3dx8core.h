/* MinGW has no D3DX 8. Irrlicht needs only its shader assembler, so this calls Wine's D3DAssemble. */
#pragma once

#include <d3d8.h>

typedef struct ID3DXBuffer : IUnknown {
    virtual void *STDMETHODCALLTYPE GetBufferPointer() = 0;
} *LPD3DXBUFFER;

inline HRESULT D3DXAssembleShader(const char *text, UINT size, DWORD, void *, LPD3DXBUFFER *code, LPD3DXBUFFER *errors)
{
    using Assemble = HRESULT WINAPI(const void *, SIZE_T, const char *, const void *, void *, UINT, void *, void *);

    return ((Assemble *)GetProcAddress(LoadLibraryA("d3dcompiler_43.dll"), "D3DAssemble"))(text, size, nullptr, nullptr,
                                                                                           nullptr, 0, code, errors);
}
