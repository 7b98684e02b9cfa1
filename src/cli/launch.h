/* Starting a Windows program on our DLLs without installing them: directly on Windows, and through Wine on Linux. */
#pragma once

#include "cli/os.h"

struct launch {
    strings command; /* the exe and its arguments; on Linux, a wrapper such as wine may come first */
    /* For CI: a crash opens no dialog, and without WINEPREFIX the program runs in a prefix of our own. */
    bool is_unattended;
    const char *clock_rate; /* the virtual clock's frames per second, or NULL */
};

/* Exits if the exe or our files for it are missing, or if the clock rate is invalid. launch() checks this too. */
void check_launch(const struct launch *launch);
/* The returned process lives until the program and all its descendants have exited. Killing it kills them. */
struct process *launch(const struct launch *launch);
