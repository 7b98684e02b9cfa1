/*
 * The triptych command. The process is short-lived: nothing is freed, and running out of memory exits. Strings are
 * UTF-8. To add a subcommand, define a `struct command` in its own file, and list it here and in main.c.
 */
#pragma once

#include "base/text.h"
#include "base/containers/vector.h"

/* Exit statuses. */
enum { STATUS_OK, STATUS_FAILED, STATUS_ERROR };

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
void print_error(const char *format, ...) PRINTF_LIKE(1, 2);
#define die(...) (print_error(__VA_ARGS__), exit_with(STATUS_ERROR))
_Noreturn void exit_with(int status);

const char *shell_quote(const char *word); /* quotes the word if a shell needs that */

void *check_alloc(void *memory); /* exits with "out of memory" if NULL */
#define format_string(...) ((char *)check_alloc(text_format(__VA_ARGS__)))
#define checked_push(vector, ...) check_alloc(vector_push(vector, __VA_ARGS__) ? (vector) : NULL)
