/* Starting a Windows program on our DLLs without installing them: directly on Windows, and through Wine on Linux. */
#pragma once

#include "cli/os.h"

/* "x64" or "x86". NULL if the file is no Windows program or DLL for either. */
const char *architecture_of(const char *path);
/* A file of this release, such as release_path("x64", "d3d11.dll"). If it is missing, that ends the program. */
const char *release_path(const char *folder, const char *name);
/* For WINEDLLOVERRIDES. */
#define OUR_OVERRIDES "d3d8,d3d10core,d3d11,d3d12,d3d12core,dxgi=n"

struct launch {
    strings command; /* the exe and its arguments */
    /* Nobody watches: no dialog waits after a crash, no display is needed, and without WINEPREFIX it has our own. */
    bool is_unattended;
    const char *clock_rate; /* frames a second of the virtual clock, or NULL */
};

/* Ends the program if the exe, or our files for it, are missing. launch() does this too. */
void check_launch(const struct launch *launch);
/* The process lasts until the program and all that it has started have ended, and ending it ends them. */
struct process *launch(const struct launch *launch);
