/*
 * Edits Wine's user.reg as text. Keys and values are written as in the file: `Software\\Wine` and `"native"`. An edit
 * preserves all other bytes. Free each returned string with memory_free(); it is NULL if memory has run out.
 */
#pragma once

#include "base/util.h"

#define OVERRIDES_KEY "Software\\\\Wine\\\\DllOverrides"

bool registry_has_key(const char *file, const char *key);
char *registry_get(const char *file, const char *key, const char *name); /* empty if the value is absent */
/* Returns the edited file. An empty `value` deletes the entry. A missing key is created. */
char *registry_set(const char *file, const char *key, const char *name, const char *value);
char *registry_drop_key_if_empty(const char *file, const char *key);
