/* Open addressing with a load factor of at most a quarter, so that nearly every lookup succeeds on the first probe. */
#include "d3d11/context/holds.h"

#include "base/memory.h"

enum { SPARSENESS = 4, SMALLEST_CAPACITY = 64 };

static struct d3d11_child **find_slot(const struct d3d11_holds *holds, const struct d3d11_child *child)
{
    uint32_t index = d3d11_holds_home(holds, child);

    while (holds->slots[index] && holds->slots[index] != child)
        index = (index + 1) & (holds->capacity - 1);
    return &holds->slots[index];
}

static bool grow(struct d3d11_holds *holds)
{
    struct d3d11_holds larger = *holds;

    larger.capacity = MAX(1u << bit_width(MAX(holds->count, holds->expected) * SPARSENESS), SMALLEST_CAPACITY);
    larger.slots = memory_array(larger.capacity, sizeof(*larger.slots));
    if (!larger.slots)
        return false;
    for (uint32_t i = 0; i < holds->capacity; i++) {
        if (holds->slots[i])
            *find_slot(&larger, holds->slots[i]) = holds->slots[i];
    }
    memory_free((void *)holds->slots);
    *holds = larger;
    return true;
}

bool d3d11_holds_add_slowly(struct d3d11_holds *holds, struct d3d11_child *child)
{
    if (holds->count * SPARSENESS >= holds->capacity && !grow(holds))
        return false;

    struct d3d11_child **slot = find_slot(holds, child);
    if (!*slot) {
        com_hold(&child->com);
        *slot = child;
        holds->count++;
    }
    return true;
}

void d3d11_holds_free(struct d3d11_holds *holds)
{
    for (uint32_t i = 0; i < holds->capacity; i++) {
        if (holds->slots[i])
            com_drop(&holds->slots[i]->com);
    }
    memory_free((void *)holds->slots);
    *holds = (struct d3d11_holds){0};
}
