/*
 * The virtual clock stands still within a frame, and steps with each present. A thread that polls the clock must still
 * make progress, so each thread's time can run ahead: by what it sleeps between two readings, and ever faster after
 * many readings. That depends only on the thread's own calls, so it is deterministic. Only the presenting thread's lead
 * carries over to the other threads.
 */
#include "start/clock.h"

#include "base/capture.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { FREE_READINGS = 1000, TICKS_A_MICROSECOND = TICKS_A_MILLISECOND / 1000 };

static double rate;
static _Atomic uint64_t frame_time;

static _Thread_local struct {
    uint64_t frame_time, now, waited, readings;
} thread_clock;

static void enter_frame(void)
{
    uint64_t start = frame_time;

    if (thread_clock.frame_time == start)
        return;
    thread_clock.frame_time = start;
    thread_clock.now = MAX(thread_clock.now, start);
    thread_clock.waited = thread_clock.readings = 0;
}

uint64_t clock_read(void)
{
    enter_frame();
    thread_clock.now +=
        thread_clock.waited + MIN(thread_clock.readings / FREE_READINGS * TICKS_A_MICROSECOND, TICKS_A_MILLISECOND);
    thread_clock.waited = 0;
    thread_clock.readings++;
    return thread_clock.now;
}

/*
 * A wait counts only if the thread has read the clock in this frame. Other waits are for events, and vary between runs.
 */
void clock_note_wait(DWORD milliseconds)
{
    enter_frame();
    if (thread_clock.readings && !thread_clock.waited && milliseconds != INFINITE)
        thread_clock.waited = (uint64_t)milliseconds * TICKS_A_MILLISECOND;
}

/* These two exports are for triptych.dll. */

__declspec(dllexport) double WINAPI triptych_clock_rate(void)
{
    return rate;
}

__declspec(dllexport) void WINAPI triptych_clock_step(void)
{
    uint64_t next = frame_time + (uint64_t)(TICKS_A_SECOND / rate + 0.5);

    frame_time = MAX(next, thread_clock.now);
}

BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *reserved)
{
    char text[32] = "";

    if (reason != DLL_PROCESS_ATTACH)
        return TRUE;
    GetEnvironmentVariableA(CLOCK_RATE_VARIABLE, text, sizeof(text));
    rate = strtod(text, NULL);
    if (rate > 0)
        hook_all_modules();
    return rate > 0;
}
