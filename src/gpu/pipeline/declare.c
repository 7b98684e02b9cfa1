/* Adds the declarations of declare.h to a shader's SPIR-V. */
#include "gpu/pipeline/declare.h"

#include "gpu/pipeline/compiled.h"
#include "gpu/pipeline/meta.h"
#include "gpu/resource/buffer.h"
#include "shaders/parameters.h"

#include <spirv/unified1/spirv.h>
#include <stdio.h>
#include <string.h>

enum {
    HEADER_WORDS = 5,
    ACCESS_WORDS = sizeof(struct declared_access) / 4,
    INSTRUCTION_WORDS = 1 + (sizeof(DECLARATION_PREFIX) + 3) / 4 + 2 * ACCESS_WORDS,
    MAX_META_ACCESSES = 6,
};

#define AT(shader, member) (offsetof(struct shader##_parameters, member) / 4 + 1)
#define READS(shader, member, ...) {DECLARED_ADDRESS, .reads = true, .word = AT(shader, member), __VA_ARGS__}
#define WRITES(shader, member, ...) {DECLARED_ADDRESS, .writes = true, .word = AT(shader, member), __VA_ARGS__}
#define SAMPLES(shader) \
    {DECLARED_DESCRIPTOR, .reads = true, .word = AT(shader, image), .descriptor_type = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE}
#define FIRST_ROW(texel_size, is_unpacking) \
    .size = (texel_size), .size_words = {AT(depth_stencil, width)}, .if_word = AT(depth_stencil, unpacks), \
    .if_value = (is_unpacking)

static const struct declared_access meta_accesses[META_COUNT][MAX_META_ACCESSES] = {
    [META_COPY] = {READS(copy, from, .size = 4, .size_words = {AT(copy, count)}),
                   WRITES(copy, to, .size = 4, .size_words = {AT(copy, count)})},
    [META_DISPATCH_COUNT] = {READS(dispatch_count, from, .size = 12), READS(dispatch_count, count, .size = 4),
                             WRITES(dispatch_count, to, .size = 12, .size_words = {AT(dispatch_count, max_count)})},
    [META_PRESENT] = {SAMPLES(present), READS(present, gamma, .size = 4), READS(present, overlay, .size = 4)},
    [META_DEPTH_STENCIL] = {READS(depth_stencil, packed, FIRST_ROW(4, true)),
                            WRITES(depth_stencil, depth, FIRST_ROW(4, true)),
                            WRITES(depth_stencil, stencil, FIRST_ROW(1, true)),
                            READS(depth_stencil, depth, FIRST_ROW(4, false)),
                            READS(depth_stencil, stencil, FIRST_ROW(1, false)),
                            WRITES(depth_stencil, packed, FIRST_ROW(4, false))},
    [META_FILL] = {WRITES(fill, address, .start_word = AT(fill, first_byte), .size = 1,
                          .size_words = {AT(fill, end_byte)})},
    [META_RESOLVE_DEPTH] = {SAMPLES(resolve)},
    [META_RESOLVE_FLOAT] = {SAMPLES(resolve)},
    [META_RESOLVE_SINT] = {SAMPLES(resolve)},
    [META_RESOLVE_UINT] = {SAMPLES(resolve)},
    [META_SUM] = {READS(sum, values, .size = 8, .size_words = {AT(sum, count), AT(sum, parts)}),
                  WRITES(sum, results, .size = 8, .size_words = {AT(sum, count)})},
    [META_SAMPLES_TO_COLOUR] = {SAMPLES(copy_samples)},
    [META_SAMPLES_TO_DEPTH] = {SAMPLES(copy_samples)},
};

/* Writes one instruction to zeroed memory, and returns its end. */
static uint32_t *declare(uint32_t *instruction, const struct declared_access *access)
{
    char *text = (char *)&instruction[1];
    uint32_t words[ACCESS_WORDS];

    instruction[0] = INSTRUCTION_WORDS << SpvWordCountShift | SpvOpSourceExtension;
    memcpy(words, access, sizeof(words));
    text += sprintf(text, DECLARATION_PREFIX);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        text += sprintf(text, "%08x", words[i]);
    return instruction + INSTRUCTION_WORDS;
}

static uint32_t *declare_meta(uint32_t *end, const struct gpu_shader *shader, enum meta_shader which)
{
    for (size_t i = 0; i < MAX_META_ACCESSES && meta_accesses[which][i].word; i++) {
        struct declared_access access = meta_accesses[which][i];

        access.push_count = shader->object.device->push_words;
        end = declare(end, &access);
    }
    return end;
}

static uint32_t from_one(uint16_t word)
{
    return word == SHADER_NO_WORD ? 0 : word + 1;
}

static uint32_t *declare_resource(uint32_t *end, const struct gpu_shader *shader, uint32_t index)
{
    const struct shader_resource *resource = &shader->info->resources[index];
    const struct shader_location *location = &shader->locations[index];
    bool is_uav = resource->kind == SHADER_UAV, is_constant = resource->kind == SHADER_CBV;
    enum shader_descriptor_type type =
        is_constant ? SHADER_STORAGE_BUFFER : gpu_descriptor_type(resource->dimension, is_uav);
    struct declared_access access = {
        .source = location->source == SHADER_FROM_ADDRESS ? DECLARED_ADDRESS : DECLARED_DESCRIPTOR,
        .reads = true,
        .writes = resource->written,
        .word = location->source == SHADER_FROM_FIXED_INDEX ? 0 : from_one(location->word),
        .push_first = shader->push_first,
        .push_count = shader->push_count,
        .set = shader->object.device->descriptors.set_of[type],
        .descriptor_type = gpu_descriptor_types[type],
        .index = location->offset,
        .size = MAX(resource->static_size, 4), /* the size of a root SRV or UAV is unknown */
    };

    /* Which descriptors of an array are used is unknown. */
    if (resource->kind == SHADER_SAMPLER || resource->count != 1 || location->source == SHADER_FROM_ROOT)
        return end;
    if (access.source == DECLARED_ADDRESS && is_constant && resource->indexed && from_one(location->size_word)) {
        access.size = GPU_ROW_SIZE;
        access.size_words[0] = from_one(location->size_word);
    }
    *(location->has_side_table ? &access.side_table_word : &access.start_word) = from_one(location->bias_word);
    end = declare(end, &access);
    if (!resource->has_counter || !from_one(location->counter_word))
        return end;

    access.source = location->has_side_table ? DECLARED_SIDE_ADDRESS : DECLARED_ADDRESS;
    *(location->has_side_table ? &access.side_table_word : &access.word) = from_one(location->counter_word);
    access.writes = true;
    access.start_word = 0;
    return declare(end, &access);
}

/* The index of the first word at which SPIR-V allows debug instructions. */
static size_t find_debug_section(const uint32_t *words)
{
    for (size_t at = HEADER_WORDS;; at += words[at] >> SpvWordCountShift) {
        switch (words[at] & SpvOpCodeMask) {
        case SpvOpCapability:
        case SpvOpExtension:
        case SpvOpExtInstImport:
        case SpvOpMemoryModel:
        case SpvOpEntryPoint:
        case SpvOpExecutionMode:
        case SpvOpExecutionModeId:
            break;
        default:
            return at;
        }
    }
}

void gpu_stage_code_declare_accesses(struct stage_code *code)
{
    const struct gpu_shader *shader = code->shader;
    enum meta_shader meta = gpu_meta_shader_of(shader->spirv);
    size_t count = code->size / 4, head = find_debug_section(code->spirv);
    uint32_t *words =
        memory_array(count + (MAX_META_ACCESSES + 2 * shader->info->resource_count) * INSTRUCTION_WORDS, 4);

    if (!words)
        return;
    memcpy(words, code->spirv, head * 4);

    uint32_t *end = meta == META_COUNT ? words + head : declare_meta(words + head, shader, meta);
    /* Stream output's pass-through shader has the reflection of the stage before it, but none of its accesses. */
    for (uint32_t i = 0; shader->stage == shader->info->stage && i < shader->info->resource_count; i++)
        end = declare_resource(end, shader, i);
    memcpy(end, code->spirv + head, (count - head) * 4);

    memory_free(code->translated.words);
    code->spirv = code->translated.words = words;
    code->size = (end - words + count - head) * 4;
}
