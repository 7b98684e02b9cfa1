/* Whole files and their paths. Names are UTF-8, and either slash separates folders. */
#pragma once

#include "base/util.h"

/* For memory_free(), with a zero byte after the last. NULL if it cannot be read, or is larger than `limit`. */
void *file_read(const char *path, size_t limit, size_t *size);
bool file_write(const char *path, const void *data, size_t size); /* creates the folders that lead to it */
/* The same through a temporary file, so that the path has all of the old contents or all of the new. */
bool file_replace(const char *path, const void *data, size_t size);
void file_create_folders(const char *path); /* those that lead to it */

const char *path_file_name(const char *path);
bool path_has_suffix(const char *path, const char *suffix); /* in any letter case, after at least one character */
char *path_beside(const char *file, const char *name);      /* `name`, if relative, seen from the folder of `file` */
