/* Reads the instructions that sample, load, store and query textures and typed buffers. */
#include "shader/dxbc/reader.h"

static struct ir_value *image_handle(struct dxbc_reader *reader, const struct dxbc_instruction *instruction,
                                     const struct dxbc_operand *operand, unsigned shapes, bool may_be_uav)
{
    struct ir_value *image = dxbc_handle(reader, operand);

    dxbc_require(reader,
                 shapes >> image->resource->info.dimension & 1 && (may_be_uav || operand->type == DXBC_RESOURCE),
                 "%s cannot take this kind of resource", dxbc_opcodes[instruction->opcode].name);
    return image;
}

static struct ir_value *immediate_offset(struct dxbc_reader *reader, const struct dxbc_instruction *instruction,
                                         enum shader_dimension dimension)
{
    struct ir_value *offsets[3];
    bool any = false;

    for (unsigned i = 0; i < ir_axis_count(dimension); i++) {
        offsets[i] = ir_uint(&reader->builder, (int32_t)instruction->offsets[i]);
        any |= instruction->offsets[i];
    }
    return any && dimension < SHADER_CUBE ? ir_construct(&reader->builder, ir_axis_count(dimension), offsets) : NULL;
}

/* Fills in the image, the sampler, the coordinates and the offset. The sampler is the operand after `resource`. */
static enum shader_dimension begin_sampling(struct dxbc_reader *reader, const struct dxbc_instruction *instruction,
                                            const struct dxbc_operand *resource, unsigned shapes,
                                            struct ir_value **operands)
{
    operands[IR_IMAGE] = image_handle(reader, instruction, resource, shapes, false);

    enum shader_dimension dimension = operands[IR_IMAGE]->resource->info.dimension;

    dxbc_require(reader, resource[1].type == DXBC_SAMPLER, "%s needs a sampler",
                 dxbc_opcodes[instruction->opcode].name);
    operands[IR_SAMPLER] = dxbc_handle(reader, &resource[1]);
    operands[IR_COORDINATES] = dxbc_vector(
        reader, instruction->sources,
        instruction->opcode == DXBC_LOD ? ir_axis_count(dimension) : ir_coordinate_count(dimension), IR_F32);
    operands[IR_OFFSET] = immediate_offset(reader, instruction, dimension);
    return dimension;
}

static void write_texel(struct dxbc_reader *reader, const struct dxbc_instruction *instruction,
                        const struct dxbc_operand *resource, struct ir_value *texel)
{
    struct ir_builder *b = &reader->builder;
    struct ir_value *components[4];

    for (unsigned i = 0; i < 4; i++)
        components[i] =
            i < ir_length(texel->type) || texel->type != IR_F32X2 ? ir_extract(b, texel, i) : ir_float(b, 0);
    dxbc_write_swizzled(reader, instruction, resource, components);
    if (instruction->result_count > 1 && instruction->operands[1].mask)
        dxbc_write_all(reader, instruction, 1, ir_residency(b, texel));
}

void dxbc_read_sample(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    /* The ir_image_operand of each source after the sampler. */
    static const uint8_t arguments[DXBC_OPCODE_COUNT][3] = {
        [DXBC_SAMPLE_C] = {IR_REFERENCE_DEPTH},
        [DXBC_SAMPLE_C_LZ] = {IR_REFERENCE_DEPTH},
        [DXBC_SAMPLE_L] = {IR_LOD},
        [DXBC_SAMPLE_D] = {IR_GRADIENT_X, IR_GRADIENT_Y},
        [DXBC_SAMPLE_B] = {IR_BIAS},
        [DXBC_SAMPLE_L_S] = {IR_LOD},
        [DXBC_SAMPLE_C_LZ_S] = {IR_REFERENCE_DEPTH},
        [DXBC_SAMPLE_CL_S] = {IR_MIN_LOD},
        [DXBC_SAMPLE_B_CL_S] = {IR_BIAS, IR_MIN_LOD},
        [DXBC_SAMPLE_D_CL_S] = {IR_GRADIENT_X, IR_GRADIENT_Y, IR_MIN_LOD},
        [DXBC_SAMPLE_C_CL_S] = {IR_REFERENCE_DEPTH, IR_MIN_LOD},
    };
    const uint8_t *roles = arguments[instruction->opcode];
    struct ir_value *operands[IR_IMAGE_OPERANDS] = {0};
    unsigned shapes = (IR_LOADABLE | IR_CUBES) & ~(roles[0] == IR_REFERENCE_DEPTH ? IR_SHAPE(3D) : 0);
    enum shader_dimension dimension = begin_sampling(reader, instruction, &instruction->sources[1], shapes, operands);

    for (unsigned i = 0; i + 3 < instruction->source_count; i++) {
        bool is_gradient = roles[i] == IR_GRADIENT_X || roles[i] == IR_GRADIENT_Y;

        operands[roles[i]] =
            dxbc_vector(reader, &instruction->sources[3 + i], is_gradient ? ir_axis_count(dimension) : 1, IR_F32);
    }
    if (operands[IR_MIN_LOD] && ir_equals(operands[IR_MIN_LOD], 0))
        operands[IR_MIN_LOD] = NULL;
    if (instruction->opcode == DXBC_SAMPLE_C_LZ || instruction->opcode == DXBC_SAMPLE_C_LZ_S)
        operands[IR_LOD] = ir_float(&reader->builder, 0);
    if (!operands[IR_LOD] && !operands[IR_GRADIENT_X])
        dxbc_require_stage(reader, instruction, SHADER_PIXEL);
    write_texel(
        reader, instruction, &instruction->sources[1],
        ir_image_operation(&reader->builder, instruction->opcode == DXBC_LOD ? IR_QUERY_LOD : IR_SAMPLE, 0, operands));
}

void dxbc_read_gather(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    bool has_offset = dxbc_opcodes[instruction->opcode].sources[1] == 'i';
    const struct dxbc_operand *resource = &instruction->sources[1 + has_offset];
    struct ir_value *operands[IR_IMAGE_OPERANDS] = {0}, *offsets[2];

    begin_sampling(reader, instruction, resource, has_offset ? IR_2D_SHAPES : IR_2D_SHAPES | IR_CUBES, operands);
    if (has_offset) {
        for (unsigned i = 0; i < 2; i++)
            offsets[i] =
                IR(b, SBFE, ir_uint(b, 6), ir_uint(b, 0), dxbc_source(reader, &instruction->sources[1], i, IR_I32));
        operands[IR_OFFSET] = ir_construct(b, 2, offsets);
    }
    if (instruction->source_count > 3 + has_offset)
        operands[IR_REFERENCE_DEPTH] = dxbc_source(reader, &resource[2], 0, IR_F32);
    write_texel(reader, instruction, resource, ir_image_operation(b, IR_GATHER, resource[1].swizzle[0], operands));
}

void dxbc_read_load_texel(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    const struct dxbc_operand *address = &instruction->sources[0], *resource = &instruction->sources[1];
    bool has_sample = instruction->source_count > 2;
    struct ir_value *image = image_handle(reader, instruction, resource,
                                          has_sample ? IR_MULTISAMPLED : IR_LOADABLE | IR_SHAPE(TYPED_BUFFER), true);
    enum shader_dimension dimension = image->resource->info.dimension;
    struct ir_value *operands[IR_IMAGE_OPERANDS] = {image}, *coordinates[3];

    /* The texel offset is added to the coordinates, so that the bounds check includes it. */
    for (unsigned i = 0; i < ir_coordinate_count(dimension); i++)
        coordinates[i] = IR(b, IADD, dxbc_source(reader, address, i, IR_I32),
                            ir_uint(b, i < ir_axis_count(dimension) ? (int32_t)instruction->offsets[i] : 0));
    operands[IR_COORDINATES] = ir_construct(b, ir_coordinate_count(dimension), coordinates);
    if (has_sample)
        operands[IR_SAMPLE_NUMBER] = dxbc_source(reader, &instruction->sources[2], 0, IR_I32);
    else if (resource->type == DXBC_RESOURCE && dimension != SHADER_TYPED_BUFFER)
        operands[IR_LOD] = dxbc_source(reader, address, 3, IR_I32);
    write_texel(reader, instruction, resource, ir_image_operation(b, IR_LOAD_TEXEL, 0, operands));
}

void dxbc_read_store_texel(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_value *image =
        image_handle(reader, instruction, instruction->sources, IR_LOADABLE | IR_SHAPE(TYPED_BUFFER), true);
    struct ir_value *operands[IR_IMAGE_OPERANDS] = {image};

    dxbc_require(reader, instruction->sources->type == DXBC_UAV, "only a UAV can be written");
    operands[IR_COORDINATES] =
        dxbc_vector(reader, &instruction->sources[1], ir_coordinate_count(image->resource->info.dimension), IR_I32);
    operands[IR_TEXEL] =
        dxbc_vector(reader, &instruction->sources[2], 4, ir_scalar_type(ir_texel_type(image->resource)));
    ir_image_operation(&reader->builder, IR_STORE_TEXEL, 0, operands);
}

void dxbc_read_dimensions(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    enum { AS_FLOAT, AS_RECIPROCAL, AS_UINT } return_type = dxbc_field(instruction->token, 11, 2);
    struct ir_builder *b = &reader->builder;
    const struct dxbc_operand *resource = &instruction->sources[1];
    struct ir_value *image =
        image_handle(reader, instruction, resource, IR_LOADABLE | IR_CUBES | IR_MULTISAMPLED, true);
    enum shader_dimension dimension = image->resource->info.dimension;
    struct ir_value *sizes[4];

    ir_image_dimensions(b, image, dxbc_source(reader, instruction->sources, 0, IR_I32), sizes);
    for (unsigned i = 0; i < 4 && return_type != AS_UINT; i++) {
        sizes[i] = ir_convert(b, IR_UINT_TO_FLOAT, IR_F32, sizes[i]);
        if (return_type == AS_RECIPROCAL && i < ir_axis_count(dimension) - (dimension >= SHADER_CUBE))
            sizes[i] = IR(b, RCP, sizes[i]);
    }
    dxbc_write_swizzled(reader, instruction, resource, sizes);
}

static struct ir_value *sample_count(struct dxbc_reader *reader, const struct dxbc_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;

    if (instruction->sources->type == DXBC_RASTERISER)
        return ir_build(b, IR_RASTER_SAMPLES, IR_I32, 0, 0, NULL);

    struct ir_value *image =
        image_handle(reader, instruction, instruction->sources, IR_LOADABLE | IR_CUBES | IR_MULTISAMPLED, false);

    return ir_is_multisampled(image->resource->info.dimension) ? IR_TYPED(b, IMAGE_SAMPLES, IR_I32, 0, image)
                                                               : ir_uint(b, 1);
}

void dxbc_read_sample_info(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    struct ir_value *count = sample_count(reader, instruction), *zero = ir_uint(b, 0);
    struct ir_value *results[] = {count, zero, zero, zero};

    if (instruction->opcode == DXBC_SAMPLE_POS) {
        struct ir_value *position =
            ir_sample_position(b, count, dxbc_source(reader, &instruction->sources[1], 0, IR_I32));

        results[0] = ir_extract(b, position, 0);
        results[1] = ir_extract(b, position, 1);
    } else if (!dxbc_field(instruction->token, 11, 2)) {
        results[0] = ir_convert(b, IR_UINT_TO_FLOAT, IR_F32, count);
    }
    dxbc_write_swizzled(reader, instruction, instruction->sources, results);
}
