#include "base/refusal.h"

#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>

static bool wants_log_line(struct refusal *refusal)
{
    return !atomic_exchange(&refusal->logged, true) || log_enabled(LOG_DEBUG);
}

static void report(struct refusal_listener *listener, const struct refusal *refusal, bool to_log, const char *text)
{
    if (to_log)
        log_warning("%s [%s]", text, refusal->name);
    if (listener)
        listener->on_refusal(listener, refusal, text);
}

int32_t refuse(struct refusal_listener *listener, struct refusal *refusal)
{
    report(listener, refusal, wants_log_line(refusal), refusal->sentence);
    return refusal->result;
}

int32_t refuse_with(struct refusal_listener *listener, struct refusal *refusal, const char *details, ...)
{
    bool to_log = wants_log_line(refusal);
    char filled[256], text[768];
    va_list arguments;

    if (!to_log && !listener)
        return refusal->result;
    va_start(arguments, details);
    vsnprintf(filled, sizeof(filled), details, arguments);
    va_end(arguments);
    snprintf(text, sizeof(text), "%s (%s)", refusal->sentence, filled);
    report(listener, refusal, to_log, text);
    return refusal->result;
}
