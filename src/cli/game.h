/* A Windows program in its folder. */
#pragma once

#include "cli/formats/exe.h"

struct game {
    const char *path, *folder; /* absolute */
    const char *architecture;
    unsigned apis;        /* that it or its DLLs use */
    const char *real_exe; /* if it uses none, an exe nearby that does; or NULL */
};

bool read_exe(const char *path, struct exe *exe); /* false if it is no exe or DLL */
/* Both end the program if the file is no exe for x64 or x86. */
const char *architecture_of(const char *path);
struct game inspect_game(const char *path);
/* For a game that uses none of our APIs: one line that says what it may be, and ends with `last_resort`. */
const char *explain_no_api(const struct game *game, const char *last_resort);

const char *folder_of(const char *path); /* absolute */
/* The path of what Windows would find under this name, which may be in other letters. NULL if there is nothing. */
const char *find_in_folder(const char *folder, const char *name);
