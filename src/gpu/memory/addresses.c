/* A sorted array under a seqlock. Replaced arrays are kept until the device ends, since a reader may still use one. */
#include "gpu/core.h"

#include <string.h>

enum { FIRST_CAPACITY = 64 };

struct address_table {
    struct address_table *previous;
    uint32_t count, capacity;
    struct address_range {
        struct gpu_slice whole;
        uint64_t size;
    } ranges[];
};

/* The number of ranges that start at or before the address. */
static uint32_t count_up_to(const struct address_table *table, VkDeviceAddress address)
{
    uint32_t low = 0, high = table ? table->count : 0;

    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (table->ranges[middle].whole.address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct address_table *table_with_room(struct address_map *map)
{
    struct address_table *old = map->table;

    if (old && old->count < old->capacity)
        return old;
    uint32_t capacity = old ? old->capacity * 2 : FIRST_CAPACITY;
    struct address_table *table = memory_zeroed(sizeof(*table) + capacity * sizeof(*table->ranges));
    if (!table)
        return NULL;
    if (old)
        memcpy(table, old, sizeof(*old) + old->count * sizeof(*old->ranges));
    table->previous = old;
    table->capacity = capacity;
    map->table = table;
    return table;
}

bool gpu_address_add(struct gpu_device *device, struct gpu_slice whole, uint64_t size)
{
    struct address_map *map = &device->addresses;

    mutex_lock(&map->lock);
    struct address_table *table = table_with_room(map);
    if (table) {
        uint32_t at = count_up_to(table, whole.address);
        map->version++;
        memmove(&table->ranges[at + 1], &table->ranges[at], (table->count - at) * sizeof(*table->ranges));
        table->ranges[at] = (struct address_range){whole, size};
        table->count++;
        map->version++;
    }
    mutex_unlock(&map->lock);
    return table;
}

void gpu_address_remove(struct gpu_device *device, VkDeviceAddress start)
{
    struct address_map *map = &device->addresses;

    mutex_lock(&map->lock);
    struct address_table *table = map->table;
    uint32_t after = count_up_to(table, start);
    if (after && table->ranges[after - 1].whole.address == start) {
        map->version++;
        memmove(&table->ranges[after - 1], &table->ranges[after], (table->count - after) * sizeof(*table->ranges));
        table->count--;
        map->version++;
    }
    mutex_unlock(&map->lock);
}

bool gpu_find_address(struct gpu_device *device, VkDeviceAddress address, struct gpu_slice *whole, uint64_t *size)
{
    struct address_map *map = &device->addresses;
    struct address_range found;

    for (;; thread_yield()) {
        unsigned version = map->version;
        const struct address_table *table = map->table;
        uint32_t after = count_up_to(table, address);
        found = after ? table->ranges[after - 1] : (struct address_range){0};
        atomic_thread_fence(memory_order_acquire);
        if (version % 2 == 0 && version == map->version)
            break;
    }
    if (address - found.whole.address >= found.size)
        return false;
    *whole = found.whole;
    *size = found.size;
    return true;
}

void gpu_addresses_free(struct gpu_device *device)
{
    for (struct address_table *table = device->addresses.table, *next; table; table = next) {
        next = table->previous;
        memory_free(table);
    }
}
