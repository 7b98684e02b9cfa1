/* Direct3D 8: lit, textured cubes in fog, with fixed function. */
#include "sample.h"

#include <d3d8.h>
#include <string.h>

static IDirect3DDevice8 *create_device(void)
{
    IDirect3D8 *direct3d = Direct3DCreate8(D3D_SDK_VERSION);
    D3DPRESENT_PARAMETERS parameters = {
        .BackBufferFormat = D3DFMT_X8R8G8B8,
        .SwapEffect = D3DSWAPEFFECT_DISCARD,
        .Windowed = TRUE,
        .EnableAutoDepthStencil = TRUE,
        .AutoDepthStencilFormat = D3DFMT_D24S8,
    };
    IDirect3DDevice8 *device;

    TRY(direct3d ? S_OK : E_FAIL);
    TRY(IDirect3D8_CreateDevice(direct3d, D3DADAPTER_DEFAULT, D3DDEVTYPE_HAL, sample_window("Direct3D 8"),
                                D3DCREATE_HARDWARE_VERTEXPROCESSING, &parameters, &device));
    IDirect3D8_Release(direct3d);
    return device;
}

static DWORD bits_of(float number)
{
    DWORD bits;

    memcpy(&bits, &number, sizeof(bits));
    return bits;
}

static void set_scene(IDirect3DDevice8 *device)
{
    const DWORD states[][2] = {
        {D3DRS_AMBIENT, 0x404040},        {D3DRS_NORMALIZENORMALS, TRUE},      {D3DRS_FOGENABLE, TRUE},
        {D3DRS_FOGCOLOR, FOG_COLOUR},     {D3DRS_FOGTABLEMODE, D3DFOG_LINEAR}, {D3DRS_FOGSTART, bits_of(FOG_START)},
        {D3DRS_FOGEND, bits_of(FOG_END)},
    };
    const D3DLIGHT8 sun = {D3DLIGHT_DIRECTIONAL, .Diffuse = {1, 1, 1, 1}, .Direction = {0.36f, -0.8f, 0.48f}};
    const D3DMATERIAL8 white = {.Diffuse = {1, 1, 1, 1}, .Ambient = {1, 1, 1, 1}};
    struct matrix projection = sample_projection();
    IDirect3DTexture8 *texture;
    D3DLOCKED_RECT locked;

    TRY(IDirect3DDevice8_CreateTexture(device, CHECKER_SIZE, CHECKER_SIZE, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED,
                                       &texture));
    TRY(IDirect3DTexture8_LockRect(texture, 0, &locked, NULL, 0));
    sample_checker(locked.pBits, locked.Pitch);
    TRY(IDirect3DTexture8_UnlockRect(texture, 0));
    TRY(IDirect3DDevice8_SetTexture(device, 0, (IDirect3DBaseTexture8 *)texture));
    IDirect3DTexture8_Release(texture);
    TRY(IDirect3DDevice8_SetTextureStageState(device, 0, D3DTSS_MINFILTER, D3DTEXF_LINEAR));
    TRY(IDirect3DDevice8_SetTextureStageState(device, 0, D3DTSS_MAGFILTER, D3DTEXF_LINEAR));

    for (size_t i = 0; i < ARRAYSIZE(states); i++)
        TRY(IDirect3DDevice8_SetRenderState(device, states[i][0], states[i][1]));
    TRY(IDirect3DDevice8_SetLight(device, 0, &sun));
    TRY(IDirect3DDevice8_LightEnable(device, 0, TRUE));
    TRY(IDirect3DDevice8_SetMaterial(device, &white));
    TRY(IDirect3DDevice8_SetTransform(device, D3DTS_PROJECTION, (D3DMATRIX *)&projection));
    TRY(IDirect3DDevice8_SetVertexShader(device, D3DFVF_XYZ | D3DFVF_NORMAL | D3DFVF_TEX1));
}

int main(void)
{
    IDirect3DDevice8 *device = create_device();
    struct vertex cube[CUBE_VERTEX_COUNT];

    sample_cube(cube);
    set_scene(device);
    TRY(IDirect3DDevice8_Clear(device, 0, NULL, D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER, FOG_COLOUR, 1, 0));
    TRY(IDirect3DDevice8_BeginScene(device));
    for (unsigned i = 0; i < CUBE_COUNT; i++) {
        struct matrix world = sample_cube_placement(i);

        TRY(IDirect3DDevice8_SetTransform(device, D3DTS_WORLD, (D3DMATRIX *)&world));
        TRY(IDirect3DDevice8_DrawPrimitiveUP(device, D3DPT_TRIANGLELIST, CUBE_VERTEX_COUNT / 3, cube, sizeof(*cube)));
    }
    TRY(IDirect3DDevice8_EndScene(device));
    TRY(IDirect3DDevice8_Present(device, NULL, NULL, NULL, NULL));
    return (int)IDirect3DDevice8_Release(device);
}
