/* A bump allocator that reports failure by longjmp. */
#include "shader/ir/arena.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The limit is far above what any real shader needs. It stops malicious bytecode that expands without bound. */
enum { CHUNK_SIZE = 48 * KIB, ARENA_LIMIT = 512 * MIB };

/* Under AddressSanitizer, a poisoned red zone follows each allocation. */
#if defined(__SANITIZE_ADDRESS__) || defined(FUZZING)
#include <sanitizer/asan_interface.h>
enum { RED_ZONE = 16 };
#else
#define ASAN_POISON_MEMORY_REGION(address, size) (void)0
enum { RED_ZONE = 0 };
#endif

struct arena_chunk {
    struct arena_chunk *next;
    uint64_t data[];
};

/* The setjmp is kept out of arena_run(), whose locals would be indeterminate after the longjmp. */
static NOINLINE void run_guarded(struct arena *arena, void (*work)(struct arena *, void *), void *context)
{
    if (!setjmp(arena->escape))
        work(arena, context);
}

enum shader_result arena_run(void (*work)(struct arena *arena, void *context), void *context,
                             struct shader_error *error)
{
    struct arena arena = {.error = error};

    run_guarded(&arena, work, context);
    while (arena.chunks) {
        struct arena_chunk *chunk = arena.chunks;

        arena.chunks = chunk->next;
        memory_free(chunk);
    }
    return arena.result;
}

void arena_fail(struct arena *arena, enum shader_result result, const char *format, ...)
{
    if (arena->error) {
        va_list arguments;

        va_start(arguments, format);
        vsnprintf(arena->error->message, sizeof(arena->error->message), format, arguments);
        va_end(arguments);
    }
    arena->result = result;
    longjmp(arena->escape, 1);
}

static uint8_t *add_chunk(struct arena *arena, size_t size)
{
    struct arena_chunk *chunk = arena->total + size <= ARENA_LIMIT ? memory_zeroed(sizeof(*chunk) + size) : NULL;

    if (!chunk)
        arena_fail(arena, SHADER_OUT_OF_MEMORY, "memory ran out");
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    arena->total += size;
    return (uint8_t *)chunk->data;
}

void *arena_allocate(struct arena *arena, uint64_t count, size_t element_size)
{
    if (count > ARENA_LIMIT || count * element_size > ARENA_LIMIT)
        arena_fail(arena, SHADER_OUT_OF_MEMORY, "memory ran out");

    size_t size = align_up(MAX(count * element_size, 1), sizeof(uint64_t)) + RED_ZONE;

    if (UNLIKELY(size > arena->left)) {
        if (size > CHUNK_SIZE / 4)
            return add_chunk(arena, size - RED_ZONE);
        arena->next = add_chunk(arena, CHUNK_SIZE);
        arena->left = CHUNK_SIZE;
    }
    arena->next += size;
    arena->left -= size;
    ASAN_POISON_MEMORY_REGION(arena->next - RED_ZONE, RED_ZONE);
    return arena->next - size;
}

void arena_grow(struct arena *arena, void **items, size_t *capacity, size_t wanted, size_t item_size)
{
    size_t grown = MAX(MAX(*capacity * 2, wanted), 2);
    void *moved = arena_allocate(arena, grown, item_size);

    if (*capacity)
        memcpy(moved, *items, *capacity * item_size);
    *items = moved;
    *capacity = grown;
}
