/* Assembles the sections of a SPIR-V module, and deduplicates types, constants and capabilities. */
#include "shader/spirv/writer.h"

#include <string.h>

enum { VERSION_1_6 = 0x10600, MAX_INSTRUCTION_WORDS = 0xffff, MAX_KEY_WORDS = 12 };

struct spirv_entry {
    struct spirv_entry *next;
    uint32_t id, count, key[];
};

static void append(struct spirv_writer *w, enum spirv_section section, SpvOp op, struct spirv_words first,
                   struct spirv_words rest)
{
    typeof(w->sections[0]) *words = &w->sections[section];
    uint32_t count = 1 + first.count + rest.count;

    if (count > MAX_INSTRUCTION_WORDS)
        arena_fail(w->arena, SHADER_UNSUPPORTED, "an instruction is too long for SPIR-V");
    arena_reserve(w->arena, words, words->count + count);
    words->items[words->count++] = count << SpvWordCountShift | op;
    for (uint32_t i = 0; i < first.count; i++)
        words->items[words->count++] = first.items[i];
    for (uint32_t i = 0; i < rest.count; i++)
        words->items[words->count++] = rest.items[i];
}

void spirv_emit(struct spirv_writer *w, enum spirv_section section, SpvOp op, struct spirv_words operands)
{
    append(w, section, op, operands, NO_WORDS);
}

uint32_t spirv_compute(struct spirv_writer *w, SpvOp op, uint32_t type, struct spirv_words operands)
{
    append(w, SPIRV_CODE, op, WORDS(type, w->next_id), operands);
    return w->next_id++;
}

uint32_t *spirv_find(struct spirv_writer *w, struct spirv_words key)
{
    size_t size = key.count * sizeof(uint32_t);
    uint32_t hash = 0;

    for (uint32_t i = 0; i < key.count; i++)
        hash = (hash ^ hash >> 15 ^ key.items[i]) * 0x9e3779b1;

    struct spirv_entry **bucket = &w->keys[(hash ^ hash >> 16) & w->key_mask], *entry = *bucket;

    while (entry && (entry->count != key.count || memcmp(entry->key, key.items, size) != 0))
        entry = entry->next;
    if (!entry) {
        entry = arena_allocate(w->arena, 1, sizeof(*entry) + size);
        entry->next = *bucket;
        entry->count = key.count;
        memcpy(entry->key, key.items, size);
        *bucket = entry;
    }
    return &entry->id;
}

uint32_t spirv_declare_unique(struct spirv_writer *w, SpvOp op, uint32_t type, struct spirv_words operands)
{
    append(w, SPIRV_GLOBALS, op, type ? WORDS(type, w->next_id) : WORDS(w->next_id), operands);
    return w->next_id++;
}

uint32_t spirv_declare(struct spirv_writer *w, SpvOp op, uint32_t type, struct spirv_words operands)
{
    uint32_t key[MAX_KEY_WORDS] = {op, type};

    for (uint32_t i = 0; i < operands.count; i++)
        key[2 + i] = operands.items[i];

    uint32_t *id = spirv_find(w, (struct spirv_words){key, 2 + operands.count});

    if (!*id)
        *id = spirv_declare_unique(w, op, type, operands);
    return *id;
}

static struct spirv_words pack_string(struct spirv_writer *w, const char *text)
{
    size_t length = strlen(text);
    uint32_t *words = ARENA_ARRAY(w->arena, uint32_t, length / 4 + 1);

    memcpy(words, text, length + 1);
    return (struct spirv_words){words, length / 4 + 1};
}

void spirv_use_extension(struct spirv_writer *w, const char *name)
{
    spirv_emit(w, SPIRV_EXTENSIONS, SpvOpExtension, pack_string(w, name));
}

bool spirv_requires(struct spirv_writer *w, SpvCapability capability)
{
    return *spirv_find(w, WORDS(SpvOpCapability, capability));
}

void spirv_require(struct spirv_writer *w, SpvCapability capability)
{
    static const struct {
        SpvCapability capability;
        const char *name;
    } extensions[] = {
        {SpvCapabilityStencilExportEXT, "SPV_EXT_shader_stencil_export"},
        {SpvCapabilityFragmentFullyCoveredEXT, "SPV_EXT_fragment_fully_covered"},
        {SpvCapabilityFragmentShaderPixelInterlockEXT, "SPV_EXT_fragment_shader_interlock"},
        {SpvCapabilityFragmentShaderSampleInterlockEXT, "SPV_EXT_fragment_shader_interlock"},
        {SpvCapabilityFragmentBarycentricKHR, "SPV_KHR_fragment_shader_barycentric"},
        {SpvCapabilityComputeDerivativeGroupLinearKHR, "SPV_KHR_compute_shader_derivatives"},
        {SpvCapabilityInt64ImageEXT, "SPV_EXT_shader_image_int64"},
    };
    uint32_t *declared = spirv_find(w, WORDS(SpvOpCapability, capability));

    if (*declared)
        return;
    *declared = true;
    spirv_emit(w, SPIRV_CAPABILITIES, SpvOpCapability, WORDS(capability));
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        if (extensions[i].capability == capability)
            spirv_use_extension(w, extensions[i].name);
    }
}

static uint32_t scalar_type(struct spirv_writer *w, enum ir_type type)
{
    static const SpvCapability capabilities[] = {[IR_I16] = SpvCapabilityInt16,
                                                 [IR_I64] = SpvCapabilityInt64,
                                                 [IR_F16] = SpvCapabilityFloat16,
                                                 [IR_F64] = SpvCapabilityFloat64,
                                                 [IR_REFERENCE] = 0};

    if (capabilities[type])
        spirv_require(w, capabilities[type]);
    if (ir_is_float(type))
        return TYPE(w, SpvOpTypeFloat, ir_bits(type));
    if (ir_is_integer(type))
        return TYPE(w, SpvOpTypeInt, ir_bits(type), false);
    return spirv_declare(w, type == IR_BOOL ? SpvOpTypeBool : SpvOpTypeVoid, 0, NO_WORDS);
}

uint32_t spirv_type(struct spirv_writer *w, enum ir_type type)
{
    if (!w->types[type]) {
        uint32_t scalar = scalar_type(w, ir_scalar_type(type));

        w->types[type] = ir_length(type) > 1 ? TYPE(w, SpvOpTypeVector, scalar, ir_length(type)) : scalar;
    }
    return w->types[type];
}

uint32_t spirv_signed_type(struct spirv_writer *w, enum ir_type type)
{
    uint32_t scalar = TYPE(w, SpvOpTypeInt, ir_bits(type), true);

    return ir_length(type) > 1 ? TYPE(w, SpvOpTypeVector, scalar, ir_length(type)) : scalar;
}

uint32_t spirv_array_type(struct spirv_writer *w, uint32_t element, uint32_t length)
{
    return TYPE(w, SpvOpTypeArray, element, spirv_uint(w, length));
}

uint32_t spirv_uint(struct spirv_writer *w, uint32_t number)
{
    return spirv_declare(w, SpvOpConstant, spirv_type(w, IR_I32), WORDS(number));
}

static uint32_t declare_constant(struct spirv_writer *w, enum ir_type type, uint64_t bits)
{
    uint32_t scalar_id = spirv_type(w, ir_scalar_type(type)), id;

    if (ir_scalar_type(type) == IR_BOOL)
        id = spirv_declare(w, bits ? SpvOpConstantTrue : SpvOpConstantFalse, scalar_id, NO_WORDS);
    else
        id = spirv_declare(w, SpvOpConstant, scalar_id, ir_bits(type) > 32 ? WORDS(bits, bits >> 32) : WORDS(bits));
    if (ir_length(type) == 1)
        return id;
    return spirv_declare(w, SpvOpConstantComposite, spirv_type(w, type),
                         (struct spirv_words){(uint32_t[]){id, id, id, id}, ir_length(type)});
}

uint32_t spirv_id(struct spirv_writer *w, const struct ir_value *value)
{
    if (!w->ids[value->number] && ir_is_constant(value))
        w->ids[value->number] = declare_constant(w, value->type, value->literal);
    return w->ids[value->number];
}

uint32_t spirv_variable(struct spirv_writer *w, SpvStorageClass storage, uint32_t type, uint32_t initialiser)
{
    uint32_t id = spirv_declare_unique(w, SpvOpVariable, TYPE(w, SpvOpTypePointer, storage, type),
                                       initialiser ? WORDS(storage, initialiser) : WORDS(storage));

    arena_push(w->arena, &w->interface, id);
    return id;
}

uint32_t spirv_access_chain(struct spirv_writer *w, SpvStorageClass storage, uint32_t type, struct spirv_words path)
{
    return spirv_compute(w, SpvOpAccessChain, TYPE(w, SpvOpTypePointer, storage, type), path);
}

static void write_preamble(struct spirv_writer *w, SpvExecutionModel model)
{
    bool has_addresses = spirv_requires(w, SpvCapabilityPhysicalStorageBufferAddresses);
    struct spirv_words name = pack_string(w, "main");

    append(w, SPIRV_PREAMBLE, SpvOpExtInstImport, WORDS(SPIRV_GLSL_ID), pack_string(w, "GLSL.std.450"));
    spirv_emit(w, SPIRV_PREAMBLE, SpvOpMemoryModel,
               WORDS(has_addresses ? SpvAddressingModelPhysicalStorageBuffer64 : SpvAddressingModelLogical,
                     SpvMemoryModelGLSL450));
    append(w, SPIRV_PREAMBLE, SpvOpEntryPoint, WORDS(model, SPIRV_MAIN_ID, name.items[0], name.items[1]),
           (struct spirv_words){w->interface.items, w->interface.count});
}

void spirv_finish(struct spirv_writer *w, SpvExecutionModel model, struct shader_spirv *spirv)
{
    const uint32_t header[] = {SpvMagicNumber, VERSION_1_6, 0, w->next_id, 0};
    size_t count = COUNT_OF(header);

    write_preamble(w, model);
    for (unsigned i = 0; i < SPIRV_SECTION_COUNT; i++)
        count += w->sections[i].count;
    if (!(spirv->words = memory_uninitialised(count * sizeof(uint32_t))))
        arena_fail(w->arena, SHADER_OUT_OF_MEMORY, "memory ran out");
    memcpy(spirv->words, header, sizeof(header));
    spirv->count = COUNT_OF(header);
    for (unsigned i = 0; i < SPIRV_SECTION_COUNT; i++) {
        if (w->sections[i].count)
            memcpy(spirv->words + spirv->count, w->sections[i].items, w->sections[i].count * sizeof(uint32_t));
        spirv->count += w->sections[i].count;
    }
}
