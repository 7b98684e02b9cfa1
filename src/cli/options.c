/* Parses command-line options. */
#include "cli/cli.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct option *find_option(const struct command *command, const struct option *options, const char *word)
{
    const char *bare = word + strspn(word, "-"), *name = format_string("%.*s", (int)strcspn(bare, "="), bare);
    const struct option *nearest = options;

    for (const struct option *option = options; option->name; option++) {
        if (bare == word + 2 && !strcmp(option->name, name))
            return option;
        if (text_distance(option->name, name) < text_distance(nearest->name, name))
            nearest = option;
    }
    if (nearest->name)
        die("%s has no option %s. Did you mean --%s?", command->name, word, nearest->name);
    die("%s has no option %s. See \"triptych %s --help\".", command->name, word, command->name);
}

/* Parses one option. Returns the last argument that it consumed. */
static char **read_option(const struct command *command, char **word, const struct option *options)
{
    const struct option *option = find_option(command, options, *word);
    const char *equals = strchr(*word, '=');

    if (option->flag && equals)
        die("--%s takes no value. Leave out \"%s\".", option->name, equals);
    if (option->flag) {
        *option->flag = true;
        return word;
    }
    const char *value = equals ? equals + 1 : *++word;
    if (!value || !*value || !strcmp(value, "--"))
        die("--%s needs a value. See \"triptych %s --help\".", option->name, command->name);
    if (option->value)
        *option->value = value;
    else
        checked_push(option->values, value);
    return word;
}

strings parse_options(const struct command *command, char **arguments, const struct option *options, bool stops_at_word)
{
    strings words = {0};
    bool takes_options = true;

    for (char **word = arguments; *word; word++) {
        if (!takes_options || (*word)[0] != '-' || !(*word)[1]) {
            checked_push(&words, *word);
            takes_options &= !stops_at_word;
        } else if (!strcmp(*word, "--")) {
            takes_options = false;
        } else if (!strcmp(*word, "--help") || !strcmp(*word, "-h")) {
            printf("Usage: triptych %s %s\n\n%s", command->name, command->usage, command->help);
            exit_with(STATUS_OK);
        } else {
            word = read_option(command, word, options);
        }
    }
    return words;
}

double parse_number(const char *option, const char *text, double lowest, double highest)
{
    char *end;
    double number = strtod(text, &end);

    if (end == text || *end || !(number >= lowest && number <= highest))
        die("--%s cannot be \"%s\". It takes a number from %g to %g.", option, text, lowest, highest);
    return number;
}
