/* Open addressing with a load factor of at most a quarter, so that nearly every lookup succeeds on the first probe. */
#include "d3d11/context/ref_set.h"

#include "base/memory.h"

enum { SLOTS_PER_ENTRY = 4, MIN_CAPACITY = 64 };

static struct d3d11_child **find_slot(const struct d3d11_ref_set *set, const struct d3d11_child *child)
{
    uint32_t index = d3d11_ref_set_hash(set, child);

    while (set->slots[index] && set->slots[index] != child)
        index = (index + 1) & (set->capacity - 1);
    return &set->slots[index];
}

static bool grow(struct d3d11_ref_set *set)
{
    struct d3d11_ref_set larger = *set;

    larger.capacity = MAX(1u << bit_width(MAX(set->count, set->size_hint) * SLOTS_PER_ENTRY), MIN_CAPACITY);
    larger.slots = memory_array(larger.capacity, sizeof(*larger.slots));
    if (!larger.slots)
        return false;
    for (uint32_t i = 0; i < set->capacity; i++) {
        if (set->slots[i])
            *find_slot(&larger, set->slots[i]) = set->slots[i];
    }
    memory_free((void *)set->slots);
    *set = larger;
    return true;
}

bool d3d11_ref_set_add_slow(struct d3d11_ref_set *set, struct d3d11_child *child)
{
    if (set->count * SLOTS_PER_ENTRY >= set->capacity && !grow(set))
        return false;

    struct d3d11_child **slot = find_slot(set, child);
    if (!*slot) {
        com_add_ref_internal(&child->com);
        *slot = child;
        set->count++;
    }
    return true;
}

void d3d11_ref_set_free(struct d3d11_ref_set *set)
{
    for (uint32_t i = 0; i < set->capacity; i++) {
        if (set->slots[i])
            com_release_internal(&set->slots[i]->com);
    }
    memory_free((void *)set->slots);
    *set = (struct d3d11_ref_set){0};
}
