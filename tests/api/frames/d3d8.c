#include "frames.h"

#include <d3d8.h>
#include <math.h>

static struct scene scene;
static IDirect3DDevice8 *device;

static struct scene begin(unsigned format, unsigned samples)
{
    D3DPRESENT_PARAMETERS parameters = {WIDTH,
                                        HEIGHT,
                                        format ?: D3DFMT_X8R8G8B8,
                                        .MultiSampleType = samples > 1 ? samples : 0,
                                        .SwapEffect = D3DSWAPEFFECT_DISCARD,
                                        .Windowed = TRUE};
    IDirect3D8 *direct3d = Direct3DCreate8(D3D_SDK_VERSION);

    scene.window = create_window(WIDTH, HEIGHT);
    REQUIRE_OK(IDirect3D8_CreateDevice(direct3d, 0, D3DDEVTYPE_HAL, scene.window, D3DCREATE_HARDWARE_VERTEXPROCESSING,
                                       &parameters, &device));
    REQUIRE_OK(IDirect3DDevice8_CreateTexture(device, WIDTH, HEIGHT, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT,
                                              (IDirect3DTexture8 **)&scene.texture));
    release(direct3d);
    scene.device = (IUnknown *)device;
    return scene;
}

/* Clears and presents, with two degenerate draws for the draw counter. */
static void present(const float colour[4])
{
    static const float nowhere[3][3];
    D3DCOLOR packed = 0;

    for (int i = 0; i < 3; i++)
        packed = packed << 8 | lroundf(colour[i] * 255);
    CHECK_OK(IDirect3DDevice8_Clear(device, 0, NULL, D3DCLEAR_TARGET, packed, 0, 0));
    CHECK_OK(IDirect3DDevice8_SetVertexShader(device, D3DFVF_XYZ));
    CHECK_OK(IDirect3DDevice8_BeginScene(device));
    for (int i = 0; i < 2; i++)
        CHECK_OK(IDirect3DDevice8_DrawPrimitiveUP(device, D3DPT_TRIANGLELIST, 1, nowhere, sizeof(*nowhere)));
    CHECK_OK(IDirect3DDevice8_EndScene(device));
    CHECK_OK(IDirect3DDevice8_Present(device, NULL, NULL, NULL, NULL));
}

static void end(void)
{
    release(scene.texture);
    CHECK_EQUAL(release(device), 0);
    DestroyWindow(scene.window);
}

const struct face face_8 = {"Direct3D 8", begin, present, end};

TEST(direct3d_8_reports_the_chosen_card, .environment = "TRIPTYCH_VENDOR_ID=0x10de TRIPTYCH_DEVICE_ID=9348")
{
    IDirect3D8 *direct3d = Direct3DCreate8(D3D_SDK_VERSION);
    D3DADAPTER_IDENTIFIER8 identifier;

    REQUIRE_OK(IDirect3D8_GetAdapterIdentifier(direct3d, 0, 0, &identifier));
    CHECK_EQUAL(identifier.VendorId, 0x10de);
    CHECK_EQUAL(identifier.DeviceId, 0x2484);
    release(direct3d);
}
