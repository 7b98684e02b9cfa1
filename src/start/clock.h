/*
 * triptych-clock.dll: the virtual clock. triptych-start.exe loads it into a program before that runs, and it takes the
 * place of the timers in the import tables of the program's own modules. Windows, Vulkan and Triptych keep real time.
 */
#pragma once

#include "base/util.h"

#include <windows.h>

enum { TICKS_A_SECOND = 10000000, TICKS_A_MILLISECOND = TICKS_A_SECOND / 1000 };

/* clock.c */

uint64_t clock_read(void);                /* ticks since the program began, as the calling thread sees them */
void clock_note_wait(DWORD milliseconds); /* the calling thread has waited for that long in vain */

/* timers.c: what stands in for a function of Windows or its C libraries; NULL for nothing. */
void *timer_named(const char *name);

/* imports.c */
void replace_imports(void); /* of all modules that are loaded now, and of those that they load */
