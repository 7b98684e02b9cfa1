/* The log. Any thread may write to it; a message is one sentence with no trailing newline. */
#pragma once

#include "base/util.h"

#include <stdatomic.h>

enum log_level { LOG_NONE, LOG_ERROR, LOG_WARNING, LOG_INFO, LOG_DEBUG };

bool log_enabled(enum log_level level);
void log_write(enum log_level level, const char *format, ...) PRINTF_LIKE(2, 3);

#define log_error(...) log_write(LOG_ERROR, __VA_ARGS__)
#define log_warning(...) log_write(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_write(LOG_INFO, __VA_ARGS__)
#define log_debug(...) log_write(LOG_DEBUG, __VA_ARGS__)

/* Writes only the first time that this line of code is reached. */
#define log_once(level, ...) \
    do { \
        static atomic_flag written = ATOMIC_FLAG_INIT; \
        if (!atomic_flag_test_and_set(&written)) \
            log_write(level, __VA_ARGS__); \
    } while (0)

/* `what` is a string literal, and docs/limits.md lists it word for word. */
#define log_unimplemented(what) log_once(LOG_WARNING, "Not implemented: " what ".")
