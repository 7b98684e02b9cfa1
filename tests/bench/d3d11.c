#include "bench.h"

#include <d3d11.h>
#include <string.h>

enum { STATES = 4, DRAWS_PER_PASS = 32, DRAWS_PER_READ = 1024, READS_IN_FLIGHT = 4 };

static const GUID texture2d_iid = {0x6f15aaf2, 0xd208, 0x4e89, {0x9a, 0xb4, 0x48, 0x95, 0x35, 0xd3, 0x4f, 0x9c}};
static const UINT stride = sizeof(struct vertex), no_offset;
static const D3D11_VIEWPORT viewport = {0, 0, WIDTH, HEIGHT, 0, 1};

static ID3D11Device *device;
static ID3D11DeviceContext *immediate, *deferred[2];
static IDXGISwapChain *swapchain;
static ID3D11Resource *back_buffer, *staging;
static ID3D11RenderTargetView *target, *scratch_target, *alpha_target;
static ID3D11DepthStencilView *depth;
static ID3D11ShaderResourceView *textures[MAX_TEXTURES], *scratch_texture;
static ID3D11Buffer *vertices[MAX_MESHES], *indices[MAX_MESHES], *constants, *stream;
static ID3D11VertexShader *vertex_shaders[MAX_MATERIALS];
static ID3D11PixelShader *pixel_shaders[MAX_MATERIALS];
static ID3D11InputLayout *layout;
static ID3D11BlendState *blends[STATES], *dual_source;
static ID3D11RasterizerState *rasterizers[STATES], *wireframe;
static ID3D11DepthStencilState *depth_states[STATES];
static ID3D11SamplerState *samplers[STATES];

static ID3D11Resource *create_texture(UINT width, UINT height, DXGI_FORMAT format, UINT bind, const uint32_t *texels)
{
    D3D11_TEXTURE2D_DESC desc = {width,
                                 height,
                                 1,
                                 1,
                                 format,
                                 {1, 0},
                                 bind ? D3D11_USAGE_DEFAULT : D3D11_USAGE_STAGING,
                                 bind,
                                 bind ? 0 : D3D11_CPU_ACCESS_READ,
                                 0};
    D3D11_SUBRESOURCE_DATA data = {texels, width * 4, 0};
    ID3D11Texture2D *texture;
    CHECK(ID3D11Device_CreateTexture2D(device, &desc, texels ? &data : NULL, &texture));
    return (ID3D11Resource *)texture;
}

static ID3D11ShaderResourceView *create_solid_texture(uint32_t colour)
{
    uint32_t texels[16 * 16];
    for (unsigned i = 0; i < ARRAYSIZE(texels); i++)
        texels[i] = colour;
    ID3D11Resource *texture = create_texture(16, 16, DXGI_FORMAT_B8G8R8A8_UNORM, D3D11_BIND_SHADER_RESOURCE, texels);
    ID3D11ShaderResourceView *view;
    CHECK(ID3D11Device_CreateShaderResourceView(device, texture, NULL, &view));
    ID3D11Resource_Release(texture);
    return view;
}

/* Immutable if it has contents, else dynamic. */
static ID3D11Buffer *create_buffer(UINT size, UINT bind, const void *contents)
{
    D3D11_BUFFER_DESC desc = {size, contents ? D3D11_USAGE_IMMUTABLE : D3D11_USAGE_DYNAMIC,
                              bind, contents ? 0 : D3D11_CPU_ACCESS_WRITE,
                              0,    0};
    D3D11_SUBRESOURCE_DATA data = {contents, 0, 0};
    ID3D11Buffer *buffer;
    CHECK(ID3D11Device_CreateBuffer(device, &desc, contents ? &data : NULL, &buffer));
    return buffer;
}

static void open_device(HWND window)
{
    DXGI_SWAP_CHAIN_DESC desc = {{.Width = WIDTH, .Height = HEIGHT, .Format = DXGI_FORMAT_B8G8R8A8_UNORM},
                                 {1, 0},
                                 DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                 2,
                                 window,
                                 TRUE,
                                 DXGI_SWAP_EFFECT_DISCARD,
                                 0};
    PFN_D3D11_CREATE_DEVICE_AND_SWAP_CHAIN create = entry_point("d3d11.dll", "D3D11CreateDeviceAndSwapChain");
    CHECK(create(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &desc, &swapchain, &device, NULL,
                 &immediate));
    CHECK(IDXGISwapChain_GetBuffer(swapchain, 0, &texture2d_iid, (void **)&back_buffer));
    CHECK(ID3D11Device_CreateRenderTargetView(device, back_buffer, NULL, &target));
    ID3D11Resource *depth_buffer = create_texture(WIDTH, HEIGHT, DXGI_FORMAT_D32_FLOAT, D3D11_BIND_DEPTH_STENCIL, NULL);
    CHECK(ID3D11Device_CreateDepthStencilView(device, depth_buffer, NULL, &depth));
    staging = create_texture(WIDTH, HEIGHT, DXGI_FORMAT_B8G8R8A8_UNORM, 0, NULL);
}

static void begin(void)
{
    ID3D11DeviceContext_ClearRenderTargetView(immediate, target, (float[4]){0});
    ID3D11DeviceContext_ClearDepthStencilView(immediate, depth, D3D11_CLEAR_DEPTH, 1, 0);
}

static void read_back(uint32_t pixels[HEIGHT][WIDTH])
{
    D3D11_MAPPED_SUBRESOURCE map;
    ID3D11DeviceContext_CopyResource(immediate, staging, back_buffer);
    CHECK(ID3D11DeviceContext_Map(immediate, staging, 0, D3D11_MAP_READ, 0, &map));
    for (unsigned y = 0; y < HEIGHT; y++)
        memcpy(pixels[y], (char *)map.pData + y * map.RowPitch, sizeof(pixels[y]));
    ID3D11DeviceContext_Unmap(immediate, staging, 0);
}

static void present(void)
{
    CHECK(IDXGISwapChain_Present(swapchain, 0, 0));
}

static ID3D11BlendState *create_blend(BOOL enable, D3D11_BLEND source, D3D11_BLEND destination)
{
    D3D11_BLEND_DESC desc = {.RenderTarget = {{enable, source, destination, D3D11_BLEND_OP_ADD, D3D11_BLEND_ONE,
                                               D3D11_BLEND_ZERO, D3D11_BLEND_OP_ADD, D3D11_COLOR_WRITE_ENABLE_ALL}}};
    ID3D11BlendState *state;
    CHECK(ID3D11Device_CreateBlendState(device, &desc, &state));
    return state;
}

/* The states differ, yet each paints an opaque quad on black in the same way. */
static void create_states(void)
{
    for (int i = 0; i < STATES; i++) {
        blends[i] = create_blend(i != 0, i & 1 ? D3D11_BLEND_SRC_ALPHA : D3D11_BLEND_ONE,
                                 i & 2 ? D3D11_BLEND_ONE : D3D11_BLEND_INV_SRC_ALPHA);
        D3D11_RASTERIZER_DESC rasterizer = {.FillMode = D3D11_FILL_SOLID,
                                            .CullMode = i & 1 ? D3D11_CULL_NONE : D3D11_CULL_BACK,
                                            .DepthBias = i & 2,
                                            .DepthClipEnable = TRUE};
        CHECK(ID3D11Device_CreateRasterizerState(device, &rasterizer, &rasterizers[i]));
        D3D11_DEPTH_STENCIL_DESC depth_state = {.DepthEnable = TRUE,
                                                .DepthWriteMask = i & 1,
                                                .DepthFunc =
                                                    i & 2 ? D3D11_COMPARISON_ALWAYS : D3D11_COMPARISON_LESS_EQUAL};
        CHECK(ID3D11Device_CreateDepthStencilState(device, &depth_state, &depth_states[i]));
        D3D11_TEXTURE_ADDRESS_MODE mode = i & 2 ? D3D11_TEXTURE_ADDRESS_WRAP : D3D11_TEXTURE_ADDRESS_CLAMP;
        D3D11_SAMPLER_DESC sampler = {i & 1 ? D3D11_FILTER_MIN_MAG_MIP_LINEAR : D3D11_FILTER_MIN_MAG_MIP_POINT,
                                      mode,
                                      mode,
                                      mode,
                                      .ComparisonFunc = D3D11_COMPARISON_NEVER,
                                      .MaxLOD = D3D11_FLOAT32_MAX};
        CHECK(ID3D11Device_CreateSamplerState(device, &sampler, &samplers[i]));
    }
    dual_source = create_blend(TRUE, D3D11_BLEND_ONE, D3D11_BLEND_SRC1_COLOR);
    D3D11_RASTERIZER_DESC lines = {
        .FillMode = D3D11_FILL_WIREFRAME, .CullMode = D3D11_CULL_NONE, .DepthClipEnable = TRUE};
    CHECK(ID3D11Device_CreateRasterizerState(device, &lines, &wireframe));
}

enum first_use_kind {
    PLAIN_A,
    BLENDED,
    WIREFRAME,
    PLAIN_B,
    DUAL_SOURCE,
    OTHER_PAIR,
    ALPHA_TARGET,
    PLAIN_C,
    FIRST_USE_KINDS
};

static void load_assets(unsigned shader_count, bool first_use)
{
    static const D3D11_INPUT_ELEMENT_DESC elements[] = {
        {"POSITION", 0, DXGI_FORMAT_R32G32B32_FLOAT, 0, 0, D3D11_INPUT_PER_VERTEX_DATA, 0},
        {"COLOR", 0, DXGI_FORMAT_B8G8R8A8_UNORM, 0, 12, D3D11_INPUT_PER_VERTEX_DATA, 0},
        {"TEXCOORD", 0, DXGI_FORMAT_R32G32_FLOAT, 0, 16, D3D11_INPUT_PER_VERTEX_DATA, 0},
    };
    for (unsigned i = 0; i < shader_count; i++) {
        struct bytecode vs = vertex_shader(i), ps = pixel_shader(i, first_use && i % FIRST_USE_KINDS == DUAL_SOURCE);
        CHECK(ID3D11Device_CreateVertexShader(device, vs.data, vs.size, NULL, &vertex_shaders[i]));
        CHECK(ID3D11Device_CreatePixelShader(device, ps.data, ps.size, NULL, &pixel_shaders[i]));
        if (i == 0)
            CHECK(ID3D11Device_CreateInputLayout(device, elements, ARRAYSIZE(elements), vs.data, vs.size, &layout));
    }
    for (unsigned i = 0; i < texture_count; i++)
        textures[i] = create_solid_texture(texture_colour(i));
    for (unsigned i = 0; i < mesh_count; i++) {
        vertices[i] = create_buffer(sizeof(quad), D3D11_BIND_VERTEX_BUFFER, quad);
        indices[i] = create_buffer(sizeof(quad_indices), D3D11_BIND_INDEX_BUFFER, quad_indices);
    }
    constants = create_buffer(sizeof(struct constants), D3D11_BIND_CONSTANT_BUFFER, NULL);
    stream = create_buffer(STREAM_QUADS * sizeof(quad), D3D11_BIND_VERTEX_BUFFER, NULL);
    ID3D11Resource *scratch = create_texture(WIDTH, HEIGHT, DXGI_FORMAT_B8G8R8A8_UNORM,
                                             D3D11_BIND_RENDER_TARGET | D3D11_BIND_SHADER_RESOURCE, NULL);
    CHECK(ID3D11Device_CreateRenderTargetView(device, scratch, NULL, &scratch_target));
    CHECK(ID3D11Device_CreateShaderResourceView(device, scratch, NULL, &scratch_texture));
    ID3D11Resource *alpha = create_texture(WIDTH, HEIGHT, DXGI_FORMAT_A8_UNORM, D3D11_BIND_RENDER_TARGET, NULL);
    CHECK(ID3D11Device_CreateRenderTargetView(device, alpha, NULL, &alpha_target));
    for (unsigned i = 0; i < ARRAYSIZE(deferred); i++)
        CHECK(ID3D11Device_CreateDeferredContext(device, 0, &deferred[i]));
    create_states();
}

static void load_one(void)
{
    load_assets(1, false);
}

static void load_materials(void)
{
    load_assets(material_count, false);
}

static void load_first_use(void)
{
    load_assets(FIRST_USES + 1, true);
}

static void set_material(ID3D11DeviceContext *context, unsigned material)
{
    ID3D11DeviceContext_VSSetShader(context, vertex_shaders[material], NULL, 0);
    ID3D11DeviceContext_PSSetShader(context, pixel_shaders[material], NULL, 0);
    ID3D11DeviceContext_OMSetBlendState(context, blends[material % STATES], NULL, ~0u);
    ID3D11DeviceContext_RSSetState(context, rasterizers[material / 2 % STATES]);
    ID3D11DeviceContext_OMSetDepthStencilState(context, depth_states[material / 4 % STATES], 0);
    ID3D11DeviceContext_PSSetSamplers(context, 0, 1, &samplers[material / 8 % STATES]);
}

static void set_mesh(ID3D11DeviceContext *context, unsigned mesh)
{
    ID3D11DeviceContext_IASetVertexBuffers(context, 0, 1, &vertices[mesh], &stride, &no_offset);
    ID3D11DeviceContext_IASetIndexBuffer(context, indices[mesh], DXGI_FORMAT_R16_UINT, 0);
}

static void set_textures(ID3D11DeviceContext *context, const unsigned texture[4])
{
    ID3D11ShaderResourceView *views[] = {textures[texture[0]], textures[texture[1]], textures[texture[2]],
                                         textures[texture[3]]};
    ID3D11DeviceContext_PSSetShaderResources(context, 0, 4, views);
}

static void set_defaults(ID3D11DeviceContext *context)
{
    set_textures(context, first_textures);
    ID3D11DeviceContext_OMSetRenderTargets(context, 1, &target, depth);
    ID3D11DeviceContext_RSSetViewports(context, 1, &viewport);
    ID3D11DeviceContext_IASetInputLayout(context, layout);
    ID3D11DeviceContext_IASetPrimitiveTopology(context, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D11DeviceContext_VSSetConstantBuffers(context, 0, 1, &constants);
    ID3D11DeviceContext_PSSetConstantBuffers(context, 0, 1, &constants);
    set_material(context, 0);
    set_mesh(context, 0);
}

static void *map(ID3D11DeviceContext *context, ID3D11Buffer *buffer, D3D11_MAP kind)
{
    D3D11_MAPPED_SUBRESOURCE mapped;
    CHECK(ID3D11DeviceContext_Map(context, (ID3D11Resource *)buffer, 0, kind, 0, &mapped));
    return mapped.pData;
}

static void paint(ID3D11DeviceContext *context, const struct draw *draw)
{
    write_constants(map(context, constants, D3D11_MAP_WRITE_DISCARD), draw);
    ID3D11DeviceContext_Unmap(context, (ID3D11Resource *)constants, 0);
    ID3D11DeviceContext_DrawIndexed(context, 6, 0, 0);
}

static void constants_frame(const struct draw *draws, unsigned number)
{
    set_defaults(immediate);
    for (unsigned i = 0; i < draw_count; i++)
        paint(immediate, &draws[i]);
}

static void textures_frame(const struct draw *draws, unsigned number)
{
    set_defaults(immediate);
    for (unsigned i = 0; i < draw_count; i++) {
        set_textures(immediate, draws[i].texture);
        paint(immediate, &draws[i]);
    }
}

static void record_materials(ID3D11DeviceContext *context, const struct draw *draws, unsigned count)
{
    set_defaults(context);
    for (unsigned i = 0; i < count; i++) {
        set_material(context, draws[i].material);
        set_mesh(context, draws[i].mesh);
        set_textures(context, draws[i].texture);
        paint(context, &draws[i]);
    }
}

static void materials_frame(const struct draw *draws, unsigned number)
{
    record_materials(immediate, draws, draw_count);
}

static void execute(ID3D11DeviceContext *context)
{
    ID3D11CommandList *list;
    CHECK(ID3D11DeviceContext_FinishCommandList(context, FALSE, &list));
    ID3D11DeviceContext_ExecuteCommandList(immediate, list, FALSE);
    ID3D11CommandList_Release(list);
}

static void deferred_frame(const struct draw *draws, unsigned number)
{
    record_materials(deferred[0], draws, draw_count);
    execute(deferred[0]);
}

static void record_half(unsigned half, const struct draw *draws)
{
    record_materials(deferred[half], draws + half * draw_count / 2, draw_count / 2);
}

static void threads_frame(const struct draw *draws, unsigned number)
{
    on_two_threads(record_half, draws);
    execute(deferred[0]);
    execute(deferred[1]);
}

static void stream_frame(const struct draw *draws, unsigned number)
{
    set_defaults(immediate);
    write_constants(map(immediate, constants, D3D11_MAP_WRITE_DISCARD), &(struct draw){.tint = ~0u});
    ID3D11DeviceContext_Unmap(immediate, (ID3D11Resource *)constants, 0);
    ID3D11DeviceContext_IASetVertexBuffers(immediate, 0, 1, &stream, &stride, &no_offset);
    for (unsigned i = 0; i < draw_count; i++) {
        unsigned first = i % STREAM_QUADS * 4;
        struct vertex *out = map(immediate, stream, first ? D3D11_MAP_WRITE_NO_OVERWRITE : D3D11_MAP_WRITE_DISCARD);
        write_sprite(out + first, &draws[i]);
        ID3D11DeviceContext_Unmap(immediate, (ID3D11Resource *)stream, 0);
        if (i % DRAWS_PER_TEXTURE == 0)
            set_textures(immediate, draws[i].texture);
        ID3D11DeviceContext_DrawIndexed(immediate, 6, 0, (INT)first);
    }
}

/* Clear and draw into a texture, then sample it. */
static void passes_frame(const struct draw *draws, unsigned number)
{
    set_defaults(immediate);
    for (unsigned i = 0; i < draw_count; i++) {
        if (i % DRAWS_PER_PASS == 0) {
            float colour[4];
            unpack(texture_colour(draws[i].texture[0]), colour);
            set_textures(immediate, first_textures);
            ID3D11DeviceContext_OMSetRenderTargets(immediate, 1, &scratch_target, NULL);
            ID3D11DeviceContext_ClearRenderTargetView(immediate, scratch_target, colour);
            paint(immediate, &draws[0]);
            ID3D11DeviceContext_OMSetRenderTargets(immediate, 1, &target, depth);
            ID3D11DeviceContext_PSSetShaderResources(immediate, 0, 1, &scratch_texture);
        }
        paint(immediate, &draws[i]);
    }
}

static uint32_t expect_passes(const struct draw *draws, unsigned index)
{
    return shaded(draws[index].tint, (unsigned[]){draws[index - index % DRAWS_PER_PASS].texture[0], 1, 2, 3}, 0);
}

/* Create, use and release a texture and a vertex buffer, as a game does while it streams a level in. */
static void creation_frame(const struct draw *draws, unsigned number)
{
    set_defaults(immediate);
    for (unsigned i = 0; i < draw_count; i++) {
        if (i % DRAWS_PER_PASS == 0) {
            ID3D11ShaderResourceView *view = create_solid_texture(texture_colour(draws[i].texture[0]));
            ID3D11Buffer *buffer = create_buffer(sizeof(quad), D3D11_BIND_VERTEX_BUFFER, quad);
            ID3D11DeviceContext_PSSetShaderResources(immediate, 0, 1, &view);
            ID3D11DeviceContext_IASetVertexBuffers(immediate, 0, 1, &buffer, &stride, &no_offset);
            ID3D11ShaderResourceView_Release(view);
            ID3D11Buffer_Release(buffer);
        }
        paint(immediate, &draws[i]);
    }
}

static void load_updates(void)
{
    const D3D11_BUFFER_DESC desc = {sizeof(struct constants), D3D11_USAGE_DEFAULT, D3D11_BIND_CONSTANT_BUFFER};
    load_one();
    CHECK(ID3D11Device_CreateBuffer(device, &desc, NULL, &constants));
}

static void updates_frame(const struct draw *draws, unsigned number)
{
    set_defaults(immediate);
    for (unsigned i = 0; i < draw_count; i++) {
        struct constants values;
        write_constants(&values, &draws[i]);
        ID3D11DeviceContext_UpdateSubresource(immediate, (ID3D11Resource *)constants, 0, NULL, &values, 0, 0);
        ID3D11DeviceContext_DrawIndexed(immediate, 6, 0, 0);
    }
}

static ID3D11UnorderedAccessView *computed_uav;
static ID3D11ShaderResourceView *computed_texture;

static void load_compute(void)
{
    struct bytecode code = compute_shader();
    ID3D11ComputeShader *shader;
    ID3D11Resource *texture = create_texture(16, 16, DXGI_FORMAT_R8G8B8A8_UNORM,
                                             D3D11_BIND_UNORDERED_ACCESS | D3D11_BIND_SHADER_RESOURCE, NULL);
    load_one();
    CHECK(ID3D11Device_CreateUnorderedAccessView(device, texture, NULL, &computed_uav));
    CHECK(ID3D11Device_CreateShaderResourceView(device, texture, NULL, &computed_texture));
    CHECK(ID3D11Device_CreateComputeShader(device, code.data, code.size, NULL, &shader));
    ID3D11DeviceContext_CSSetShader(immediate, shader, NULL, 0);
    ID3D11DeviceContext_CSSetConstantBuffers(immediate, 0, 1, &constants);
}

/* Fill a texture with a compute shader, then sample it. */
static void compute_frame(const struct draw *draws, unsigned number)
{
    ID3D11UnorderedAccessView *none = NULL;
    set_defaults(immediate);
    for (unsigned i = 0; i < draw_count; i++) {
        if (i % DRAWS_PER_PASS == 0) {
            write_constants(map(immediate, constants, D3D11_MAP_WRITE_DISCARD),
                            &(struct draw){.tint = texture_colour(draws[i].texture[0])});
            ID3D11DeviceContext_Unmap(immediate, (ID3D11Resource *)constants, 0);
            set_textures(immediate, first_textures);
            ID3D11DeviceContext_CSSetUnorderedAccessViews(immediate, 0, 1, &computed_uav, NULL);
            ID3D11DeviceContext_Dispatch(immediate, 1, 1, 1);
            ID3D11DeviceContext_CSSetUnorderedAccessViews(immediate, 0, 1, &none, NULL);
            ID3D11DeviceContext_PSSetShaderResources(immediate, 0, 1, &computed_texture);
        }
        paint(immediate, &draws[i]);
    }
}

/* Upload new texels to one texture after another, and draw with each. The first four textures never change. */
static void streaming_frame(const struct draw *draws, unsigned number)
{
    set_defaults(immediate);
    for (unsigned i = 0; i < draw_count; i++) {
        if (i % DRAWS_PER_PASS == 0) {
            ID3D11ShaderResourceView *view = textures[4 + i / DRAWS_PER_PASS % (texture_count - 4)];
            ID3D11Resource *texture;
            uint32_t texels[16 * 16], colour = texture_colour(draws[i].texture[0]);
            for (unsigned texel = 0; texel < ARRAYSIZE(texels); texel++)
                texels[texel] = colour;
            ID3D11ShaderResourceView_GetResource(view, &texture);
            ID3D11DeviceContext_UpdateSubresource(immediate, texture, 0, NULL, texels, 16 * 4, 0);
            ID3D11Resource_Release(texture);
            ID3D11DeviceContext_PSSetShaderResources(immediate, 0, 1, &view);
        }
        paint(immediate, &draws[i]);
    }
}

static ID3D11Resource *samples[READS_IN_FLIGHT];

static void load_read_back(void)
{
    load_one();
    for (unsigned i = 0; i < READS_IN_FLIGHT; i++)
        samples[i] = create_texture(16, 16, DXGI_FORMAT_B8G8R8A8_UNORM, 0, NULL);
}

/* Copy a corner of the picture, and read the oldest such copy, as games do for exposure and picking. */
static void read_back_frame(const struct draw *draws, unsigned number)
{
    set_defaults(immediate);
    for (unsigned i = 0; i < draw_count; i++) {
        if (i % DRAWS_PER_READ == 0) {
            ID3D11Resource *sample = samples[i / DRAWS_PER_READ % READS_IN_FLIGHT];
            D3D11_MAPPED_SUBRESOURCE mapped;
            CHECK(ID3D11DeviceContext_Map(immediate, sample, 0, D3D11_MAP_READ, 0, &mapped));
            ID3D11DeviceContext_Unmap(immediate, sample, 0);
            ID3D11DeviceContext_CopySubresourceRegion(immediate, sample, 0, 0, 0, 0, back_buffer, 0,
                                                      &(D3D11_BOX){0, 0, 0, 16, 16, 1});
        }
        paint(immediate, &draws[i]);
    }
}

static void first_use_frame(const struct draw *draws, unsigned number)
{
    set_defaults(immediate);
    ID3D11DeviceContext_VSSetShader(immediate, vertex_shaders[number - (number % FIRST_USE_KINDS == OTHER_PAIR)], NULL,
                                    0);
    ID3D11DeviceContext_PSSetShader(immediate, pixel_shaders[number], NULL, 0);
    if (number % FIRST_USE_KINDS == BLENDED)
        ID3D11DeviceContext_OMSetBlendState(immediate, blends[1], NULL, ~0u);
    if (number % FIRST_USE_KINDS == WIREFRAME)
        ID3D11DeviceContext_RSSetState(immediate, wireframe);
    if (number % FIRST_USE_KINDS == DUAL_SOURCE)
        ID3D11DeviceContext_OMSetBlendState(immediate, dual_source, NULL, ~0u);
    if (number % FIRST_USE_KINDS == ALPHA_TARGET)
        ID3D11DeviceContext_OMSetRenderTargets(immediate, 1, &alpha_target, NULL);
    for (unsigned i = 0; i < COLUMNS; i++)
        paint(immediate, &draws[i]);
}

static const struct scene scenes[] = {
    {"constants", load_one, constants_frame, expect_tint, false},
    {"textures", load_one, textures_frame, expect_textures, false},
    {"materials", load_materials, materials_frame, expect_material, false},
    {"deferred", load_materials, deferred_frame, expect_material, false},
    {"stream", load_one, stream_frame, expect_stream, false},
    {"passes", load_one, passes_frame, expect_passes, false},
    {"creation", load_one, creation_frame, expect_passes, false},
    {"updates", load_updates, updates_frame, expect_tint, false},
    {"compute", load_compute, compute_frame, expect_passes, false},
    {"streaming", load_one, streaming_frame, expect_passes, false},
    {"read-back", load_read_back, read_back_frame, expect_tint, false},
    {"threads", load_materials, threads_frame, expect_material, false},
    {"first-use", load_first_use, first_use_frame, expect_tint, true},
    {0},
};

const struct api d3d11_api = {"d3d11", open_device, begin, read_back, present, scenes};
