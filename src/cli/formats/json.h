/* JSON look-ups, on jsmn. The bytes are untrusted. An absent value is NULL, which every function accepts. */
#pragma once

#include "base/util.h"

#ifndef WITH_JSMN_CODE
#define JSMN_HEADER
#endif
#define JSMN_STRICT
#define JSMN_PARENT_LINKS /* without parent links, a long array takes quadratic time */
#include <jsmn.h>

struct json {
    char *text;
    const jsmntok_t *top, *end;
};

bool json_parse(const void *bytes, size_t size, struct json *json); /* call json_free() even if it fails */
void json_free(struct json *json);

const jsmntok_t *json_member(const struct json *json, const jsmntok_t *object, const char *name);
bool json_is_array(const jsmntok_t *value);
/* The element after `previous`, or the first element if `previous` is NULL. */
const jsmntok_t *json_next(const struct json *json, const jsmntok_t *array, const jsmntok_t *previous);
double json_number(const struct json *json, const jsmntok_t *value); /* zero if not a number */
/* Free the result with memory_free(). It is empty if the value is not a string, and NULL if memory has run out. */
char *json_string(const struct json *json, const jsmntok_t *value);
