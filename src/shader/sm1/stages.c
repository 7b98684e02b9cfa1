/* The code that Direct3D 8's shaders and fixed function share: clipping, points, sampling, the alpha test and fog. */
#include "shader/sm1/sm1.h"

#include "shader/signature.h"

#include <math.h>

struct ir_value *legacy_field(struct ir_builder *b, struct legacy_field field)
{
    struct ir_value *word = ir_build(b, IR_SPEC_KEY, IR_I32, field.word, 0, NULL);

    return IR(b, AND, IR(b, USHR, word, ir_uint(b, field.first)), ir_uint(b, (1u << field.width) - 1));
}

struct ir_value *legacy_is(struct ir_builder *b, struct legacy_field field, uint32_t value)
{
    return IR(b, IEQ, legacy_field(b, field), ir_uint(b, value));
}

struct ir_value *legacy_has(struct ir_builder *b, struct legacy_field field)
{
    return ir_is_set(b, legacy_field(b, field));
}

static struct ir_value *handle(struct ir_builder *b, struct ir_resource **resource, enum shader_class kind,
                               enum shader_dimension dimension, unsigned slot)
{
    if (!*resource)
        *resource =
            ir_create_resource(b->module, &(struct shader_resource){kind, dimension, .first = slot, .count = 1});
    return ir_handle(b, *resource, ir_uint(b, 0), false);
}

struct vector legacy_row_at(struct ir_builder *b, unsigned slot, struct ir_value *row)
{
    struct ir_value *buffer = handle(b, &legacy_of(b)->buffers[slot], SHADER_CBV, SHADER_DIMENSION_NONE, slot);

    return vector_split(b, IR_TYPED(b, LOAD_ROW, IR_F32X4, 0, buffer, row));
}

struct vector legacy_input(struct ir_builder *b, unsigned location)
{
    const struct ir_slot slot = {.file = IR_INPUTS, .first = location};

    b->module->info.input_locations |= 1u << location;
    return vector_split(b, IR_TYPED(b, LOAD_VARYING, IR_F32X4, ir_slot_literal(slot), NULL, NULL));
}

static void output(struct ir_builder *b, unsigned location, struct vector value)
{
    const struct ir_slot slot = {.file = IR_OUTPUTS, .first = location};

    b->module->info.output_locations |= 1u << location;
    IR_TYPED(b, STORE_VARYING, IR_VOID, ir_slot_literal(slot), NULL, ir_construct(b, 4, value.c));
}

/* Computes the fog factor for the EXP, EXP2 and LINEAR modes. `fog` holds a struct legacy_fog. */
struct ir_value *legacy_fog(struct ir_builder *b, struct legacy_field mode, struct vector fog,
                            struct ir_value *distance)
{
    struct ir_value *linear = IR(b, FMUL, IR(b, FSUB, fog.c[0], distance), fog.c[1]);
    struct ir_value *depth = IR(b, FMUL, distance, fog.c[2]);

    depth = IR(b, SELECT, legacy_is(b, mode, FOG_EXP2), IR(b, FMUL, depth, depth), depth);
    return IR(b, SELECT, legacy_is(b, mode, FOG_LINEAR), linear,
              IR(b, EXP2, IR(b, FMUL, depth, ir_float(b, -(float)M_LOG2E))));
}

/* Vertices */

/* Builds the output signature. Only stream output uses it, for ProcessVertices. */
static void describe_outputs(struct ir_module *module)
{
    struct shader_element *elements = ARENA_ARRAY(module->arena, struct shader_element, VARYING_POSITION + 1);

    module->info.outputs = (struct shader_signature){elements, 0};
    for_each_bit (location, module->info.output_locations | 1u << VARYING_POSITION) {
        elements[module->info.outputs.count++] = (struct shader_element){
            .semantic = "",
            .register_index = location,
            .system_value = location == VARYING_POSITION ? SYSTEM_POSITION : SYSTEM_NONE,
            .mask = 15,
        };
    }
}

void legacy_end_vertex(struct ir_builder *b, const struct legacy_vertex *vertex, unsigned stages)
{
    struct vector points = CONSTANTS(b, SLOT_RASTER, legacy_raster, point_size);
    struct ir_value *size = vertex->point_size ? vertex->point_size : points.c[0];

    ir_store_builtin(b, IR_POSITION, NULL, ir_construct(b, 4, vertex->position.c));
    size = IR(b, FMIN, IR(b, FMAX, size, points.c[1]), points.c[2]);
    ir_store_builtin(b, IR_POINT_SIZE, NULL, size);
    for (unsigned i = 0; i < LEGACY_CLIP_PLANES; i++) {
        struct vector plane = legacy_row_at(b, SLOT_RASTER, ir_uint(b, i));

        ir_store_builtin(b, IR_CLIP_DISTANCE, ir_uint(b, i), ir_dot(b, 4, plane.c, vertex->position.c));
    }
    for (unsigned index = 0; index < 2; index++) {
        struct vector colour = EACH(IR(b, SATURATE, vertex->colours[index].c[i]));

        output(b, VARYING_COLOURS + index, colour);
        output(b, VARYING_FLAT_COLOURS + index, colour);
    }
    output(b, VARYING_FOG, (struct vector){{IR(b, SATURATE, vertex->fog), size, ir_float(b, 0), ir_float(b, 0)}});
    for (unsigned stage = 0; stage < stages; stage++)
        output(b, VARYING_COORDINATES + stage, vertex->coordinates[stage]);

    b->module->writes_point_size = true;
    b->module->clip_distances = LEGACY_CLIP_PLANES;
    describe_outputs(b->module);
}

/* Pixels */

struct vector legacy_colour(struct ir_builder *b, unsigned index)
{
    b->module->interpolation[VARYING_FLAT_COLOURS + index] = IR_FLAT;
    return vector_select(b, legacy_has(b, FIELD_FLAT), legacy_input(b, VARYING_FLAT_COLOURS + index),
                         legacy_input(b, VARYING_COLOURS + index));
}

struct vector legacy_coordinates(struct ir_builder *b, unsigned stage)
{
    struct ir_value *point = ir_load_builtin(b, IR_POINT_COORDINATES, IR_F32X2, NULL);
    struct vector sprite = {{ir_extract(b, point, 0), ir_extract(b, point, 1), ir_float(b, 0), ir_float(b, 1)}};

    return vector_select(b, legacy_has(b, FIELD_SPRITE), sprite, legacy_input(b, VARYING_COORDINATES + stage));
}

struct vector legacy_project(struct ir_builder *b, unsigned stage, struct vector coordinates)
{
    return vector_select(b, legacy_has(b, FIELD_PROJECTED(stage)),
                         EACH(IR(b, FDIV, coordinates.c[i], coordinates.c[3])), coordinates);
}

static struct vector sample_as(struct ir_builder *b, unsigned stage, enum legacy_texture kind,
                               struct vector coordinates)
{
    static const enum shader_dimension dimensions[] = {[TEXTURE_2D] = SHADER_2D,
                                                       [TEXTURE_SHADOW] = SHADER_2D,
                                                       [TEXTURE_CUBE] = SHADER_CUBE,
                                                       [TEXTURE_VOLUME] = SHADER_3D};
    struct legacy_builder *legacy = legacy_of(b);
    unsigned slot = legacy_srv_slot(stage, kind);
    struct ir_value *operands[IR_IMAGE_OPERANDS] = {
        [IR_IMAGE] = handle(b, &legacy->srvs[slot], SHADER_SRV, dimensions[kind], slot),
        [IR_SAMPLER] = handle(b, &legacy->samplers[stage], SHADER_SAMPLER, SHADER_DIMENSION_NONE, stage),
        [IR_COORDINATES] = ir_construct(b, ir_coordinate_count(dimensions[kind]), coordinates.c),
        [IR_REFERENCE_DEPTH] = kind == TEXTURE_SHADOW ? IR(b, SATURATE, coordinates.c[2]) : NULL,
    };
    struct ir_value *texel = ir_image_operation(b, IR_SAMPLE, 0, operands);

    return kind == TEXTURE_SHADOW ? EACH(texel) : vector_split(b, texel);
}

struct vector legacy_sample(struct ir_builder *b, unsigned stage, struct vector coordinates)
{
    struct vector_variable texel = vector_variable(b, vector_of(b, 0, 0, 0, 1));
    enum legacy_texture last = legacy_of(b)->only_2d ? TEXTURE_2D : TEXTURE_VOLUME;

    for (enum legacy_texture kind = TEXTURE_2D; kind <= last; kind++) {
        ir_begin_if(b, legacy_is(b, FIELD_TEXTURE(stage), kind));
        vector_store(b, texel, sample_as(b, stage, kind, coordinates));
        ir_end(b);
    }
    return vector_load(b, texel);
}

struct vector legacy_bump(struct ir_builder *b, unsigned stage, struct vector coordinates, struct vector slope)
{
    struct vector matrix = legacy_row_at(b, SLOT_BUMP, ir_uint(b, 2 * stage));

    for (unsigned i = 0; i < 2; i++)
        coordinates.c[i] =
            IR(b, FMAD, slope.c[1], matrix.c[2 + i], IR(b, FMAD, slope.c[0], matrix.c[i], coordinates.c[i]));
    return coordinates;
}

struct ir_value *legacy_luminance(struct ir_builder *b, unsigned stage, struct vector slope)
{
    struct vector luminance = legacy_row_at(b, SLOT_BUMP, ir_uint(b, 2 * stage + 1));

    return IR(b, SATURATE, IR(b, FMAD, slope.c[2], luminance.c[0], luminance.c[1]));
}

/* The alpha test compares at 8-bit precision. */
static void test_alpha(struct ir_builder *b, struct ir_value *alpha)
{
    ir_begin_if(b, legacy_has(b, FIELD_ALPHA_FAILS));

    struct ir_value *reference = CONSTANTS(b, SLOT_PIXEL, legacy_pixel, fog).c[3];
    struct ir_value *value = IR(b, ROUND_EVEN, IR(b, FMUL, IR(b, SATURATE, alpha), ir_float(b, 255)));
    struct ir_value *not_less = IR(b, SELECT, IR(b, FEQ, value, reference), ir_uint(b, 2), ir_uint(b, 4));
    struct ir_value *order = IR(b, SELECT, IR(b, FLT, value, reference), ir_uint(b, 1), not_less);
    ir_discard_if(b, ir_is_set(b, IR(b, AND, order, legacy_field(b, FIELD_ALPHA_FAILS))));
    ir_end(b);
}

static struct vector apply_fog(struct ir_builder *b, struct vector colour)
{
    struct vector_variable result = vector_variable(b, colour);

    ir_begin_if(b, legacy_has(b, FIELD_PIXEL_FOG));

    struct vector position = vector_split(b, ir_load_builtin(b, IR_FRAGMENT_POSITION, IR_F32X4, NULL));
    struct ir_value *distance = IR(b, SELECT, legacy_has(b, FIELD_W_FOG), IR(b, RCP, position.c[3]), position.c[2]);
    struct ir_value *from_table = legacy_fog(b, FIELD_PIXEL_FOG, CONSTANTS(b, SLOT_PIXEL, legacy_pixel, fog), distance);
    struct ir_value *factor =
        IR(b, SELECT, legacy_is(b, FIELD_PIXEL_FOG, FOG_PASS_THROUGH), legacy_input(b, VARYING_FOG).c[0], from_table);
    struct vector fog = CONSTANTS(b, SLOT_PIXEL, legacy_pixel, fog_colour);

    factor = IR(b, SATURATE, factor);
    vector_store(b, result, EACH(i < 3 ? scalar_mix(b, fog.c[i], IR(b, SATURATE, colour.c[i]), factor) : colour.c[i]));
    ir_end(b);
    return vector_load(b, result);
}

void legacy_end_pixel(struct ir_builder *b, struct vector colour)
{
    test_alpha(b, colour.c[3]);
    output(b, 0, apply_fog(b, colour));
}
