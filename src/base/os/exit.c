#include "base/os/exit.h"

#include "base/os/import_table.h"
#include "base/system.h"

#include <stdatomic.h>
#include <string.h>

/* Bounds the wait at exit: a job may be blocked on a fence that will never be signalled. */
enum { EXIT_TIMEOUT_MILLISECONDS = 3000 };

static atomic_uint running_jobs;
static atomic_bool is_exiting;
static void(WINAPI *real_exit)(DWORD status);

static void WINAPI exit_when_idle(DWORD status)
{
    uint64_t start = GetTickCount64();

    is_exiting = true;
    while (running_jobs && GetTickCount64() - start < EXIT_TIMEOUT_MILLISECONDS)
        Sleep(1);
    real_exit(status);
}

static void *choose_import(const char *name, void *function)
{
    if (strcmp(name, "RtlExitUserProcess") != 0)
        return function;
    real_exit = function;
    return exit_when_idle;
}

/* The hook is never removed, which is safe because the shims never unload triptych.dll. */
static BOOL WINAPI hook_exit(INIT_ONCE *once, void *argument, void **context)
{
    if (system_is_wine())
        hook_imports(GetModuleHandleW(L"kernel32.dll"), choose_import);
    return TRUE;
}

void exit_guard_enter(void)
{
    static INIT_ONCE once = INIT_ONCE_STATIC_INIT;

    InitOnceExecuteOnce(&once, hook_exit, NULL, NULL);
    running_jobs++;
    if (!is_exiting)
        return;
    running_jobs--;
    Sleep(INFINITE);
}

void exit_guard_leave(void)
{
    running_jobs--;
}
