/* Direct3D 10 through d3d10core.dll: its own structs and rules, on objects that are also Direct3D 11's. */
#include "d3d11/fixture.h"

#include <d3d10_1.h>

HRESULT WINAPI D3D10CoreCreateDevice(IDXGIFactory *factory, IDXGIAdapter *adapter, UINT flags, D3D_FEATURE_LEVEL level,
                                     ID3D10Device **out);

static ID3D10Device1 *device10;

#define MAKE(method, ...) \
    ({ \
        void *made = NULL; \
        REQUIRE_OK(CALL(device10, method, __VA_ARGS__, (void *)&made)); \
        keep(made); \
    })

/* Also stores the device's Direct3D 11 interfaces in the fixture, for readback. */
static void open_d3d10_device(UINT flags)
{
    IDXGIFactory *factory;
    IDXGIAdapter *adapter;

    REQUIRE_OK(CreateDXGIFactory(&IID_IDXGIFactory, (void **)&factory));
    REQUIRE_OK(CALL((IDXGIFactory *)keep(factory), EnumAdapters, 0, &adapter));
    REQUIRE_OK(
        D3D10CoreCreateDevice(factory, keep(adapter), flags, D3D_FEATURE_LEVEL_10_1, (ID3D10Device **)&device10));
    REQUIRE_OK(CALL((ID3D10Device1 *)keep(device10), QueryInterface, &IID_ID3D11Device5, (void **)&device));
    ON_DEVICE(GetImmediateContext3, (ID3D11DeviceContext3 **)&immediate);
    context = keep(immediate);
}

static void *make_d3d10_shader(const char *profile, const char *source)
{
    ID3DBlob *code = keep(compile_hlsl(source, profile));

    if (profile[0] == 'v')
        return MAKE(CreateVertexShader, CALL(code, GetBufferPointer), CALL(code, GetBufferSize));
    return MAKE(CreatePixelShader, CALL(code, GetBufferPointer), CALL(code, GetBufferSize));
}

static void *make_d3d10_texture(UINT bind, UINT misc)
{
    D3D10_TEXTURE2D_DESC desc = {8, 8, 1, 1, DXGI_FORMAT_B8G8R8A8_UNORM, {1, 0}, .BindFlags = bind, .MiscFlags = misc};

    return MAKE(CreateTexture2D, &desc, NULL);
}

TEST(draws_and_counts, .x86 = true)
{
    open_d3d10_device(0);

    void *texture = make_d3d10_texture(D3D10_BIND_RENDER_TARGET, 0);
    ID3D10RenderTargetView *view = MAKE(CreateRenderTargetView, texture, NULL);
    ID3D10Buffer *constants = MAKE(
        CreateBuffer,
        &(D3D10_BUFFER_DESC){16, D3D10_USAGE_DYNAMIC, D3D10_BIND_CONSTANT_BUFFER, D3D10_CPU_ACCESS_WRITE, 0}, NULL);
    ID3D10Query *query = MAKE(CreateQuery, &(D3D10_QUERY_DESC){D3D10_QUERY_PIPELINE_STATISTICS, 0});
    D3D10_QUERY_DATA_PIPELINE_STATISTICS counted;
    void *colour;

    REQUIRE_OK(CALL(constants, Map, D3D10_MAP_WRITE_DISCARD, 0, &colour));
    unpack_colour(GREEN, colour);
    CALL(constants, Unmap);
    CALL(device10, VSSetShader,
         make_d3d10_shader("vs_4_0", "float4 main(uint id : SV_VertexID) : SV_Position"
                                     "{ return float4(id == 1 ? 3.0 : -1.0, id == 2 ? -3.0 : 1.0, 0, 1); }"));
    CALL(device10, PSSetShader,
         make_d3d10_shader("ps_4_0", "float4 colour; float4 main() : SV_Target { return colour; }"));
    CALL(device10, PSSetConstantBuffers, 0, 1, &constants);
    CALL(device10, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    CALL(device10, OMSetRenderTargets, 1, &view, NULL);
    CALL(device10, RSSetViewports, 1, &(D3D10_VIEWPORT){4, 0, 4, 8, 0, 1});
    CALL(query, Begin);
    CALL(device10, Draw, 3, 0);
    CALL(query, End);

    void *d3d11 = kept_interface(texture, &IID_ID3D11Texture2D);
    CHECK(texel_at(d3d11, 0, 3, 3) == 0 && texel_at(d3d11, 0, 4, 3) == GREEN);
    CHECK_EQUAL(CALL(query, GetDataSize), sizeof(counted));
    CHECK_OK(CALL(query, GetData, &counted, sizeof(counted), 0));
    CHECK_EQUAL(counted.IAVertices, 3);
    close_device();
}

TEST(descriptions_are_converted)
{
    D3D10_BLEND_DESC blend = {FALSE,           {FALSE, TRUE},      D3D10_BLEND_SRC_ALPHA,
                              D3D10_BLEND_ONE, D3D10_BLEND_OP_ADD, D3D10_BLEND_ONE,
                              D3D10_BLEND_ONE, D3D10_BLEND_OP_MAX, {0xf, 0x3}},
                     seen;
    D3D11_TEXTURE2D_DESC d3d11;

    open_d3d10_device(0);
    CALL((ID3D10BlendState *)MAKE(CreateBlendState, &blend), GetDesc, &seen);
    CHECK(!memcmp(&blend, &seen, sizeof(blend)));

    void *texture = make_d3d10_texture(D3D10_BIND_RENDER_TARGET, D3D10_RESOURCE_MISC_GDI_COMPATIBLE);
    CALL((ID3D11Texture2D *)kept_interface(texture, &IID_ID3D11Texture2D), GetDesc, &d3d11);
    CHECK_EQUAL(d3d11.MiscFlags, D3D11_RESOURCE_MISC_GDI_COMPATIBLE);
    CHECK_EQUAL(CALL(device10, GetFeatureLevel), D3D10_FEATURE_LEVEL_10_1);
    close_device();
}

TEST(a_released_view_reads_as_unbound)
{
    ID3D10ShaderResourceView *view, *seen;

    open_d3d10_device(0);
    REQUIRE_OK(
        CALL(device10, CreateShaderResourceView, make_d3d10_texture(D3D10_BIND_SHADER_RESOURCE, 0), NULL, &view));
    CALL(device10, PSSetShaderResources, 0, 1, &view);
    CALL(device10, PSGetShaderResources, 0, 1, &seen);
    CHECK(seen == view);
    release(seen);
    CHECK_EQUAL(release(view), 0);
    CALL(device10, PSGetShaderResources, 0, 1, &seen);
    CHECK(!seen);
    close_device();
}

TEST(a_device_is_protected_unless_it_is_single_threaded)
{
    for (UINT flags = 0; flags <= D3D10_CREATE_DEVICE_SINGLETHREADED; flags++) {
        open_d3d10_device(flags);
        CHECK_EQUAL(
            CALL((ID3D10Multithread *)kept_interface(device10, &IID_ID3D10Multithread), GetMultithreadProtected),
            !flags);
        close_device();
    }
}

TEST(the_debug_layer_serves_direct3d_10)
{
    open_d3d10_device(D3D10_CREATE_DEVICE_DEBUG);
    CALL(device10, Draw, 3, 0);
    CHECK_EQUAL(CALL((ID3D10InfoQueue *)kept_interface(device10, &IID_ID3D10InfoQueue), GetNumStoredMessages), 1);
    CHECK(FAILED(CALL((ID3D10Debug *)kept_interface(device10, &IID_ID3D10Debug), Validate)));
    close_device();
}
