#define WITH_JSMN_CODE
#include "cli/formats/json.h"

#include "base/memory.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

bool json_parse(const void *bytes, size_t size, struct json *json)
{
    jsmn_parser parser;

    *json = (struct json){.text = text_from_file(bytes, size)};
    jsmn_init(&parser);
    int count = json->text ? jsmn_parse(&parser, json->text, strlen(json->text), NULL, 0) : 0;
    jsmntok_t *tokens = count > 0 ? memory_array(count, sizeof(*tokens)) : NULL;
    jsmn_init(&parser);
    if (!tokens || jsmn_parse(&parser, json->text, strlen(json->text), tokens, count) != count) {
        memory_free(tokens);
        return false;
    }
    json->top = tokens;
    json->end = tokens + count;
    return true;
}

void json_free(struct json *json)
{
    memory_free((void *)json->top);
    memory_free(json->text);
    *json = (struct json){0};
}

/* The next child token of `parent`, skipping the subtree of `previous`. */
static const jsmntok_t *next_within(const struct json *json, const jsmntok_t *parent, const jsmntok_t *previous)
{
    const jsmntok_t *next = (previous ?: parent) + 1;

    while (previous && next < json->end && next->start < previous->end)
        next++;
    return next < json->end && next->start < parent->end ? next : NULL;
}

const jsmntok_t *json_member(const struct json *json, const jsmntok_t *object, const char *name)
{
    const jsmntok_t *key, *value = NULL;

    while (object && object->type == JSMN_OBJECT && (key = next_within(json, object, value)) &&
           (value = next_within(json, object, key))) {
        if ((size_t)(key->end - key->start) == strlen(name) && !memcmp(json->text + key->start, name, strlen(name)))
            return value;
    }
    return NULL;
}

bool json_is_array(const jsmntok_t *value)
{
    return value && value->type == JSMN_ARRAY;
}

const jsmntok_t *json_next(const struct json *json, const jsmntok_t *array, const jsmntok_t *previous)
{
    return json_is_array(array) ? next_within(json, array, previous) : NULL;
}

double json_number(const struct json *json, const jsmntok_t *value)
{
    return value && value->type == JSMN_PRIMITIVE ? strtod(json->text + value->start, NULL) : 0;
}

/* Unescapes only quotes, slashes and backslashes, which is all that the files we read use. Other escapes stay. */
char *json_string(const struct json *json, const jsmntok_t *value)
{
    bool is_string = value && value->type == JSMN_STRING;
    char *text = is_string ? text_format("%.*s", value->end - value->start, json->text + value->start) : NEW(char);
    char *out = text;

    for (const char *in = text; in && *in; in++) {
        in += in[0] == '\\' && in[1] && strchr("\\\"/", in[1]);
        *out++ = *in;
    }
    if (out)
        *out = 0;
    return text;
}
