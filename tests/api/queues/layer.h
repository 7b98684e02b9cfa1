/* The test layer's queues, with Vulkan's validation above them. */
#pragma once

#include "api/reliability/watch.h"

#define ONE_FAMILY WITH_LAYER " TEST_QUEUE_FAMILIES=1"
#define TWO_FAMILIES WITH_LAYER " TEST_QUEUE_FAMILIES=2" /* as RADV has by default */
#define THREE_FAMILIES WITH_LAYER " TEST_QUEUE_FAMILIES=3 TEST_QUEUE_SEED=1"

/* Only a failing test waits this long. */
enum { TIMEOUT = 30000 };

static inline void hold(enum queue_number number)
{
    layer->held_queues |= 1 << number;
}

static inline void release_queues(void)
{
    layer->held_queues = 0;
}

/* Waits until a queue has had `count` submissions in all. */
static inline bool wait_for_submissions(enum queue_number number, int count)
{
    for (DWORD start = GetTickCount(); layer->submissions[number] < count && GetTickCount() - start < TIMEOUT;)
        Sleep(1);
    return layer->submissions[number] >= count;
}
