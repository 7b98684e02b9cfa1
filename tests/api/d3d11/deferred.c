/* Deferred contexts and command lists. */
#include "fixture.h"

static ID3D11CommandList *finish(BOOL keeps_state)
{
    ID3D11CommandList *list;

    REQUIRE_OK(ON_CONTEXT(FinishCommandList, keeps_state, &list));
    return keep(list);
}

static void execute(ID3D11CommandList *list)
{
    CALL(immediate, ExecuteCommandList, list, FALSE);
}

DEVICE_TEST(a_list_runs_when_it_is_executed_and_as_often)
{
    ID3D11Buffer *constants = make_dynamic_buffer(16, D3D11_BIND_CONSTANT_BUFFER);

    context = make_deferred_context();
    bind_fullscreen_triangle();
    use_constant_colour();
    ON_CONTEXT(PSSetConstantBuffers, 0, 1, &constants);
    write_dynamic(constants, (float[]){0, 1, 0, 1}, 16);
    draw_fullscreen_triangle();

    ID3D11CommandList *list = finish(FALSE);
    CHECK_EQUAL(PIXEL(0, 0), 0);
    context = immediate;
    for (unsigned i = 0; i < 3; i++) {
        write_dynamic(constants, (float[]){1, 0, 0, 1}, 16);
        ON_CONTEXT(ClearRenderTargetView, target_rtv, (float[4]){0});
        execute(list);
        CHECK_EQUAL(PIXEL(0, 0), GREEN);
    }
}

DEVICE_TEST(a_list_starts_from_the_default_state_and_may_restore_the_old)
{
    bind_fullscreen_triangle();
    paint(RED);
    ON_CONTEXT(OMSetBlendState, NULL, NULL, 0);

    context = make_deferred_context();
    bind_fullscreen_triangle();
    paint(GREEN);

    ID3D11CommandList *list = finish(FALSE);
    CHECK(!BOUND(PSGetShader, RESULT, NULL, NULL));
    context = immediate;
    ON_CONTEXT(ExecuteCommandList, list, TRUE);
    draw_fullscreen_triangle();
    CHECK_EQUAL(PIXEL(0, 0), GREEN);
    ON_CONTEXT(OMSetBlendState, NULL, NULL, ~0u);
    draw_fullscreen_triangle();
    CHECK_EQUAL(PIXEL(0, 0), RED);

    execute(list);
    CHECK(!BOUND(OMGetRenderTargets, 1, RESULT, NULL));
}

DEVICE_TEST(a_deferred_context_may_carry_its_state_into_the_next_list)
{
    ID3D11CommandList *first;

    context = make_deferred_context();
    bind_fullscreen_triangle();
    paint(BLUE);
    REQUIRE_OK(ON_CONTEXT(FinishCommandList, TRUE, &first));
    release(first);
    draw_fullscreen_triangle();
    execute(finish(FALSE));
    CHECK_EQUAL(PIXEL(0, 0), BLUE);
}

DEVICE_TEST(lists_nest_with_their_queries)
{
    void *query = make_query(D3D11_QUERY_OCCLUSION);
    UINT64 samples;

    context = make_deferred_context();
    bind_fullscreen_triangle();
    ON_CONTEXT(Begin, query);
    paint(GREEN);

    ID3D11CommandList *inner = finish(FALSE); /* FinishCommandList ends the query */
    context = make_deferred_context();
    ON_CONTEXT(ExecuteCommandList, inner, FALSE);

    ID3D11CommandList *outer = finish(FALSE);
    CHECK_RESULT(CALL(immediate, GetData, query, NULL, 0, 0), DXGI_ERROR_INVALID_CALL);
    execute(outer);
    wait_for_data(query, &samples, sizeof(samples));
    CHECK_EQUAL(samples, TARGET_SIZE * TARGET_SIZE);
}

DEVICE_TEST(a_deferred_context_refuses_calls_that_wait)
{
    void *staging = TEXTURE(.Usage = D3D11_USAGE_STAGING, .CPUAccessFlags = D3D11_CPU_ACCESS_READ);
    void *dynamic = make_dynamic_buffer(16, D3D11_BIND_VERTEX_BUFFER);
    D3D11_MAPPED_SUBRESOURCE mapped;

    CHECK_RESULT(ON_CONTEXT(FinishCommandList, FALSE, &(ID3D11CommandList *){NULL}), DXGI_ERROR_INVALID_CALL);
    context = make_deferred_context();
    CHECK_RESULT(ON_CONTEXT(Map, staging, 0, D3D11_MAP_READ, 0, &mapped), E_INVALIDARG);
    CHECK_RESULT(ON_CONTEXT(Map, dynamic, 0, D3D11_MAP_WRITE_NO_OVERWRITE, 0, &mapped),
                 D3D11_ERROR_DEFERRED_CONTEXT_MAP_WITHOUT_INITIAL_DISCARD);
    CHECK_RESULT(ON_CONTEXT(GetData, make_query(D3D11_QUERY_EVENT), NULL, 0, 0), DXGI_ERROR_INVALID_CALL);
}

enum { COLUMNS_PER_THREAD = TARGET_SIZE / 2 };

struct job {
    ID3D11DeviceContext4 *context;
    ID3D11Resource *constants;
    UINT first_column;
};

static DWORD WINAPI record_columns(void *argument)
{
    const struct job *job = argument;

    for (UINT round = 0; round < 100 * COLUMNS_PER_THREAD; round++) {
        UINT x = job->first_column + round % COLUMNS_PER_THREAD;
        D3D11_MAPPED_SUBRESOURCE mapped;

        if (!CHECK_OK(CALL(job->context, Map, job->constants, 0, D3D11_MAP_WRITE_DISCARD, 0, &mapped)))
            break;
        unpack_colour(BLACK + x, mapped.pData);
        CALL(job->context, Unmap, job->constants, 0);
        CALL(job->context, RSSetViewports, 1, &(D3D11_VIEWPORT){x, 0, 1, 1, 0, 1});
        CALL(job->context, Draw, 3, 0);
    }
    return 0;
}

DEVICE_TEST(two_threads_record_with_one_buffer)
{
    ID3D11Buffer *constants = make_dynamic_buffer(16, D3D11_BIND_CONSTANT_BUFFER);
    struct job jobs[2];
    HANDLE threads[2];

    for (UINT i = 0; i < 2; i++) {
        context = make_deferred_context();
        bind_fullscreen_triangle();
        use_constant_colour();
        ON_CONTEXT(PSSetConstantBuffers, 0, 1, &constants);
        jobs[i] = (struct job){context, (ID3D11Resource *)constants, i * COLUMNS_PER_THREAD};
    }
    for (UINT i = 0; i < 2; i++)
        threads[i] = CreateThread(NULL, 0, record_columns, &jobs[i], 0, NULL);
    for (UINT i = 0; i < 2; i++) {
        WaitForSingleObject(threads[i], INFINITE);
        CloseHandle(threads[i]);
        context = jobs[i].context;
        execute(finish(FALSE));
    }
    for (UINT x = 0; x < TARGET_SIZE; x++)
        CHECK_EQUAL(PIXEL(x, 0), BLACK + x);
}
