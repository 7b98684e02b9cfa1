/* See fixture.h. */
#include "fixture.h"

#include <string.h>

struct fixture prepare(void)
{
    struct fixture fixture = {.window = create_window(SIDE, SIDE), .direct3d = Direct3DCreate8(D3D_SDK_VERSION)};

    REQUIRE(fixture.direct3d);
    fixture.parameters = (D3DPRESENT_PARAMETERS){
        .BackBufferWidth = SIDE,
        .BackBufferHeight = SIDE,
        .BackBufferFormat = D3DFMT_X8R8G8B8,
        .SwapEffect = D3DSWAPEFFECT_DISCARD,
        .Windowed = TRUE,
        .EnableAutoDepthStencil = TRUE,
        .AutoDepthStencilFormat = D3DFMT_D24S8,
    };
    return fixture;
}

HRESULT create_device(struct fixture *fixture, DWORD behaviour)
{
    CHECK_EQUAL(release(fixture->device), 0);
    return CALL(fixture->direct3d, CreateDevice, D3DADAPTER_DEFAULT, D3DDEVTYPE_HAL, fixture->window, behaviour,
                &fixture->parameters, &fixture->device);
}

struct fixture begin(void)
{
    struct fixture fixture = prepare();

    REQUIRE_OK(create_device(&fixture, D3DCREATE_HARDWARE_VERTEXPROCESSING));
    CHECK_OK(CALL(fixture.device, SetRenderState, D3DRS_LIGHTING, FALSE));
    CHECK_OK(CALL(fixture.device, SetRenderState, D3DRS_CULLMODE, D3DCULL_NONE));
    CHECK_OK(CALL(fixture.device, SetVertexShader, VERTEX_FVF));
    clear(&fixture, BLACK);
    return fixture;
}

void end(struct fixture *fixture)
{
    CHECK_EQUAL(release(fixture->device), 0);
    CHECK_EQUAL(release(fixture->direct3d), 0);
    DestroyWindow(fixture->window);
}

void fill_strip(struct vertex strip[4], float left, float right, float z, D3DCOLOR colour)
{
    for (unsigned i = 0; i < 4; i++)
        strip[i] = (struct vertex){i & 1 ? right : left, i & 2 ? -1 : 1, z, colour, (float)(i & 1), i & 2 ? 1 : 0};
}

void draw_quad(struct fixture *fixture, float z, D3DCOLOR colour)
{
    struct vertex strip[4];

    fill_strip(strip, -1, 1, z, colour);
    CHECK_OK(CALL(fixture->device, DrawPrimitiveUP, D3DPT_TRIANGLESTRIP, 2, strip, sizeof(*strip)));
}

void clear(struct fixture *fixture, D3DCOLOR colour)
{
    CHECK_OK(CALL(fixture->device, Clear, 0, NULL, D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER, colour, 1, 0));
}

void read_picture(struct fixture *fixture, D3DCOLOR picture[SIDE][SIDE])
{
    IDirect3DSurface8 *target, *copy;
    D3DLOCKED_RECT locked;
    D3DSURFACE_DESC desc;

    REQUIRE_OK(CALL(fixture->device, GetRenderTarget, &target));
    REQUIRE_OK(CALL(target, GetDesc, &desc));
    REQUIRE_OK(CALL(fixture->device, CreateImageSurface, desc.Width, desc.Height, desc.Format, &copy));
    REQUIRE_OK(CALL(fixture->device, CopyRects, target, NULL, 0, copy, NULL));
    REQUIRE_OK(CALL(copy, LockRect, &locked, NULL, D3DLOCK_READONLY));
    for (size_t y = 0; y < MIN(desc.Height, SIDE); y++)
        memcpy(picture[y], (const char *)locked.pBits + y * locked.Pitch, MIN(desc.Width, SIDE) * sizeof(D3DCOLOR));
    CHECK_OK(CALL(copy, UnlockRect));
    release(copy);
    release(target);
}

D3DCOLOR colour_at(struct fixture *fixture, unsigned x, unsigned y)
{
    D3DCOLOR picture[SIDE][SIDE] = {0};

    read_picture(fixture, picture);
    return picture[y][x] | BLACK;
}

IDirect3DTexture8 *create_texture(struct fixture *f, D3DFORMAT format, const void *texel, size_t size)
{
    IDirect3DTexture8 *texture;
    D3DLOCKED_RECT locked;

    REQUIRE_OK(CALL(f->device, CreateTexture, 1, 1, 1, 0, format, D3DPOOL_MANAGED, &texture));
    REQUIRE_OK(CALL(texture, LockRect, 0, &locked, NULL, 0));
    memcpy(locked.pBits, texel, size);
    CHECK_OK(CALL(texture, UnlockRect, 0));
    return texture;
}
