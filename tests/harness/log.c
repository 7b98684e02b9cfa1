#include "harness/log.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

/* Returns the tail of test.log, valid until the next call. Tests run in the folder that the log is written to. */
static const char *end_of_log(void)
{
    static char text[16 * KIB];
    FILE *file = fopen("test.log", "rb");
    size_t length = 0;

    if (file) {
        if (fseek(file, 1 - (long)sizeof(text), SEEK_END))
            fseek(file, 0, SEEK_SET);
        length = fread(text, 1, sizeof(text) - 1, file);
        fclose(file);
    }
    text[length] = 0;
    return text;
}

static const char *find_last(const char *text, const char *words)
{
    const char *last = NULL;

    for (const char *at = text; (at = strstr(at, words)); at++)
        last = at;
    return last;
}

void wait_for_compilers(void)
{
    static const char words[] = "The compilers are ";

    for (const char *state; (state = find_last(end_of_log(), words)) && state[strlen(words)] != 'i';)
        Sleep(50);
}

long logged_number(const char *words_after)
{
    const char *text = end_of_log(), *at = find_last(text, words_after);

    while (at && at > text && isdigit(at[-1]))
        at--;
    return at && isdigit(*at) ? strtol(at, NULL, 10) : -1;
}
