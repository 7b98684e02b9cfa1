/*
 * Direct3D rounds a coordinate to 1/256 of a texel before it picks texels, and takes the smaller of two equally near
 * mip levels. GPUs do the same. A CPU driver samples in floats, where a coordinate that is meant to lie on a texel
 * boundary may fall just short. This pass snaps those coordinates, and no others, to the boundary.
 */
#include "shader/ir/formulas.h"
#include "shader/passes/passes.h"

/* Adds one or two ULPs. */
static struct ir_value *add_ulp(struct ir_builder *b, struct ir_value *x)
{
    return IR(b, FADD, x, IR(b, FMUL, IR(b, FABS, x), ir_float(b, 0x1p-23f)));
}

/* Texel boundaries lie at whole numbers of texels minus `shift`, which is 0.5 for a gather. */
static struct ir_value *round_coordinate(struct ir_builder *b, struct ir_value *coordinate, struct ir_value *size,
                                         struct ir_value *shift)
{
    struct ir_value *texels = IR(b, FMUL, coordinate, size);
    struct ir_value *edge = IR(b, FSUB, IR(b, CEIL, IR(b, FADD, texels, shift)), shift);
    struct ir_value *gap = IR(b, FSUB, edge, texels), *moved = IR(b, FDIV, edge, size);
    struct ir_value *falls_short =
        IR(b, AND, IR(b, FLT, ir_float(b, 0), gap), IR(b, FLT, gap, ir_float(b, 1.0f / 512)));

    moved = IR(b, SELECT, IR(b, FLT, IR(b, FMUL, moved, size), edge), add_ulp(b, moved), moved);
    return IR(b, SELECT, falls_short, moved, coordinate);
}

static struct ir_value *round_coordinates(struct ir_builder *b, const struct ir_value *read)
{
    enum shader_dimension dimension = read->operands[IR_IMAGE]->resource->info.dimension;
    unsigned count = ir_coordinate_count(dimension);
    struct ir_value *sizes =
        IR_TYPED(b, IMAGE_SIZE, ir_vector_type(IR_I32, count), 0, read->operands[IR_IMAGE], ir_uint(b, 0));
    struct ir_value *coordinates[3];

    for (unsigned i = 0; i < count; i++) {
        coordinates[i] = ir_extract(b, read->operands[IR_COORDINATES], i);
        if (i < ir_axis_count(dimension))
            coordinates[i] =
                round_coordinate(b, coordinates[i], ir_convert(b, IR_SINT_TO_FLOAT, IR_F32, ir_extract(b, sizes, i)),
                                 ir_float(b, read->op == IR_GATHER ? 0.5f : 0));
    }
    return ir_construct(b, count, coordinates);
}

static struct ir_value *lower(struct ir_builder *b, struct ir_value *value, void *context)
{
    struct ir_value **operands = value->operands;

    if (value->op != IR_SAMPLE && value->op != IR_GATHER)
        return NULL;
    b->flags = IR_PRECISE;
    if (IR_LOADABLE >> operands[IR_IMAGE]->resource->info.dimension & 1)
        operands[IR_COORDINATES] = round_coordinates(b, value);

    struct ir_value *level = operands[IR_LOD];

    if (level && !ir_equals(level, 0))
        operands[IR_LOD] = IR(b, SELECT, IR(b, FEQ, IR(b, FRACT, level), ir_float(b, 0.5f)), add_ulp(b, level), level);
    return NULL;
}

/* Direct3D 8 specifies no such precision, so shader model 1 is skipped. */
void ir_round_samples(struct ir_module *module, const struct shader_target *target)
{
    if (target->features.truncates_samples && module->info.major >= 4)
        ir_rewrite(module, lower, NULL);
}
