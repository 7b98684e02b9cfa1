/*
 * An archive is a key-value store with a serialised form. Cached blobs, pipeline libraries and the files of shader
 * cache sessions are all archives. docs/d3d12.md describes the format. The caller does the locking.
 */
#pragma once

#include "base/containers/table.h"
#include "d3d12/device.h"

struct archive_entry {
    uint64_t hash; /* of the key */
    struct archive_entry *next_with_hash;
    uint32_t key_size, value_size;
    void *object; /* for the archive's owner; not serialised */
    char bytes[]; /* the key, then the value */
};

/* What an archive is used for. These values are serialised, and must never change. */
enum archive_kind { ARCHIVE_CACHED_PIPELINE = 1, ARCHIVE_PIPELINE_LIBRARY = 2, ARCHIVE_SESSION = 3 };

struct archive_stamp {
    uint32_t kind, vendor, device;
    uint8_t driver[VK_UUID_SIZE];
    uint32_t unused;
    uint64_t version; /* the program's own version of a shader cache session */
};

/* An archive that is zero apart from its stamp is empty. */
struct archive {
    struct archive_stamp stamp;
    struct table by_hash;
    VECTOR(struct archive_entry *) entries; /* in insertion order */
    size_t size;                            /* of the serialised entries */
};

enum archive_result { ARCHIVE_OK, ARCHIVE_OTHER_DRIVER, ARCHIVE_OTHER_ADAPTER, ARCHIVE_DAMAGED, ARCHIVE_OUT_OF_MEMORY };

struct archive_stamp d3d12_archive_stamp(const struct d3d12_device *device, enum archive_kind kind);
void d3d12_archive_free(struct archive *archive);

struct archive_entry *d3d12_archive_find(const struct archive *archive, const void *key, uint32_t key_size);
/* The key must not exist yet. Returns NULL when out of memory. */
struct archive_entry *d3d12_archive_add(struct archive *archive, const void *key, uint32_t key_size, const void *value,
                                        uint32_t value_size);

size_t d3d12_archive_size(const struct archive *archive);
void d3d12_archive_write(const struct archive *archive, void *bytes);
/* Loads serialised entries into an empty archive, if their stamp matches the archive's. Trailing bytes are ignored. */
enum archive_result d3d12_archive_read(struct archive *archive, const void *bytes, size_t size);
/* Reports a failure as its refusal, and returns Windows' HRESULT for the result. */
HRESULT d3d12_archive_result(struct d3d12_device *device, enum archive_result result);
