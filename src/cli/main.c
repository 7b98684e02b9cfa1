/* Dispatches to the subcommand. */
#include "cli/os.h"

#include <stdio.h>
#include <string.h>

static const struct command *const commands[] = {
    &install_command, &uninstall_command, &run_command,     &doctor_command,
    &config_command,  &shader_command,    &capture_command, &compare_command,
};

static void show_commands(FILE *to)
{
    fputs("Usage: triptych COMMAND [--help]\n\n", to);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(to, "  %-11s %s\n", commands[i]->name, commands[i]->summary);
    fprintf(to, "  %-11s %s\n", "--version", "print the version");
}

int main(int count, char **given)
{
    char **arguments = os_start(given) + 1;
    const struct command *nearest = commands[0];

    if (!*arguments || !strcmp(*arguments, "--help") || !strcmp(*arguments, "-h") || !strcmp(*arguments, "help")) {
        show_commands(*arguments ? stdout : stderr);
        return *arguments ? STATUS_OK : STATUS_ERROR;
    }
    if (!strcmp(*arguments, "--version")) {
        puts("triptych " TRIPTYCH_VERSION);
        return STATUS_OK;
    }
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (!strcmp(commands[i]->name, *arguments))
            return commands[i]->run(commands[i], arguments + 1);
        if (text_distance(commands[i]->name, *arguments) < text_distance(nearest->name, *arguments))
            nearest = commands[i];
    }
    die("There is no command \"%s\". Did you mean \"%s\"?", *arguments, nearest->name);
}
