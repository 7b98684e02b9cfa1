/* A Wine prefix: its two system folders, and the DLL overrides in its registry. Failures exit. */
#pragma once

#include "base/util.h"

/* Returns the prefix's absolute path. `path` may also be a game's folder under Steam's compatdata. */
const char *prefix_find(const char *path);
/* The prefix's system folder for an architecture, or NULL if it has none. */
const char *prefix_system_folder(const char *prefix, const char *architecture);
const char *prefix_registry(const char *prefix); /* the text of user.reg */

void prefix_install(const char *prefix, unsigned apis);
bool prefix_uninstall(const char *prefix); /* false if nothing was installed */
