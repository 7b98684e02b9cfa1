/* Starting a Windows program on our DLLs without installing them: directly on Windows, and through Wine on Linux. */
#pragma once

#include "cli/os.h"

struct launch {
    strings command; /* the exe and its arguments; on Linux, what starts it may come first */
    /* Nobody watches: no dialog waits after a crash, and without WINEPREFIX it has a prefix of our own. */
    bool is_unattended;
    const char *clock_rate; /* frames a second of the virtual clock, or NULL */
};

/* Ends the program if the exe or our files for it are missing, or the rate is no number. launch() does this too. */
void check_launch(const struct launch *launch);
/* The process lasts until the program and all that it has started have ended, and ending it ends them. */
struct process *launch(const struct launch *launch);
