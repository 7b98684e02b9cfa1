/* Plays a frame in Direct3D 8, with fixed function. Textures are managed, unless they are dynamic or targets. */
#include "frame.h"

#include <d3d8.h>
#include <string.h>

static IDirect3DDevice8 *device;
static struct {
    IDirect3DTexture8 *texture;
    IDirect3DSurface8 *surface;
    IDirect3DVertexBuffer8 *buffer;
} objects[MAX_RESOURCES];

static void create_resource(unsigned index)
{
    const struct resource *resource = &frame->resources[index];
    DWORD usage = resource->uses & COLOUR ? D3DUSAGE_RENDERTARGET : resource->uses & DYNAMIC ? D3DUSAGE_DYNAMIC : 0;
    D3DPOOL pool = usage ? D3DPOOL_DEFAULT : D3DPOOL_MANAGED;

    if (is_buffer(index)) {
        CHECK(IDirect3DDevice8_CreateVertexBuffer(device, resource->width, usage | D3DUSAGE_WRITEONLY, 0, pool,
                                                  &objects[index].buffer));
    } else if (resource->uses & DEPTH) {
        CHECK(IDirect3DDevice8_CreateDepthStencilSurface(device, resource->width, resource->height, D3DFMT_D24S8,
                                                         D3DMULTISAMPLE_NONE, &objects[index].surface));
    } else {
        CHECK(IDirect3DDevice8_CreateTexture(device, resource->width, resource->height, 1, usage, D3DFMT_A8R8G8B8, pool,
                                             &objects[index].texture));
        CHECK(IDirect3DTexture8_GetSurfaceLevel(objects[index].texture, 0, &objects[index].surface));
    }
}

static void open_device(HWND window)
{
    IDirect3D8 *(WINAPI * create)(UINT) = entry_point("d3d8.dll", "Direct3DCreate8");
    IDirect3D8 *d3d = create(D3D_SDK_VERSION);
    D3DPRESENT_PARAMETERS parameters = {SCREEN, D3DFMT_A8R8G8B8, 1, D3DMULTISAMPLE_NONE, D3DSWAPEFFECT_DISCARD, window,
                                        TRUE};

    CHECK(d3d ? IDirect3D8_CreateDevice(d3d, 0, D3DDEVTYPE_HAL, window, D3DCREATE_HARDWARE_VERTEXPROCESSING,
                                        &parameters, &device)
              : E_FAIL);
    CHECK(IDirect3DDevice8_GetBackBuffer(device, 0, D3DBACKBUFFER_TYPE_MONO, &objects[BACK_BUFFER].surface));
    for (unsigned i = MESH; frame->resources[i].width; i++)
        create_resource(i);
    CHECK(IDirect3DDevice8_SetVertexShader(device, D3DFVF_XYZ | D3DFVF_DIFFUSE));
    CHECK(IDirect3DDevice8_SetRenderState(device, D3DRS_LIGHTING, FALSE));
    CHECK(IDirect3DDevice8_SetRenderState(device, D3DRS_SRCBLEND, D3DBLEND_SRCALPHA));
    CHECK(IDirect3DDevice8_SetRenderState(device, D3DRS_DESTBLEND, D3DBLEND_INVSRCALPHA));
}

static void write_update(const struct update *update)
{
    struct region region = next_region(update);
    bool is_dynamic = frame->resources[update->resource].uses & DYNAMIC;

    if (is_buffer(update->resource)) {
        DWORD flags = !is_dynamic ? 0 : region.x ? D3DLOCK_NOOVERWRITE : D3DLOCK_DISCARD;
        BYTE *bytes;

        CHECK(IDirect3DVertexBuffer8_Lock(objects[update->resource].buffer, region.x, region.width, &bytes, flags));
        memcpy(bytes, update_data, region.width);
        CHECK(IDirect3DVertexBuffer8_Unlock(objects[update->resource].buffer));
        return;
    }
    RECT box = {region.x, region.y, region.x + region.width, region.y + region.height};
    D3DLOCKED_RECT lock;

    CHECK(IDirect3DTexture8_LockRect(objects[update->resource].texture, 0, &lock, update->size ? &box : NULL,
                                     is_dynamic ? D3DLOCK_DISCARD : 0));
    for (unsigned y = 0; y < region.height; y++)
        memcpy((char *)lock.pBits + y * lock.Pitch, update_data, region.width * 4);
    CHECK(IDirect3DTexture8_UnlockRect(objects[update->resource].texture, 0));
}

static void set_state(const struct pass *pass)
{
    for (unsigned stage = 0; stage < 2; stage++) {
        CHECK(
            IDirect3DDevice8_SetTexture(device, stage, (IDirect3DBaseTexture8 *)objects[pass->inputs[stage]].texture));
        CHECK(IDirect3DDevice8_SetTextureStageState(device, stage, D3DTSS_COLOROP,
                                                    pass->inputs[stage] ? D3DTOP_MODULATE : D3DTOP_DISABLE));
    }
    CHECK(IDirect3DDevice8_SetRenderTarget(device, objects[pass->colours[0]].surface, objects[pass->depth].surface));
    CHECK(IDirect3DDevice8_SetRenderState(device, D3DRS_ZENABLE, pass->depth != NONE));
    CHECK(IDirect3DDevice8_SetRenderState(device, D3DRS_ZWRITEENABLE, pass->depth_use == WRITES_DEPTH));
    CHECK(IDirect3DDevice8_SetRenderState(device, D3DRS_ALPHABLENDENABLE, pass->blends));
    CHECK(IDirect3DDevice8_SetStreamSource(device, 0, objects[pass->vertices].buffer, VERTEX_STRIDE));
}

static void draw(const struct pass *pass)
{
    DWORD cleared = D3DCLEAR_TARGET | (pass->depth ? D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL : 0);

    set_state(pass);
    if (pass->clears)
        CHECK(IDirect3DDevice8_Clear(device, 0, NULL, cleared, 0, 1, 0));
    CHECK(IDirect3DDevice8_BeginScene(device));
    for (unsigned i = 0; i < pass->draws; i++) {
        D3DMATRIX world = {.m = {{1}, {0, 1}, {0, 0, 1}, {i, 0, 0, 1}}};

        for (unsigned j = 0; j < ARRAYSIZE(pass->updates); j++) {
            if (is_due(pass, i, pass->updates[j].times))
                write_update(&pass->updates[j]);
        }
        CHECK(IDirect3DDevice8_SetTransform(device, D3DTS_WORLD, &world));
        CHECK(IDirect3DDevice8_DrawPrimitive(device, D3DPT_TRIANGLELIST, first_vertex(pass, i),
                                             vertex_count(pass, i) / 3));
    }
    CHECK(IDirect3DDevice8_EndScene(device));
}

static void run_pass(const struct pass *pass)
{
    if (pass->kind == COPY)
        CHECK(IDirect3DDevice8_CopyRects(device, objects[pass->inputs[0]].surface, NULL, 0,
                                         objects[pass->outputs[0]].surface, NULL));
    else
        draw(pass);
}

static void end_frame(void)
{
    CHECK(IDirect3DDevice8_Present(device, NULL, NULL, NULL, NULL));
}

static void finish(void)
{
    IDirect3DSurface8 *copy;

    CHECK(IDirect3DDevice8_CreateImageSurface(device, SCREEN_WIDTH, SCREEN_HEIGHT, D3DFMT_A8R8G8B8, &copy));
    CHECK(IDirect3DDevice8_CopyRects(device, objects[BACK_BUFFER].surface, NULL, 0, copy, NULL));
    CHECK(IDirect3DSurface8_LockRect(copy, &(D3DLOCKED_RECT){0}, NULL, D3DLOCK_READONLY));
}

const struct api d3d8_api = {"d3d8", open_device, run_pass, end_frame, finish};
