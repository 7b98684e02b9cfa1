/* The DXBC container, which holds DXIL too: a checksum and a list of tagged parts. */
#pragma once

#include "shader/ir/arena.h"

/* A bounds-checked range of untrusted bytes. Reading past the end fails the translation. */
struct span {
    const uint8_t *data;
    size_t size;
};

struct span span_part(struct arena *arena, struct span span, uint64_t offset, uint64_t size);
uint32_t span_word(struct arena *arena, struct span span, uint64_t offset);
const char *span_string(struct arena *arena, struct span span, uint64_t offset);

struct container {
    struct span bytes;
    uint32_t part_count;
};

enum { CONTAINER_CHECKSUM_OFFSET = 4, CONTAINER_CHECKSUM_SIZE = 16, CONTAINER_HEADER_SIZE = 32 };

/* Checks the header and the bounds of every part. */
struct container container_open(struct arena *arena, const void *code, size_t size);
void container_verify_checksum(struct arena *arena, const struct container *container);
/* `data` is null if the part is absent. */
struct span container_find(const struct container *container, const char *tag);

/* checksum.c */
void container_checksum(const void *code, size_t size, uint8_t checksum[CONTAINER_CHECKSUM_SIZE]);
