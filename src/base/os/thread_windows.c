#include "base/thread.h"

#include "base/memory.h"

#include <windows.h>

/* Vulkan drivers compile shaders on our threads, and the default stack size, which the exe sets, may be tiny. */
enum { STACK_SIZE = 2 * MIB };

struct thread {
    HANDLE handle;
    void (*run)(void *);
    void *argument;
};

NTSYSAPI BOOLEAN NTAPI RtlDllShutdownInProgress(void);

void mutex_lock(struct mutex *mutex)
{
    AcquireSRWLockExclusive((SRWLOCK *)mutex);
}

bool mutex_try_lock(struct mutex *mutex)
{
    return TryAcquireSRWLockExclusive((SRWLOCK *)mutex);
}

void mutex_unlock(struct mutex *mutex)
{
    ReleaseSRWLockExclusive((SRWLOCK *)mutex);
}

void condition_wait(struct condition *condition, struct mutex *mutex)
{
    condition_wait_for(condition, mutex, INFINITE);
}

bool condition_wait_for(struct condition *condition, struct mutex *mutex, uint32_t milliseconds)
{
    return SleepConditionVariableSRW((CONDITION_VARIABLE *)condition, (SRWLOCK *)mutex, milliseconds, 0);
}

void condition_wake_one(struct condition *condition)
{
    WakeConditionVariable((CONDITION_VARIABLE *)condition);
}

void condition_wake_all(struct condition *condition)
{
    WakeAllConditionVariable((CONDITION_VARIABLE *)condition);
}

static DWORD WINAPI thread_main(void *argument)
{
    struct thread *thread = argument;

    thread->run(thread->argument);
    return 0;
}

/* SetThreadDescription came with Windows 10. */
static void name_thread(HANDLE handle, const char *name)
{
    HRESULT(WINAPI * describe)(HANDLE, const WCHAR *);
    WCHAR wide[64];

    describe = (void *)GetProcAddress(GetModuleHandleW(L"kernel32.dll"), "SetThreadDescription");
    if (describe && MultiByteToWideChar(CP_UTF8, 0, name, -1, wide, COUNT_OF(wide)))
        describe(handle, wide);
}

struct thread *thread_start(const char *name, enum thread_priority priority, void (*run)(void *), void *argument)
{
    struct thread *thread = NEW(struct thread);

    if (!thread)
        return NULL;
    thread->run = run;
    thread->argument = argument;
    thread->handle = CreateThread(NULL, STACK_SIZE, thread_main, thread, STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    if (!thread->handle) {
        memory_free(thread);
        return NULL;
    }
    name_thread(thread->handle, name);
    if (priority == THREAD_BACKGROUND)
        SetThreadPriority(thread->handle, THREAD_PRIORITY_LOWEST);
    return thread;
}

void thread_join(struct thread *thread)
{
    WaitForSingleObject(thread->handle, INFINITE);
    CloseHandle(thread->handle);
    memory_free(thread);
}

void thread_yield(void)
{
    SwitchToThread();
}

uintptr_t thread_current_id(void)
{
    return GetCurrentThreadId();
}

unsigned processor_count(void)
{
    DWORD_PTR process, system;

    if (!GetProcessAffinityMask(GetCurrentProcess(), &process, &system) || !process)
        return 1;
    return __builtin_popcountll(process);
}

bool process_is_exiting(void)
{
    return RtlDllShutdownInProgress();
}

uint64_t clock_nanoseconds(void)
{
    LARGE_INTEGER count, frequency;

    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    return count.QuadPart / frequency.QuadPart * 1000000000 +
           count.QuadPart % frequency.QuadPart * 1000000000 / frequency.QuadPart;
}
