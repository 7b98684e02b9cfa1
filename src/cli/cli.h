/*
 * The triptych command. It is short-lived: nothing is freed, and running out of memory ends it. Strings are UTF-8.
 * To add a command, define a `struct command` in a file of its own, and list it here and in main.c.
 */
#pragma once

#include "base/text.h"
#include "base/containers/vector.h"

/* Exit statuses. */
enum { STATUS_GOOD, STATUS_BAD, STATUS_UNABLE };

typedef VECTOR(const char *) strings;

struct command {
    const char *name, *summary;
    const char *usage;                                           /* what follows the name */
    const char *help;                                            /* for --help, after the usage */
    int (*run)(const struct command *command, char **arguments); /* those after the name, up to a NULL */
};

extern const struct command install_command, uninstall_command, run_command, doctor_command, config_command,
    shader_command, capture_command, compare_command;

/* Exactly one of the three is set. An option with a value is `--name VALUE` or `--name=VALUE`. */
struct option {
    const char *name; /* without the dashes */
    bool *flag;
    const char **value;
    strings *values; /* it may come several times */
};

/*
 * Gives the words that are no options. `options` ends with an empty one. All after "--" are such words, as are, with
 * `stops_at_word`, all from the first on. --help and mistakes end the program.
 */
strings parse_options(const struct command *command, char **arguments, const struct option *options,
                      bool stops_at_word);
/* A number within the bounds, or the end of the program. */
double parse_number(const char *option, const char *text, double lowest, double highest);

/* One line on standard error that names the cause and the fix. */
void complain(const char *format, ...) PRINTF_LIKE(1, 2);
#define give_up(...) (complain(__VA_ARGS__), leave(STATUS_UNABLE))
_Noreturn void leave(int status);

const char *shell_word(const char *word); /* in quotes, if a shell needs them */

void *must(void *memory); /* ends the program if it is NULL */
#define format_string(...) ((char *)must(text_format(__VA_ARGS__)))
#define must_push(vector, ...) must(vector_push(vector, __VA_ARGS__) ? (vector) : NULL)
