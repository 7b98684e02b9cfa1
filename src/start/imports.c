/* Installs the timer hooks in import tables, and in the results of GetProcAddress. */
#include "start/clock.h"
#include "base/os/import_table.h"

#include <psapi.h>
#include <string.h>

enum { MOST_MODULES = 1024 };

static bool is_of_windows(HMODULE module)
{
    wchar_t path[MAX_PATH], windows[MAX_PATH];
    UINT length = GetSystemWindowsDirectoryW(windows, COUNT_OF(windows));

    return GetModuleFileNameW(module, path, COUNT_OF(path)) > length && !_wcsnicmp(path, windows, length) &&
           path[length] == '\\';
}

/* Vulkan's loader, drivers and layers may be in any folder, and read the clock an unpredictable number of times. */
static bool keeps_real_time(HMODULE module)
{
    static const char *const exports[] = {"triptych_version", "triptych_clock_rate", "vkGetInstanceProcAddr",
                                          "vk_icdGetInstanceProcAddr", "vkNegotiateLoaderLayerInterfaceVersion"};

    for (size_t i = 0; i < COUNT_OF(exports); i++) {
        if (module != GetModuleHandleW(NULL) && GetProcAddress(module, exports[i]))
            return true;
    }
    return module != GetModuleHandleW(NULL) && is_of_windows(module);
}

static HMODULE after_loading(HMODULE module)
{
    if (module)
        replace_imports();
    return module;
}

static HMODULE WINAPI load_narrow(const char *name)
{
    return after_loading(LoadLibraryA(name));
}

static HMODULE WINAPI load_wide(const wchar_t *name)
{
    return after_loading(LoadLibraryW(name));
}

static HMODULE WINAPI load_narrow_with(const char *name, HANDLE file, DWORD flags)
{
    return after_loading(LoadLibraryExA(name, file, flags));
}

static HMODULE WINAPI load_wide_with(const wchar_t *name, HANDLE file, DWORD flags)
{
    return after_loading(LoadLibraryExW(name, file, flags));
}

static void *WINAPI find_function(HMODULE module, const char *name);

static void *named(const char *name)
{
    static const struct {
        const char *name;
        void *function;
    } loaders[] = {
        {"GetProcAddress", find_function},    {"LoadLibraryA", load_narrow},      {"LoadLibraryW", load_wide},
        {"LoadLibraryExA", load_narrow_with}, {"LoadLibraryExW", load_wide_with},
    };

    for (size_t i = 0; i < COUNT_OF(loaders); i++) {
        if (!strcmp(loaders[i].name, name))
            return loaders[i].function;
    }
    return timer_named(name);
}

/* Hooks only Windows' functions: the program's may share a name, and a bundled C runtime has its own imports hooked. */
static void *replacement_for(const char *name, void *function)
{
    const DWORD by_address = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    void *ours = named(name);
    HMODULE owner;

    return ours && GetModuleHandleExW(by_address, function, &owner) && is_of_windows(owner) ? ours : function;
}

static void *WINAPI find_function(HMODULE module, const char *name)
{
    void *function = (void *)GetProcAddress(module, name);

    return function && !IS_INTRESOURCE(name) ? replacement_for(name, function) : function;
}

void replace_imports(void)
{
    HMODULE modules[MOST_MODULES], held;
    DWORD size = 0, error = GetLastError();

    EnumProcessModules(GetCurrentProcess(), modules, sizeof(modules), &size);
    for (size_t i = 0; i < MIN(size / sizeof(HMODULE), MOST_MODULES); i++) {
        if (GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (const wchar_t *)modules[i], &held)) {
            if (!keeps_real_time(held))
                replace_imports_of(held, replacement_for);
            FreeLibrary(held);
        }
    }
    SetLastError(error);
}
