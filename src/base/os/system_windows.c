#include "base/system.h"

#include "base/memory.h"

#include <string.h>
#include <windows.h>

bool system_is_wine(void)
{
    return GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "wine_get_version");
}

void *system_duplicate_handle(void *handle)
{
    HANDLE process = GetCurrentProcess(), copy;

    return DuplicateHandle(process, handle, process, &copy, 0, FALSE, DUPLICATE_SAME_ACCESS) ? copy : NULL;
}

static wchar_t *widen(UINT code_page, const char *text)
{
    int count = MultiByteToWideChar(code_page, 0, text, -1, NULL, 0);
    wchar_t *wide = memory_array(count, sizeof(*wide));

    if (wide)
        MultiByteToWideChar(code_page, 0, text, -1, wide, count);
    return wide;
}

wchar_t *system_to_wide(const char *text)
{
    return widen(CP_UTF8, text);
}

char *system_from_wide(const wchar_t *text)
{
    int size = WideCharToMultiByte(CP_UTF8, 0, text, -1, NULL, 0, NULL, NULL);
    char *narrow = memory_zeroed(size);

    if (narrow)
        WideCharToMultiByte(CP_UTF8, 0, text, -1, narrow, size, NULL, NULL);
    return narrow;
}

char *system_from_code_page(const char *text)
{
    wchar_t *wide = widen(CP_ACP, text);
    char *converted = wide ? system_from_wide(wide) : NULL;

    memory_free(wide);
    return converted;
}

uint32_t system_lower_case(uint32_t character)
{
    WCHAR unit = (WCHAR)character, lower;

    return unit == character && LCMapStringW(LOCALE_INVARIANT, LCMAP_LOWERCASE, &unit, 1, &lower, 1) ? lower
                                                                                                     : character;
}

char *system_variable(const char *name)
{
    wchar_t *wide_name = system_to_wide(name);
    DWORD count = wide_name ? GetEnvironmentVariableW(wide_name, NULL, 0) : 0;
    wchar_t *wide = count > 1 ? memory_array(count, sizeof(*wide)) : NULL;
    char *value = wide && GetEnvironmentVariableW(wide_name, wide, count) ? system_from_wide(wide) : NULL;

    memory_free(wide);
    memory_free(wide_name);
    return value;
}

char *system_program_path(void)
{
    wchar_t *wide = memory_array(MAX_LONG_PATH, sizeof(*wide));
    char *path = wide && GetModuleFileNameW(NULL, wide, MAX_LONG_PATH) ? system_from_wide(wide) : NULL;

    memory_free(wide);
    return path;
}

void system_print(const char *line)
{
    DWORD written;

    if (WriteFile(GetStdHandle(STD_ERROR_HANDLE), line, (DWORD)strlen(line), &written, NULL))
        return;

    /* There is no standard error. Wine's debug channel reaches the terminal and Proton's log. */
    int(__cdecl * wine_print)(const char *) = (void *)GetProcAddress(GetModuleHandleW(L"ntdll"), "__wine_dbg_output");
    if (wine_print && strlen(line) < 1000)
        wine_print(line);
    else
        OutputDebugStringA(line);
}

FILE *system_open_file(const char *path, const char *mode)
{
    wchar_t *wide_path = system_to_wide(path), *wide_mode = system_to_wide(mode);
    FILE *file = wide_path && wide_mode ? _wfopen(wide_path, wide_mode) : NULL;

    memory_free(wide_path);
    memory_free(wide_mode);
    return file;
}

bool system_remove_file(const char *path)
{
    wchar_t *wide = system_to_wide(path);
    bool is_removed = wide && DeleteFileW(wide);

    memory_free(wide);
    return is_removed;
}

/* Retries, because Windows cannot replace a file while another process has it open, which is usually brief. */
bool system_replace_file(const char *from, const char *to)
{
    enum { ATTEMPTS = 50, PAUSE = 10 };
    wchar_t *wide_from = system_to_wide(from), *wide_to = system_to_wide(to);
    bool renamed = false;

    for (int i = 0; wide_from && wide_to && i < ATTEMPTS; i++, Sleep(PAUSE)) {
        renamed = MoveFileExW(wide_from, wide_to, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH);
        if (renamed || (GetLastError() != ERROR_ACCESS_DENIED && GetLastError() != ERROR_SHARING_VIOLATION))
            break;
    }
    memory_free(wide_from);
    memory_free(wide_to);
    return renamed;
}

char *system_cache_folder(void)
{
    return system_variable("LOCALAPPDATA");
}

bool system_create_folder(const char *path)
{
    wchar_t *wide = system_to_wide(path);
    bool exists = wide && (CreateDirectoryW(wide, NULL) || GetLastError() == ERROR_ALREADY_EXISTS);

    memory_free(wide);
    return exists;
}
