/*
 * The commands of compute lists and copy lists. Each must give the right result, on the least capable Vulkan queue that
 * can run it. Validation checks the rules of each family.
 */
#include "lanes.h"

#include <stdlib.h>

enum { ON_GRAPHICS = 1 << QUEUE_GRAPHICS, ON_COMPUTE = 1 << QUEUE_COMPUTE, ON_TRANSFER = 1 << QUEUE_TRANSFER };

#define ON_EVERY_DRIVER(name) \
    QUEUE_TEST(name, THREE_FAMILIES) \
    ALSO(name, with_two_families, TWO_FAMILIES) \
    ALSO(name, with_one_family, ONE_FAMILY)

/* `expected` is for three families. */
static void finish_on(unsigned expected)
{
    const char *families = getenv("TEST_QUEUE_FAMILIES");

    REQUIRE(families);
    if (*families == '1')
        expected = ON_GRAPHICS;
    else if (*families == '2' && expected & ON_TRANSFER)
        expected ^= ON_TRANSFER | 1 << QUEUE_SECOND_COMPUTE;
    CHECK_EQUAL(finish_and_find_queues(), expected);
}

static D3D12_TEXTURE_COPY_LOCATION rows_in(ID3D12Resource *buffer, UINT64 offset, DXGI_FORMAT format, UINT side)
{
    return (D3D12_TEXTURE_COPY_LOCATION){buffer, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
                                         .PlacedFootprint = {offset, {format, side, side, 1, PITCH}}};
}

static void transition(ID3D12Resource *resource, D3D12_RESOURCE_STATES before, D3D12_RESOURCE_STATES after)
{
    RECORD(ResourceBarrier, 1,
           &(D3D12_RESOURCE_BARRIER){.Transition = {resource, D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES, before, after}});
}

/* Copies a square from a buffer through two textures, and back to a buffer. */
static void pass_through_textures(D3D12_RESOURCE_DESC desc, UINT corner, UINT side, UINT64 offset)
{
    ID3D12Resource *source = make_upload(NULL, (size_t)(SIDE + 1) * PITCH);
    D3D12_TEXTURE_COPY_LOCATION from = rows_in(source, offset, desc.Format, side);
    D3D12_TEXTURE_COPY_LOCATION to = rows_in(readback, 0, desc.Format, side);
    D3D12_TEXTURE_COPY_LOCATION first = {.pResource = make_resource(D3D12_HEAP_TYPE_DEFAULT, desc)};
    D3D12_TEXTURE_COPY_LOCATION second = {.pResource = make_resource(D3D12_HEAP_TYPE_DEFAULT, desc)};
    D3D12_BOX box = {corner, corner, 0, corner + side, corner + side, 1};

    memset(words_of(source), 0x3c, (size_t)(SIDE + 1) * PITCH);
    words_of(readback)[0] = 0;
    RECORD(CopyTextureRegion, &first, corner, corner, 0, &from, NULL);
    transition(first.pResource, D3D12_RESOURCE_STATE_COPY_DEST, D3D12_RESOURCE_STATE_COPY_SOURCE);
    RECORD(CopyTextureRegion, &second, corner, corner, 0, &first, &box);
    transition(second.pResource, D3D12_RESOURCE_STATE_COPY_DEST, D3D12_RESOURCE_STATE_COPY_SOURCE);
    RECORD(CopyTextureRegion, &to, 0, 0, 0, &second, &box);
}

static void a_texture_copy_moves_to_a_queue_that_can_run_it(void)
{
    static const struct {
        DXGI_FORMAT format;
        D3D12_RESOURCE_FLAGS flags;
        UINT corner, side, offset, also_on;
    } rows[] = {
        {DXGI_FORMAT_R8G8B8A8_UNORM, 0, 0, SIDE, 0, 0},
        {DXGI_FORMAT_R8G8B8A8_UNORM, 0, 16, 32, 0, 0},
        {DXGI_FORMAT_BC1_UNORM, 0, 0, SIDE, 0, 0},
        {DXGI_FORMAT_R8_UNORM, 0, 0, SIDE, 1, ON_COMPUTE},
        {DXGI_FORMAT_R8G8B8A8_UNORM, D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET, 0, SIDE, 0, ON_COMPUTE},
        {DXGI_FORMAT_R8G8B8A8_UNORM, D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS, 0, SIDE, 0, ON_COMPUTE},
        {DXGI_FORMAT_R32_TYPELESS, D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL, 0, SIDE, 0, ON_GRAPHICS},
    };

    for (size_t i = 0; i < 2 * COUNT_OF(rows); i++) {
        size_t row = i / 2;

        test_context("row %zu, on a %s list", row, i % 2 ? "compute" : "copy");
        open_lane(i % 2 ? COMPUTE : COPY);
        pass_through_textures(TEXTURE_DESC(.Format = rows[row].format, .Flags = rows[row].flags), rows[row].corner,
                              rows[row].side, rows[row].offset);
        finish_on((i % 2 ? ON_COMPUTE : ON_TRANSFER) | rows[row].also_on);
        CHECK_EQUAL(words_of(readback)[0], 0x3c3c3c3c);
    }
}
ON_EVERY_DRIVER(a_texture_copy_moves_to_a_queue_that_can_run_it)

/* The layer's transfer family copies boxes of 16 blocks, or ones that end at the edge. */
static void a_copy_finer_than_the_granularity_moves_to_compute(void)
{
    static const struct {
        DXGI_FORMAT format;
        UINT size, corner, side, also_on;
    } rows[] = {
        {DXGI_FORMAT_R8G8B8A8_UNORM, 40, 32, 8, 0},          {DXGI_FORMAT_R8G8B8A8_UNORM, 64, 3, 16, ON_COMPUTE},
        {DXGI_FORMAT_R8G8B8A8_UNORM, 64, 16, 5, ON_COMPUTE}, {DXGI_FORMAT_BC1_UNORM, 256, 64, 64, 0},
        {DXGI_FORMAT_BC1_UNORM, 256, 16, 16, ON_COMPUTE},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        test_context("row %zu", i);
        open_lane(COPY);
        pass_through_textures(TEXTURE_DESC(.Width = rows[i].size, .Height = rows[i].size, .Format = rows[i].format),
                              rows[i].corner, rows[i].side, 0);
        finish_on(ON_TRANSFER | rows[i].also_on);
        CHECK_EQUAL(words_of(readback)[0], 0x3c3c3c3c);
    }
}
QUEUE_TEST(a_copy_finer_than_the_granularity_moves_to_compute, THREE_FAMILIES)

static void a_multisampled_copy_moves_to_graphics(void)
{
    ID3D12Resource *from = TEXTURE(.SampleDesc.Count = 4, .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);
    ID3D12Resource *to = TEXTURE(.SampleDesc.Count = 4, .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);

    RECORD(ClearRenderTargetView, make_rtv(from), green, 0, NULL);
    finish();
    open_lane(COPY);
    RECORD(CopyResource, to, from);
    finish_on(ON_TRANSFER | ON_GRAPHICS);
    open_lane(DIRECT);
    RECORD(ResolveSubresource, target, 0, to, 0, DXGI_FORMAT_R8G8B8A8_UNORM);
    CHECK_COLOUR(PIXEL(1, 1), GREEN, 0);
}
ON_EVERY_DRIVER(a_multisampled_copy_moves_to_graphics)

static void barriers_and_events_leave_a_list_where_it_is(void)
{
    ID3D12Resource *depth = TEXTURE(.Format = DXGI_FORMAT_D32_FLOAT, .Flags = D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL |
                                                                              D3D12_RESOURCE_FLAG_DENY_SHADER_RESOURCE);

    for (unsigned i = 0; i < 2; i++) {
        open_lane(i ? COMPUTE : COPY);
        RECORD(BeginEvent, 1, "event", 6);
        transition(target, D3D12_RESOURCE_STATE_COMMON, D3D12_RESOURCE_STATE_COPY_DEST);
        transition(depth, D3D12_RESOURCE_STATE_COMMON, D3D12_RESOURCE_STATE_COPY_DEST);
        RECORD(WriteBufferImmediate, 1, &(D3D12_WRITEBUFFERIMMEDIATE_PARAMETER){address_of(readback), i + 4}, NULL);
        transition(target, D3D12_RESOURCE_STATE_COPY_DEST, D3D12_RESOURCE_STATE_COMMON);
        transition(depth, D3D12_RESOURCE_STATE_COPY_DEST, D3D12_RESOURCE_STATE_COMMON);
        RECORD(EndEvent);
        finish_on(i ? ON_COMPUTE : ON_TRANSFER);
        CHECK_EQUAL(words_of(readback)[0], i + 4);
    }
}
ON_EVERY_DRIVER(barriers_and_events_leave_a_list_where_it_is)

static void a_placed_target_is_initialised_on_a_queue_that_may_access_it(void)
{
    D3D12_RESOURCE_DESC desc = TEXTURE_DESC(.Flags = D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS);
    ID3D12Heap *heap = CREATE(ID3D12Heap, CreateHeap, &(D3D12_HEAP_DESC){MIB, {.Type = D3D12_HEAP_TYPE_DEFAULT}, 0, 0});
    ID3D12Resource *image = CREATE(ID3D12Resource, CreatePlacedResource, heap, 0, &desc, 0, NULL);

    open_lane(COPY);
    RECORD(ResourceBarrier, 1,
           &(D3D12_RESOURCE_BARRIER){D3D12_RESOURCE_BARRIER_TYPE_ALIASING, .Aliasing = {NULL, image}});
    finish_on(ON_TRANSFER | ON_COMPUTE);
    fill_texture(image, 0, RED);
    CHECK_COLOUR(read_texture(image, 0)[0], RED, 0);
}
QUEUE_TEST(a_placed_target_is_initialised_on_a_queue_that_may_access_it, THREE_FAMILIES)

/* The transfer queue is held, so the second copy sees the first only if it waits for it. */
static void a_list_that_moves_keeps_its_order(void)
{
    ID3D12Resource *middle = make_uav_buffer(PITCH);
    D3D12_TEXTURE_COPY_LOCATION row = rows_in(middle, 0, DXGI_FORMAT_R8G8B8A8_UNORM, 1);

    hold(QUEUE_TRANSFER);
    open_lane(COPY);
    RECORD(CopyBufferRegion, middle, 0, make_upload(&(UINT){BLUE}, 4), 0, 4);
    transition(middle, D3D12_RESOURCE_STATE_COPY_DEST, D3D12_RESOURCE_STATE_COPY_SOURCE);
    RECORD(CopyTextureRegion, &(D3D12_TEXTURE_COPY_LOCATION){.pResource = target}, 1, 1, 0, &row, NULL);
    int before = layer->submissions[QUEUE_COMPUTE];
    submit();
    CHECK(wait_for_submissions(QUEUE_COMPUTE, before + 1));
    Sleep(20); /* time for the compute queue to run too early */
    release_queues();
    CHECK(finishes(queue));
    open_lane(DIRECT);
    CHECK_COLOUR(PIXEL(1, 1), BLUE, 0);
}
QUEUE_TEST(a_list_that_moves_keeps_its_order, THREE_FAMILIES)

static ID3D12QueryHeap *make_queries(D3D12_QUERY_HEAP_TYPE type)
{
    return CREATE(ID3D12QueryHeap, CreateQueryHeap, &(D3D12_QUERY_HEAP_DESC){type, 2, 0});
}

static void timestamps_are_written_on_the_compute_queue(void)
{
    const uint64_t *times = (const uint64_t *)words_of(readback);

    for (unsigned i = 0; i < 2; i++) {
        ID3D12QueryHeap *heap =
            make_queries(i ? D3D12_QUERY_HEAP_TYPE_TIMESTAMP : D3D12_QUERY_HEAP_TYPE_COPY_QUEUE_TIMESTAMP);

        memset(words_of(readback), 0, 16);
        open_lane(i ? COMPUTE : COPY);
        RECORD(EndQuery, heap, D3D12_QUERY_TYPE_TIMESTAMP, 0);
        RECORD(EndQuery, heap, D3D12_QUERY_TYPE_TIMESTAMP, 1);
        RECORD(ResolveQueryData, heap, D3D12_QUERY_TYPE_TIMESTAMP, 0, 2, readback, 0);
        finish_on(i ? ON_COMPUTE : ON_TRANSFER | ON_COMPUTE);
        CHECK(times[0] && times[1] >= times[0]);
    }
}
ON_EVERY_DRIVER(timestamps_are_written_on_the_compute_queue)

/* Binds a shader with which each group adds the root constant to the buffer's first word. */
static ID3D12RootSignature *use_adder(ID3D12Resource *sum, UINT addend)
{
    ID3D12RootSignature *root = SIGNATURE(ROOT_VIEW(UAV, 0), ROOT_CONSTANTS(0, 1));

    use_compute(root, "RWByteAddressBuffer sum; uint addend;"
                      "[numthreads(1, 1, 1)] void main() { sum.InterlockedAdd(0, addend); }");
    RECORD(SetComputeRootUnorderedAccessView, 0, address_of(sum));
    RECORD(SetComputeRoot32BitConstant, 1, addend, 0);
    return root;
}

/* The pipeline, the root arguments and the predicate all outlast the move. */
static void statistics_move_a_compute_list_to_graphics(void)
{
    ID3D12QueryHeap *heap = make_queries(D3D12_QUERY_HEAP_TYPE_PIPELINE_STATISTICS);
    ID3D12Resource *sum = make_uav_buffer(4), *zero = make_upload(&(UINT64){0}, 8);

    open_lane(COMPUTE);
    use_adder(sum, 10);
    RECORD(Dispatch, 2, 1, 1);
    barrier();
    RECORD(SetPredication, zero, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
    RECORD(BeginQuery, heap, D3D12_QUERY_TYPE_PIPELINE_STATISTICS, 0);
    RECORD(Dispatch, 50, 1, 1);
    barrier();
    RECORD(SetPredication, NULL, 0, 0);
    RECORD(Dispatch, 3, 1, 1);
    RECORD(EndQuery, heap, D3D12_QUERY_TYPE_PIPELINE_STATISTICS, 0);
    RECORD(ResolveQueryData, heap, D3D12_QUERY_TYPE_PIPELINE_STATISTICS, 0, 1, readback, 0);
    finish_on(ON_COMPUTE | ON_GRAPHICS);
    CHECK_EQUAL(((D3D12_QUERY_DATA_PIPELINE_STATISTICS *)words_of(readback))->CSInvocations, 3);
    CHECK_EQUAL(read_buffer(sum, 0, 4)[0], 50);
}
ON_EVERY_DRIVER(statistics_move_a_compute_list_to_graphics)

static void predicates_are_evaluated_on_the_compute_queue(void)
{
    ID3D12Resource *zero = make_upload(&(UINT64){0}, 8), *source = make_upload(&(UINT){0x04030201}, 4);

    for (unsigned i = 0; i < 2; i++) {
        memset(words_of(readback), 0, 16);
        open_lane(i ? COMPUTE : COPY);
        for (UINT64 runs = 0; runs < 2; runs++) {
            RECORD(SetPredication, zero, 0,
                   runs ? D3D12_PREDICATION_OP_NOT_EQUAL_ZERO : D3D12_PREDICATION_OP_EQUAL_ZERO);
            RECORD(CopyBufferRegion, readback, runs * 8, source, 0, 4);
            RECORD(CopyBufferRegion, readback, runs * 8 + 4, source, 0, 3); /* the queue's thread decides this one */
        }
        finish_on(i ? ON_COMPUTE : ON_TRANSFER | ON_COMPUTE);
        CHECK(!memcmp(words_of(readback), (UINT[]){0, 0, 0x04030201, 0x030201}, 16));
    }
}
ON_EVERY_DRIVER(predicates_are_evaluated_on_the_compute_queue)

static void add_indirectly(unsigned expected_queues)
{
    static const UINT words[] = {5, 2, 1, 1, 7, 1, 3, 1, /* the count: */ 1};
    static const D3D12_INDIRECT_ARGUMENT_DESC kinds[] = {{D3D12_INDIRECT_ARGUMENT_TYPE_CONSTANT, .Constant = {1, 0, 1}},
                                                         {.Type = D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH}};
    ID3D12Resource *sum = make_uav_buffer(4), *arguments = make_upload(words, sizeof(words));

    open_lane(COMPUTE);
    ID3D12RootSignature *root = use_adder(sum, 100);
    RECORD(ExecuteIndirect,
           CREATE(ID3D12CommandSignature, CreateCommandSignature, &(D3D12_COMMAND_SIGNATURE_DESC){16, 1, &kinds[1], 0},
                  NULL),
           1, arguments, 4, arguments, 32);
    barrier();
    RECORD(
        ExecuteIndirect,
        CREATE(ID3D12CommandSignature, CreateCommandSignature, &(D3D12_COMMAND_SIGNATURE_DESC){16, 2, kinds, 0}, root),
        1, arguments, 16, NULL, 0);
    barrier();
    RECORD(CopyBufferRegion, readback, 0, sum, 0, 4);
    finish_on(expected_queues);
    CHECK_EQUAL(words_of(readback)[0], 221);
}

static void indirect_dispatches_stay_on_the_compute_queue(void)
{
    add_indirectly(ON_COMPUTE);
}
ON_EVERY_DRIVER(indirect_dispatches_stay_on_the_compute_queue)

static void replayed_dispatches_run_on_the_graphics_queue(void)
{
    add_indirectly(ON_COMPUTE | ON_GRAPHICS);
}
/* This also binds descriptor sets instead of buffers. */
QUEUE_TEST(replayed_dispatches_run_on_the_graphics_queue,
           THREE_FAMILIES " TEST_HIDE=VK_EXT_device_generated_commands,VK_EXT_descriptor_buffer")

static void a_compute_list_clears_and_samples_what_graphics_drew(void)
{
    ID3D12Resource *image = TEXTURE(.Flags = D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS);
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 2, true);
    ID3D12DescriptorHeap *staging = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 1, false);

    ON_DEVICE(CreateShaderResourceView, target, NULL, cpu_handle(heap, 0));
    ON_DEVICE(CreateUnorderedAccessView, image, NULL, NULL, cpu_handle(heap, 1));
    ON_DEVICE(CreateUnorderedAccessView, image, NULL, NULL, cpu_handle(staging, 0));
    RECORD(ClearRenderTargetView, target_rtv, red, 0, NULL);
    finish();

    open_lane(COMPUTE);
    RECORD(SetDescriptorHeaps, 1, &heap);
    RECORD(ClearUnorderedAccessViewFloat, gpu_handle(heap, 1), cpu_handle(staging, 0), image, green, 0, NULL);
    RECORD(ClearUnorderedAccessViewFloat, gpu_handle(heap, 1), cpu_handle(staging, 0), image, blue, 1,
           &(D3D12_RECT){1, 0, 2, 1});
    use_compute(SIGNATURE(ROOT_TABLE(SRV, 0, 1), ROOT_TABLE(UAV, 0, 1)),
                "Texture2D<float4> drawn; RWTexture2D<float4> image;"
                "[numthreads(1, 1, 1)] void main() { image[uint2(2, 0)] = drawn[uint2(2, 0)]; }");
    RECORD(SetComputeRootDescriptorTable, 0, gpu_handle(heap, 0));
    RECORD(SetComputeRootDescriptorTable, 1, gpu_handle(heap, 1));
    RECORD(Dispatch, 1, 1, 1);
    finish_on(ON_COMPUTE);
    CHECK(!memcmp(read_texture(image, 0), (UINT[]){GREEN, BLUE, RED}, 12));
}
ON_EVERY_DRIVER(a_compute_list_clears_and_samples_what_graphics_drew)
