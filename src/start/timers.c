/* The hooks that put timer functions on the virtual clock. The system's uptime starts at one hour. */
#include "start/clock.h"

#include <string.h>

static const uint64_t UPTIME = 3600ull * TICKS_A_SECOND;
static const uint64_t START_SINCE_1970 = 1704110400ull * TICKS_A_SECOND; /* noon of 1 January 2024, UTC */
static const uint64_t FROM_1601_TO_1970 = 11644473600ull * TICKS_A_SECOND;

static int64_t __cdecl counter(void)
{
    return (int64_t)(UPTIME + clock_read());
}

static int64_t __cdecl frequency(void)
{
    return TICKS_A_SECOND;
}

static BOOL WINAPI query_counter(int64_t *ticks)
{
    *ticks = counter();
    return TRUE;
}

static BOOL WINAPI query_frequency(int64_t *ticks)
{
    *ticks = frequency();
    return TRUE;
}

static ULONGLONG WINAPI milliseconds_64(void)
{
    return counter() / TICKS_A_MILLISECOND;
}

static DWORD WINAPI milliseconds_32(void)
{
    return (DWORD)milliseconds_64();
}

static long __cdecl milliseconds_of_program(void)
{
    return (long)(clock_read() / TICKS_A_MILLISECOND);
}

static int64_t __cdecl ticks_since_1970(void)
{
    return (int64_t)(START_SINCE_1970 + clock_read());
}

static void WINAPI file_time(FILETIME *time)
{
    uint64_t ticks = FROM_1601_TO_1970 + ticks_since_1970();

    *time = (FILETIME){(DWORD)ticks, ticks >> 32};
}

/* Also serves GetLocalTime, so that results do not depend on the machine's time zone. */
static void WINAPI system_time(SYSTEMTIME *time)
{
    FILETIME now;

    file_time(&now);
    FileTimeToSystemTime(&now, time);
}

static int64_t __cdecl seconds_64(int64_t *out)
{
    int64_t now = ticks_since_1970() / TICKS_A_SECOND;

    return out ? *out = now : now;
}

static int32_t __cdecl seconds_32(int32_t *out)
{
    int32_t now = (int32_t)seconds_64(NULL);

    return out ? *out = now : now;
}

/* Waits still take real time, since other threads may need it. */

static void WINAPI hook_sleep(DWORD milliseconds)
{
    Sleep(milliseconds);
    clock_note_wait(milliseconds);
}

static DWORD WINAPI hook_sleep_ex(DWORD milliseconds, BOOL is_alertable)
{
    DWORD result = SleepEx(milliseconds, is_alertable);

    if (!result)
        clock_note_wait(milliseconds);
    return result;
}

static DWORD WINAPI wait_for_object(HANDLE object, DWORD milliseconds)
{
    DWORD result = WaitForSingleObject(object, milliseconds);

    if (result == WAIT_TIMEOUT)
        clock_note_wait(milliseconds);
    return result;
}

static DWORD WINAPI wait_for_messages(DWORD count, const HANDLE *objects, BOOL for_all, DWORD milliseconds, DWORD mask)
{
    DWORD result = MsgWaitForMultipleObjects(count, objects, for_all, milliseconds, mask);

    if (result == WAIT_TIMEOUT)
        clock_note_wait(milliseconds);
    return result;
}

static const struct {
    const char *name;
    void *function;
} timers[] = {
    {"QueryPerformanceCounter", query_counter},
    {"QueryPerformanceFrequency", query_frequency},
    {"QueryUnbiasedInterruptTime", query_counter},
    {"GetTickCount", milliseconds_32},
    {"GetTickCount64", milliseconds_64},
    {"timeGetTime", milliseconds_32},
    {"GetSystemTimeAsFileTime", file_time},
    {"GetSystemTimePreciseAsFileTime", file_time},
    {"GetSystemTime", system_time},
    {"GetLocalTime", system_time},
    {"clock", milliseconds_of_program},
    {"time", sizeof(void *) == 8 ? (void *)seconds_64 : (void *)seconds_32},
    {"_time32", seconds_32},
    {"_time64", seconds_64},
    /* std::chrono of Microsoft's C++ library */
    {"_Query_perf_counter", counter},
    {"_Query_perf_frequency", frequency},
    {"_Xtime_get_ticks", ticks_since_1970},
    {"Sleep", hook_sleep},
    {"SleepEx", hook_sleep_ex},
    {"WaitForSingleObject", wait_for_object},
    {"MsgWaitForMultipleObjects", wait_for_messages},
};

void *find_timer_hook(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(timers); i++) {
        if (!strcmp(timers[i].name, name))
            return timers[i].function;
    }
    return NULL;
}
