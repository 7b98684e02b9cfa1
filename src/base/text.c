#include "base/text.h"

#include "base/system.h"
#include "base/containers/vector.h"

#include <stdio.h>
#include <string.h>

enum { NOT_A_CHARACTER = 0x110000, REPLACEMENT_CHARACTER = 0xfffd, MAX_COMPARED_LENGTH = 63 };

void text_append_list(struct text *text, const char *format, va_list arguments)
{
    va_list again;

    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        return;

    size_t wanted = text->length + length + 1;
    if (wanted <= text->capacity || vector_grow((void **)&text->characters, &text->capacity, wanted, 1))
        text->length += vsnprintf(text->characters + text->length, length + 1, format, arguments);
}

void text_append(struct text *text, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    text_append_list(text, format, arguments);
    va_end(arguments);
}

const char *text_string(const struct text *text)
{
    return text->characters ? text->characters : "";
}

void text_free(struct text *text)
{
    memory_free(text->characters);
    *text = (struct text){0};
}

char *text_format(const char *format, ...)
{
    struct text text = {0};
    va_list arguments;

    va_start(arguments, format);
    text_append_list(&text, format, arguments);
    va_end(arguments);
    return text.characters;
}

/* Decodes one UTF-8 code point of a zero-terminated string. */
static uint32_t next_character(const char **cursor)
{
    uint8_t first = (uint8_t)*(*cursor)++;

    if (first < 0x80)
        return first;
    if (first < 0xc2 || first > 0xf4)
        return NOT_A_CHARACTER;

    unsigned following = 1 + (first >= 0xe0) + (first >= 0xf0);
    uint32_t character = first & (0x3f >> following);
    for (; following; following--) {
        if ((**cursor & 0xc0) != 0x80)
            return NOT_A_CHARACTER;
        character = character << 6 | (*(*cursor)++ & 0x3f);
    }
    return character;
}

static char *put_character(char *out, uint32_t character)
{
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    unsigned following = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);

    *out++ = (char)(lead[following] | character >> 6 * following);
    while (following--)
        *out++ = (char)(0x80 | (character >> 6 * following & 0x3f));
    return out;
}

static uint32_t utf16_unit(const uint8_t *bytes, size_t index, bool big_endian)
{
    return bytes[2 * index + !big_endian] << 8 | bytes[2 * index + big_endian];
}

static char *from_utf16(const uint8_t *bytes, size_t count, bool big_endian)
{
    char *text = memory_array(count + 1, 3), *out = text;

    for (size_t i = 0; text && i < count; i++) {
        uint32_t unit = utf16_unit(bytes, i, big_endian);
        uint32_t next = i + 1 < count ? utf16_unit(bytes, i + 1, big_endian) : 0;

        if ((unit & 0xfc00) == 0xd800 && (next & 0xfc00) == 0xdc00) {
            out = put_character(out, 0x10000 + ((unit & 0x3ff) << 10 | (next & 0x3ff)));
            i++;
        } else if (unit && unit != 0xfeff) {
            out = put_character(out, (unit & 0xf800) == 0xd800 ? REPLACEMENT_CHARACTER : unit);
        }
    }
    return text;
}

static bool is_utf8(const char *text)
{
    while (*text) {
        if (next_character(&text) >= NOT_A_CHARACTER)
            return false;
    }
    return true;
}

/*
 * Drops zero bytes, which would end the string early, and byte-order marks, of which concatenated files have several.
 */
static char *from_bytes(const uint8_t *bytes, size_t size)
{
    char *text = memory_zeroed(size + 1), *out = text;

    for (size_t i = 0; text && i < size; i++) {
        if (size - i >= 3 && !memcmp(bytes + i, "\xef\xbb\xbf", 3))
            i += 2;
        else if (bytes[i])
            *out++ = (char)bytes[i];
    }
    return text;
}

/* Detects the encoding line by line: a line pasted in a legacy code page must not garble the UTF-8 lines. */
static char *from_mixed_lines(char *line)
{
    struct text all = {0};

    for (char ending = '\n'; ending; line += strlen(line) + 1) {
        char *end = line + strcspn(line, "\r\n");

        ending = *end;
        *end = 0;

        char *converted = is_utf8(line) ? NULL : system_from_code_page(line);
        text_append(&all, "%s%.1s", converted ? converted : line, &ending);
        memory_free(converted);
    }
    return all.characters;
}

char *text_from_file(const void *bytes, size_t size)
{
    const uint8_t *start = bytes;

    /* Without a byte-order mark, UTF-16 is detected by a zero byte in the first character, which is always ASCII. */
    if (size >= 2 && ((start[0] == 0xff && start[1] == 0xfe) || (start[0] && !start[1])))
        return from_utf16(start, size / 2, false);
    if (size >= 2 && ((start[0] == 0xfe && start[1] == 0xff) || (!start[0] && start[1])))
        return from_utf16(start, size / 2, true);

    char *text = from_bytes(start, size);
    if (!text || is_utf8(text))
        return text;
    char *converted = from_mixed_lines(text);
    memory_free(text);
    return converted;
}

static uint32_t next_folded(const char **cursor)
{
    uint32_t character = next_character(cursor);

    if (character == 0xa0) /* a no-break space, from a web page */
        return ' ';
    if (character >= 0x80)
        return system_lower_case(character);
    return character >= 'A' && character <= 'Z' ? character + ('a' - 'A') : character;
}

/* If `text` starts with `start`, ignoring case, returns the rest of `text`; otherwise NULL. */
static const char *skip_prefix(const char *text, const char *start)
{
    while (*start) {
        if (!*text || next_folded(&text) != next_folded(&start))
            return NULL;
    }
    return text;
}

bool text_equals(const char *a, const char *b)
{
    const char *rest = skip_prefix(a, b);

    return rest && !*rest;
}

bool text_contains(const char *text, const char *part)
{
    for (; *text; text++) {
        if (skip_prefix(text, part))
            return true;
    }
    return !*part;
}

bool text_list_contains(const char *list, const char *word)
{
    static const char separators[] = ", \t";

    for (list += strspn(list, separators); *list; list += strspn(list, separators)) {
        const char *rest = skip_prefix(list, word);

        list += strcspn(list, separators);
        if (rest && rest == list)
            return true;
    }
    return false;
}

unsigned text_distance(const char *a, const char *b)
{
    unsigned row[MAX_COMPARED_LENGTH + 1], columns = 0;
    uint32_t word[MAX_COMPARED_LENGTH];

    while (*b && columns < MAX_COMPARED_LENGTH)
        word[columns++] = next_folded(&b);
    for (unsigned i = 0; i <= columns; i++)
        row[i] = i;
    while (*a) {
        uint32_t character = next_folded(&a);
        unsigned diagonal = row[0]++;

        for (unsigned i = 1; i <= columns; i++) {
            unsigned replaced = diagonal + (word[i - 1] != character);

            diagonal = row[i];
            row[i] = MIN(replaced, MIN(row[i], row[i - 1]) + 1);
        }
    }
    return row[columns];
}
