/*
 * Constant folding, removal of trivial phis, and common subexpression elimination (CSE). The readers repeat themselves
 * a lot: each component of an operand loads its constant buffer row, and each load locates its buffer.
 */
#include "shader/passes/passes.h"

#include <string.h>

static uint32_t hash_value(const struct ir_value *value)
{
    uint64_t hash = value->literal * 31 + (value->op << 8 | value->type);

    for (uint32_t i = 0; i < value->operand_count; i++)
        hash = hash * 0x100000001b3u + (value->operands[i] ? value->operands[i]->number : 0);
    return hash * 0x9e3779b97f4a7c15u >> 32;
}

static bool values_equal(const struct ir_value *one, const struct ir_value *other)
{
    return one->op == other->op && one->type == other->type && one->flags == other->flags &&
           one->literal == other->literal && one->operand_count == other->operand_count &&
           !memcmp((const void *)one->operands, (const void *)other->operands, one->operand_count * sizeof(void *));
}

/*
 * Finds an equal value that dominates `value`, or else inserts `value`. An equal value that does not dominate can never
 * match again, and is overwritten. The table is at most half full.
 */
static struct ir_value *cse_find_or_insert(struct ir_value **table, uint32_t mask, struct ir_value *value)
{
    uint32_t slot = hash_value(value) & mask;

    while (table[slot] && !values_equal(table[slot], value))
        slot = (slot + 1) & mask;
    if (table[slot] && ir_dominates(table[slot]->block, value->block))
        return table[slot];
    table[slot] = value;
    return NULL;
}

static struct ir_value *trivial_phi_source(const struct ir_value *phi)
{
    struct ir_value *source = NULL;

    for (uint32_t i = 0; i < phi->operand_count; i++) {
        if (phi->operands[i] == phi)
            continue;
        if (source && phi->operands[i] != source)
            return NULL;
        source = phi->operands[i];
    }
    return source;
}

void ir_simplify(struct ir_module *module, const struct shader_target *target)
{
    uint32_t count = 0;

    ir_for_each_block (block, module) {
        ir_for_each_value (value, block)
            count++;
    }

    uint32_t mask = bit_range(0, bit_width(count) + 1);
    struct ir_value **table = ARENA_ARRAY(module->arena, struct ir_value *, mask + 1ull);

    for (uint32_t i = 0; i < module->reachable_count; i++) {
        ir_for_each_value (value, module->tree_order[i]) {
            ir_resolve_operands(value);

            struct ir_value *simpler = value->op == IR_PHI ? trivial_phi_source(value)
                                                           : ir_fold(module, value->op, value->type, value->literal,
                                                                     value->operand_count, value->operands);

            if (!simpler && !ir_operations[value->op].traits)
                simpler = cse_find_or_insert(table, mask, value);
            if (simpler)
                ir_replace(value, simpler);
        }
    }
}
