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

/* Prepares the console, and gives the program's arguments in UTF-8, up to a NULL. */
char **os_start(char **arguments);

char *os_absolute_path(const char *path); /* it need not exist; a link to a file stays one */
bool os_is_file(const char *path);
bool os_is_folder(const char *path);
strings os_list_folder(const char *path);                  /* the names, in no order; none if it cannot be read */
void os_set_variable(const char *name, const char *value); /* for the processes that follow; NULL removes it */

bool os_remove_empty_folder(const char *path);
bool os_flush_file(const char *path); /* to the disk */
const char *os_temporary_file(void);  /* a new, empty one; a failure ends the program */
const char *os_last_error(void);      /* in words, of the last call on a file */

/* False if Wine's server for that prefix is still running after that long. */
bool os_wait_for_wine(const char *prefix, unsigned milliseconds);

struct process;

/* It shares our input and output, unless it is quiet. A bare name is looked up in PATH. NULL if it cannot start. */
struct process *os_start_process(const strings *words, bool is_quiet);
/* False if it is still running after that long. A process that a signal has ended has 128 and its number. */
bool os_wait(struct process *process, unsigned milliseconds, int *status);
void os_end_process(struct process *process); /* and waits for it */

enum { OS_FOREVER = INT32_MAX };
