/* Operations that the readers share. */
#include "shader/ir/formulas.h"

#include "shader/ir/flow.h"

struct ir_value *ir_dot(struct ir_builder *b, unsigned count, struct ir_value *const *x, struct ir_value *const *y)
{
    struct ir_value *sum = IR(b, FMUL, x[0], y[0]);

    for (unsigned i = 1; i < count; i++)
        sum = IR(b, FMAD, x[i], y[i], sum);
    return sum;
}

enum ir_type ir_texel_type(const struct ir_resource *resource)
{
    return resource->info.scalar == SHADER_FLOAT ? IR_F32X4 : IR_I32X4;
}

struct ir_value *ir_image_operation(struct ir_builder *b, enum ir_op op, uint64_t literal,
                                    struct ir_value *const operands[IR_IMAGE_OPERANDS])
{
    enum ir_type type = ir_texel_type(operands[IR_IMAGE]->resource);

    if (op == IR_STORE_TEXEL)
        type = IR_VOID;
    else if (op == IR_QUERY_LOD)
        type = IR_F32X2;
    else if (op == IR_SAMPLE && operands[IR_REFERENCE_DEPTH])
        type = ir_scalar_type(type);
    return ir_build(b, op, type, literal, IR_IMAGE_OPERANDS, operands);
}

struct ir_value *ir_residency(struct ir_builder *b, struct ir_value *read)
{
    if (read->operand_count != IR_IMAGE_OPERANDS ||
        read->operands[IR_IMAGE]->resource->info.dimension == SHADER_TYPED_BUFFER)
        return ir_constant(b->module, IR_BOOL, true);
    read->flags |= IR_SPARSE;
    return IR_TYPED(b, IS_RESIDENT, IR_BOOL, 0, read);
}

void ir_image_dimensions(struct ir_builder *b, struct ir_value *image, struct ir_value *level,
                         struct ir_value *dimensions[4])
{
    const struct shader_resource *info = &image->resource->info;
    bool has_levels = info->kind == SHADER_SRV && !ir_is_multisampled(info->dimension);
    unsigned count = ir_coordinate_count(info->dimension) - (info->dimension >= SHADER_CUBE);
    struct ir_value *size = IR_TYPED(b, IMAGE_SIZE, ir_vector_type(IR_I32, count), 0, image, has_levels ? level : NULL);

    /* A null descriptor has zero levels as well as zero extents. */
    dimensions[3] =
        has_levels ? IR_TYPED(b, IMAGE_LEVELS, IR_I32, 0, image) : IR(b, UMIN, ir_extract(b, size, 0), ir_uint(b, 1));
    for (unsigned i = 0; i < 3; i++) {
        dimensions[i] = i < count ? ir_extract(b, size, i) : ir_uint(b, 0);
        if (has_levels && !ir_equals(level, 0))
            dimensions[i] = IR(b, SELECT, IR(b, ULT, level, dimensions[3]), dimensions[i], ir_uint(b, 0));
    }
}

struct ir_value *ir_structure_offset(struct ir_builder *b, struct ir_value *index, uint32_t stride,
                                     struct ir_value *within)
{
    index = IR(b, UMIN, index, ir_uint(b, IR_MAX_OFFSET / stride));
    return IR(b, IADD, IR(b, IMUL, index, ir_uint(b, stride)), within);
}

struct ir_value *ir_buffer_length(struct ir_builder *b, struct ir_value *buffer)
{
    const struct shader_resource *info = &buffer->resource->info;

    if (info->dimension == SHADER_TYPED_BUFFER)
        return IR_TYPED(b, IMAGE_SIZE, IR_I32, 0, buffer, NULL);

    struct ir_value *size = IR_TYPED(b, BUFFER_SIZE, IR_I32, 0, buffer);

    return info->stride ? IR(b, UDIV, size, ir_uint(b, info->stride)) : size;
}

struct ir_value *ir_sample_position(struct ir_builder *b, struct ir_value *sample_count, struct ir_value *sample)
{
    /* The standard sample patterns, in sixteenths of a pixel. The pattern for N samples begins at entry N. */
    static const int8_t positions[32][2] = {
        {0, 0},   {0, 0},  {4, 4},   {-4, -4}, {-2, -6}, {6, -2}, {-6, 2},  {2, 6},  {1, -3}, {-1, 3},  {5, 1},
        {-3, -5}, {-5, 5}, {-7, -1}, {3, 7},   {7, -7},  {1, 1},  {-1, -3}, {-3, 2}, {4, -1}, {-5, -2}, {2, 5},
        {5, 3},   {3, -5}, {-2, 6},  {0, -7},  {-4, -6}, {-6, 4}, {-8, 0},  {7, -4}, {6, 7},  {-7, -8}};
    struct ir_array *table = ir_create_array(b->module, IR_F32X2, COUNT_OF(positions));

    table->contents = ARENA_ARRAY(b->module->arena, struct ir_value *, 2 * COUNT_OF(positions));
    for (unsigned i = 0; i < 2 * COUNT_OF(positions); i++)
        table->contents[i] = ir_float(b, (float)positions[i >> 1][i & 1] / 16);
    return ir_load_element(
        b, table, IR(b, SELECT, IR(b, ULT, sample, sample_count), IR(b, IADD, sample_count, sample), ir_uint(b, 0)));
}

struct ir_value *ir_snapped_offset(struct ir_builder *b, struct ir_value *x, struct ir_value *y)
{
    struct ir_value *offset[] = {x, y};

    for (unsigned i = 0; i < 2; i++) {
        struct ir_value *sixteenths = IR(b, SBFE, ir_uint(b, 4), ir_uint(b, 0), offset[i]);

        offset[i] = IR(b, FMUL, ir_convert(b, IR_SINT_TO_FLOAT, IR_F32, sixteenths), ir_float(b, 1.0f / 16));
    }
    return ir_construct(b, 2, offset);
}

bool ir_stage_of(uint32_t program_type, enum shader_stage *stage)
{
    static const enum shader_stage stages[] = {SHADER_PIXEL, SHADER_VERTEX, SHADER_GEOMETRY,
                                               SHADER_HULL,  SHADER_DOMAIN, SHADER_COMPUTE};

    if (program_type >= COUNT_OF(stages))
        return false;
    *stage = stages[program_type];
    return true;
}

uint8_t ir_interpolation_of(unsigned mode)
{
    static const uint8_t flags[] = {0,
                                    IR_FLAT,
                                    0,
                                    IR_CENTROID,
                                    IR_NO_PERSPECTIVE,
                                    IR_NO_PERSPECTIVE | IR_CENTROID,
                                    IR_PER_SAMPLE,
                                    IR_NO_PERSPECTIVE | IR_PER_SAMPLE};

    return mode < COUNT_OF(flags) ? flags[mode] : 0;
}

void ir_copy_vertex(struct ir_builder *b, const struct shader_signature *signature, struct ir_value *vertex)
{
    for (uint32_t i = 0; i < signature->count; i++) {
        const struct shader_element *element = &signature->elements[i];

        if (element->register_index >= IR_REGISTERS)
            continue;
        for_each_bit (component, element->mask) {
            struct ir_slot slot = {.first = element->register_index, .count = 1, .component = component};
            struct ir_value *value = IR_TYPED(b, READ_REGISTER, IR_F32, ir_slot_literal(slot), ir_uint(b, 0), vertex);

            slot.file = IR_OUTPUTS;
            IR_TYPED(b, WRITE_REGISTER, IR_VOID, ir_slot_literal(slot), ir_uint(b, 0), value);
        }
    }
}

void ir_pass_through_control_point(struct ir_builder *b)
{
    ir_copy_vertex(b, &b->module->info.inputs, ir_load_builtin(b, IR_INVOCATION_ID, IR_I32, NULL));
}

void ir_begin_patch_constants(struct ir_builder *b)
{
    ir_commit_registers(b, IR_OUTPUTS, 0);
    ir_build(b, IR_BARRIER, IR_VOID, IR_SYNC_THREADS, 0, NULL);
    ir_begin_if(b, IR(b, IEQ, ir_load_builtin(b, IR_INVOCATION_ID, IR_I32, NULL), ir_uint(b, 0)));
}
