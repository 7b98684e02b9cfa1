/* Queues, fences and swap chains. */
#include "fixture.h"

#include <dxgi1_4.h>

enum { TIMEOUT = 60000 }; /* milliseconds */

static ID3D12Fence *make_fence(void)
{
    return CREATE(ID3D12Fence, CreateFence, 0, 0);
}

static ID3D12CommandQueue *make_queue(D3D12_COMMAND_LIST_TYPE type)
{
    return CREATE(ID3D12CommandQueue, CreateCommandQueue, &(D3D12_COMMAND_QUEUE_DESC){.Type = type});
}

static void copy_on(ID3D12CommandQueue *which, D3D12_COMMAND_LIST_TYPE type, ID3D12Resource *to, ID3D12Resource *from)
{
    ID3D12GraphicsCommandList *copy = CREATE(ID3D12GraphicsCommandList, CreateCommandList, 0, type,
                                             CREATE(ID3D12CommandAllocator, CreateCommandAllocator, type), NULL);

    CALL(copy, CopyBufferRegion, to, 0, from, 0, 4);
    REQUIRE_OK(CALL(copy, Close));
    CALL(which, ExecuteCommandLists, 1, (ID3D12CommandList **)&copy);
}

static bool is_set(HANDLE event)
{
    return WaitForSingleObject(event, 0) == WAIT_OBJECT_0;
}

DEVICE_TEST(work_passes_through_three_queues_that_were_filled_backwards)
{
    ID3D12CommandQueue *compute = make_queue(D3D12_COMMAND_LIST_TYPE_COMPUTE);
    ID3D12CommandQueue *copy = make_queue(D3D12_COMMAND_LIST_TYPE_COPY);
    ID3D12Resource *first = make_uav_buffer(4), *second = make_uav_buffer(4);
    ID3D12Fence *fence = make_fence();

    CHECK_OK(CALL(queue, Wait, fence, 2));
    copy_on(queue, D3D12_COMMAND_LIST_TYPE_DIRECT, readback, second);
    CHECK_OK(CALL(compute, Wait, fence, 1));
    copy_on(compute, D3D12_COMMAND_LIST_TYPE_COMPUTE, second, first);
    CHECK_OK(CALL(compute, Signal, fence, 2));
    copy_on(copy, D3D12_COMMAND_LIST_TYPE_COPY, first, make_upload(&(UINT){42}, 4));
    CHECK_OK(CALL(copy, Signal, fence, 1));
    wait_for(queue);
    CHECK_EQUAL(CALL(fence, GetCompletedValue), 2);
    CHECK_EQUAL(words_of(readback)[0], 42);
}

DEVICE_TEST(a_queue_that_rewinds_a_fence_waits_for_it_again)
{
    ID3D12Fence *fence = make_fence(), *progress = make_fence();

    CHECK_OK(CALL(fence, Signal, 5));
    copy_on(queue, D3D12_COMMAND_LIST_TYPE_DIRECT, readback, make_uav_buffer(4));
    CHECK_OK(CALL(queue, Signal, fence, 0));
    CHECK_OK(CALL(queue, Signal, progress, 1));
    CHECK_OK(CALL(queue, Wait, fence, 5));
    CHECK_OK(CALL(queue, Signal, progress, 2));
    CHECK_OK(CALL(progress, SetEventOnCompletion, 1, NULL));
    wait_for(make_queue(D3D12_COMMAND_LIST_TYPE_DIRECT));
    CHECK_EQUAL(CALL(fence, GetCompletedValue), 0);
    CHECK_EQUAL(CALL(progress, GetCompletedValue), 1);
    CHECK_OK(CALL(fence, Signal, 5));
    CHECK_OK(CALL(progress, SetEventOnCompletion, 2, NULL));
}

DEVICE_TEST(an_event_waits_for_all_fences_or_for_any)
{
    ID3D12Fence *fences[] = {make_fence(), make_fence()};
    const UINT64 values[] = {2, 3};
    HANDLE all = CreateEventW(NULL, FALSE, FALSE, NULL), any = CreateEventW(NULL, FALSE, FALSE, NULL), closed;

    CHECK_OK(ON_DEVICE(SetEventOnMultipleFenceCompletion, fences, values, 2, D3D12_MULTIPLE_FENCE_WAIT_FLAG_ALL, all));
    /* The event must be set even though the handle that was passed is closed. */
    DuplicateHandle(GetCurrentProcess(), any, GetCurrentProcess(), &closed, 0, FALSE, DUPLICATE_SAME_ACCESS);
    CHECK_OK(
        ON_DEVICE(SetEventOnMultipleFenceCompletion, fences, values, 2, D3D12_MULTIPLE_FENCE_WAIT_FLAG_ANY, closed));
    CloseHandle(closed);
    CHECK_OK(CALL(fences[1], Signal, 2));
    CHECK(!is_set(any) && !is_set(all));
    CHECK_OK(CALL(fences[1], Signal, 3));
    CHECK(is_set(any) && !is_set(all));
    CHECK_OK(CALL(queue, Signal, fences[0], 2));
    CHECK_OK(ON_DEVICE(SetEventOnMultipleFenceCompletion, fences, values, 2, D3D12_MULTIPLE_FENCE_WAIT_FLAG_ALL, NULL));
    wait_for(queue);
    CHECK(!is_set(any) && is_set(all));

    CHECK_RESULT(ON_DEVICE(SetEventOnMultipleFenceCompletion, fences, values, 0, 0, all), E_INVALIDARG);
    CHECK_RESULT(ON_DEVICE(SetEventOnMultipleFenceCompletion, fences, values, 2, 2, all), E_INVALIDARG);
    CloseHandle(any);
    CloseHandle(all);
}

DEVICE_TEST(destroying_a_fence_unblocks_events_and_queues)
{
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    ID3D12Fence *fence;

    REQUIRE_OK(ON_DEVICE(CreateFence, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    CHECK_OK(CALL(queue, Wait, fence, 1));
    CHECK_OK(CALL(fence, SetEventOnCompletion, 1, event));
    CHECK_EQUAL(release(fence), 0);
    wait_for(queue);
    CHECK_EQUAL(WaitForSingleObject(event, TIMEOUT), WAIT_OBJECT_0);
    CloseHandle(event);
}

DEVICE_TEST(a_shared_fence_is_one_value_behind_two_objects)
{
    ID3D12Fence *fence = CREATE(ID3D12Fence, CreateFence, 4, D3D12_FENCE_FLAG_SHARED);
    HANDLE handle;

    REQUIRE_OK(ON_DEVICE(CreateSharedHandle, (void *)fence, NULL, GENERIC_ALL, NULL, &handle));
    ID3D12Fence *opened = CREATE(ID3D12Fence, OpenSharedHandle, handle);
    CloseHandle(handle);
    CHECK_EQUAL(CALL(opened, GetCompletedValue), 4);
    CHECK_OK(CALL(queue, Signal, opened, 6));
    CHECK_OK(CALL(fence, SetEventOnCompletion, 6, NULL));
    CHECK_EQUAL(CALL(fence, GetCompletedValue), 6);
}

DEVICE_TEST(a_bad_queue_is_refused)
{
    static const D3D12_COMMAND_QUEUE_DESC rows[] = {
        {.Type = D3D12_COMMAND_LIST_TYPE_BUNDLE}, {.Priority = 7}, {.Flags = 2}, {.NodeMask = 2}};

    for (size_t i = 0; i < COUNT_OF(rows); i++)
        CHECK_RESULT(TRY_CREATE(ID3D12CommandQueue, CreateCommandQueue, &rows[i]), E_INVALIDARG);
}

static HRESULT create_swap_chain(HWND window, IDXGISwapChain3 **chain)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = {.Format = DXGI_FORMAT_R8G8B8A8_UNORM,
                                        .SampleDesc.Count = 1,
                                        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                        .BufferCount = 3,
                                        .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD};
    IDXGIFactory2 *factory;

    REQUIRE_OK(CreateDXGIFactory2(0, &IID_IDXGIFactory2, (void **)&factory));
    return CALL((IDXGIFactory2 *)keep(factory), CreateSwapChainForHwnd, (IUnknown *)queue, window, &desc, NULL, NULL,
                (IDXGISwapChain1 **)chain);
}

DEVICE_TEST(a_swap_chain_shows_its_buffers_in_turn_behind_a_wait)
{
    HWND window = create_window(SIDE, SIDE);
    ID3D12Fence *fence = make_fence();
    ID3D12Resource *buffers[2];
    IDXGISwapChain3 *chain;

    CHECK_RESULT(create_swap_chain(GetDesktopWindow(), &chain), E_ACCESSDENIED);
    REQUIRE_OK(create_swap_chain(window, &chain));
    for (UINT i = 0; i < 2; i++) {
        REQUIRE_OK(CALL(chain, GetBuffer, i, &IID_ID3D12Resource, (void **)&buffers[i]));
        RECORD(ClearRenderTargetView, make_rtv(buffers[i]), i ? green : red, 0, NULL);
        CHECK_EQUAL(references_of(chain), 2); /* the buffers share one reference */
    }
    finish();
    CHECK_OK(CALL(chain, Present, 0, 0));
    CHECK_OK(CALL(queue, Wait, fence, 1));
    CHECK_OK(CALL(chain, Present, 0, 0));
    CHECK_EQUAL(CALL(chain, GetCurrentBackBufferIndex), 2);
    CHECK_EQUAL(window_colour(window, 5, 5, 0xff0000), 0xff0000);
    CHECK_OK(CALL(fence, Signal, 1));
    CHECK_EQUAL(window_colour(window, 5, 5, 0x00ff00), 0x00ff00);

    CHECK_RESULT(CALL(chain, ResizeBuffers, 2, 8, 8, 0, 0), DXGI_ERROR_INVALID_CALL);
    release(buffers[0]);
    release(buffers[1]);
    CHECK_OK(CALL(chain, ResizeBuffers, 2, 8, 8, 0, 0));
    CHECK_EQUAL(CALL(chain, GetCurrentBackBufferIndex), 0);
    CHECK_EQUAL(release(chain), 0);
    DestroyWindow(window);
}

DEVICE_TEST(removal_signals_every_fence_and_fails_presents)
{
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    HWND window = create_window(SIDE, SIDE);
    ID3D12Fence *fence = make_fence();
    IDXGISwapChain3 *chain;

    REQUIRE_OK(create_swap_chain(window, &chain));
    CHECK_OK(CALL(queue, Wait, fence, 1));
    CHECK_OK(CALL(queue, Signal, fence, 2));
    CHECK_OK(CALL(queue, Wait, fence, 3));
    CHECK_OK(CALL(chain, Present, 0, 0));
    CHECK_OK(CALL(fence, SetEventOnCompletion, 9, event));
    ON_DEVICE(RemoveDevice);
    CHECK(is_set(event));
    CHECK_EQUAL(CALL(fence, GetCompletedValue), UINT64_MAX);
    CHECK_RESULT(CALL(chain, Present, 0, 0), DXGI_ERROR_DEVICE_REMOVED);
    CHECK_EQUAL(release(chain), 0);
    DestroyWindow(window);
    CloseHandle(event);
}
