/* Writes the module's only function: its blocks, phis, terminators and side effects. Other files write other values. */
#include "shader/spirv/spirv.h"
#include "shader/spirv/writer.h"

static uint32_t label(const struct spirv_writer *w, const struct ir_block *block)
{
    return w->first_label + block->number;
}

static void emit_bare(struct spirv_writer *w, SpvOp op)
{
    spirv_emit(w, SPIRV_CODE, op, NO_WORDS);
}

/* A phi's operands may be forward references, so complete_phis() patches their ids in, at the offset in `mark`. */
static uint32_t write_phi(struct spirv_writer *w, struct ir_value *phi)
{
    uint32_t count = 2 * phi->operand_count, *words = ARENA_ARRAY(w->arena, uint32_t, count);

    for (uint32_t i = 0; i < phi->operand_count; i++)
        words[2 * i + 1] = label(w, phi->block->predecessors.items[i]);

    uint32_t id = spirv_compute(w, SpvOpPhi, spirv_type(w, phi->type), (struct spirv_words){words, count});

    phi->mark = w->sections[SPIRV_CODE].count - count;
    return id;
}

static void complete_phis(struct spirv_writer *w)
{
    ir_for_each_block (block, w->module) {
        for (const struct ir_value *phi = block->first; phi->op == IR_PHI; phi = phi->next) {
            for (uint32_t i = 0; i < phi->operand_count; i++)
                w->sections[SPIRV_CODE].items[phi->mark + 2 * i] = spirv_id(w, phi->operands[i]);
        }
    }
}

static void write_switch(struct spirv_writer *w, const struct ir_value *value)
{
    struct ir_block *block = value->block;
    uint32_t count = 0, *words = ARENA_ARRAY(w->arena, uint32_t, 2 * block->successors.count);

    vector_for_each (edge, &block->successors) {
        words[count] = count ? edge->case_value : spirv_id(w, value->operands[0]);
        words[count + 1] = label(w, edge->target);
        count += 2;
    }
    spirv_emit(w, SPIRV_CODE, SpvOpSwitch, (struct spirv_words){words, count});
}

static void write_terminator(struct spirv_writer *w, const struct ir_value *value)
{
    const struct ir_block *block = value->block;
    const struct ir_edge *edges = block->successors.items;

    if (block->continue_target)
        EMIT(w, SpvOpLoopMerge, label(w, block->merge), label(w, block->continue_target), SpvLoopControlMaskNone);
    else if (block->merge)
        EMIT(w, SpvOpSelectionMerge, label(w, block->merge), SpvSelectionControlMaskNone);
    if (value->op == IR_RETURN && w->module->interlocked)
        emit_bare(w, SpvOpEndInvocationInterlockEXT);

    if (value->op == IR_JUMP)
        EMIT(w, SpvOpBranch, label(w, edges[0].target));
    else if (value->op == IR_BRANCH)
        EMIT(w, SpvOpBranchConditional, spirv_id(w, value->operands[0]), label(w, edges[0].target),
             label(w, edges[1].target));
    else if (value->op == IR_SWITCH)
        write_switch(w, value);
    else
        emit_bare(w, value->op == IR_RETURN ? SpvOpReturn : SpvOpUnreachable);
}

static void write_barrier(struct spirv_writer *w, unsigned flags)
{
    bool is_compute = w->module->info.stage == SHADER_COMPUTE;
    uint32_t semantics = 0;
    SpvScope scope = is_compute ? SpvScopeWorkgroup : SpvScopeInvocation;

    if (flags & IR_SYNC_SHARED && is_compute)
        semantics |= SpvMemorySemanticsWorkgroupMemoryMask;
    if (flags & (IR_SYNC_GROUP_UAVS | IR_SYNC_ALL_UAVS)) {
        semantics |= SpvMemorySemanticsUniformMemoryMask | SpvMemorySemanticsImageMemoryMask;
        scope = flags & IR_SYNC_ALL_UAVS || !is_compute ? SpvScopeDevice : SpvScopeWorkgroup;
    }
    if (semantics)
        semantics |= SpvMemorySemanticsAcquireReleaseMask;
    if (flags & IR_SYNC_THREADS)
        EMIT(w, SpvOpControlBarrier, spirv_uint(w, SpvScopeWorkgroup), spirv_uint(w, scope), spirv_uint(w, semantics));
    else if (semantics)
        EMIT(w, SpvOpMemoryBarrier, spirv_uint(w, scope), spirv_uint(w, semantics));
}

static void write_effect(struct spirv_writer *w, const struct ir_value *value)
{
    bool is_vertex = value->op == IR_EMIT_VERTEX;

    if (value->op == IR_DISCARD) {
        spirv_require(w, SpvCapabilityDemoteToHelperInvocation);
        emit_bare(w, SpvOpDemoteToHelperInvocation);
    } else if (value->op == IR_BARRIER) {
        write_barrier(w, value->literal);
    } else if (value->slot.stream) {
        spirv_require(w, SpvCapabilityGeometryStreams);
        EMIT(w, is_vertex ? SpvOpEmitStreamVertex : SpvOpEndStreamPrimitive, spirv_uint(w, value->slot.stream));
    } else {
        emit_bare(w, is_vertex ? SpvOpEmitVertex : SpvOpEndPrimitive);
    }
}

/* Dispatches on the ranges of enum ir_op, so it depends on the order of the groups in ir/operations.h. */
static uint32_t write_value(struct spirv_writer *w, struct ir_value *value)
{
    if (value->op == IR_PHI)
        return write_phi(w, value);
    if (value->op < IR_LOAD)
        return spirv_write_arithmetic(w, value);
    if (value->op >= IR_LOAD_VARYING && value->op <= IR_CAPTURE)
        return spirv_write_interface(w, value);
    if (value->op < IR_SAMPLE)
        return spirv_write_memory(w, value);
    if (value->op < IR_IS_HELPER)
        return spirv_write_image(w, value);
    if (value->op < IR_DISCARD)
        return spirv_write_wave(w, value);
    if (value->op < IR_JUMP)
        write_effect(w, value);
    else
        write_terminator(w, value);
    return 0;
}

void spirv_write(const struct ir_module *module, const struct shader_target *target, struct shader_spirv *spirv)
{
    struct spirv_writer *w = ARENA_NEW(module->arena, struct spirv_writer);

    w->arena = module->arena;
    w->module = module;
    w->target = target;
    w->ids = ARENA_ARRAY(w->arena, uint32_t, module->value_count);
    w->key_mask = bit_range(0, bit_width(module->constant_count + 256));
    w->keys = ARENA_ARRAY(w->arena, struct spirv_entry *, w->key_mask + 1ull);
    w->first_label = SPIRV_FIRST_FREE_ID;
    w->next_id = w->first_label + module->block_count;
    spirv_require(w, SpvCapabilityShader);

    uint32_t void_type = spirv_type(w, IR_VOID);

    EMIT(w, SpvOpFunction, void_type, SPIRV_MAIN_ID, SpvFunctionControlMaskNone, TYPE(w, SpvOpTypeFunction, void_type));
    ir_for_each_block (block, module) {
        EMIT(w, SpvOpLabel, label(w, block));
        if (block == module->first_block && module->interlocked)
            emit_bare(w, SpvOpBeginInvocationInterlockEXT);
        ir_for_each_value (value, block)
            w->ids[value->number] = write_value(w, value);
    }
    emit_bare(w, SpvOpFunctionEnd);
    complete_phis(w);
    spirv_finish(w, spirv_write_modes(w), spirv);
}
