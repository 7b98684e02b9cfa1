/* Looks things up in JSON. The bytes are untrusted. A value that is absent is NULL, and may be passed on. */
#pragma once

#include "base/util.h"

#ifndef WITH_JSMN_CODE
#define JSMN_HEADER
#endif
#define JSMN_STRICT
#define JSMN_PARENT_LINKS /* without them, a long array takes quadratic time */
#include <jsmn.h>

struct json {
    char *text;
    const jsmntok_t *top, *end;
};

bool json_parse(const void *bytes, size_t size, struct json *json); /* json_free() it either way */
void json_free(struct json *json);

const jsmntok_t *json_member(const struct json *json, const jsmntok_t *object, const char *name);
bool json_is_array(const jsmntok_t *value);
/* The element after `previous`; the first if that is NULL. */
const jsmntok_t *json_next(const struct json *json, const jsmntok_t *array, const jsmntok_t *previous);
double json_number(const struct json *json, const jsmntok_t *value); /* zero if it is none */
/* For memory_free(). Empty if it is no string; NULL when memory has run out. */
char *json_string(const struct json *json, const jsmntok_t *value);
