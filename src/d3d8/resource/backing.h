/*
 * The memory behind a texture's locks. A 32-bit process lacks the addresses for all of it, so there it lies in slabs of
 * the paging file, of which only the latest are mapped. The device's lock covers all of this.
 */
#pragma once

#include "base/containers/list.h"

/* Zero-initialised means none. */
struct backing {
    size_t size;
    char *whole; /* in a 64-bit process */
    struct slab *slab;
    uint32_t first_page, pins;
};

struct backing_store {
    struct list slabs, mapped; /* the latter by last use, oldest first */
    size_t mapped_size;
};

void backing_store_init(struct backing_store *store);
bool backing_create(struct backing_store *store, struct backing *backing, size_t size); /* zeroed */
void backing_destroy(struct backing *backing);

/* Makes sure of its address, until two others have been reached. False: no addresses are left. */
bool backing_reach(const struct backing *backing);
char *backing_address(const struct backing *backing);
/* While it has pins, it stays where it was last reached. */
void backing_pin(struct backing *backing, int change);
