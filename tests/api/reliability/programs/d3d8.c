#include "program.h"

#include <d3d8.h>
#include <string.h>

struct vertex {
    float x, y, z, u, v;
};

static const struct vertex fullscreen_triangle[] = {{-1, 1, 0.5f, 0, 0}, {3, 1, 0.5f, 2, 0}, {-1, -3, 0.5f, 0, 2}};

static IDirect3DDevice8 *device;
static D3DPRESENT_PARAMETERS parameters;

static void set_state(void)
{
    TRY(device, SetRenderState, D3DRS_LIGHTING, FALSE);
    TRY(device, SetRenderState, D3DRS_ZFUNC, D3DCMP_ALWAYS);
    TRY(device, SetVertexShader, D3DFVF_XYZ | D3DFVF_TEX1);
}

static void open(HMODULE dll, HWND window)
{
    typeof(Direct3DCreate8) *create = (void *)GetProcAddress(dll, "Direct3DCreate8");
    IDirect3D8 *direct3d = hold(create(D3D_SDK_VERSION));

    if (!direct3d)
        fail_attempt(E_OUTOFMEMORY);
    parameters = (D3DPRESENT_PARAMETERS){SIDE,
                                         SIDE,
                                         D3DFMT_A8R8G8B8,
                                         .SwapEffect = D3DSWAPEFFECT_DISCARD,
                                         .Windowed = TRUE,
                                         .EnableAutoDepthStencil = TRUE,
                                         .AutoDepthStencilFormat = D3DFMT_D24S8};
    device = MAKE(direct3d, CreateDevice, 0, D3DDEVTYPE_HAL, window, D3DCREATE_HARDWARE_VERTEXPROCESSING, &parameters);
    set_state();
}

static IDirect3DTexture8 *make_texture(D3DFORMAT format, D3DPOOL pool, const void *texel, size_t size)
{
    IDirect3DTexture8 *texture = MAKE(device, CreateTexture, 1, 1, 1, 0, format, pool);
    D3DLOCKED_RECT locked;

    TRY(texture, LockRect, 0, &locked, NULL, 0);
    memcpy(locked.pBits, texel, size);
    TRY(texture, UnlockRect, 0);
    return texture;
}

static void use_vertices(DWORD usage, D3DPOOL pool, DWORD lock)
{
    IDirect3DVertexBuffer8 *vertices = MAKE(device, CreateVertexBuffer, sizeof(fullscreen_triangle), usage, 0, pool);
    BYTE *bytes;

    TRY(vertices, Lock, 0, 0, &bytes, lock);
    memcpy(bytes, fullscreen_triangle, sizeof(fullscreen_triangle));
    TRY(vertices, Unlock);
    TRY(device, SetStreamSource, 0, vertices, sizeof(*fullscreen_triangle));
}

static void draw(uint32_t colour)
{
    unsigned before = held_count();

    TRY(device, SetTexture, 0, (void *)make_texture(D3DFMT_A8R8G8B8, D3DPOOL_MANAGED, &colour, sizeof(colour)));
    if (colour & 1)
        use_vertices(0, D3DPOOL_MANAGED, 0);
    else
        use_vertices(D3DUSAGE_DYNAMIC | D3DUSAGE_WRITEONLY, D3DPOOL_DEFAULT, D3DLOCK_DISCARD);
    TRY(device, DrawPrimitive, D3DPT_TRIANGLELIST, 0, 1);
    release_down_to(before);
}

static void expect(uint32_t colour)
{
    unsigned before = held_count();
    IDirect3DSurface8 *target = MAKE(device, GetRenderTarget);
    IDirect3DSurface8 *copy = MAKE(device, CreateImageSurface, SIDE, SIDE, D3DFMT_A8R8G8B8);
    D3DLOCKED_RECT locked;

    TRY(device, CopyRects, target, NULL, 0, copy, NULL);
    TRY(copy, LockRect, &locked, NULL, D3DLOCK_READONLY);
    EXPECT(((const uint32_t *)locked.pBits)[SIDE + 1], colour);
    TRY(copy, UnlockRect);
    release_down_to(before);
}

static void present(void)
{
    TRY(device, Present, NULL, NULL, NULL, NULL);
}

static void expect_texture(void *texture, uint32_t colour)
{
    TRY(device, SetTexture, 0, texture);
    TRY(device, DrawIndexedPrimitiveUP, D3DPT_TRIANGLELIST, 0, 3, 1, (const uint16_t[]){0, 1, 2}, D3DFMT_INDEX16,
        fullscreen_triangle, sizeof(*fullscreen_triangle));
    expect(colour);
}

static void visit_textures(void)
{
    PALETTEENTRY palette[256] = {[7] = {0x10, 0x20, 0x10, 0xff}};
    IDirect3DTexture8 *fixed = MAKE(device, CreateTexture, 1, 1, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT);
    IDirect3DTexture8 *indexed = make_texture(D3DFMT_P8, D3DPOOL_MANAGED, "\7", 1);

    TRY(device, UpdateTexture, (void *)make_texture(D3DFMT_A8R8G8B8, D3DPOOL_SYSTEMMEM, &(uint32_t){colour_for(2)}, 4),
        (void *)fixed);
    expect_texture(fixed, colour_for(2));
    TRY(device, SetPaletteEntries, 1, palette);
    TRY(device, SetCurrentTexturePalette, 1);
    expect_texture(indexed, 0xff102010);
    palette[7].peGreen = 0x30;
    TRY(device, SetPaletteEntries, 1, palette);
    TRY(device, SetTextureStageState, 0, D3DTSS_ADDRESSU, D3DTADDRESS_MIRROR);
    expect_texture(indexed, 0xff103010);
    TRY(fixed, SetPrivateData, &IID_IUnknown, "name", 5, 0);
    MAKE(device, CreateCubeTexture, 4, 0, 0, D3DFMT_DXT1, D3DPOOL_MANAGED);
}

static void visit_targets(void)
{
    IDirect3DSurface8 *back = MAKE(device, GetRenderTarget), *depth = MAKE(device, GetDepthStencilSurface);
    IDirect3DTexture8 *target =
        MAKE(device, CreateTexture, SIDE, SIDE, 1, D3DUSAGE_RENDERTARGET, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT);

    TRY(device, SetRenderTarget, MAKE(target, GetSurfaceLevel, 0), NULL);
    TRY(device, Clear, 0, NULL, D3DCLEAR_TARGET, colour_for(3), 0, 0);
    TRY(device, SetRenderTarget, MAKE(device, CreateRenderTarget, SIDE, SIDE, D3DFMT_A8R8G8B8, 4, FALSE), NULL);
    TRY(device, Clear, 1, &(D3DRECT){0, 0, 4, 4}, D3DCLEAR_TARGET, colour_for(4), 0, 0);
    expect(colour_for(4));
    TRY(device, SetRenderTarget, back, depth);
    expect_texture(target, colour_for(3));
    TRY((IDirect3DSwapChain8 *)MAKE(device, CreateAdditionalSwapChain, &parameters), Present, NULL, NULL, NULL, NULL);
}

static void visit_shaders(void)
{
    static const DWORD declaration[] = {D3DVSD_STREAM(0), D3DVSD_REG(0, D3DVSDT_FLOAT3), D3DVSD_END()};
    /* mov oPos, v0; mov oD0, c0 */
    static const DWORD vertex_code[] = {0xfffe0101, 1, 0xc00f0000, 0x90e40000, 1, 0xd00f0000, 0xa0e40000, 0xffff};
    /* add r0, v0, c0 */
    static const DWORD pixel_code[] = {0xffff0101, 2, 0x800f0000, 0x90e40000, 0xa0e40000, 0xffff};
    IDirect3DIndexBuffer8 *indices = MAKE(device, CreateIndexBuffer, 6, 0, D3DFMT_INDEX16, D3DPOOL_DEFAULT);
    DWORD vertex, pixel, before, recorded;
    BYTE *bytes;

    TRY(device, CreateStateBlock, D3DSBT_ALL, &before);
    TRY(device, CreateVertexShader, declaration, vertex_code, &vertex, 0);
    TRY(device, CreatePixelShader, pixel_code, &pixel);
    TRY(device, BeginStateBlock);
    TRY(device, SetVertexShader, vertex);
    TRY(device, SetPixelShader, pixel);
    TRY(device, SetVertexShaderConstant, 0, (const float[]){1, 0, 1, 0}, 1);
    TRY(device, SetPixelShaderConstant, 0, (const float[]){0, 0, 0, 1}, 1);
    TRY(device, SetLight, 40, &(D3DLIGHT8){D3DLIGHT_DIRECTIONAL, .Direction = {0, 0, 1}});
    TRY(device, SetRenderState, D3DRS_CULLMODE, D3DCULL_NONE);
    TRY(device, EndStateBlock, &recorded);
    TRY(device, ApplyStateBlock, recorded);

    TRY(indices, Lock, 0, 0, &bytes, 0);
    memcpy(bytes, (const uint16_t[]){2, 1, 0}, 6);
    TRY(indices, Unlock);
    TRY(device, SetIndices, indices, 0);
    use_vertices(0, D3DPOOL_SYSTEMMEM, 0);
    TRY(device, DrawIndexedPrimitive, D3DPT_TRIANGLEFAN, 0, 3, 0, 1);
    expect(0xffff00ff);
    TRY(device, ApplyStateBlock, before);
    TRY(device, DeleteStateBlock, before);
    TRY(device, DeletePixelShader, pixel);
}

static void tour(void)
{
    unsigned before = held_count();

    visit_textures();
    visit_targets();
    visit_shaders();
    release_down_to(before);
    TRY(device, Reset, &parameters);
    set_state();
}

static HRESULT status(void)
{
    HRESULT result = CALL(device, TestCooperativeLevel);

    return result == D3DERR_DEVICENOTRESET ? D3DERR_DEVICELOST : result;
}

const struct program program8 = {"Direct3D 8", "d3d8.dll", open, draw, expect, present, tour, status};
