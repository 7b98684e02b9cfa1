/* Queries, predication and fences. */
#include "fixture.h"

enum { TIMEOUT = 20000 }; /* milliseconds */

DEVICE_TEST(an_event_ends_by_polling_alone)
{
    void *event = make_query(D3D11_QUERY_EVENT);
    BOOL done = FALSE;

    CHECK_RESULT(ON_CONTEXT(GetData, event, NULL, 0, 0), DXGI_ERROR_INVALID_CALL);
    ON_CONTEXT(End, event);
    CHECK_RESULT(ON_CONTEXT(GetData, event, &done, 1, 0), E_INVALIDARG);
    wait_for_data(event, &done, sizeof(done));
    CHECK(done);
}

DEVICE_TEST(timestamps_advance)
{
    void *disjoint = make_query(D3D11_QUERY_TIMESTAMP_DISJOINT);
    void *stamps[] = {make_query(D3D11_QUERY_TIMESTAMP), make_query(D3D11_QUERY_TIMESTAMP)};
    D3D11_QUERY_DATA_TIMESTAMP_DISJOINT clock;
    UINT64 ticks[2];

    bind_fullscreen_triangle();
    ON_CONTEXT(Begin, disjoint);
    for (unsigned i = 0; i < 2; i++) {
        paint(RED);
        ON_CONTEXT(End, stamps[i]);
        wait_for_data(stamps[i], &ticks[i], sizeof(ticks[i]));
    }
    ON_CONTEXT(End, disjoint);
    wait_for_data(disjoint, &clock, sizeof(clock));
    CHECK(clock.Frequency >= 1000000 && !clock.Disjoint);
    CHECK(ticks[1] > ticks[0]);
}

DEVICE_TEST(statistics_count_across_a_flush)
{
    void *query = make_query(D3D11_QUERY_PIPELINE_STATISTICS);
    D3D11_QUERY_DATA_PIPELINE_STATISTICS counted;

    bind_fullscreen_triangle();
    use_shader("cs_5_0", "[numthreads(4, 1, 1)] void main() {}");
    ON_CONTEXT(Begin, query);
    paint(RED);
    ON_CONTEXT(Flush);
    paint(RED);
    ON_CONTEXT(Dispatch, 2, 1, 1);
    ON_CONTEXT(End, query);
    wait_for_data(query, &counted, sizeof(counted));
    CHECK_EQUAL(counted.IAVertices, 6);
    CHECK_EQUAL(counted.IAPrimitives, 2);
    CHECK_EQUAL(counted.CSInvocations, 8);
}

/* Returns an occlusion predicate that no sample passed. */
static ID3D11Predicate *make_false_predicate(void)
{
    void *predicate = CREATE(CreatePredicate, &(D3D11_QUERY_DESC){D3D11_QUERY_OCCLUSION_PREDICATE, 0});

    bind_fullscreen_triangle();
    ON_CONTEXT(OMSetBlendState, NULL, NULL, 0);
    ON_CONTEXT(Begin, predicate);
    paint(WHITE);
    ON_CONTEXT(End, predicate);
    ON_CONTEXT(OMSetBlendState, NULL, NULL, ~0u);
    return predicate;
}

DEVICE_TEST(a_predicate_skips_draws_clears_and_copies)
{
    void *constants = make_buffer(16, D3D11_BIND_CONSTANT_BUFFER, 0, NULL);
    ID3D11Predicate *predicate = make_false_predicate();

    ON_CONTEXT(SetPredication, predicate, TRUE);
    paint(GREEN);
    ON_CONTEXT(SetPredication, predicate, FALSE);
    paint(RED);
    ON_CONTEXT(ClearRenderTargetView, target_rtv, (float[4]){0});
    ON_CONTEXT(CopyResource, target, make_solid_texture(BLUE, 0));
    ON_CONTEXT(UpdateSubresource, constants, 0, NULL, (UINT[]){1, 1, 1, 1}, 0, 0);
    ON_CONTEXT(SetPredication, NULL, FALSE);
    CHECK_EQUAL(PIXEL(0, 0), GREEN);
    CHECK_EQUAL(word_at(constants, 0), 0);
}

DEVICE_TEST(a_predicate_does_not_skip_a_map)
{
    void *texture = TEXTURE(.Width = 1, .Usage = D3D11_USAGE_DYNAMIC, .BindFlags = D3D11_BIND_SHADER_RESOURCE,
                            .CPUAccessFlags = D3D11_CPU_ACCESS_WRITE);

    ON_CONTEXT(SetPredication, make_false_predicate(), FALSE);
    write_dynamic(texture, &(uint32_t){BLUE}, sizeof(uint32_t));
    ON_CONTEXT(SetPredication, NULL, FALSE);
    CHECK_EQUAL(texel_at(texture, 0, 0, 0), BLUE);
}

DEVICE_TEST(a_fence_sets_its_event)
{
    ID3D11Fence *fence = CREATE(CreateFence, 3, 0, &IID_ID3D11Fence);
    HANDLE event = CreateEventA(NULL, FALSE, FALSE, NULL);

    CHECK_OK(CALL(fence, SetEventOnCompletion, 5, event));
    CHECK_EQUAL(CALL(fence, GetCompletedValue), 3);
    CHECK_EQUAL(WaitForSingleObject(event, 0), WAIT_TIMEOUT);
    CHECK_OK(ON_CONTEXT(Signal, fence, 6));
    CHECK_EQUAL(WaitForSingleObject(event, TIMEOUT), WAIT_OBJECT_0);
    CHECK_EQUAL(CALL(fence, GetCompletedValue), 6);
    CloseHandle(event);
}

DEVICE_TEST(a_flush_sets_its_event)
{
    HANDLE event = CreateEventA(NULL, FALSE, FALSE, NULL);

    ON_CONTEXT(Flush1, D3D11_CONTEXT_TYPE_ALL, event);
    CHECK_EQUAL(WaitForSingleObject(event, TIMEOUT), WAIT_OBJECT_0);
    CloseHandle(event);
}
