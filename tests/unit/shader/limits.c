/* Tests the limits in docs/reliability.md: a shader just within a limit is accepted, and one past it is refused. */
#include "harness/test.h"

#include "base/containers/vector.h"
#include "shader/container.h"
#include "shader/legacy.h"

#include <string.h>

static VECTOR(uint32_t) tokens;

static void repeat(unsigned times, const uint32_t *words, size_t count)
{
    for (size_t i = 0; i < times * count; i++)
        REQUIRE(vector_push(&tokens, words[i % count]));
}

#define REPEAT(times, ...) repeat(times, (const uint32_t[]){__VA_ARGS__}, COUNT_OF(((const uint32_t[]){__VA_ARGS__})))
#define OPCODE(number, length) ((number) | (length) << 24)

enum { BREAK = 2, CALL = 4, END_LOOP = 22, LABEL = 44, LOOP = 48, NOP = 58, RETURN = 62, THREAD_GROUP = 155 };
enum { LABEL_OPERAND = 0x0010a000, HEADER_WORDS = 11 };

static void begin_compute_shader(void)
{
    REPEAT(1, 0x43425844, 0, 0, 0, 0, 1, 0, 1, 36, 0x58454853, 0, 0x50050, 0, OPCODE(THREAD_GROUP, 4), 1, 1, 1);
}

static bool finish_parse(enum shader_result result, struct shader_program *program, const struct shader_error *error)
{
    CHECK(!result || error->message[0]);
    shader_free(program);
    vector_free(&tokens);
    return !result;
}

static bool is_accepted(void)
{
    struct shader_program *program;
    struct shader_error error = {0};
    uint32_t *words = tokens.items, size = tokens.count * sizeof(*words);

    words[6] = size;
    words[HEADER_WORDS - 1] = size - HEADER_WORDS * sizeof(*words);
    words[HEADER_WORDS + 1] = tokens.count - HEADER_WORDS;
    container_checksum(words, size, (uint8_t *)(words + 1));

    enum shader_result result = shader_parse(words, size, &program, &error);
    return finish_parse(result, program, &error);
}

TEST(control_flow_may_be_a_thousand_deep)
{
    for (unsigned depth = 990; depth < 1020; depth += 20) {
        begin_compute_shader();
        REPEAT(depth, OPCODE(LOOP, 1));
        REPEAT(depth, OPCODE(BREAK, 1), OPCODE(END_LOOP, 1));
        REPEAT(1, OPCODE(RETURN, 1));
        CHECK_EQUAL(is_accepted(), depth < 1000);
    }
}

static bool accepts_calls(unsigned depth, unsigned each)
{
    begin_compute_shader();
    for (unsigned label = 0; label < depth; label++) {
        REPEAT(each, OPCODE(CALL, 3), LABEL_OPERAND, label);
        REPEAT(1, OPCODE(RETURN, 1), OPCODE(LABEL, 3), LABEL_OPERAND, label);
    }
    REPEAT(1, OPCODE(NOP, 1), OPCODE(RETURN, 1));
    return is_accepted();
}

TEST(call_depth_and_inlined_size_are_limited)
{
    CHECK(accepts_calls(30, 1));
    CHECK(!accepts_calls(34, 1));
    CHECK(accepts_calls(8, 2));
    CHECK(!accepts_calls(30, 2));
}

TEST(shader_model_1_may_have_4096_instructions)
{
    for (unsigned count = 4096; count <= 4097; count++) {
        struct shader_program *program;
        struct shader_error error = {0};

        REPEAT(1, 0xfffe0101);
        REPEAT(count, 1, 0xc00f0000, 0x90e40000); /* mov oPos, v0 */
        REPEAT(1, 0xffff);

        enum shader_result result =
            shader_parse_legacy(tokens.items, SHADER_VERTEX, &program, &(struct legacy_shader_info){0}, &error);
        CHECK_EQUAL(finish_parse(result, program, &error), count == 4096);
    }
}
