/*
 * Fuzzes shader model 1. The code has no length, so the input is padded with more end tokens than a comment can skip.
 */
#include "fuzz/fuzz.h"
#include "fuzz/translate.h"
#include "shader/legacy.h"

enum { MAX_TOKENS = 4096, PADDING = 0x8010, END = 0xffff };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint32_t tokens[MAX_TOKENS + PADDING];
    static size_t stale = COUNT_OF(tokens);
    size_t count = MIN(size / sizeof(*tokens), MAX_TOKENS);
    struct shader_program *program;
    struct shader_error error = {0};
    struct legacy_shader_info facts;

    while (stale > count)
        tokens[--stale] = END;
    memcpy(tokens, data, count * sizeof(*tokens));
    stale = count;
    if (shader_parse_legacy(tokens, tokens[0] >> 16 & 1 ? SHADER_PIXEL : SHADER_VERTEX, &program, &facts, &error)) {
        FUZZ_ASSERT(error.message[0] && !program, "a refusal names its cause");
        return 0;
    }
    FUZZ_ASSERT((uint16_t)tokens[facts.token_count - 1] == END, "the count of tokens ends with the end");
    translate(program, (uint8_t[8]){0});
    shader_free(program);
    return 0;
}
