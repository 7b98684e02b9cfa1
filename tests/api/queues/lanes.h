/* A lane is a Direct3D 12 queue with an open list of its type. The fixture's RECORD() goes to the lane in use. */
#pragma once

#include "api/d3d12/fixture.h"
#include "layer.h"

#define DIRECT D3D12_COMMAND_LIST_TYPE_DIRECT
#define COMPUTE D3D12_COMMAND_LIST_TYPE_COMPUTE
#define COPY D3D12_COMMAND_LIST_TYPE_COPY

#define QUEUE_TEST(name, variables) \
    TEST(name, .environment = variables) \
    { \
        run_with_layer(name); \
    }
/* The same test on another driver. */
#define ALSO(name, suffix, variables) \
    TEST(name##_##suffix, .environment = variables) \
    { \
        run_with_layer(name); \
    }

struct lane {
    ID3D12CommandQueue *queue;
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList7 *list;
};

void run_with_layer(void (*test)(void));

/* Creates a lane, and uses it. */
struct lane open_lane(D3D12_COMMAND_LIST_TYPE type);
void use_lane(struct lane lane);
/* Closes and executes the list in use, without a wait. */
void submit(void);
/* Opens a lane and submits a copy of one word on it. */
struct lane submit_copy(D3D12_COMMAND_LIST_TYPE type, ID3D12Resource *to, ID3D12Resource *from);

ID3D12Fence *make_fence(void);
bool reaches(ID3D12Fence *fence, UINT64 value); /* within TIMEOUT */
bool finishes(ID3D12CommandQueue *which);
/* Executes the list in use as finish() does. Returns the mask of the Vulkan queues that got any of it. */
unsigned finish_and_find_queues(void);
