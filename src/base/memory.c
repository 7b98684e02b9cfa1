#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

void *memory_zeroed(size_t size)
{
    return memory_array(1, size);
}

void *memory_array(size_t count, size_t element_size)
{
    return calloc(MAX(count, 1), MAX(element_size, 1));
}

void *memory_uninitialised(size_t size)
{
    return malloc(MAX(size, 1));
}

void *memory_copy_of(const void *data, size_t size)
{
    void *copy = memory_uninitialised(size);

    if (copy && size)
        memcpy(copy, data, size);
    return copy;
}

void *memory_resize(void *memory, size_t size)
{
    return realloc(memory, MAX(size, 1));
}

void memory_free(void *memory)
{
    free(memory);
}
