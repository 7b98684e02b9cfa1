#include "base/module.h"

#include "base/log.h"
#include "base/memory.h"
#include "base/system.h"

#include <string.h>
#include <wchar.h>

/* Loads `name` from the folder of the file `path`, and frees `path`. */
static HMODULE load_in_folder_of(WCHAR *path, const WCHAR *name)
{
    WCHAR *separator = path ? wcsrchr(path, L'\\') : NULL;
    HMODULE module = NULL, pinned;

    if (separator && separator - path + wcslen(name) + 2 <= MAX_LONG_PATH) {
        memcpy(separator + 1, name, (wcslen(name) + 1) * sizeof(*name));
        module = LoadLibraryExW(path, NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
    }

    DWORD error = GetLastError();
    if (module)
        GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                           (const WCHAR *)module, &pinned);
    memory_free(path);
    SetLastError(error);
    return module;
}

HMODULE module_load_beside_us(const WCHAR *name)
{
    static const WCHAR inside_us;
    WCHAR *path = memory_array(MAX_LONG_PATH, sizeof(*path));
    HMODULE us;

    if (path &&
        GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                           &inside_us, &us))
        GetModuleFileNameW(us, path, MAX_LONG_PATH);
    return load_in_folder_of(path, name);
}

HMODULE module_load_from_system(const WCHAR *name)
{
    WCHAR *path = memory_array(MAX_LONG_PATH, sizeof(*path));

    if (path)
        path[GetSystemDirectoryW(path, MAX_PATH)] = L'\\';
    return load_in_folder_of(path, name);
}

const void *module_relocate_vtable(const void *vtable, size_t size)
{
    static INIT_ONCE once = INIT_ONCE_STATIC_INIT;
    HMODULE lender = module_load_beside_us(L"d3d12core.dll");
    void *storage = lender ? (void *)GetProcAddress(lender, "triptych_vtable_storage") : NULL;
    BOOL first;

    if (!storage || size > VTABLE_STORAGE_SIZE) {
        log_once(LOG_INFO, "Our d3d12core.dll is not in use. Only programs that check for tampering will mind.");
        return vtable;
    }
    /* Copy only once: a second copy would undo the patches that overlays have made to the vtable. */
    if (InitOnceBeginInitialize(&once, 0, &first, NULL) && first) {
        memcpy(storage, vtable, size);
        InitOnceComplete(&once, 0, NULL);
    }
    return storage;
}
