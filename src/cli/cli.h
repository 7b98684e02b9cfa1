/*
 * The triptych command. The process is short-lived: nothing is freed, and running out of memory exits. Strings are
 * UTF-8. To add a subcommand, define a `struct command` in its own file, and list it here and in main.c.
 */
#pragma once

#include "base/text.h"
#include "base/containers/vector.h"

/* Exit statuses. */
enum { STATUS_GOOD, STATUS_BAD, STATUS_UNABLE };

typedef VECTOR(const char *) strings;

struct command {
    const char *name, *summary;
    const char *usage;                                           /* the usage line, after the command's name */
    const char *help;                                            /* for --help, after the usage */
    int (*run)(const struct command *command, char **arguments); /* `arguments` follow the name, and end with NULL */
};

extern const struct command install_command, uninstall_command, run_command, doctor_command, config_command,
    shader_command, capture_command, compare_command;

/* Exactly one of `flag`, `value` and `values` is set. A value is given as `--name VALUE` or `--name=VALUE`. */
struct option {
    const char *name; /* without the dashes */
    bool *flag;
    const char **value;
    strings *values; /* for a repeatable option */
};

/*
 * Parses `options`, which ends with an empty entry, and returns the positional arguments. Everything after "--" is
 * positional; with `stops_at_word`, so is everything from the first positional argument on. Exits on --help or an
 * error.
 */
strings parse_options(const struct command *command, char **arguments, const struct option *options,
                      bool stops_at_word);
/* Parses an option's number. Exits if it is invalid or out of bounds. */
double parse_number(const char *option, const char *text, double lowest, double highest);

/* Prints one line on standard error. The message should name the cause and the fix. */
void complain(const char *format, ...) PRINTF_LIKE(1, 2);
#define give_up(...) (complain(__VA_ARGS__), leave(STATUS_UNABLE))
_Noreturn void leave(int status);

const char *shell_word(const char *word); /* quotes the word if a shell needs that */

void *must(void *memory); /* exits with "out of memory" if NULL */
#define format_string(...) ((char *)must(text_format(__VA_ARGS__)))
#define must_push(vector, ...) must(vector_push(vector, __VA_ARGS__) ? (vector) : NULL)
