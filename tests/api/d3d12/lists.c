/* Lists and allocators, their dynamic state, stream output and queries. */
#include "fixture.h"

static const char white_pixels[] = "float4 main() : SV_Target { return 1; }";

static ID3D12GraphicsCommandList *make_list(D3D12_COMMAND_LIST_TYPE type)
{
    return CREATE(ID3D12GraphicsCommandList, CreateCommandList, 0, type,
                  CREATE(ID3D12CommandAllocator, CreateCommandAllocator, type), NULL);
}

DEVICE_TEST(an_allocator_serves_one_open_list)
{
    ID3D12GraphicsCommandList *other =
        CREATE(ID3D12GraphicsCommandList, CreateCommandList1, 0, D3D12_COMMAND_LIST_TYPE_DIRECT, 0);

    CHECK_RESULT(CALL(allocator, Reset), E_FAIL);
    CHECK_RESULT(CALL(other, Reset, allocator, NULL), E_INVALIDARG);
    CHECK_RESULT(CALL(other, Close), E_FAIL);
    CHECK_RESULT(RECORD(Reset, allocator, NULL), E_FAIL);
    CHECK_OK(RECORD(Close));
    CHECK_RESULT(TRY_CREATE(ID3D12CommandList, CreateCommandList, 0, D3D12_COMMAND_LIST_TYPE_COPY, allocator, NULL),
                 E_INVALIDARG);
    CHECK_OK(CALL(allocator, Reset));
    CHECK_OK(CALL(other, Reset, allocator, NULL));
}

DEVICE_TEST(a_list_whose_allocator_was_reset_removes_the_device)
{
    CHECK_OK(RECORD(Close));
    CHECK_OK(CALL(allocator, Reset));
    CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&list);
    CHECK_RESULT(ON_DEVICE(GetDeviceRemovedReason), DXGI_ERROR_INVALID_CALL);
}

DEVICE_TEST(each_type_of_list_refuses_what_it_cannot_do)
{
    ID3D12GraphicsCommandList *copy = make_list(D3D12_COMMAND_LIST_TYPE_COPY);
    ID3D12GraphicsCommandList *compute = make_list(D3D12_COMMAND_LIST_TYPE_COMPUTE);
    ID3D12GraphicsCommandList *bundle = make_list(D3D12_COMMAND_LIST_TYPE_BUNDLE);

    CALL(copy, Dispatch, 1, 1, 1);
    CHECK_RESULT(CALL(copy, Close), E_INVALIDARG);
    CALL(compute, DrawInstanced, 3, 1, 0, 0);
    CHECK_RESULT(CALL(compute, Close), E_INVALIDARG);
    CALL(bundle, ClearRenderTargetView, target_rtv, red, 0, NULL);
    CHECK_RESULT(CALL(bundle, Close), E_INVALIDARG);
    RECORD(DispatchMesh, 1, 1, 1);
    CHECK_RESULT(RECORD(Close), E_NOTIMPL);
}

DEVICE_TEST(a_list_runs_as_often_as_it_is_given_even_while_it_runs)
{
    ID3D12Resource *buffer = make_uav_buffer(4);
    ID3D12CommandList *twice[] = {(void *)list, (void *)list};

    use_compute(SIGNATURE(ROOT_VIEW(UAV, 0)),
                "RWStructuredBuffer<uint> n; [numthreads(1, 1, 1)] void main() { n[0]++; }");
    RECORD(SetComputeRootUnorderedAccessView, 0, address_of(buffer));
    RECORD(BeginEvent, 0, L"counting", sizeof(L"counting"));
    RECORD(SetMarker, 1, "unterminated", 4);
    RECORD(SetMarker, 2, NULL, 0);
    RECORD(Dispatch, 1, 1, 1);
    RECORD(EndEvent);
    RECORD(EndEvent);
    RECORD(BeginEvent, 1, "left open", 10);
    REQUIRE_OK(RECORD(Close));
    for (int i = 0; i < 3; i++)
        CALL(queue, ExecuteCommandLists, 2, twice);
    /* Resets the allocator while the list may still be executing, as some games do. */
    CHECK_OK(CALL(allocator, Reset));
    REQUIRE_OK(RECORD(Reset, allocator, NULL));
    CHECK_EQUAL(read_buffer(buffer, 0, 4)[0], 6);
}

enum { THREADS = 4, DRAWS = 16 * SIDE };

struct stripe {
    ID3D12GraphicsCommandList *list;
    ID3D12PipelineState *state;
    ID3D12RootSignature *root;
    LONG top;
};

static DWORD WINAPI draw_stripe(void *argument)
{
    const struct stripe *stripe = argument;

    CALL(stripe->list, OMSetRenderTargets, 1, &target_rtv, FALSE, NULL);
    CALL(stripe->list, RSSetViewports, 1, &(D3D12_VIEWPORT){0, 0, SIDE, SIDE, 0, 1});
    CALL(stripe->list, SetPipelineState, stripe->state);
    CALL(stripe->list, SetGraphicsRootSignature, stripe->root);
    CALL(stripe->list, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    for (LONG i = 0; i < DRAWS; i += 7) {
        LONG x = i % SIDE, y = stripe->top + i / SIDE;
        CALL(stripe->list, RSSetScissorRects, 1, &(D3D12_RECT){x, y, x + 1, y + 1});
        CALL(stripe->list, SetGraphicsRoot32BitConstant, 0, y * SIDE + x, 0);
        CALL(stripe->list, DrawInstanced, 3, 1, 0, 0);
    }
    CHECK_OK(CALL(stripe->list, Close));
    return 0;
}

DEVICE_TEST(threads_record_at_once)
{
    ID3D12RootSignature *root = SIGNATURE(ROOT_CONSTANTS(0, 1));
    ID3D12PipelineState *state = use_graphics(fullscreen_pipeline(
        root, "uint c; float4 main() : SV_Target { return (c >> uint4(0, 8, 16, 24) & 255) / 255.0; }"));
    struct stripe stripes[THREADS];
    HANDLE threads[THREADS];
    unsigned wrong = 0;

    for (LONG i = 0; i < THREADS; i++) {
        stripes[i] = (struct stripe){make_list(D3D12_COMMAND_LIST_TYPE_DIRECT), state, root, i * DRAWS / SIDE};
        threads[i] = CreateThread(NULL, 0, draw_stripe, &stripes[i], 0, NULL);
    }
    for (int i = 0; i < THREADS; i++) {
        WaitForSingleObject(threads[i], INFINITE);
        CloseHandle(threads[i]);
        CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&stripes[i].list);
    }
    const uint32_t *texels = read_texture(target, 0);
    for (uint32_t i = 0; i < THREADS * DRAWS; i++)
        wrong += texels[i] != (i % DRAWS % 7 ? 0 : i);
    CHECK_EQUAL(wrong, 0);
}

/*
 * A front-facing triangle covers the left half of the render target, and a back-facing one the right, both at depth
 * 0.5.
 */
static D3D12_GRAPHICS_PIPELINE_STATE_DESC two_faces(D3D12_DEPTH_STENCIL_DESC depth)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = fullscreen_pipeline(SIGNATURE(ROOT_CONSTANTS(0, 1)), white_pixels);

    desc.VS = compile("vs_5_1", "float4 main(uint i : SV_VertexID) : SV_Position {"
                                "    float2 corners[] = {{0, -1}, {-4, -1}, {0, 3}, {0, -1}, {4, -1}, {0, 3}};"
                                "    return float4(corners[i], 0.5, 1); }");
    desc.DepthStencilState = depth;
    desc.DSVFormat = DXGI_FORMAT_D32_FLOAT_S8X24_UINT;
    return desc;
}

static ID3D12Resource *bind_depth(void)
{
    ID3D12Resource *depths =
        TEXTURE(.Format = DXGI_FORMAT_D32_FLOAT_S8X24_UINT, .Flags = D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL);
    D3D12_CPU_DESCRIPTOR_HANDLE view = make_dsv(depths);

    RECORD(OMSetRenderTargets, 1, &target_rtv, FALSE, &view);
    return depths;
}

DEVICE_TEST(front_and_back_faces_have_their_own_stencil_references)
{
    const D3D12_DEPTH_STENCILOP_DESC replace = {D3D12_STENCIL_OP_KEEP, D3D12_STENCIL_OP_KEEP, D3D12_STENCIL_OP_REPLACE,
                                                D3D12_COMPARISON_FUNC_ALWAYS};
    ID3D12GraphicsCommandList8 *newer = kept_interface(list, &IID_ID3D12GraphicsCommandList8);

    use_graphics(two_faces((D3D12_DEPTH_STENCIL_DESC){
        .StencilEnable = TRUE, .StencilWriteMask = 0xff, .FrontFace = replace, .BackFace = replace}));
    ID3D12Resource *depths = bind_depth();
    CALL(newer, OMSetFrontAndBackStencilRef, 3, 5);
    RECORD(DrawInstanced, 6, 1, 0, 0);
    RECORD(RSSetScissorRects, 1, &(D3D12_RECT){0, 1, SIDE, 2});
    RECORD(OMSetStencilRef, 9);
    RECORD(DrawInstanced, 6, 1, 0, 0);
    const uint8_t *stencil = (const uint8_t *)read_texture(depths, 1);
    CHECK_EQUAL(stencil[SIDE / 2 - 1], 3);
    CHECK_EQUAL(stencil[SIDE / 2], 5);
    CHECK_EQUAL(stencil[PITCH + SIDE / 2], 9);
}

DEVICE_TEST(a_dynamic_depth_bias_lasts_until_a_pipeline_is_set)
{
    ID3D12GraphicsCommandList9 *newer = kept_interface(list, &IID_ID3D12GraphicsCommandList9);
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = two_faces(
        (D3D12_DEPTH_STENCIL_DESC){TRUE, D3D12_DEPTH_WRITE_MASK_ALL, .DepthFunc = D3D12_COMPARISON_FUNC_ALWAYS});

    desc.Flags = D3D12_PIPELINE_STATE_FLAG_DYNAMIC_DEPTH_BIAS;
    ID3D12PipelineState *state = use_graphics(desc);
    ID3D12Resource *depths = bind_depth();
    CALL(newer, RSSetDepthBias, 1e9f, 0.25f, 0);
    RECORD(DrawInstanced, 3, 1, 0, 0);
    RECORD(SetPipelineState, state);
    RECORD(DrawInstanced, 6, 1, 0, 0);
    CALL(newer, RSSetDepthBias, 1e9f, 0.125f, 0);
    RECORD(DrawInstanced, 3, 1, 0, 0);
    const float *values = (const float *)read_texture(depths, 0);
    CHECK_NEAR(values[0], 0.625, 0);
    CHECK_NEAR(values[SIDE - 1], 0.5, 0);
}

DEVICE_TEST(the_depth_bounds_test_uses_the_stored_depth)
{
    const D3D12_GRAPHICS_PIPELINE_STATE_DESC plain = fullscreen_pipeline(SIGNATURE(ROOT_CONSTANTS(0, 1)), white_pixels);
    struct {
        SUBOBJECT(ID3D12RootSignature *) root;
        SUBOBJECT(D3D12_SHADER_BYTECODE) vertex, pixel;
        SUBOBJECT(D3D12_DEPTH_STENCIL_DESC1) depth;
        SUBOBJECT(DXGI_FORMAT) depth_format;
        SUBOBJECT(struct D3D12_RT_FORMAT_ARRAY) formats;
        SUBOBJECT(D3D12_PRIMITIVE_TOPOLOGY_TYPE) topology;
    } stream = {
        {KIND(ROOT_SIGNATURE), plain.pRootSignature},
        {KIND(VS), plain.VS},
        {KIND(PS), plain.PS},
        {KIND(DEPTH_STENCIL1), {.DepthBoundsTestEnable = TRUE}},
        {KIND(DEPTH_STENCIL_FORMAT), DXGI_FORMAT_D32_FLOAT},
        {KIND(RENDER_TARGET_FORMATS), {{DXGI_FORMAT_R8G8B8A8_UNORM}, 1}},
        {KIND(PRIMITIVE_TOPOLOGY), D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE},
    };
    const D3D12_PIPELINE_STATE_STREAM_DESC desc = {sizeof(stream), &stream};
    D3D12_CPU_DESCRIPTOR_HANDLE view =
        make_dsv(TEXTURE(.Format = DXGI_FORMAT_D32_FLOAT, .Flags = D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL));

    if (!FEATURE(D3D12_OPTIONS2).DepthBoundsTestSupported) {
        CHECK_RESULT(TRY_CREATE(ID3D12PipelineState, CreatePipelineState, &desc), E_INVALIDARG);
        return;
    }
    use_graphics(plain);
    RECORD(SetPipelineState, CREATE(ID3D12PipelineState, CreatePipelineState, &desc));
    RECORD(OMSetRenderTargets, 1, &target_rtv, FALSE, &view);
    RECORD(ClearDepthStencilView, view, D3D12_CLEAR_FLAG_DEPTH, 0.3f, 0, 1, &(D3D12_RECT){0, 0, 1, 1});
    RECORD(OMSetDepthBounds, 0.2f, 0.4f);
    RECORD(DrawInstanced, 3, 1, 0, 0);
    CHECK_EQUAL(PIXEL(0, 0), WHITE);
    CHECK_EQUAL(PIXEL(1, 0), 0);
}

DEVICE_TEST(a_viewport_of_negative_height_flips_y)
{
    use_graphics(fullscreen_pipeline(SIGNATURE(ROOT_CONSTANTS(0, 1)),
                                     "float4 main(float4 p : SV_Position, float2 uv : UV) : SV_Target {"
                                     "    return float4(uv.y < 0.5, uv.y > 0.5, 0, 1); }"));
    RECORD(RSSetViewports, 1, &(D3D12_VIEWPORT){0, 40, SIDE, -32, 0, 1});
    RECORD(DrawInstanced, 3, 1, 0, 0);
    CHECK_EQUAL(PIXEL(0, 7), 0);
    CHECK_EQUAL(PIXEL(0, 8), GREEN);
    CHECK_EQUAL(PIXEL(0, 39), RED);
    CHECK_EQUAL(PIXEL(0, 40), 0);
}

static ID3D12QueryHeap *make_queries(D3D12_QUERY_HEAP_TYPE type, UINT count)
{
    return CREATE(ID3D12QueryHeap, CreateQueryHeap, &(D3D12_QUERY_HEAP_DESC){type, count, 0});
}

DEVICE_TEST(stream_output_appends_until_it_is_full_and_queries_count_it)
{
    ID3D12QueryHeap *streams = make_queries(D3D12_QUERY_HEAP_TYPE_SO_STATISTICS, 1);
    ID3D12QueryHeap *stages = make_queries(D3D12_QUERY_HEAP_TYPE_PIPELINE_STATISTICS, 1);
    ID3D12QueryHeap *samples = make_queries(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = fullscreen_pipeline(SIGNATURE(ROOT_CONSTANTS(0, 1)), white_pixels);
    ID3D12Resource *buffer = make_uav_buffer(128);

    desc.StreamOutput =
        (D3D12_STREAM_OUTPUT_DESC){&(D3D12_SO_DECLARATION_ENTRY){0, "UV", 0, 0, 2, 0}, 1, &(UINT){8}, 1, 0};
    use_graphics(desc);
    RECORD(SOSetTargets, 0, 1, &(D3D12_STREAM_OUTPUT_BUFFER_VIEW){address_of(buffer) + 16, 48, address_of(buffer)});
    RECORD(BeginQuery, streams, D3D12_QUERY_TYPE_SO_STATISTICS_STREAM0, 0);
    RECORD(BeginQuery, stages, D3D12_QUERY_TYPE_PIPELINE_STATISTICS, 0);
    RECORD(BeginQuery, samples, D3D12_QUERY_TYPE_BINARY_OCCLUSION, 0);
    for (int i = 0; i < 3; i++)
        RECORD(DrawInstanced, 3, 1, 0, 0);
    RECORD(EndQuery, streams, D3D12_QUERY_TYPE_SO_STATISTICS_STREAM0, 0);
    RECORD(EndQuery, stages, D3D12_QUERY_TYPE_PIPELINE_STATISTICS, 0);
    RECORD(EndQuery, samples, D3D12_QUERY_TYPE_BINARY_OCCLUSION, 0);
    RECORD(ResolveQueryData, streams, D3D12_QUERY_TYPE_SO_STATISTICS_STREAM0, 0, 1, readback, 128);
    RECORD(ResolveQueryData, samples, D3D12_QUERY_TYPE_BINARY_OCCLUSION, 0, 1, readback, 144);
    RECORD(ResolveQueryData, stages, D3D12_QUERY_TYPE_PIPELINE_STATISTICS, 0, 1, readback, 152);
    const uint32_t *words = read_buffer(buffer, 0, 128);
    CHECK_EQUAL(words[0], 48);
    CHECK_EQUAL(words[12], 0x40000000); /* the second triangle's second corner */
    CHECK(!memcmp(&words[32], (UINT64[]){2, 3, 1, 9, 3}, 40));
}

DEVICE_TEST(thousands_of_timestamps_rise_between_two_calibrations)
{
    enum { COUNT = 2000 };
    ID3D12QueryHeap *heap = make_queries(D3D12_QUERY_HEAP_TYPE_TIMESTAMP, COUNT);
    UINT64 before, after, cpu, frequency;
    LARGE_INTEGER now;

    CHECK_OK(CALL(queue, GetTimestampFrequency, &frequency));
    CHECK(frequency >= 1000000);
    CHECK_OK(CALL(queue, GetClockCalibration, &before, &cpu));
    for (UINT i = 0; i < COUNT; i++)
        RECORD(EndQuery, heap, D3D12_QUERY_TYPE_TIMESTAMP, i);
    RECORD(ResolveQueryData, heap, D3D12_QUERY_TYPE_TIMESTAMP, 0, COUNT, readback, 0);
    RECORD(EndQuery, heap, D3D12_QUERY_TYPE_TIMESTAMP, 0);
    const UINT64 *ticks = (const UINT64 *)finish();
    QueryPerformanceCounter(&now);
    CHECK(cpu <= (UINT64)now.QuadPart);
    CHECK_OK(CALL(queue, GetClockCalibration, &after, &cpu));
    CHECK(cpu >= (UINT64)now.QuadPart);
    CHECK(before <= ticks[0] && ticks[0] <= ticks[COUNT - 1] && ticks[COUNT - 1] <= after);
}
