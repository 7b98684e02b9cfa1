/* What the shims share: the way to triptych.dll. */
#pragma once

#include "base/module.h"

/* Loads the core if need be. NULL, and an error in the log, if it is missing or of another version. */
void *shim_find(const char *entry_point);

/* Calls the core's form of a function, or else gives `failure`. */
#define FORWARD(function, failure, ...) \
    ({ \
        typeof(triptych_##function) *in_core = shim_find("triptych_" #function); \
        in_core ? in_core(__VA_ARGS__) : (failure); \
    })
