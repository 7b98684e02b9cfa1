/* The record of an install: lines of a kind, a name and a value. docs/command.md has the format. It is untrusted. */
#pragma once

#include "base/text.h"
#include "base/containers/vector.h"

enum { RECORD_FORMAT_VERSION = 1 };

enum record_kind {
    RECORD_FILE,     /* we may have written a file of this name, with the hash in the value */
    RECORD_OVERRIDE, /* we have set this override; the value is what user.reg had, and empty for nothing */
    RECORD_KEY,      /* we have created the registry's key for the overrides */
    RECORD_KIND_COUNT,
};

struct record_line {
    enum record_kind kind;
    const char *name, *value;
};

struct record {
    enum { RECORD_READ, RECORD_DAMAGED, RECORD_TOO_NEW } state;
    VECTOR(struct record_line) lines;
    char *text; /* in which those of a parsed record lie */
};

struct record record_parse(const void *bytes, size_t size);
void record_free(struct record *record);
void record_print(const struct record *record, struct text *text);

/* A NULL `value` stands for any. */
const struct record_line *record_find(const struct record *record, enum record_kind kind, const char *name,
                                      const char *value);
void record_drop(struct record *record, enum record_kind kind, const char *name); /* all such lines */
