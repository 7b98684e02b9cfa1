/*
 * The cache is two append-only files of records: a young and an old generation. New records are appended to the young
 * file, and so is every old record that gets loaded. When the young file is full, it replaces the old file the next
 * time the cache is opened, which evicts the records that were not used since the previous rotation.
 *
 * Each record is self-contained, with one checksum for its header and one for its data, and the reader skips bytes that
 * are not a valid record. Processes therefore need no file lock, and writes need no ordering.
 */
#include "base/files/disk_cache.h"

#include "base/files/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/system.h"
#include "base/containers/table.h"
#include "base/text.h"
#include "base/thread.h"

#include <string.h>

/* "Tri1": the last character is the format's version. A later format has its own magic, and skips these records. */
enum { MAGIC = 0x31697254, WINDOW_SIZE = 16 * KIB };
enum generation { OLD, YOUNG, GENERATION_COUNT };

struct record_id {
    uint64_t key[2], kind;
};

/* Little-endian. */
struct header {
    uint32_t magic, size;
    struct record_id id;
    uint64_t data_checksum, header_checksum;
};

struct entry {
    struct record_id id;
    enum generation generation;
    uint32_t offset;
};

struct disk_cache {
    struct mutex lock;
    struct table entries;
    FILE *files[GENERATION_COUNT];
    uint32_t file_limit; /* the size limit of each file */
    bool can_write;
};

static uint64_t header_checksum(const struct header *header)
{
    return hash_bytes(header, offsetof(struct header, header_checksum));
}

static bool is_header(const struct header *header)
{
    return header->magic == MAGIC && header->size <= DISK_CACHE_MAX_RECORD_SIZE &&
           header->header_checksum == header_checksum(header);
}

static size_t read_at(FILE *file, uint32_t offset, void *data, size_t size)
{
    return fseek(file, (long)offset, SEEK_SET) ? 0 : fread(data, 1, size, file);
}

static long length_of(FILE *file)
{
    long length = file && !fseek(file, 0, SEEK_END) ? ftell(file) : -1;

    return length < INT32_MAX ? length : -1; /* Linux reports a huge length for a directory */
}

static void index_record(struct disk_cache *cache, struct entry found)
{
    struct entry *entry = table_find(&cache->entries, &found.id, sizeof(found.id));

    if (entry) {
        *entry = found;
        return;
    }
    entry = memory_copy_of(&found, sizeof(found));
    if (entry && !table_insert(&cache->entries, entry, sizeof(found.id)))
        memory_free(entry);
}

/*
 * Indexes the records of one file. A truncated record's size covers bytes of the records after it, so when no header is
 * found at the expected offset, the scan resumes byte by byte from just after the last valid header.
 */
static void scan(struct disk_cache *cache, enum generation generation)
{
    uint8_t window[WINDOW_SIZE];
    uint32_t start = 0, filled = 0, fallback = 1;
    long length = MIN(length_of(cache->files[generation]), (long)cache->file_limit);

    for (uint32_t at = 0; length > 0 && (long)at != length;) {
        struct header header = {0};

        if ((long)at < length && (at < start || at + sizeof(header) > start + filled))
            filled = read_at(cache->files[generation], start = at, window, sizeof(window));
        if (at >= start && at + sizeof(header) <= start + filled)
            memcpy(&header, window + (at - start), sizeof(header));
        if (is_header(&header) && (long)at < length) {
            index_record(cache, (struct entry){header.id, generation, at});
            fallback = at + sizeof(header);
            at = fallback + header.size;
        } else if ((long)fallback < length && filled) {
            at = fallback++;
        } else {
            return;
        }
    }
}

static FILE *open_unbuffered(const char *path, const char *mode)
{
    FILE *file = system_open_file(path, mode);

    if (file)
        setvbuf(file, NULL, _IONBF, 0);
    return file;
}

static long length_at(const char *path)
{
    FILE *file = system_open_file(path, "rb");
    long length = length_of(file);

    if (file)
        fclose(file);
    return length;
}

/* The young file counts as full within 1/16 of its limit, where ordinary records may start to be dropped. */
static void rotate_if_full(const struct disk_cache *cache, const char *young, const char *old)
{
    if (length_at(young) > (long)(cache->file_limit - cache->file_limit / 16))
        system_replace_file(young, old);
    if (length_at(old) > (long)(cache->file_limit + cache->file_limit / 16))
        file_write(old, "", 0); /* the limit was lowered: racing processes overshoot by less than this */
}

struct disk_cache *disk_cache_open(const char *path, uint32_t limit)
{
    struct disk_cache *cache = NEW(struct disk_cache);
    char *old = text_format("%s.old", path);

    if (cache && old) {
        cache->file_limit = MIN(limit, INT32_MAX) / GENERATION_COUNT;
        file_create_folders(path);
        rotate_if_full(cache, path, old);
        cache->files[OLD] = open_unbuffered(old, "rb");
        cache->files[YOUNG] = open_unbuffered(path, "a+b");
        cache->can_write = cache->files[YOUNG];
        if (!cache->can_write) {
            log_info("The cache cannot be written at %s.", path);
            cache->files[YOUNG] = open_unbuffered(path, "rb");
        }
        scan(cache, OLD);
        scan(cache, YOUNG);
    }
    memory_free(old);
    return cache;
}

void disk_cache_close(struct disk_cache *cache)
{
    if (!cache)
        return;
    for (unsigned i = 0; i < GENERATION_COUNT; i++) {
        if (cache->files[i])
            fclose(cache->files[i]);
    }
    for (uint32_t i = 0; i < cache->entries.capacity; i++)
        memory_free(cache->entries.slots[i].entry);
    table_free(&cache->entries);
    memory_free(cache);
}

static void *read_record(struct disk_cache *cache, const struct entry *entry, size_t *size)
{
    FILE *file = cache->files[entry->generation];
    struct header header;

    if (read_at(file, entry->offset, &header, sizeof(header)) != sizeof(header) || !is_header(&header) ||
        memcmp(&header.id, &entry->id, sizeof(header.id)) != 0)
        return NULL;

    void *data = memory_uninitialised(header.size + 1);

    *size = header.size;
    if (data && fread(data, 1, *size, file) == *size && hash_bytes(data, *size) == header.data_checksum)
        return data;
    memory_free(data);
    return NULL;
}

/* Appends with a single write, so that another process's records rarely interleave with this one. */
static void append(struct disk_cache *cache, struct record_id id, const void *data, size_t size)
{
    struct header header = {MAGIC, size, id, .data_checksum = hash_bytes(data, size)};
    FILE *file = cache->files[YOUNG];
    size_t whole = sizeof(header) + size;
    long end = cache->can_write ? length_of(file) : -1;
    uint8_t *record = end >= 0 && size <= DISK_CACHE_MAX_RECORD_SIZE && range_fits(end, whole, cache->file_limit)
                          ? memory_uninitialised(whole)
                          : NULL;

    if (!record)
        return;
    header.header_checksum = header_checksum(&header);
    memcpy(record, &header, sizeof(header));
    memcpy(record + sizeof(header), data, size);
    cache->can_write = fwrite(record, 1, whole, file) == whole;
    if (cache->can_write)
        index_record(cache, (struct entry){id, YOUNG, end});
    else
        log_info("The cache takes no more: the disk may be full.");
    memory_free(record);
}

void *disk_cache_load(struct disk_cache *cache, uint32_t kind, const uint64_t key[2], size_t *size)
{
    struct record_id id = {{key[0], key[1]}, kind};

    mutex_lock(&cache->lock);
    struct entry *entry = table_find(&cache->entries, &id, sizeof(id));
    void *data = entry ? read_record(cache, entry, size) : NULL;
    if (data && entry->generation == OLD) {
        append(cache, id, data, *size);
    } else if (entry && !data) {
        table_remove(&cache->entries, entry, sizeof(id));
        memory_free(entry);
    }
    mutex_unlock(&cache->lock);
    return data;
}

void disk_cache_store(struct disk_cache *cache, uint32_t kind, const uint64_t key[2], const void *data, size_t size)
{
    size_t known_size;
    void *known = disk_cache_load(cache, kind, key, &known_size);

    mutex_lock(&cache->lock);
    if (!known)
        append(cache, (struct record_id){{key[0], key[1]}, kind}, data, size);
    mutex_unlock(&cache->lock);
    memory_free(known);
}

void disk_cache_for_each(struct disk_cache *cache, uint32_t kind, disk_cache_visitor *visit, void *context)
{
    mutex_lock(&cache->lock);
    for (uint32_t i = 0; i < cache->entries.capacity; i++) {
        const struct entry *entry = cache->entries.slots[i].entry;
        size_t size;
        void *data = entry && entry->id.kind == kind ? read_record(cache, entry, &size) : NULL;

        if (data)
            visit(entry->id.key, data, size, context);
        memory_free(data);
    }
    mutex_unlock(&cache->lock);
}
