/* The order of work between Direct3D 12's queues. The layer holds one Vulkan queue back for as long as Vulkan allows.
 */
#include "lanes.h"

#include <triptych/vulkan.h>

static const D3D12_COMMAND_LIST_TYPE types[] = {
    [QUEUE_GRAPHICS] = DIRECT, [QUEUE_COMPUTE] = COMPUTE, [QUEUE_TRANSFER] = COPY};

static ID3D12Resource *upload_word(UINT word)
{
    return make_upload(&word, sizeof(word));
}

/* Returns a buffer whose first zeros are already written. */
static ID3D12Resource *make_settled_buffer(void)
{
    ID3D12Resource *buffer = make_uav_buffer(4);

    open_lane(DIRECT);
    finish();
    return buffer;
}

/* Holds a Vulkan queue, and returns once a copy has been submitted to it. */
static struct lane submit_held_copy(enum queue_number number, ID3D12Resource *to, ID3D12Resource *from)
{
    int before = layer->submissions[number];

    hold(number);
    struct lane lane = submit_copy(types[number], to, from);
    CHECK(wait_for_submissions(number, before + 1));
    return lane;
}

static void check_vulkan_queues(enum queue_number for_compute, enum queue_number for_copy)
{
    const enum queue_number expected[] = {QUEUE_GRAPHICS, for_compute, for_copy};

    for (unsigned i = 0; i < COUNT_OF(types); i++) {
        test_context("type %u", types[i]);
        open_lane(types[i]);
        RECORD(CopyBufferRegion, readback, 0, upload_word(i + 1), 0, 4);
        CHECK_EQUAL(finish_and_find_queues(), 1u << expected[i]);
        CHECK_EQUAL(words_of(readback)[0], i + 1);
    }
}

static void each_type_has_its_own_family(void)
{
    check_vulkan_queues(QUEUE_COMPUTE, QUEUE_TRANSFER);
}
QUEUE_TEST(each_type_has_its_own_family, THREE_FAMILIES)

static void copies_get_a_second_compute_queue(void)
{
    check_vulkan_queues(QUEUE_COMPUTE, QUEUE_SECOND_COMPUTE);
}
QUEUE_TEST(copies_get_a_second_compute_queue, TWO_FAMILIES)

static void all_types_share_the_graphics_queue(void)
{
    check_vulkan_queues(QUEUE_GRAPHICS, QUEUE_GRAPHICS);
}
QUEUE_TEST(all_types_share_the_graphics_queue, ONE_FAMILY)
ALSO(all_types_share_the_graphics_queue, by_a_setting, THREE_FAMILIES " TRIPTYCH_QUEUES=one")

/* The writer's queue stays held, so only a semaphore wait can make it run. */
static void check_wait(enum queue_number writer, enum queue_number reader, bool waits_first, UINT word)
{
    ID3D12Resource *middle = make_settled_buffer();
    ID3D12Fence *fence = make_fence();
    struct lane writing = submit_held_copy(writer, middle, upload_word(word));

    if (!waits_first)
        CHECK_OK(CALL(writing.queue, Signal, fence, 1));
    open_lane(types[reader]);
    CHECK_OK(CALL(queue, Wait, fence, 1));
    RECORD(CopyBufferRegion, readback, 0, middle, 0, 4);
    submit();
    if (waits_first)
        CHECK_OK(CALL(writing.queue, Signal, fence, 1));
    CHECK(finishes(queue));
    CHECK_EQUAL(words_of(readback)[0], word);
    release_queues();
}

static void a_wait_becomes_a_semaphore_wait(void)
{
    for (unsigned i = 0; i < 18; i++) {
        enum queue_number writer = i % 3, reader = i / 3 % 3;

        test_context("from queue %u to %u, round %u", writer, reader, i / 9);
        if (writer != reader)
            check_wait(writer, reader, i / 9, i + 1);
    }
}
QUEUE_TEST(a_wait_becomes_a_semaphore_wait, THREE_FAMILIES)

static void order_passes_through_a_queue_without_work(void)
{
    ID3D12Resource *middle = make_settled_buffer();
    ID3D12Fence *first = make_fence(), *second = make_fence();

    CHECK_OK(CALL(submit_held_copy(QUEUE_TRANSFER, middle, upload_word(5)).queue, Signal, first, 1));
    open_lane(COMPUTE);
    CHECK_OK(CALL(queue, Wait, first, 1));
    CHECK_OK(CALL(queue, Signal, second, 1));
    open_lane(DIRECT);
    CHECK_OK(CALL(queue, Wait, second, 1));
    RECORD(CopyBufferRegion, readback, 0, middle, 0, 4);
    submit();
    CHECK(finishes(queue));
    CHECK_EQUAL(words_of(readback)[0], 5);
}
QUEUE_TEST(order_passes_through_a_queue_without_work, THREE_FAMILIES)

static void compute_overtakes_graphics_that_it_does_not_wait_for(void)
{
    ID3D12Resource *first = make_uav_buffer(4), *later = make_settled_buffer(), *source = upload_word(7);
    ID3D12Fence *fence = make_fence();

    submit_held_copy(QUEUE_GRAPHICS, first, source);
    for (UINT value = 1; value <= 2; value++) {
        int before = layer->submissions[QUEUE_GRAPHICS];

        CHECK_OK(CALL(queue, Signal, fence, value));
        RECORD(CopyBufferRegion, later, 0, source, 0, 4);
        submit();
        CHECK(wait_for_submissions(QUEUE_GRAPHICS, before + 1));
    }
    open_lane(COMPUTE);
    CHECK_OK(CALL(queue, Wait, fence, 1));
    RECORD(CopyBufferRegion, readback, 0, first, 0, 4);
    submit();
    CHECK(finishes(queue));
    CHECK_EQUAL(words_of(readback)[0], 7);
    Sleep(20); /* time for a wrong signal to show */
    CHECK_EQUAL(CALL(fence, GetCompletedValue), 1);
}
QUEUE_TEST(compute_overtakes_graphics_that_it_does_not_wait_for, THREE_FAMILIES)

static void a_wait_ignores_a_signal_that_is_rewound(void)
{
    ID3D12Resource *middle = make_settled_buffer(), *other = make_settled_buffer(), *source = upload_word(9);
    ID3D12Fence *fence = make_fence();
    struct lane writing = submit_held_copy(QUEUE_COMPUTE, other, source);
    int before = layer->submissions[QUEUE_COMPUTE];

    CHECK_OK(CALL(queue, Signal, fence, 5));
    CHECK_OK(CALL(queue, Signal, fence, 0));
    RECORD(CopyBufferRegion, middle, 0, source, 0, 4);
    submit();
    CHECK_OK(CALL(writing.queue, Signal, fence, 5));
    RECORD(CopyBufferRegion, other, 0, source, 0, 4);
    submit();
    CHECK(wait_for_submissions(QUEUE_COMPUTE, before + 2));

    open_lane(DIRECT);
    CHECK_OK(CALL(queue, Wait, fence, 5));
    RECORD(CopyBufferRegion, readback, 0, middle, 0, 4);
    submit();
    CHECK(finishes(queue));
    CHECK_EQUAL(words_of(readback)[0], 9);
}
QUEUE_TEST(a_wait_ignores_a_signal_that_is_rewound, THREE_FAMILIES)

static void the_first_zeros_come_before_another_queues_write(void)
{
    for (enum queue_number writer = QUEUE_COMPUTE; writer <= QUEUE_TRANSFER; writer++) {
        hold(QUEUE_GRAPHICS);
        ID3D12Resource *buffer = make_uav_buffer(4), *texture = TEXTURE(0);
        open_lane(types[writer]);
        fill_texture(texture, 0, GREEN);
        RECORD(CopyBufferRegion, buffer, 0, upload_word(3), 0, 4);
        submit();
        CHECK(finishes(queue));

        release_queues();
        open_lane(DIRECT);
        CHECK_EQUAL(read_buffer(buffer, 0, 4)[0], 3);
        CHECK_COLOUR(read_texture(texture, 0)[0], GREEN, 0);
    }
}
QUEUE_TEST(the_first_zeros_come_before_another_queues_write, THREE_FAMILIES)

static void the_cpu_reads_a_texture_after_all_submitted_work(void)
{
    ID3D12Resource *texture = make_resource(D3D12_HEAP_TYPE_GPU_UPLOAD, TEXTURE_DESC(0));
    int before = layer->submissions[QUEUE_TRANSFER];
    uint32_t texel = 0;

    hold(QUEUE_TRANSFER);
    open_lane(COPY);
    fill_texture(texture, 0, BLUE);
    submit();
    CHECK(wait_for_submissions(QUEUE_TRANSFER, before + 1));
    CHECK_OK(CALL(texture, ReadFromSubresource, &texel, 4, 0, 0, &(D3D12_BOX){0, 0, 0, 1, 1, 1}));
    CHECK_COLOUR(texel, BLUE, 0);
}
QUEUE_TEST(the_cpu_reads_a_texture_after_all_submitted_work, THREE_FAMILIES)

static void a_copy_queue_maps_tiles_and_fills_them(void)
{
    enum { TILE = D3D12_TILED_RESOURCE_TILE_SIZE_IN_BYTES };
    D3D12_RESOURCE_DESC desc = buffer_desc(TILE, 0);
    ID3D12Heap *heap =
        CREATE(ID3D12Heap, CreateHeap, &(D3D12_HEAP_DESC){TILE, {.Type = D3D12_HEAP_TYPE_DEFAULT}, 0, 0});
    ID3D12Resource *buffer = CREATE(ID3D12Resource, CreateReservedResource, &desc, 0, NULL);

    hold(QUEUE_GRAPHICS);
    open_lane(COPY);
    CALL(queue, UpdateTileMappings, buffer, 1, NULL, NULL, heap, 1, NULL, &(UINT){0}, NULL, 0);
    RECORD(CopyBufferRegion, buffer, 0, upload_word(6), 0, 4);
    submit();
    CHECK(finishes(queue));
    release_queues();
    open_lane(DIRECT);
    CHECK_EQUAL(read_buffer(CREATE(ID3D12Resource, CreatePlacedResource, heap, 0, &desc, 0, NULL), 0, 4)[0], 6);
}
QUEUE_TEST(a_copy_queue_maps_tiles_and_fills_them, THREE_FAMILIES)

/* A program's own Vulkan work lies between the two calls. Here the direct queue's work stands in for it. */
static void the_interop_lock_orders_the_other_vulkan_queues(void)
{
    for (unsigned i = 0; i < 2; i++) {
        ID3D12Resource *middle = make_settled_buffer();

        submit_held_copy(i ? QUEUE_GRAPHICS : QUEUE_COMPUTE, middle, upload_word(i + 1));
        CHECK_OK(TriptychLockVulkanQueue((IUnknown *)device));
        CHECK_OK(TriptychUnlockVulkanQueue((IUnknown *)device));
        CHECK(finishes(submit_copy(i ? COMPUTE : DIRECT, readback, middle).queue));
        CHECK_EQUAL(words_of(readback)[0], i + 1);
        release_queues();
    }
}
QUEUE_TEST(the_interop_lock_orders_the_other_vulkan_queues, THREE_FAMILIES)

/* A list's second execution waits for its first on the CPU. */
static void a_queue_that_waits_for_the_gpu_blocks_no_other(void)
{
    ID3D12Resource *buffer = make_settled_buffer();
    int before = layer->submissions[QUEUE_COMPUTE];

    hold(QUEUE_COMPUTE);
    struct lane waiting = open_lane(COMPUTE);
    RECORD(CopyBufferRegion, buffer, 0, upload_word(1), 0, 4);
    REQUIRE_OK(RECORD(Close));
    CALL(queue, ExecuteCommandLists, 2, (ID3D12CommandList *[]){(void *)list, (void *)list});
    CHECK(wait_for_submissions(QUEUE_COMPUTE, before + 1));

    CHECK(finishes(submit_copy(DIRECT, readback, upload_word(2)).queue));
    CHECK_EQUAL(words_of(readback)[0], 2);
    release_queues();
    CHECK(finishes(waiting.queue));
}
QUEUE_TEST(a_queue_that_waits_for_the_gpu_blocks_no_other, THREE_FAMILIES)

/* Validation reports a command buffer that is submitted while it is pending. */
static void two_queues_execute_the_same_lists_in_opposite_orders(void)
{
    enum { ROUNDS = 20 };
    ID3D12Resource *sum = make_uav_buffer(4);
    ID3D12RootSignature *root = SIGNATURE(ROOT_VIEW(UAV, 0));
    struct lane lanes[2];

    for (unsigned i = 0; i < 2; i++) {
        lanes[i] = open_lane(COMPUTE);
        use_compute(root, "RWByteAddressBuffer sum; [numthreads(1, 1, 1)] void main() { sum.InterlockedAdd(0, 1); }");
        RECORD(SetComputeRootUnorderedAccessView, 0, address_of(sum));
        barrier();
        RECORD(Dispatch, 1, 1, 1);
        REQUIRE_OK(RECORD(Close));
    }
    for (unsigned i = 0; i < ROUNDS; i++)
        CALL(lanes[i % 2].queue, ExecuteCommandLists, 2,
             (ID3D12CommandList *[]){(void *)lanes[i % 2].list, (void *)lanes[1 - i % 2].list});
    CHECK(finishes(lanes[0].queue) && finishes(lanes[1].queue));
    open_lane(DIRECT);
    CHECK_EQUAL(read_buffer(sum, 0, 4)[0], 2 * ROUNDS);
}
QUEUE_TEST(two_queues_execute_the_same_lists_in_opposite_orders, THREE_FAMILIES)
ALSO(two_queues_execute_the_same_lists_in_opposite_orders, on_one_queue, ONE_FAMILY)

/* Each graphics list writes its number, and the compute queue reads how far they have got. */
static UINT count_lists_ahead_of_compute(UINT lists_per_call)
{
    enum { LISTS = 64, SUBMISSIONS_AHEAD = 4 };
    ID3D12Resource *progress = make_settled_buffer(), *numbers = make_upload(NULL, LISTS * 4ull);
    struct lane compute = open_lane(COMPUTE), direct = open_lane(DIRECT);
    ID3D12CommandList *lists[LISTS];
    int before = layer->submissions[QUEUE_GRAPHICS];

    CHECK_OK(RECORD(Close));
    for (UINT i = 0; i < LISTS; i++) {
        words_of(numbers)[i] = i + 1;
        list = (void *)CREATE(ID3D12GraphicsCommandList, CreateCommandList, 0, DIRECT, allocator, NULL);
        barrier(); /* the compute list may come right before any of them */
        RECORD(CopyBufferRegion, progress, 0, numbers, i * 4ull, 4);
        REQUIRE_OK(RECORD(Close));
        lists[i] = (void *)list;
    }
    hold(QUEUE_GRAPHICS);
    for (UINT i = 0; i < LISTS; i += lists_per_call)
        CALL(queue, ExecuteCommandLists, lists_per_call, &lists[i]);
    CHECK(wait_for_submissions(QUEUE_GRAPHICS, before + SUBMISSIONS_AHEAD));
    Sleep(50); /* time for too many submissions to show */

    use_lane(compute);
    RECORD(CopyBufferRegion, readback, 0, progress, 0, 4);
    submit();
    CHECK(wait_for_submissions(QUEUE_GRAPHICS, before + SUBMISSIONS_AHEAD + 1));
    release_queues();
    CHECK(finishes(compute.queue) && finishes(direct.queue));
    return words_of(readback)[0];
}

static void compute_work_passes_a_backlog_on_one_vulkan_queue(void)
{
    CHECK_EQUAL(count_lists_ahead_of_compute(1), 4);

    /* The queue's own barriers take command buffers too. */
    UINT ahead = count_lists_ahead_of_compute(64);
    CHECK_THAT(ahead >= 4 && ahead <= 4 * 8, "%u lists ran first", ahead);
}
QUEUE_TEST(compute_work_passes_a_backlog_on_one_vulkan_queue, ONE_FAMILY)

/* Once the device is removed, the program may release everything. */
static void removal_waits_for_every_vulkan_queue(void)
{
    for (enum queue_number i = QUEUE_COMPUTE; i <= QUEUE_TRANSFER; i++) {
        close_device();
        open_device();
        const uint32_t *result = words_of(readback);
        finish();
        submit_held_copy(i, readback, upload_word(8));
        ON_DEVICE(RemoveDevice);
        CHECK_EQUAL(result[0], 8);
        release_queues();
    }
}
QUEUE_TEST(removal_waits_for_every_vulkan_queue, THREE_FAMILIES)

static void a_lost_device_wakes_the_waiters_of_every_queue(void)
{
    ID3D12Resource *buffer = make_settled_buffer();
    ID3D12Fence *fence = make_fence();
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);

    for (enum queue_number i = QUEUE_GRAPHICS; i <= QUEUE_TRANSFER; i++) {
        submit_held_copy(i, buffer, upload_word(1));
        CHECK_OK(CALL(queue, Signal, fence, i + 1));
    }
    CHECK_OK(CALL(fence, SetEventOnCompletion, 1, event));
    layer->is_lost = true;
    CHECK_EQUAL(WaitForSingleObject(event, TIMEOUT), WAIT_OBJECT_0);
    CHECK_RESULT(ON_DEVICE(GetDeviceRemovedReason), DXGI_ERROR_DEVICE_REMOVED);
    CloseHandle(event);
    close_device();

    layer->is_lost = false;
    release_queues();
    open_device();
    each_type_has_its_own_family();
}
QUEUE_TEST(a_lost_device_wakes_the_waiters_of_every_queue, THREE_FAMILIES " VK_INSTANCE_LAYERS=")
