/*
 * A key-value cache on disk, keyed by a 128-bit hash. A record may be evicted at any time, but a load never returns
 * wrong data: not after a kill, a full disk or corruption, nor with several processes at once. Thread-safe.
 */
#pragma once

#include "base/util.h"

enum { DISK_CACHE_MAX_RECORD_SIZE = 16 * MIB };

struct disk_cache;

/* Uses the files `path` and `path`.old, which together hold at most `limit` bytes. Returns NULL when out of memory. */
struct disk_cache *disk_cache_open(const char *path, uint32_t limit);
void disk_cache_close(struct disk_cache *cache);

/* Returns the record's data, to be freed with memory_free(), or NULL if there is no such record. */
void *disk_cache_load(struct disk_cache *cache, uint32_t kind, const uint64_t key[2], size_t *size);
/* Does nothing if the record already exists or the cache is full. */
void disk_cache_store(struct disk_cache *cache, uint32_t kind, const uint64_t key[2], const void *data, size_t size);

/* Visiting a record does not protect it from eviction, as loading does. `visit` must not call into the cache. */
typedef void disk_cache_visitor(const uint64_t key[2], const void *data, size_t size, void *context);
void disk_cache_for_each(struct disk_cache *cache, uint32_t kind, disk_cache_visitor *visit, void *context);
