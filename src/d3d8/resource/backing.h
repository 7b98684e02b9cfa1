/*
 * The system-memory copy of a texture, which locks point into. A 32-bit process lacks the address space for all
 * textures, so there the copies live in slabs backed by the paging file, and only recently used slabs are mapped. The
 * device's lock guards everything here.
 */
#pragma once

#include "base/containers/list.h"

/* Zero-initialised means no memory. */
struct backing {
    size_t size;
    char *whole; /* the plain allocation that a 64-bit process uses */
    struct slab *slab;
    uint32_t first_page, pins;
};

struct backing_store {
    struct list slabs, mapped; /* `mapped` is in LRU order, oldest first */
    size_t mapped_size;
};

void backing_store_init(struct backing_store *store);
bool backing_create(struct backing_store *store, struct backing *backing, size_t size); /* zeroed */
void backing_destroy(struct backing *backing);

/* Makes backing_address() valid until two other backings have been mapped. Returns false when out of address space. */
bool backing_map(const struct backing *backing);
char *backing_address(const struct backing *backing);
/* Adds `change` to the pin count. A pinned backing stays mapped at its current address. */
void backing_pin(struct backing *backing, int change);
