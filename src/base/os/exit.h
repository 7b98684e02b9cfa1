/*
 * At the end of a process Wine kills the other threads where they stand. One that is in the Linux driver may hold a
 * lock of Linux's C library, which the last thread then waits for for ever. So our threads do their work in pieces, and
 * under Wine ExitProcess() first lets the pieces that have begun end.
 */
#pragma once

#ifdef _WIN32
void exit_begin_work(void); /* with no lock held: once the process is ending, this does not return */
void exit_end_work(void);
#else
#define exit_begin_work() (void)0
#define exit_end_work() (void)0
#endif
