#pragma once

#include "base/settings/reader.h"

/* The settings as the program at that path would read them now. Gives the path of its file, which need not exist. */
const char *read_settings_of(const char *program, struct settings_reader *reader);
