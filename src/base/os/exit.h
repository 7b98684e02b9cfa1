/*
 * At process exit, Wine kills the other threads wherever they are. A thread killed inside the Linux driver may hold a
 * lock of Linux's C library, and the exiting thread then deadlocks on that lock. So our threads bracket each job with
 * exit_guard_enter() and exit_guard_leave(), and under Wine ExitProcess() first waits for the running jobs.
 */
#pragma once

#ifdef _WIN32
void exit_guard_enter(void); /* call with no lock held: blocks for ever once the process is exiting */
void exit_guard_leave(void);
#else
#define exit_guard_enter() (void)0
#define exit_guard_leave() (void)0
#endif
