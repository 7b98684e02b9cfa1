#include "cli/manifest.h"

#include "base/capture.h"
#include "base/file.h"
#include "cli/os.h"

#define JSMN_STATIC
#define JSMN_STRICT
#include <jsmn.h>
#include <stdlib.h>
#include <string.h>

struct json {
    const char *text;
    const jsmntok_t *end;
};

/* What the DLL writes has no escapes but those of quotes and backslashes. */
static const char *text_of(const struct json *json, const jsmntok_t *token)
{
    char *text = format_string("%.*s", token ? token->end - token->start : 0, json->text + (token ? token->start : 0));
    char *out = text;

    for (const char *in = text; *in; in++)
        *out++ = *(in += in[0] == '\\' && (in[1] == '\\' || in[1] == '"'));
    *out = 0;
    return text;
}

/* The token after all that lies within this one. */
static const jsmntok_t *skip(const struct json *json, const jsmntok_t *token)
{
    const jsmntok_t *next = token + 1;

    while (next < json->end && next->start < token->end)
        next++;
    return next;
}

static const jsmntok_t *member(const struct json *json, const jsmntok_t *object, const char *name)
{
    const jsmntok_t *key = object + 1;

    for (int i = 0; object->type == JSMN_OBJECT && i < object->size && key + 1 < json->end; i++) {
        if (!strcmp(text_of(json, key), name))
            return key + 1;
        key = skip(json, key + 1);
    }
    return NULL;
}

static void read_members(const struct json *json, const jsmntok_t *top, struct manifest *manifest)
{
    const jsmntok_t *frames = member(json, top, "frames");
    long format = strtol(text_of(json, member(json, top, "format")), NULL, 10);

    if (format > CAPTURE_FORMAT_VERSION)
        manifest->state = MANIFEST_TOO_NEW;
    if (format != CAPTURE_FORMAT_VERSION || !frames || frames->type != JSMN_ARRAY)
        return;
    manifest->state = MANIFEST_READ;
    manifest->api = text_of(json, member(json, top, "api"));
    manifest->adapter = text_of(json, member(json, top, "adapter"));
    manifest->driver = text_of(json, member(json, top, "driver"));
    manifest->version = text_of(json, member(json, top, "triptych"));
    manifest->has_clock = strtod(text_of(json, member(json, top, "clock")), NULL) > 0;
    for (const jsmntok_t *frame = frames + 1, *end = skip(json, frames); frame < end; frame = skip(json, frame)) {
        const char *file = text_of(json, member(json, frame, "file"));
        if (*file && file == path_file_name(file))
            must_push(&manifest->files, file);
    }
}

struct manifest manifest_read(const char *folder)
{
    struct manifest manifest = {.api = "", .adapter = "", .driver = "", .version = ""};
    const char *path = format_string("%s/" CAPTURE_MANIFEST, folder);
    size_t size = 0;
    char *bytes = file_read(path, (size_t)64 * MIB, &size), *text = bytes ? text_from_file(bytes, size) : NULL;
    jsmn_parser parser;

    manifest.state = os_is_file(path) ? MANIFEST_DAMAGED : MANIFEST_ABSENT;
    jsmn_init(&parser);
    int count = text ? jsmn_parse(&parser, text, strlen(text), NULL, 0) : 0;
    jsmntok_t *tokens = must(memory_array(MAX(count, 1), sizeof(*tokens)));
    jsmn_init(&parser);
    if (count > 0 && jsmn_parse(&parser, text, strlen(text), tokens, count) == count)
        read_members(&(struct json){text, tokens + count}, tokens, &manifest);
    memory_free(tokens);
    memory_free(text);
    memory_free(bytes);
    return manifest;
}

bool manifest_lists(const struct manifest *manifest, const char *file)
{
    vector_for_each (listed, &manifest->files) {
        if (!strcmp(*listed, file))
            return true;
    }
    return false;
}
