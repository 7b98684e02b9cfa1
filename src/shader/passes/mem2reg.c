/*
 * mem2reg: promotes variables to SSA values, with phis at the iterated dominance frontiers of their stores. The driver
 * would do the same, but far more slowly, and our constant folding could not see through Direct3D's registers.
 */
#include "shader/passes/passes.h"

struct block_list {
    struct ir_block *block;
    struct block_list *next;
};

struct definition {
    struct ir_value *value;
    struct ir_block *block;
    struct definition *outer;
};

struct variable_state {
    struct block_list *stores;
    struct definition *definition;
    bool loaded;
};

struct block_state {
    struct block_list *frontier;
    const struct ir_variable *has_phi_for;
};

struct promotion {
    struct ir_module *module;
    struct variable_state *variables;
    struct block_state *blocks;
};

static void add_block(struct arena *arena, struct block_list **list, struct ir_block *block)
{
    if (*list && (*list)->block == block)
        return;

    struct block_list *entry = ARENA_NEW(arena, struct block_list);

    *entry = (struct block_list){block, *list};
    *list = entry;
}

static void add_to_frontiers(struct promotion *promotion, struct ir_block *join)
{
    vector_for_each (predecessor, &join->predecessors) {
        for (struct ir_block *block = *predecessor; block->reachable && block != join->dominator;
             block = block->dominator) {
            struct block_list **frontier = &promotion->blocks[block->number].frontier;

            if (*frontier && (*frontier)->block == join)
                break;
            add_block(promotion->module->arena, frontier, join);
        }
    }
}

static void scan_block(struct promotion *promotion, struct ir_block *block)
{
    if (block->predecessors.count > 1)
        add_to_frontiers(promotion, block);
    ir_for_each_value (value, block) {
        if (value->op == IR_LOAD)
            promotion->variables[value->variable->index].loaded = true;
        else if (value->op == IR_STORE)
            add_block(promotion->module->arena, &promotion->variables[value->variable->index].stores, block);
    }
}

static void place_phis(struct promotion *promotion, struct ir_variable *variable)
{
    struct ir_module *module = promotion->module;
    struct block_list *work = promotion->variables[variable->index].stores;

    while (work) {
        const struct block_list *join = promotion->blocks[work->block->number].frontier;

        for (work = work->next; join; join = join->next) {
            if (promotion->blocks[join->block->number].has_phi_for == variable)
                continue;

            struct ir_value *phi = ir_create_value(module, IR_PHI, variable->type, join->block->predecessors.count);

            phi->variable = variable;
            for (uint32_t i = 0; i < phi->operand_count; i++)
                phi->operands[i] = ir_constant(module, variable->type, 0);
            ir_insert(join->block, join->block->first, phi);
            promotion->blocks[join->block->number].has_phi_for = variable;
            add_block(module->arena, &work, join->block);
        }
    }
}

/*
 * Finds the reaching definition. Blocks are visited in dominator tree preorder, so a definition that does not dominate
 * this block is dead for all later blocks too, and is popped.
 */
static struct definition *reaching_definition(struct promotion *promotion, const struct ir_variable *variable,
                                              const struct ir_block *block)
{
    struct definition **definition = &promotion->variables[variable->index].definition;

    while (*definition && !ir_dominates((*definition)->block, block))
        *definition = (*definition)->outer;
    return *definition;
}

static struct ir_value *reaching_value(struct promotion *promotion, const struct ir_variable *variable,
                                       const struct ir_block *block)
{
    const struct definition *definition = reaching_definition(promotion, variable, block);

    return definition ? definition->value : ir_constant(promotion->module, variable->type, 0);
}

static void define(struct promotion *promotion, const struct ir_variable *variable, struct ir_block *block,
                   struct ir_value *value)
{
    struct definition *definition = reaching_definition(promotion, variable, block);

    if (!definition || definition->block != block) {
        struct definition *inner = ARENA_NEW(promotion->module->arena, struct definition);

        *inner = (struct definition){.block = block, .outer = definition};
        definition = promotion->variables[variable->index].definition = inner;
    }
    definition->value = value;
}

static void fill_phis(struct promotion *promotion, const struct ir_block *block, const struct ir_block *successor)
{
    size_t index = 0;

    if (successor->first->op != IR_PHI)
        return;
    while (successor->predecessors.items[index] != block)
        index++;
    for (struct ir_value *phi = successor->first; phi->op == IR_PHI; phi = phi->next)
        phi->operands[index] = reaching_value(promotion, phi->variable, block);
}

static void rename_block(struct promotion *promotion, struct ir_block *block)
{
    ir_for_each_value (value, block) {
        if (value->op == IR_PHI) {
            define(promotion, value->variable, block, value);
        } else if (value->op == IR_LOAD) {
            ir_replace(value, reaching_value(promotion, value->variable, block));
        } else if (value->op == IR_STORE) {
            ir_resolve_operands(value);
            if (promotion->variables[value->variable->index].loaded)
                define(promotion, value->variable, block, value->operands[0]);
            ir_remove(value);
        }
    }
    vector_for_each (edge, &block->successors)
        fill_phis(promotion, block, edge->target);
}

void ir_mem2reg(struct ir_module *module, const struct shader_target *target)
{
    struct promotion promotion = {
        .module = module,
        .variables = ARENA_ARRAY(module->arena, struct variable_state, module->variables.count),
        .blocks = ARENA_ARRAY(module->arena, struct block_state, module->block_count),
    };

    for (uint32_t i = 0; i < module->reachable_count; i++)
        scan_block(&promotion, module->tree_order[i]);
    vector_for_each (variable, &module->variables) {
        if (promotion.variables[(*variable)->index].loaded)
            place_phis(&promotion, *variable);
    }
    for (uint32_t i = 0; i < module->reachable_count; i++)
        rename_block(&promotion, module->tree_order[i]);
}
