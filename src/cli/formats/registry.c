#include "cli/formats/registry.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line != 0);
}

/* Whether the line starts with `opening`, `text` in any case, and `closing`. */
static bool starts_with(const char *line, char opening, const char *text, const char *closing)
{
    return *line == opening && !strncasecmp(line + 1, text, strlen(text)) &&
           !strncmp(line + 1 + strlen(text), closing, strlen(closing));
}

static const char *find_key(const char *file, const char *key)
{
    for (const char *line = file; *line; line = next_line(line)) {
        if (starts_with(line, '[', key, "]"))
            return line;
    }
    return NULL;
}

/* The end of the key's last non-empty line. */
static const char *end_of_key(const char *key)
{
    const char *end = next_line(key);

    for (const char *line = end; *line && *line != '['; line = next_line(line))
        end = *line == '\n' ? end : next_line(line);
    return end;
}

static const char *find_value(const char *key, const char *name)
{
    for (const char *line = key, *end = key ? end_of_key(key) : NULL; line != end; line = next_line(line)) {
        if (starts_with(line, '"', name, "\"="))
            return line;
    }
    return NULL;
}

static const char *value_in(const char *line, const char *name)
{
    return line + strlen(name) + strlen("\"\"=");
}

bool registry_has_key(const char *file, const char *key)
{
    return find_key(file, key);
}

char *registry_get(const char *file, const char *key, const char *name)
{
    const char *line = find_value(find_key(file, key), name), *value = line ? value_in(line, name) : "";

    return text_format("%.*s", (int)strcspn(value, "\r\n"), value);
}

char *registry_set(const char *file, const char *key, const char *name, const char *value)
{
    const char *start = find_key(file, key), *line = find_value(start, name);

    if (!*value)
        return text_format("%.*s%s", line ? (int)(line - file) : 0, file, line ? next_line(line) : file);
    if (line) {
        const char *old = value_in(line, name);
        return text_format("%.*s%s%s", (int)(old - file), file, value, old + strcspn(old, "\r\n"));
    }
    if (!start)
        return text_format("%s\n[%s]\n\"%s\"=%s\n", file, key, name, value);

    const char *end = end_of_key(start);
    return text_format("%.*s%s\"%s\"=%s\n%s", (int)(end - file), file, end[-1] == '\n' ? "" : "\n", name, value, end);
}

/* Also removes the empty line before the key. Lines that start with # are the key's metadata, such as its timestamp. */
char *registry_drop_key_if_empty(const char *file, const char *key)
{
    const char *start = find_key(file, key), *end = start ? next_line(start) : NULL;

    while (end && *end == '#')
        end = next_line(end);
    if (!start || end != end_of_key(start))
        return text_format("%s", file);
    return text_format("%.*s%s", (int)(start - file) - (start > file), file, end);
}
