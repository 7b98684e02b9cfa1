/* A hash table of pointers to entries that begin with their key. The caller owns the entries and does the locking. */
#pragma once

#include "base/util.h"

struct table_slot {
    void *entry;
    uint32_t hash;
};

/* Zero-initialised means empty. To visit every entry, walk `slots` up to `capacity` and skip the null ones. */
struct table {
    struct table_slot *slots;
    uint32_t count, capacity;
};

uint64_t hash_bytes(const void *data, size_t size);
void hash_bytes_128(const void *data, size_t size, uint64_t seed,
                    uint64_t hash[2]); /* 128 bits, wide enough to identify data without a comparison */

/* Keys are compared as bytes, so their padding must be zero. All keys of one table have the same size. */
void *table_find(const struct table *table, const void *key, size_t key_size);
bool table_insert(struct table *table, void *entry, size_t key_size); /* false: out of memory */
void table_remove(struct table *table, const void *entry, size_t key_size);
void table_free(struct table *table);
