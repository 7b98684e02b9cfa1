/* Reads DXBC's ALU instructions: component-wise arithmetic, dot products, derivatives and attribute evaluation. */
#include "shader/dxbc/reader.h"

static enum ir_type type_of(char letter)
{
    return letter == 'f' ? IR_F32 : letter == 'i' ? IR_I32 : letter == 'd' ? IR_F64 : IR_BOOL;
}

static unsigned precise_mask(const struct dxbc_instruction *instruction)
{
    return dxbc_field(instruction->token, 19, 4);
}

/* A double takes two components. Where operand sizes differ, the nth written result takes the nth source element. */
static unsigned source_component(const struct dxbc_opcode_info *info, char source, unsigned mask, unsigned component)
{
    unsigned rank = __builtin_popcount(mask & bit_range(0, component));

    if (info->results[0] == 'd')
        return source == 'd' ? component / 2 : rank / 2;
    return source == 'd' ? rank : component;
}

static struct ir_value *compute(struct dxbc_reader *reader, const struct dxbc_instruction *instruction, unsigned which,
                                unsigned component)
{
    const struct dxbc_opcode_info *info = &dxbc_opcodes[instruction->opcode];
    struct ir_value *sources[4];

    reader->builder.flags = precise_mask(instruction) >> component & 1 ? IR_PRECISE : 0;
    for (unsigned i = 0; i < instruction->source_count; i++) {
        unsigned from = instruction->opcode == DXBC_SWAPC && !which && i ? 3 - i : i;

        sources[i] = dxbc_source(reader, &instruction->sources[from],
                                 source_component(info, info->sources[i], instruction->operands[which].mask, component),
                                 type_of(info->sources[i]));
    }
    return ir_build(&reader->builder, info->details[which], type_of(info->results[which]), 0, instruction->source_count,
                    sources);
}

/* Reads all sources before writing any result, since a register may be both. */
void dxbc_read_alu(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_value *results[2][4] = {0};

    for (unsigned which = 0; which < instruction->result_count; which++) {
        for_each_bit (component, instruction->operands[which].mask) {
            struct ir_value *lower_half = component & 1 ? results[which][component - 1] : NULL;

            results[which][component] =
                lower_half && lower_half->type == IR_F64 ? lower_half : compute(reader, instruction, which, component);
        }
    }
    for (unsigned which = 0; which < instruction->result_count; which++)
        dxbc_write(reader, instruction, which, results[which]);
}

void dxbc_read_derivative(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    dxbc_require_stage(reader, instruction, SHADER_PIXEL);
    dxbc_read_alu(reader, instruction);
}

void dxbc_read_dot(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    unsigned count = 2 + instruction->opcode - DXBC_DP2;
    struct ir_value *x[4], *y[4];

    reader->builder.flags = precise_mask(instruction) ? IR_PRECISE : 0;
    for (unsigned i = 0; i < count; i++) {
        x[i] = dxbc_source(reader, &instruction->sources[0], i, IR_F32);
        y[i] = dxbc_source(reader, &instruction->sources[1], i, IR_F32);
    }
    dxbc_write_all(reader, instruction, 0, ir_dot(&reader->builder, count, x, y));
}

void dxbc_read_evaluate(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    enum ir_evaluation evaluation = dxbc_opcodes[instruction->opcode].details[0];
    const struct dxbc_operand *input = &instruction->sources[0], *position = &instruction->sources[1];
    struct ir_value *where = NULL, *results[4] = {0};

    dxbc_require_stage(reader, instruction, SHADER_PIXEL);
    dxbc_require(reader, input->type == DXBC_INPUT, "only an input can be evaluated");
    if (evaluation != IR_AT_CENTROID)
        where = dxbc_source(reader, position, 0, IR_I32);
    if (evaluation == IR_AT_OFFSET)
        where = ir_snapped_offset(&reader->builder, where, dxbc_source(reader, position, 1, IR_I32));
    for_each_bit (component, instruction->operands[0].mask)
        results[component] =
            dxbc_modify(reader, input, dxbc_input_at(reader, input, input->swizzle[component], evaluation, where));
    dxbc_write(reader, instruction, 0, results);
}
