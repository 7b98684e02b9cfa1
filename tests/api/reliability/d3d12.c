/* Direct3D 12 with a lost device or poisoned memory, and from many threads. */
#include "api/d3d12/fixture.h"
#include "waiter.h"

static DWORD WINAPI wait_for_fence(void *fence)
{
    return CHECK_OK(CALL((ID3D12Fence *)fence, SetEventOnCompletion, 9, NULL));
}

TEST(a_lost_device_wakes_every_waiter, .environment = WATCHED)
{
    watch();
    open_device();

    ID3D12CommandQueue *other = CREATE(ID3D12CommandQueue, CreateCommandQueue, &(D3D12_COMMAND_QUEUE_DESC){0});
    ID3D12Fence *fences[3];
    HANDLE waiters[4];
    for (unsigned i = 0; i < 3; i++) {
        fences[i] = CREATE(ID3D12Fence, CreateFence, 0, 0);
        waiters[i] = CreateEventA(NULL, TRUE, FALSE, NULL);
        CHECK_OK(CALL(fences[i], SetEventOnCompletion, 1, waiters[i]));
    }
    waiters[3] = start_waiter(wait_for_fence, fences[0]);

    /* Fence 0 is signalled after hung work, fence 1 by a queue that waits for fence 2, and fence 2 never. */
    layer->hangs = true;
    CHECK_OK(RECORD(Close));
    CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&list);
    CHECK_OK(CALL(queue, Signal, fences[0], 1));
    CHECK_OK(CALL(other, Wait, fences[2], 1));
    CHECK_OK(CALL(other, Signal, fences[1], 1));
    lose_device_and_wait(waiters, COUNT_OF(waiters));
    CHECK_RESULT(ON_DEVICE(GetDeviceRemovedReason), DXGI_ERROR_DEVICE_REMOVED);
    CHECK_EQUAL(CALL(fences[0], GetCompletedValue), UINT64_MAX);
    CHECK_RESULT(TRY_CREATE(ID3D12Fence, CreateFence, 0, 0), DXGI_ERROR_DEVICE_REMOVED);
    close_device();

    restore_driver();
    open_device();
    RECORD(ClearRenderTargetView, target_rtv, green, 0, NULL);
    CHECK_EQUAL(PIXEL(1, 1), GREEN);
    close_device();
}

/*
 * After RemoveDevice, fences report completion and the program may release everything, so the GPU must be idle by then.
 */
DEVICE_TEST(resources_may_go_as_soon_as_the_device_is_removed)
{
    ID3D12Resource *large = make_uav_buffer(32 * MIB), *other = make_uav_buffer(32 * MIB);

    for (unsigned i = 0; i < 4; i++) {
        RECORD(CopyResource, large, other);
        barrier();
    }
    CHECK_OK(RECORD(Close));
    CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&list);
    Sleep(5);
    ON_DEVICE(RemoveDevice);
    CHECK_RESULT(ON_DEVICE(GetDeviceRemovedReason), DXGI_ERROR_DEVICE_REMOVED);
}

static void check_zeros(const uint32_t *words, unsigned count)
{
    uint32_t seen = 0;

    while (count--)
        seen |= words[count];
    CHECK_EQUAL(seen, 0);
}

/* The layer poisons new memory. */
DEVICE_TEST(new_resources_and_heaps_read_as_zero, .environment = WITH_LAYER " TEST_DRIVER=nvidia")
{
    D3D12_RESOURCE_DESC desc = buffer_desc(KIB, 0);
    ID3D12Heap *heap =
        CREATE(ID3D12Heap, CreateHeap, &(D3D12_HEAP_DESC){MIB, .Properties.Type = D3D12_HEAP_TYPE_DEFAULT});

    check_zeros(words_of(readback), SIDE * SIDE);
    check_zeros(words_of(make_upload(NULL, KIB)), KIB / 4);
    check_zeros(read_buffer(make_uav_buffer(KIB), 0, KIB), KIB / 4);
    check_zeros(read_texture(target, 0), SIDE * SIDE);
    check_zeros(read_texture(TEXTURE(.Format = DXGI_FORMAT_R32_UINT), 0), SIDE * SIDE);
    check_zeros(read_buffer(CREATE(ID3D12Resource, CreatePlacedResource, heap, 64 * KIB, &desc, 0, NULL), 0, KIB),
                KIB / 4);
}

enum { THREADS = 8 };

static atomic_uint working;

static void *create_buffer(D3D12_HEAP_TYPE type, D3D12_RESOURCE_STATES state, UINT64 size, uint32_t **words)
{
    D3D12_RESOURCE_DESC desc = buffer_desc(size, 0);
    ID3D12Resource *buffer = NULL;

    if (CHECK_OK(ON_DEVICE(CreateCommittedResource, &(D3D12_HEAP_PROPERTIES){.Type = type}, 0, &desc, state, NULL,
                           &IID_ID3D12Resource, (void **)&buffer)))
        CHECK_OK(CALL(buffer, Map, 0, NULL, (void **)words));
    return buffer;
}

/* Each round copies a number between two new buffers, on the queue that the main thread draws on. */
static DWORD WINAPI copy_numbers(void *argument)
{
    ID3D12CommandAllocator *own_allocator;
    ID3D12GraphicsCommandList *own;
    ID3D12Fence *fence;

    CHECK_OK(ON_DEVICE(CreateCommandAllocator, 0, &IID_ID3D12CommandAllocator, (void **)&own_allocator));
    CHECK_OK(ON_DEVICE(CreateCommandList1, 0, 0, 0, &IID_ID3D12GraphicsCommandList, (void **)&own));
    CHECK_OK(ON_DEVICE(CreateFence, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    for (uint32_t round = 1; round <= (is_full_run() ? 300 : 10); round++) {
        uint32_t unmapped = 0, *written = &unmapped, *read = &unmapped, value = GetCurrentThreadId() << 16 | round;
        void *from =
            create_buffer(D3D12_HEAP_TYPE_UPLOAD, D3D12_RESOURCE_STATE_GENERIC_READ, 4 << round % 18, &written);
        void *to = create_buffer(D3D12_HEAP_TYPE_READBACK, D3D12_RESOURCE_STATE_COPY_DEST, 4, &read);

        *written = value;
        CHECK_OK(CALL(own_allocator, Reset));
        CHECK_OK(CALL(own, Reset, own_allocator, NULL));
        CALL(own, CopyBufferRegion, to, 0, from, 0, 4);
        CHECK_OK(CALL(own, Close));
        CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&own);
        CHECK_OK(CALL(queue, Signal, fence, round));
        CHECK_OK(CALL(fence, SetEventOnCompletion, round, NULL));
        CHECK_EQUAL(*read, value);
        release(from);
        release(to);
    }
    release(own);
    release(own_allocator);
    release(fence);
    return working--;
}

DEVICE_TEST(eight_threads_create_and_record_while_one_draws)
{
    ID3D12RootSignature *signature = SIGNATURE(ROOT_CONSTANTS(0, 1));
    ID3D12PipelineState *state =
        use_graphics(fullscreen_pipeline(signature, "uint n; float4 main() : SV_Target { return n / 255.0; }"));
    HANDLE threads[THREADS];

    working = THREADS;
    for (unsigned i = 0; i < THREADS; i++)
        threads[i] = CreateThread(NULL, 0, copy_numbers, NULL, 0, NULL);
    for (uint8_t frame = 1; working; frame++) {
        bind_target();
        RECORD(SetPipelineState, state);
        RECORD(SetGraphicsRootSignature, signature);
        RECORD(SetGraphicsRoot32BitConstant, 0, frame, 0);
        RECORD(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
        RECORD(DrawInstanced, 3, 1, 0, 0);
        CHECK_EQUAL(PIXEL(1, 1), frame * 0x01010101u);
    }
    WaitForMultipleObjects(THREADS, threads, TRUE, INFINITE);
    for (unsigned i = 0; i < THREADS; i++)
        CloseHandle(threads[i]);
}
