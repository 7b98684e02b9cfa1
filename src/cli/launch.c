#include "cli/launch.h"

#include "base/file.h"
#include "base/system.h"

#include <string.h>

const char *architecture_of(const char *path)
{
    enum { HEADER_OFFSET_AT = 0x3c, MACHINE_X86 = 0x14c, MACHINE_X64 = 0x8664 };
    FILE *file = system_open_file(path, "rb");
    char start[HEADER_OFFSET_AT];
    int32_t offset;
    struct {
        char signature[4];
        uint16_t machine;
    } header;

    if (!file)
        return NULL;
    bool is_program = fread(start, sizeof(start), 1, file) && !memcmp(start, "MZ", 2) &&
                      fread(&offset, sizeof(offset), 1, file) && !fseek(file, offset, SEEK_SET) &&
                      fread(&header, sizeof(header), 1, file) && !memcmp(header.signature, "PE\0", 4);
    fclose(file);
    if (is_program && header.machine == MACHINE_X64)
        return "x64";
    return is_program && header.machine == MACHINE_X86 ? "x86" : NULL;
}

const char *release_path(const char *folder, const char *name)
{
    const char *path =
        os_absolute_path(must(path_beside(must(system_program_path()), format_string("../%s/%s", folder, name))));

    if (!os_is_file(path))
        give_up("%s is missing. Keep the folders bin, x64 and x86 of the release side by side.", path);
    return path;
}

#ifndef _WIN32

enum { PREFIX_PATIENCE = 600 * 1000 }; /* milliseconds */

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
        give_up("\"%s\" cannot be started. Install Wine, or name its programs in WINE and WINESERVER.", program);
    if (!os_wait(process, PREFIX_PATIENCE, &status)) {
        os_end_process(process);
        give_up("\"%s %s\" does not end. Close the programs that run in %s.", program, first,
                system_variable("WINEPREFIX"));
    }
}

/* Creating a prefix leaves a desktop behind, which has chosen its display driver already. */
static void prepare_prefix(void)
{
    const char *cache = variable_or("XDG_CACHE_HOME", format_string("%s/.cache", variable_or("HOME", "/tmp")));
    const char *prefix = variable_or("WINEPREFIX", format_string("%s/triptych/prefix", cache));
    const char *registry = format_string("%s/system.reg", prefix);

    os_set_variable("WINEPREFIX", prefix);
    if (os_is_file(registry))
        return;
    complain("Creating a Wine prefix in %s, once.", prefix);
    file_create_folders(registry);
    run_quietly(variable_or("WINE", "wine"), "wineboot", "-i");
    run_quietly(variable_or("WINESERVER", "wineserver"), "-w", NULL);
    if (!os_is_file(registry))
        give_up("Wine could not create %s. Run \"wineboot\" with it in WINEPREFIX to see why.", prefix);
}

/* Later overrides win, so the user's can still turn one of ours off. */
static void prepare_wine(const struct launch *launch, strings *words)
{
    const char *locale = variable_or("LC_ALL", variable_or("LC_CTYPE", variable_or("LANG", "C")));
    const char *helpers = launch->is_unattended ? ";winedbg.exe,winemenubuilder.exe=" : "";
    bool has_display = system_variable("DISPLAY") || system_variable("WAYLAND_DISPLAY");

    /* Wine reads the names of files by the locale. */
    if (!strcmp(locale, "C") || !strcmp(locale, "POSIX"))
        os_set_variable("LC_ALL", "C.UTF-8");
    const char *overrides = format_string(OUR_OVERRIDES "%s;%s", helpers, variable_or("WINEDLLOVERRIDES", ""));
    if (launch->is_unattended) {
        os_set_variable("WINEDEBUG", variable_or("WINEDEBUG", "-all"));
        /* A new prefix would ask whether to fetch these two. */
        os_set_variable("WINEDLLOVERRIDES", format_string("mscoree,mshtml=;%s", overrides));
        prepare_prefix();
    }
    os_set_variable("WINEDLLOVERRIDES", overrides);
    if (launch->is_unattended && !has_display)
        must_push(words, "--no-display");
}

#endif

static const char *starter_for(const char *exe)
{
    const char *architecture = architecture_of(exe);

    if (!os_is_file(exe))
        give_up("There is no file \"%s\". Give the path of the program's exe.", exe);
    if (!architecture)
        give_up("\"%s\" is no Windows program for x64 or x86. Give the path of the program's exe.", exe);
    return release_path(architecture, "triptych-start.exe");
}

void check_launch(const struct launch *launch)
{
    starter_for(launch->command.items[0]);
}

struct process *launch(const struct launch *launch)
{
    const char *exe = launch->command.items[0], *starter = starter_for(exe);
    strings words = {0};

#ifdef _WIN32
    must_push(&words, starter);
#else
    must_push(&words, variable_or("WINE", "wine"));
    must_push(&words, starter);
    prepare_wine(launch, &words);
#endif
    if (launch->is_unattended)
        must_push(&words, "--unattended");
    if (launch->clock_rate)
        must_push(&words, format_string("--clock=%s", launch->clock_rate));
    must_push(&words, "--");
    must_push(&words, os_absolute_path(exe));
    for (size_t i = 1; i < launch->command.count; i++)
        must_push(&words, launch->command.items[i]);

    struct process *process = os_start_process(&words, false);
    if (!process)
        give_up("\"%s\" cannot be started. On Linux, install Wine, or name its program in WINE.", words.items[0]);
    return process;
}
