/* Shader model 6 as the device sees it: what is reported, what is refused, and view instancing. */
#include "fixture.h"

static HRESULT try_compute(const char *profile, const char *source)
{
    D3D12_COMPUTE_PIPELINE_STATE_DESC desc = {SIGNATURE(ROOT_VIEW(UAV, 0)), .CS = compile(profile, source)};

    return TRY_CREATE(ID3D12PipelineState, CreateComputePipelineState, &desc);
}

#define STORING(attribute, value) \
    "RWByteAddressBuffer words;" attribute "[numthreads(4, 1, 1)] void main(uint i : SV_GroupIndex) {" \
    "    words.Store(4 * i, " value "); }"

DEVICE_TEST(what_lavapipe_lacks_is_absent_and_refused)
{
    CHECK_EQUAL(FEATURE(SHADER_MODEL, D3D_SHADER_MODEL_6_7).HighestShaderModel, D3D_SHADER_MODEL_6_6);
    CHECK(FEATURE(D3D12_OPTIONS9, 0).AtomicInt64OnGroupSharedSupported);
    CHECK(!FEATURE(D3D12_OPTIONS9, 0).AtomicInt64OnTypedResourceSupported);
    CHECK(!FEATURE(D3D12_OPTIONS3, 0).BarycentricsSupported);
    CHECK_RESULT(try_compute("cs_6_6", STORING("[WaveSize(64)]", "WavePrefixSum(i)")), E_INVALIDARG);
    CHECK_RESULT(try_compute("cs_6_7", STORING("", "QuadAny(i == 1)")), E_INVALIDARG);

    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = fullscreen_pipeline(SIGNATURE(ROOT_CONSTANTS(0, 1)), NULL);
    desc.PS = compile("ps_6_1", "float4 main(float3 weights : SV_Barycentrics) : SV_Target { return weights.xyzz; }");
    CHECK_RESULT(TRY_CREATE(ID3D12PipelineState, CreateGraphicsPipelineState, &desc), E_INVALIDARG);
}

DEVICE_TEST(a_radeon_has_all_of_model_6_6, .chip = "vangogh")
{
    D3D12_FEATURE_DATA_D3D12_OPTIONS1 waves = FEATURE(D3D12_OPTIONS1, 0);

    CHECK_EQUAL(FEATURE(SHADER_MODEL, D3D_SHADER_MODEL_6_7).HighestShaderModel, D3D_SHADER_MODEL_6_6);
    CHECK(waves.WaveOps && waves.Int64ShaderOps && waves.WaveLaneCountMin == 32 && waves.WaveLaneCountMax == 64);
    CHECK(FEATURE(D3D12_OPTIONS4, 0).Native16BitShaderOpsSupported);
    CHECK(FEATURE(D3D12_OPTIONS9, 0).AtomicInt64OnTypedResourceSupported);
    CHECK(FEATURE(D3D12_OPTIONS3, 0).BarycentricsSupported);
    CHECK_OK(try_compute("cs_6_6", STORING("[WaveSize(64)]", "WavePrefixSum(i)")));
    CHECK_RESULT(try_compute("cs_6_6", STORING("[WaveSize(16)]", "WavePrefixSum(i)")), E_INVALIDARG);
}

DEVICE_TEST(model_6_6_needs_derivatives_in_compute,
            .environment = "TRIPTYCH_HIDE_EXTENSIONS=VK_KHR_compute_shader_derivatives")
{
    CHECK_EQUAL(FEATURE(SHADER_MODEL, D3D_SHADER_MODEL_6_6).HighestShaderModel, D3D_SHADER_MODEL_6_5);
    CHECK_OK(try_compute("cs_6_5", STORING("", "i")));
    CHECK_RESULT(try_compute("cs_6_6", STORING("", "i")), E_INVALIDARG);
}

/* SV_ViewID goes to red through the vertex shader, and to green directly. */
static HRESULT create_with_views(ID3D12RootSignature *signature, D3D12_VIEW_INSTANCING_DESC views, void **state)
{
    struct {
        SUBOBJECT(ID3D12RootSignature *) signature;
        SUBOBJECT(D3D12_SHADER_BYTECODE) vertex;
        SUBOBJECT(D3D12_SHADER_BYTECODE) pixel;
        SUBOBJECT(D3D12_PRIMITIVE_TOPOLOGY_TYPE) topology;
        SUBOBJECT(struct D3D12_RT_FORMAT_ARRAY) targets;
        SUBOBJECT(D3D12_VIEW_INSTANCING_DESC) views;
    } stream = {
        {KIND(ROOT_SIGNATURE), signature},
        {KIND(VS),
         compile("vs_6_1",
                 "void main(uint i : SV_VertexID, uint view : SV_ViewID, out float4 p : SV_Position,"
                 "          out uint passed : VIEW) {"
                 "    passed = view; p = float4(float2(i & 1, i >> 1) * float2(4, -4) + float2(-1, 1), 0, 1); }")},
        {KIND(PS),
         compile("ps_6_1",
                 "float4 main(float4 p : SV_Position, uint passed : VIEW, uint view : SV_ViewID) : SV_Target {"
                 "    return float4(passed + 1, view + 1, 0, 0) / 255; }")},
        {KIND(PRIMITIVE_TOPOLOGY), D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE},
        {KIND(RENDER_TARGET_FORMATS), {{DXGI_FORMAT_R8G8B8A8_UNORM}, 1}},
        {KIND(VIEW_INSTANCING), views},
    };

    return ON_DEVICE(CreatePipelineState, &(D3D12_PIPELINE_STATE_STREAM_DESC){sizeof(stream), &stream},
                     &IID_ID3D12PipelineState, state);
}

/*
 * Draws to two layers with two viewports each. Returns a hexadecimal digit for each of the four: its view ID plus one.
 */
static unsigned draw_views(ID3D12RootSignature *signature, D3D12_VIEW_INSTANCING_FLAGS flags, UINT mask)
{
    static const D3D12_VIEW_INSTANCE_LOCATION places[] = {{1, 1}, {0, 0}, {0, 1}};
    static const D3D12_VIEWPORT viewports[] = {{0, 0, 1, 1, 0, 1}, {1, 0, 1, 1, 0, 1}};
    static const D3D12_RECT scissors[] = {{0, 0, 1, 1}, {1, 0, 2, 1}};
    ID3D12Resource *layers = TEXTURE(.DepthOrArraySize = 2, .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);
    D3D12_CPU_DESCRIPTOR_HANDLE view = make_rtv(layers);
    void *state;
    unsigned digits = 0;

    REQUIRE_OK(create_with_views(signature, (D3D12_VIEW_INSTANCING_DESC){COUNT_OF(places), places, flags}, &state));
    RECORD(SetPipelineState, keep(state));
    RECORD(SetGraphicsRootSignature, signature);
    RECORD(OMSetRenderTargets, 1, &view, FALSE, NULL);
    RECORD(RSSetViewports, 2, viewports);
    RECORD(RSSetScissorRects, 2, scissors);
    RECORD(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    RECORD(SetViewInstanceMask, mask);
    RECORD(DrawInstanced, 3, 1, 0, 0);
    for (UINT layer = 0; layer < 2; layer++) {
        const uint32_t *texels = read_texture(layers, layer);
        for (unsigned x = 0; x < 2; x++) {
            CHECK_EQUAL(texels[x] >> 8, texels[x] & 0xff);
            digits = digits << 4 | (texels[x] & 0xf);
        }
    }
    return digits;
}

DEVICE_TEST(each_view_instance_is_drawn_to_its_viewport_and_layer)
{
    const D3D12_VIEW_INSTANCING_FLAGS masking = D3D12_VIEW_INSTANCING_FLAG_ENABLE_VIEW_INSTANCE_MASKING;
    ID3D12RootSignature *brief = SIGNATURE(ROOT_CONSTANTS(0, 1)), *longest = SIGNATURE(ROOT_CONSTANTS(0, 63));
    void *state = NULL;

    CHECK_EQUAL(FEATURE(D3D12_OPTIONS3, 0).ViewInstancingTier, D3D12_VIEW_INSTANCING_TIER_1);
    CHECK_EQUAL(draw_views(brief, 0, 0), 0x2031);
    CHECK_EQUAL(draw_views(longest, masking, 0xfd), 0x0031);
    CHECK_EQUAL(draw_views(brief, masking, 0), 0);
    CHECK_RESULT(
        create_with_views(brief, (D3D12_VIEW_INSTANCING_DESC){5, (D3D12_VIEW_INSTANCE_LOCATION[5]){{0}}, 0}, &state),
        E_INVALIDARG);
}
