/*
 * The allocator and the error handling of one translation. All memory is freed at once, so a failure can unwind from
 * any depth: arena_fail() longjmps to arena_run(), and no caller in between checks for errors.
 */
#pragma once

#include "shader/shader.h"

#include <setjmp.h>

struct arena {
    struct arena_chunk *chunks;
    uint8_t *next;
    size_t left, total; /* bytes: free in the current chunk, and allocated in all chunks */
    struct shader_error *error;
    enum shader_result result;
    jmp_buf escape;
};

/* Calls `work` with a new arena, and frees the arena afterwards. `error` may be null. */
enum shader_result arena_run(void (*work)(struct arena *arena, void *context), void *context,
                             struct shader_error *error);
_Noreturn void arena_fail(struct arena *arena, enum shader_result result, const char *format, ...) PRINTF_LIKE(3, 4);

#define arena_require(arena, condition, ...) \
    (LIKELY(condition) ? (void)0 : arena_fail(arena, SHADER_MALFORMED, __VA_ARGS__))

/* Returns zeroed memory. Running out of memory fails the translation, so the result is never null. */
void *arena_allocate(struct arena *arena, uint64_t count, size_t element_size);

#define ARENA_NEW(arena, type) ((type *)arena_allocate(arena, 1, sizeof(type)))
#define ARENA_ARRAY(arena, type, count) ((type *)arena_allocate(arena, count, sizeof(type)))

/* Appends to a VECTOR whose items live in the arena. The new item must not be computed from the vector. */
#define arena_push(arena, vector, ...) \
    (arena_reserve(arena, vector, (vector)->count + 1), (vector)->items[(vector)->count++] = (__VA_ARGS__))
#define arena_reserve(arena, vector, wanted) \
    ((wanted) <= (vector)->capacity \
         ? (void)0 \
         : arena_grow(arena, (void **)&(vector)->items, &(vector)->capacity, wanted, sizeof(*(vector)->items)))

void arena_grow(struct arena *arena, void **items, size_t *capacity, size_t wanted, size_t item_size);
