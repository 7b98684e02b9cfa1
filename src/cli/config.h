#pragma once

#include "base/settings/reader.h"

/* Reads the settings as `program` would now. Returns the path of its triptych.conf, which need not exist. */
const char *read_settings_of(const char *program, struct settings_reader *reader);
