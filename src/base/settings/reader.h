/* Reads settings from their sources, with no state of its own. A mistake costs only its line. */
#pragma once

#include "base/settings.h"
#include "base/text.h"

/* The newest `version` of triptych.conf. A file without that key is of version 1. */
enum { SETTINGS_FORMAT_VERSION = 1 };

struct settings_reader {
    const char *program; /* its path, for sections and relative paths */
    struct settings values;
    struct text warnings; /* one to a line */
};

void settings_reader_init(struct settings_reader *reader, const char *program); /* with the defaults */
void settings_read_file(struct settings_reader *reader, const void *bytes, size_t size);
void settings_read_variables(struct settings_reader *reader);
void settings_reader_free(struct settings_reader *reader);
