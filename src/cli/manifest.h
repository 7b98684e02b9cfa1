/* Reads the manifest of a folder of captured frames. */
#pragma once

#include "cli/cli.h"

struct manifest {
    enum { MANIFEST_ABSENT, MANIFEST_READ, MANIFEST_DAMAGED, MANIFEST_TOO_NEW } state;
    const char *api, *adapter, *driver, *version; /* never NULL */
    bool has_clock;
    strings files; /* bare names */
};

struct manifest manifest_read(const char *folder);
bool manifest_lists(const struct manifest *manifest, const char *file);
