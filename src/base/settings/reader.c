#include "base/settings/reader.h"

#include "base/files/file.h"
#include "base/memory.h"
#include "base/system.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define ROW(key, meaning, ...) {#key, meaning, offsetof(struct settings, key), .kind = __VA_ARGS__},
#define CHOICE_ROW(key, first, list, meaning) ROW(key, meaning, SETTING_CHOICE, .initial = (first), .words = (list))
#define SWITCH_ROW(key, first, meaning) ROW(key, meaning, SETTING_SWITCH, .initial = (first), .words = "off on")
#define NUMBER_ROW(key, first, low, high, meaning) \
    ROW(key, meaning, SETTING_NUMBER, .initial = (first), .lowest = (low), .highest = (high))
#define TEXT_ROW(key, meaning) ROW(key, meaning, SETTING_TEXT)
#define PATH_ROW(key, meaning) ROW(key, meaning, SETTING_PATH)

const struct setting setting_table[SETTING_COUNT] = {SETTINGS(CHOICE_ROW, SWITCH_ROW, NUMBER_ROW, TEXT_ROW, PATH_ROW)};

enum { MAX_WORD_LENGTH = 64 };

/* Whitespace and quotes that editors and web pages put around a value. */
static const char *const spaces[] = {" ", "\t", "\v", "\f", "\x1a", "\u00a0", "\u200b", "\u3000"};
static const char *const quotes[][2] = {
    {"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}, {"\u201e", "\u201c"},
};

static bool starts_with(const char *text, const char *start)
{
    return !strncmp(text, start, strlen(start));
}

static char *trim(char *text)
{
    char *end = text + strlen(text);

    for (size_t i = 0; i < COUNT_OF(spaces);) {
        size_t space = strlen(spaces[i]);

        if (starts_with(text, spaces[i])) {
            text += space;
            i = 0;
        } else if ((size_t)(end - text) >= space && !strcmp(end - space, spaces[i])) {
            end -= space;
            *end = 0;
            i = 0;
        } else {
            i++;
        }
    }
    return text;
}

static bool starts_comment(char character)
{
    return character == '#' || character == ';';
}

/* Strips quotes, or else a trailing comment. A comment must follow a space, since paths and names may contain a #. */
static char *strip_value(char *value)
{
    value = trim(value);
    for (size_t i = 0; i < COUNT_OF(quotes); i++) {
        char *end = starts_with(value, quotes[i][0]) ? strstr(value + strlen(quotes[i][0]), quotes[i][1]) : NULL;

        if (end) {
            *end = 0;
            return value + strlen(quotes[i][0]);
        }
    }
    for (char *at = value; *at; at++) {
        if (starts_comment(*at) && (at == value || isspace((unsigned char)at[-1]))) {
            *at = 0;
            break;
        }
    }
    return trim(value);
}

static bool parse_hexadecimal(const char *digits, double *number)
{
    size_t count = strspn(digits, "0123456789abcdefABCDEF");

    *number = (double)strtoull(digits, NULL, 16);
    return count && !digits[count];
}

/* Parses independently of the locale, and accepts a decimal point or a decimal comma. */
static bool parse_number(const char *text, double *number)
{
    double digits = 0, divisor = 1, sign = *text == '-' ? -1 : 1;
    bool in_fraction = false, has_digit = false;

    if (text[0] == '0' && tolower((unsigned char)text[1]) == 'x')
        return parse_hexadecimal(text + 2, number);
    for (text += *text == '-' || *text == '+'; *text; text++) {
        if ((*text == '.' || *text == ',') && !in_fraction) {
            in_fraction = true;
            continue;
        }
        if (*text < '0' || *text > '9')
            return false;
        digits = digits * 10 + (*text - '0');
        divisor *= in_fraction ? 10 : 1;
        has_digit = true;
    }
    *number = sign * digits / divisor;
    return has_digit;
}

static const char *normalise_boolean(const char *value)
{
    if (text_list_contains("true yes 1 enabled", value))
        return "on";
    return text_list_contains("false no 0 disabled", value) ? "off" : value;
}

/* Returns the index of `value` among `words`, or -1 with the most similar word in `nearest`. */
static int find_word(const char *words, const char *value, char nearest[MAX_WORD_LENGTH])
{
    unsigned least = ~0u;

    for (int index = 0; *words; index++) {
        char word[MAX_WORD_LENGTH];
        int length = (int)strcspn(words, " ");

        snprintf(word, sizeof(word), "%.*s", length, words);
        unsigned distance = text_distance(normalise_boolean(value), word);
        if (!distance)
            return index;
        if (distance < least) {
            least = distance;
            memcpy(nearest, word, sizeof(word));
        }
        words += length + (words[length] == ' ');
    }
    return -1;
}

static bool set_word(struct settings_reader *reader, const struct setting *setting, const char *value,
                     const char *source)
{
    void *field = (char *)&reader->values + setting->offset;
    char nearest[MAX_WORD_LENGTH] = "";
    int index = find_word(setting->words, value, nearest);

    if (index < 0)
        text_append(&reader->warnings, "%s: %s cannot be \"%.100s\". Did you mean \"%s\"? It takes one of: %s.\n",
                    source, setting->key, value, nearest, setting->words);
    else if (setting->kind == SETTING_SWITCH)
        *(bool *)field = index;
    else
        *(unsigned *)field = index;
    return index >= 0;
}

/* Detects numbers such as 4,096, whose separator could be a decimal mark or a thousands separator. */
static bool is_ambiguous(const struct setting *setting, const char *value, double number)
{
    size_t whole = strcspn(value, ".,");

    return value[whole] && strlen(value + whole + 1) == 3 && number >= 1 && number < 1000 &&
           number * 1000 <= setting->highest;
}

static bool set_number(struct settings_reader *reader, const struct setting *setting, const char *value,
                       const char *source)
{
    double number;

    if (!parse_number(value, &number) || !(number >= setting->lowest && number <= setting->highest)) {
        text_append(&reader->warnings, "%s: %s cannot be \"%.100s\". It takes a number from %.0f to %.0f.\n", source,
                    setting->key, value, setting->lowest, setting->highest);
        return false;
    }
    if (is_ambiguous(setting, value, number)) {
        text_append(&reader->warnings, "%s: %s cannot be \"%.100s\", which may be a fraction. Did you mean \"%.0f\"?\n",
                    source, setting->key, value, number * 1000);
        return false;
    }
    *(double *)((char *)&reader->values + setting->offset) = number;
    return true;
}

static bool set_text(struct settings_reader *reader, const struct setting *setting, const char *value)
{
    char **field = (char **)((char *)&reader->values + setting->offset);

    memory_free(*field);
    *field = *value ? path_beside(setting->kind == SETTING_PATH ? reader->program : "", value) : NULL;
    return true;
}

static void set(struct settings_reader *reader, const struct setting *setting, const char *value, const char *source)
{
    bool is_set;

    if (!*value && setting->initial)
        value = setting->initial;
    if (setting->words)
        is_set = set_word(reader, setting, value, source);
    else if (setting->kind == SETTING_NUMBER)
        is_set = set_number(reader, setting, value, source);
    else
        is_set = set_text(reader, setting, value);
    if (is_set)
        snprintf(reader->sources[setting - setting_table], sizeof(*reader->sources), "%s", source);
}

void settings_reader_init(struct settings_reader *reader, const char *program)
{
    *reader = (struct settings_reader){.program = program};
    for (size_t i = 0; i < SETTING_COUNT; i++)
        set(reader, &setting_table[i], "", "default");
}

void settings_reader_free(struct settings_reader *reader)
{
    for (size_t i = 0; i < SETTING_COUNT; i++)
        set(reader, &setting_table[i], "", "default");
    text_free(&reader->warnings);
}

static const struct setting *nearest_setting(const char *key)
{
    const struct setting *nearest = setting_table;
    unsigned least = ~0u;

    for (size_t i = 0; i < SETTING_COUNT; i++) {
        if (text_equals(key, setting_table[i].key))
            return &setting_table[i];
    }
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        unsigned distance = text_distance(key, setting_table[i].key);

        if (distance < least) {
            least = distance;
            nearest = &setting_table[i];
        }
    }
    return nearest;
}

static void check_version(struct settings_reader *reader, const char *value, const char *source)
{
    double version;

    if (!parse_number(value, &version) || version < 1 || version > SETTINGS_FORMAT_VERSION)
        text_append(&reader->warnings,
                    "%s: this release knows version %d of the format, not \"%.100s\". "
                    "The settings that it knows still apply.\n",
                    source, SETTINGS_FORMAT_VERSION, value);
}

static void read_assignment(struct settings_reader *reader, char *line, const char *source)
{
    char *equals = strchr(line, '=');

    if (!equals) {
        text_append(&reader->warnings, "%s: \"%.100s\" is not of the form key = value.\n", source, line);
        return;
    }
    *equals = 0;

    const char *key = strip_value(line), *value = strip_value(equals + 1);
    const struct setting *setting = nearest_setting(key);
    if (text_equals(key, "version"))
        check_version(reader, value, source);
    else if (text_equals(key, setting->key))
        set(reader, setting, value, source);
    else
        text_append(&reader->warnings, "%s: there is no setting \"%.100s\". Did you mean \"%s\"?\n", source, key,
                    setting->key);
}

/* Returns whether the section that this heading opens applies to our program. The ".exe" may be left out. */
static bool read_heading(struct settings_reader *reader, char *line, const char *source)
{
    line = strip_value(line);

    char *end = strrchr(line, ']');
    if (end)
        *end = 0;
    else
        text_append(&reader->warnings, "%s: the section's name lacks its closing ].\n", source);

    const char *name = strip_value(line + 1), *program = path_file_name(reader->program);
    char *completed = text_format("%s.exe", name);
    bool ours = text_equals(name, program) || (completed && text_equals(completed, program));
    memory_free(completed);
    return ours;
}

void settings_read_file(struct settings_reader *reader, const void *bytes, size_t size)
{
    char *text = text_from_file(bytes, size), *next = text;
    bool applies = true;

    for (unsigned number = 1; next && *next; number++) {
        char *line = next, *end = line + strcspn(line, "\r\n"), source[MAX_WORD_LENGTH];

        next = end + (*end != 0) + starts_with(end, "\r\n");
        *end = 0;
        line = trim(line);
        snprintf(source, sizeof(source), SETTINGS_FILE ", line %u", number);
        if (*line == '[')
            applies = read_heading(reader, line, source);
        else if (applies && *line && !starts_comment(*line))
            read_assignment(reader, line, source);
    }
    memory_free(text);
}

void settings_read_variables(struct settings_reader *reader)
{
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        char name[MAX_WORD_LENGTH];

        snprintf(name, sizeof(name), "TRIPTYCH_%s", setting_table[i].key);
        for (char *letter = name; *letter; letter++)
            *letter = (char)(*letter >= 'a' ? *letter - ('a' - 'A') : *letter);

        char *value = system_variable(name);
        if (value)
            set(reader, &setting_table[i], strip_value(value), name);
        memory_free(value);
    }
}
