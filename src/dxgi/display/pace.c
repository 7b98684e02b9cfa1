#include "dxgi/display/pace.h"

#include "base/settings.h"
#include "base/thread.h"

#include <windows.h>

/* How far a sleep may overshoot, in nanoseconds. Windows' ordinary timers tick at most once per millisecond. */
enum { FINE_ERROR = 100000, COARSE_ERROR = 2000000, TIMER_UNIT = 100 };

/* Sleeps until shortly before `time`, then spins for the rest. */
static void sleep_until(uint64_t time)
{
    HANDLE timer = CreateWaitableTimerExW(NULL, NULL, CREATE_WAITABLE_TIMER_HIGH_RESOLUTION, TIMER_ALL_ACCESS);
    uint64_t now = clock_nanoseconds();

    if (!timer && now + COARSE_ERROR < time)
        Sleep((time - now - COARSE_ERROR) / 1000000);
    if (timer && now + FINE_ERROR < time) {
        const LARGE_INTEGER due = {.QuadPart = -(LONGLONG)((time - now - FINE_ERROR) / TIMER_UNIT)};

        if (SetWaitableTimer(timer, &due, 0, NULL, NULL, FALSE))
            WaitForSingleObject(timer, INFINITE);
    }
    if (timer)
        CloseHandle(timer);
    while (clock_nanoseconds() < time)
        thread_yield();
}

void pace_frame(struct pace *pace)
{
    if (settings()->frame_limit < 1)
        return;

    uint64_t period = (uint64_t)(1e9 / settings()->frame_limit), now = clock_nanoseconds();

    /* The next frame makes up for a slightly late one; after a long frame, the schedule restarts. */
    pace->next_frame = MAX(pace->next_frame + period, now - MIN(now, period / 2));
    sleep_until(pace->next_frame);
}
