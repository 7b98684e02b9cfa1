/* triptych run. */
#include "cli/launch.h"

static int run_program(const struct command *command, char **arguments)
{
    struct launch wanted = {0};
    const struct option options[] = {{"clock", .value = &wanted.clock_rate}, {0}};
    int status = STATUS_ERROR;

    wanted.command = parse_options(command, arguments, options, true);
    if (!wanted.command.count)
        die("run needs a program: triptych run -- GAME.exe. In Steam: triptych run -- %%command%%");
    os_wait(launch(&wanted), OS_FOREVER, &status);
    return status;
}

const struct command run_command = {
    .name = "run",
    .summary = "run a program on Triptych once, with nothing installed",
    .usage = "[--clock RATE] -- COMMAND",
    .help = "COMMAND is an exe and its arguments. On Linux that starts Wine, or COMMAND may itself be what starts the\n"
            "exe, such as \"wine game.exe\". As Steam's launch options: /path/to/triptych run -- %command%\n"
            "\n"
            "  --clock RATE  a virtual clock, which advances by 1/RATE seconds with each frame\n"
            "\n"
            "Exit status: the program's own; 2 if it could not be started.\n",
    .run = run_program,
};
