/* Small arithmetic and layout helpers that every layer uses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer) - offsetof(type, member)))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define NOINLINE __attribute__((noinline))

#ifdef __MINGW32__
#define PRINTF_LIKE(format_index, first_argument) __attribute__((format(gnu_printf, format_index, first_argument)))
#else
#define PRINTF_LIKE(format_index, first_argument) __attribute__((format(printf, format_index, first_argument)))
#endif

enum { CACHE_LINE = 64, KIB = 1 << 10, MIB = 1 << 20 };

/* Visits the set bits of a mask of up to 64 bits, lowest first. */
#define for_each_bit(bit, mask) \
    for (uint64_t bit##_rest = (mask), bit = 0; bit##_rest && ((bit) = __builtin_ctzll(bit##_rest), true); \
         bit##_rest &= bit##_rest - 1)

/* `alignment` is a power of two. */
static inline uint64_t align_up(uint64_t value, uint64_t alignment)
{
    return (value + alignment - 1) & ~(alignment - 1);
}

static inline uint32_t divide_up(uint32_t value, uint32_t divisor)
{
    return value / divisor + (value % divisor != 0);
}

/* `count` set bits from bit `first` on. */
static inline uint64_t bit_range(unsigned first, unsigned count)
{
    return (count >= 64 ? ~0ull : (1ull << count) - 1) << first;
}

/* The number of bits needed to write `value`: 0 for 0, 3 for 4. */
static inline unsigned bit_width(uint64_t value)
{
    return value ? 64 - __builtin_clzll(value) : 0;
}

/* Whether [offset, offset + size) lies within [0, limit), without overflow. */
static inline bool range_fits(uint64_t offset, uint64_t size, uint64_t limit)
{
    return offset <= limit && size <= limit - offset;
}
