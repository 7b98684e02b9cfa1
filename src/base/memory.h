/* All of the project's host allocations go through these functions, which return NULL when out of memory. */
#pragma once

#include "base/util.h"

void *memory_zeroed(size_t size);
void *memory_array(size_t count, size_t element_size); /* zeroed; NULL if the product overflows */
void *memory_uninitialised(size_t size);
void *memory_copy_of(const void *data, size_t size);
void *memory_resize(void *memory, size_t size);
void memory_free(void *memory);

#define NEW(type) ((type *)memory_zeroed(sizeof(type)))
