/* What each instruction of shader model 1 computes. In a vertex shader, zero times anything is zero. */
#include "shader/sm1/tokens.h"

#include <float.h>

static struct ir_value *multiply(struct ir_builder *b, struct ir_value *x, struct ir_value *y)
{
    return b->module->info.stage == SHADER_VERTEX ? IR(b, LEGACY_MUL, x, y) : IR(b, FMUL, x, y);
}

static struct ir_value *dot(struct ir_builder *b, unsigned count, struct vector x, struct vector y)
{
    struct ir_value *sum = multiply(b, x.c[0], y.c[0]);

    for (unsigned i = 1; i < count; i++)
        sum = IR(b, FADD, sum, multiply(b, x.c[i], y.c[i]));
    return sum;
}

static struct vector splat(struct ir_value *value)
{
    return EACH(value);
}

static struct ir_value *one_if(struct ir_builder *b, struct ir_value *condition)
{
    return IR(b, SELECT, condition, ir_float(b, 1), ir_float(b, 0));
}

static struct vector lit(struct ir_builder *b, struct vector x)
{
    struct ir_value *zero = ir_float(b, 0), *one = ir_float(b, 1);
    struct ir_value *exponent = IR(b, FCLAMP, x.c[3], ir_float(b, -127.9961f), ir_float(b, 127.9961f));

    return (struct vector){{one, IR(b, FMAX, x.c[0], zero),
                            IR(b, SELECT, IR(b, FLT, zero, x.c[0]), scalar_power(b, x.c[1], exponent), zero), one}};
}

static struct vector multiply_matrix(struct sm1_reader *reader, const struct sm1_instruction *instruction,
                                     struct vector x)
{
    static const uint8_t shapes[][2] = {{4, 4}, {4, 3}, {3, 4}, {3, 3}, {3, 2}};
    const uint8_t *shape = shapes[instruction->opcode - SM1_M4X4];
    struct ir_builder *b = &reader->legacy.builder;

    return EACH(i < shape[1] ? dot(b, shape[0], x, sm1_read_source(reader, instruction->sources[1] + i))
                             : ir_float(b, 0));
}

/* Before ps.1.4, a co-issued cnd that writes colour ignores its condition, and takes its second operand. */
static struct vector conditional(struct sm1_reader *reader, const struct sm1_instruction *instruction,
                                 const struct vector *in)
{
    struct ir_builder *b = &reader->legacy.builder;

    if (reader->version < SM1_1_4 && instruction->coissued && (instruction->destination >> 16 & 15) != 8)
        return in[1];
    return EACH(IR(b, SELECT, IR(b, FLT, ir_float(b, 0.5f), in[0].c[i]), in[1].c[i], in[2].c[i]));
}

static struct vector compute(struct sm1_reader *reader, const struct sm1_instruction *instruction,
                             const struct vector *in)
{
    struct ir_builder *b = &reader->legacy.builder;
    struct vector x = in[0], y = in[1], z = in[2];
    struct ir_value *scalar = x.c[3];

    switch (instruction->opcode) {
    case SM1_ADD:
        return EACH(IR(b, FADD, x.c[i], y.c[i]));
    case SM1_SUB:
        return EACH(IR(b, FSUB, x.c[i], y.c[i]));
    case SM1_MUL:
        return EACH(multiply(b, x.c[i], y.c[i]));
    case SM1_MAD:
        return EACH(IR(b, FADD, multiply(b, x.c[i], y.c[i]), z.c[i]));
    case SM1_DP3:
    case SM1_DP4:
        return splat(dot(b, instruction->opcode == SM1_DP3 ? 3 : 4, x, y));
    case SM1_MIN:
        return EACH(IR(b, FMIN, x.c[i], y.c[i]));
    case SM1_MAX:
        return EACH(IR(b, FMAX, x.c[i], y.c[i]));
    case SM1_SLT:
        return EACH(one_if(b, IR(b, FLT, x.c[i], y.c[i])));
    case SM1_SGE:
        return EACH(one_if(b, IR(b, FGE, x.c[i], y.c[i])));
    case SM1_FRC:
        return EACH(IR(b, FRACT, x.c[i]));
    case SM1_RCP:
        return splat(IR(b, RCP, scalar));
    case SM1_RSQ:
        return splat(IR(b, RSQ, IR(b, FABS, scalar)));
    case SM1_EXP:
        return splat(IR(b, EXP2, scalar));
    case SM1_EXPP:
        return (struct vector){
            {IR(b, EXP2, IR(b, FLOOR, scalar)), IR(b, FRACT, scalar), IR(b, EXP2, scalar), ir_float(b, 1)}};
    case SM1_LOG:
    case SM1_LOGP:
        return splat(IR(b, FMAX, IR(b, LOG2, IR(b, FABS, scalar)), ir_float(b, -FLT_MAX)));
    case SM1_LIT:
        return lit(b, x);
    case SM1_DST:
        return (struct vector){{ir_float(b, 1), multiply(b, x.c[1], y.c[1]), x.c[2], y.c[3]}};
    case SM1_M4X4 ... SM1_M3X2:
        return multiply_matrix(reader, instruction, x);
    case SM1_LRP:
        return EACH(scalar_mix(b, z.c[i], y.c[i], x.c[i]));
    case SM1_CND:
        return conditional(reader, instruction, in);
    case SM1_CMP:
        return EACH(IR(b, SELECT, IR(b, FGE, x.c[i], ir_float(b, 0)), y.c[i], z.c[i]));
    default:
        return x;
    }
}

/* Texture instructions */

static void write_depth(struct ir_builder *b, struct ir_value *z, struct ir_value *w)
{
    struct ir_value *depth = IR(b, SELECT, IR(b, FEQ, w, ir_float(b, 0)), ir_float(b, 1), IR(b, FDIV, z, w));

    ir_store_builtin(b, IR_DEPTH, NULL, IR(b, SATURATE, depth));
}

static void kill_if_negative(struct ir_builder *b, struct vector value)
{
    ir_discard_if(b, IR(b, FLT, IR(b, FMIN, IR(b, FMIN, value.c[0], value.c[1]), value.c[2]), ir_float(b, 0)));
}

/* The normal need not be normalised. */
static struct vector reflect(struct ir_builder *b, struct vector normal, struct vector eye)
{
    struct ir_value *scale = IR(b, FDIV, vector_dot3(b, normal, eye), vector_dot3(b, normal, normal));

    scale = IR(b, FADD, scale, scale);
    return EACH(IR(b, FSUB, IR(b, FMUL, normal.c[i], scale), eye.c[i]));
}

/* Accumulates one row of a texm3x2 or texm3x3 sequence: the dot product of `source` and the stage's coordinates. */
static struct vector add_row(struct sm1_reader *reader, unsigned stage, struct vector source, bool is_last)
{
    struct ir_builder *b = &reader->legacy.builder;
    struct vector row = legacy_coordinates(b, stage);

    arena_require(b->module->arena, reader->rows < 3, "a texture matrix has more than three rows");
    if (!reader->rows)
        reader->products = reader->eye = vector_of(b, 0, 0, 0, 1);
    reader->products.c[reader->rows] = vector_dot3(b, row, source);
    reader->eye.c[reader->rows] = row.c[3];
    reader->rows = is_last ? 0 : reader->rows + 1;
    return reader->products;
}

static struct vector bump(struct ir_builder *b, unsigned stage, struct vector slope, bool with_luminance)
{
    struct vector coordinates = legacy_project(b, stage, legacy_coordinates(b, stage));
    struct vector texel = legacy_sample(b, stage, legacy_bump(b, stage, coordinates, slope));
    struct ir_value *luminance = with_luminance ? legacy_luminance(b, stage, slope) : ir_float(b, 1);

    return EACH(IR(b, FMUL, texel.c[i], luminance));
}

static struct vector address_texture(struct sm1_reader *reader, enum sm1_opcode opcode, unsigned stage,
                                     const struct vector *in)
{
    struct ir_builder *b = &reader->legacy.builder;
    struct ir_value *zero = ir_float(b, 0), *one = ir_float(b, 1);
    struct vector x = in[0];

    switch (opcode) {
    case SM1_TEXCOORD:
        if (reader->version == SM1_1_4)
            return x;
        x = legacy_coordinates(b, stage);
        return EACH(i < 3 ? IR(b, SATURATE, x.c[i]) : one);
    case SM1_TEX:
        return legacy_sample(b, stage,
                             reader->version == SM1_1_4 ? x : legacy_project(b, stage, legacy_coordinates(b, stage)));
    case SM1_TEXBEM:
    case SM1_TEXBEML:
        return bump(b, stage, x, opcode == SM1_TEXBEML);
    case SM1_BEM:
        return legacy_bump(b, stage, x, in[1]);
    case SM1_TEXREG2AR:
        return legacy_sample(b, stage, (struct vector){{x.c[3], x.c[0], zero, one}});
    case SM1_TEXREG2GB:
        return legacy_sample(b, stage, (struct vector){{x.c[1], x.c[2], zero, one}});
    case SM1_TEXREG2RGB:
        return legacy_sample(b, stage, x);
    case SM1_TEXDP3:
        return splat(add_row(reader, stage, x, true).c[0]);
    case SM1_TEXM3X2PAD:
    case SM1_TEXM3X3PAD:
        return add_row(reader, stage, x, false);
    case SM1_TEXM3X3:
        return add_row(reader, stage, x, true);
    case SM1_TEXM3X2DEPTH:
        x = add_row(reader, stage, x, true);
        write_depth(b, x.c[0], x.c[1]);
        return x;
    case SM1_TEXM3X3SPEC:
    case SM1_TEXM3X3VSPEC:
        x = add_row(reader, stage, x, true);
        return legacy_sample(b, stage, reflect(b, x, opcode == SM1_TEXM3X3SPEC ? in[1] : reader->eye));
    default: /* texdp3tex, texm3x2tex and texm3x3tex */
        return legacy_sample(b, stage, add_row(reader, stage, x, true));
    }
}

static bool addresses_texture(enum sm1_opcode opcode)
{
    return opcode >= SM1_TEXCOORD && opcode != SM1_EXPP && opcode != SM1_LOGP && opcode != SM1_CND && opcode != SM1_CMP;
}

bool sm1_execute(struct sm1_reader *reader, const struct sm1_instruction *instruction, struct vector *result)
{
    struct ir_builder *b = &reader->legacy.builder;
    unsigned stage = sm1_number(instruction->destination);
    struct vector in[3] = {0};

    for (unsigned i = 0; i < instruction->source_count; i++)
        in[i] = sm1_read_source(reader, instruction->sources[i]);
    if (!addresses_texture(instruction->opcode)) {
        *result = compute(reader, instruction, in);
        return true;
    }

    arena_require(b->module->arena, stage < SM1_TEXTURES, "there is no texture stage %u", stage);
    if (instruction->opcode == SM1_TEXKILL) {
        kill_if_negative(b, sm1_file(instruction->destination) == FILE_TEMPORARY ? reader->temporaries[stage]
                                                                                 : legacy_coordinates(b, stage));
        return false;
    }
    if (instruction->opcode == SM1_TEXDEPTH) {
        write_depth(b, reader->temporaries[stage].c[0], reader->temporaries[stage].c[1]);
        return false;
    }
    *result = address_texture(reader, instruction->opcode, stage, in);
    return true;
}
