/* How the shims forward their exports to triptych.dll. */
#pragma once

#include "base/module.h"

/*
 * Finds an export of the core, which it loads on first use. Logs and returns NULL if the core is missing or mismatched.
 */
void *shim_find(const char *entry_point);

/* Calls the core's implementation of an export. Evaluates to `failure` if the core cannot be loaded. */
#define FORWARD(function, failure, ...) \
    ({ \
        typeof(triptych_##function) *in_core = shim_find("triptych_" #function); \
        in_core ? in_core(__VA_ARGS__) : (failure); \
    })
