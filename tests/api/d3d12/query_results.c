/* A query heap keeps each result until its index is ended again, whichever list resolves it and when. */
#include "fixture.h"

static ID3D12QueryHeap *make_occlusion_heap(UINT count)
{
    return CREATE(ID3D12QueryHeap, CreateQueryHeap, &(D3D12_QUERY_HEAP_DESC){.Count = count});
}

/* Records a query that counts `samples`. */
static void count_samples(ID3D12QueryHeap *heap, D3D12_QUERY_TYPE type, UINT index, LONG samples)
{
    RECORD(RSSetScissorRects, 1, (&(D3D12_RECT){0, 0, samples, 1}));
    RECORD(BeginQuery, heap, type, index);
    RECORD(DrawInstanced, 3, 1, 0, 0);
    RECORD(EndQuery, heap, type, index);
}

static void prepare_draws(void)
{
    use_graphics(fullscreen_pipeline(SIGNATURE(ROOT_CONSTANTS(0, 1)), "float4 main() : SV_Target { return 1; }"));
}

static void resolve(ID3D12QueryHeap *heap, UINT first, UINT count, UINT to)
{
    RECORD(ResolveQueryData, heap, D3D12_QUERY_TYPE_OCCLUSION, first, count, readback, to * sizeof(uint64_t));
}

static void check_results(const uint64_t *expected, size_t count)
{
    const uint64_t *results = (const uint64_t *)words_of(readback);

    for (size_t i = 0; i < count; i++)
        CHECK_EQUAL(results[i], expected[i]);
}

DEVICE_TEST(results_outlive_the_allocator_of_their_list)
{
    ID3D12QueryHeap *heap = make_occlusion_heap(4);

    prepare_draws();
    count_samples(heap, D3D12_QUERY_TYPE_OCCLUSION, 0, 3);
    count_samples(heap, D3D12_QUERY_TYPE_OCCLUSION, 1, 5);
    finish();
    memset(words_of(readback), 0xff, 8 * sizeof(uint64_t));
    prepare_draws();
    resolve(heap, 0, 1, 4);
    resolve(heap, 1, 1, 5);
    count_samples(heap, D3D12_QUERY_TYPE_OCCLUSION, 1, 7);
    count_samples(heap, D3D12_QUERY_TYPE_OCCLUSION, 3, 9);
    resolve(heap, 0, 4, 0);
    finish();
    check_results((const uint64_t[]){3, 7, 0, 9, 3, 5}, 6);
}

DEVICE_TEST(a_list_that_runs_again_can_resolve_its_previous_result)
{
    ID3D12QueryHeap *heap = make_occlusion_heap(1);

    resolve(heap, 0, 1, 0);
    prepare_draws();
    count_samples(heap, D3D12_QUERY_TYPE_OCCLUSION, 0, 6);
    resolve(heap, 0, 1, 1);
    REQUIRE_OK(RECORD(Close));
    execute();
    check_results((const uint64_t[]){0, 6}, 2);
    execute();
    check_results((const uint64_t[]){6, 6}, 2);
}

DEVICE_TEST(many_binary_results_are_resolved_together)
{
    enum { COUNT = 300 };
    ID3D12QueryHeap *heap = make_occlusion_heap(COUNT);
    uint64_t expected[COUNT];

    prepare_draws();
    for (UINT i = 0; i < COUNT; i++) {
        count_samples(heap, D3D12_QUERY_TYPE_BINARY_OCCLUSION, i, (LONG)i % 3);
        expected[i] = i % 3 != 0;
    }
    RECORD(ResolveQueryData, heap, D3D12_QUERY_TYPE_BINARY_OCCLUSION, 0, COUNT, readback, 0);
    finish();
    check_results(expected, COUNT);
}
