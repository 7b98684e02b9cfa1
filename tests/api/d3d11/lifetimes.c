/* Object lifetimes: bindings and command lists hold internal references, and any thread may release an object. */
#include "fixture.h"

static const GUID witness_id = {0x5d0c2f1e, 0x11aa, 0x4c3b, {1, 2, 3, 4, 5, 6, 7, 8}};

/* Returns a witness: an object that `child` references, as private data, until `child` is destroyed. */
static void *watch(void *child)
{
    IUnknown *witness = make_query(D3D11_QUERY_EVENT);

    REQUIRE_OK(CALL((ID3D11DeviceChild *)child, SetPrivateDataInterface, &witness_id, witness));
    return witness;
}

static bool is_destroyed(void *witness)
{
    return references_of(witness) == 1;
}

/* The caller owns the SRV, which is all that keeps its texture alive. */
static ID3D11ShaderResourceView *make_unkept_srv(uint32_t colour)
{
    D3D11_TEXTURE2D_DESC desc =
        texture_desc((D3D11_TEXTURE2D_DESC){.Width = 1, .BindFlags = D3D11_BIND_SHADER_RESOURCE});
    ID3D11ShaderResourceView *view = NULL;
    ID3D11Texture2D *texture = NULL;

    CHECK_OK(ON_DEVICE(CreateTexture2D, &desc, &(D3D11_SUBRESOURCE_DATA){&colour, 4, 0}, &texture));
    CHECK_OK(ON_DEVICE(CreateShaderResourceView, (void *)texture, NULL, &view));
    CHECK_EQUAL(release(texture), 0);
    return view;
}

static void unbind_view(void)
{
    ON_CONTEXT(PSSetShaderResources, 0, 1, &(ID3D11ShaderResourceView *){NULL});
}

DEVICE_TEST(an_unbound_object_is_destroyed_with_its_last_reference)
{
    ID3D11ShaderResourceView *view = make_unkept_srv(RED);
    void *witness = watch(view);

    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    unbind_view();
    CHECK_EQUAL(release(view), 0);
    CHECK(is_destroyed(witness));
}

DEVICE_TEST(a_bound_object_outlives_its_references)
{
    ID3D11ShaderResourceView *view = make_unkept_srv(GREEN);
    void *witness = watch(view);

    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    CHECK_EQUAL(release(view), 0);
    ON_CONTEXT(Flush);
    CHECK(BOUND(PSGetShaderResources, 0, 1, RESULT) == view);
    bind_fullscreen_triangle();
    use_texture_colour();
    draw_fullscreen_triangle();
    CHECK(!is_destroyed(witness));

    unbind_view();
    ON_CONTEXT(Flush);
    CHECK(is_destroyed(witness));
    CHECK_EQUAL(PIXEL(3, 3), GREEN);
}

DEVICE_TEST(released_objects_do_not_pile_up_without_a_flush)
{
    void *witness = NULL;

    for (unsigned i = 0; i < 100; i++) {
        ID3D11ShaderResourceView *view = make_unkept_srv(i);

        witness = witness ? witness : watch(view);
        ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
        release(view);
    }
    CHECK(is_destroyed(witness));
}

DEVICE_TEST(a_command_list_keeps_what_it_binds)
{
    ID3D11ShaderResourceView *view = make_unkept_srv(BLUE);
    void *witness = watch(view);
    ID3D11CommandList *list;

    context = make_deferred_context();
    bind_fullscreen_triangle();
    use_texture_colour();
    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    CHECK_EQUAL(release(view), 0);
    draw_fullscreen_triangle();
    REQUIRE_OK(ON_CONTEXT(FinishCommandList, FALSE, &list));
    CALL(immediate, ExecuteCommandList, list, FALSE);
    CHECK(!is_destroyed(witness));
    CHECK_EQUAL(release(list), 0);
    CHECK(is_destroyed(witness));
    CHECK_EQUAL(PIXEL(3, 3), BLUE);
}

DEVICE_TEST(a_context_state_keeps_what_it_binds)
{
    const D3D_FEATURE_LEVEL level = D3D_FEATURE_LEVEL_11_0;
    ID3DDeviceContextState *other =
        CREATE(CreateDeviceContextState, 0, &level, 1, D3D11_SDK_VERSION, &IID_ID3D11Device, NULL);
    ID3D11ShaderResourceView *view = make_unkept_srv(RED);
    void *witness = watch(view);
    ID3DDeviceContextState *first;

    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    release(view);
    ON_CONTEXT(SwapDeviceContextState, other, &first);
    ON_CONTEXT(Flush);
    CHECK(!is_destroyed(witness));
    CHECK_EQUAL(release(first), 0);
    ON_CONTEXT(Flush);
    CHECK(is_destroyed(witness));
}

DEVICE_TEST(a_child_is_a_reference_to_the_device)
{
    ULONG before = references_of(device);
    ID3D11ShaderResourceView *view = make_unkept_srv(RED);
    ID3D11Resource *texture;

    CHECK_EQUAL(references_of(device), before + 1);
    CALL(view, GetResource, &texture);
    CHECK_EQUAL(references_of(device), before + 2);
    CHECK_EQUAL(release(texture), 0);
    CHECK_EQUAL(release(view), 0);
    CHECK_EQUAL(references_of(device), before);
}

enum { THREADS = 3, ROUNDS = 100 };

static void run_threads(LPTHREAD_START_ROUTINE run)
{
    HANDLE threads[THREADS];

    for (uintptr_t i = 0; i < THREADS; i++)
        threads[i] = CreateThread(NULL, 0, run, (void *)i, 0, NULL);
    CHECK_EQUAL(WaitForMultipleObjects(THREADS, threads, TRUE, INFINITE), WAIT_OBJECT_0);
    for (unsigned i = 0; i < THREADS; i++)
        CloseHandle(threads[i]);
}

static void *counts;

static DWORD WINAPI create_bind_and_release(void *index)
{
    const D3D11_SAMPLER_DESC desc = {.AddressU = 1, .AddressV = 1, .AddressW = 1};
    const UINT offset = (uintptr_t)index * 4;

    for (uint32_t round = 1; round <= ROUNDS; round++) {
        ID3D11ShaderResourceView *view = make_unkept_srv(GREEN);
        ID3D11SamplerState *sampler = NULL;

        CHECK_OK(ON_DEVICE(CreateSamplerState, &desc, &sampler));
        ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
        ON_CONTEXT(PSSetSamplers, 0, round % 2, &sampler);
        release(view);
        release(sampler);
        draw_fullscreen_triangle();
        ON_CONTEXT(UpdateSubresource, counts, 0, &(D3D11_BOX){offset, 0, 0, offset + 4, 1, 1}, &round, 0, 0);
    }
    return 0;
}

DEVICE_TEST(threads_may_share_a_protected_context)
{
    ID3D11Multithread *multithread = kept_interface(context, &IID_ID3D11Multithread);

    CHECK(!CALL(multithread, SetMultithreadProtected, TRUE));
    CHECK(CALL(multithread, GetMultithreadProtected));
    counts = make_buffer(THREADS * 4, 0, 0, NULL);
    bind_fullscreen_triangle();
    use_texture_colour();
    run_threads(create_bind_and_release);
    CHECK_EQUAL(PIXEL(3, 3), GREEN);
    for (UINT i = 0; i < THREADS; i++)
        CHECK_EQUAL(word_at(counts, i), ROUNDS);
}
