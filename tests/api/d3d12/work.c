/* Lists and queues: what they draw, compute, copy and count, and in which order. */
#include "fixture.h"

/* The colour is the last four of 64 root constants, which do not all fit in the push constants. */
static void prepare_draw(ID3D12GraphicsCommandList7 *into, const float colour[4])
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = fullscreen_pipeline(
        SIGNATURE(ROOT_CONSTANTS(0, 64)), "float4 rows[16]; float4 main() : SV_Target { return rows[15]; }");

    bind_target();
    RECORD(RSSetScissorRects, 1, (&(D3D12_RECT){0, 0, SIDE / 2, SIDE}));
    CALL(into, SetPipelineState, CREATE(ID3D12PipelineState, CreateGraphicsPipelineState, &desc));
    CALL(into, SetGraphicsRootSignature, desc.pRootSignature);
    CALL(into, SetGraphicsRoot32BitConstants, 0, 4, colour, 60);
    CALL(into, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
}

DEVICE_TEST(a_bundle_draws_inside_the_scissor_over_a_clear)
{
    ID3D12CommandAllocator *bundle_allocator =
        CREATE(ID3D12CommandAllocator, CreateCommandAllocator, D3D12_COMMAND_LIST_TYPE_BUNDLE);
    ID3D12GraphicsCommandList *bundle =
        CREATE(ID3D12GraphicsCommandList, CreateCommandList, 0, D3D12_COMMAND_LIST_TYPE_BUNDLE, bundle_allocator, NULL);

    prepare_draw((ID3D12GraphicsCommandList7 *)bundle, green);
    CALL(bundle, DrawInstanced, 3, 1, 0, 0);
    REQUIRE_OK(CALL(bundle, Close));
    RECORD(ClearRenderTargetView, target_rtv, red, 0, NULL);
    RECORD(ExecuteBundle, bundle);
    const uint32_t *pixels = read_texture(target, 0);
    CHECK_COLOUR(pixels[SIDE / 2 - 1], GREEN, 0);
    CHECK_COLOUR(pixels[SIDE / 2], RED, 0);
}

DEVICE_TEST(a_query_sums_render_passes_each_time_that_its_list_runs)
{
    ID3D12QueryHeap *heap = CREATE(ID3D12QueryHeap, CreateQueryHeap, &(D3D12_QUERY_HEAP_DESC){.Count = 1});

    prepare_draw(list, green);
    RECORD(BeginQuery, heap, D3D12_QUERY_TYPE_OCCLUSION, 0);
    RECORD(DrawInstanced, 3, 1, 0, 0);
    barrier();
    RECORD(DrawInstanced, 3, 1, 0, 0);
    RECORD(EndQuery, heap, D3D12_QUERY_TYPE_OCCLUSION, 0);
    RECORD(ResolveQueryData, heap, D3D12_QUERY_TYPE_OCCLUSION, 0, 1, readback, 0);
    REQUIRE_OK(RECORD(Close));
    execute();
    CHECK_EQUAL(words_of(readback)[0], SIDE * SIDE);
    words_of(readback)[0] = 0;
    execute();
    CHECK_EQUAL(words_of(readback)[0], SIDE * SIDE);
}

DEVICE_TEST(a_predicate_reads_all_64_bits)
{
    ID3D12Resource *predicate = make_resource(D3D12_HEAP_TYPE_UPLOAD, buffer_desc(8, 0));

    words_of(predicate)[1] = 1;
    prepare_draw(list, green);
    RECORD(SetPredication, predicate, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
    RECORD(DrawInstanced, 3, 1, 0, 0);
    RECORD(SetPredication, predicate, 0, D3D12_PREDICATION_OP_NOT_EQUAL_ZERO);
    RECORD(ClearRenderTargetView, target_rtv, red, 0, NULL);
    RECORD(SetPredication, NULL, 0, 0);
    CHECK_COLOUR(read_texture(target, 0)[0], GREEN, 0);
}

DEVICE_TEST(a_wait_may_be_queued_before_its_signal)
{
    ID3D12Fence *gate = CREATE(ID3D12Fence, CreateFence, 0, 0), *done = CREATE(ID3D12Fence, CreateFence, 9, 0);

    CHECK_OK(CALL(done, Signal, 0));
    CHECK_OK(CALL(queue, Wait, gate, 1));
    CHECK_OK(CALL(queue, Signal, done, 5));
    CHECK_EQUAL(CALL(done, GetCompletedValue), 0);
    CHECK_OK(CALL(gate, Signal, 1));
    CHECK_OK(CALL(done, SetEventOnCompletion, 5, NULL));
    CHECK_EQUAL(CALL(done, GetCompletedValue), 5);
    CHECK_OK(CALL(queue, Wait, gate, 2)); /* releasing the queue must not hang on this */
}

DEVICE_TEST(a_bad_command_makes_close_fail)
{
    RECORD(CopyBufferRegion, readback, (UINT64)SIDE * PITCH - 4, readback, 0, 8);
    CHECK_RESULT(CALL(allocator, Reset), E_FAIL);
    CHECK_RESULT(RECORD(Close), E_INVALIDARG);
    CHECK_RESULT(RECORD(Close), E_FAIL);
    CHECK_OK(RECORD(Reset, allocator, NULL));
    CHECK_OK(RECORD(Close));
}
