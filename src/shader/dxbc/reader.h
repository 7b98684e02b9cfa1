/*
 * The DXBC reader's internal interface. Registers are float variables, bitcast to the type that an instruction needs.
 */
#pragma once

#include "shader/dxbc/dxbc.h"
#include "shader/dxbc/tokens.h"
#include "shader/ir/flow.h"
#include "shader/ir/formulas.h"

enum { DXBC_MAX_TEMPS = 4096, DXBC_MAX_INTERFACES = 253 };

struct dxbc_indexable_temp {
    uint32_t number;
    struct ir_array *components[4]; /* one array per component, so that unused components cost nothing */
};

struct dxbc_binding {
    enum dxbc_register type;
    uint32_t number, stride;
    struct ir_resource *resource;
    struct ir_array *shared;
};

struct dxbc_index_range {
    enum ir_file file;
    uint8_t first, count, mask;
};

struct dxbc_label {
    enum dxbc_register type; /* a label or a function body */
    uint32_t number, start;
};

/* A function table, which lists function bodies, or an interface, which lists function tables. */
struct dxbc_list {
    uint32_t number, count;
    uint32_t *items;
    uint32_t slot_count; /* interfaces */
};

struct dxbc_reader {
    struct ir_builder builder;
    struct arena *arena;
    struct ir_module *module;
    bool has_ranges;         /* shader model 5.1: resources are declared as register ranges */
    struct dxbc_cursor code; /* at the first instruction */
    uint32_t budget;         /* instructions left before the limit on inlining */

    VECTOR(struct ir_variable *) temps; /* four for each register */
    VECTOR(struct dxbc_indexable_temp) indexable_temps;
    VECTOR(struct dxbc_binding) bindings;
    VECTOR(struct dxbc_index_range) index_ranges;
    VECTOR(struct dxbc_label) labels;
    struct ir_array *immediate_buffer;

    struct ir_construct *routine; /* the region that `ret` breaks out of */
    uint32_t call_depth;

    /* Hull shaders */
    enum ir_file output_file;
    uint32_t phase_instance, phase_instances;

    /* Class linkage */
    VECTOR(struct dxbc_list) function_tables, interfaces;
    const struct dxbc_instance *instances, *this_instance;
    uint32_t instance_count;
};

#define dxbc_require(reader, condition, ...) arena_require((reader)->arena, condition, __VA_ARGS__)

typedef void dxbc_handler(struct dxbc_reader *reader, struct dxbc_instruction *instruction);

/* arithmetic.c */
dxbc_handler dxbc_read_alu, dxbc_read_dot, dxbc_read_derivative, dxbc_read_evaluate;
/* control_flow.c */
dxbc_handler dxbc_read_structure, dxbc_read_break, dxbc_read_return, dxbc_read_call, dxbc_read_discard, dxbc_read_emit,
    dxbc_read_sync;
/* declarations.c */
dxbc_handler dxbc_read_property, dxbc_read_resource, dxbc_read_shared_memory, dxbc_read_pixel_input,
    dxbc_read_index_range, dxbc_read_indexable_temp, dxbc_read_custom_data;
/* images.c */
dxbc_handler dxbc_read_sample, dxbc_read_gather, dxbc_read_load_texel, dxbc_read_store_texel, dxbc_read_dimensions,
    dxbc_read_sample_info;
/* buffers.c */
dxbc_handler dxbc_read_load_words, dxbc_read_store_words, dxbc_read_atomic, dxbc_read_uav_counter,
    dxbc_read_buffer_length;
/* interfaces.c */
dxbc_handler dxbc_read_function_table, dxbc_read_interface, dxbc_read_interface_call;

/* reader.c */
void dxbc_require_stage(struct dxbc_reader *reader, const struct dxbc_instruction *instruction,
                        enum shader_stage stage);
void dxbc_inline(struct dxbc_reader *reader, enum dxbc_register type, uint32_t label);

/* operands.c. `component` is the destination's: the operand's swizzle is applied to it. */
struct ir_value *dxbc_source(struct dxbc_reader *reader, const struct dxbc_operand *operand, unsigned component,
                             enum ir_type type);
struct ir_value *dxbc_vector(struct dxbc_reader *reader, const struct dxbc_operand *operand, unsigned count,
                             enum ir_type scalar);
struct ir_value *dxbc_input_at(struct dxbc_reader *reader, const struct dxbc_operand *operand, unsigned component,
                               enum ir_evaluation evaluation, struct ir_value *where);
struct ir_value *dxbc_index(struct dxbc_reader *reader, const struct dxbc_operand *operand, unsigned which);
struct ir_value *dxbc_modify(struct dxbc_reader *reader, const struct dxbc_operand *operand, struct ir_value *value);
/* Writes the components of result `which` that are in its mask, saturated if the instruction says so. */
void dxbc_write(struct dxbc_reader *reader, const struct dxbc_instruction *instruction, unsigned which,
                struct ir_value *const values[4]);
void dxbc_write_all(struct dxbc_reader *reader, const struct dxbc_instruction *instruction, unsigned which,
                    struct ir_value *value);
/* Writes the result of a resource read, with the swizzle of the `resource` operand applied to `values`. */
void dxbc_write_swizzled(struct dxbc_reader *reader, const struct dxbc_instruction *instruction,
                         const struct dxbc_operand *resource, struct ir_value *const values[4]);
const struct dxbc_binding *dxbc_binding(struct dxbc_reader *reader, const struct dxbc_operand *operand);
struct ir_value *dxbc_handle(struct dxbc_reader *reader, const struct dxbc_operand *operand);
