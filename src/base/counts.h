/* Reference counts that several threads share. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

/* False if the last reference is already gone. */
static inline bool raise_unless_zero(atomic_uint *count)
{
    unsigned seen = *count;

    while (seen && !atomic_compare_exchange_weak(count, &seen, seen + 1))
        continue;
    return seen;
}
