/* Reads the operations of DXIL on inputs, outputs and the pipeline. Elements become registers, as in DXBC. */
#include "shader/dxil/operations/call.h"

enum semantic {
    SEMANTIC_COVERAGE = 14,
    SEMANTIC_DEPTH = 17,
    SEMANTIC_DEPTH_LESS,
    SEMANTIC_DEPTH_GREATER,
    SEMANTIC_STENCIL_REFERENCE,
};

static const struct dxil_element *element_of(struct dxil_call *call, enum ir_file file)
{
    enum { SINT_16 = 2 };
    uint64_t id = dxil_constant_argument(call, 0);

    dxil_require(call->reader, id < call->reader->elements[file].count, "an element of a signature is not defined");
    call->is_signed = call->reader->elements[file].items[id].component_type == SINT_16;
    return &call->reader->elements[file].items[id];
}

/* Sets `slot` to the registers that the call's row argument can reach, and returns the index within them. */
static struct ir_value *locate(struct dxil_call *call, const struct dxil_element *element, struct ir_slot *slot)
{
    struct ir_value *row = dxil_argument_as(call, 1, IR_I32);
    uint64_t column = element->first_column + dxil_constant_argument(call, 2);

    dxil_require(call->reader,
                 element->rows && range_fits(element->first_row, element->rows, IR_REGISTERS) && column < 4,
                 "an element of a signature lies outside the registers");
    slot->first = element->first_row;
    slot->count = element->rows;
    slot->component = column;
    if (!ir_is_constant(row) || row->literal >= element->rows)
        return row;
    slot->first += row->literal;
    slot->count = 1;
    return ir_uint(call->b, 0);
}

static void read_barycentrics(struct dxil_call *call, const struct dxil_element *element, struct ir_slot slot,
                              struct ir_value *where)
{
    dxil_require(call->reader, call->b->module->info.stage == SHADER_PIXEL && slot.evaluation != IR_AT_VERTEX,
                 "barycentric coordinates cannot be read here");
    slot.first = element->interpolation & IR_NO_PERSPECTIVE ? IR_LINEAR_BARYCENTRICS : IR_BARYCENTRICS;
    call->results[0] =
        ir_extract(call->b, IR_TYPED(call->b, LOAD_BUILTIN, IR_F32X3, ir_slot_literal(slot), NULL, where),
                   dxil_constant_argument(call, 2) % 3);
}

static void read_register(struct dxil_call *call, struct ir_slot slot, struct ir_value *vertex, struct ir_value *where)
{
    const struct dxil_element *element = element_of(call, slot.file);

    if (element->semantic == DXIL_SEMANTIC_BARYCENTRICS) {
        read_barycentrics(call, element, slot, where);
        return;
    }

    struct ir_value *index = locate(call, element, &slot);

    if (slot.evaluation == IR_AT_VERTEX)
        call->b->module->per_vertex_inputs |= bit_range(slot.first, slot.count);
    call->results[0] = IR_TYPED(call->b, READ_REGISTER, IR_F32, ir_slot_literal(slot), index, vertex, where);
}

void dxil_call_load_input(struct dxil_call *call)
{
    enum shader_stage stage = call->reader->module->info.stage;
    bool has_vertices = call->detail != IR_PATCH_CONSTANTS && stage >= SHADER_HULL && stage <= SHADER_GEOMETRY;

    dxil_require(call->reader, stage != SHADER_COMPUTE, "a compute shader has no inputs");
    read_register(call, (struct ir_slot){.file = call->detail}, has_vertices ? dxil_argument_as(call, 3, IR_I32) : NULL,
                  NULL);
}

void dxil_call_evaluate(struct dxil_call *call)
{
    struct ir_value *where = call->detail == IR_AT_CENTROID ? NULL : dxil_argument_as(call, 3, IR_I32);

    if (call->detail == IR_AT_OFFSET)
        where = ir_snapped_offset(call->b, where, dxil_argument_as(call, 4, IR_I32));
    if (call->detail == IR_AT_VERTEX)
        read_register(call, (struct ir_slot){.evaluation = IR_AT_VERTEX}, IR(call->b, UMIN, where, ir_uint(call->b, 2)),
                      NULL);
    else
        read_register(call, (struct ir_slot){.evaluation = call->detail}, NULL, where);
}

void dxil_call_store_output(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    struct ir_slot slot = {.file = call->detail};
    const struct dxil_element *element = element_of(call, slot.file);
    enum semantic semantic = b->module->info.stage == SHADER_PIXEL ? element->semantic : 0;
    struct ir_value *value = dxil_argument_as(call, 3, IR_F32);

    if (semantic == SEMANTIC_COVERAGE) {
        ir_store_builtin(b, IR_COVERAGE, ir_uint(b, 0), ir_bitcast(b, IR_I32, value));
    } else if (semantic == SEMANTIC_STENCIL_REFERENCE) {
        ir_store_builtin(b, IR_STENCIL_REFERENCE, NULL, ir_bitcast(b, IR_I32, value));
    } else if (semantic >= SEMANTIC_DEPTH && semantic <= SEMANTIC_DEPTH_GREATER) {
        if (semantic != SEMANTIC_DEPTH)
            b->module->depth_mode = semantic == SEMANTIC_DEPTH_LESS ? IR_DEPTH_LESS : IR_DEPTH_GREATER;
        ir_store_builtin(b, IR_DEPTH, NULL, IR(b, SATURATE, value));
    } else {
        struct ir_value *index = locate(call, element, &slot);

        IR_TYPED(b, WRITE_REGISTER, IR_VOID, ir_slot_literal(slot), index, value);
    }
}

void dxil_call_builtin(struct dxil_call *call)
{
    enum ir_builtin builtin = call->detail;
    enum ir_type type = builtin >= IR_GLOBAL_THREAD && builtin <= IR_LOCAL_THREAD ? IR_I32X3 : IR_I32;

    if (builtin == IR_DOMAIN_POINT || builtin == IR_FULLY_COVERED)
        type = builtin == IR_DOMAIN_POINT ? IR_F32X3 : IR_BOOL;

    struct ir_value *value =
        ir_load_builtin(call->b, builtin, type, builtin == IR_COVERAGE ? ir_uint(call->b, 0) : NULL);

    call->results[0] = ir_length(type) > 1 ? ir_extract(call->b, value, dxil_constant_argument(call, 0) % 3) : value;
}

void dxil_call_view(struct dxil_call *call)
{
    call->results[0] = IR(call->b, AND, ir_build(call->b, IR_VIEW, IR_I32, 0, 0, NULL), ir_uint(call->b, UINT8_MAX));
}

/* Direct3D allows the cycle counter to stay at zero outside a debugger. */
void dxil_call_cycle_counter(struct dxil_call *call)
{
    call->results[0] = call->results[1] = ir_uint(call->b, 0);
}

void dxil_call_emit(struct dxil_call *call)
{
    uint64_t stream = dxil_constant_argument(call, 0), slot = ir_slot_literal((struct ir_slot){.stream = stream});

    dxil_require(call->reader, stream < IR_STREAMS, "a stream is out of range");
    if (call->operation != DXIL_OP_CUT) {
        ir_commit_registers(call->b, IR_OUTPUTS, stream);
        ir_build(call->b, IR_EMIT_VERTEX, IR_VOID, slot, 0, NULL);
    }
    if (call->operation != DXIL_OP_EMIT)
        ir_build(call->b, IR_END_PRIMITIVE, IR_VOID, slot, 0, NULL);
}

void dxil_call_discard(struct dxil_call *call)
{
    ir_discard_if(call->b, dxil_argument_as(call, 0, IR_BOOL));
}

void dxil_call_barrier(struct dxil_call *call)
{
    static const enum ir_barrier meanings[] = {IR_SYNC_THREADS, IR_SYNC_ALL_UAVS, IR_SYNC_GROUP_UAVS, IR_SYNC_SHARED};
    unsigned flags = 0;

    for_each_bit (bit, dxil_constant_argument(call, 0) & 15)
        flags |= meanings[bit];
    dxil_require(call->reader, !(flags & IR_SYNC_THREADS) || call->reader->module->info.stage == SHADER_COMPUTE,
                 "only a compute shader has threads to wait for");
    ir_build(call->b, IR_BARRIER, IR_VOID, flags, 0, NULL);
}
