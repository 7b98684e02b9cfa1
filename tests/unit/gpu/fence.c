#include "gpu/fence.h"

#include "base/thread.h"
#include "harness/test.h"

#include <stdatomic.h>

static atomic_bool has_returned;

static void signal_too_little(void *fence)
{
    for (uint64_t value = 0; !has_returned; value = !value)
        gpu_fence_signal(fence, value);
}

/* Each signal wakes the waiter. A wait that restarted its timeout at each wake-up would never return. */
TEST(a_timed_wait_ends_under_signals_that_fall_short)
{
    struct gpu_fence *fence = gpu_fence_create(0);
    struct thread *thread = thread_start("signals", THREAD_NORMAL, signal_too_little, fence);

    REQUIRE(thread);
    CHECK(!gpu_fence_wait_for(fence, 2, 200));
    has_returned = true;
    thread_join(thread);
    gpu_fence_signal(fence, 2);
    CHECK(gpu_fence_wait_for(fence, 2, 0));
    gpu_fence_release(fence);
}
