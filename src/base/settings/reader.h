/* Parses settings from a file and from the environment, with no global state. An error affects only its own line. */
#pragma once

#include "base/settings.h"
#include "base/text.h"

/* The newest `version` of triptych.conf. A file without that key is of version 1. */
enum { SETTINGS_FORMAT_VERSION = 1 };

#define SETTINGS_FILE "triptych.conf"
#define COUNT_SETTING(...) +1

enum { MAX_SETTINGS_FILE_SIZE = 16 * MIB };
enum { SETTING_COUNT = SETTINGS(COUNT_SETTING, COUNT_SETTING, COUNT_SETTING, COUNT_SETTING, COUNT_SETTING) };

/* The rows of SETTINGS. */
extern const struct setting {
    const char *key, *meaning;
    size_t offset; /* in struct settings */
    enum { SETTING_CHOICE, SETTING_SWITCH, SETTING_NUMBER, SETTING_TEXT, SETTING_PATH } kind;
    const char *initial, *words;
    double lowest, highest;
} setting_table[SETTING_COUNT];

struct settings_reader {
    const char *program; /* the program's path, for sections and relative paths */
    struct settings values;
    char sources[SETTING_COUNT][64]; /* where each value came from: "default", a line or a variable */
    struct text warnings;            /* one to a line */
};

void settings_reader_init(struct settings_reader *reader, const char *program); /* with the defaults */
void settings_read_file(struct settings_reader *reader, const void *bytes, size_t size);
void settings_read_variables(struct settings_reader *reader);
void settings_reader_free(struct settings_reader *reader);
