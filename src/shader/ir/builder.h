/* The IR builder, which constant-folds as it emits. It is called `b` everywhere, so that formulas stay readable. */
#pragma once

#include "shader/ir/ir.h"

struct ir_builder {
    struct ir_module *module;
    struct ir_block *block;
    struct ir_value *before; /* the insertion point; null appends to the block */
    uint8_t flags;           /* ir_flag bits for each new floating-point operation */

    /* See flow.h. */
    struct ir_construct *construct;
    struct ir_variable *pending_exit;
};

struct ir_builder ir_builder_at_end(struct ir_module *module);
struct ir_builder ir_builder_before(struct ir_module *module, struct ir_value *value);

struct ir_value *ir_build(struct ir_builder *b, enum ir_op op, enum ir_type type, uint64_t literal, uint32_t count,
                          struct ir_value *const *operands);
/* Builds an operation whose result type follows from its operands. */
struct ir_value *ir_compute(struct ir_builder *b, enum ir_op op, struct ir_value *const *operands);

/* IR(b, FMUL, x, y), or with a type and a literal, IR_TYPED(b, EXTRACT, IR_F32, 2, vector). */
#define IR(b, op, ...) ir_compute(b, IR_##op, (struct ir_value *[]){__VA_ARGS__})
#define IR_TYPED(b, op, type, literal, ...) \
    ir_build(b, IR_##op, type, literal, ir_operations[IR_##op].operand_count, (struct ir_value *[4]){__VA_ARGS__})

struct ir_value *ir_uint(struct ir_builder *b, uint32_t number);
struct ir_value *ir_float(struct ir_builder *b, float number);
struct ir_value *ir_real(struct ir_builder *b, enum ir_type type, double number); /* of any floating-point type */
struct ir_value *ir_zero(struct ir_builder *b, enum ir_type type);
struct ir_value *ir_bitcast(struct ir_builder *b, enum ir_type type, struct ir_value *value);
struct ir_value *ir_convert(struct ir_builder *b, enum ir_op op, enum ir_type type, struct ir_value *value);
struct ir_value *ir_extract(struct ir_builder *b, struct ir_value *vector, unsigned component);
struct ir_value *ir_construct(struct ir_builder *b, unsigned count, struct ir_value *const *components);
struct ir_value *ir_is_set(struct ir_builder *b, struct ir_value *integer);
struct ir_value *ir_mask_of(struct ir_builder *b, struct ir_value *condition); /* all ones if true, else zero */

struct ir_value *ir_load(struct ir_builder *b, struct ir_variable *variable);
void ir_store(struct ir_builder *b, struct ir_variable *variable, struct ir_value *value);
struct ir_array *ir_create_array(struct ir_module *module, enum ir_type type, uint32_t length);
struct ir_value *ir_array_reference(struct ir_builder *b, struct ir_array *array);
struct ir_value *ir_load_element(struct ir_builder *b, struct ir_array *array, struct ir_value *index);
void ir_store_element(struct ir_builder *b, struct ir_array *array, struct ir_value *index, struct ir_value *value);
struct ir_value *ir_handle(struct ir_builder *b, struct ir_resource *resource, struct ir_value *index,
                           bool non_uniform);

/* `index` is null unless the built-in is an array. */
struct ir_value *ir_load_builtin(struct ir_builder *b, enum ir_builtin builtin, enum ir_type type,
                                 struct ir_value *index);
void ir_store_builtin(struct ir_builder *b, enum ir_builtin builtin, struct ir_value *index, struct ir_value *value);
void ir_commit_registers(struct ir_builder *b, enum ir_file file, unsigned stream);

/* Emits the current block's terminator. The caller adds the CFG edges. */
void ir_end_block(struct ir_builder *b, enum ir_op op, struct ir_value *operand);
void ir_add_edge(struct ir_module *module, struct ir_block *block, struct ir_block *target, uint32_t case_value);
void ir_jump(struct ir_builder *b, struct ir_block *target);
void ir_enter_block(struct ir_builder *b, struct ir_block *block); /* appends the block to the module */
