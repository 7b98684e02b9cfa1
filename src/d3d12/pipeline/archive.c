#include "d3d12/pipeline/archive.h"

#include <string.h>

enum { FORMAT_VERSION = 1 };

static const char MAGIC[12] = "Triptych D12";

/* The entries follow the header. Each is a 32-bit key size, a 32-bit value size, the key and the value. */
struct header {
    char magic[sizeof(MAGIC)];
    uint32_t format;
    uint64_t checksum; /* of every byte after this field */
    struct archive_stamp stamp;
    uint64_t size; /* of the entries */
};

enum { CHECKED_FROM = offsetof(struct header, stamp), SIZES = 2 * sizeof(uint32_t) };

_Static_assert(sizeof(struct header) == 72, "the format is the same for 32 and 64 bits, and never changes");

struct archive_stamp d3d12_archive_stamp(const struct d3d12_device *device, enum archive_kind kind)
{
    const VkPhysicalDeviceProperties *properties = &device->capabilities->properties;
    struct archive_stamp stamp = {kind, properties->vendorID, properties->deviceID, .version = 0};

    memcpy(stamp.driver, properties->pipelineCacheUUID, sizeof(stamp.driver));
    return stamp;
}

void d3d12_archive_free(struct archive *archive)
{
    vector_for_each (entry, &archive->entries)
        memory_free(*entry);
    vector_free(&archive->entries);
    table_free(&archive->by_hash);
    *archive = (struct archive){.stamp = archive->stamp};
}

struct archive_entry *d3d12_archive_find(const struct archive *archive, const void *key, uint32_t key_size)
{
    uint64_t hash = hash_bytes(key, key_size);
    struct archive_entry *entry = table_find(&archive->by_hash, &hash, sizeof(hash));

    while (entry && (entry->key_size != key_size || memcmp(entry->bytes, key, key_size) != 0))
        entry = entry->next_with_hash;
    return entry;
}

struct archive_entry *d3d12_archive_add(struct archive *archive, const void *key, uint32_t key_size, const void *value,
                                        uint32_t value_size)
{
    uint64_t hash = hash_bytes(key, key_size), size = (uint64_t)key_size + value_size;
    struct archive_entry *first = table_find(&archive->by_hash, &hash, sizeof(hash));
    struct archive_entry *entry = size < INT32_MAX ? memory_uninitialised(sizeof(*entry) + size) : NULL;

    if (!entry)
        return NULL;
    *entry = (struct archive_entry){hash, first ? first->next_with_hash : NULL, key_size, value_size, NULL};
    memcpy(entry->bytes, key, key_size);
    memcpy(entry->bytes + key_size, value, value_size);
    if (!vector_reserve(&archive->entries, archive->entries.count + 1) ||
        (!first && !table_insert(&archive->by_hash, entry, sizeof(hash)))) {
        memory_free(entry);
        return NULL;
    }
    if (first)
        first->next_with_hash = entry;
    archive->entries.items[archive->entries.count++] = entry;
    archive->size += SIZES + size;
    return entry;
}

size_t d3d12_archive_size(const struct archive *archive)
{
    return sizeof(struct header) + archive->size;
}

void d3d12_archive_write(const struct archive *archive, void *bytes)
{
    struct header header = {.format = FORMAT_VERSION, .stamp = archive->stamp, .size = archive->size};
    char *start = bytes, *next = start + sizeof(header);

    vector_for_each (each, &archive->entries) {
        const struct archive_entry *entry = *each;

        memcpy(next, (uint32_t[]){entry->key_size, entry->value_size}, SIZES);
        memcpy(next + SIZES, entry->bytes, entry->key_size + entry->value_size);
        next += SIZES + entry->key_size + entry->value_size;
    }
    memcpy(header.magic, MAGIC, sizeof(MAGIC));
    memcpy(start, &header, sizeof(header));
    header.checksum = hash_bytes(start + CHECKED_FROM, next - start - CHECKED_FROM);
    memcpy(start, &header, sizeof(header));
}

static enum archive_result read_entries(struct archive *archive, const char *bytes, uint64_t size)
{
    for (uint64_t at = 0; at < size;) {
        uint32_t sizes[2];

        if (!range_fits(at, SIZES, size))
            return ARCHIVE_DAMAGED;
        memcpy(sizes, bytes + at, SIZES);

        const char *key = bytes + at + SIZES;
        at += (uint64_t)SIZES + sizes[0] + sizes[1];
        if (at > size || d3d12_archive_find(archive, key, sizes[0]))
            return ARCHIVE_DAMAGED;
        if (!d3d12_archive_add(archive, key, sizes[0], key + sizes[0], sizes[1]))
            return ARCHIVE_OUT_OF_MEMORY;
    }
    return ARCHIVE_OK;
}

/*
 * Data without our magic most likely comes from the driver or layer that the program last ran on, and is reported so.
 */
enum archive_result d3d12_archive_read(struct archive *archive, const void *bytes, size_t size)
{
    const struct archive_stamp *own = &archive->stamp;
    struct header header;

    if (!bytes || size < sizeof(header))
        return ARCHIVE_DAMAGED;
    memcpy(&header, bytes, sizeof(header));
    if (memcmp(header.magic, MAGIC, sizeof(MAGIC)) != 0 || header.format != FORMAT_VERSION)
        return ARCHIVE_OTHER_DRIVER;
    if (!range_fits(sizeof(header), header.size, size) || header.stamp.kind != own->kind ||
        header.checksum != hash_bytes((const char *)bytes + CHECKED_FROM, sizeof(header) - CHECKED_FROM + header.size))
        return ARCHIVE_DAMAGED;
    if (header.stamp.vendor != own->vendor || header.stamp.device != own->device)
        return ARCHIVE_OTHER_ADAPTER;
    if (memcmp(&header.stamp, own, sizeof(*own)) != 0)
        return ARCHIVE_OTHER_DRIVER;

    enum archive_result result = read_entries(archive, (const char *)bytes + sizeof(header), header.size);
    if (result)
        d3d12_archive_free(archive);
    return result;
}

HRESULT d3d12_archive_result(struct d3d12_device *device, enum archive_result result)
{
    static const enum d3d12_refusal refusals[] = {
        [ARCHIVE_OTHER_DRIVER] = CACHE_OF_OTHER_DRIVER,
        [ARCHIVE_OTHER_ADAPTER] = CACHE_OF_OTHER_ADAPTER,
        [ARCHIVE_DAMAGED] = CACHE_DAMAGED,
        [ARCHIVE_OUT_OF_MEMORY] = OUT_OF_MEMORY,
    };

    return result ? reject(device, refusals[result]) : S_OK;
}
