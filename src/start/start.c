/*
 * triptych-start.exe [--unattended] [--no-display] [--clock=RATE] -- PROGRAM ARGUMENTS
 *                    --prepare=PROCESS,THREAD
 *                    --find-adapter
 *
 * The part of the triptych command that must be a Windows program of the game's architecture. It starts a program on
 * the DLLs beside itself, and waits for all that the program starts; when it is ended, they end too. It is private to
 * a release.
 */
#include "base/capture.h"
#include "base/files/file.h"
#include "base/memory.h"
#include "base/module.h"
#include "base/system.h"
#include "base/text.h"
#include "start/helper.h"

#include <stdlib.h>
#include <string.h>
#include <windows.h>

#include <dxgi.h>
#include <winternl.h>

enum { FAILED_TO_START = 2 };

static const char *const shims[] = {"dxgi", "d3d8", "d3d10core", "d3d11", "d3d12core", "d3d12"};

static HANDLE job;

static void check(bool succeeded, const char *what)
{
    if (succeeded)
        return;
    fprintf(stderr, "triptych: Windows refused to %s (error %lu).\n", what, GetLastError());
    exit(FAILED_TO_START);
}

static wchar_t *wide(const char *text)
{
    wchar_t *converted = text ? system_to_wide(text) : NULL;

    check(converted, "allocate memory");
    return converted;
}

/*
 * Starts Wine's desktop process before the job exists, so that the job does not own it. The desktop picks its display
 * driver at start-up, so the registry needs to name the null driver only for that moment.
 */
static void start_desktop(bool has_display)
{
    static const wchar_t none[] = L"null";
    wchar_t old[256];
    DWORD size = sizeof(old), type;
    HKEY key;

    if (has_display || RegCreateKeyW(HKEY_CURRENT_USER, L"Software\\Wine\\Drivers", &key)) {
        GetDesktopWindow();
        return;
    }
    bool had_one = !RegQueryValueExW(key, L"Graphics", NULL, &type, (BYTE *)old, &size);
    RegSetValueExW(key, L"Graphics", 0, REG_SZ, (const BYTE *)none, sizeof(none));
    GetDesktopWindow();
    if (had_one)
        RegSetValueExW(key, L"Graphics", 0, type, (const BYTE *)old, size);
    else
        RegDeleteValueW(key, L"Graphics");
    RegCloseKey(key);
}

static void *copy_into(HANDLE process, const wchar_t *text)
{
    size_t size = (wcslen(text) + 1) * sizeof(*text);
    void *copy = VirtualAllocEx(process, NULL, size, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);

    check(copy && WriteProcessMemory(process, copy, text, size, NULL), "write to the program");
    return copy;
}

/*
 * Injects a DLL by APC, which runs after the exe's imports load and before its entry point. kernel32.dll has the same
 * address in all processes.
 */
static void inject_dll(const PROCESS_INFORMATION *program, const char *path)
{
    PAPCFUNC load = (void *)GetProcAddress(GetModuleHandleW(L"kernel32.dll"), "LoadLibraryW");

    check(QueueUserAPC(load, program->hThread, (ULONG_PTR)copy_into(program->hProcess, wide(path))),
          "load a DLL in the program");
}

/*
 * Unlike Windows, Wine does not pass SetDllDirectory on to a child. It resolves the exe's imports with the DllPath in
 * the process parameters, so this patches that. Injecting the shims makes a later LoadLibrary find them already loaded.
 */
static void redirect_under_wine(const PROCESS_INFORMATION *program, const char *self)
{
    static wchar_t windows[MAX_PATH], image[MAX_LONG_PATH];
    const size_t dll_path_offset = offsetof(RTL_USER_PROCESS_PARAMETERS, ImagePathName) - sizeof(UNICODE_STRING);
    PROCESS_BASIC_INFORMATION information;
    char *parameters;

    GetWindowsDirectoryW(windows, COUNT_OF(windows));
    check(QueryFullProcessImageNameW(program->hProcess, 0, image, &(DWORD){COUNT_OF(image)}), "name the program");
    const char *system = system_from_wide(windows), *exe = system_from_wide(image);
    wchar_t *path = wide(text_format("%s;%s;%s\\system32;%s\\system;%s;.;%s", path_beside(self, ""),
                                     path_beside(exe, ""), system, system, system, system_variable("PATH") ?: ""));
    USHORT size = MIN(wcslen(path), MAX_LONG_PATH - 2) * sizeof(*path);
    UNICODE_STRING string = {size, size + sizeof(*path), copy_into(program->hProcess, path)};
    check(!NtQueryInformationProcess(program->hProcess, ProcessBasicInformation, &information, sizeof(information),
                                     NULL) &&
              ReadProcessMemory(program->hProcess, (void *)&information.PebBaseAddress->ProcessParameters,
                                (void *)&parameters, sizeof(parameters), NULL) &&
              WriteProcessMemory(program->hProcess, parameters + dll_path_offset, &string, sizeof(string), NULL),
          "set the program's search path");
    for (size_t i = 0; i < COUNT_OF(shims); i++)
        inject_dll(program, path_beside(self, text_format("%s.dll", shims[i])));
    inject_dll(program, path_beside(self, FOLLOW_DLL));
}

static void inject_dlls(const PROCESS_INFORMATION *program)
{
    const char *self = system_program_path();

    check(self && program->hProcess && program->hThread, "open the program");
    if (system_is_wine())
        redirect_under_wine(program, self);
    if (system_variable(CLOCK_RATE_VARIABLE))
        inject_dll(program, path_beside(self, CLOCK_DLL));
}

static int inject_by_ids(const wchar_t *ids)
{
    wchar_t *comma;
    DWORD process = wcstoul(ids, &comma, 10), thread = wcstoul(comma + (*comma != 0), NULL, 10);

    inject_dlls(&(PROCESS_INFORMATION){.hProcess = OpenProcess(PROCESS_ALL_ACCESS, FALSE, process),
                                       .hThread = OpenThread(THREAD_SET_CONTEXT, FALSE, thread)});
    return 0;
}

/* For "triptych doctor". The exit status is 0 if a program of this architecture finds an adapter. */
static int find_adapter(void)
{
    HMODULE dxgi = module_load_beside_us(L"dxgi.dll");
    typeof(CreateDXGIFactory1) *create = dxgi ? (void *)GetProcAddress(dxgi, "CreateDXGIFactory1") : NULL;
    IDXGIFactory1 *factory;
    IDXGIAdapter *adapter;

    return !create || FAILED(create(&IID_IDXGIFactory1, (void **)&factory)) ||
           FAILED(IDXGIFactory1_EnumAdapters(factory, 0, &adapter));
}

/* Builds the program's command line, and keeps the original quoting of its arguments. */
static wchar_t *command_line(const wchar_t *exe)
{
    const wchar_t *rest;
    bool is_quoted = false;

    for (rest = GetCommandLineW(); *rest && (is_quoted || wcsncmp(rest, L" -- ", 4) != 0); rest++)
        is_quoted ^= *rest == '"';
    for (rest += *rest ? 4 : 0; *rest && (is_quoted || *rest != ' '); rest++)
        is_quoted ^= *rest == '"';
    return wide(text_format("\"%s\"%s", system_from_wide(exe), system_from_wide(rest)));
}

static PROCESS_INFORMATION start_program(const wchar_t *name, const wchar_t *clock_rate)
{
    static wchar_t exe[MAX_LONG_PATH];
    const char *self = system_program_path();
    PROCESS_INFORMATION program;

    if (!self || !SearchPathW(NULL, name, NULL, COUNT_OF(exe), exe, NULL)) {
        fprintf(stderr, "triptych: There is no program \"%s\". Give the path of its exe.\n", system_from_wide(name));
        exit(FAILED_TO_START);
    }
    /*
     * Windows searches the exe's folder first, and two copies of Triptych do not mix, so an install there is left to
     * win.
     */
    bool is_installed =
        GetFileAttributesW(wide(path_beside(system_from_wide(exe), "triptych.dll"))) != INVALID_FILE_ATTRIBUTES;
    if (!is_installed || system_is_wine())
        SetDllDirectoryW(wide(path_beside(self, "")));
    SetEnvironmentVariableW(L"" CLOCK_RATE_VARIABLE, clock_rate);
    check(CreateProcessW(exe, command_line(exe), NULL, NULL, TRUE, CREATE_SUSPENDED, NULL, NULL,
                         &(STARTUPINFOW){.cb = sizeof(STARTUPINFOW)}, &program),
          "start the program");
    if (!AssignProcessToJobObject(job, program.hProcess)) {
        TerminateProcess(program.hProcess, FAILED_TO_START);
        check(false, "put the program in a job");
    }
    if (!strcmp(architecture_of_process(program.hProcess), OWN_ARCHITECTURE))
        inject_dlls(&program);
    else
        check(inject_through_helper(program.hProcess, program.hThread),
              "inject DLLs into a program of the other architecture");
    ResumeThread(program.hThread);
    return program;
}

/* A launcher may end long before the game that it has started. */
static void wait_for_job(void)
{
    enum { POLL_MILLISECONDS = 100 };
    JOBOBJECT_BASIC_ACCOUNTING_INFORMATION accounts;

    while (QueryInformationJobObject(job, JobObjectBasicAccountingInformation, &accounts, sizeof(accounts), NULL) &&
           accounts.ActiveProcesses)
        Sleep(POLL_MILLISECONDS);
}

static int report_exit_code(DWORD code)
{
    const DWORD missing_dll = 0xc0000135;

    if (code == missing_dll)
        fputs("triptych: The program needs a DLL that is missing. Under Wine, WINEDEBUG=err+module names it.\n",
              stderr);
    else if (code >> 28 == 0xc)
        fprintf(stderr, "triptych: The program crashed with exception %#lx.\n", code);
    return code && !(code & 0xff) ? 1 : (int)code; /* Linux sees only the low byte */
}

int wmain(int count, wchar_t **arguments)
{
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {
        .BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_BREAKAWAY_OK};
    const wchar_t *clock_rate = NULL;
    bool has_display = true;
    DWORD code = FAILED_TO_START;

    if (count == 2 && !wcsncmp(arguments[1], L"--prepare=", 10))
        return inject_by_ids(arguments[1] + 10);
    if (count == 2 && !wcscmp(arguments[1], L"--find-adapter"))
        return find_adapter();
    for (arguments++; *arguments && wcscmp(*arguments, L"--") != 0; arguments++) {
        if (!wcscmp(*arguments, L"--unattended"))
            SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
        else if (!wcscmp(*arguments, L"--no-display"))
            has_display = false;
        else if (!wcsncmp(*arguments, L"--clock=", 8))
            clock_rate = *arguments + 8;
    }
    if (!arguments[0] || !arguments[1]) {
        fputs("triptych: This program is a helper of the triptych command. See \"triptych --help\".\n", stderr);
        return FAILED_TO_START;
    }
    if (system_is_wine())
        start_desktop(has_display);
    job = CreateJobObjectW(NULL, NULL);
    check(job && SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof(limits)),
          "create a job");

    PROCESS_INFORMATION program = start_program(arguments[1], clock_rate);
    WaitForSingleObject(program.hProcess, INFINITE);
    GetExitCodeProcess(program.hProcess, &code);
    int status = report_exit_code(code);
    wait_for_job();
    return status;
}
