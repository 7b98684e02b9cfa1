/* Lists and queues: what they draw, compute, copy and count, and in which order. */
#include "harness/windows.h"

#include <directx/d3d12.h>

#include <string.h>

enum { SIDE = 64, PITCH = SIDE * 4, MOST_KEPT = 32 };

#define RED 0xff0000ffu
#define GREEN 0xff00ff00u
#define CALL(object, method, ...) (object)->lpVtbl->method(object, ##__VA_ARGS__)
#define RECORD(...) CALL(list, __VA_ARGS__)
#define CREATE(type, method, ...) \
    ({ \
        type *created = NULL; \
        REQUIRE_OK(device->lpVtbl->method(device, __VA_ARGS__, &IID_##type, (void **)&created)); \
        (type *)(kept[kept_count++] = created); \
    })

static ID3D12Device *device;
static ID3D12CommandQueue *queue;
static ID3D12CommandAllocator *allocator;
static ID3D12GraphicsCommandList *list;
static ID3D12Resource *target, *readback;
static D3D12_CPU_DESCRIPTOR_HANDLE target_view;
static void *kept[MOST_KEPT];
static unsigned kept_count;

static D3D12_RESOURCE_DESC buffer_desc(UINT64 size, D3D12_RESOURCE_FLAGS flags)
{
    return (D3D12_RESOURCE_DESC){D3D12_RESOURCE_DIMENSION_BUFFER, 0,    size, 1, 1, 1, 0, {1, 0},
                                 D3D12_TEXTURE_LAYOUT_ROW_MAJOR,  flags};
}

static ID3D12Resource *make_resource(D3D12_HEAP_TYPE type, D3D12_RESOURCE_DESC desc)
{
    return CREATE(ID3D12Resource, CreateCommittedResource, &(D3D12_HEAP_PROPERTIES){.Type = type}, 0, &desc, 0, NULL);
}

static uint32_t *words_of(ID3D12Resource *buffer)
{
    void *data;

    REQUIRE_OK(CALL(buffer, Map, 0, NULL, &data));
    return data;
}

static ID3D12DescriptorHeap *make_heap(D3D12_DESCRIPTOR_HEAP_TYPE type, bool is_visible,
                                       D3D12_CPU_DESCRIPTOR_HANDLE *start)
{
    ID3D12DescriptorHeap *heap =
        CREATE(ID3D12DescriptorHeap, CreateDescriptorHeap, (&(D3D12_DESCRIPTOR_HEAP_DESC){type, 4, is_visible, 0}));

    CALL(heap, GetCPUDescriptorHandleForHeapStart, start);
    return heap;
}

static void open_device(void)
{
    REQUIRE_OK(D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device));
    queue = CREATE(ID3D12CommandQueue, CreateCommandQueue, &(D3D12_COMMAND_QUEUE_DESC){0});
    allocator = CREATE(ID3D12CommandAllocator, CreateCommandAllocator, D3D12_COMMAND_LIST_TYPE_DIRECT);
    list = CREATE(ID3D12GraphicsCommandList, CreateCommandList, 0, D3D12_COMMAND_LIST_TYPE_DIRECT, allocator, NULL);
    readback = make_resource(D3D12_HEAP_TYPE_READBACK, buffer_desc((UINT64)SIDE * PITCH, 0));
    target = make_resource(D3D12_HEAP_TYPE_DEFAULT, (D3D12_RESOURCE_DESC){D3D12_RESOURCE_DIMENSION_TEXTURE2D,
                                                                          0,
                                                                          SIDE,
                                                                          SIDE,
                                                                          1,
                                                                          1,
                                                                          DXGI_FORMAT_R8G8B8A8_UNORM,
                                                                          {1, 0},
                                                                          0,
                                                                          D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET});
    make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_RTV, false, &target_view);
    CALL(device, CreateRenderTargetView, target, NULL, target_view);
}

#define DEVICE_TEST(name, ...) \
    static void run_##name(void); \
    TEST(name, __VA_ARGS__) \
    { \
        open_device(); \
        run_##name(); \
        while (kept_count) \
            release(kept[--kept_count]); \
        CHECK_EQUAL(release(device), 0); \
    } \
    static void run_##name(void)

static void barrier(void)
{
    RECORD(ResourceBarrier, 1, &(D3D12_RESOURCE_BARRIER){.Type = D3D12_RESOURCE_BARRIER_TYPE_UAV});
}

static void execute(void)
{
    ID3D12Fence *fence = CREATE(ID3D12Fence, CreateFence, 0, 0);

    CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&list);
    REQUIRE_OK(CALL(queue, Signal, fence, 1));
    REQUIRE_OK(CALL(fence, SetEventOnCompletion, 1, NULL));
}

static const uint32_t *finish(void)
{
    REQUIRE_OK(RECORD(Close));
    execute();
    return words_of(readback);
}

static const uint32_t *finish_with_pixels(void)
{
    D3D12_TEXTURE_COPY_LOCATION to = {readback, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
                                      .PlacedFootprint.Footprint = {DXGI_FORMAT_R8G8B8A8_UNORM, SIDE, SIDE, 1, PITCH}};

    barrier();
    RECORD(CopyTextureRegion, &to, 0, 0, 0, &(D3D12_TEXTURE_COPY_LOCATION){.pResource = target}, NULL);
    return finish();
}

static D3D12_SHADER_BYTECODE compile(const char *profile, const char *source)
{
    ID3DBlob *blob = kept[kept_count++] = compile_hlsl(source, profile);

    return (D3D12_SHADER_BYTECODE){CALL(blob, GetBufferPointer), CALL(blob, GetBufferSize)};
}

static ID3D12RootSignature *make_signature(D3D12_ROOT_PARAMETER parameter)
{
    ID3DBlob *blob;

    REQUIRE_OK(D3D12SerializeRootSignature(&(D3D12_ROOT_SIGNATURE_DESC){.NumParameters = 1, &parameter},
                                           D3D_ROOT_SIGNATURE_VERSION_1_0, &blob, NULL));
    kept[kept_count++] = blob;
    return CREATE(ID3D12RootSignature, CreateRootSignature, 0, CALL(blob, GetBufferPointer), CALL(blob, GetBufferSize));
}

/* The colour is the last four of 64 root constants, which do not all fit in the push constants. */
static void prepare_draw(ID3D12GraphicsCommandList *into, const float colour[4])
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = {
        .pRootSignature = make_signature(
            (D3D12_ROOT_PARAMETER){D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS, .Constants.Num32BitValues = 64}),
        .VS = compile(
            "vs_5_1",
            "float4 main(uint i : SV_VertexID) : SV_Position { return float4(i & 1 ? 3 : -1, i & 2 ? 3 : -1, 0, 1); }"),
        .PS = compile("ps_5_1", "float4 rows[16]; float4 main() : SV_Target { return rows[15]; }"),
        .BlendState.RenderTarget[0].RenderTargetWriteMask = D3D12_COLOR_WRITE_ENABLE_ALL,
        .SampleMask = ~0u,
        .RasterizerState = {.FillMode = D3D12_FILL_MODE_SOLID, .CullMode = D3D12_CULL_MODE_NONE},
        .PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
        .NumRenderTargets = 1,
        .RTVFormats = {DXGI_FORMAT_R8G8B8A8_UNORM},
        .SampleDesc.Count = 1,
    };

    RECORD(OMSetRenderTargets, 1, &target_view, FALSE, NULL);
    RECORD(RSSetViewports, 1, (&(D3D12_VIEWPORT){0, 0, SIDE, SIDE, 0, 1}));
    RECORD(RSSetScissorRects, 1, (&(D3D12_RECT){0, 0, SIDE / 2, SIDE}));
    CALL(into, SetPipelineState, CREATE(ID3D12PipelineState, CreateGraphicsPipelineState, &desc));
    CALL(into, SetGraphicsRootSignature, desc.pRootSignature);
    CALL(into, SetGraphicsRoot32BitConstants, 0, 4, colour, 60);
    CALL(into, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
}

static const float red[4] = {1, 0, 0, 1}, green[4] = {0, 1, 0, 1};

DEVICE_TEST(a_bundle_draws_inside_the_scissor_over_a_clear)
{
    ID3D12CommandAllocator *room =
        CREATE(ID3D12CommandAllocator, CreateCommandAllocator, D3D12_COMMAND_LIST_TYPE_BUNDLE);
    ID3D12GraphicsCommandList *bundle =
        CREATE(ID3D12GraphicsCommandList, CreateCommandList, 0, D3D12_COMMAND_LIST_TYPE_BUNDLE, room, NULL);

    prepare_draw(bundle, green);
    CALL(bundle, DrawInstanced, 3, 1, 0, 0);
    REQUIRE_OK(CALL(bundle, Close));
    RECORD(ClearRenderTargetView, target_view, red, 0, NULL);
    RECORD(ExecuteBundle, bundle);
    const uint32_t *pixels = finish_with_pixels();
    CHECK_COLOUR(pixels[SIDE / 2 - 1], GREEN, 0);
    CHECK_COLOUR(pixels[SIDE / 2], RED, 0);
}

DEVICE_TEST(a_query_adds_up_passes_each_time_that_its_list_runs)
{
    ID3D12QueryHeap *heap = CREATE(ID3D12QueryHeap, CreateQueryHeap, &(D3D12_QUERY_HEAP_DESC){.Count = 1});

    prepare_draw(list, green);
    RECORD(BeginQuery, heap, D3D12_QUERY_TYPE_OCCLUSION, 0);
    RECORD(DrawInstanced, 3, 1, 0, 0);
    barrier();
    RECORD(DrawInstanced, 3, 1, 0, 0);
    RECORD(EndQuery, heap, D3D12_QUERY_TYPE_OCCLUSION, 0);
    RECORD(ResolveQueryData, heap, D3D12_QUERY_TYPE_OCCLUSION, 0, 1, readback, 0);
    CHECK_EQUAL(finish()[0], SIDE * SIDE);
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
    RECORD(ClearRenderTargetView, target_view, red, 0, NULL);
    RECORD(SetPredication, NULL, 0, 0);
    CHECK_COLOUR(finish_with_pixels()[0], GREEN, 0);
}

DEVICE_TEST(a_copied_descriptor_keeps_its_offset_and_counter)
{
    D3D12_DESCRIPTOR_RANGE range = {D3D12_DESCRIPTOR_RANGE_TYPE_UAV, .NumDescriptors = 1};
    D3D12_COMPUTE_PIPELINE_STATE_DESC desc = {
        .pRootSignature = make_signature((D3D12_ROOT_PARAMETER){.DescriptorTable = {1, &range}}),
        .CS = compile("cs_5_1", "AppendStructuredBuffer<uint> b; [numthreads(3, 1, 1)] void main() { b.Append(7); }"),
    };
    ID3D12Resource *buffer =
        make_resource(D3D12_HEAP_TYPE_DEFAULT, buffer_desc(64, D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS));
    D3D12_UNORDERED_ACCESS_VIEW_DESC view = {0, D3D12_UAV_DIMENSION_BUFFER, .Buffer = {.FirstElement = 5, 8, 4}};
    D3D12_CPU_DESCRIPTOR_HANDLE hidden, visible;
    D3D12_GPU_DESCRIPTOR_HANDLE table;
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, true, &visible);

    make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, false, &hidden);
    CALL(device, CreateUnorderedAccessView, buffer, buffer, &view, hidden);
    CALL(device, CopyDescriptorsSimple, 1, visible, hidden, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV);
    CALL(heap, GetGPUDescriptorHandleForHeapStart, &table);
    RECORD(SetDescriptorHeaps, 1, &heap);
    RECORD(SetPipelineState, CREATE(ID3D12PipelineState, CreateComputePipelineState, &desc));
    RECORD(SetComputeRootSignature, desc.pRootSignature);
    RECORD(SetComputeRootDescriptorTable, 0, table);
    RECORD(Dispatch, 1, 1, 1);
    barrier();
    RECORD(CopyBufferRegion, readback, 0, buffer, 0, 64);
    CHECK(!memcmp(finish(), (uint32_t[]){3, 0, 0, 0, 0, 7, 7, 7, 0}, 9 * sizeof(uint32_t)));
}

DEVICE_TEST(placed_buffers_share_their_heap)
{
    ID3D12Heap *heap =
        CREATE(ID3D12Heap, CreateHeap, (&(D3D12_HEAP_DESC){.SizeInBytes = 131072, {.Type = D3D12_HEAP_TYPE_UPLOAD}}));
    D3D12_RESOURCE_DESC whole = buffer_desc(131072, 0), half = buffer_desc(65536, 0);
    void *none;

    words_of(CREATE(ID3D12Resource, CreatePlacedResource, heap, 0, &whole, 0, NULL))[16384] = 42;
    CHECK_EQUAL(words_of(CREATE(ID3D12Resource, CreatePlacedResource, heap, 65536, &half, 0, NULL))[0], 42);
    CHECK_RESULT(CALL(device, CreatePlacedResource, heap, 65536, &whole, 0, NULL, &IID_ID3D12Resource, &none),
                 E_INVALIDARG);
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

TEST(a_root_signature_reads_back_in_a_later_version_and_never_past_its_end)
{
    D3D12_DESCRIPTOR_RANGE ranges[] = {{D3D12_DESCRIPTOR_RANGE_TYPE_SRV, 2, 3, 4, 5},
                                       {D3D12_DESCRIPTOR_RANGE_TYPE_SRV, 1, 4, 4, 9}};
    D3D12_ROOT_PARAMETER table = {.DescriptorTable = {2, ranges}};
    D3D12_ROOT_SIGNATURE_DESC desc = {.NumParameters = 1, &table};
    const IID *id = &IID_ID3D12VersionedRootSignatureDeserializer;
    const D3D12_VERSIONED_ROOT_SIGNATURE_DESC *read;
    ID3D12VersionedRootSignatureDeserializer *reader;
    ID3DBlob *blob;

    CHECK_RESULT(D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1_0, &blob, NULL), E_INVALIDARG);
    table.DescriptorTable.NumDescriptorRanges = 1;
    REQUIRE_OK(D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1_0, &blob, NULL));
    for (SIZE_T size = 0; size < CALL(blob, GetBufferSize); size++)
        CHECK_RESULT(
            D3D12CreateVersionedRootSignatureDeserializer(CALL(blob, GetBufferPointer), size, id, (void **)&reader),
            E_INVALIDARG);
    REQUIRE_OK(D3D12CreateVersionedRootSignatureDeserializer(CALL(blob, GetBufferPointer), CALL(blob, GetBufferSize),
                                                             id, (void **)&reader));
    REQUIRE_OK(CALL(reader, GetRootSignatureDescAtVersion, D3D_ROOT_SIGNATURE_VERSION_1_1, &read));
    const D3D12_DESCRIPTOR_RANGE1 *range = read->Desc_1_1.pParameters->DescriptorTable.pDescriptorRanges;
    CHECK_EQUAL(range->RegisterSpace, 4);
    CHECK_EQUAL(range->Flags,
                D3D12_DESCRIPTOR_RANGE_FLAG_DESCRIPTORS_VOLATILE | D3D12_DESCRIPTOR_RANGE_FLAG_DATA_VOLATILE);
    CHECK_EQUAL(range->OffsetInDescriptorsFromTableStart, 5);
    release(reader);
    release(blob);
}
