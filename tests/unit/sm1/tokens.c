/* Translates shader model 1 and fixed function with the IR validator on, from valid tokens and from corrupted ones. */
#include "harness/test.h"

#include "base/memory.h"
#include "shader/legacy.h"
#include "shader/program.h"

#include <string.h>

enum { MAX_TOKENS = 48, END = 0xffff };

/* clang-format off */
static const struct {
    enum shader_stage stage;
    uint32_t tokens[MAX_TOKENS];
} samples[] = {
    {SHADER_VERTEX,
     {
         0xfffe0101,                                           /* vs.1.1 */
         0x01, 0xb0010000, 0x90000001,                         /* mov a0.x, v1.x */
         0x14, 0xc00f0000, 0x90e40000, 0xa0e42000,             /* m4x4 oPos, v0, c[a0.x] */
         0x10, 0x800f0000, 0x90e40002,                         /* lit r0, v2 */
         0x04, 0xd00f0000, 0x80e40000, 0xa0e40004, 0xa1e40005, /* mad oD0, r0, c4, -c5 */
         0x06, 0xc00f0001, 0x90ff0000,                         /* rcp oFog, v0.w */
         END,
     }},
    {SHADER_PIXEL,
     {
         0xffff0101,                                           /* ps.1.1 */
         0x51, 0xa00f0000, 0x3f800000, 0, 0, 0x3f000000,       /* def c0, 1, 0, 0, 0.5 */
         0x42, 0xb00f0000,                                     /* tex t0 */
         0x43, 0xb00f0001, 0xb0e40000,                         /* texbem t1, t0 */
         0x08, 0x80170000, 0xb4e40000, 0x94e40000,             /* dp3_sat r0.rgb, t0_bx2, v0_bx2 */
         0x40000001, 0x80080000, 0xb0ff0001,                   /* +mov r0.a, t1.a */
         0x50, 0x800f0000, 0x80ff0000, 0xa0e40000, 0x80e40000, /* cnd r0, r0.a, c0, r0 */
         END,
     }},
    {SHADER_PIXEL,
     {
         0xffff0104,                               /* ps.1.4 */
         0x40, 0x80070001, 0xb0e40001,             /* texcrd r1.rgb, t1 */
         0xfffd,                                   /* phase */
         0x42, 0x800f0000, 0x80e40001,             /* texld r0, r1 */
         0x05, 0x810f0000, 0x80e40000, 0x90e40000, /* mul_x2 r0, r0, v0 */
         END,
     }},
};
/* clang-format on */

static void check_translation(struct shader_program *program)
{
    const struct shader_info *info = shader_info(program);
    struct shader_location *locations = memory_zeroed((info->resource_count + 1) * sizeof(*locations));
    const struct shader_target target = {.locations = locations, .push_count = 32};
    struct shader_spirv spirv = {0};
    struct shader_error error = {0};

    for (uint32_t i = 0; i < info->resource_count; i++)
        locations[i].size_word = locations[i].bias_word = locations[i].counter_word = SHADER_NO_WORD;
    enum shader_result result = shader_emit_checked(program, &target, NULL, &spirv, &error);
    CHECK_THAT(result == SHADER_OK, "%s", error.message);
    memory_free(spirv.words);
    memory_free(locations);
    shader_free(program);
}

/* Returns whether the tokens were accepted. Accepted tokens must also translate. */
static bool try_tokens(const uint32_t *tokens, enum shader_stage stage)
{
    struct shader_program *program;
    struct shader_error error = {0};
    struct legacy_shader_info facts;

    if (shader_parse_legacy(tokens, stage, &program, &facts, &error) != SHADER_OK) {
        CHECK(error.message[0]);
        return false;
    }
    check_translation(program);
    return true;
}

TEST(fixed_function_is_valid)
{
    for (unsigned i = 0; i < 4; i++) {
        struct shader_program *program;

        REQUIRE_OK(shader_fixed_function(i & 1 ? SHADER_PIXEL : SHADER_VERTEX, i & 2, &program));
        check_translation(program);
    }
}

TEST(shaders_are_accepted_for_their_own_stage_only)
{
    for (unsigned i = 0; i < COUNT_OF(samples); i++) {
        test_context("sample %u", i);
        CHECK(try_tokens(samples[i].tokens, samples[i].stage));
        CHECK(!try_tokens(samples[i].tokens, samples[i].stage == SHADER_PIXEL ? SHADER_VERTEX : SHADER_PIXEL));
    }
}

/* The code has no length, and a corrupted comment token may skip the end token, so the buffer is padded with more. */
TEST(any_flipped_bit_is_refused_or_translated)
{
    static uint32_t tokens[MAX_TOKENS + (1 << 16)];

    for (unsigned i = 0; i < COUNT_OF(tokens); i++)
        tokens[i] = END;
    for (unsigned i = 0; i < COUNT_OF(samples); i++) {
        for (unsigned bit = 0; samples[i].tokens[bit / 32] != END; bit++) {
            memcpy(tokens, samples[i].tokens, sizeof(samples[i].tokens));
            tokens[bit / 32] ^= 1u << bit % 32;
            test_context("sample %u, bit %u", i, bit);
            try_tokens(tokens, samples[i].stage);
        }
    }
}
