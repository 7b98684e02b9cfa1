/* A Wine prefix: its two system folders, and the overrides in its registry. A failure ends the program. */
#pragma once

#include "base/util.h"

/* Absolute. Steam's folder of a game under compatdata stands for the prefix within it. */
const char *prefix_find(const char *path);
/* Where it keeps the DLLs of an architecture; NULL if it has no such folder. */
const char *prefix_system_folder(const char *prefix, const char *architecture);
const char *prefix_registry(const char *prefix); /* the text of user.reg */

void prefix_install(const char *prefix, unsigned apis);
bool prefix_uninstall(const char *prefix); /* false if nothing was installed */
