#include "bench.h"

#include <d3d8.h>
#include <string.h>

#define WORLD_FVF (D3DFVF_XYZ | D3DFVF_DIFFUSE | D3DFVF_TEX1)
#define SCREEN_FVF (D3DFVF_XYZRHW | D3DFVF_DIFFUSE | D3DFVF_TEX1)
#define STATE(name, value) IDirect3DDevice8_SetRenderState(device, D3DRS_##name, value)
#define STAGE(stage, name, value) IDirect3DDevice8_SetTextureStageState(device, stage, D3DTSS_##name, value)

struct screen_vertex {
    float x, y, z, rhw;
    uint32_t colour;
    float u, v;
};

static IDirect3DDevice8 *device;
static IDirect3DSurface8 *back_buffer, *staging;
static IDirect3DBaseTexture8 *textures[MAX_TEXTURES];
static IDirect3DVertexBuffer8 *vertices[MAX_MESHES], *stream;
static IDirect3DIndexBuffer8 *indices[MAX_MESHES];
static DWORD vs, ps;

static void open_device(HWND window)
{
    IDirect3D8 *(WINAPI * create)(UINT) = entry_point("d3d8.dll", "Direct3DCreate8");
    IDirect3D8 *d3d = create(D3D_SDK_VERSION);
    if (!d3d) {
        check(E_FAIL, "Direct3DCreate8");
        return;
    }
    D3DPRESENT_PARAMETERS parameters = {WIDTH,
                                        HEIGHT,
                                        D3DFMT_X8R8G8B8,
                                        1,
                                        D3DMULTISAMPLE_NONE,
                                        D3DSWAPEFFECT_DISCARD,
                                        window,
                                        TRUE,
                                        TRUE,
                                        D3DFMT_D16,
                                        0,
                                        0,
                                        0};
    CHECK(IDirect3D8_CreateDevice(d3d, 0, D3DDEVTYPE_HAL, window,
                                  D3DCREATE_HARDWARE_VERTEXPROCESSING | D3DCREATE_FPU_PRESERVE, &parameters, &device));
    CHECK(IDirect3DDevice8_GetBackBuffer(device, 0, D3DBACKBUFFER_TYPE_MONO, &back_buffer));
    CHECK(IDirect3DDevice8_CreateImageSurface(device, WIDTH, HEIGHT, D3DFMT_X8R8G8B8, &staging));
}

static void begin(void)
{
    CHECK(IDirect3DDevice8_Clear(device, 0, NULL, D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER, 0, 1, 0));
}

static void read_back(uint32_t pixels[HEIGHT][WIDTH])
{
    D3DLOCKED_RECT lock;
    CHECK(IDirect3DDevice8_CopyRects(device, back_buffer, NULL, 0, staging, NULL));
    CHECK(IDirect3DSurface8_LockRect(staging, &lock, NULL, D3DLOCK_READONLY));
    for (int y = 0; y < HEIGHT; y++)
        memcpy(pixels[y], (char *)lock.pBits + y * lock.Pitch, sizeof(pixels[y]));
    IDirect3DSurface8_UnlockRect(staging);
}

static void present(void)
{
    CHECK(IDirect3DDevice8_Present(device, NULL, NULL, NULL, NULL));
}

static void create_shaders(void)
{
    static const DWORD declaration[] = {D3DVSD_STREAM(0), D3DVSD_REG(0, D3DVSDT_FLOAT3),
                                        D3DVSD_REG(5, D3DVSDT_D3DCOLOR), D3DVSD_REG(7, D3DVSDT_FLOAT2), D3DVSD_END()};
    static const DWORD vs_code[] = {
        0xfffe0101,                                                 /* vs.1.1 */
        0x00000004, 0xc00f0000, 0x90e40000, 0xa0e40000, 0xa0e40001, /* mad oPos, v0, c0, c1 */
        0x00000005, 0xd00f0000, 0x90e40005, 0xa0e40002,             /* mul oD0, v5, c2 */
        0x00000001, 0xe00f0000, 0x90e40007,                         /* mov oT0, v7 */
        0x00000001, 0xe00f0001, 0x90e40007,                         /* mov oT1, v7 */
        0x0000ffff,
    };
    static const DWORD ps_code[] = {
        0xffff0101,                                     /* ps.1.1 */
        0x00000042, 0xb00f0000,                         /* tex t0 */
        0x00000042, 0xb00f0001,                         /* tex t1 */
        0x00000005, 0x800f0000, 0xb0e40000, 0xb0e40001, /* mul r0, t0, t1 */
        0x00000005, 0x800f0000, 0x80e40000, 0x90e40000, /* mul r0, r0, v0 */
        0x0000ffff,
    };
    CHECK(IDirect3DDevice8_CreateVertexShader(device, declaration, vs_code, &vs, 0));
    CHECK(IDirect3DDevice8_CreatePixelShader(device, ps_code, &ps));
}

static void load(void)
{
    for (unsigned i = 0; i < texture_count; i++) {
        IDirect3DTexture8 *texture;
        D3DLOCKED_RECT lock;
        CHECK(IDirect3DDevice8_CreateTexture(device, 16, 16, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED, &texture));
        CHECK(IDirect3DTexture8_LockRect(texture, 0, &lock, NULL, 0));
        for (int texel = 0; texel < 16 * 16; texel++)
            ((uint32_t *)((char *)lock.pBits + texel / 16 * lock.Pitch))[texel % 16] = texture_colour(i);
        IDirect3DTexture8_UnlockRect(texture, 0);
        textures[i] = (IDirect3DBaseTexture8 *)texture;
    }
    for (unsigned i = 0; i < mesh_count; i++) {
        BYTE *data;
        CHECK(IDirect3DDevice8_CreateVertexBuffer(device, sizeof(quad), D3DUSAGE_WRITEONLY, WORLD_FVF, D3DPOOL_MANAGED,
                                                  &vertices[i]));
        CHECK(IDirect3DVertexBuffer8_Lock(vertices[i], 0, 0, &data, 0));
        memcpy(data, quad, sizeof(quad));
        IDirect3DVertexBuffer8_Unlock(vertices[i]);
        CHECK(IDirect3DDevice8_CreateIndexBuffer(device, sizeof(quad_indices), D3DUSAGE_WRITEONLY, D3DFMT_INDEX16,
                                                 D3DPOOL_MANAGED, &indices[i]));
        CHECK(IDirect3DIndexBuffer8_Lock(indices[i], 0, 0, &data, 0));
        memcpy(data, quad_indices, sizeof(quad_indices));
        IDirect3DIndexBuffer8_Unlock(indices[i]);
    }
    CHECK(IDirect3DDevice8_CreateVertexBuffer(device, STREAM_QUADS * 4 * sizeof(struct screen_vertex),
                                              D3DUSAGE_WRITEONLY | D3DUSAGE_DYNAMIC, SCREEN_FVF, D3DPOOL_DEFAULT,
                                              &stream));
    for (unsigned i = 0; i < 4; i++) {
        D3DLIGHT8 light = {.Type = D3DLIGHT_POINT + i % 3,
                           .Diffuse = {1, 1, 1, 1},
                           .Direction = {0, 0, 1},
                           .Range = 10,
                           .Falloff = 1,
                           .Attenuation0 = 1,
                           .Theta = 1,
                           .Phi = 2};
        CHECK(IDirect3DDevice8_SetLight(device, i, &light));
    }
    create_shaders();
}

/* The materials differ, yet each paints an opaque quad on black in the same way. */
static void set_material(unsigned material)
{
    static const DWORD opaque[SCALE] = {
        D3DTOP_MODULATE,  D3DTOP_SELECTARG2,  D3DTOP_MODULATE2X, D3DTOP_MODULATE4X,        D3DTOP_ADD,
        D3DTOP_ADDSIGNED, D3DTOP_ADDSIGNED2X, D3DTOP_ADDSMOOTH,  D3DTOP_BLENDTEXTUREALPHA, D3DTOP_BLENDCURRENTALPHA};

    STATE(ALPHABLENDENABLE, material & 1);
    STATE(DESTBLEND, material & 2 ? D3DBLEND_ONE : D3DBLEND_ZERO);
    STATE(ALPHATESTENABLE, material >> 2 & 1);
    STATE(ZWRITEENABLE, material >> 1 & 1);
    STATE(CULLMODE, material & 8 ? D3DCULL_NONE : D3DCULL_CCW);
    STATE(LIGHTING, material >> 4 & 1);
    STAGE(0, MINFILTER, material & 8 ? D3DTEXF_LINEAR : D3DTEXF_POINT);
    STAGE(1, ADDRESSU, material & 4 ? D3DTADDRESS_CLAMP : D3DTADDRESS_WRAP);
    STAGE(1, ALPHAOP, material < MATERIALS && material & 2 ? D3DTOP_SELECTARG1 : opaque[material / MATERIALS]);
}

static void set_mesh(unsigned mesh)
{
    IDirect3DDevice8_SetStreamSource(device, 0, vertices[mesh], sizeof(struct vertex));
    IDirect3DDevice8_SetIndices(device, indices[mesh], 0);
}

static void set_textures(const unsigned texture[4])
{
    IDirect3DDevice8_SetTexture(device, 0, textures[texture[0]]);
    IDirect3DDevice8_SetTexture(device, 1, textures[texture[1]]);
}

static void begin_scene(DWORD vertex_shader, DWORD tint_source)
{
    CHECK(IDirect3DDevice8_BeginScene(device));
    IDirect3DDevice8_SetVertexShader(device, vertex_shader);
    IDirect3DDevice8_LightEnable(device, 0, TRUE);
    STATE(ALPHAFUNC, D3DCMP_GREATER);
    STAGE(0, COLORARG2, tint_source);
    STAGE(1, COLOROP, D3DTOP_MODULATE);
    STAGE(1, TEXCOORDINDEX, 0);
    set_material(0);
    set_mesh(0);
    set_textures(first_textures);
}

/* Direct3D 8 puts pixel centres on whole coordinates: shift by half a pixel. */
static float left(const struct draw *draw)
{
    return draw->x - 1.0f / WIDTH;
}

static float bottom(const struct draw *draw)
{
    return draw->y + 1.0f / HEIGHT;
}

static void paint(const struct draw *draw)
{
    D3DMATRIX world = {
        .m = {{CELL_WIDTH, 0, 0, 0}, {0, CELL_HEIGHT, 0, 0}, {0, 0, 1, 0}, {left(draw), bottom(draw), 0, 1}}};
    IDirect3DDevice8_SetTransform(device, D3DTS_WORLD, &world);
    STATE(TEXTUREFACTOR, draw->tint);
    IDirect3DDevice8_DrawIndexedPrimitive(device, D3DPT_TRIANGLELIST, 0, 4, 0, 2);
}

static void transforms_frame(const struct draw *draws, unsigned number)
{
    begin_scene(WORLD_FVF, D3DTA_TFACTOR);
    for (unsigned i = 0; i < draw_count; i++)
        paint(&draws[i]);
    IDirect3DDevice8_EndScene(device);
}

static void materials_frame(const struct draw *draws, unsigned number)
{
    begin_scene(WORLD_FVF, D3DTA_TFACTOR);
    for (unsigned i = 0; i < draw_count; i++) {
        set_material(draws[i].material);
        set_mesh(draws[i].mesh);
        set_textures(draws[i].texture);
        paint(&draws[i]);
    }
    IDirect3DDevice8_EndScene(device);
}

static void shaders_frame(const struct draw *draws, unsigned number)
{
    begin_scene(vs, D3DTA_DIFFUSE);
    IDirect3DDevice8_SetPixelShader(device, ps);
    for (unsigned i = 0; i < draw_count; i++) {
        float values[3][4] = {{CELL_WIDTH, CELL_HEIGHT, 1, 1}, {left(&draws[i]), bottom(&draws[i]), 0, 0}};
        unpack(draws[i].tint, values[2]);
        IDirect3DDevice8_SetVertexShaderConstant(device, 0, values, 3);
        set_mesh(draws[i].mesh);
        set_textures(draws[i].texture);
        IDirect3DDevice8_DrawIndexedPrimitive(device, D3DPT_TRIANGLELIST, 0, 4, 0, 2);
    }
    IDirect3DDevice8_EndScene(device);
}

static void write_screen_sprite(struct screen_vertex *out, const struct draw *draws, unsigned index)
{
    if (index % DRAWS_PER_TEXTURE == 0)
        set_textures(draws[index].texture);
    unsigned column = index % COLUMNS, row = index / COLUMNS;
    float x = (float)(column * 2) - 0.5f, y = (float)(row * 2) - 0.5f;
    for (unsigned v = 0; v < 4; v++)
        out[v] = (struct screen_vertex){x + 2 * quad[v].u, y + 2 * quad[v].v, 0.5f,     1,
                                        draws[index].tint, quad[v].u,         quad[v].v};
}

static void user_pointer_frame(const struct draw *draws, unsigned number)
{
    begin_scene(SCREEN_FVF, D3DTA_DIFFUSE);
    for (unsigned i = 0; i < draw_count; i++) {
        struct screen_vertex sprite[4];
        write_screen_sprite(sprite, draws, i);
        IDirect3DDevice8_DrawPrimitiveUP(device, D3DPT_TRIANGLESTRIP, 2, sprite, sizeof(*sprite));
    }
    IDirect3DDevice8_EndScene(device);
}

static void stream_frame(const struct draw *draws, unsigned number)
{
    const UINT size = sizeof(struct screen_vertex);
    begin_scene(SCREEN_FVF, D3DTA_DIFFUSE);
    IDirect3DDevice8_SetStreamSource(device, 0, stream, size);
    for (unsigned i = 0; i < draw_count; i++) {
        unsigned first = i % STREAM_QUADS * 4;
        BYTE *data;
        CHECK(IDirect3DVertexBuffer8_Lock(stream, first * size, 4 * size, &data,
                                          first ? D3DLOCK_NOOVERWRITE : D3DLOCK_DISCARD));
        write_screen_sprite((struct screen_vertex *)data, draws, i);
        IDirect3DVertexBuffer8_Unlock(stream);
        IDirect3DDevice8_DrawPrimitive(device, D3DPT_TRIANGLESTRIP, first, 2);
    }
    IDirect3DDevice8_EndScene(device);
}

/* A new combination of fixed-function state in each frame but the first and the last. */
static void first_use_frame(const struct draw *draws, unsigned number)
{
    uint32_t bits = number % FIRST_USES ? scramble(number) : 0;
    begin_scene(WORLD_FVF, D3DTA_TFACTOR);
    set_material(bits % MATERIALS);
    for (unsigned i = 1; i < 4; i++)
        IDirect3DDevice8_LightEnable(device, i, bits >> (4 + i) & 1);
    STATE(FOGENABLE, bits >> 8 & 1);
    STATE(FOGVERTEXMODE, bits >> 9 & 3);
    STATE(SPECULARENABLE, bits >> 11 & 1);
    STATE(SHADEMODE, bits >> 12 & 1 ? D3DSHADE_FLAT : D3DSHADE_GOURAUD);
    STAGE(0, COLOROP, D3DTOP_MODULATE + (bits >> 13 & 7));
    STAGE(0, COLORARG2, bits >> 16 & 1 ? D3DTA_DIFFUSE : D3DTA_TFACTOR);
    STAGE(1, COLOROP, D3DTOP_MODULATE + (bits >> 17 & 7));
    STAGE(1, TEXCOORDINDEX, bits >> 20 & 1 ? D3DTSS_TCI_CAMERASPACEPOSITION : 0);
    for (unsigned i = 0; i < COLUMNS; i++)
        paint(&draws[i]);
    IDirect3DDevice8_EndScene(device);
}

static uint32_t textured(uint32_t tint, const unsigned texture[4])
{
    return modulate(modulate(tint, texture_colour(texture[0])), texture_colour(texture[1]));
}

static uint32_t expect_plain(const struct draw *draws, unsigned index)
{
    return textured(draws[index].tint, first_textures);
}

static uint32_t expect_textured(const struct draw *draws, unsigned index)
{
    return textured(draws[index].tint, draws[index].texture);
}

static uint32_t expect_sprite(const struct draw *draws, unsigned index)
{
    return textured(draws[index].tint, draws[index - index % DRAWS_PER_TEXTURE].texture);
}

static const struct scene scenes[] = {
    {"transforms", load, transforms_frame, expect_plain, false},
    {"materials", load, materials_frame, expect_textured, false},
    {"shaders", load, shaders_frame, expect_textured, false},
    {"user-pointer", load, user_pointer_frame, expect_sprite, false},
    {"stream", load, stream_frame, expect_sprite, false},
    {"first-use", load, first_use_frame, expect_plain, true},
    {0},
};

const struct api d3d8_api = {"d3d8", open_device, begin, read_back, present, scenes};
