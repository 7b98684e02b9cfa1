/* Reads the operations of DXIL on textures. */
#include "shader/dxil/operations/call.h"

/* Argument indices of the sample and gather operations. */
enum { FIRST_COORDINATE = 2, FIRST_OFFSET = 6, AFTER_SAMPLE_OFFSETS = 9, AFTER_GATHER_OFFSETS = 8 };

void dxil_set_texel_results(struct dxil_call *call, struct ir_value *texel)
{
    for_each_bit (i, call->used_results & 15)
        call->results[i] = ir_extract(call->b, texel, i);
    if (call->used_results >> DXIL_STATUS & 1)
        call->results[DXIL_STATUS] = ir_residency(call->b, texel);
}

void dxil_store_texel(struct dxil_call *call, struct ir_value *image, unsigned first_value)
{
    const struct shader_resource *info = &image->resource->info;
    struct ir_value *operands[IR_IMAGE_OPERANDS] = {image};

    call->is_signed = info->scalar == SHADER_SINT;
    operands[IR_COORDINATES] = dxil_arguments_as(call, 1, ir_coordinate_count(info->dimension), IR_I32);
    operands[IR_TEXEL] = dxil_arguments_as(call, first_value, 4, ir_scalar_type(ir_texel_type(image->resource)));
    ir_image_operation(call->b, IR_STORE_TEXEL, 0, operands);
}

static enum shader_dimension begin_sampling(struct dxil_call *call, unsigned dimensions, struct ir_value **operands)
{
    operands[IR_IMAGE] = dxil_handle_argument(call, 0, dimensions);
    operands[IR_SAMPLER] = dxil_handle_argument(call, 1, IR_SHAPE(DIMENSION_NONE));

    enum shader_dimension dimension = operands[IR_IMAGE]->resource->info.dimension;
    unsigned count =
        call->operation == DXIL_OP_CALCULATE_LOD ? ir_axis_count(dimension) : ir_coordinate_count(dimension);

    dxil_require(call->reader,
                 operands[IR_IMAGE]->resource->info.kind == SHADER_SRV &&
                     operands[IR_SAMPLER]->resource->info.kind == SHADER_SAMPLER,
                 "operation %u needs a texture and a sampler", call->operation);
    operands[IR_COORDINATES] = dxil_arguments_as(call, FIRST_COORDINATE, count, IR_F32);
    return dimension;
}

/* Only a gather takes dynamic offsets. The low six bits of each offset count, as a signed number. */
static struct ir_value *texel_offset(struct dxil_call *call, enum shader_dimension dimension, bool may_vary)
{
    struct ir_builder *b = call->b;
    struct ir_value *offsets[3];
    bool any = false;

    for (unsigned i = 0; dimension < SHADER_CUBE && i < ir_axis_count(dimension); i++) {
        offsets[i] = dxil_argument_as(call, FIRST_OFFSET + i, IR_I32);
        any |= !ir_equals(offsets[i], 0);
        if (may_vary && !ir_is_constant(offsets[i]))
            offsets[i] = IR(b, SBFE, ir_uint(b, 6), ir_uint(b, 0), offsets[i]);
        else
            offsets[i] = ir_uint(b, ((dxil_constant_argument(call, FIRST_OFFSET + i) & 63) ^ 32) - 32);
    }
    return any ? ir_construct(b, ir_axis_count(dimension), offsets) : NULL;
}

void dxil_call_sample(struct dxil_call *call)
{
    /* The ir_image_operand of each argument after the offsets. A gradient takes three arguments. */
    static const uint8_t arguments[][4] = {{IR_MIN_LOD},
                                           {IR_BIAS, IR_MIN_LOD},
                                           {IR_LOD},
                                           {IR_GRADIENT_X, IR_GRADIENT_Y, IR_MIN_LOD},
                                           {IR_REFERENCE_DEPTH, IR_MIN_LOD},
                                           {IR_REFERENCE_DEPTH}};
    const uint8_t *meaning = arguments[call->operation - DXIL_OP_SAMPLE];
    struct ir_value *operands[IR_IMAGE_OPERANDS] = {0};
    enum shader_dimension dimension =
        begin_sampling(call, (IR_LOADABLE | IR_CUBES) & ~(*meaning == IR_REFERENCE_DEPTH ? IR_SHAPE(3D) : 0), operands);

    operands[IR_OFFSET] = texel_offset(call, dimension, false);
    for (unsigned at = AFTER_SAMPLE_OFFSETS; *meaning; meaning++) {
        bool is_gradient = *meaning == IR_GRADIENT_X || *meaning == IR_GRADIENT_Y;

        operands[*meaning] = dxil_arguments_as(call, at, is_gradient ? ir_axis_count(dimension) : 1, IR_F32);
        at += is_gradient ? 3 : 1;
    }
    if (operands[IR_MIN_LOD] && ir_equals(operands[IR_MIN_LOD], 0))
        operands[IR_MIN_LOD] = NULL;
    if (call->operation == DXIL_OP_SAMPLE_COMPARE_ZERO)
        operands[IR_LOD] = ir_float(call->b, 0);
    if (!operands[IR_LOD] && !operands[IR_GRADIENT_X])
        dxil_use_derivatives(call);
    dxil_set_texel_results(call, ir_image_operation(call->b, IR_SAMPLE, 0, operands));
}

void dxil_call_gather(struct dxil_call *call)
{
    struct ir_value *operands[IR_IMAGE_OPERANDS] = {0};
    enum shader_dimension dimension = begin_sampling(call, IR_2D_SHAPES | IR_CUBES, operands);
    uint64_t channel = dxil_constant_argument(call, AFTER_GATHER_OFFSETS) & 3;

    operands[IR_OFFSET] = texel_offset(call, dimension, true);
    if (call->operation == DXIL_OP_GATHER_COMPARE)
        operands[IR_REFERENCE_DEPTH] = dxil_argument_as(call, AFTER_GATHER_OFFSETS + 1, IR_F32);
    dxil_set_texel_results(call, ir_image_operation(call->b, IR_GATHER, channel, operands));
}

void dxil_call_calculate_lod(struct dxil_call *call)
{
    enum { IS_CLAMPED = 5 };
    struct ir_value *operands[IR_IMAGE_OPERANDS] = {0};

    begin_sampling(call, IR_LOADABLE | IR_CUBES, operands);
    dxil_use_derivatives(call);
    call->results[0] = ir_extract(call->b, ir_image_operation(call->b, IR_QUERY_LOD, 0, operands),
                                  !dxil_constant_argument(call, IS_CLAMPED));
}

void dxil_call_load_texture(struct dxil_call *call)
{
    enum { LEVEL_OR_SAMPLE = 1, COORDINATES = 2, OFFSETS = 5 };
    struct ir_builder *b = call->b;
    struct ir_value *image = dxil_handle_argument(call, 0, IR_LOADABLE | IR_MULTISAMPLED), *coordinates[3];
    const struct shader_resource *info = &image->resource->info;
    struct ir_value *operands[IR_IMAGE_OPERANDS] = {image};

    for (unsigned i = 0; i < ir_coordinate_count(info->dimension); i++)
        coordinates[i] =
            IR(b, IADD, dxil_argument_as(call, COORDINATES + i, IR_I32), dxil_argument_as(call, OFFSETS + i, IR_I32));
    operands[IR_COORDINATES] = ir_construct(b, ir_coordinate_count(info->dimension), coordinates);
    if (info->kind == SHADER_SRV)
        operands[ir_is_multisampled(info->dimension) ? IR_SAMPLE_NUMBER : IR_LOD] =
            dxil_argument_as(call, LEVEL_OR_SAMPLE, IR_I32);
    dxil_set_texel_results(call, ir_image_operation(b, IR_LOAD_TEXEL, 0, operands));
}

void dxil_call_store_texture(struct dxil_call *call)
{
    dxil_store_texel(call, dxil_writable_handle(call, IR_LOADABLE), 4);
}

void dxil_call_dimensions(struct dxil_call *call)
{
    struct ir_value *resource = dxil_handle_argument(call, 0, ~IR_SHAPE(DIMENSION_NONE));
    enum shader_dimension dimension = resource->resource->info.dimension;

    if (dimension <= SHADER_TYPED_BUFFER)
        call->results[0] = ir_buffer_length(call->b, resource);
    else
        ir_image_dimensions(call->b, resource, dxil_argument_as(call, 1, IR_I32), call->results);
    if (ir_is_multisampled(dimension))
        call->results[3] = IR_TYPED(call->b, IMAGE_SAMPLES, IR_I32, 0, resource);
}

void dxil_call_sample_position(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    bool of_texture = call->operation == DXIL_OP_TEXTURE_SAMPLE_POSITION;
    struct ir_value *count = of_texture
                                 ? IR_TYPED(b, IMAGE_SAMPLES, IR_I32, 0, dxil_handle_argument(call, 0, IR_MULTISAMPLED))
                                 : ir_build(b, IR_RASTER_SAMPLES, IR_I32, 0, 0, NULL);

    call->results[0] = count;
    if (call->operation == DXIL_OP_TARGET_SAMPLES)
        return;

    struct ir_value *position = ir_sample_position(b, count, dxil_argument_as(call, of_texture, IR_I32));

    call->results[0] = ir_extract(b, position, 0);
    call->results[1] = ir_extract(b, position, 1);
}

void dxil_call_is_mapped(struct dxil_call *call)
{
    call->results[0] = dxil_argument_as(call, 0, IR_BOOL);
}
