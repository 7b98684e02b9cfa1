/* Translates the shader tests' bytecode, intact and corrupted, under the sanitizers and the IR validator. */
#include "harness/test.h"
#include "shader/program.h"
#include "shader/unit/target.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

enum { SIZE_LIMIT = 256 * KIB, SIZE_OFFSET = 24 };

struct sample {
    const char *path;
    uint8_t *code;
    size_t size;
};

static void for_each_sample(void (*visit)(const struct sample *sample))
{
    static uint8_t code[SIZE_LIMIT];
    const char *folder = getenv("SHADER_TEST_BYTECODE");
    char pattern[512];
    glob_t found;

    REQUIRE(folder);
    snprintf(pattern, sizeof(pattern), "%s/*.bin", folder);
    REQUIRE_OK(glob(pattern, 0, NULL, &found));
    for (size_t i = 0; i < found.gl_pathc; i++) {
        FILE *file = fopen(found.gl_pathv[i], "rb");
        struct sample sample = {found.gl_pathv[i], code, file ? fread(code, 1, sizeof(code), file) : 0};

        test_context("%s", sample.path);
        if (CHECK(file && !fclose(file)))
            visit(&sample);
    }
    globfree(&found);
}

static void save(const char *path, unsigned style, struct shader_spirv spirv)
{
    char name[512];

    snprintf(name, sizeof(name), "%s.%u.spv", path, style);

    FILE *file = fopen(name, "wb");

    if (CHECK(file)) {
        CHECK_EQUAL(fwrite(spirv.words, sizeof(uint32_t), spirv.count, file), spirv.count);
        fclose(file);
    }
}

/* The SPIR-V is left beside `path`, for spirv-val. */
static enum shader_result emit(const struct shader_program *program, enum binding_style style, const char *path,
                               struct shader_error *error)
{
    struct shader_target target = make_target(shader_info(program), style);
    struct shader_spirv spirv;
    enum shader_result result =
        shader_emit_checked(program, &target, getenv("SHADER_TEST_LISTING") ? stdout : NULL, &spirv, error);

    if (path && !result)
        save(path, style, spirv);
    memory_free(spirv.words);
    memory_free((void *)target.locations);
    return result;
}

static void translate(const struct sample *sample)
{
    struct shader_program *program;
    struct shader_error error = {0};

    if (!CHECK_THAT(!shader_parse(sample->code, sample->size, &program, &error), "%s", error.message))
        return;
    for (enum binding_style style = 0; style < BINDING_STYLE_COUNT; style++)
        CHECK_THAT(!emit(program, style, sample->path, &error), "%s", error.message);
    shader_free(program);
}

TEST(every_pass_leaves_valid_code)
{
    for_each_sample(translate);
}

/* Copies into an allocation of exactly `size` bytes, so that the sanitizer sees a read past the end. */
static uint8_t *truncated_copy(const struct sample *sample, uint32_t size)
{
    uint8_t *copy = memory_copy_of(sample->code, size);

    REQUIRE(copy);
    if (size >= CONTAINER_HEADER_SIZE)
        memcpy(copy + SIZE_OFFSET, &size, sizeof(size));
    return copy;
}

static void check_truncations_are_refused(const struct sample *sample)
{
    struct shader_program *program;

    for (uint32_t size = 0; size < sample->size; size += 1 + size / 4) {
        uint8_t *copy = truncated_copy(sample, size);

        if (size >= CONTAINER_HEADER_SIZE)
            container_checksum(copy, size, copy + CONTAINER_CHECKSUM_OFFSET);
        CHECK_EQUAL(shader_parse(copy, size, &program, NULL), SHADER_MALFORMED);
        memory_free(copy);
    }
    sample->code[sample->size - 1] ^= 1;
    CHECK_EQUAL(shader_parse(sample->code, sample->size, &program, NULL), SHADER_MALFORMED);
}

TEST(truncated_bytecode_and_bad_checksums_are_refused)
{
    for_each_sample(check_truncations_are_refused);
}

static uint32_t random_below(uint32_t limit)
{
    static uint64_t state;

    state = state * 6364136223846793005u + 1442695040888963407u;
    return (state >> 32) * limit >> 32;
}

/* Picks a byte to corrupt, usually in the code part: much of a container is parts that are never read. */
static size_t pick_offset_to_corrupt(const struct sample *sample)
{
    const uint8_t *code = NULL;
    uint32_t size;

    for (const char *tag = "SHEXSHDRDXIL"; *tag; tag += 4) {
        for (const uint8_t *at = sample->code; (at = memmem(at, sample->code + sample->size - at, tag, 4)); at++)
            code = code && (*tag == 'S' || at - code == 16) ? code : at;
    }
    if (!code || !random_below(8))
        return random_below(sample->size);
    memcpy(&size, code + 4, sizeof(size));
    return (code - sample->code + 8 + random_below(size)) % sample->size;
}

static void corrupt(const struct sample *sample)
{
    const char *wanted = getenv("SHADER_TEST_MUTATIONS");

    for (unsigned long round = 0; round < (wanted ? strtoul(wanted, NULL, 10) : 40); round++) {
        uint8_t *copy = truncated_copy(sample, sample->size);
        struct shader_program *program;
        struct shader_error error = {0};

        for (unsigned flips = 1 + random_below(2); flips--;)
            copy[pick_offset_to_corrupt(sample)] ^= 1 << random_below(8);
        container_checksum(copy, sample->size, copy + CONTAINER_CHECKSUM_OFFSET);
        if (shader_parse(copy, sample->size, &program, &error))
            CHECK(error.message[0] && !program);
        else
            CHECK_THAT(emit(program, round % BINDING_STYLE_COUNT, NULL, &error) != SHADER_MALFORMED,
                       "parsing let this pass: %s", error.message);
        shader_free(program);
        memory_free(copy);
    }
}

TEST(corrupted_bytecode_is_refused_or_translated)
{
    for_each_sample(corrupt);
}
