#include "base/containers/vector.h"

bool vector_grow(void **items, size_t *capacity, size_t wanted, size_t item_size)
{
    size_t grown = MAX(MAX(wanted, *capacity * 2), 8), bytes;

    if (__builtin_mul_overflow(grown, item_size, &bytes))
        return false;
    void *moved = memory_resize(*items, bytes);
    if (!moved)
        return false;
    *items = moved;
    *capacity = grown;
    return true;
}
