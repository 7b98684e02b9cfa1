/* Writes sampling, and the other operations on images and typed buffers. */
#include "shader/spirv/writer.h"

static const struct {
    SpvDim dimension;
    bool arrayed;
    SpvCapability sampled, storage;
} shapes[] = {
    [SHADER_TYPED_BUFFER] = {SpvDimBuffer, false, SpvCapabilitySampledBuffer, SpvCapabilityImageBuffer},
    [SHADER_1D] = {SpvDim1D, false, SpvCapabilitySampled1D, SpvCapabilityImage1D},
    [SHADER_1D_ARRAY] = {SpvDim1D, true, SpvCapabilitySampled1D, SpvCapabilityImage1D},
    [SHADER_2D] = {SpvDim2D, false},
    [SHADER_2D_ARRAY] = {SpvDim2D, true},
    [SHADER_2D_MULTISAMPLED] = {SpvDim2D, false},
    [SHADER_2D_MULTISAMPLED_ARRAY] = {SpvDim2D, true},
    [SHADER_3D] = {SpvDim3D, false},
    [SHADER_CUBE] = {SpvDimCube, false},
    [SHADER_CUBE_ARRAY] = {SpvDimCube, true, SpvCapabilitySampledCubeArray},
};

static bool is_signed(const struct ir_value *image)
{
    return image->resource->info.scalar == SHADER_SINT;
}

static uint32_t texel_type(struct spirv_writer *w, const struct ir_value *image, enum ir_type type)
{
    return is_signed(image) ? spirv_signed_type(w, type) : spirv_type(w, type);
}

static SpvImageFormat storage_format(struct spirv_writer *w, const struct ir_resource *resource)
{
    static const SpvImageFormat one_word[] = {SpvImageFormatR32f, SpvImageFormatR32ui, SpvImageFormatR32i};

    if (resource->atomic || (resource->read && !w->target->features.reads_without_format))
        return one_word[resource->info.scalar];
    if (resource->read)
        spirv_require(w, SpvCapabilityStorageImageReadWithoutFormat);
    if (resource->info.written)
        spirv_require(w, SpvCapabilityStorageImageWriteWithoutFormat);
    return SpvImageFormatUnknown;
}

static struct spirv_descriptor_access describe_image(struct spirv_writer *w, const struct shader_resource *info,
                                                     uint32_t component, SpvImageFormat format)
{
    bool storage = info->kind == SHADER_UAV;
    SpvCapability capability = storage ? shapes[info->dimension].storage : shapes[info->dimension].sampled;
    uint32_t type = TYPE(w, SpvOpTypeImage, component, shapes[info->dimension].dimension, 0,
                         shapes[info->dimension].arrayed, ir_is_multisampled(info->dimension), storage ? 2 : 1, format);

    if (capability)
        spirv_require(w, capability);
    if (info->dimension == SHADER_TYPED_BUFFER)
        return (struct spirv_descriptor_access){storage ? SHADER_STORAGE_TEXEL_BUFFER : SHADER_UNIFORM_TEXEL_BUFFER,
                                                .type = type};
    return (struct spirv_descriptor_access){storage ? SHADER_STORAGE_IMAGE : SHADER_SAMPLED_IMAGE, .type = type};
}

static uint32_t component_type(struct spirv_writer *w, const struct ir_value *image)
{
    return texel_type(w, image, image->resource->info.scalar == SHADER_FLOAT ? IR_F32 : IR_I32);
}

static struct spirv_descriptor_access describe(struct spirv_writer *w, const struct ir_value *descriptor)
{
    const struct shader_resource *info = &descriptor->resource->info;

    if (info->kind == SHADER_SAMPLER)
        return (struct spirv_descriptor_access){SHADER_SAMPLER_DESCRIPTOR,
                                                .type = spirv_declare(w, SpvOpTypeSampler, 0, NO_WORDS)};
    return describe_image(w, info, component_type(w, descriptor),
                          info->kind == SHADER_UAV ? storage_format(w, descriptor->resource) : SpvImageFormatUnknown);
}

static uint32_t mark_non_uniform(struct spirv_writer *w, uint32_t id, unsigned flags)
{
    if (flags & IR_NON_UNIFORM)
        DECORATE(w, id, SpvDecorationNonUniform);
    return id;
}

static uint32_t load_descriptor(struct spirv_writer *w, const struct ir_value *descriptor)
{
    struct spirv_descriptor_access access = describe(w, descriptor);

    return mark_non_uniform(w, COMPUTE(w, SpvOpLoad, access.type, spirv_descriptor(w, descriptor, access)),
                            descriptor->flags);
}

static uint32_t load_image(struct spirv_writer *w, const struct ir_value *value)
{
    const struct ir_value *image = value->operands[IR_IMAGE], *sampler = value->operands[IR_SAMPLER];
    uint32_t loaded = load_descriptor(w, image);

    if (!sampler)
        return loaded;

    uint32_t type = TYPE(w, SpvOpTypeSampledImage, describe(w, image).type);

    return mark_non_uniform(w, COMPUTE(w, SpvOpSampledImage, type, loaded, load_descriptor(w, sampler)),
                            image->flags | sampler->flags);
}

static bool is_all_constant(const struct ir_value *value)
{
    for (uint32_t i = 0; value->op == IR_CONSTRUCT && i < value->operand_count; i++) {
        if (!ir_is_constant(value->operands[i]))
            return false;
    }
    return value->op == IR_CONSTRUCT || ir_is_constant(value);
}

/* Writes the Image Operands mask, and then the operands in the order of its bits. Returns the number of words. */
static uint32_t optional_operands(struct spirv_writer *w, const struct ir_value *value, uint32_t *words)
{
    static const uint32_t masks[IR_IMAGE_OPERANDS] = {
        [IR_BIAS] = SpvImageOperandsBiasMask,          [IR_LOD] = SpvImageOperandsLodMask,
        [IR_GRADIENT_X] = SpvImageOperandsGradMask,    [IR_GRADIENT_Y] = SpvImageOperandsGradMask,
        [IR_OFFSET] = SpvImageOperandsConstOffsetMask, [IR_SAMPLE_NUMBER] = SpvImageOperandsSampleMask,
        [IR_MIN_LOD] = SpvImageOperandsMinLodMask,
    };
    uint32_t count = 1;

    words[0] = 0;
    for (unsigned i = IR_BIAS; i < IR_IMAGE_OPERANDS; i++) {
        const struct ir_value *operand = value->operands[i];

        if (!operand)
            continue;
        words[count++] = spirv_id(w, operand);
        if (i == IR_OFFSET && !is_all_constant(operand)) {
            spirv_require(w, SpvCapabilityImageGatherExtended);
            words[0] |= SpvImageOperandsOffsetMask;
        } else {
            words[0] |= masks[i];
        }
    }
    if (value->operands[IR_MIN_LOD])
        spirv_require(w, SpvCapabilityMinLod);
    return words[0] ? count : 0;
}

static SpvOp instruction_for(const struct ir_value *value)
{
    /* The last index of each table chooses the sparse instruction. */
    static const SpvOp samples[2][2][2] = {{{SpvOpImageSampleImplicitLod, SpvOpImageSparseSampleImplicitLod},
                                            {SpvOpImageSampleExplicitLod, SpvOpImageSparseSampleExplicitLod}},
                                           {{SpvOpImageSampleDrefImplicitLod, SpvOpImageSparseSampleDrefImplicitLod},
                                            {SpvOpImageSampleDrefExplicitLod, SpvOpImageSparseSampleDrefExplicitLod}}};
    static const SpvOp gathers[2][2] = {{SpvOpImageGather, SpvOpImageSparseGather},
                                        {SpvOpImageDrefGather, SpvOpImageSparseDrefGather}};
    static const SpvOp loads[2][2] = {{SpvOpImageFetch, SpvOpImageSparseFetch}, {SpvOpImageRead, SpvOpImageSparseRead}};
    bool sparse = value->flags & IR_SPARSE, compares = value->operands[IR_REFERENCE_DEPTH];

    if (value->op == IR_SAMPLE)
        return samples[compares][value->operands[IR_LOD] || value->operands[IR_GRADIENT_X]][sparse];
    if (value->op == IR_GATHER)
        return gathers[compares][sparse];
    return loads[value->operands[IR_IMAGE]->resource->info.kind == SHADER_UAV][sparse];
}

static uint32_t write_read(struct spirv_writer *w, const struct ir_value *value)
{
    const struct ir_value *image = value->operands[IR_IMAGE];
    uint32_t words[4 + IR_IMAGE_OPERANDS] = {load_image(w, value), spirv_id(w, value->operands[IR_COORDINATES])};
    uint32_t count = 2, type = texel_type(w, image, value->type), code_type = spirv_type(w, IR_I32);

    if (value->operands[IR_REFERENCE_DEPTH])
        words[count++] = spirv_id(w, value->operands[IR_REFERENCE_DEPTH]);
    else if (value->op == IR_GATHER)
        words[count++] = spirv_uint(w, value->literal);
    count += optional_operands(w, value, words + count);

    uint32_t result_type = value->flags & IR_SPARSE ? TYPE(w, SpvOpTypeStruct, code_type, type) : type;
    uint32_t texel = spirv_compute(w, instruction_for(value), result_type, (struct spirv_words){words, count});

    if (value->flags & IR_SPARSE) {
        spirv_require(w, SpvCapabilitySparseResidency);
        *spirv_find(w, WORDS(SPIRV_KEY_RESIDENCY, value->number)) =
            COMPUTE(w, SpvOpCompositeExtract, code_type, texel, 0);
        texel = COMPUTE(w, SpvOpCompositeExtract, type, texel, 1);
    }
    return is_signed(image) ? COMPUTE(w, SpvOpBitcast, spirv_type(w, value->type), texel) : texel;
}

static void write_store(struct spirv_writer *w, const struct ir_value *value)
{
    const struct ir_value *image = value->operands[IR_IMAGE];
    uint32_t texel = spirv_id(w, value->operands[IR_TEXEL]);

    if (is_signed(image))
        texel = COMPUTE(w, SpvOpBitcast, spirv_signed_type(w, IR_I32X4), texel);
    EMIT(w, SpvOpImageWrite, load_descriptor(w, image), spirv_id(w, value->operands[IR_COORDINATES]), texel);
}

/*
 * A UAV for 64-bit atomics is R32G32_UINT to other accesses, and R64ui here. A float exchange uses an R32ui image,
 * because SPIR-V's atomics need an image of integers.
 */
static uint32_t write_atomic(struct spirv_writer *w, const struct ir_value *value)
{
    const struct ir_value *image = value->operands[0];
    const struct shader_resource *info = &image->resource->info;
    bool is_64_bit = value->type == IR_I64;
    bool is_recast = is_64_bit || info->scalar == SHADER_FLOAT;
    uint32_t component = is_recast ? spirv_type(w, value->type) : component_type(w, image);
    struct spirv_descriptor_access access =
        is_recast ? describe_image(w, info, component, is_64_bit ? SpvImageFormatR64ui : SpvImageFormatR32ui)
                  : describe(w, image);
    uint32_t pointer = COMPUTE(w, SpvOpImageTexelPointer, TYPE(w, SpvOpTypePointer, SpvStorageClassImage, component),
                               spirv_descriptor(w, image, access), spirv_id(w, value->operands[1]), spirv_uint(w, 0));

    if (is_64_bit)
        spirv_require(w, SpvCapabilityInt64ImageEXT);
    return spirv_atomic(w, value, mark_non_uniform(w, pointer, image->flags), component);
}

static uint32_t write_query(struct spirv_writer *w, const struct ir_value *value)
{
    uint32_t type = spirv_type(w, value->type);

    spirv_require(w, SpvCapabilityImageQuery);
    if (value->op == IR_QUERY_LOD)
        return COMPUTE(w, SpvOpImageQueryLod, type, load_image(w, value), spirv_id(w, value->operands[IR_COORDINATES]));

    uint32_t image = load_descriptor(w, value->operands[0]);

    if (value->op != IR_IMAGE_SIZE)
        return COMPUTE(w, value->op == IR_IMAGE_LEVELS ? SpvOpImageQueryLevels : SpvOpImageQuerySamples, type, image);
    if (value->operands[1])
        return COMPUTE(w, SpvOpImageQuerySizeLod, type, image, spirv_id(w, value->operands[1]));
    return COMPUTE(w, SpvOpImageQuerySize, type, image);
}

uint32_t spirv_write_image(struct spirv_writer *w, const struct ir_value *value)
{
    switch (value->op) {
    case IR_SAMPLE:
    case IR_GATHER:
    case IR_LOAD_TEXEL:
        return write_read(w, value);
    case IR_STORE_TEXEL:
        write_store(w, value);
        return 0;
    case IR_ATOMIC:
        return write_atomic(w, value);
    case IR_IS_RESIDENT:
        return COMPUTE(w, SpvOpImageSparseTexelsResident, spirv_type(w, IR_BOOL),
                       *spirv_find(w, WORDS(SPIRV_KEY_RESIDENCY, value->operands[0]->number)));
    default:
        return write_query(w, value);
    }
}
