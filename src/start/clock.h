/*
 * triptych-clock.dll: the virtual clock. triptych-start.exe injects it before the program's entry point, and it hooks
 * the timer functions in the import tables of the program's own modules. Windows, Vulkan and Triptych keep real time.
 */
#pragma once

#include "base/util.h"

#include <windows.h>

enum { TICKS_A_SECOND = 10000000, TICKS_A_MILLISECOND = TICKS_A_SECOND / 1000 };

/* clock.c */

uint64_t clock_read(void);                /* ticks since the program began, as the calling thread sees them */
void clock_note_wait(DWORD milliseconds); /* the calling thread slept, or its wait timed out */

/* timers.c: the hook for a Windows or C runtime function, or NULL if it has none. */
void *find_timer_hook(const char *name);

/* imports.c */
void hook_all_modules(void); /* those that are loaded, and those that they load later */
