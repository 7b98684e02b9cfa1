#include "base/os/import_table.h"

/* Keeps the page executable while writing: an import table may share a page with code that another thread runs. */
static void write_slot(void **slot, void *function)
{
    DWORD old;

    if (*slot == function || !VirtualProtect((void *)slot, sizeof(*slot), PAGE_EXECUTE_READWRITE, &old))
        return;
    *slot = function;
    VirtualProtect((void *)slot, sizeof(*slot), old, &old);
}

/* Some old linkers emit no import name table, so the functions that we hook are recognised by their addresses. */
static const char *name_by_address(const char *library, const void *function)
{
    static const char *const hooked[] = {"QueryPerformanceCounter",
                                         "QueryPerformanceFrequency",
                                         "GetTickCount",
                                         "timeGetTime",
                                         "Sleep",
                                         "GetProcAddress",
                                         "LoadLibraryA"};
    HMODULE module = GetModuleHandleA(library);

    for (size_t i = 0; module && i < COUNT_OF(hooked); i++) {
        if ((void *)GetProcAddress(module, hooked[i]) == function)
            return hooked[i];
    }
    return "";
}

static void replace_from_library(char *base, const IMAGE_IMPORT_DESCRIPTOR *library, import_chooser *choose)
{
    const IMAGE_THUNK_DATA *names = (const IMAGE_THUNK_DATA *)(base + library->OriginalFirstThunk);
    void **slots = (void **)(base + library->FirstThunk);

    for (size_t i = 0; slots[i]; i++) {
        const char *name = "";
        if (!library->OriginalFirstThunk)
            name = name_by_address(base + library->Name, slots[i]);
        else if (!IMAGE_SNAP_BY_ORDINAL(names[i].u1.Ordinal))
            name = ((const IMAGE_IMPORT_BY_NAME *)(base + names[i].u1.AddressOfData))->Name;
        write_slot(&slots[i], choose(name, slots[i]));
    }
}

void hook_imports(HMODULE module, import_chooser *choose)
{
    char *base = (char *)module;
    const IMAGE_NT_HEADERS *headers = (const IMAGE_NT_HEADERS *)(base + ((const IMAGE_DOS_HEADER *)base)->e_lfanew);
    DWORD imports = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;

    if (!imports || headers->OptionalHeader.Magic != IMAGE_NT_OPTIONAL_HDR_MAGIC)
        return;
    for (const IMAGE_IMPORT_DESCRIPTOR *library = (const void *)(base + imports); library->Name; library++)
        replace_from_library(base, library, choose);
}
