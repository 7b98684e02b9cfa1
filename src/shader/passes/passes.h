/* The passes. emit.c orders those that take a target. Each file says why its pass exists. */
#pragma once

#include "shader/ir/builder.h"

void ir_repair_ssa(struct ir_module *module);
void ir_reflect(struct ir_module *module);

void ir_avoid_constant_colour_path(struct ir_module *module, const struct shader_target *target);
void ir_lower_outputs(struct ir_module *module, const struct shader_target *target);
void ir_lower_inputs(struct ir_module *module, const struct shader_target *target);
void ir_remap_quads(struct ir_module *module, const struct shader_target *target);
void ir_remove_unreachable(struct ir_module *module, const struct shader_target *target);
void ir_mem2reg(struct ir_module *module, const struct shader_target *target);
void ir_round_samples(struct ir_module *module, const struct shader_target *target);
void ir_simplify(struct ir_module *module, const struct shader_target *target);
void ir_lower_bindings(struct ir_module *module, const struct shader_target *target);
void ir_flush_denormals(struct ir_module *module, const struct shader_target *target);
void ir_lower_arithmetic(struct ir_module *module, const struct shader_target *target);
void ir_remove_dead_code(struct ir_module *module, const struct shader_target *target);

/* Calls `lower` for each value, with a builder that inserts before it. A non-null result replaces the value. */
static inline void ir_rewrite(struct ir_module *module,
                              struct ir_value *(*lower)(struct ir_builder *b, struct ir_value *value, void *context),
                              void *context)
{
    ir_for_each_block (block, module) {
        ir_for_each_value (value, block) {
            struct ir_builder b = ir_builder_before(module, value);

            ir_resolve_operands(value);

            struct ir_value *replacement = lower(&b, value, context);

            if (replacement)
                ir_replace(value, replacement);
        }
    }
}
