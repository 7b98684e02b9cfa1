/* Saves frames as PNG, and writes the manifest beside them. Each file is written atomically. */
#include "dxgi/frame/frame.h"

#include "base/capture.h"
#include "base/files/file.h"
#include "base/log.h"
#include "base/settings.h"
#include "base/system.h"
#include "base/containers/vector.h"

#include <string.h>

enum { MAX_NAME_LENGTH = 200 };

struct capture {
    struct gpu_capture gpu;
    struct gpu_fence *saved;
    uint32_t number;
    const char *format;
    char files[2][MAX_NAME_LENGTH + sizeof(".png")]; /* the numbered and the named file; either may be empty */
};

struct entry {
    char *file, *json;
};

static struct {
    struct mutex lock;
    char next_name[MAX_NAME_LENGTH + 1];
    char *folder;
    struct text heading; /* the start of the manifest; empty until the manifest is begun */
    VECTOR(struct entry) entries;
} captures;

bool frame_capture_is_on(void)
{
    return settings()->capture_frames || settings()->capture_folder;
}

bool frame_capture_next(const char *name)
{
    size_t length = strlen(name);
    bool is_name = length && length <= MAX_NAME_LENGTH && name[0] != '.' && !strpbrk(name, "/\\:*?\"<>|");

    for (size_t i = 0; i < length; i++)
        is_name &= (unsigned char)name[i] >= ' ';
    if (!is_name)
        return false;
    mutex_lock(&captures.lock);
    memcpy(captures.next_name, name, length + 1);
    mutex_unlock(&captures.lock);
    return true;
}

static void append_member(struct text *json, const char *name, const char *value)
{
    text_append(json, "  \"%s\": \"", name);
    for (; *value; value++)
        text_append(json, "%s%c", *value == '"' || *value == '\\' ? "\\" : "",
                    (unsigned char)*value < ' ' ? ' ' : *value);
    text_append(json, "\",\n");
}

static bool save(const char *file, const void *data, size_t size)
{
    char *path = captures.folder ? text_format("%s/%s", captures.folder, file) : NULL;
    bool is_saved = path && data && file_replace(path, data, size);

    if (!is_saved)
        log_error("The capture %s cannot be written.", path ? path : file);
    memory_free(path);
    return is_saved;
}

static void save_manifest(void)
{
    struct text json = {0};

    text_append(&json, "%s  \"frames\": [", text_string(&captures.heading));
    for (size_t i = 0; i < captures.entries.count; i++)
        text_append(&json, "%s\n    %s", i ? "," : "", captures.entries.items[i].json);
    text_append(&json, "\n  ]\n}\n");
    save(CAPTURE_MANIFEST, json.characters, json.length);
    text_free(&json);
}

static void begin_manifest(const struct frame_source *source, double clock_rate)
{
    const VkPhysicalDeviceVulkan12Properties *driver = &source->adapter->capabilities.properties12;
    char *program = system_program_path(), *driver_name = text_format("%s %s", driver->driverName, driver->driverInfo);
    const char *frames = settings()->capture_frames, *folder = settings()->capture_folder;
    unsigned millirate = (unsigned)(clock_rate * 1000 + 0.5);

    if (frames && !frame_list_is_valid(frames))
        log_warning("capture_frames cannot be \"%s\". It takes numbers from 1 on, such as 1,60,100-110.", frames);
    captures.folder = folder ? text_format("%s", folder) : path_beside(program ? program : "", "captures");
    text_append(&captures.heading, "{\n  \"format\": %d,\n", CAPTURE_FORMAT_VERSION);
    append_member(&captures.heading, "triptych", TRIPTYCH_VERSION);
    append_member(&captures.heading, "program", program ? path_file_name(program) : "");
    append_member(&captures.heading, "api", source->api);
    append_member(&captures.heading, "adapter", adapter_name(source->adapter));
    append_member(&captures.heading, "driver", driver_name ? driver_name : "");
    text_append(&captures.heading, "  \"clock\": %u.%03u,\n", millirate / 1000, millirate % 1000);
    save_manifest();
    memory_free(driver_name);
    memory_free(program);
}

/* A capture under a file name that is already listed replaces that entry. */
static void add_entry(const struct capture *capture, const char *file, const struct picture *picture)
{
    struct entry added = {
        text_format("%s", file),
        text_format("{\"file\": \"%s\", \"frame\": %u, \"width\": %u, \"height\": %u, \"back_buffer\": \"%s\"}", file,
                    capture->number, picture->width, picture->height, capture->format),
    };

    for (size_t i = 0; added.file && added.json && i < captures.entries.count; i++) {
        struct entry old = captures.entries.items[i];
        if (strcmp(old.file, file) != 0)
            continue;
        captures.entries.items[i] = added;
        memory_free(old.file);
        memory_free(old.json);
        return;
    }
    if (!added.file || !added.json || !vector_push(&captures.entries, added)) {
        memory_free(added.file);
        memory_free(added.json);
    }
}

static void save_frame(struct gpu_capture *gpu, const struct picture *picture)
{
    struct capture *capture = (struct capture *)gpu;
    size_t size = 0;
    void *png = picture->texels ? picture_to_png(picture, &size) : NULL;

    mutex_lock(&captures.lock);
    for (size_t i = 0; i < COUNT_OF(capture->files); i++) {
        if (capture->files[i][0] && save(capture->files[i], png, size))
            add_entry(capture, capture->files[i], picture);
    }
    save_manifest();
    mutex_unlock(&captures.lock);
    gpu_fence_signal_and_release(capture->saved, 1);
    memory_free(png);
    memory_free(capture);
}

struct gpu_fence *frame_capture(const struct frame_source *source, uint32_t number, double clock_rate,
                                struct gpu_present *present)
{
    struct capture wanted = {{save_frame}, .number = number, .format = gpu_format(present->view->desc.format)->name};

    if (settings()->capture_frames && frame_list_has(settings()->capture_frames, number))
        snprintf(wanted.files[0], sizeof(wanted.files[0]), CAPTURE_FRAME_NAME ".png", number);
    mutex_lock(&captures.lock);
    if (captures.next_name[0])
        snprintf(wanted.files[1], sizeof(wanted.files[1]), "%s.png", captures.next_name);
    captures.next_name[0] = 0;
    if (!captures.heading.length && (wanted.files[1][0] || frame_capture_is_on()))
        begin_manifest(source, clock_rate);
    mutex_unlock(&captures.lock);
    if (!wanted.files[0][0] && !wanted.files[1][0])
        return NULL;

    wanted.saved = gpu_fence_create(0);
    present->capture = wanted.saved ? memory_copy_of(&wanted, sizeof(wanted)) : NULL;
    if (!present->capture) {
        log_error("Frame %u is not captured, since memory has run out.", number);
        gpu_fence_release(wanted.saved);
        return NULL;
    }
    gpu_fence_retain(wanted.saved);
    return wanted.saved;
}
