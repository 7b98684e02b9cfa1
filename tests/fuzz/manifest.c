/* Fuzzes the command's text formats: the capture manifest, the install record and Wine's user.reg. */
#include "cli/formats/manifest.h"
#include "cli/formats/record.h"
#include "cli/formats/registry.h"
#include "fuzz/fuzz.h"

static void read_manifest(const uint8_t *data, size_t size)
{
    struct manifest manifest = manifest_parse(data, size);

    FUZZ_ASSERT(manifest.state != MANIFEST_READ ||
                    (manifest.api && manifest.adapter && manifest.driver && manifest.version),
                "what has been read has its strings");
    vector_for_each (file, &manifest.files)
        FUZZ_ASSERT(!strpbrk(*file, "/\\") && manifest_lists(&manifest, *file), "%s is no bare name", *file);
    manifest_free(&manifest);
}

static void read_record(const uint8_t *data, size_t size)
{
    struct record record = record_parse(data, size);
    struct text printed = {0};

    vector_for_each (line, &record.lines)
        FUZZ_ASSERT(!strpbrk(line->name, "/\\:") && line->name[0] != '.', "%s leads out of the folder", line->name);
    if (record.state == RECORD_READ) {
        record_print(&record, &printed);

        struct record again = record_parse(printed.characters, printed.length);
        FUZZ_ASSERT(again.state == RECORD_READ && again.lines.count == record.lines.count, "nothing is lost");
        record_free(&again);
    }
    text_free(&printed);
    record_free(&record);
}

static void edit_registry(const uint8_t *data, size_t size)
{
    char *file = memcpy(memory_zeroed(size + 1), data, size);
    char *set = registry_set(file, OVERRIDES_KEY, "d3d11", "\"native\"");
    char *value = registry_get(set, OVERRIDES_KEY, "d3d11"), *removed = registry_set(set, OVERRIDES_KEY, "d3d11", "");

    FUZZ_ASSERT(!strcmp(value, "\"native\""), "what was set reads back as %s", value);
    memory_free(registry_drop_key_if_empty(removed, OVERRIDES_KEY));
    memory_free(removed);
    memory_free(value);
    memory_free(set);
    memory_free(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    read_manifest(data, size);
    read_record(data, size);
    edit_registry(data, size);
    return 0;
}
