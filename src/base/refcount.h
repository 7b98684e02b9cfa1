/* Reference counts that several threads share. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

/* Increments a reference count. Returns false, and leaves the count at zero, if the last reference is already gone. */
static inline bool refcount_try_increment(atomic_uint *count)
{
    unsigned seen = *count;

    while (seen && !atomic_compare_exchange_weak(count, &seen, seen + 1))
        continue;
    return seen;
}
