/* Whole files and their paths. Names are UTF-8, and either slash separates folders. */
#pragma once

#include "base/util.h"

/* Returns the contents, zero-terminated, for memory_free(). NULL if the file is unreadable or larger than `limit`. */
void *file_read(const char *path, size_t limit, size_t *size);
bool file_write(const char *path, const void *data, size_t size); /* also creates the parent folders */
/* Like file_write(), but atomic: writes a temporary file and renames it over `path`. */
bool file_replace(const char *path, const void *data, size_t size);
void file_create_folders(const char *path); /* creates the parent folders of `path` */

const char *path_file_name(const char *path);
bool path_has_suffix(const char *path, const char *suffix); /* ignores case; the stem must not be empty */
char *path_beside(const char *file, const char *name);      /* resolves `name` against the folder of `file` */
