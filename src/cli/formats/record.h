/* The install record: lines of a kind, a name and a value. docs/command.md has the format. The bytes are untrusted. */
#pragma once

#include "base/text.h"
#include "base/containers/vector.h"

enum { RECORD_FORMAT_VERSION = 1 };

enum record_kind {
    RECORD_FILE,     /* we may have written a file of this name; the value is its hash */
    RECORD_OVERRIDE, /* we have set this DLL override; the value is the previous one, or empty */
    RECORD_KEY,      /* we have created the DllOverrides registry key */
    RECORD_KIND_COUNT,
};

struct record_line {
    enum record_kind kind;
    const char *name, *value;
};

struct record {
    enum { RECORD_READ, RECORD_DAMAGED, RECORD_TOO_NEW } state;
    VECTOR(struct record_line) lines;
    char *text; /* owns the strings of parsed lines */
};

struct record record_parse(const void *bytes, size_t size);
void record_free(struct record *record);
void record_print(const struct record *record, struct text *text);

/* A NULL `value` matches any. */
const struct record_line *record_find(const struct record *record, enum record_kind kind, const char *name,
                                      const char *value);
void record_drop(struct record *record, enum record_kind kind, const char *name); /* drops every match */
