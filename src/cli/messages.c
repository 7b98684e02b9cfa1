/* Error messages, and exiting after one. */
#include "cli/cli.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void print_error(const char *format, ...)
{
    struct text line = {0};
    va_list arguments;

    va_start(arguments, format);
    text_append_list(&line, format, arguments);
    va_end(arguments);
    fflush(stdout);
    fprintf(stderr, "triptych: %s\n", text_string(&line));
    text_free(&line);
}

void exit_with(int status)
{
    exit(status);
}

const char *shell_quote(const char *word)
{
    struct text quoted = {0};

    if (!strpbrk(word, " \t\n!\"#$&'()*;<>?[\\]^`{|}~"))
        return word;
    for (; *word; word++)
        text_append(&quoted, "%s", *word == '\'' ? "'\\''" : (char[]){*word, 0});
    return format_string("'%s'", text_string(&quoted));
}

void *check_alloc(void *memory)
{
    if (!memory) {
        fputs("triptych: Memory has run out.\n", stderr);
        exit_with(STATUS_ERROR);
    }
    return memory;
}
