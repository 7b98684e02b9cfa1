/* ExecuteIndirect, both with device-generated commands and replayed by the queue's thread. */
#include "fixture.h"

#define WITHOUT_GENERATION "TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_device_generated_commands "
/* Direct3D leaves the dispatches of one ExecuteIndirect unordered. They only add atomically. */
#define UNORDERED_ATOMICS "TEST_CHECKER=shader_races"
#define BOTH_WAYS(name, ...) \
    DEVICE_TEST(name, .environment = "" __VA_ARGS__) \
    { \
        name(); \
    } \
    DEVICE_TEST(name##_in_a_replay, .environment = WITHOUT_GENERATION __VA_ARGS__) \
    { \
        name(); \
    }

#define ARGUMENT(kind, ...) {.Type = D3D12_INDIRECT_ARGUMENT_TYPE_##kind, __VA_ARGS__}
#define ARGUMENTS(stride, ...) \
    &(D3D12_COMMAND_SIGNATURE_DESC){stride, COUNT_OF(((D3D12_INDIRECT_ARGUMENT_DESC[]){__VA_ARGS__})), \
                                    (D3D12_INDIRECT_ARGUMENT_DESC[]){__VA_ARGS__}, 0}

static ID3D12CommandSignature *make_commands(const D3D12_COMMAND_SIGNATURE_DESC *desc, ID3D12RootSignature *root)
{
    return CREATE(ID3D12CommandSignature, CreateCommandSignature, desc, root);
}

/* Each group adds the last constant to the word that the first constant names. */
static ID3D12RootSignature *use_adder(UINT constants)
{
    ID3D12RootSignature *root = SIGNATURE(ROOT_VIEW(UAV, 0), ROOT_CONSTANTS(0, constants));

    use_compute(root, constants == 2
                          ? "RWByteAddressBuffer sums; uint index, value;"
                            "[numthreads(1, 1, 1)] void main() { sums.InterlockedAdd(index * 4, value); }"
                          : "RWByteAddressBuffer sums; cbuffer c { uint index; uint4 gap[14]; uint2 value; };"
                            "[numthreads(1, 1, 1)] void main() { sums.InterlockedAdd(index * 4, value.y); }");
    return root;
}

DEVICE_TEST(a_count_limits_plain_dispatches_and_the_maximum_limits_it, .environment = UNORDERED_ATOMICS)
{
    static const uint32_t words[] = {1, 1, 1, 2, 1, 1, 4, 1, 1, /* counts: */ 2, 9};
    ID3D12CommandSignature *commands = make_commands(ARGUMENTS(12, ARGUMENT(DISPATCH)), NULL);
    ID3D12Resource *arguments = make_upload(words, sizeof(words)), *sums = make_uav_buffer(16);

    use_adder(2);
    RECORD(SetComputeRootUnorderedAccessView, 0, address_of(sums));
    for (UINT i = 0; i < 3; i++) {
        RECORD(SetComputeRoot32BitConstants, 1, 2, (UINT[]){i, 1}, 0);
        RECORD(ExecuteIndirect, commands, 3, arguments, 0, i < 2 ? arguments : NULL, 36 + i * 4);
    }
    const uint32_t *result = read_buffer(sums, 0, 12);
    CHECK_EQUAL(result[0], 3);
    CHECK_EQUAL(result[1], 7);
    CHECK_EQUAL(result[2], 7);
}

static void add_with_constants(UINT constants)
{
    ID3D12RootSignature *root = use_adder(constants);
    ID3D12Resource *sums = make_uav_buffer(64);
    D3D12_GPU_VIRTUAL_ADDRESS base = address_of(sums);
    struct __attribute__((packed)) {
        D3D12_GPU_VIRTUAL_ADDRESS sums;
        UINT value;
        D3D12_DISPATCH_ARGUMENTS groups;
    } work[] = {{base, 5, {2, 1, 1}}, {base + 16, 7, {1, 3, 1}}, {base, 9, {1, 1, 1}}, {base, 11, {1, 1, 1}}};
    ID3D12CommandSignature *commands =
        make_commands(ARGUMENTS(sizeof(*work), ARGUMENT(UNORDERED_ACCESS_VIEW),
                                ARGUMENT(INCREMENTING_CONSTANT, .IncrementingConstant = {1, 0}),
                                ARGUMENT(CONSTANT, .Constant = {1, constants - 1, 1}), ARGUMENT(DISPATCH)),
                      root);

    RECORD(ExecuteIndirect, commands, 1000, make_upload(work, sizeof(work)), 0, make_upload(&(UINT){3}, 4), 0);
    /* ExecuteIndirect has reset the root constants to zero. */
    RECORD(SetComputeRootUnorderedAccessView, 0, base + 32);
    RECORD(SetComputeRoot32BitConstant, 1, 1, constants - 1);
    RECORD(Dispatch, 1, 1, 1);
    static const uint32_t expected[9] = {10, 0, 9, 0, 0, 21, 0, 0, 1};
    const uint32_t *result = read_buffer(sums, 0, sizeof(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        CHECK_THAT(result[i] == expected[i], "word %zu is %u", i, result[i]);
}

static void dispatches_change_root_arguments(void)
{
    add_with_constants(2);
}
BOTH_WAYS(dispatches_change_root_arguments, UNORDERED_ATOMICS)

DEVICE_TEST(dispatches_change_the_end_of_the_longest_root, .environment = UNORDERED_ATOMICS)
{
    add_with_constants(62);
}

struct quad {
    D3D12_VERTEX_BUFFER_VIEW vertices;
    D3D12_INDEX_BUFFER_VIEW indices;
    UINT colour;
    D3D12_DRAW_INDEXED_ARGUMENTS draw;
};

/* A red quad on the left and a green one on the right, which differ in vertex stride and index format. */
static void record_quads(void)
{
    static const float left[] = {-1, -1, -1, 1, 0, -1, 0, 1}, right[] = {0, -1, 9, 0, 1, 9, 1, -1, 9, 1, 1, 9};
    static const uint16_t narrow[] = {0, 1, 2, 2, 1, 3};
    static const uint32_t wide[] = {3, 3, 0, 1, 2, 2, 1, 3};
    static const D3D12_INPUT_ELEMENT_DESC position = {"P", .Format = DXGI_FORMAT_R32G32_FLOAT};
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc =
        fullscreen_pipeline(SIGNATURE(ROOT_CONSTANTS(0, 1)),
                            "uint c; float4 main() : SV_Target { return (c >> uint4(0, 8, 16, 24) & 255) / 255.0; }");
    const struct quad quads[] = {
        {{address_of(make_upload(left, sizeof(left))), sizeof(left), 8},
         {address_of(make_upload(narrow, sizeof(narrow))), sizeof(narrow), DXGI_FORMAT_R16_UINT},
         RED,
         {6, 1, 0, 0, 0}},
        {{address_of(make_upload(right, sizeof(right))), sizeof(right), 12},
         {address_of(make_upload(wide, sizeof(wide))), sizeof(wide), DXGI_FORMAT_R32_UINT},
         GREEN,
         {6, 1, 2, 0, 0}},
    };
    ID3D12Resource *arguments = make_uav_buffer(sizeof(quads));

    desc.VS = compile("vs_5_1", "float4 main(float4 p : P) : SV_Position { return p; }");
    desc.InputLayout = (D3D12_INPUT_LAYOUT_DESC){&position, 1};
    use_graphics(desc);
    RECORD(CopyResource, arguments, make_upload(quads, sizeof(quads)));
    barrier();
    RECORD(ExecuteIndirect,
           make_commands(ARGUMENTS(sizeof(struct quad), ARGUMENT(VERTEX_BUFFER_VIEW), ARGUMENT(INDEX_BUFFER_VIEW),
                                   ARGUMENT(CONSTANT, .Constant = {0, 0, 1}), ARGUMENT(DRAW_INDEXED)),
                         desc.pRootSignature),
           2, arguments, 0, NULL, 0);
}

static void draws_change_their_buffers_within_a_query(void)
{
    ID3D12QueryHeap *heap = CREATE(ID3D12QueryHeap, CreateQueryHeap, &(D3D12_QUERY_HEAP_DESC){.Count = 1});

    RECORD(BeginQuery, heap, D3D12_QUERY_TYPE_OCCLUSION, 0);
    record_quads();
    RECORD(DrawIndexedInstanced, 6, 1, 0, 0, 0); /* with nothing bound any more */
    RECORD(EndQuery, heap, D3D12_QUERY_TYPE_OCCLUSION, 0);
    RECORD(ResolveQueryData, heap, D3D12_QUERY_TYPE_OCCLUSION, 0, 1, readback, 0);
    REQUIRE_OK(RECORD(Close));
    for (int run = 0; run < 2; run++) {
        words_of(readback)[0] = 0;
        execute();
        CHECK_EQUAL(words_of(readback)[0], SIDE * SIDE);
    }
    REQUIRE_OK(RECORD(Reset, allocator, NULL));
    CHECK_EQUAL(PIXEL(5, 5), RED);
    CHECK_EQUAL(PIXEL(60, 60), GREEN);
}
BOTH_WAYS(draws_change_their_buffers_within_a_query)

static void state_changing_draws_obey_a_predicate(void)
{
    ID3D12Resource *zero = make_upload(&(UINT64){0}, 8);

    RECORD(SetPredication, zero, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
    record_quads();
    RECORD(ClearRenderTargetView, target_rtv, blue, 0, NULL);
    RECORD(SetPredication, NULL, 0, 0);
    CHECK_EQUAL(PIXEL(5, 5), 0);
    RECORD(SetPredication, zero, 0, D3D12_PREDICATION_OP_NOT_EQUAL_ZERO);
    record_quads();
    CHECK_EQUAL(PIXEL(5, 5), RED);
}
BOTH_WAYS(state_changing_draws_obey_a_predicate)

DEVICE_TEST(a_radeon_takes_generated_commands, .chip = "vangogh")
{
    record_quads();
    finish();
    CHECK_OK(ON_DEVICE(GetDeviceRemovedReason));
}

DEVICE_TEST(a_bad_command_signature_is_refused)
{
    ID3D12RootSignature *root = SIGNATURE(ROOT_CONSTANTS(0, 2), ROOT_VIEW(CBV, 1));
    const struct {
        const D3D12_COMMAND_SIGNATURE_DESC *desc;
        ID3D12RootSignature *root;
    } rows[] = {
        {ARGUMENTS(64, ARGUMENT(VERTEX_BUFFER_VIEW)), NULL},
        {ARGUMENTS(64, ARGUMENT(DRAW), ARGUMENT(DRAW)), NULL},
        {ARGUMENTS(28, ARGUMENT(VERTEX_BUFFER_VIEW), ARGUMENT(DRAW)), NULL},
        {ARGUMENTS(18, ARGUMENT(DRAW)), NULL},
        {ARGUMENTS(64, ARGUMENT(DRAW)), root},
        {ARGUMENTS(64, ARGUMENT(DISPATCH_MESH)), NULL},
        {ARGUMENTS(64, ARGUMENT(INDEX_BUFFER_VIEW), ARGUMENT(DRAW)), NULL},
        {ARGUMENTS(64, ARGUMENT(VERTEX_BUFFER_VIEW), ARGUMENT(DISPATCH)), NULL},
        {ARGUMENTS(64, ARGUMENT(VERTEX_BUFFER_VIEW, .VertexBuffer = {32}), ARGUMENT(DRAW)), NULL},
        {ARGUMENTS(64, ARGUMENT(CONSTANT, .Constant = {0, 0, 1}), ARGUMENT(DRAW)), NULL},
        {ARGUMENTS(64, ARGUMENT(CONSTANT, .Constant = {0, 1, 2}), ARGUMENT(DRAW)), root},
        {ARGUMENTS(64, ARGUMENT(CONSTANT, .Constant = {0, 0, 2}), ARGUMENT(CONSTANT, .Constant = {0, 1, 1}),
                   ARGUMENT(DRAW)),
         root},
        {ARGUMENTS(64, ARGUMENT(SHADER_RESOURCE_VIEW, .ShaderResourceView = {1}), ARGUMENT(DRAW)), root},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        test_context("row %zu", i);
        CHECK_RESULT(TRY_CREATE(ID3D12CommandSignature, CreateCommandSignature, rows[i].desc, rows[i].root),
                     E_INVALIDARG);
    }
}
