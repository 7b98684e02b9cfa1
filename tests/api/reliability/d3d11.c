/* Direct3D 11 with a lost device, full video memory or poisoned memory, and from many threads. */
#include "api/d3d11/fixture.h"
#include "waiter.h"

#define WATCHED_TEST(name, variables) \
    static void run_##name(void); \
    TEST(name, .environment = variables) \
    { \
        watch(); \
        open_device(D3D_FEATURE_LEVEL_11_1, 0); \
        run_##name(); \
        close_device(); \
    } \
    static void run_##name(void)

static DWORD WINAPI wait_in_map(void *staging)
{
    return CHECK_RESULT(CALL(immediate, Map, staging, 0, D3D11_MAP_READ, 0, &(D3D11_MAPPED_SUBRESOURCE){0}),
                        DXGI_ERROR_DEVICE_REMOVED);
}

static DWORD WINAPI wait_for_fence(void *fence)
{
    return CHECK_OK(CALL((ID3D11Fence *)fence, SetEventOnCompletion, 9, NULL));
}

static DWORD WINAPI wait_for_key(void *mutex)
{
    return CHECK_RESULT(CALL((IDXGIKeyedMutex *)mutex, AcquireSync, 5, INFINITE), DXGI_ERROR_DEVICE_REMOVED);
}

WATCHED_TEST(a_lost_device_wakes_every_waiter, WATCHED)
{
    void *staging = TEXTURE(.Usage = D3D11_USAGE_STAGING, .CPUAccessFlags = D3D11_CPU_ACCESS_READ);
    void *shared = TEXTURE(.BindFlags = D3D11_BIND_RENDER_TARGET, .MiscFlags = D3D11_RESOURCE_MISC_SHARED_KEYEDMUTEX);
    ID3D11Fence *fence = CREATE(CreateFence, 0, 0, &IID_ID3D11Fence);
    HANDLE waiters[7];

    for (unsigned i = 0; i < 4; i++)
        waiters[i] = CreateEventA(NULL, TRUE, FALSE, NULL);
    layer->hangs = true;
    CHECK_OK(ON_DEVICE(RegisterDeviceRemovedEvent, waiters[0], &(DWORD){0}));
    CHECK_OK(CALL(fence, SetEventOnCompletion, 1, waiters[1]));
    CHECK_OK(CALL(fence, SetEventOnCompletion, 2, waiters[2])); /* a value that is never signalled */
    ON_CONTEXT(CopyResource, staging, target);
    CHECK_OK(ON_CONTEXT(Signal, fence, 1));
    ON_CONTEXT(Flush1, D3D11_CONTEXT_TYPE_ALL, waiters[3]);
    waiters[4] = start_waiter(wait_in_map, staging);
    waiters[5] = start_waiter(wait_for_fence, fence);
    waiters[6] = start_waiter(wait_for_key, kept_interface(shared, &IID_IDXGIKeyedMutex));
    lose_device_and_wait(waiters, COUNT_OF(waiters));
    CHECK_RESULT(ON_DEVICE(GetDeviceRemovedReason), DXGI_ERROR_DEVICE_REMOVED);
    CHECK_EQUAL(CALL(fence, GetCompletedValue), UINT64_MAX);
    wait_for_fence(fence);

    /* A new device works while the lost one still exists. */
    ID3D11Device5 *lost = device;
    CALL(lost, AddRef);
    restore_driver();
    open_device(D3D_FEATURE_LEVEL_11_1, 0);
    bind_fullscreen_triangle();
    paint(GREEN);
    CHECK_EQUAL(PIXEL(1, 1), GREEN);
    CHECK_EQUAL(release(lost), 0);
}

WATCHED_TEST(resources_spill_when_video_memory_is_full, WITH_LAYER " TEST_DRIVER=nvidia TEST_VIDEO_MEMORY=64")
{
    enum { COUNT = 16, SIDE = 1024 };
    void *textures[COUNT] = {0}, *buffers[COUNT] = {0};

    for (unsigned i = 0; i < COUNT; i++) {
        textures[i] = TEXTURE(.Width = SIDE, .BindFlags = D3D11_BIND_SHADER_RESOURCE | D3D11_BIND_RENDER_TARGET);
        buffers[i] = make_buffer(20 * MIB, D3D11_BIND_VERTEX_BUFFER, 0, NULL);
        ON_CONTEXT(UpdateSubresource, buffers[i], 0, &(D3D11_BOX){0, 0, 0, 4, 1, 1}, &i, 0, 0);
        ON_CONTEXT(ClearRenderTargetView, CREATE_RTV(textures[i]), (float[]){i / 255.0f, 0, 0, 1});
    }
    CHECK(layer->bytes[HEAP_VIDEO] > 32 * MIB && layer->bytes[HEAP_SYSTEM] > 64 * MIB);
    bind_fullscreen_triangle();
    use_texture_colour();
    for (unsigned i = 0; i < COUNT; i += COUNT - 1) {
        ON_CONTEXT(PSSetShaderResources, 0, 1, &(ID3D11ShaderResourceView *){CREATE_SRV(textures[i])});
        draw_fullscreen_triangle();
        CHECK_EQUAL(PIXEL(0, 0), BLACK | i);
        CHECK_EQUAL(word_at(buffers[i], 0), i);
    }
}

WATCHED_TEST(large_textures_that_are_released_do_not_pile_up_without_a_flush, WATCHED)
{
    D3D11_TEXTURE2D_DESC desc =
        texture_desc((D3D11_TEXTURE2D_DESC){1024, 1024, .BindFlags = D3D11_BIND_SHADER_RESOURCE});
    int64_t peak = 0;

    bind_fullscreen_triangle();
    use_texture_colour();
    for (unsigned i = 0; i < 256; i++) {
        ID3D11Texture2D *texture;
        ID3D11ShaderResourceView *view;

        REQUIRE_OK(ON_DEVICE(CreateTexture2D, &desc, NULL, &texture));
        REQUIRE_OK(ON_DEVICE(CreateShaderResourceView, (void *)texture, NULL, &view));
        ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
        draw_fullscreen_triangle();
        release(view);
        release(texture);
        peak = MAX(peak, core_usage().vulkan_bytes);
    }
    CHECK(peak < 640 * MIB); /* of the 1,024 that were created */
}

/*
 * New resources must not expose old data. The layer poisons new memory, and each resource is overwritten before the
 * next is created.
 */

static void check_zeros(const D3D11_MAPPED_SUBRESOURCE *mapped, size_t row_size, unsigned rows)
{
    unsigned seen = 0;

    for (size_t i = 0; i < row_size * rows; i++)
        seen |= ((const uint8_t *)mapped->pData)[i / row_size * mapped->RowPitch + i % row_size];
    CHECK_EQUAL(seen, 0);
}

static void check_and_dirty(void *resource, void *staging, UINT subresource, size_t row_size, unsigned rows)
{
    D3D11_MAPPED_SUBRESOURCE mapped;

    for (unsigned pass = 0; pass < 2; pass++) {
        REQUIRE_OK(ON_CONTEXT(Map, staging, subresource, D3D11_MAP_READ_WRITE, 0, &mapped));
        check_zeros(&mapped, row_size, rows);
        memset(mapped.pData, 0x3c, (rows - 1) * mapped.RowPitch + row_size);
        ON_CONTEXT(Unmap, staging, subresource);
        ON_CONTEXT(CopyResource, pass ? resource : staging, pass ? staging : resource);
    }
    release(resource);
    release(staging);
    PIXEL(0, 0);
}

WATCHED_TEST(new_resources_read_as_zero, WITH_LAYER " TEST_DRIVER=amd")
{
    static const struct {
        DXGI_FORMAT format;
        UINT bind, row_size, rows;
    } kinds[] = {
        {DXGI_FORMAT_R8G8B8A8_UNORM, D3D11_BIND_SHADER_RESOURCE, 32, 8},
        {DXGI_FORMAT_R16G16B16A16_FLOAT, D3D11_BIND_RENDER_TARGET, 64, 8},
        {DXGI_FORMAT_R32_UINT, D3D11_BIND_UNORDERED_ACCESS, 32, 8},
        {DXGI_FORMAT_BC1_UNORM, D3D11_BIND_SHADER_RESOURCE, 16, 2},
        {DXGI_FORMAT_D24_UNORM_S8_UINT, D3D11_BIND_DEPTH_STENCIL, 32, 8},
    };
    const UINT access = D3D11_CPU_ACCESS_READ | D3D11_CPU_ACCESS_WRITE;
    void *resource, *staging;

    for (unsigned i = 0; i < 2 * COUNT_OF(kinds); i++) {
        D3D11_TEXTURE2D_DESC desc = {16, 16, 2, 2, kinds[i / 2].format, {1, 0}, .BindFlags = kinds[i / 2].bind};

        test_context("texture %u", i);
        REQUIRE_OK(ON_DEVICE(CreateTexture2D, &desc, NULL, (void *)&resource));
        desc = (D3D11_TEXTURE2D_DESC){16, 16, 2, 2, desc.Format, {1, 0}, D3D11_USAGE_STAGING, 0, access, 0};
        REQUIRE_OK(ON_DEVICE(CreateTexture2D, &desc, NULL, (void *)&staging));
        check_and_dirty(resource, staging, 3, kinds[i / 2].row_size, kinds[i / 2].rows);
    }
    for (unsigned i = 0; i < 8; i++) {
        bool is_dynamic = i & 2;
        D3D11_BUFFER_DESC desc = {i & 4 ? 300001 : 37, is_dynamic ? D3D11_USAGE_DYNAMIC : D3D11_USAGE_DEFAULT,
                                  D3D11_BIND_VERTEX_BUFFER, .CPUAccessFlags = is_dynamic ? D3D11_CPU_ACCESS_WRITE : 0};

        test_context("buffer %u", i);
        REQUIRE_OK(ON_DEVICE(CreateBuffer, &desc, NULL, (void *)&resource));
        desc = (D3D11_BUFFER_DESC){desc.ByteWidth, D3D11_USAGE_STAGING, .CPUAccessFlags = access};
        REQUIRE_OK(ON_DEVICE(CreateBuffer, &desc, NULL, (void *)&staging));
        check_and_dirty(resource, staging, 0, desc.ByteWidth, 1);
    }
}

WATCHED_TEST(the_tiles_of_a_new_or_grown_pool_read_as_zero, WITH_LAYER " TEST_DRIVER=amd")
{
    enum { TILE = 64 * KIB, GROWN = 40 };
    void *pool = make_buffer(TILE, 0, MISC(TILE_POOL), NULL), *buffer = make_buffer(2 * TILE, 0, MISC(TILED), NULL);

    REQUIRE_OK(ON_CONTEXT(ResizeTilePool, pool, GROWN * TILE));
    REQUIRE_OK(ON_CONTEXT(UpdateTileMappings, buffer, 1, NULL, NULL, pool, 2, NULL, (UINT[]){0, GROWN - 1},
                          (UINT[]){1, 1}, 0));
    CHECK_EQUAL(word_at(buffer, 0), 0);
    CHECK_EQUAL(word_at(buffer, 2 * TILE / 4 - 1), 0);
}

/* Every resource is filled with ones, including the memory past the end of its view. */
WATCHED_TEST(reads_out_of_range_give_zero, WITH_LAYER " TEST_DRIVER=amd")
{
    uint32_t ones[256];

    memset(ones, 0xff, sizeof(ones));
    const UINT readable = D3D11_BIND_SHADER_RESOURCE;
    const D3D11_SHADER_RESOURCE_VIEW_DESC typed = {DXGI_FORMAT_R32_UINT, D3D11_SRV_DIMENSION_BUFFER,
                                                   .Buffer = {{1}, {4}}},
                                          structured = {0, D3D11_SRV_DIMENSION_BUFFER, .Buffer = {{1}, {4}}},
                                          raw = {DXGI_FORMAT_R32_TYPELESS, D3D11_SRV_DIMENSION_BUFFEREX,
                                                 .BufferEx = {4, 4, D3D11_BUFFEREX_SRV_FLAG_RAW}};
    void *plain = make_buffer(sizeof(ones), readable, D3D11_RESOURCE_MISC_BUFFER_ALLOW_RAW_VIEWS, ones);
    ID3D11ShaderResourceView *views[] = {
        CREATE(CreateShaderResourceView, plain, &typed),
        CREATE(CreateShaderResourceView, plain, &raw),
        CREATE(CreateShaderResourceView,
               make_buffer(sizeof(ones), readable, D3D11_RESOURCE_MISC_BUFFER_STRUCTURED, ones), &structured),
        CREATE_SRV(
            make_texture((D3D11_TEXTURE2D_DESC){4, .Format = DXGI_FORMAT_R32_UINT, .BindFlags = readable}, ones)),
    };
    ID3D11Buffer *constants = make_buffer(64, D3D11_BIND_CONSTANT_BUFFER, 0, ones);
    void *results = make_buffer(64 * 4, D3D11_BIND_UNORDERED_ACCESS, D3D11_RESOURCE_MISC_BUFFER_STRUCTURED, NULL);

    make_buffer(sizeof(ones), D3D11_BIND_CONSTANT_BUFFER, 0, ones);
    use_shader("cs_5_0",
               "Buffer<uint> typed; ByteAddressBuffer raw; StructuredBuffer<uint> structured;"
               "Texture2D<uint> image; Buffer<uint> unbound; uint4 rows[40]; RWStructuredBuffer<uint> results;"
               "[numthreads(5, 1, 1)] void main(uint id : SV_DispatchThreadID) {"
               "    uint at = id < 3 ? 3 + id : id == 3 ? 39 : 0x0fffffff;"
               "    results[id] = 0x100 | typed[at] & 1 | raw.Load(at * 4) & 2 | structured[at] & 4 |"
               "        image[uint2(at, 0)] & 8 | image.Load(int3(0, 0, at - 3)) & 16 | rows[at].x & 32 |"
               "        (unbound[at] | rows[30].x) & 64; }");
    ON_CONTEXT(CSSetShaderResources, 0, COUNT_OF(views), views);
    ON_CONTEXT(CSSetConstantBuffers, 0, 1, &constants);
    ON_CONTEXT(CSSetUnorderedAccessViews, 0, 1, &(ID3D11UnorderedAccessView *){CREATE_UAV(results)}, NULL);
    ON_CONTEXT(Dispatch, 1, 1, 1);
    for (unsigned i = 0; i < 5; i++) {
        test_context("thread %u", i);
        CHECK_EQUAL(word_at(results, i), i ? 0x100 : 0x13f);
    }
}

/* Threads */

enum { THREADS = 8 };

static struct producer {
    HANDLE thread, taken;
    uint32_t number;
    ID3D11Resource *texture;
    _Atomic(ID3D11CommandList *) list;
} producers[THREADS];
static unsigned rounds;

/*
 * Records a command list that copies `value` to the thread's texture. Its other resources are released before it
 * executes.
 */
static void record_list(struct producer *producer, ID3D11DeviceContext *deferred, uint32_t value)
{
    D3D11_TEXTURE2D_DESC desc = texture_desc((D3D11_TEXTURE2D_DESC){.Usage = D3D11_USAGE_DYNAMIC,
                                                                    .BindFlags = D3D11_BIND_SHADER_RESOURCE,
                                                                    .CPUAccessFlags = D3D11_CPU_ACCESS_WRITE});
    D3D11_BUFFER_DESC buffer_desc = {16 << value % 14, D3D11_USAGE_DYNAMIC, D3D11_BIND_VERTEX_BUFFER,
                                     .CPUAccessFlags = D3D11_CPU_ACCESS_WRITE};
    void *texture = NULL, *buffer = NULL, *view = NULL, *sampler = NULL;
    D3D11_MAPPED_SUBRESOURCE mapped;
    ID3D11CommandList *list = NULL;

    CHECK_OK(ON_DEVICE(CreateTexture2D, &desc, NULL, (void *)&texture));
    CHECK_OK(ON_DEVICE(CreateShaderResourceView, texture, NULL, (void *)&view));
    CHECK_OK(ON_DEVICE(CreateBuffer, &buffer_desc, NULL, (void *)&buffer));
    CHECK_OK(ON_DEVICE(CreateSamplerState, &(D3D11_SAMPLER_DESC){0, 1, 1, 1, .MaxLOD = value % 3}, (void *)&sampler));
    for (unsigned i = 0; i < 2; i++) {
        if (CHECK_OK(CALL(deferred, Map, i ? buffer : texture, 0, D3D11_MAP_WRITE_DISCARD, 0, &mapped)))
            memcpy(mapped.pData, &value, sizeof(value));
        CALL(deferred, Unmap, i ? buffer : texture, 0);
    }
    CALL(deferred, PSSetShaderResources, 0, 1, (void *)&view);
    CALL(deferred, PSSetSamplers, 0, 1, (void *)&sampler);
    CALL(deferred, IASetVertexBuffers, 0, 1, (void *)&buffer, &(UINT){4}, &(UINT){0});
    CALL(deferred, CopyResource, producer->texture, texture);
    release(view);
    release(texture);
    release(buffer);
    release(sampler);
    CHECK_OK(CALL(deferred, FinishCommandList, FALSE, &list));
    WaitForSingleObject(producer->taken, INFINITE);
    producer->list = list;
}

static DWORD WINAPI record_lists(void *argument)
{
    struct producer *producer = argument;
    ID3D11DeviceContext *deferred;

    CHECK_OK(ON_DEVICE(CreateDeferredContext, 0, &deferred));
    for (unsigned round = 0; round < rounds; round++)
        record_list(producer, deferred, (producer - producers) << 16 | round);
    return release(deferred);
}

DEVICE_TEST(eight_threads_create_and_record_while_one_draws)
{
    rounds = is_full_run() ? 500 : 15;
    bind_fullscreen_triangle();
    use_texture_colour();
    for (struct producer *producer = producers; producer < producers + THREADS; producer++) {
        *producer = (struct producer){.taken = CreateEventA(NULL, FALSE, TRUE, NULL),
                                      .texture = TEXTURE(.BindFlags = D3D11_BIND_SHADER_RESOURCE)};
        producer->thread = CreateThread(NULL, 0, record_lists, producer, 0, NULL);
    }
    for (unsigned done = 0, i = 0; done < rounds * THREADS; i = (i + 1) % THREADS) {
        ID3D11CommandList *list = atomic_exchange(&producers[i].list, NULL);
        if (!list) {
            Sleep(!i);
            continue;
        }
        SetEvent(producers[i].taken);
        ON_CONTEXT(ExecuteCommandList, list, TRUE);
        release(list);
        ON_CONTEXT(PSSetShaderResources, 0, 1, &(ID3D11ShaderResourceView *){CREATE_SRV(producers[i].texture)});
        draw_fullscreen_triangle();
        if (done++ % 5 == 0)
            CHECK_EQUAL(PIXEL(1, 1), i << 16 | producers[i].number);
        producers[i].number++;
    }
    for (struct producer *producer = producers; producer < producers + THREADS; producer++) {
        WaitForSingleObject(producer->thread, INFINITE);
        CloseHandle(producer->thread);
        CloseHandle(producer->taken);
    }
}
