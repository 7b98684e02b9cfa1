#include "base/containers/table.h"

#include "base/memory.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t hash_bytes(const void *data, size_t size)
{
    return XXH3_64bits(data, size);
}

void hash_bytes_128(const void *data, size_t size, uint64_t seed, uint64_t hash[2])
{
    XXH128_hash_t wide = XXH3_128bits_withSeed(data, size, seed);

    hash[0] = wide.low64;
    hash[1] = wide.high64;
}

void *table_find(const struct table *table, const void *key, size_t key_size)
{
    if (!table->count)
        return NULL;

    uint32_t hash = (uint32_t)hash_bytes(key, key_size), mask = table->capacity - 1;
    for (uint32_t i = hash & mask; table->slots[i].entry; i = (i + 1) & mask) {
        if (table->slots[i].hash == hash && !memcmp(table->slots[i].entry, key, key_size))
            return table->slots[i].entry;
    }
    return NULL;
}

static void insert_slot(struct table *table, struct table_slot slot)
{
    uint32_t mask = table->capacity - 1, i = slot.hash & mask;

    while (table->slots[i].entry)
        i = (i + 1) & mask;
    table->slots[i] = slot;
}

static bool grow(struct table *table)
{
    struct table grown = {.count = table->count, .capacity = MAX(table->capacity * 2, 16)};

    grown.slots = memory_array(grown.capacity, sizeof(*grown.slots));
    if (!grown.slots)
        return false;
    for (uint32_t i = 0; i < table->capacity; i++) {
        if (table->slots[i].entry)
            insert_slot(&grown, table->slots[i]);
    }
    memory_free(table->slots);
    *table = grown;
    return true;
}

bool table_insert(struct table *table, void *entry, size_t key_size)
{
    if (table->count >= table->capacity / 2 && !grow(table))
        return false;
    insert_slot(table, (struct table_slot){entry, (uint32_t)hash_bytes(entry, key_size)});
    table->count++;
    return true;
}

void table_remove(struct table *table, const void *entry, size_t key_size)
{
    if (!table->count)
        return;

    uint32_t mask = table->capacity - 1, i = (uint32_t)hash_bytes(entry, key_size) & mask;
    for (; table->slots[i].entry != entry; i = (i + 1) & mask) {
        if (!table->slots[i].entry)
            return;
    }
    table->slots[i].entry = NULL;
    table->count--;

    /* Linear probing: reinsert the rest of the cluster, whose entries may have probed past the freed slot. */
    for (i = (i + 1) & mask; table->slots[i].entry; i = (i + 1) & mask) {
        struct table_slot moved = table->slots[i];
        table->slots[i].entry = NULL;
        insert_slot(table, moved);
    }
}

void table_free(struct table *table)
{
    memory_free(table->slots);
    *table = (struct table){0};
}
