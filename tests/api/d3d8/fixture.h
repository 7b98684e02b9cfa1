/* A Direct3D 8 device with a small window, and helpers that draw and read back. */
#pragma once

#include "harness/windows.h"

#include <d3d8.h>

enum { SIDE = 64, RED = 0xffff0000, GREEN = 0xff00ff00, BLUE = 0xff0000ff, BLACK = 0xff000000, WHITE = 0xffffffff };

struct fixture {
    HWND window;
    IDirect3D8 *direct3d;
    IDirect3DDevice8 *device;
    D3DPRESENT_PARAMETERS parameters;
};

/* Creates the window and valid presentation parameters, but no device. */
struct fixture prepare(void);
HRESULT create_device(struct fixture *fixture, DWORD behaviour);
/* Also creates the device, turns lighting and culling off, and clears to black. */
struct fixture begin(void);
void end(struct fixture *fixture);

struct vertex {
    float x, y, z;
    D3DCOLOR colour;
    float u, v;
};

#define VERTEX_FVF (D3DFVF_XYZ | D3DFVF_DIFFUSE | D3DFVF_TEX1)

/* Fills a triangle strip of the viewport's full height, from `left` to `right` in clip space. */
void fill_strip(struct vertex strip[4], float left, float right, float z, D3DCOLOR colour);
void draw_quad(struct fixture *fixture, float z, D3DCOLOR colour);
void clear(struct fixture *fixture, D3DCOLOR colour);
D3DCOLOR colour_at(struct fixture *fixture, unsigned x, unsigned y); /* with alpha forced to 0xff */
void read_picture(struct fixture *fixture, D3DCOLOR picture[SIDE][SIDE]);
/* Creates a 1x1 managed texture. */
IDirect3DTexture8 *create_texture(struct fixture *f, D3DFORMAT format, const void *texel, size_t size);

#define RENDER(f, name, value) CALL((f)->device, SetRenderState, D3DRS_##name, value)
#define STAGE(f, stage, name, value) CALL((f)->device, SetTextureStageState, stage, D3DTSS_##name, value)

static inline DWORD bits_of(float value)
{
    union {
        float number;
        DWORD bits;
    } both = {value};

    return both.bits;
}
