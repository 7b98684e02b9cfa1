/* Our DLLs among themselves. Windows only. */
#pragma once

#include "base/util.h"

#include <windows.h>

/* Marks an entry point of triptych.dll. The shims find it by its name: Windows' own, after "triptych_". */
#ifdef BUILDING_SHIM
#define ENTRY_POINT
#else
#define ENTRY_POINT __declspec(dllexport)
#endif

ENTRY_POINT const char *WINAPI triptych_version(void);

/* Both load by full path, and for good. NULL if that fails, and GetLastError() says why. */
HMODULE module_load_beside_us(const WCHAR *name); /* from the folder of the DLL that this code is in */
HMODULE module_load_from_system(const WCHAR *name);

enum { LENT_VTABLE_SIZE = 256 * sizeof(void *) };

/*
 * Anti-tamper code checks that the Direct3D 12 device's vtable lies in d3d12core.dll. This copies the vtable into that
 * shim, the first time, and gives the copy; without the shim it gives `vtable` back. There is room for one.
 */
const void *module_lend_vtable(const void *vtable, size_t size);
