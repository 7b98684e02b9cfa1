/* Writes accesses to buffers, addresses, push constants and arrays. */
#include "shader/spirv/writer.h"

enum access { READ_ONLY = 1, WRITE_ONLY = 2, COHERENT = 4, ALIASED = 8 };

static const struct ir_layout packed_layout;

static uint32_t wrap_in_struct(struct spirv_writer *w, uint32_t member, uint32_t offset)
{
    uint32_t structure = spirv_declare_unique(w, SpvOpTypeStruct, 0, WORDS(member));

    spirv_emit(w, SPIRV_DECORATIONS, SpvOpMemberDecorate, WORDS(structure, 0, SpvDecorationOffset, offset));
    return structure;
}

/* Declares a Block that holds one array, a runtime array if `length` is zero. With an offset, elements are structs. */
static uint32_t block_type(struct spirv_writer *w, enum ir_type element, struct ir_layout layout, uint32_t length,
                           bool read_only)
{
    uint32_t stride = layout.stride ? layout.stride : ir_size(element);
    uint32_t *block = spirv_find(w, WORDS(SPIRV_KEY_BLOCK, element, stride, layout.offset, length, read_only));

    if (*block)
        return *block;

    uint32_t type = layout.offset ? wrap_in_struct(w, spirv_type(w, element), layout.offset) : spirv_type(w, element);
    uint32_t array = length ? spirv_declare_unique(w, SpvOpTypeArray, 0, WORDS(type, spirv_uint(w, length)))
                            : spirv_declare_unique(w, SpvOpTypeRuntimeArray, 0, WORDS(type));

    if (ir_bits(element) == 16)
        spirv_require(w, SpvCapabilityStorageBuffer16BitAccess);
    *block = wrap_in_struct(w, array, 0);
    DECORATE(w, array, SpvDecorationArrayStride, stride);
    DECORATE(w, *block, SpvDecorationBlock);
    /* NonWritable and Restrict together let a driver reorder the loads, and use its scalar unit for them. */
    if (read_only) {
        spirv_emit(w, SPIRV_DECORATIONS, SpvOpMemberDecorate, WORDS(*block, 0, SpvDecorationNonWritable));
        spirv_emit(w, SPIRV_DECORATIONS, SpvOpMemberDecorate, WORDS(*block, 0, SpvDecorationRestrict));
    }
    return *block;
}

static uint32_t descriptor_array(struct spirv_writer *w, const struct ir_resource *resource,
                                 struct spirv_descriptor_access access, SpvStorageClass storage)
{
    static const SpvDecoration decorations[] = {SpvDecorationNonWritable, SpvDecorationNonReadable,
                                                SpvDecorationCoherent, SpvDecorationAliased};
    unsigned flags = 0;

    /* A shader may reach one UAV through several bindless arrays, and drivers assume no aliasing unless told. */
    if (resource->info.kind == SHADER_UAV)
        flags = ALIASED | (resource->info.written ? 0 : READ_ONLY) | (resource->read ? 0 : WRITE_ONLY) |
                (resource->coherent ? COHERENT : 0);

    uint32_t *variable = spirv_find(w, WORDS(SPIRV_KEY_DESCRIPTORS, access.type, flags));

    if (*variable)
        return *variable;
    spirv_require(w, SpvCapabilityRuntimeDescriptorArray);
    *variable = spirv_variable(w, storage, TYPE(w, SpvOpTypeRuntimeArray, access.type), 0);
    DECORATE(w, *variable, SpvDecorationDescriptorSet, w->target->arrays[access.array].set);
    DECORATE(w, *variable, SpvDecorationBinding, w->target->arrays[access.array].binding);
    for_each_bit (bit, flags)
        DECORATE(w, *variable, decorations[bit]);
    return *variable;
}

uint32_t spirv_descriptor(struct spirv_writer *w, const struct ir_value *descriptor,
                          struct spirv_descriptor_access access)
{
    static const struct {
        SpvCapability dynamic, non_uniform;
    } indexing[SHADER_DESCRIPTOR_TYPE_COUNT] = {
        [SHADER_SAMPLED_IMAGE] = {SpvCapabilitySampledImageArrayDynamicIndexing,
                                  SpvCapabilitySampledImageArrayNonUniformIndexing},
        [SHADER_STORAGE_IMAGE] = {SpvCapabilityStorageImageArrayDynamicIndexing,
                                  SpvCapabilityStorageImageArrayNonUniformIndexing},
        [SHADER_UNIFORM_TEXEL_BUFFER] = {SpvCapabilityUniformTexelBufferArrayDynamicIndexing,
                                         SpvCapabilityUniformTexelBufferArrayNonUniformIndexing},
        [SHADER_STORAGE_TEXEL_BUFFER] = {SpvCapabilityStorageTexelBufferArrayDynamicIndexing,
                                         SpvCapabilityStorageTexelBufferArrayNonUniformIndexing},
        [SHADER_STORAGE_BUFFER] = {SpvCapabilityStorageBufferArrayDynamicIndexing,
                                   SpvCapabilityStorageBufferArrayNonUniformIndexing},
        [SHADER_SAMPLER_DESCRIPTOR] = {SpvCapabilitySampledImageArrayDynamicIndexing,
                                       SpvCapabilitySampledImageArrayNonUniformIndexing},
    };
    SpvStorageClass storage =
        access.array == SHADER_STORAGE_BUFFER ? SpvStorageClassStorageBuffer : SpvStorageClassUniformConstant;
    uint32_t path[5] = {descriptor_array(w, descriptor->resource, access, storage),
                        spirv_id(w, descriptor->operands[0])};

    for (uint32_t i = 0; i < access.path.count; i++)
        path[2 + i] = access.path.items[i];

    uint32_t pointer = spirv_access_chain(w, storage, access.pointee ? access.pointee : access.type,
                                          (struct spirv_words){path, 2 + access.path.count});

    spirv_require(w, indexing[access.array].dynamic);
    if (descriptor->flags & IR_NON_UNIFORM) {
        spirv_require(w, SpvCapabilityShaderNonUniform);
        spirv_require(w, indexing[access.array].non_uniform);
        DECORATE(w, pointer, SpvDecorationNonUniform);
    }
    return pointer;
}

static uint32_t array_contents(struct spirv_writer *w, const struct ir_array *array, uint32_t type, uint32_t length)
{
    uint32_t *elements = ARENA_ARRAY(w->arena, uint32_t, length), element_type = spirv_type(w, array->type);
    uint32_t width = ir_length(array->type);

    for (uint32_t i = 0; i < length; i++) {
        uint32_t components[4] = {0};

        for (uint32_t j = 0; j < width && i < array->length; j++)
            components[j] = spirv_id(w, array->contents[i * width + j]);
        if (i >= array->length)
            elements[i] = spirv_declare(w, SpvOpConstantNull, element_type, NO_WORDS);
        else if (width > 1)
            elements[i] =
                spirv_declare(w, SpvOpConstantComposite, element_type, (struct spirv_words){components, width});
        else
            elements[i] = components[0];
    }
    return spirv_declare_unique(w, SpvOpConstantComposite, type, (struct spirv_words){elements, length});
}

static uint32_t array_element(struct spirv_writer *w, const struct ir_value *reference, uint32_t index)
{
    const struct ir_array *array = reference->array;
    SpvStorageClass storage = array->shared ? SpvStorageClassWorkgroup : SpvStorageClassPrivate;
    uint32_t *variable = spirv_find(w, WORDS(SPIRV_KEY_ARRAY, reference->literal, reference->literal >> 32));

    if (!*variable) {
        /* lower_arithmetic relies on the spare elements. */
        uint32_t length = array->length + (array->shared ? 0 : 2), initialiser = 0;
        uint32_t type = spirv_array_type(w, spirv_type(w, array->type), length);

        if (array->contents)
            initialiser = array_contents(w, array, type, length);
        else if (!array->shared)
            initialiser = spirv_declare(w, SpvOpConstantNull, type, NO_WORDS);
        *variable = spirv_variable(w, storage, type, initialiser);
    }
    return spirv_access_chain(w, storage, spirv_type(w, array->type), WORDS(*variable, index));
}

static struct ir_layout layout_of(const struct ir_value *access)
{
    return access->op == IR_ATOMIC ? packed_layout : access->layout;
}

static uint32_t alignment_of(const struct ir_value *access, enum ir_type type)
{
    return layout_of(access).stride ? layout_of(access).stride : ir_size(type);
}

static uint32_t block_pointer_type(struct spirv_writer *w, const struct ir_value *address, enum ir_type element,
                                   uint32_t length)
{
    spirv_require(w, SpvCapabilityPhysicalStorageBufferAddresses);
    return TYPE(w, SpvOpTypePointer, SpvStorageClassPhysicalStorageBuffer,
                block_type(w, element, packed_layout, length, !address->literal));
}

static uint32_t element_of_block(struct spirv_writer *w, uint32_t block, enum ir_type type, uint32_t index)
{
    return spirv_access_chain(w, SpvStorageClassPhysicalStorageBuffer, spirv_type(w, type),
                              WORDS(block, spirv_uint(w, 0), index));
}

/*
 * Adds a 32-bit unsigned byte offset, which is free on GPUs. An access chain's index is signed, and scaled in 64 bits.
 */
static uint32_t add_offset(struct spirv_writer *w, const struct ir_value *access, enum ir_type type)
{
    const struct ir_value *address = access->operands[0];
    uint32_t wide = spirv_type(w, IR_I64);
    uint32_t offset = COMPUTE(w, SpvOpIMul, spirv_type(w, IR_I32), spirv_id(w, access->operands[1]),
                              spirv_uint(w, alignment_of(access, type)));
    uint32_t base = COMPUTE(w, SpvOpBitcast, wide, spirv_id(w, address->operands[0]));
    uint32_t sum = COMPUTE(w, SpvOpIAdd, wide, base, COMPUTE(w, SpvOpUConvert, wide, offset));

    return element_of_block(w, COMPUTE(w, SpvOpConvertUToPtr, block_pointer_type(w, address, type, 1), sum), type,
                            spirv_uint(w, 0));
}

/* With a stride in the layout, the index counts scalars, and a vector may begin at any scalar. */
static uint32_t pointer_from_address(struct spirv_writer *w, const struct ir_value *access, enum ir_type type)
{
    const struct ir_value *address = access->operands[0];
    enum ir_type element = layout_of(access).stride ? ir_scalar_type(type) : type;

    if (w->target->features.has_int64 && !ir_is_constant(access->operands[1]))
        return add_offset(w, access, type);

    uint32_t block =
        COMPUTE(w, SpvOpBitcast, block_pointer_type(w, address, element, 0), spirv_id(w, address->operands[0]));
    uint32_t pointer = element_of_block(w, block, element, spirv_id(w, access->operands[1]));

    if (element == type)
        return pointer;
    return element_of_block(w, COMPUTE(w, SpvOpBitcast, block_pointer_type(w, address, type, 1), pointer), type,
                            spirv_uint(w, 0));
}

/* Returns a pointer to element `operands[1]` of the memory that `operands[0]` refers to, as an array of `type`. */
static uint32_t element_pointer(struct spirv_writer *w, const struct ir_value *access, enum ir_type type)
{
    const struct ir_value *base = access->operands[0];
    uint32_t index = spirv_id(w, access->operands[1]), member = spirv_uint(w, 0);

    if (base->op == IR_ARRAY)
        return array_element(w, base, index);
    if (base->op == IR_ADDRESS)
        return pointer_from_address(w, access, type);

    struct ir_layout layout = layout_of(access);
    uint32_t block = block_type(w, type, layout, 0, base->resource->info.kind != SHADER_UAV);

    return spirv_descriptor(
        w, base,
        (struct spirv_descriptor_access){SHADER_STORAGE_BUFFER,
                                         block,
                                         spirv_type(w, type),
                                         {(uint32_t[]){member, index, member}, layout.offset ? 3 : 2}});
}

static uint32_t write_load(struct spirv_writer *w, const struct ir_value *load)
{
    uint32_t pointer = element_pointer(w, load, load->type), type = spirv_type(w, load->type);

    if (load->operands[0]->op == IR_ADDRESS)
        return COMPUTE(w, SpvOpLoad, type, pointer, SpvMemoryAccessAlignedMask, alignment_of(load, load->type));
    return COMPUTE(w, SpvOpLoad, type, pointer);
}

static void write_store(struct spirv_writer *w, const struct ir_value *store)
{
    const struct ir_value *data = store->operands[2];
    uint32_t pointer = element_pointer(w, store, data->type);

    if (store->operands[0]->op == IR_ADDRESS)
        EMIT(w, SpvOpStore, pointer, spirv_id(w, data), SpvMemoryAccessAlignedMask, alignment_of(store, data->type));
    else
        EMIT(w, SpvOpStore, pointer, spirv_id(w, data));
}

uint32_t spirv_atomic(struct spirv_writer *w, const struct ir_value *atomic, uint32_t pointer, uint32_t type)
{
    static const SpvOp instructions[] = {SpvOpAtomicIAdd, SpvOpAtomicAnd,  SpvOpAtomicOr,
                                         SpvOpAtomicXor,  SpvOpAtomicSMin, SpvOpAtomicSMax,
                                         SpvOpAtomicUMin, SpvOpAtomicUMax, SpvOpAtomicExchange};
    uint32_t arguments[2] = {0};
    bool casts = type != spirv_type(w, atomic->type);
    uint32_t scope = spirv_uint(w, atomic->operands[0]->op == IR_ARRAY ? SpvScopeWorkgroup : SpvScopeDevice);
    uint32_t relaxed = spirv_uint(w, SpvMemorySemanticsMaskNone), old;

    if (atomic->type == IR_I64)
        spirv_require(w, SpvCapabilityInt64Atomics);
    for (unsigned i = 0; i < 2 && atomic->operands[2 + i]; i++) {
        arguments[i] = spirv_id(w, atomic->operands[2 + i]);
        if (casts)
            arguments[i] = COMPUTE(w, SpvOpBitcast, type, arguments[i]);
    }
    if (atomic->literal == IR_ATOMIC_COMPARE_EXCHANGE)
        old =
            COMPUTE(w, SpvOpAtomicCompareExchange, type, pointer, scope, relaxed, relaxed, arguments[0], arguments[1]);
    else
        old = COMPUTE(w, instructions[atomic->literal], type, pointer, scope, relaxed, arguments[0]);
    return casts ? COMPUTE(w, SpvOpBitcast, spirv_type(w, atomic->type), old) : old;
}

static uint32_t write_buffer_size(struct spirv_writer *w, const struct ir_value *buffer)
{
    uint32_t block = block_type(w, IR_I32, packed_layout, 0, buffer->resource->info.kind != SHADER_UAV);
    uint32_t pointer =
        spirv_descriptor(w, buffer, (struct spirv_descriptor_access){SHADER_STORAGE_BUFFER, .type = block});
    uint32_t type = spirv_type(w, IR_I32);

    return COMPUTE(w, SpvOpIMul, type, COMPUTE(w, SpvOpArrayLength, type, pointer, 0), spirv_uint(w, 4));
}

/*
 * The push constant block ends at the last word that is read, so that it lies within any range that the caller
 * declares.
 */
static uint32_t push_constant_count(const struct spirv_writer *w)
{
    uint32_t count = 1;

    ir_for_each_block (block, w->module) {
        ir_for_each_value (value, block) {
            if (value->op != IR_PUSH_CONSTANT)
                continue;

            uint32_t end = ir_is_constant(value->operands[0]) ? value->operands[0]->literal + 1
                                                              : (uint32_t)w->target->push_first + w->target->push_count;

            count = MAX(count, end);
        }
    }
    return count;
}

static uint32_t write_push_constant(struct spirv_writer *w, const struct ir_value *value)
{
    uint32_t *variable = spirv_find(w, WORDS(SPIRV_KEY_PUSH_CONSTANTS)), type = spirv_type(w, IR_I32);

    if (!*variable)
        *variable = spirv_variable(w, SpvStorageClassPushConstant,
                                   block_type(w, IR_I32, packed_layout, push_constant_count(w), false), 0);
    return COMPUTE(w, SpvOpLoad, type,
                   spirv_access_chain(w, SpvStorageClassPushConstant, type,
                                      WORDS(*variable, spirv_uint(w, 0), spirv_id(w, value->operands[0]))));
}

static uint32_t write_specialisation(struct spirv_writer *w, const struct ir_value *value)
{
    uint32_t *constant = spirv_find(w, WORDS(SpvOpSpecConstant, value->literal)), type = spirv_type(w, value->type);

    if (*constant)
        return *constant;
    *constant = value->type == IR_BOOL ? spirv_declare_unique(w, SpvOpSpecConstantFalse, type, NO_WORDS)
                                       : spirv_declare_unique(w, SpvOpSpecConstant, type, WORDS(0));
    DECORATE(w, *constant, SpvDecorationSpecId, value->literal);
    return *constant;
}

uint32_t spirv_write_memory(struct spirv_writer *w, const struct ir_value *value)
{
    switch (value->op) {
    case IR_LOAD_ELEMENT:
    case IR_LOAD_ROW:
    case IR_LOAD_BUFFER:
        return write_load(w, value);
    case IR_STORE_ELEMENT:
    case IR_STORE_BUFFER:
        write_store(w, value);
        return 0;
    case IR_ATOMIC:
        if (value->operands[0]->op == IR_DESCRIPTOR && value->operands[0]->resource->info.dimension > SHADER_RAW_BUFFER)
            return spirv_write_image(w, value);
        return spirv_atomic(w, value, element_pointer(w, value, value->type), spirv_type(w, value->type));
    case IR_BUFFER_SIZE:
        return write_buffer_size(w, value->operands[0]);
    case IR_PUSH_CONSTANT:
        return write_push_constant(w, value);
    case IR_SPEC_CONSTANT:
        return write_specialisation(w, value);
    default:
        /* References are rematerialised at each use, since SPIR-V restricts where pointers and images may flow. */
        return 0;
    }
}
