/* Puts the timers into import tables, and into what GetProcAddress gives. */
#include "start/clock.h"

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

/* Vulkan's loader, drivers and layers may lie anywhere, and read the clock as often as they happen to. */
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

/* A function of the program's own may have the same name. A C library beside the exe has its own imports replaced. */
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

/* Import tables may share a page with code that another thread is running. */
static void write_slot(void **slot, void *function)
{
    DWORD old;

    if (*slot == function || !VirtualProtect((void *)slot, sizeof(*slot), PAGE_EXECUTE_READWRITE, &old))
        return;
    *slot = function;
    VirtualProtect((void *)slot, sizeof(*slot), old, &old);
}

/* Some old linkers keep no list of the names, so there the addresses must tell. */
static const char *name_by_address(const char *library, const void *function)
{
    static const char *const usual[] = {"QueryPerformanceCounter",
                                        "QueryPerformanceFrequency",
                                        "GetTickCount",
                                        "timeGetTime",
                                        "Sleep",
                                        "GetProcAddress",
                                        "LoadLibraryA"};
    HMODULE module = GetModuleHandleA(library);

    for (size_t i = 0; module && i < COUNT_OF(usual); i++) {
        if ((void *)GetProcAddress(module, usual[i]) == function)
            return usual[i];
    }
    return "";
}

static void replace_from_library(char *base, const IMAGE_IMPORT_DESCRIPTOR *library)
{
    const IMAGE_THUNK_DATA *names = (const IMAGE_THUNK_DATA *)(base + library->OriginalFirstThunk);
    void **slots = (void **)(base + library->FirstThunk);

    for (size_t i = 0; slots[i]; i++) {
        const char *name = "";
        if (!library->OriginalFirstThunk)
            name = name_by_address(base + library->Name, slots[i]);
        else if (!IMAGE_SNAP_BY_ORDINAL(names[i].u1.Ordinal))
            name = ((const IMAGE_IMPORT_BY_NAME *)(base + names[i].u1.AddressOfData))->Name;
        write_slot(&slots[i], replacement_for(name, slots[i]));
    }
}

static void replace_in_module(HMODULE module)
{
    char *base = (char *)module;
    const IMAGE_NT_HEADERS *headers = (const IMAGE_NT_HEADERS *)(base + ((const IMAGE_DOS_HEADER *)base)->e_lfanew);
    DWORD imports = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;

    if (!imports || headers->OptionalHeader.Magic != IMAGE_NT_OPTIONAL_HDR_MAGIC || keeps_real_time(module))
        return;
    for (const IMAGE_IMPORT_DESCRIPTOR *library = (const void *)(base + imports); library->Name; library++)
        replace_from_library(base, library);
}

void replace_imports(void)
{
    HMODULE modules[MOST_MODULES], held;
    DWORD size = 0, error = GetLastError();

    EnumProcessModules(GetCurrentProcess(), modules, sizeof(modules), &size);
    for (size_t i = 0; i < MIN(size / sizeof(HMODULE), MOST_MODULES); i++) {
        if (GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (const wchar_t *)modules[i], &held)) {
            replace_in_module(held);
            FreeLibrary(held);
        }
    }
    SetLastError(error);
}
