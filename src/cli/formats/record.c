#include "cli/formats/record.h"

#include <stdlib.h>
#include <string.h>

#define HEADING "triptych-install"

static const char *const kinds[RECORD_KIND_COUNT] = {"file", "override", "key"};

/* Splits off the token before the first character of `ends`, and advances `rest` past it. */
static char *next_token(char **rest, const char *ends)
{
    char *start = *rest, *end = start + strcspn(start, ends);

    *rest = end + (*end != 0);
    *end = 0;
    return start;
}

/* Uninstalling deletes files by these names, so a name that could lead out of the folder is refused. */
static bool add_line(struct record *record, char *line)
{
    const char *word = next_token(&line, " "), *name = next_token(&line, " ");
    enum record_kind kind = 0;

    while (kind < RECORD_KIND_COUNT && strcmp(kinds[kind], word) != 0)
        kind++;
    return kind < RECORD_KIND_COUNT && *name && *name != '.' && !strpbrk(name, "/\\:") &&
           vector_push(&record->lines, (struct record_line){kind, name, line});
}

struct record record_parse(const void *bytes, size_t size)
{
    struct record record = {RECORD_DAMAGED, .text = text_from_file(bytes, size)};
    char *rest = record.text;

    if (!rest || strcmp(next_token(&rest, " "), HEADING) != 0)
        return record;
    long format = strtol(next_token(&rest, "\r\n"), NULL, 10);
    if (format > RECORD_FORMAT_VERSION)
        record.state = RECORD_TOO_NEW;
    if (format != RECORD_FORMAT_VERSION)
        return record;
    while (*rest) {
        char *line = next_token(&rest, "\r\n");
        if (*line && !add_line(&record, line))
            return record;
    }
    record.state = RECORD_READ;
    return record;
}

void record_free(struct record *record)
{
    vector_free(&record->lines);
    memory_free(record->text);
    record->text = NULL;
}

void record_print(const struct record *record, struct text *text)
{
    text_append(text, HEADING " %d\n", RECORD_FORMAT_VERSION);
    vector_for_each (line, &record->lines)
        text_append(text, "%s %s%s%s\n", kinds[line->kind], line->name, *line->value ? " " : "", line->value);
}

const struct record_line *record_find(const struct record *record, enum record_kind kind, const char *name,
                                      const char *value)
{
    vector_for_each (line, &record->lines) {
        if (line->kind == kind && !strcmp(line->name, name) && (!value || !strcmp(line->value, value)))
            return line;
    }
    return NULL;
}

void record_drop(struct record *record, enum record_kind kind, const char *name)
{
    size_t kept = 0;

    vector_for_each (line, &record->lines) {
        if (line->kind != kind || strcmp(line->name, name) != 0)
            record->lines.items[kept++] = *line;
    }
    record->lines.count = kept;
}
