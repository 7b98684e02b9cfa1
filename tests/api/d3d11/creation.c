/* Which descriptions are accepted at which feature levels, and what the created objects report. */
#include "fixture.h"

#define FORMAT(name) DXGI_FORMAT_##name

/* With no output, a Create method only checks. */
#define VALID S_FALSE

static HRESULT try_texture(D3D11_TEXTURE2D_DESC desc)
{
    desc = texture_desc(desc);
    return ON_DEVICE(CreateTexture2D, &desc, NULL, NULL);
}

#define TRY_TEXTURE(...) try_texture((D3D11_TEXTURE2D_DESC){__VA_ARGS__})
#define TRY_BUFFER(...) ON_DEVICE(CreateBuffer, &(D3D11_BUFFER_DESC){.ByteWidth = __VA_ARGS__}, NULL, NULL)

DEVICE_TEST(buffer_descriptions)
{
    CHECK_RESULT(TRY_BUFFER(12, .BindFlags = BIND(VERTEX_BUFFER) | BIND(INDEX_BUFFER)), VALID);
    CHECK_RESULT(TRY_BUFFER(0), E_INVALIDARG);
    CHECK_RESULT(TRY_BUFFER(12, .BindFlags = BIND(CONSTANT_BUFFER)), E_INVALIDARG);
    CHECK_RESULT(TRY_BUFFER(16, .BindFlags = BIND(DEPTH_STENCIL)), E_INVALIDARG);
    CHECK_RESULT(TRY_BUFFER(16, D3D11_USAGE_IMMUTABLE, .BindFlags = BIND(VERTEX_BUFFER)), E_INVALIDARG);
    CHECK_RESULT(TRY_BUFFER(16, D3D11_USAGE_DYNAMIC, .BindFlags = BIND(VERTEX_BUFFER)), E_INVALIDARG);
    CHECK_RESULT(TRY_BUFFER(16, D3D11_USAGE_STAGING, .CPUAccessFlags = D3D11_CPU_ACCESS_READ), VALID);
    CHECK_RESULT(TRY_BUFFER(24, .MiscFlags = MISC(BUFFER_STRUCTURED), .StructureByteStride = 12), VALID);
    CHECK_RESULT(TRY_BUFFER(24, .MiscFlags = MISC(BUFFER_STRUCTURED), .StructureByteStride = 6), E_INVALIDARG);
    CHECK_RESULT(TRY_BUFFER(1 << 15, .MiscFlags = MISC(TILE_POOL)), E_INVALIDARG);
    CHECK_RESULT(ON_DEVICE(CreateBuffer, NULL, NULL, NULL), E_INVALIDARG);
}

DEVICE_TEST(texture_descriptions)
{
    CHECK_RESULT(TRY_TEXTURE(.Width = 16384, .Height = 1), VALID);
    CHECK_RESULT(TRY_TEXTURE(.Width = 16385, .Height = 1), E_INVALIDARG);
    CHECK_RESULT(TRY_TEXTURE(.MipLevels = 5), VALID);
    CHECK_RESULT(TRY_TEXTURE(.MipLevels = 6), E_INVALIDARG);
    CHECK_RESULT(TRY_TEXTURE(.Format = 200), E_INVALIDARG);
    CHECK_RESULT(TRY_TEXTURE(.Width = 6, .Format = FORMAT(BC1_UNORM)), E_INVALIDARG);
    CHECK_RESULT(TRY_TEXTURE(.Width = 3, .Format = FORMAT(NV12)), E_INVALIDARG);
    CHECK_RESULT(TRY_TEXTURE(.Format = FORMAT(BC1_UNORM), .BindFlags = BIND(RENDER_TARGET)), E_INVALIDARG);
    CHECK_RESULT(TRY_TEXTURE(.Format = FORMAT(D32_FLOAT), .BindFlags = BIND(SHADER_RESOURCE)), E_INVALIDARG);
    CHECK_RESULT(TRY_TEXTURE(.Format = FORMAT(R32_TYPELESS), .BindFlags = BIND(SHADER_RESOURCE) | BIND(DEPTH_STENCIL)),
                 VALID);
    CHECK_RESULT(TRY_TEXTURE(.Format = FORMAT(R9G9B9E5_SHAREDEXP), .BindFlags = BIND(UNORDERED_ACCESS)), E_INVALIDARG);
    CHECK_RESULT(TRY_TEXTURE(.SampleDesc.Count = 4, .BindFlags = BIND(RENDER_TARGET)), VALID);
    CHECK_RESULT(TRY_TEXTURE(.SampleDesc.Count = 3, .BindFlags = BIND(RENDER_TARGET)), E_INVALIDARG);
    CHECK_RESULT(TRY_TEXTURE(.SampleDesc.Count = 4, .MipLevels = 2), E_INVALIDARG);
    CHECK_RESULT(TRY_TEXTURE(.Height = 8, .ArraySize = 6, .MiscFlags = MISC(TEXTURECUBE)), E_INVALIDARG);
}

DEVICE_TEST(a_failed_creation_leaves_null)
{
    ID3D11Texture2D *texture = (void *)device;
    D3D11_TEXTURE2D_DESC desc = texture_desc((D3D11_TEXTURE2D_DESC){.MipLevels = 9});

    CHECK_RESULT(ON_DEVICE(CreateTexture2D, &desc, NULL, &texture), E_INVALIDARG);
    CHECK(!texture);
}

DEVICE_TEST(views_resolve_their_defaults)
{
    void *texture = TEXTURE(.MipLevels = 4, .ArraySize = 5, .BindFlags = BIND(SHADER_RESOURCE));
    D3D11_SHADER_RESOURCE_VIEW_DESC desc = {.ViewDimension = D3D11_SRV_DIMENSION_TEXTURE2DARRAY,
                                            .Texture2DArray = {1, ~0u, 2, ~0u}};
    ID3D11ShaderResourceView1 *view = CREATE(CreateShaderResourceView, texture, &desc);
    D3D11_SHADER_RESOURCE_VIEW_DESC1 seen;

    CALL(view, GetDesc1, &seen);
    CHECK_EQUAL(seen.Format, FORMAT(R8G8B8A8_UNORM));
    CHECK(!memcmp(&seen.Texture2DArray, &(D3D11_TEX2D_ARRAY_SRV1){1, 3, 2, 3, 0}, sizeof(seen.Texture2DArray)));

    desc.Texture2DArray.ArraySize = 4;
    CHECK_RESULT(ON_DEVICE(CreateShaderResourceView, texture, &desc, NULL), E_INVALIDARG);
    CHECK_RESULT(ON_DEVICE(CreateRenderTargetView, texture, NULL, NULL), E_INVALIDARG);
}

DEVICE_TEST(a_view_of_a_video_texture_names_its_plane)
{
    void *video = TEXTURE(.Format = FORMAT(NV12), .BindFlags = BIND(SHADER_RESOURCE));
    D3D11_SHADER_RESOURCE_VIEW_DESC1 desc = {FORMAT(R8G8_UNORM), D3D11_SRV_DIMENSION_TEXTURE2D, .Texture2D = {0, 1, 1}};

    CHECK_RESULT(ON_DEVICE(CreateShaderResourceView1, video, &desc, NULL), VALID);
    desc.Texture2D.PlaneSlice = 0;
    CHECK_RESULT(ON_DEVICE(CreateShaderResourceView1, video, &desc, NULL), E_INVALIDARG);
}

DEVICE_TEST(equivalent_states_are_one_object)
{
    D3D11_DEPTH_STENCIL_DESC desc = {.DepthEnable = FALSE, .DepthFunc = D3D11_COMPARISON_GREATER};
    void *first = CREATE(CreateDepthStencilState, &desc);

    desc.DepthFunc = D3D11_COMPARISON_EQUAL;
    CHECK(CREATE(CreateDepthStencilState, &desc) == first);
    desc.DepthEnable = TRUE;
    CHECK(CREATE(CreateDepthStencilState, &desc) != first);
    desc.DepthFunc = 0;
    CHECK_RESULT(ON_DEVICE(CreateDepthStencilState, &desc, NULL), E_INVALIDARG);
}

DEVICE_TEST(only_live_states_count_against_the_limit)
{
    D3D11_RASTERIZER_DESC desc = {.FillMode = D3D11_FILL_SOLID, .CullMode = D3D11_CULL_NONE};
    ID3D11RasterizerState *last;

    for (desc.DepthBias = 1; desc.DepthBias < D3D11_REQ_RASTERIZER_OBJECT_COUNT_PER_DEVICE; desc.DepthBias++)
        CREATE(CreateRasterizerState, &desc);
    REQUIRE_OK(ON_DEVICE(CreateRasterizerState, &desc, &last));
    desc.DepthBias++;

    ID3D11RasterizerState *beyond;
    CHECK_RESULT(ON_DEVICE(CreateRasterizerState, &desc, &beyond), D3D11_ERROR_TOO_MANY_UNIQUE_STATE_OBJECTS);
    release(last);
    CREATE(CreateRasterizerState, &desc);
}

static HRESULT try_pixel_shader(const char *profile)
{
    ID3DBlob *code = keep(compile_hlsl("float4 main() : SV_Target { return 1; }", profile));

    return ON_DEVICE(CreatePixelShader, CALL(code, GetBufferPointer), CALL(code, GetBufferSize), NULL, NULL);
}

DEVICE_TEST(bad_bytecode_is_refused)
{
    ID3DBlob *blob = keep(compile_hlsl("float4 main() : SV_Target { return 1; }", "ps_5_0"));
    const void *code = CALL(blob, GetBufferPointer);
    SIZE_T size = CALL(blob, GetBufferSize);

    CHECK_RESULT(ON_DEVICE(CreatePixelShader, code, size, NULL, NULL), VALID);
    CHECK_RESULT(ON_DEVICE(CreatePixelShader, code, size - 4, NULL, NULL), E_INVALIDARG);
    CHECK_RESULT(ON_DEVICE(CreatePixelShader, NULL, size, NULL, NULL), E_INVALIDARG);
    CHECK_RESULT(ON_DEVICE(CreateVertexShader, code, size, NULL, NULL), E_INVALIDARG);
    CHECK_RESULT(try_pixel_shader("ps_5_1"), E_INVALIDARG);
}

TEST(each_level_has_its_own_limits)
{
    static const struct {
        D3D_FEATURE_LEVEL level;
        UINT size;
        const char *profile, *next_profile;
        bool has_uavs;
    } rows[] = {
        {D3D_FEATURE_LEVEL_9_1, 2048, "ps_4_0_level_9_1", "ps_4_0", false},
        {D3D_FEATURE_LEVEL_9_3, 4096, "ps_4_0_level_9_3", "ps_4_0", false},
        {D3D_FEATURE_LEVEL_10_0, 8192, "ps_4_0", "ps_4_1", false},
        {D3D_FEATURE_LEVEL_10_1, 8192, "ps_4_1", "ps_5_0", false},
        {D3D_FEATURE_LEVEL_11_0, 16384, "ps_5_0", "ps_5_1", true},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        test_context("level %#x", rows[i].level);
        open_device(rows[i].level, 0);
        CHECK_RESULT(TRY_TEXTURE(.Width = rows[i].size), VALID);
        CHECK_RESULT(TRY_TEXTURE(.Width = rows[i].size + 1), E_INVALIDARG);
        CHECK_RESULT(try_pixel_shader(rows[i].profile), VALID);
        CHECK_RESULT(try_pixel_shader(rows[i].next_profile), E_INVALIDARG);
        CHECK_RESULT(TRY_TEXTURE(.BindFlags = BIND(UNORDERED_ACCESS)), rows[i].has_uavs ? VALID : E_INVALIDARG);
        CHECK_RESULT(TRY_TEXTURE(.Format = FORMAT(BC7_UNORM)), rows[i].has_uavs ? VALID : E_INVALIDARG);
        close_device();
    }
}

/* Whatever CheckFormatSupport promises of a 2D texture can be created, with a view. */
DEVICE_TEST(reported_format_support_is_real)
{
    for (DXGI_FORMAT format = 1; format <= DXGI_FORMAT_B4G4R4A4_UNORM; format++) {
        UINT support = 0;

        test_context("format %u", format);
        ON_DEVICE(CheckFormatSupport, format, &support);
        if (!(support & D3D11_FORMAT_SUPPORT_TEXTURE2D))
            continue;
        TEXTURE(.Format = format);
        if (format >= DXGI_FORMAT_AYUV && format < DXGI_FORMAT_B4G4R4A4_UNORM)
            continue;
        if (support & D3D11_FORMAT_SUPPORT_SHADER_SAMPLE)
            CREATE_SRV(TEXTURE(.Format = format, .BindFlags = BIND(SHADER_RESOURCE)));
        if (support & D3D11_FORMAT_SUPPORT_RENDER_TARGET)
            CREATE_RTV(TEXTURE(.Format = format, .BindFlags = BIND(RENDER_TARGET)));
        if (support & D3D11_FORMAT_SUPPORT_DEPTH_STENCIL)
            CREATE_DSV(TEXTURE(.Format = format, .BindFlags = BIND(DEPTH_STENCIL)));
        if (support & D3D11_FORMAT_SUPPORT_TYPED_UNORDERED_ACCESS_VIEW)
            CREATE_UAV(TEXTURE(.Format = format, .BindFlags = BIND(UNORDERED_ACCESS)));
    }
}

DEVICE_TEST(features_need_their_own_struct)
{
    D3D11_FEATURE_DATA_D3D11_OPTIONS2 options;

    CHECK_OK(ON_DEVICE(CheckFeatureSupport, D3D11_FEATURE_D3D11_OPTIONS2, &options, sizeof(options)));
    CHECK_EQUAL(options.TiledResourcesTier, D3D11_TILED_RESOURCES_TIER_1);
    CHECK_RESULT(ON_DEVICE(CheckFeatureSupport, D3D11_FEATURE_D3D11_OPTIONS1, &options, sizeof(options)), E_INVALIDARG);
    CHECK_RESULT(ON_DEVICE(CheckFeatureSupport, 99, &options, sizeof(options)), E_INVALIDARG);
}
