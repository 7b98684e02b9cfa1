/* Prints a module as text, for debugging. */
#include "shader/ir/ir.h"

#include <inttypes.h>

static void print_type(enum ir_type type, FILE *file)
{
    static const char *const names[] = {"void", "bool", "i16", "i32", "i64", "f16", "f32", "f64", "reference"};

    fputs(names[ir_scalar_type(type)], file);
    if (ir_length(type) > 1)
        fprintf(file, "x%u", ir_length(type));
}

static void print_operand(const struct ir_value *operand, FILE *file)
{
    while (operand && operand->replacement)
        operand = operand->replacement;
    if (!operand)
        fputs(" _", file);
    else if (ir_is_constant(operand))
        fprintf(file, " 0x%" PRIx64, operand->literal);
    else
        fprintf(file, " %%%u", operand->number);
}

static void print_literal(const struct ir_value *value, FILE *file)
{
    if (value->op == IR_LOAD || value->op == IR_STORE)
        fprintf(file, " variable%u", value->variable->index);
    else if (value->op == IR_ARRAY)
        fprintf(file, " %s[%u]", value->array->shared ? "shared" : "private", value->array->length);
    else if (value->op == IR_HANDLE || value->op == IR_DESCRIPTOR)
        fprintf(file, " %c%u space%u", "btus"[value->resource->info.kind], value -> resource -> info.first,
                value->resource->info.space);
    else if (value->op >= IR_READ_REGISTER && value->op <= IR_CAPTURE)
        fprintf(file, " %c%u.%c", "iop"[value->slot.file], value -> slot.first, "xyzw"[value->slot.component]);
    else if (value->literal || value->op == IR_EXTRACT)
        fprintf(file, " #%" PRIu64, value->literal);
}

static void print_value(const struct ir_value *value, FILE *file)
{
    fputs("    ", file);
    if (value->type != IR_VOID) {
        print_type(value->type, file);
        fprintf(file, " %%%u = ", value->number);
    }
    fprintf(file, "%s%s", ir_operations[value->op].name, value->flags & IR_PRECISE ? " precise" : "");
    print_literal(value, file);
    for (uint32_t i = 0; i < value->operand_count; i++)
        print_operand(value->operands[i], file);
    if (ir_operations[value->op].traits & IR_TERMINATOR) {
        vector_for_each (edge, &value->block->successors)
            fprintf(file, " block%u", edge->target->number);
    }
    fputc('\n', file);
}

void ir_print(const struct ir_module *module, FILE *file)
{
    ir_for_each_block (block, module) {
        fprintf(file, "block%u:", block->number);
        if (block->merge)
            fprintf(file, " merge block%u", block->merge->number);
        if (block->continue_target)
            fprintf(file, " continue block%u", block->continue_target->number);
        fputc('\n', file);
        ir_for_each_value (value, block)
            print_value(value, file);
    }
}
