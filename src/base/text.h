/* Strings. All of ours are UTF-8. */
#pragma once

#include "base/util.h"

#include <stdarg.h>

/* A growing string; zero-initialised means empty. An append that runs out of memory leaves it unchanged. */
struct text {
    char *characters;
    size_t length, capacity;
};

void text_append(struct text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_append_list(struct text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
const char *text_string(const struct text *text); /* never NULL */
void text_free(struct text *text);

/* These return a string for memory_free(), or NULL when memory has run out. */
char *text_format(const char *format, ...) PRINTF_LIKE(1, 2);
char *text_from_file(const void *bytes, size_t size); /* UTF-8, UTF-16 or the legacy code page, as Notepad saves them */

/* These functions ignore letter case. */
bool text_equals(const char *a, const char *b);
bool text_contains(const char *text, const char *part);
bool text_list_contains(const char *list, const char *word); /* `list` is separated by commas or spaces */
unsigned text_distance(const char *a, const char *b);        /* the Levenshtein distance */
