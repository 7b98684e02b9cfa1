/* triptych config. */
#include "cli/config.h"

#include "base/files/file.h"
#include "cli/game.h"
#include "cli/os.h"

#include <stdio.h>
#include <string.h>

static void read_sources(const char *program, const char *path, struct settings_reader *reader)
{
    size_t size = 0;
    void *bytes = os_is_file(path) ? file_read(path, MAX_SETTINGS_FILE_SIZE, &size) : NULL;

    if (!bytes && os_is_file(path))
        die("%s cannot be read. Check its permissions, and that it is a text file.", path);
    settings_reader_init(reader, program);
    if (bytes)
        settings_read_file(reader, bytes, size);
    settings_read_variables(reader);
}

const char *read_settings_of(const char *program, struct settings_reader *reader)
{
    const char *path =
        find_in_folder(folder_of(program), SETTINGS_FILE) ?: check_alloc(path_beside(program, SETTINGS_FILE));

    read_sources(program, path, reader);
    return path;
}

static const char *joined(const char *words, const char *between)
{
    struct text list = {0};

    for (; *words; words++)
        text_append(&list, "%s", *words == ' ' ? between : (char[]){*words, 0});
    return text_string(&list);
}

static const char *values_of(const struct setting *setting)
{
    if (setting->words)
        return format_string("`%s`", joined(setting->words, "`, `"));
    if (setting->kind == SETTING_NUMBER)
        return format_string("%.0f to %.0f", setting->lowest, setting->highest);
    return setting->kind == SETTING_PATH ? "a path" : "text";
}

static void print_table(void)
{
    puts("| Key | Values | Default | Meaning |\n|---|---|---|---|");
    for (const struct setting *setting = setting_table; setting < setting_table + SETTING_COUNT; setting++)
        printf("| `%s` | %s |%s | %s |\n", setting->key, values_of(setting),
               setting->initial ? format_string(" `%s`", setting->initial) : "", setting->meaning);
}

static const char *value_of(const struct settings *values, const struct setting *setting)
{
    const void *field = (const char *)values + setting->offset;
    const char *word = setting->words;

    if (setting->kind == SETTING_NUMBER)
        return format_string("%.10g", *(const double *)field);
    if (!word)
        return *(char *const *)field ? format_string("\"%s\"", *(char *const *)field) : "";
    for (unsigned i = setting->kind == SETTING_SWITCH ? *(const bool *)field : *(const unsigned *)field; i; i--)
        word = strchr(word, ' ') + 1;
    return format_string("%.*s", (int)strcspn(word, " "), word);
}

/* Prints in the syntax of triptych.conf, so that the output can be saved as one. */
static void print_settings(const struct settings_reader *reader)
{
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        const struct setting *setting = &setting_table[i];
        printf("%s# %s\n", i ? "\n" : "", setting->meaning);
        printf("%-32s # %s\n", format_string("%s = %s", setting->key, value_of(&reader->values, setting)),
               reader->sources[i]);
    }
}

static int run_config(const struct command *command, char **arguments)
{
    const char *file = NULL;
    bool as_table = false;
    const struct option options[] = {{"file", .value = &file}, {"markdown", .flag = &as_table}, {0}};
    strings words = parse_options(command, arguments, options, false);
    const char *program = words.count ? words.items[0] : ".";
    struct settings_reader reader;

    if (as_table) {
        print_table();
        return STATUS_OK;
    }
    if (words.count > 1)
        die("config takes one exe, in quotes if its path has spaces.");
    if (path_has_suffix(program, ".conf") && !file) {
        file = program;
        program = folder_of(file);
    }
    if (file && !os_is_file(file))
        die("There is no file \"%s\". Give the path of a file of settings.", file);
    if (!os_is_file(program) && !os_is_folder(program))
        die("There is no file \"%s\". Give the path of the game's exe.", program);
    program = format_string("%s%s", os_absolute_path(program), os_is_folder(program) ? OS_SLASH : "");
    if (file)
        read_sources(program, file, &reader);
    else
        read_settings_of(program, &reader);

    print_settings(&reader);
    for (const char *line = text_string(&reader.warnings), *end; (end = strchr(line, '\n')); line = end + 1)
        print_error("%.*s", (int)(end - line), line);
    return reader.warnings.length ? STATUS_FAILED : STATUS_OK;
}

const struct command config_command = {
    .name = "config",
    .summary = "print each setting, with its value, its source and its meaning",
    .usage = "[GAME.exe] [--file FILE] [--markdown]",
    .help =
        "Shows what the game would get from the triptych.conf beside it and from the TRIPTYCH_* variables. Without an\n"
        "exe, it reads the file in this folder, and no section applies.\n"
        "\n"
        "  --file FILE  read this in place of triptych.conf\n"
        "  --markdown   print the table of docs/settings.md instead\n"
        "\n"
        "Exit status: 0 good, 1 a line or a variable has a mistake, 2 could not read.\n",
    .run = run_config,
};
