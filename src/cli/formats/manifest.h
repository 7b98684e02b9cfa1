/* The manifest of a folder of captured frames. Its bytes are untrusted. */
#pragma once

#include "base/containers/vector.h"

struct manifest {
    enum { MANIFEST_ABSENT, MANIFEST_READ, MANIFEST_DAMAGED, MANIFEST_TOO_NEW } state;
    char *api, *adapter, *driver, *version; /* set for MANIFEST_READ */
    bool has_clock;
    VECTOR(char *) files; /* bare names of PNG files */
};

/* Free the result of either function with manifest_free(). */
struct manifest manifest_parse(const void *bytes, size_t size);
struct manifest manifest_read(const char *folder);
void manifest_free(struct manifest *manifest);

bool manifest_lists(const struct manifest *manifest, const char *file);
