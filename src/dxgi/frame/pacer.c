#include "dxgi/frame/pacer.h"

#include "base/settings.h"
#include "base/thread.h"

#include <windows.h>

/* How far a sleep may overshoot, in nanoseconds. Windows' ordinary timers tick at most once per millisecond. */
enum { FINE_ERROR = 100000, COARSE_ERROR = 2000000, TIMER_UNIT = 100 };

uint32_t frame_latency(uint32_t requested)
{
    uint32_t limit = (uint32_t)settings()->frame_latency;

    return limit ? MIN(requested, limit) : requested;
}

void frame_pacer_add(struct frame_pacer *pacer, uint64_t completion)
{
    pacer->completions[++pacer->presents % COUNT_OF(pacer->completions)] = completion;
}

uint64_t frame_pacer_wait_value(const struct frame_pacer *pacer, uint32_t latency)
{
    if (pacer->presents <= latency)
        return 0;
    return pacer->completions[(pacer->presents - latency) % COUNT_OF(pacer->completions)];
}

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

void frame_pacer_limit_rate(struct frame_pacer *pacer)
{
    if (settings()->frame_limit < 1)
        return;

    uint64_t period = (uint64_t)(1e9 / settings()->frame_limit), now = clock_nanoseconds();

    /* The next frame makes up for a slightly late one; after a long frame, the schedule restarts. */
    pacer->next_frame = MAX(pacer->next_frame + period, now - MIN(now, period / 2));
    sleep_until(pacer->next_frame);
}
