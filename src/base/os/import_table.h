/* Hooks a loaded module's imports by patching its import address table. */
#pragma once

#include "base/util.h"

#include <windows.h>

/* Returns the replacement for an imported function, or `function` to leave it alone. `name` is empty if unknown. */
typedef void *import_chooser(const char *name, void *function);

void hook_imports(HMODULE module, import_chooser *choose);
