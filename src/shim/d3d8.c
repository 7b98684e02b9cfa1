/* d3d8.dll */
#include "d3d8/entry_points.h"
#include "shim/shim.h"

HRESULT WINAPI ValidatePixelShader(const DWORD *code, const D3DCAPS8 *caps, BOOL wants_errors, char **errors)
{
    return FORWARD(ValidatePixelShader, E_FAIL, code, caps, wants_errors, errors);
}

HRESULT WINAPI ValidateVertexShader(const DWORD *code, const DWORD *declaration, const D3DCAPS8 *caps,
                                    BOOL wants_errors, char **errors)
{
    return FORWARD(ValidateVertexShader, E_FAIL, code, declaration, caps, wants_errors, errors);
}

IDirect3D8 *WINAPI Direct3DCreate8(UINT sdk_version)
{
    return FORWARD(Direct3DCreate8, NULL, sdk_version);
}

/* Only Microsoft's debug runtime has output to mute. Old builds of D3DX call this. */
void WINAPI DebugSetMute(void)
{
}
