/* Helpers for vectors of four floats. Dead code elimination removes the components that go unused. */
#include "shader/sm1/sm1.h"

struct vector vector_of(struct ir_builder *b, float x, float y, float z, float w)
{
    return (struct vector){{ir_float(b, x), ir_float(b, y), ir_float(b, z), ir_float(b, w)}};
}

struct vector vector_split(struct ir_builder *b, struct ir_value *whole)
{
    return EACH(ir_extract(b, whole, i));
}

struct ir_value *vector_dot3(struct ir_builder *b, struct vector x, struct vector y)
{
    return ir_dot(b, 3, x.c, y.c);
}

struct vector vector_normalise(struct ir_builder *b, struct vector v)
{
    struct ir_value *scale = IR(b, RSQ, IR(b, FMAX, vector_dot3(b, v, v), ir_float(b, 1e-30f)));

    return EACH(IR(b, FMUL, v.c[i], scale));
}

struct vector vector_select(struct ir_builder *b, struct ir_value *condition, struct vector yes, struct vector no)
{
    return EACH(IR(b, SELECT, condition, yes.c[i], no.c[i]));
}

struct ir_value *scalar_mix(struct ir_builder *b, struct ir_value *from, struct ir_value *to, struct ir_value *factor)
{
    return IR(b, FMAD, IR(b, FSUB, to, from), factor, from);
}

struct ir_value *scalar_power(struct ir_builder *b, struct ir_value *base, struct ir_value *exponent)
{
    struct ir_value *zero = ir_float(b, 0), *power = IR(b, EXP2, IR(b, FMUL, IR(b, LOG2, base), exponent));

    return IR(b, SELECT, IR(b, FLT, zero, base), power, zero);
}

struct vector_variable vector_variable(struct ir_builder *b, struct vector initial)
{
    struct vector_variable variable;

    for (unsigned i = 0; i < 4; i++)
        variable.c[i] = ir_create_variable(b->module, IR_F32);
    vector_store(b, variable, initial);
    return variable;
}

struct vector vector_load(struct ir_builder *b, struct vector_variable variable)
{
    return EACH(ir_load(b, variable.c[i]));
}

void vector_store(struct ir_builder *b, struct vector_variable variable, struct vector value)
{
    for (unsigned i = 0; i < 4; i++)
        ir_store(b, variable.c[i], value.c[i]);
}
