#include "cli/launch.h"

#include "base/files/file.h"
#include "base/system.h"
#include "cli/game.h"
#include "cli/release.h"

#include <string.h>

enum { PREFIX_TIMEOUT = 600 * 1000 }; /* milliseconds */

static const char *variable_or(const char *name, const char *fallback)
{
    return system_variable(name) ?: fallback;
}

static void run_quietly(const char *program, const char *first, const char *second)
{
    struct process *process =
        os_start_process(&(strings){(const char *[]){program, first, second}, 2 + !!second, 0}, true);
    int status;

    if (!process)
        die("\"%s\" cannot be started. Install Wine, or name its programs in WINE and WINESERVER.", program);
    if (!os_wait(process, PREFIX_TIMEOUT, &status)) {
        os_kill_process(process);
        die("\"%s %s\" does not end. Close the programs that run in %s.", program, first,
            system_variable("WINEPREFIX"));
    }
}

/*
 * Creates the prefix if it is missing, and waits for Wine to exit: wineboot's desktop has already chosen a display
 * driver.
 */
static void prepare_prefix(void)
{
    const char *cache = variable_or("XDG_CACHE_HOME", format_string("%s/.cache", variable_or("HOME", "/tmp")));
    const char *prefix = variable_or("WINEPREFIX", format_string("%s/triptych/prefix", cache));
    const char *registry = format_string("%s/system.reg", prefix);

    os_set_variable("WINEPREFIX", prefix);
    if (os_is_file(registry))
        return;
    print_error("Creating a Wine prefix in %s, once.", prefix);
    file_create_folders(registry);
    run_quietly(variable_or("WINE", "wine"), "wineboot", "-i");
    run_quietly(variable_or("WINESERVER", "wineserver"), "-w", NULL);
    if (!os_is_file(registry))
        die("Wine could not create %s. Run \"wineboot\" with it in WINEPREFIX to see why.", prefix);
}

/* Sets Wine's environment. Later overrides win, so the user's WINEDLLOVERRIDES can still turn one of ours off. */
static void prepare_wine(const struct launch *launch, const char *starter)
{
    const char *locale = variable_or("LC_ALL", variable_or("LC_CTYPE", variable_or("LANG", "C")));
    const char *helpers = launch->is_unattended ? ";winedbg.exe,winemenubuilder.exe=" : "";

    /* Wine decodes file names according to the locale. */
    if (!strcmp(locale, "C") || !strcmp(locale, "POSIX"))
        os_set_variable("LC_ALL", "C.UTF-8");
    const char *overrides =
        format_string("%s=n%s;%s", overridden_for(SUPPORTED_APIS), helpers, variable_or("WINEDLLOVERRIDES", ""));
    if (launch->is_unattended) {
        os_set_variable("WINEDEBUG", variable_or("WINEDEBUG", "-all"));
        /* A new prefix would ask whether to download Mono and Gecko. */
        os_set_variable("WINEDLLOVERRIDES", format_string("mscoree,mshtml=;%s", overrides));
        prepare_prefix();
    }
    os_set_variable("WINEDLLOVERRIDES", overrides);
    /* Steam runs Proton in a container (pressure-vessel), which sees only the folders that are shared with it. */
    const char *release = folder_of(folder_of(starter)), *shared = system_variable("PRESSURE_VESSEL_FILESYSTEMS_RO");
    os_set_variable("PRESSURE_VESSEL_FILESYSTEMS_RO", shared ? format_string("%s:%s", shared, release) : release);
}

/* Finds the index of the Windows program in a command line, such as Steam's %command%. */
static size_t find_exe(const strings *command)
{
    for (size_t i = 0; !OS_IS_WINDOWS && i < command->count; i++) {
        if (command->items[i][0] != '-' && path_has_suffix(command->items[i], ".exe"))
            return i;
    }
    if (!OS_IS_WINDOWS && !read_exe(command->items[0], &(struct exe){0}))
        die("The command names no Windows program. Give the path of the exe, in quotes if it has spaces; for a "
            "script that starts Wine, use \"triptych install\".");
    return 0;
}

/* The path after "wine" may be one that only Wine resolves. Either architecture's starter can launch both. */
static const char *starter_for(const strings *command, size_t exe)
{
    bool is_unseen = exe && !os_is_file(command->items[exe]);

    return release_path(is_unseen ? "x64" : architecture_of(command->items[exe]), "triptych-start.exe");
}

static const char *checked_starter(const struct launch *launch)
{
    if (launch->clock_rate)
        parse_number("clock", launch->clock_rate, 0.01, 10000);
    return starter_for(&launch->command, find_exe(&launch->command));
}

void check_launch(const struct launch *launch)
{
    checked_starter(launch);
}

struct process *launch(const struct launch *launch)
{
    const strings *command = &launch->command;
    const char *starter = checked_starter(launch);
    size_t exe = find_exe(command);
    strings words = {0};

    if (!OS_IS_WINDOWS)
        prepare_wine(launch, starter);
    if (!OS_IS_WINDOWS && !exe)
        checked_push(&words, variable_or("WINE", "wine"));
    for (size_t i = 0; i < exe; i++)
        checked_push(&words, command->items[i]);
    checked_push(&words, starter);
    if (!OS_IS_WINDOWS && !system_variable("DISPLAY") && !system_variable("WAYLAND_DISPLAY"))
        checked_push(&words, "--no-display");
    if (launch->is_unattended)
        checked_push(&words, "--unattended");
    if (launch->clock_rate)
        checked_push(&words, format_string("--clock=%s", launch->clock_rate));
    checked_push(&words, "--");
    checked_push(&words, os_is_file(command->items[exe]) ? os_absolute_path(command->items[exe]) : command->items[exe]);
    for (size_t i = exe + 1; i < command->count; i++)
        checked_push(&words, command->items[i]);

    struct process *process = os_start_process(&words, false);
    if (!process)
        die("\"%s\" cannot be started. %s", words.items[0],
            exe || OS_IS_WINDOWS ? "Check its path." : "Install Wine, or name its program in WINE.");
    return process;
}
