/* Threads that wait for a GPU which hangs, until the device is lost. */
#pragma once

#include "watch.h"

static inline HANDLE start_waiter(LPTHREAD_START_ROUTINE wait, void *argument)
{
    return CreateThread(NULL, 0, wait, argument, 0, NULL);
}

/* Loses the device and makes no further call on it. All `waiters` (threads and events) must be signalled even so. */
static inline void lose_device_and_wait(const HANDLE *waiters, unsigned count)
{
    REQUIRE(layer->is_present);
    while (!layer->dropped_submissions)
        Sleep(1);
    CHECK_EQUAL(WaitForMultipleObjects(count, waiters, FALSE, 200), WAIT_TIMEOUT);
    layer->is_lost = true;
    for (unsigned i = 0; i < count; i++) {
        test_context("waiter %u", i);
        REQUIRE_OK(WaitForSingleObject(waiters[i], 60000));
        CloseHandle(waiters[i]);
    }
    test_context("afterwards");
}

static inline void restore_driver(void)
{
    layer->hangs = layer->is_lost = layer->dropped_submissions = 0;
}
