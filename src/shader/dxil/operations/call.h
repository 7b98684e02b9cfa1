/* A call to a DXIL operation (dx.op), and the handlers that translate each kind. */
#pragma once

#include "shader/dxil/operations/table.h"
#include "shader/dxil/reader.h"

enum { DXIL_MAX_ARGUMENTS = 20 };

struct dxil_call {
    struct dxil_reader *reader;
    struct ir_builder *b;
    enum dxil_operation operation;
    unsigned detail;
    const struct dxil_value *arguments[DXIL_MAX_ARGUMENTS]; /* without the leading opcode */
    unsigned argument_count;

    enum ir_type type;     /* of the result, or of the first member of a struct result */
    unsigned used_results; /* a bit for each member that is extracted */
    /* Set by the handler, and then converted to the function's declared return type. */
    struct ir_value *results[DXIL_MAX_RESULTS];
    bool is_signed; /* whether integer conversions sign-extend */
    struct dxil_value handle;
};

typedef void dxil_operation_reader(struct dxil_call *call);

/* call.c */
const struct dxil_value *dxil_raw_argument(const struct dxil_call *call, unsigned index);
struct ir_value *dxil_argument(const struct dxil_call *call, unsigned index);
struct ir_value *dxil_argument_as(const struct dxil_call *call, unsigned index, enum ir_type type);
struct ir_value *dxil_arguments_as(const struct dxil_call *call, unsigned first, unsigned count, enum ir_type type);
uint64_t dxil_constant_argument(const struct dxil_call *call, unsigned index);
/* Converts a value to `type`: resizes it, and bitcasts between floats and integers. */
struct ir_value *dxil_coerce(struct ir_builder *b, struct ir_value *value, enum ir_type type, bool is_signed);
void dxil_use_derivatives(struct dxil_call *call);

/* arithmetic.c */
dxil_operation_reader dxil_call_alu, dxil_call_derivative, dxil_call_convert, dxil_call_classify, dxil_call_bits,
    dxil_call_pair, dxil_call_dot, dxil_call_dot2_add_half, dxil_call_packed_dot, dxil_call_double, dxil_call_pack,
    dxil_call_unpack;
/* pipeline.c */
dxil_operation_reader dxil_call_load_input, dxil_call_store_output, dxil_call_evaluate, dxil_call_builtin,
    dxil_call_view, dxil_call_cycle_counter, dxil_call_emit, dxil_call_discard, dxil_call_barrier;
/* handles.c */
dxil_operation_reader dxil_call_handle, dxil_call_annotate;
/* `dimensions` is the IR_SHAPE() mask of the dimensions that the operation accepts. */
struct ir_value *dxil_handle_argument(const struct dxil_call *call, unsigned index, unsigned dimensions);
struct ir_value *dxil_writable_handle(const struct dxil_call *call, unsigned dimensions);

/* buffers.c */
dxil_operation_reader dxil_call_load_row, dxil_call_load_constant, dxil_call_load_buffer, dxil_call_store_buffer,
    dxil_call_atomic, dxil_call_update_counter;

/* images.c */
dxil_operation_reader dxil_call_sample, dxil_call_gather, dxil_call_calculate_lod, dxil_call_load_texture,
    dxil_call_store_texture, dxil_call_dimensions, dxil_call_sample_position, dxil_call_is_mapped;
void dxil_set_texel_results(struct dxil_call *call, struct ir_value *texel);
void dxil_store_texel(struct dxil_call *call, struct ir_value *image, unsigned first_value);
/* waves.c */
dxil_operation_reader dxil_call_first_lane, dxil_call_vote, dxil_call_ballot, dxil_call_read_lane, dxil_call_reduce,
    dxil_call_match, dxil_call_partitioned, dxil_call_is_helper;
