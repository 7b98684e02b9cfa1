/* The fixed-function vertex ubershader. It branches on the specialisation key, and specialising folds the branches. */
#include "shader/sm1/sm1.h"

enum { SOURCE_DIFFUSE = 1, SOURCE_SPECULAR = 2 };
enum { FROM_NORMAL = 1, FROM_POSITION, FROM_REFLECTION };

struct eye_space {
    struct vector position, normal;
};

/* Multiplies the first `count` components of `v` by the matrix at row `first` of constant buffer `slot`. */
static struct vector transform(struct ir_builder *b, struct vector v, unsigned count, unsigned slot,
                               struct ir_value *first)
{
    struct vector sum = vector_of(b, 0, 0, 0, 0);

    for (unsigned number = 0; number < count; number++) {
        struct vector row = legacy_row_at(b, slot, IR(b, IADD, first, ir_uint(b, number)));

        sum = EACH(number ? IR(b, FMAD, v.c[number], row.c[i], sum.c[i]) : IR(b, FMUL, v.c[0], row.c[i]));
    }
    return sum;
}

#define TRANSFORM(b, v, count, matrix) \
    transform(b, v, count, SLOT_TRANSFORM, ir_uint(b, ROW_OF(legacy_transform, matrix)))

static struct vector tween(struct ir_builder *b, struct vector first, enum legacy_attribute second_attribute)
{
    struct ir_value *factor = CONSTANTS(b, SLOT_RASTER, legacy_raster, point_attenuation).c[3];
    struct vector second = legacy_input(b, second_attribute);

    return vector_select(b, legacy_has(b, FIELD_TWEEN), EACH(scalar_mix(b, first.c[i], second.c[i], factor)), first);
}

/* Vertex blending. The last matrix's weight is one minus the sum of the others. */
static struct eye_space blend(struct ir_builder *b, struct vector position, struct vector normal)
{
    struct vector weights = legacy_input(b, LEGACY_WEIGHTS), indices = legacy_input(b, LEGACY_MATRIX_INDICES);
    struct vector_variable positions = vector_variable(b, vector_of(b, 0, 0, 0, 0));
    struct vector_variable normals = vector_variable(b, vector_of(b, 0, 0, 0, 0));
    struct ir_value *count = legacy_field(b, FIELD_BLEND_MATRICES), *rest = ir_float(b, 1);

    for (unsigned number = 0; number < 4; number++) {
        struct ir_value *weight = IR(b, SELECT, IR(b, IEQ, count, ir_uint(b, number + 1)), rest, weights.c[number]);

        rest = IR(b, FSUB, rest, weight);
        ir_begin_if(b, IR(b, ULT, ir_uint(b, number), count));

        struct ir_value *index = IR(b, SELECT, legacy_has(b, FIELD_INDEXED_BLEND),
                                    ir_convert(b, IR_FLOAT_TO_UINT, IR_I32, indices.c[number]), ir_uint(b, number));
        struct ir_value *first =
            IR(b, IMUL, index, ir_uint(b, sizeof(struct legacy_blend_matrix) / sizeof(legacy_row)));
        struct vector blended_position = transform(b, position, 4, SLOT_BLEND_MATRICES, first);
        struct vector blended_normal =
            transform(b, normal, 3, SLOT_BLEND_MATRICES,
                      IR(b, IADD, first, ir_uint(b, ROW_OF(legacy_blend_matrix, normal_to_view))));
        vector_store(b, positions, EACH(IR(b, FMAD, blended_position.c[i], weight, ir_load(b, positions.c[i]))));
        vector_store(b, normals, EACH(IR(b, FMAD, blended_normal.c[i], weight, ir_load(b, normals.c[i]))));
        ir_end(b);
    }
    return (struct eye_space){vector_load(b, positions), vector_load(b, normals)};
}

/* Returns the clip-space position, and sets the view-space position and normal in `eye`. */
static struct vector transform_vertex(struct ir_builder *b, bool is_small, struct eye_space *eye)
{
    struct vector position = legacy_input(b, LEGACY_POSITION), normal = legacy_input(b, LEGACY_NORMAL);

    if (!is_small) {
        position = tween(b, position, LEGACY_POSITION_2);
        normal = tween(b, normal, LEGACY_NORMAL_2);
    }
    *eye = (struct eye_space){TRANSFORM(b, position, 4, to_view), TRANSFORM(b, normal, 3, normal_to_view)};
    if (!is_small) {
        struct ir_value *blends = legacy_has(b, FIELD_BLEND_MATRICES);
        struct eye_space blended = blend(b, position, normal);

        position = vector_select(b, blends, blended.position, position);
        eye->position = vector_select(b, blends, blended.position, eye->position);
        eye->normal = vector_select(b, blends, blended.normal, eye->normal);
    }
    eye->position = EACH(IR(b, FDIV, eye->position.c[i], eye->position.c[3]));
    eye->normal = vector_select(b, legacy_has(b, FIELD_NORMALISE), vector_normalise(b, eye->normal), eye->normal);

    /* A pre-transformed (XYZRHW) vertex holds 1/w. Programs that do not care leave it zero, which counts as 1. */
    struct ir_value *one = ir_float(b, 1), *transformed = legacy_has(b, FIELD_TRANSFORMED), *given = position.c[3];
    struct ir_value *w =
        IR(b, SELECT, IR(b, AND, transformed, IR(b, FNE, given, ir_float(b, 0))), IR(b, RCP, given), one);
    position.c[3] = IR(b, SELECT, transformed, one, given);

    /* Multi-pass rendering needs identical depths from variants that differ in other state. */
    b->flags = IR_PRECISE;
    position = TRANSFORM(b, position, 4, to_clip);
    position = EACH(IR(b, FMUL, position.c[i], w));
    b->flags = 0;
    return position;
}

/* Lighting */

struct light_sums {
    struct vector_variable ambient, diffuse, specular;
};

static void add_scaled(struct ir_builder *b, struct vector_variable sum, struct vector colour, struct ir_value *scale)
{
    vector_store(b, sum, EACH(IR(b, FMAD, colour.c[i], scale, ir_load(b, sum.c[i]))));
}

static void add_light(struct ir_builder *b, struct ir_value *number, const struct eye_space *eye,
                      struct light_sums sums)
{
    struct ir_value *zero = ir_float(b, 0);
    struct ir_value *first = IR(b, IMUL, number, ir_uint(b, sizeof(struct legacy_light) / sizeof(legacy_row)));
#define LIGHT(member) legacy_row_at(b, SLOT_LIGHTS, IR(b, IADD, first, ir_uint(b, ROW_OF(legacy_light, member))))
    struct vector position = LIGHT(position), direction = LIGHT(direction), attenuation = LIGHT(attenuation);
    struct vector diffuse = LIGHT(diffuse), specular = LIGHT(specular), ambient = LIGHT(ambient);
#undef LIGHT

    struct vector to_light = EACH(IR(b, FSUB, position.c[i], IR(b, FMUL, eye->position.c[i], position.c[3])));
    struct ir_value *distance = IR(b, SQRT, vector_dot3(b, to_light, to_light));
    to_light = vector_normalise(b, to_light);

    struct ir_value *divisor =
        IR(b, FMAD, IR(b, FMAD, attenuation.c[2], distance, attenuation.c[1]), distance, attenuation.c[0]);
    struct ir_value *cone = IR(b, FMAD, IR(b, FNEG, vector_dot3(b, to_light, direction)), diffuse.c[3], specular.c[3]);
    struct ir_value *strength =
        IR(b, FDIV, scalar_power(b, IR(b, SATURATE, cone), direction.c[3]), IR(b, FMAX, divisor, ir_float(b, 1e-20f)));
    strength = IR(b, SELECT, IR(b, FGE, attenuation.c[3], distance), strength, zero);

    struct ir_value *facing = vector_dot3(b, eye->normal, to_light);
    add_scaled(b, sums.ambient, ambient, strength);
    add_scaled(b, sums.diffuse, diffuse, IR(b, FMUL, strength, IR(b, FMAX, facing, zero)));

    ir_begin_if(b, legacy_has(b, FIELD_SPECULAR_ENABLE));
    struct vector from_eye = vector_select(b, legacy_has(b, FIELD_LOCAL_VIEWER), vector_normalise(b, eye->position),
                                           vector_of(b, 0, 0, 1, 0));
    struct vector halfway = vector_normalise(b, EACH(IR(b, FSUB, to_light.c[i], from_eye.c[i])));
    struct ir_value *highlight = scalar_power(b, vector_dot3(b, eye->normal, halfway),
                                              CONSTANTS(b, SLOT_MATERIAL, legacy_material, ambient_light).c[3]);
    add_scaled(b, sums.specular, specular,
               IR(b, SELECT, IR(b, FLT, zero, facing), IR(b, FMUL, strength, highlight), zero));
    ir_end(b);
}

static void add_lights(struct ir_builder *b, const struct eye_space *eye, struct light_sums sums)
{
    struct ir_variable *counter = ir_create_variable(b->module, IR_I32);
    struct ir_construct *loop = ir_begin_loop(b);
    struct ir_value *number = ir_load(b, counter);

    ir_begin_if(b, IR(b, UGE, number, legacy_field(b, FIELD_LIGHT_COUNT)));
    ir_break(b, loop);
    ir_end(b);
    add_light(b, number, eye, sums);
    ir_store(b, counter, IR(b, IADD, number, ir_uint(b, 1)));
    ir_end(b);
}

static struct vector material(struct ir_builder *b, enum legacy_colour colour, const struct vector given[2])
{
    struct vector value = legacy_row_at(b, SLOT_MATERIAL, ir_uint(b, colour));

    value = vector_select(b, legacy_is(b, FIELD_COLOUR_SOURCE(colour), SOURCE_DIFFUSE), given[0], value);
    return vector_select(b, legacy_is(b, FIELD_COLOUR_SOURCE(colour), SOURCE_SPECULAR), given[1], value);
}

static void light(struct ir_builder *b, const struct eye_space *eye, struct vector colours[2])
{
    struct vector_variable results[2] = {vector_variable(b, colours[0]), vector_variable(b, colours[1])};

    ir_begin_if(b, legacy_has(b, FIELD_LIGHTING));
    struct light_sums sums = {vector_variable(b, CONSTANTS(b, SLOT_MATERIAL, legacy_material, ambient_light)),
                              vector_variable(b, vector_of(b, 0, 0, 0, 0)),
                              vector_variable(b, vector_of(b, 0, 0, 0, 0))};
    add_lights(b, eye, sums);

    struct vector ambient = material(b, COLOUR_AMBIENT, colours), diffuse = material(b, COLOUR_DIFFUSE, colours);
    struct vector specular = material(b, COLOUR_SPECULAR, colours), sum = material(b, COLOUR_EMISSIVE, colours);
    sum = EACH(IR(b, FMAD, ambient.c[i], ir_load(b, sums.ambient.c[i]), sum.c[i]));
    vector_store(b, results[0],
                 EACH(i < 3 ? IR(b, FMAD, diffuse.c[i], ir_load(b, sums.diffuse.c[i]), sum.c[i]) : diffuse.c[i]));
    specular = EACH(i < 3 ? IR(b, FMUL, specular.c[i], ir_load(b, sums.specular.c[i])) : colours[1].c[i]);
    vector_store(b, results[1], vector_select(b, legacy_has(b, FIELD_SPECULAR_ENABLE), specular, colours[1]));
    ir_end(b);

    colours[0] = vector_load(b, results[0]);
    colours[1] = vector_load(b, results[1]);
}

/* Texture coordinates, fog and point size */

static struct vector reflection(struct ir_builder *b, const struct eye_space *eye)
{
    struct vector view = vector_select(b, legacy_has(b, FIELD_LOCAL_VIEWER), vector_normalise(b, eye->position),
                                       vector_of(b, 0, 0, 1, 0));
    struct ir_value *twice = IR(b, FMUL, vector_dot3(b, view, eye->normal), ir_float(b, -2));

    return EACH(IR(b, FMAD, eye->normal.c[i], twice, view.c[i]));
}

static struct vector coordinates(struct ir_builder *b, unsigned stage, const struct eye_space *eye)
{
    struct vector_variable result = vector_variable(b, legacy_input(b, LEGACY_COORDINATES + stage));

    ir_begin_if(b, legacy_has(b, FIELD_TEXGEN(stage)));
    struct vector generated =
        vector_select(b, legacy_is(b, FIELD_TEXGEN(stage), FROM_NORMAL), eye->normal, eye->position);
    generated = vector_select(b, legacy_is(b, FIELD_TEXGEN(stage), FROM_REFLECTION), reflection(b, eye), generated);
    generated.c[3] = ir_float(b, 1);
    vector_store(b, result, generated);
    ir_end(b);

    ir_begin_if(b, legacy_has(b, FIELD_TEXTURE_MATRIX(stage)));
    vector_store(b, result, transform(b, vector_load(b, result), 4, SLOT_TEXTURE_MATRICES, ir_uint(b, 4 * stage)));
    ir_end(b);
    return vector_load(b, result);
}

static struct ir_value *fog(struct ir_builder *b, const struct eye_space *eye, struct ir_value *range,
                            struct ir_value *given)
{
    struct ir_value *distance = IR(b, SELECT, legacy_has(b, FIELD_RANGE_FOG), range, IR(b, FABS, eye->position.c[2]));
    struct ir_value *factor = legacy_fog(b, FIELD_VERTEX_FOG, CONSTANTS(b, SLOT_RASTER, legacy_raster, fog), distance);

    factor = IR(b, SELECT, legacy_is(b, FIELD_VERTEX_FOG, FOG_PASS_THROUGH), given, factor);
    return IR(b, SELECT, legacy_has(b, FIELD_VERTEX_FOG), factor, ir_float(b, 1));
}

static struct ir_value *point_size(struct ir_builder *b, struct ir_value *range)
{
    struct vector points = CONSTANTS(b, SLOT_RASTER, legacy_raster, point_size);
    struct vector attenuation = CONSTANTS(b, SLOT_RASTER, legacy_raster, point_attenuation);
    struct ir_value *size =
        IR(b, SELECT, legacy_has(b, FIELD_VERTEX_POINT_SIZE), legacy_input(b, LEGACY_POINT_SIZE).c[0], points.c[0]);
    struct ir_value *divisor =
        IR(b, FMAD, IR(b, FMAD, attenuation.c[2], range, attenuation.c[1]), range, attenuation.c[0]);
    struct ir_value *scaled = IR(b, FMUL, IR(b, FMUL, size, points.c[3]), IR(b, RSQ, divisor));

    return IR(b, SELECT, legacy_has(b, FIELD_SCALE_POINTS), scaled, size);
}

void fixed_vertex_ubershader(struct ir_builder *b, bool is_small)
{
    unsigned stages = is_small ? LEGACY_SMALL_STAGES : LEGACY_STAGES;
    struct legacy_vertex vertex = {.colours = {legacy_input(b, LEGACY_DIFFUSE), legacy_input(b, LEGACY_SPECULAR)}};
    struct eye_space eye;

    vertex.position = transform_vertex(b, is_small, &eye);

    struct ir_value *range = IR(b, SQRT, vector_dot3(b, eye.position, eye.position));
    vertex.fog = fog(b, &eye, range, vertex.colours[1].c[3]);
    vertex.point_size = point_size(b, range);
    light(b, &eye, vertex.colours);
    for (unsigned stage = 0; stage < stages; stage++)
        vertex.coordinates[stage] = coordinates(b, stage, &eye);
    legacy_end_vertex(b, &vertex, stages);
}
