/*
 * Fuzzes DXBC and DXIL, which differ only in their corpus. A mutation would hardly ever pass the checksum and the size
 * checks, so those fields are fixed up. The input's checksum bytes choose the bindings and the variant instead.
 */
#include "shader/container.h"
#include "fuzz/fuzz.h"
#include "fuzz/translate.h"

enum { SIZE_AT = 24, PART_COUNT_AT = 28, PART_HEADER_SIZE = 8, DXIL_HEADER_SIZE = 24, MAX_INSTANCES = 8 };

/* Extends the last part to the end of the input. The seeds have their code there, so the code can grow and shrink. */
static void stretch_last_part(uint8_t *code, size_t size)
{
    uint64_t offset_at = PART_COUNT_AT + 4ull * load_word(code + PART_COUNT_AT);
    uint64_t offset = range_fits(offset_at, 4, size) ? load_word(code + offset_at) : size;

    if (!range_fits(offset, PART_HEADER_SIZE + DXIL_HEADER_SIZE, size))
        return;

    uint8_t *part = code + offset + PART_HEADER_SIZE;
    uint32_t part_size = code + size - part;
    store_word(part - 4, part_size);
    store_word(part + 4, part_size / 4);
    if (!memcmp(part - PART_HEADER_SIZE, "DXIL", 4))
        store_word(part + 20, part_size - DXIL_HEADER_SIZE);
}

/* The instance and class names come from the seed that uses class linkage. */
static void link_classes(const struct shader_program *program, const uint8_t *choices)
{
    static const char *const names[] = {"halve", "shift", "triple"}, *const types[] = {"Scale", "Shift"};
    struct shader_class_instance instances[MAX_INSTANCES] = {0};
    uint32_t count = MIN(shader_info(program)->interface_count, MAX_INSTANCES);
    struct shader_program *linked;

    for (uint32_t i = 0; i < count; i++) {
        instances[i].type_name = types[(choices[6] + i) % COUNT_OF(types)];
        instances[i].instance_name = choices[5] >> i & 1 ? NULL : names[(choices[6] + i) % COUNT_OF(names)];
        instances[i].instance_index = choices[7];
    }
    if (count && !shader_link_classes(program, instances, count, &linked, NULL)) {
        translate(linked, choices);
        shader_free(linked);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t *code = memory_copy_of(data, size), choices[CONTAINER_CHECKSUM_SIZE] = {0};
    struct shader_signature inputs;
    struct shader_program *program;
    struct shader_error error = {0};

    if (size >= CONTAINER_HEADER_SIZE) {
        memcpy(choices, code + CONTAINER_CHECKSUM_OFFSET, sizeof(choices));
        store_word(code + SIZE_AT, size);
        if (choices[15] != UINT8_MAX)
            stretch_last_part(code, size);
        container_checksum(code, size, code + CONTAINER_CHECKSUM_OFFSET);
    }
    if (choices[14] && !shader_parse_inputs(code, size, &inputs, NULL))
        memory_free((void *)inputs.elements);

    enum shader_result result = shader_parse(code, size, &program, &error);
    memory_free(code);
    FUZZ_ASSERT(result ? error.message[0] && !program : !!program, "a refusal names its cause");
    if (program) {
        translate(program, choices);
        link_classes(program, choices);
    }
    shader_free(program);
    return 0;
}
