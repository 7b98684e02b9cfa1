#include "cli/doctor/doctor.h"

#include "base/files/file.h"
#include "base/system.h"
#include "cli/config.h"
#include "cli/install/prefix.h"
#include "cli/os.h"
#include "cli/release.h"

#include <string.h>

static unsigned problem_count;

static void print_finding(const char *label, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

static void print_finding(const char *label, const char *format, va_list arguments)
{
    struct text line = {0};

    text_append_list(&line, format, arguments);
    printf("  %-9s%s\n", label, text_string(&line));
    text_free(&line);
}

void report_ok(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print_finding("ok", format, arguments);
    va_end(arguments);
}

void report_problem(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print_finding("PROBLEM", format, arguments);
    va_end(arguments);
    problem_count++;
}

static void check_settings(const struct game *game)
{
    struct settings_reader reader;
    const char *path = read_settings_of(game->path, &reader);

    for (const char *line = text_string(&reader.warnings), *end; (end = strchr(line, '\n')); line = end + 1)
        report_problem("%.*s", (int)(end - line), line);
    if (os_is_file(path) && !reader.warnings.length)
        report_ok(SETTINGS_FILE " has no mistake.");
    if (!os_is_file(path) && find_in_folder(game->folder, SETTINGS_FILE ".txt"))
        report_problem("The settings are in " SETTINGS_FILE ".txt, which is not read. Take .txt off its name.");
}

/* The prefix that Wine would use, or NULL if it does not exist. */
static const char *default_prefix(void)
{
    const char *prefix = system_variable("WINEPREFIX") ?: format_string("%s/.wine", system_variable("HOME") ?: "");

    return !OS_IS_WINDOWS && os_is_file(format_string("%s/user.reg", prefix)) ? prefix : NULL;
}

static void check_game(const struct game *game, const char *prefix)
{
    printf("\n%s: %s%s%s\n", game->path, game->architecture, game->apis ? ", " : "", api_names(game->apis));
    if (!(game->apis & SUPPORTED_APIS))
        report_problem("%s", explain_no_api(game, "install with --api all."));
    check_dlls(game, prefix);
    if (!strcmp(game->architecture, "x86"))
        check_driver_for_32_bits();
    check_settings(game);
}

static int run_doctor(const struct command *command, char **arguments)
{
    const char *prefix = default_prefix();
    const struct option options[] = {{"prefix", .value = &prefix}, {0}};
    strings words = parse_options(command, arguments, options, false);

    if (words.count > 1)
        die("doctor takes one exe, in quotes if its path has spaces.");
    prefix = prefix ? prefix_find(prefix) : NULL;

    struct game game = words.count ? inspect_game(words.items[0]) : (struct game){0};
    puts("Triptych " TRIPTYCH_VERSION);
    list_gpus(game.apis & SUPPORTED_APIS ?: SUPPORTED_APIS);
    if (game.path)
        check_game(&game, prefix);
    if (problem_count)
        printf("\n%u problem%s found.\n", problem_count, problem_count == 1 ? "" : "s");
    else
        puts("\nNo problem found.");
    return problem_count ? STATUS_FAILED : STATUS_OK;
}

const struct command doctor_command = {
    .name = "doctor",
    .summary = "list the GPUs and their levels, and find mistakes in a game's set-up",
    .usage = "[GAME.exe] [--prefix DIR]",
    .help =
        "Lists each GPU with the level that it gets in each API, and what it lacks for the others. With an exe, it\n"
        "also checks the DLLs, Wine's overrides, the driver for 32 bits and triptych.conf. It changes nothing.\n"
        "\n"
        "  --prefix DIR  the game's Wine prefix (WINEPREFIX, or ~/.wine)\n"
        "\n"
        "Exit status: 0 no problem found, 1 some found, 2 could not look.\n",
    .run = run_doctor,
};
