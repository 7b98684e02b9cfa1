/* Reads interface calls (class linkage). The class instances are known at translation, so each method is inlined. */
#include "shader/dxbc/reader.h"

static struct dxbc_list read_list(struct dxbc_reader *reader, struct dxbc_cursor *words, uint32_t number,
                                  uint32_t count)
{
    dxbc_require(reader, count <= words->end - words->at, "a table of functions is cut short");

    struct dxbc_list list = {number, count, .items = ARENA_ARRAY(reader->arena, uint32_t, count)};

    for (uint32_t i = 0; i < count; i++)
        list.items[i] = dxbc_take(words);
    return list;
}

void dxbc_read_function_table(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    uint32_t number = dxbc_take(&instruction->rest), count = dxbc_take(&instruction->rest);

    arena_push(reader->arena, &reader->function_tables, read_list(reader, &instruction->rest, number, count));
}

/* An interface's number is its first slot. */
void dxbc_read_interface(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    uint32_t number = dxbc_take(&instruction->rest);

    dxbc_take(&instruction->rest); /* the length of each table */

    uint32_t counts = dxbc_take(&instruction->rest);
    struct dxbc_list interface = read_list(reader, &instruction->rest, number, dxbc_field(counts, 0, 16));
    uint32_t *slots = &reader->module->info.interface_count;

    interface.slot_count = counts >> 16;
    dxbc_require(reader, range_fits(number, interface.slot_count, DXBC_MAX_INTERFACES),
                 "there are too many interfaces");
    dxbc_require(reader, !reader->instances || number + interface.slot_count <= reader->instance_count,
                 "an interface has no instance");
    *slots = MAX(*slots, number + interface.slot_count);
    arena_push(reader->arena, &reader->interfaces, interface);
}

static void call_method(struct dxbc_reader *reader, uint32_t slot, uint32_t call_site)
{
    const struct dxbc_instance *caller = reader->this_instance, *instance = &reader->instances[slot];

    vector_for_each (table, &reader->function_tables) {
        if (table->number != instance->function_table || call_site >= table->count)
            continue;
        reader->this_instance = instance;
        dxbc_inline(reader, DXBC_FUNCTION_BODY, table->items[call_site]);
        reader->this_instance = caller;
        return;
    }
    arena_fail(reader->arena, SHADER_MALFORMED, "the class in slot %u lacks a method", slot);
}

void dxbc_read_interface_call(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    uint32_t call_site = dxbc_take(&instruction->rest), slot_count = 0;
    struct dxbc_operand operand;

    dxbc_decode_operand(&instruction->rest, &operand);

    uint32_t first = operand.indices[0].offset;
    struct ir_value *index = dxbc_index(reader, &operand, 1);

    vector_for_each (interface, &reader->interfaces) {
        if (interface->number == first)
            slot_count = interface->slot_count;
    }
    dxbc_require(reader, slot_count, "interface %u is not declared", first);
    if (!reader->instances)
        return;
    if (ir_is_constant(index) && index->literal < slot_count) {
        call_method(reader, first + index->literal, call_site);
        return;
    }

    struct ir_construct *choice = ir_begin_switch(b, index);

    for (uint32_t i = 0; i < slot_count; i++) {
        ir_begin_case(b, i);
        call_method(reader, first + i, call_site);
        ir_break(b, choice);
    }
    ir_end(b);
}
