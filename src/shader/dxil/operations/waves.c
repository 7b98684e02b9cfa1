/*
 * Reads DXIL's wave and quad operations. In Direct3D, helper lanes take no part in wave operations. In Vulkan they may,
 * so here they contribute the operation's identity value.
 */
#include "shader/dxil/operations/call.h"

#include <math.h>

static bool has_helpers(const struct ir_builder *b)
{
    return b->module->info.stage == SHADER_PIXEL;
}

static struct ir_value *is_helper(struct ir_builder *b)
{
    return has_helpers(b) ? ir_build(b, IR_IS_HELPER, IR_BOOL, 0, 0, NULL) : ir_zero(b, IR_BOOL);
}

static struct ir_value *unless_helper(struct ir_builder *b, struct ir_value *value, struct ir_value *identity)
{
    return IR(b, SELECT, is_helper(b), identity, value);
}

static struct ir_value *ballot(struct ir_builder *b, struct ir_value *condition)
{
    return IR_TYPED(b, WAVE_BALLOT, IR_I32X4, 0, unless_helper(b, condition, ir_zero(b, IR_BOOL)));
}

static struct ir_value *first_lane(struct ir_builder *b)
{
    return IR_TYPED(b, WAVE_FIND_LSB, IR_I32, 0, ballot(b, ir_constant(b->module, IR_BOOL, true)));
}

static struct ir_value *read_first(struct ir_builder *b, struct ir_value *value)
{
    return has_helpers(b) ? IR_TYPED(b, WAVE_READ, value->type, 0, value, first_lane(b))
                          : IR_TYPED(b, WAVE_READ_FIRST, value->type, 0, value);
}

static struct ir_value *any_true(struct ir_builder *b, struct ir_value *condition)
{
    return IR_TYPED(b, WAVE_ANY, IR_BOOL, 0, unless_helper(b, condition, ir_zero(b, IR_BOOL)));
}

void dxil_call_is_helper(struct dxil_call *call)
{
    call->results[0] = is_helper(call->b);
}

void dxil_call_first_lane(struct dxil_call *call)
{
    struct ir_builder *b = call->b;

    if (call->operation == DXIL_OP_READ_FIRST_LANE)
        call->results[0] = read_first(b, dxil_argument(call, 0));
    else if (has_helpers(b))
        call->results[0] = IR(b, IEQ, ir_load_builtin(b, IR_LANE, IR_I32, NULL), first_lane(b));
    else
        call->results[0] = ir_build(b, IR_WAVE_ELECT, IR_BOOL, 0, 0, NULL);
}

void dxil_call_vote(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    struct ir_value *value = dxil_extend(call->reader, dxil_raw_argument(call, 0), false);

    if (call->operation == DXIL_OP_ALL_EQUAL)
        value = ir_compute(b, ir_is_float(value->type) ? IR_FEQ : IR_IEQ,
                           (struct ir_value *[]){value, read_first(b, value)});
    value = dxil_coerce(b, value, IR_BOOL, false);
    call->results[0] =
        call->operation == DXIL_OP_ANY_TRUE ? any_true(b, value) : IR(b, NOT, any_true(b, IR(b, NOT, value)));
}

static void set_mask_results(struct dxil_call *call, struct ir_value *mask)
{
    for (unsigned i = 0; i < 4; i++)
        call->results[i] = ir_extract(call->b, mask, i);
}

void dxil_call_ballot(struct dxil_call *call)
{
    struct ir_value *mask = ballot(call->b, dxil_argument_as(call, 0, IR_BOOL));

    if (call->operation == DXIL_OP_BALLOT)
        set_mask_results(call, mask);
    else
        call->results[0] = IR_TYPED(call->b, WAVE_COUNT, IR_I32, call->operation == DXIL_OP_COUNT_EARLIER_LANES, mask);
}

void dxil_call_read_lane(struct dxil_call *call)
{
    struct ir_value *operands[] = {dxil_argument(call, 0), dxil_argument_as(call, 1, IR_I32)};
    struct ir_module *module = call->b->module;

    module->has_quads |=
        call->detail != IR_WAVE_READ && module->info.stage == SHADER_COMPUTE && module->info.minor >= 6;
    if (call->operation == DXIL_OP_QUAD_SWAP)
        dxil_require(call->reader, dxil_constant_argument(call, 1) < 3, "a direction across a quad is unknown");
    call->results[0] = ir_build(call->b, call->detail, operands[0]->type, 0, 2, operands);
}

static struct ir_value *identity_value(struct ir_builder *b, enum ir_op op, enum ir_type type)
{
    uint64_t sign = 1ull << (ir_bits(type) - 1);

    switch (op) {
    case IR_FMUL:
        return ir_real(b, type, 1);
    case IR_FMIN:
    case IR_FMAX:
        return ir_real(b, type, op == IR_FMIN ? INFINITY : -INFINITY);
    case IR_IMUL:
        return ir_constant(b->module, type, 1);
    case IR_SMIN:
    case IR_SMAX:
        return ir_constant(b->module, type, sign - (op == IR_SMIN));
    case IR_UMIN:
    case IR_AND:
        return ir_constant(b->module, type, UINT64_MAX);
    default:
        return ir_zero(b, type);
    }
}

/* Emits a reduction, or with `is_prefix` an exclusive scan, over the lanes where `takes_part` is true. */
static struct ir_value *reduce(struct ir_builder *b, enum ir_op op, bool is_prefix, struct ir_value *value,
                               struct ir_value *takes_part)
{
    if (value->type == IR_BOOL)
        value = dxil_coerce(b, value, IR_I32, false);

    struct ir_value *identity = identity_value(b, op, value->type);

    value = unless_helper(b, IR(b, SELECT, takes_part, value, identity), identity);
    return ir_build(b, is_prefix ? IR_WAVE_PREFIX : IR_WAVE_REDUCE, value->type, op, 1, &value);
}

void dxil_call_reduce(struct dxil_call *call)
{
    /* The rows are for signed integers, unsigned integers, floats and bitwise operations. */
    static const enum ir_op operations[][4] = {{IR_IADD, IR_IMUL, IR_SMIN, IR_SMAX},
                                               {IR_IADD, IR_IMUL, IR_UMIN, IR_UMAX},
                                               {IR_FADD, IR_FMUL, IR_FMIN, IR_FMAX},
                                               {IR_AND, IR_OR, IR_XOR, IR_XOR}};
    bool is_float = ir_is_float(dxil_argument(call, 0)->type);
    unsigned row = is_float ? 2 : call->operation == DXIL_OP_REDUCE_BITS ? 3 : dxil_constant_argument(call, 2) & 1;

    call->results[0] =
        reduce(call->b, operations[row][dxil_constant_argument(call, 1) & 3], call->operation == DXIL_OP_PREFIX,
               dxil_extend(call->reader, call->arguments[0], !row), ir_constant(call->b->module, IR_BOOL, true));
}

/* Opens a waterfall loop: each iteration serves the lanes whose keys match the first active lane's, which then exit. */
static struct ir_value *begin_waterfall(struct ir_builder *b, unsigned count, struct ir_value *const *keys)
{
    struct ir_value *matches = ir_constant(b->module, IR_BOOL, true);

    ir_begin_loop(b);
    for (unsigned i = 0; i < count; i++)
        matches = IR(b, AND, matches, IR(b, IEQ, keys[i], IR_TYPED(b, WAVE_READ_FIRST, keys[i]->type, 0, keys[i])));
    return matches;
}

static void end_waterfall(struct ir_builder *b, struct ir_value *matches)
{
    struct ir_construct *loop = b->construct;

    ir_begin_if(b, matches);
    ir_break(b, loop);
    ir_end(b);
    ir_end(b);
}

void dxil_call_match(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    struct ir_value *key = dxil_extend(call->reader, dxil_raw_argument(call, 0), false);

    if (ir_is_float(key->type))
        key = ir_bitcast(b, key->type - IR_F16 + IR_I16, key);

    struct ir_value *matches = begin_waterfall(b, 1, &key), *mask = ballot(b, matches);

    end_waterfall(b, matches);
    set_mask_results(call, mask);
}

void dxil_call_partitioned(struct dxil_call *call)
{
    enum { KIND = 5, PRODUCT = 4 };
    static const enum ir_op on_integers[] = {IR_IADD, IR_AND, IR_OR, IR_XOR, IR_IMUL};
    struct ir_builder *b = call->b;
    struct ir_value *value = dxil_argument(call, 0), *keys[4];
    struct ir_value *active = ballot(b, ir_constant(b->module, IR_BOOL, true));
    uint64_t kind = call->operation == DXIL_OP_PARTITIONED_COUNT ? 0 : dxil_constant_argument(call, KIND);

    dxil_require(call->reader, kind <= PRODUCT, "a partitioned operation is unknown");
    for (unsigned i = 0; i < 4; i++)
        keys[i] = IR(b, AND, dxil_argument_as(call, 1 + i, IR_I32), ir_extract(b, active, i));

    enum ir_op op = !ir_is_float(value->type) ? on_integers[kind] : kind == PRODUCT ? IR_FMUL : IR_FADD;
    struct ir_value *matches = begin_waterfall(b, 4, keys);

    call->results[0] = reduce(b, op, true, value, matches);
    end_waterfall(b, matches);
}
