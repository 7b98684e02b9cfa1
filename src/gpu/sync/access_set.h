/* A set of accesses that can be searched for conflicts. It never dereferences an image. A zeroed set is empty. */
#pragma once

#include "base/containers/vector.h"
#include "gpu/sync/access.h"

enum { ACCESS_SET_BUCKETS = 64 };

struct gpu_access_set {
    /* The buffer accesses: reads in [0], and writes in [1]. */
    struct buffer_accesses {
        VECTOR(struct gpu_interval) intervals; /* sorted and disjoint */
        struct gpu_scope scope;                /* of them all */
    } buffers[2];

    /* A chained hash table, keyed by image. Links are an index plus one. A removed entry has no stages. */
    VECTOR(struct image_entry {
        struct gpu_access access;
        uint32_t next;
    })
    images;
    uint16_t buckets[ACCESS_SET_BUCKETS];

    /* The accesses that found the set full, or memory short. They conflict with everything. */
    struct gpu_scope overflow;
};

void gpu_access_set_clear(struct gpu_access_set *set);
void gpu_access_set_free(struct gpu_access_set *set);
void gpu_access_set_add(struct gpu_access_set *set, const struct gpu_access *access);
/* True if `access` overlaps one in the set, and either of them writes. */
bool gpu_access_set_conflicts(const struct gpu_access_set *set, const struct gpu_access *access);
/* True if one write in the set contains all that `access` touches. */
bool gpu_access_set_covers(const struct gpu_access_set *set, const struct gpu_access *access);
/* Removes what lies within `range`. Returns the scope of all accesses that overlap it. */
struct gpu_scope gpu_access_set_remove(struct gpu_access_set *set, const struct gpu_access *range);
/* The union of the scopes of all its accesses. It has no stages if the set is empty. */
struct gpu_scope gpu_access_set_scope(const struct gpu_access_set *set);
/* Copies the accesses, but for the overflow, to `accesses` unless that is NULL. Returns their number. */
size_t gpu_access_set_list(const struct gpu_access_set *set, struct gpu_access *accesses);
