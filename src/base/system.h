/* Files, variables and the process, on Windows and on Linux. Names are UTF-8; a returned string is for memory_free().
 */
#pragma once

#include "base/util.h"

#include <stdio.h>

char *system_variable(const char *name); /* NULL if it is not set, or empty */
char *system_program_path(void);         /* NULL if unknown */
void system_print(const char *line);     /* to standard error; in a program without one, to the debugger */

FILE *system_open_file(const char *path, const char *mode);
bool system_create_folder(const char *path); /* true if it exists afterwards */
bool system_remove_file(const char *path);
bool system_replace_file(const char *from, const char *to); /* renames `from`, overwriting `to` */
char *system_cache_folder(void);                            /* the user's cache folder, or NULL */

char *system_from_code_page(const char *text);
uint32_t system_lower_case(uint32_t character);

#ifdef _WIN32
enum { MAX_LONG_PATH = 32768 }; /* in characters; also the limit of an environment variable */

bool system_is_wine(void);
void *system_duplicate_handle(void *handle); /* NULL if `handle` is not valid in this process */
wchar_t *system_to_wide(const char *text);
char *system_from_wide(const wchar_t *text);
#endif
