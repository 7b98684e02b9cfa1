/* Checks a container and finds its parts. */
#include "shader/container.h"

#include <string.h>

enum { VERSION_OFFSET = 20, SIZE_OFFSET = 24, PART_COUNT_OFFSET = 28, PART_HEADER_SIZE = 8 };

static uint32_t word_at(const uint8_t *bytes)
{
    uint32_t word;

    memcpy(&word, bytes, sizeof(word));
    return word;
}

struct span span_part(struct arena *arena, struct span span, uint64_t offset, uint64_t size)
{
    arena_require(arena, span.data && range_fits(offset, size, span.size), "the bytecode is cut short");
    return (struct span){span.data + offset, size};
}

uint32_t span_word(struct arena *arena, struct span span, uint64_t offset)
{
    return word_at(span_part(arena, span, offset, sizeof(uint32_t)).data);
}

const char *span_string(struct arena *arena, struct span span, uint64_t offset)
{
    arena_require(arena, offset < span.size && memchr(span.data + offset, 0, span.size - offset),
                  "a name lies outside its part of the container");
    return (const char *)span.data + offset;
}

struct container container_open(struct arena *arena, const void *code, size_t size)
{
    struct span bytes = {code, size};

    arena_require(arena, code && size >= CONTAINER_HEADER_SIZE && !memcmp(code, "DXBC", 4),
                  "the bytecode is not a DXBC container");
    arena_require(arena, span_word(arena, bytes, VERSION_OFFSET) == 1, "the container's version is unknown");
    arena_require(arena, span_word(arena, bytes, SIZE_OFFSET) == size,
                  "the container says that it has %u bytes, but %zu were given", span_word(arena, bytes, SIZE_OFFSET),
                  size);

    struct container container = {bytes, span_word(arena, bytes, PART_COUNT_OFFSET)};

    for (uint64_t i = 0; i < container.part_count; i++) {
        uint64_t offset = span_word(arena, bytes, CONTAINER_HEADER_SIZE + 4 * i);

        span_part(arena, bytes, offset + PART_HEADER_SIZE, span_word(arena, bytes, offset + 4));
    }
    return container;
}

void container_verify_checksum(struct arena *arena, const struct container *container)
{
    uint8_t checksum[CONTAINER_CHECKSUM_SIZE];

    container_checksum(container->bytes.data, container->bytes.size, checksum);
    arena_require(arena, !memcmp(checksum, container->bytes.data + CONTAINER_CHECKSUM_OFFSET, sizeof(checksum)),
                  "the container's checksum is wrong");
}

struct span container_find(const struct container *container, const char *tag)
{
    const uint8_t *data = container->bytes.data;

    for (size_t i = 0; i < container->part_count; i++) {
        const uint8_t *part = data + word_at(data + CONTAINER_HEADER_SIZE + 4 * i);

        if (!memcmp(part, tag, 4))
            return (struct span){part + PART_HEADER_SIZE, word_at(part + 4)};
    }
    return (struct span){0};
}
