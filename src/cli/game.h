/* Finds a Windows program's architecture, and the Direct3D versions that it uses. */
#pragma once

#include "cli/formats/exe.h"

struct game {
    const char *path, *folder; /* absolute */
    const char *architecture;
    unsigned apis;        /* used by the exe or its DLLs */
    const char *real_exe; /* for a launcher, a nearby exe that uses Direct3D; or NULL */
};

bool read_exe(const char *path, struct exe *exe); /* false if it is not a PE file */
/* Both functions exit if the file is not an x64 or x86 exe. */
const char *architecture_of(const char *path);
struct game inspect_game(const char *path);
/* Explains in one line why a game seems to use none of our APIs. The line ends with the advice in `last_resort`. */
const char *explain_no_api(const struct game *game, const char *last_resort);

const char *folder_of(const char *path); /* absolute */
/* Finds `name` in `folder`, ignoring case as Windows does. Returns its path, or NULL. */
const char *find_in_folder(const char *folder, const char *name);
