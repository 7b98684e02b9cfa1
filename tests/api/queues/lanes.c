#include "lanes.h"

void run_with_layer(void (*test)(void))
{
    watch();
    release_queues();
    open_device();
    REQUIRE(layer->is_present);
    test();
    release_queues();
    close_device();
}

struct lane open_lane(D3D12_COMMAND_LIST_TYPE type)
{
    struct lane lane = {CREATE(ID3D12CommandQueue, CreateCommandQueue, &(D3D12_COMMAND_QUEUE_DESC){.Type = type}),
                        CREATE(ID3D12CommandAllocator, CreateCommandAllocator, type), NULL};

    lane.list = (void *)CREATE(ID3D12GraphicsCommandList, CreateCommandList, 0, type, lane.allocator, NULL);
    use_lane(lane);
    return lane;
}

void use_lane(struct lane lane)
{
    queue = lane.queue;
    allocator = lane.allocator;
    list = lane.list;
}

void submit(void)
{
    REQUIRE_OK(RECORD(Close));
    CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&list);
    REQUIRE_OK(RECORD(Reset, allocator, NULL));
}

struct lane submit_copy(D3D12_COMMAND_LIST_TYPE type, ID3D12Resource *to, ID3D12Resource *from)
{
    struct lane lane = open_lane(type);

    RECORD(CopyBufferRegion, to, 0, from, 0, 4);
    submit();
    return lane;
}

ID3D12Fence *make_fence(void)
{
    return CREATE(ID3D12Fence, CreateFence, 0, 0);
}

bool reaches(ID3D12Fence *fence, UINT64 value)
{
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);

    CHECK_OK(CALL(fence, SetEventOnCompletion, value, event));
    bool is_reached = WaitForSingleObject(event, TIMEOUT) == WAIT_OBJECT_0;
    CloseHandle(event);
    return is_reached;
}

bool finishes(ID3D12CommandQueue *which)
{
    ID3D12Fence *fence = make_fence();

    CHECK_OK(CALL(which, Signal, fence, 1));
    return reaches(fence, 1);
}

unsigned finish_and_find_queues(void)
{
    struct lane tested = {queue, allocator, list};
    int before[QUEUE_COUNT];
    unsigned used = 0;

    /* The first contents of new resources go with the next submission, and must not count. */
    open_lane(DIRECT);
    finish();
    use_lane(tested);
    for (enum queue_number i = 0; i < QUEUE_COUNT; i++)
        before[i] = layer->submissions[i];
    finish();
    for (enum queue_number i = 0; i < QUEUE_COUNT; i++)
        used |= (unsigned)(layer->submissions[i] > before[i]) << i;
    return used;
}
