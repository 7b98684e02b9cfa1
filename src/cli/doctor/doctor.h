/* triptych doctor: the checks, each of which prints its findings. */
#pragma once

#include "cli/game.h"

/* doctor.c: one line each. A problem names the cause and the fix, and makes the exit status 1. */
void report_ok(const char *format, ...) PRINTF_LIKE(1, 2);
void report_problem(const char *format, ...) PRINTF_LIKE(1, 2);

/* gpus.c: reports a problem unless a GPU supports one of `apis`. */
void list_gpus(unsigned apis);
void check_dlls(const struct game *game, const char *prefix); /* dlls.c: `prefix` may be NULL */
void check_driver_for_32_bits(void);                          /* driver_32.c */
