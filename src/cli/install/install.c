/* triptych install and triptych uninstall. */
#include "base/files/file.h"
#include "cli/game.h"
#include "cli/install/install_dir.h"
#include "cli/install/prefix.h"
#include "cli/os.h"
#include "cli/release.h"

#include <stdio.h>
#include <string.h>

static unsigned parse_apis(const char *list)
{
    static const struct {
        const char *word;
        unsigned apis;
    } words[] = {{"8", API_8}, {"10", API_10}, {"11", API_11}, {"12", API_12}, {"all", SUPPORTED_APIS}};
    unsigned apis = 0;

    for (const char *rest = list; rest; rest = strchr(rest, ',') ? strchr(rest, ',') + 1 : NULL) {
        const char *word = format_string("%.*s", (int)strcspn(rest, ","), rest);
        size_t i = 0;
        while (i < COUNT_OF(words) && !text_equals(words[i].word, word))
            i++;
        if (i == COUNT_OF(words))
            die("--api cannot be \"%s\". It takes all, or some of 8,10,11,12.", list);
        apis |= words[i].apis;
    }
    return apis;
}

static void check_target(const struct command *command, const strings *words, const char *prefix)
{
    if (words->count + !!prefix != 1)
        die("%s needs either one exe, in quotes if its path has spaces, or --prefix DIR.", command->name);
    if (prefix && OS_IS_WINDOWS)
        die("--prefix is for Wine, and needs the command for Linux. Here, give the game's exe.");
}

static void install_beside(const char *path, unsigned apis)
{
    struct game game = inspect_game(path);
    struct install_dir dir = install_dir_open(game.folder);

    apis = apis ?: game.apis & SUPPORTED_APIS;
    if (!apis)
        die("%s", explain_no_api(&game, "add --api all."));

    unsigned count = install_dir_install(&dir, game.architecture, apis);
    const char *overrides = format_string("WINEDLLOVERRIDES=\"%s=n,b\"", overridden_for(apis));
    printf("Installed %u DLLs for %s (%s) in %s\n", count, api_names(apis), game.architecture, game.folder);
    printf("What they replace is kept in " BACKUP_FOLDER ", until \"triptych uninstall\" puts it back.\n\n");
    if (OS_IS_WINDOWS)
        printf("On Windows, start the game as usual.\n");
    printf("Under Wine, start it with:\n  %s wine %s\n", overrides,
           shell_quote(OS_IS_WINDOWS ? path_file_name(path) : path));
    printf("In Steam on Linux, set its launch options to:\n  %s %%command%%\n", overrides);
}

static int run_install(const struct command *command, char **arguments)
{
    const char *prefix = NULL, *apis = NULL;
    const struct option options[] = {{"prefix", .value = &prefix}, {"api", .value = &apis}, {0}};
    strings words = parse_options(command, arguments, options, false);
    unsigned chosen = apis ? parse_apis(apis) : 0;

    check_target(command, &words, prefix);
    if (prefix)
        prefix_install(prefix_find(prefix), chosen ?: SUPPORTED_APIS);
    else
        install_beside(words.items[0], chosen);
    return STATUS_OK;
}

/* The exe may have been deleted, so its folder is accepted too. */
static bool uninstall_beside(const char *path, const char **folder)
{
    *folder = os_is_folder(path) ? os_absolute_path(path) : folder_of(path);

    struct install_dir dir = install_dir_open(*folder);
    if (!dir.is_installed && !os_is_folder(path) && !os_is_file(path))
        die("There is no file \"%s\". Give the path of the game's exe, or of its folder.", path);
    install_dir_uninstall(&dir);
    return dir.is_installed;
}

static int run_uninstall(const struct command *command, char **arguments)
{
    const char *folder = NULL;
    const struct option options[] = {{"prefix", .value = &folder}, {0}};
    strings words = parse_options(command, arguments, options, false);

    check_target(command, &words, folder);
    if (folder ? prefix_uninstall(folder = prefix_find(folder)) : uninstall_beside(words.items[0], &folder))
        printf("Removed Triptych from %s\n", folder);
    else
        printf("Nothing to do: \"triptych install\" has left no record in %s\n", folder);
    return STATUS_OK;
}

const struct command install_command = {
    .name = "install",
    .summary = "put the DLLs beside a game, or into a Wine prefix",
    .usage = "GAME.exe | --prefix DIR [--api LIST]",
    .help = "Copies the DLLs that the game needs beside its exe, and keeps whatever they replace. Running it again\n"
            "updates them.\n"
            "\n"
            "  --prefix DIR  into a Wine prefix instead, for both architectures, with the overrides\n"
            "  --api LIST    all, or some of 8,10,11,12, in place of those that the game is found to use\n"
            "\n"
            "Exit status: 0 installed, 2 not, or not wholly.\n",
    .run = run_install,
};

const struct command uninstall_command = {
    .name = "uninstall",
    .summary = "take them out again, and restore what they replaced",
    .usage = "GAME.exe | --prefix DIR",
    .help = "Undoes \"triptych install\", even one that was interrupted. A DLL that has changed since then stays.\n"
            "\n"
            "Exit status: 0 removed, or never installed; 2 not, or not wholly.\n",
    .run = run_uninstall,
};
