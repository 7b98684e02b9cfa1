/*
 * triptych-follow.dll. Under Wine, a child process does not inherit its parent's DLL search path, so a game that a
 * launcher starts would miss our DLLs. This hooks process creation, and injects them into each child.
 */
#include "start/helper.h"
#include "base/os/import_table.h"

#include <string.h>

/* NtCreateUserProcess. Every way to start a program under Wine calls it, and it leaves the new thread suspended. */
typedef LONG WINAPI create_process_function(HANDLE *process, HANDLE *thread, ACCESS_MASK, ACCESS_MASK, void *, void *,
                                            ULONG, ULONG, void *, void *, void *);

static create_process_function *real_create_process;

static LONG WINAPI hook_create_process(HANDLE *process, HANDLE *thread, ACCESS_MASK process_access,
                                       ACCESS_MASK thread_access, void *process_object, void *thread_object,
                                       ULONG process_flags, ULONG thread_flags, void *parameters, void *information,
                                       void *attributes)
{
    static _Thread_local bool is_starting_helper;
    LONG status = real_create_process(process, thread, process_access, thread_access, process_object, thread_object,
                                      process_flags, thread_flags, parameters, information, attributes);

    if (!status && *process && !is_starting_helper) {
        is_starting_helper = true;
        inject_through_helper(*process, *thread);
        is_starting_helper = false;
    }
    return status;
}

static void *select_hook(const char *name, void *function)
{
    if (strcmp(name, "NtCreateUserProcess") != 0)
        return function;
    real_create_process = function;
    return hook_create_process;
}

BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *reserved)
{
    HMODULE kernel = GetModuleHandleW(L"kernelbase.dll");

    if (reason == DLL_PROCESS_ATTACH && kernel)
        hook_imports(kernel, select_hook);
    return TRUE;
}
