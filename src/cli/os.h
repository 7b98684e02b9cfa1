/* What the commands need of Linux and of Windows, beyond base/system.h and base/file.h. */
#pragma once

#include "cli/cli.h"

#ifdef _WIN32
#define OS_IS_WINDOWS true
#define OS_SLASH "\\"
#else
#define OS_IS_WINDOWS false
#define OS_SLASH "/"
#endif

/* Prepares the console, and returns the NULL-terminated arguments in UTF-8. */
char **os_start(char **arguments);

char *os_absolute_path(const char *path); /* need not exist; a symlink to a file is not resolved */
bool os_is_file(const char *path);
bool os_is_folder(const char *path);
strings os_list_folder(const char *path);                  /* the names, unsorted; empty if it cannot be read */
void os_set_variable(const char *name, const char *value); /* for child processes; NULL unsets it */

bool os_remove_empty_folder(const char *path);
bool os_flush_file(const char *path); /* to the disk */
const char *os_temporary_file(void);  /* creates an empty file; exits on failure */
const char *os_last_error(void);      /* the message of errno or GetLastError() */

/* Waits for the prefix's wineserver to exit. Returns false on timeout. */
bool os_wait_for_wine(const char *prefix, unsigned milliseconds);

struct process;

/* Starts a process, which inherits our standard streams unless `is_quiet`. Searches PATH. Returns NULL on failure. */
struct process *os_start_process(const strings *words, bool is_quiet);
/* Waits for a process to exit. Returns false on timeout. After a fatal signal, the status is 128 plus its number. */
bool os_wait(struct process *process, unsigned milliseconds, int *status);
void os_kill_process(struct process *process); /* kills it, and waits */

enum { OS_FOREVER = INT32_MAX };
