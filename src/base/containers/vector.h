/* A typed, growing array. Zero-initialised means empty. */
#pragma once

#include "base/memory.h"

#define VECTOR(type) \
    struct { \
        type *items; \
        size_t count, capacity; \
    }

/* Both macros evaluate to false, and leave the vector unchanged, when out of memory. */
#define vector_reserve(vector, wanted) \
    ((wanted) <= (vector)->capacity || \
     vector_grow((void **)&(vector)->items, &(vector)->capacity, wanted, sizeof(*(vector)->items)))
#define vector_push(vector, ...) \
    (vector_reserve(vector, (vector)->count + 1) ? ((vector)->items[(vector)->count++] = (__VA_ARGS__), true) : false)

#define vector_for_each(item, vector) \
    for (typeof(*(vector)->items) *item = (vector)->items; (item) && (item) < (vector)->items + (vector)->count; \
         (item)++)

#define vector_free(vector) \
    (memory_free((void *)(vector)->items), (vector)->items = NULL, (vector)->count = (vector)->capacity = 0)

bool vector_grow(void **items, size_t *capacity, size_t wanted, size_t item_size);
