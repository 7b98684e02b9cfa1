/*
 * Records on disk, found by a hash. Any record may be gone at the next look, but none is ever wrong: not after a kill,
 * a full disk or damage, nor with several processes at once. Any thread may call.
 */
#pragma once

#include "base/util.h"

enum { DISK_CACHE_LARGEST_RECORD = 16 * MIB };

struct disk_cache;

/* The files are `path` and one beside it, and hold at most `limit` bytes together. NULL when memory has run out. */
struct disk_cache *disk_cache_open(const char *path, uint32_t limit);
void disk_cache_close(struct disk_cache *cache);

/* For memory_free(). NULL if there is no such record. */
void *disk_cache_load(struct disk_cache *cache, uint32_t kind, const uint64_t key[2], size_t *size);
/* Does nothing if the record is there, or there is no room. */
void disk_cache_store(struct disk_cache *cache, uint32_t kind, const uint64_t key[2], const void *data, size_t size);

/* Looking at a record this way does not count as using it. `visit` must not call the cache. */
typedef void disk_cache_visitor(const uint64_t key[2], const void *data, size_t size, void *context);
void disk_cache_for_each(struct disk_cache *cache, uint32_t kind, disk_cache_visitor *visit, void *context);
