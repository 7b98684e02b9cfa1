/* The fixed-function pixel ubershader: the texture stage cascade, branching on the specialisation key. */
#include "shader/sm1/sm1.h"

/* D3DTEXTUREOP */
enum operation {
    DISABLE = 1,
    SELECT_1,
    SELECT_2,
    MODULATE,
    MODULATE_2X,
    MODULATE_4X,
    ADD,
    ADD_SIGNED,
    ADD_SIGNED_2X,
    SUBTRACT,
    ADD_SMOOTH,
    BLEND_DIFFUSE_ALPHA,
    BLEND_TEXTURE_ALPHA,
    BLEND_FACTOR_ALPHA,
    BLEND_PREMULTIPLIED,
    BLEND_CURRENT_ALPHA,
    PREMODULATE,
    MODULATE_ALPHA_ADD_COLOUR,
    MODULATE_COLOUR_ADD_ALPHA,
    MODULATE_INVERSE_ALPHA_ADD_COLOUR,
    MODULATE_INVERSE_COLOUR_ADD_ALPHA,
    BUMP,
    BUMP_WITH_LUMINANCE,
    DOT_PRODUCT,
    MULTIPLY_ADD,
    INTERPOLATE,
};

/* D3DTA_* */
enum source { DIFFUSE, CURRENT, TEXTURE, FACTOR, SPECULAR, TEMPORARY, SOURCE_COUNT };
enum { SOURCE_MASK = 15, COMPLEMENT = 16, ALPHA_REPLICATE = 32 };

struct stage_inputs {
    struct vector sources[SOURCE_COUNT], arguments[3];
};

static struct ir_value *complement(struct ir_builder *b, struct ir_value *value)
{
    return IR(b, FSUB, ir_float(b, 1), value);
}

static struct vector argument(struct ir_builder *b, const struct vector sources[SOURCE_COUNT],
                              struct legacy_field field)
{
    struct ir_value *bits = legacy_field(b, field), *which = IR(b, AND, bits, ir_uint(b, SOURCE_MASK));
    struct vector value = sources[DIFFUSE];

    for (enum source source = CURRENT; source < SOURCE_COUNT; source++)
        value = vector_select(b, IR(b, IEQ, which, ir_uint(b, source)), sources[source], value);
    value = vector_select(b, ir_is_set(b, IR(b, AND, bits, ir_uint(b, ALPHA_REPLICATE))), EACH(value.c[3]), value);
    return vector_select(b, ir_is_set(b, IR(b, AND, bits, ir_uint(b, COMPLEMENT))), EACH(complement(b, value.c[i])),
                         value);
}

static struct ir_value *signed_dot(struct ir_builder *b, struct vector x, struct vector y)
{
    struct ir_value *half = ir_float(b, 0.5f);

    return IR(b, FMUL, vector_dot3(b, EACH(IR(b, FSUB, x.c[i], half)), EACH(IR(b, FSUB, y.c[i], half))),
              ir_float(b, 4));
}

/* Computes one channel of a texture operation, unclamped. */
static struct ir_value *compute(struct ir_builder *b, enum operation operation, const struct stage_inputs *in,
                                unsigned channel)
{
    struct ir_value *first = in->arguments[1].c[channel], *second = in->arguments[2].c[channel];
    struct ir_value *extra = in->arguments[0].c[channel], *first_alpha = in->arguments[1].c[3];

    switch (operation) {
    case SELECT_2:
        return second;
    case MODULATE:
    case MODULATE_2X:
    case MODULATE_4X:
        return IR(b, FMUL, IR(b, FMUL, first, second), ir_float(b, (float)(1 << (operation - MODULATE))));
    case ADD:
        return IR(b, FADD, first, second);
    case ADD_SIGNED:
    case ADD_SIGNED_2X:
        return IR(b, FMUL, IR(b, FADD, IR(b, FADD, first, second), ir_float(b, -0.5f)),
                  ir_float(b, operation == ADD_SIGNED ? 1 : 2));
    case SUBTRACT:
        return IR(b, FSUB, first, second);
    case ADD_SMOOTH:
        return IR(b, FMAD, complement(b, first), second, first);
    case BLEND_DIFFUSE_ALPHA:
        return scalar_mix(b, second, first, in->sources[DIFFUSE].c[3]);
    case BLEND_TEXTURE_ALPHA:
        return scalar_mix(b, second, first, in->sources[TEXTURE].c[3]);
    case BLEND_FACTOR_ALPHA:
        return scalar_mix(b, second, first, in->sources[FACTOR].c[3]);
    case BLEND_CURRENT_ALPHA:
        return scalar_mix(b, second, first, in->sources[CURRENT].c[3]);
    case BLEND_PREMULTIPLIED:
        return IR(b, FMAD, complement(b, in->sources[TEXTURE].c[3]), second, first);
    case MODULATE_ALPHA_ADD_COLOUR:
        return IR(b, FMAD, first_alpha, second, first);
    case MODULATE_COLOUR_ADD_ALPHA:
        return IR(b, FMAD, first, second, first_alpha);
    case MODULATE_INVERSE_ALPHA_ADD_COLOUR:
        return IR(b, FMAD, complement(b, first_alpha), second, first);
    case MODULATE_INVERSE_COLOUR_ADD_ALPHA:
        return IR(b, FMAD, complement(b, first), second, first_alpha);
    case DOT_PRODUCT:
        return signed_dot(b, in->arguments[1], in->arguments[2]);
    case MULTIPLY_ADD:
        return IR(b, FMAD, first, second, extra);
    case INTERPOLATE:
        return scalar_mix(b, second, first, extra);
    default:
        return first;
    }
}

/* Runs a stage's colour operation, or with `alpha` its alpha operation. A colour DOTPRODUCT3 writes alpha too. */
static void combine(struct ir_builder *b, unsigned stage, bool alpha, struct stage_inputs *in,
                    struct vector_variable result)
{
    for (unsigned number = 0; number < 3; number++)
        in->arguments[number] = argument(b, in->sources, FIELD_ARGUMENT(stage, alpha, number));

    struct ir_construct *cases = ir_begin_switch(b, legacy_field(b, FIELD_OPERATION(stage, alpha)));
    for (enum operation operation = SELECT_1; operation <= INTERPOLATE; operation++) {
        if (operation == BUMP || operation == BUMP_WITH_LUMINANCE)
            continue;
        ir_begin_case(b, operation);
        for (unsigned i = alpha ? 3 : 0; i < (alpha || operation == DOT_PRODUCT ? 4u : 3u); i++)
            ir_store(b, result.c[i], IR(b, SATURATE, compute(b, operation, in, i)));
        ir_break(b, cases);
    }
    ir_end(b);
}

static struct ir_value *operation_is(struct ir_builder *b, unsigned stage, bool alpha, enum operation operation)
{
    return legacy_is(b, FIELD_OPERATION(stage, alpha), operation);
}

/*
 * Samples a stage's texture. `before` is the previous stage's texel, which perturbs the coordinates if it is a bump
 * map.
 */
static struct vector fetch(struct ir_builder *b, unsigned stage, struct vector before)
{
    struct vector coordinates = legacy_project(b, stage, legacy_coordinates(b, stage));

    if (!stage)
        return legacy_sample(b, stage, coordinates);

    struct ir_value *lit = operation_is(b, stage - 1, false, BUMP_WITH_LUMINANCE);
    struct ir_value *bumped = IR(b, OR, lit, operation_is(b, stage - 1, false, BUMP));
    struct ir_value *luminance = IR(b, SELECT, lit, legacy_luminance(b, stage - 1, before), ir_float(b, 1));
    struct vector texel =
        legacy_sample(b, stage, vector_select(b, bumped, legacy_bump(b, stage - 1, coordinates, before), coordinates));
    return EACH(IR(b, FMUL, texel.c[i], luminance));
}

static void run_stage(struct ir_builder *b, unsigned stage, struct stage_inputs *in, struct vector_variable current,
                      struct vector_variable temporary)
{
    struct ir_value *to_temporary = legacy_has(b, FIELD_TO_TEMPORARY(stage));
    struct vector previous = vector_load(b, current);

    in->sources[TEXTURE] = fetch(b, stage, in->sources[TEXTURE]);
    in->sources[TEMPORARY] = vector_load(b, temporary);
    in->sources[CURRENT] = previous;
    if (stage) {
        struct ir_value *premodulates = legacy_has(b, FIELD_TEXTURE(stage));

        in->sources[CURRENT] =
            EACH(IR(b, SELECT, IR(b, AND, premodulates, operation_is(b, stage - 1, i == 3, PREMODULATE)),
                    IR(b, FMUL, previous.c[i], in->sources[TEXTURE].c[i]), previous.c[i]));
    }

    struct vector_variable result =
        vector_variable(b, vector_select(b, to_temporary, in->sources[TEMPORARY], previous));
    combine(b, stage, true, in, result);
    combine(b, stage, false, in, result);
    vector_store(b, current, vector_select(b, to_temporary, previous, vector_load(b, result)));
    vector_store(b, temporary, vector_select(b, to_temporary, vector_load(b, result), in->sources[TEMPORARY]));
}

void fixed_pixel_ubershader(struct ir_builder *b, bool is_small)
{
    unsigned stages = is_small ? LEGACY_SMALL_STAGES : LEGACY_STAGES;
    struct stage_inputs in = {.sources = {[DIFFUSE] = legacy_colour(b, 0),
                                          [SPECULAR] = legacy_colour(b, 1),
                                          [FACTOR] = CONSTANTS(b, SLOT_PIXEL, legacy_pixel, factor)}};
    struct vector_variable current = vector_variable(b, in.sources[DIFFUSE]);
    struct vector_variable temporary = vector_variable(b, vector_of(b, 0, 0, 0, 0));

    /* The stages' `if`s nest, so a disabled stage disables all later ones. */
    legacy_of(b)->only_2d = is_small;
    for (unsigned stage = 0; stage < stages; stage++) {
        ir_begin_if(b, legacy_has(b, FIELD_OPERATION(stage, false)));
        run_stage(b, stage, &in, current, temporary);
    }
    for (unsigned stage = 0; stage < stages; stage++)
        ir_end(b);

    struct vector colour = vector_load(b, current);
    struct vector with_specular = EACH(i < 3 ? IR(b, FADD, colour.c[i], in.sources[SPECULAR].c[i]) : colour.c[i]);
    legacy_end_pixel(b, vector_select(b, legacy_has(b, FIELD_ADD_SPECULAR), with_specular, colour));
}
