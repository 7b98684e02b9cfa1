#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>

bool log_enabled(enum log_level level)
{
    return level <= LOG_WARNING;
}

void log_write(enum log_level level, const char *format, ...)
{
    va_list arguments;

    if (!log_enabled(level))
        return;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
}
