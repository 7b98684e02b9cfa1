/*
 * Wine's user.reg, as text. Keys and values are written as in the file: `Software\\Wine` and `"native"`. An edit leaves
 * all other bytes as they are. Each string that is returned is for memory_free(), and NULL if memory has run out.
 */
#pragma once

#include "base/util.h"

#define OVERRIDES_KEY "Software\\\\Wine\\\\DllOverrides"

bool registry_has_key(const char *file, const char *key);
char *registry_get(const char *file, const char *key, const char *name); /* empty if there is none */
/* An empty value removes it. A key that is missing is added. */
char *registry_set(const char *file, const char *key, const char *name, const char *value);
char *registry_drop_key_if_empty(const char *file, const char *key);
