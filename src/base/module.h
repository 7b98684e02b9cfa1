/* How the shims and triptych.dll find and load each other. Windows only. */
#pragma once

#include "base/util.h"

#include <windows.h>

/* Marks an export of triptych.dll. The shims look it up as "triptych_" followed by the name that Windows exports. */
#ifdef BUILDING_SHIM
#define ENTRY_POINT
#else
#define ENTRY_POINT __declspec(dllexport)
#endif

ENTRY_POINT const char *WINAPI triptych_version(void);

/*
 * Both load a DLL by full path and pin it, so that it is never unloaded. On failure they return NULL and set the last
 * error.
 */
HMODULE module_load_beside_us(const WCHAR *name); /* from the folder of the DLL that this code is in */
HMODULE module_load_from_system(const WCHAR *name);

enum { VTABLE_STORAGE_SIZE = 256 * sizeof(void *) };

/*
 * Anti-tamper code checks that the Direct3D 12 device's vtable lies in d3d12core.dll. The first call copies `vtable`
 * into storage in that shim, and every call returns the copy; without the shim it returns `vtable`. The shim has
 * storage for one vtable.
 */
const void *module_relocate_vtable(const void *vtable, size_t size);
