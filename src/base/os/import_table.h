/* Changes what a loaded module calls. */
#pragma once

#include "base/util.h"

#include <windows.h>

/* Gives what is to be called in place of `function`, or that itself. The name is empty if it is not known. */
typedef void *import_chooser(const char *name, void *function);

void replace_imports_of(HMODULE module, import_chooser *choose);
