/* Installs the timer hooks in import tables, and in the results of GetProcAddress. */
#include "start/clock.h"
#include "base/os/import_table.h"

#include <psapi.h>
#include <string.h>

enum { MAX_MODULES = 1024 };

static bool is_system_module(HMODULE module)
{
    wchar_t path[MAX_PATH], windows[MAX_PATH];
    UINT length = GetSystemWindowsDirectoryW(windows, COUNT_OF(windows));

    return GetModuleFileNameW(module, path, COUNT_OF(path)) > length && !_wcsnicmp(path, windows, length) &&
           path[length] == '\\';
}

/* Vulkan's loader, drivers and layers may be in any folder, and read the clock an unpredictable number of times. */
static bool uses_real_time(HMODULE module)
{
    static const char *const exports[] = {"triptych_version", "triptych_clock_rate", "vkGetInstanceProcAddr",
                                          "vk_icdGetInstanceProcAddr", "vkNegotiateLoaderLayerInterfaceVersion"};

    for (size_t i = 0; i < COUNT_OF(exports); i++) {
        if (module != GetModuleHandleW(NULL) && GetProcAddress(module, exports[i]))
            return true;
    }
    return module != GetModuleHandleW(NULL) && is_system_module(module);
}

static HMODULE after_loading(HMODULE module)
{
    if (module)
        hook_all_modules();
    return module;
}

static HMODULE WINAPI hook_load_library_a(const char *name)
{
    return after_loading(LoadLibraryA(name));
}

static HMODULE WINAPI hook_load_library_w(const wchar_t *name)
{
    return after_loading(LoadLibraryW(name));
}

static HMODULE WINAPI hook_load_library_ex_a(const char *name, HANDLE file, DWORD flags)
{
    return after_loading(LoadLibraryExA(name, file, flags));
}

static HMODULE WINAPI hook_load_library_ex_w(const wchar_t *name, HANDLE file, DWORD flags)
{
    return after_loading(LoadLibraryExW(name, file, flags));
}

static void *WINAPI hook_get_proc_address(HMODULE module, const char *name);

static void *find_hook(const char *name)
{
    static const struct {
        const char *name;
        void *function;
    } loaders[] = {
        {"GetProcAddress", hook_get_proc_address},  {"LoadLibraryA", hook_load_library_a},
        {"LoadLibraryW", hook_load_library_w},      {"LoadLibraryExA", hook_load_library_ex_a},
        {"LoadLibraryExW", hook_load_library_ex_w},
    };

    for (size_t i = 0; i < COUNT_OF(loaders); i++) {
        if (!strcmp(loaders[i].name, name))
            return loaders[i].function;
    }
    return find_timer_hook(name);
}

/* Hooks only Windows' functions: the program's may share a name, and a bundled C runtime has its own imports hooked. */
static void *replacement_for(const char *name, void *function)
{
    const DWORD by_address = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    void *ours = find_hook(name);
    HMODULE owner;

    return ours && GetModuleHandleExW(by_address, function, &owner) && is_system_module(owner) ? ours : function;
}

static void *WINAPI hook_get_proc_address(HMODULE module, const char *name)
{
    void *function = (void *)GetProcAddress(module, name);

    return function && !IS_INTRESOURCE(name) ? replacement_for(name, function) : function;
}

void hook_all_modules(void)
{
    HMODULE modules[MAX_MODULES], held;
    DWORD size = 0, error = GetLastError();

    EnumProcessModules(GetCurrentProcess(), modules, sizeof(modules), &size);
    for (size_t i = 0; i < MIN(size / sizeof(HMODULE), MAX_MODULES); i++) {
        if (GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (const wchar_t *)modules[i], &held)) {
            if (!uses_real_time(held))
                hook_imports(held, replacement_for);
            FreeLibrary(held);
        }
    }
    SetLastError(error);
}
