/* Pipeline states: their descriptions and rules, cached blobs, libraries and cache sessions. */
#include "fixture.h"

#define GREEN_SHADER "float4 main() : SV_Target { return float4(0, 1, 0, 1); }"

/* Where the members of an archive's header lie. */
enum { CHECKSUM_AT = 16, HEADER_SIZE = 72 };

static D3D12_GRAPHICS_PIPELINE_STATE_DESC green_pipeline(void)
{
    return fullscreen_pipeline(SIGNATURE(ROOT_CONSTANTS(0, 1)), GREEN_SHADER);
}

static HRESULT try_pipeline(D3D12_GRAPHICS_PIPELINE_STATE_DESC desc)
{
    return TRY_CREATE(ID3D12PipelineState, CreateGraphicsPipelineState, &desc);
}

static uint32_t draw_with(ID3D12PipelineState *state, ID3D12RootSignature *signature)
{
    RECORD(SetPipelineState, state);
    RECORD(SetGraphicsRootSignature, signature);
    RECORD(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    RECORD(DrawInstanced, 3, 1, 0, 0);
    return PIXEL(0, 0);
}

#define CHECK_REFUSED(...) \
    do { \
        D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = good; \
        __VA_ARGS__; \
        CHECK_RESULT(try_pipeline(desc), E_INVALIDARG); \
    } while (0)

DEVICE_TEST(pipelines_that_break_a_rule_are_refused)
{
    const D3D12_GRAPHICS_PIPELINE_STATE_DESC good = green_pipeline();
    const D3D12_RENDER_TARGET_BLEND_DESC adding = {TRUE, FALSE, 2, 2, 1, 2, 2, 1, 0, 15};
    const D3D12_INPUT_ELEMENT_DESC misaligned = {"P", 0, DXGI_FORMAT_R32_FLOAT, 0, 2, 0, 0};
    const D3D12_SO_DECLARATION_ENTRY absent = {0, "NONE", 0, 0, 1, 0};

    CHECK_OK(try_pipeline(good));
    CHECK_REFUSED(desc.PS = desc.VS);
    CHECK_REFUSED(desc.PS.BytecodeLength /= 2);
    CHECK_REFUSED(desc.PS = compile("ps_5_1", "float4 main(float4 c : COLOUR) : SV_Target { return c; }"));
    CHECK_REFUSED(desc.PS = compile("ps_5_1", "Buffer<float4> b; float4 main() : SV_Target { return b[0]; }"));
    CHECK_REFUSED(desc.VS = compile("vs_5_1", "float4 main(float4 p : P) : SV_Position { return p; }"));
    CHECK_REFUSED(desc.InputLayout = (D3D12_INPUT_LAYOUT_DESC){&misaligned, 1});
    CHECK_REFUSED(desc.StreamOutput = (D3D12_STREAM_OUTPUT_DESC){.pSODeclaration = &absent, 1});
    CHECK_REFUSED(desc.RTVFormats[0] = DXGI_FORMAT_R32_UINT, desc.BlendState.RenderTarget[0] = adding);
    CHECK_REFUSED(
        desc.PS = compile("ps_5_1", "float4 main(float4 p : SV_Position, uint2 uv : UV) : SV_Target { return uv.x; }"));
    CHECK_REFUSED(desc.BlendState = (D3D12_BLEND_DESC){FALSE, TRUE, {adding, adding}},
                  desc.BlendState.RenderTarget[0].DestBlend = D3D12_BLEND_SRC1_COLOR);
    CHECK_REFUSED(desc.RTVFormats[1] = DXGI_FORMAT_R8_UNORM);
    CHECK_REFUSED(desc.PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_PATCH);
    CHECK_REFUSED(desc.RasterizerState.ConservativeRaster = D3D12_CONSERVATIVE_RASTERIZATION_MODE_ON); /* on lavapipe */
}

DEVICE_TEST(the_alpha_of_the_constant_is_a_blend_factor)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = green_pipeline();

    desc.BlendState.RenderTarget[0] = (D3D12_RENDER_TARGET_BLEND_DESC){TRUE,
                                                                       FALSE,
                                                                       D3D12_BLEND_INV_ALPHA_FACTOR,
                                                                       D3D12_BLEND_ZERO,
                                                                       D3D12_BLEND_OP_ADD,
                                                                       D3D12_BLEND_ALPHA_FACTOR,
                                                                       D3D12_BLEND_ZERO,
                                                                       D3D12_BLEND_OP_ADD,
                                                                       0,
                                                                       D3D12_COLOR_WRITE_ENABLE_ALL};
    use_graphics(desc);
    RECORD(OMSetBlendFactor, (float[]){1, 1, 1, 0.2f});
    RECORD(DrawInstanced, 3, 1, 0, 0);
    CHECK_COLOUR(PIXEL(0, 0), 0x3300cc00, 1);
}

DEVICE_TEST(a_state_stream_sets_separate_stencil_masks)
{
    const D3D12_GRAPHICS_PIPELINE_STATE_DESC parts = green_pipeline();
    const D3D12_DEPTH_STENCILOP_DESC1 front = {1,    1,   D3D12_STENCIL_OP_REPLACE, D3D12_COMPARISON_FUNC_ALWAYS,
                                               0xff, 0x0f};
    const D3D12_DEPTH_STENCILOP_DESC1 back = {1, 1, D3D12_STENCIL_OP_REPLACE, D3D12_COMPARISON_FUNC_ALWAYS, 0xff, 0xf0};
    ID3D12Resource *stencil =
        TEXTURE(.Format = DXGI_FORMAT_D24_UNORM_S8_UINT, .Flags = D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL);
    D3D12_CPU_DESCRIPTOR_HANDLE stencil_view = make_dsv(stencil);
    struct {
        SUBOBJECT(ID3D12RootSignature *) signature;
        SUBOBJECT(D3D12_SHADER_BYTECODE) vertex;
        SUBOBJECT(UINT) topology;
        SUBOBJECT(UINT) format;
        SUBOBJECT(D3D12_RASTERIZER_DESC2) raster;
        SUBOBJECT(D3D12_DEPTH_STENCIL_DESC2) depth;
        SUBOBJECT(D3D12_DEPTH_STENCIL_DESC) again;
    } stream = {
        {KIND(ROOT_SIGNATURE), parts.pRootSignature},
        {KIND(VS), parts.VS},
        {KIND(PRIMITIVE_TOPOLOGY), D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE},
        {KIND(DEPTH_STENCIL_FORMAT), DXGI_FORMAT_D24_UNORM_S8_UINT},
        {KIND(RASTERIZER2), {D3D12_FILL_MODE_SOLID, D3D12_CULL_MODE_NONE, .FrontCounterClockwise = TRUE}},
        {KIND(DEPTH_STENCIL2), {.StencilEnable = TRUE, front, back}},
        {KIND(DEPTH_STENCIL), {0}},
    };
    D3D12_PIPELINE_STATE_STREAM_DESC desc = {sizeof(stream), &stream};

    CHECK_RESULT(TRY_CREATE(ID3D12PipelineState, CreatePipelineState, &desc), E_INVALIDARG);
    desc.SizeInBytes -= sizeof(stream.again);
    bind_target();
    RECORD(OMSetRenderTargets, 0, NULL, FALSE, &stencil_view);
    RECORD(OMSetStencilRef, 0x55);
    draw_with(CREATE(ID3D12PipelineState, CreatePipelineState, &desc), parts.pRootSignature);
    ID3D12Resource *bytes = make_resource(D3D12_HEAP_TYPE_READBACK, buffer_desc(256, 0));
    D3D12_TEXTURE_COPY_LOCATION to = {bytes, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
                                      .PlacedFootprint.Footprint = {DXGI_FORMAT_R8_TYPELESS, 1, 1, 1, 256}};
    RECORD(CopyTextureRegion, &to, 0, 0, 0, &(D3D12_TEXTURE_COPY_LOCATION){stencil, .SubresourceIndex = 1},
           &(D3D12_BOX){0, 0, 0, 1, 1, 1});
    finish();
    CHECK_EQUAL(words_of(bytes)[0], 0x50);
}

DEVICE_TEST(a_cached_blob_matches_only_its_own_pipeline)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = green_pipeline();
    ID3DBlob *blob;

    REQUIRE_OK(CALL(CREATE(ID3D12PipelineState, CreateGraphicsPipelineState, &desc), GetCachedBlob, &blob));
    keep(blob);
    desc.CachedPSO = (D3D12_CACHED_PIPELINE_STATE){CALL(blob, GetBufferPointer), CALL(blob, GetBufferSize)};
    CHECK_OK(try_pipeline(desc));
    desc.SampleMask = 1;
    CHECK_RESULT(try_pipeline(desc), E_INVALIDARG);
    desc.CachedPSO = (D3D12_CACHED_PIPELINE_STATE){(char[100]){"another driver's"}, 100};
    CHECK_RESULT(try_pipeline(desc), D3D12_ERROR_DRIVER_VERSION_MISMATCH);
}

DEVICE_TEST(a_library_opens_whole_or_not_at_all)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = green_pipeline();
    ID3D12PipelineLibrary *library = CREATE(ID3D12PipelineLibrary, CreatePipelineLibrary, NULL, 0);
    ID3D12PipelineState *state = CREATE(ID3D12PipelineState, CreateGraphicsPipelineState, &desc), *loaded;
    char bytes[HEADER_SIZE + 8 + sizeof(L"green") - 2 + 8];

    CHECK_OK(CALL(library, StorePipeline, L"green", state));
    CHECK_RESULT(CALL(library, StorePipeline, L"green", state), E_INVALIDARG);
    REQUIRE(CALL(library, GetSerializedSize) == sizeof(bytes));
    CHECK_RESULT(CALL(library, Serialize, bytes, sizeof(bytes) - 1), E_INVALIDARG);
    REQUIRE_OK(CALL(library, Serialize, bytes, sizeof(bytes)));
    CHECK(!memcmp(bytes, "Triptych D12\1\0\0", CHECKSUM_AT));
    for (size_t i = 0; i < sizeof(bytes); i++) {
        test_context("byte %zu", i);
        bytes[i] ^= 0x40;
        CHECK_RESULT(TRY_CREATE(ID3D12PipelineLibrary, CreatePipelineLibrary, bytes, sizeof(bytes)),
                     i < CHECKSUM_AT ? D3D12_ERROR_DRIVER_VERSION_MISMATCH : E_INVALIDARG);
        bytes[i] ^= 0x40;
        CHECK_RESULT(TRY_CREATE(ID3D12PipelineLibrary, CreatePipelineLibrary, bytes, i), i ? E_INVALIDARG : S_OK);
    }

    library = CREATE(ID3D12PipelineLibrary, CreatePipelineLibrary, bytes, sizeof(bytes));
    CHECK_RESULT(CALL(library, LoadGraphicsPipeline, L"red", &desc, &IID_ID3D12PipelineState, (void **)&loaded),
                 E_INVALIDARG);
    REQUIRE_OK(CALL(library, LoadGraphicsPipeline, L"green", &desc, &IID_ID3D12PipelineState, (void **)&loaded));
    bind_target();
    CHECK_COLOUR(draw_with(keep(loaded), desc.pRootSignature), GREEN, 0);
    desc.RasterizerState.DepthBias = 1;
    CHECK_RESULT(CALL(library, LoadGraphicsPipeline, L"green", &desc, &IID_ID3D12PipelineState, (void **)&loaded),
                 E_INVALIDARG);
}

static ID3D12ShaderCacheSession *open_session(UINT64 version)
{
    D3D12_SHADER_CACHE_SESSION_DESC desc = {
        .Identifier.Data1 = 12, .Mode = D3D12_SHADER_CACHE_MODE_DISK, .Version = version};
    ID3D12ShaderCacheSession *session;

    REQUIRE_OK(ON_DEVICE(CreateShaderCacheSession, &desc, &IID_ID3D12ShaderCacheSession, (void **)&session));
    return session;
}

DEVICE_TEST(a_cache_session_keeps_values_until_its_version_changes)
{
    ID3D12ShaderCacheSession *session = open_session(1);
    char value[8];
    UINT size = 2;

    CHECK_OK(CALL(session, StoreValue, "key", 3, "value", 6));
    CHECK_RESULT(CALL(session, StoreValue, "key", 3, "other", 6), DXGI_ERROR_ALREADY_EXISTS);
    release(session);
    session = open_session(1);
    CHECK_RESULT(CALL(session, FindValue, "key", 3, value, &size), DXGI_ERROR_MORE_DATA);
    REQUIRE_OK(CALL(session, FindValue, "key", 3, value, &size));
    CHECK_STRING(value, "value");
    release(session);
    session = open_session(2);
    CHECK_RESULT(CALL(session, FindValue, "key", 3, NULL, &size), DXGI_ERROR_NOT_FOUND);
    CALL(session, SetDeleteOnDestroy);
    release(session);
    session = keep(open_session(1));
    CHECK_RESULT(CALL(session, FindValue, "key", 3, NULL, &size), DXGI_ERROR_NOT_FOUND);
}
