#include "start/helper.h"
#include "base/system.h"

#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

const char *architecture_of_process(HANDLE process)
{
    SYSTEM_INFO system;
    BOOL is_emulated = FALSE;

    GetNativeSystemInfo(&system);
    IsWow64Process(process, &is_emulated);
    return is_emulated || system.wProcessorArchitecture == PROCESSOR_ARCHITECTURE_INTEL ? "x86" : "x64";
}

static bool find_helper(const char *architecture, wchar_t *path)
{
    static const char inside_us;
    const DWORD by_address = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    HMODULE us;

    if (!GetModuleHandleExA(by_address, &inside_us, &us) || !GetModuleFileNameW(us, path, MAX_LONG_PATH - MAX_PATH))
        return false;
    return swprintf(wcsrchr(path, '\\'), MAX_PATH, L"\\..\\%s\\triptych-start.exe", architecture) > 0;
}

bool inject_through_helper(HANDLE process, HANDLE thread)
{
    wchar_t *path = calloc(MAX_LONG_PATH, sizeof(*path)), line[64];
    PROCESS_INFORMATION helper;
    DWORD status = 1;

    swprintf(line, COUNT_OF(line), L"triptych-start --prepare=%lu,%lu", GetProcessId(process), GetThreadId(thread));
    if (path && find_helper(architecture_of_process(process), path) &&
        CreateProcessW(path, line, NULL, NULL, FALSE, DETACHED_PROCESS, NULL, NULL,
                       &(STARTUPINFOW){.cb = sizeof(STARTUPINFOW)}, &helper)) {
        WaitForSingleObject(helper.hProcess, INFINITE);
        GetExitCodeProcess(helper.hProcess, &status);
        CloseHandle(helper.hThread);
        CloseHandle(helper.hProcess);
    }
    free(path);
    return !status;
}
