#include "cli/formats/manifest.h"

#include "base/capture.h"
#include "base/files/file.h"
#include "base/text.h"
#include "cli/formats/json.h"

#include <string.h>

enum { MAX_MANIFEST_SIZE = 64 * MIB };

/* The next capture deletes the listed files, so a name that could lead out of the folder is skipped. */
static bool add_file(struct manifest *manifest, char *file)
{
    bool is_wanted = file && !strpbrk(file, "/\\:") && path_has_suffix(file, ".png");

    if (is_wanted && vector_push(&manifest->files, file))
        return true;
    memory_free(file);
    return file && !is_wanted;
}

static bool read_members(const struct json *json, struct manifest *manifest)
{
    const jsmntok_t *frames = json_member(json, json->top, "frames");

    manifest->api = json_string(json, json_member(json, json->top, "api"));
    manifest->adapter = json_string(json, json_member(json, json->top, "adapter"));
    manifest->driver = json_string(json, json_member(json, json->top, "driver"));
    manifest->version = json_string(json, json_member(json, json->top, "triptych"));
    manifest->has_clock = json_number(json, json_member(json, json->top, "clock")) > 0;
    for (const jsmntok_t *frame = NULL; (frame = json_next(json, frames, frame));) {
        if (!add_file(manifest, json_string(json, json_member(json, frame, "file"))))
            return false;
    }
    return json_is_array(frames) && manifest->api && manifest->adapter && manifest->driver && manifest->version;
}

struct manifest manifest_parse(const void *bytes, size_t size)
{
    struct manifest manifest = {.state = MANIFEST_DAMAGED};
    struct json json;
    double format = json_parse(bytes, size, &json) ? json_number(&json, json_member(&json, json.top, "format")) : 0;

    if (format > CAPTURE_FORMAT_VERSION)
        manifest.state = MANIFEST_TOO_NEW;
    else if (format == CAPTURE_FORMAT_VERSION && read_members(&json, &manifest))
        manifest.state = MANIFEST_READ;
    json_free(&json);
    return manifest;
}

struct manifest manifest_read(const char *folder)
{
    char *path = text_format("%s/" CAPTURE_MANIFEST, folder);
    size_t size = 0;
    void *bytes = path ? file_read(path, MAX_MANIFEST_SIZE, &size) : NULL;
    struct manifest manifest = bytes ? manifest_parse(bytes, size) : (struct manifest){.state = MANIFEST_ABSENT};

    memory_free(bytes);
    memory_free(path);
    return manifest;
}

void manifest_free(struct manifest *manifest)
{
    vector_for_each (file, &manifest->files)
        memory_free(*file);
    vector_free(&manifest->files);
    memory_free(manifest->api);
    memory_free(manifest->adapter);
    memory_free(manifest->driver);
    memory_free(manifest->version);
    *manifest = (struct manifest){0};
}

bool manifest_lists(const struct manifest *manifest, const char *file)
{
    vector_for_each (listed, &manifest->files) {
        if (!strcmp(*listed, file))
            return true;
    }
    return false;
}
