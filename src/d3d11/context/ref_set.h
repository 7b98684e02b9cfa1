/*
 * The objects that a command list binds, with one internal reference each, however often they are bound. Not
 * thread-safe.
 */
#pragma once

#include "d3d11/child.h"

/* A hash set. Zero-initialised means empty. To visit it, walk `slots` up to `capacity` and skip the null ones. */
struct d3d11_ref_set {
    struct d3d11_child **slots;
    uint32_t count, capacity;
    uint32_t size_hint; /* a size hint for the first allocation */
};

bool d3d11_ref_set_add_slow(struct d3d11_ref_set *set, struct d3d11_child *child);
void d3d11_ref_set_free(struct d3d11_ref_set *set); /* releases the references */

static inline uint32_t d3d11_ref_set_hash(const struct d3d11_ref_set *set, const struct d3d11_child *child)
{
    return ((uint32_t)((uintptr_t)child >> 4) * 0x9e3779b1u >> 10) & (set->capacity - 1);
}

/* Adds an internal reference unless the set already has the child. Returns false when out of memory. */
static inline bool d3d11_ref_set_add(struct d3d11_ref_set *set, struct d3d11_child *child)
{
    return LIKELY(set->capacity && set->slots[d3d11_ref_set_hash(set, child)] == child) ||
           d3d11_ref_set_add_slow(set, child);
}
