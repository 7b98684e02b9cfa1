/* Reads the log of our DLLs, for tests that have LOGGED in their environment. */
#pragma once

#include "base/util.h"

#define LOGGED "TRIPTYCH_LOG_LEVEL=debug TRIPTYCH_LOG_FILE=test.log"

void wait_for_compilers(void);
/* The number in front of the last occurrence of these words, which begin with a space; -1 if there is none. */
long logged_number(const char *words_after);
