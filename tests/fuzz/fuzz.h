/* A fuzzer is one function. libFuzzer calls it in the fuzzing build, and replay.c in the sanitizer build. */
#pragma once

#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Asserts an invariant that must hold for any input. A failure aborts, and counts as a finding. */
#define FUZZ_ASSERT(condition, ...) \
    ((condition) ? (void)0 \
                 : (fprintf(stderr, "%s:%d: %s: ", __FILE__, __LINE__, #condition), fprintf(stderr, __VA_ARGS__), \
                    fputc('\n', stderr), abort()))

static inline uint32_t load_word(const uint8_t *bytes)
{
    uint32_t word;

    memcpy(&word, bytes, sizeof(word));
    return word;
}

static inline void store_word(uint8_t *bytes, uint32_t word)
{
    memcpy(bytes, &word, sizeof(word));
}

/* Writes a file, for parsers that take a path. Each fuzzer runs in a folder of its own. */
static inline void write_file(const char *path, const void *data, size_t size)
{
    FILE *file = fopen(path, "wb");

    FUZZ_ASSERT(file && fwrite(data, 1, size, file) == size && !fclose(file), "%s cannot be written", path);
}
