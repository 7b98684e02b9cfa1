/*
 * From shader model 6.6 on, a compute shader's quads are 2x2 threads if the group's width and height are even. Not
 * every driver has that derivative group layout, but all have the linear one, so this pass remaps the thread ids: each
 * four consecutive lanes get the ids of a 2x2 square.
 */
#include "shader/passes/passes.h"

static struct ir_value *lower(struct ir_builder *b, struct ir_value *value, void *context)
{
    const uint32_t *size = b->module->info.group_size;
    enum ir_builtin builtin = value->op == IR_LOAD_BUILTIN ? value->slot.first : IR_BUILTIN_COUNT;

    if (builtin != IR_GLOBAL_THREAD && builtin != IR_LOCAL_THREAD && builtin != IR_LOCAL_THREAD_INDEX)
        return NULL;

    struct ir_value *one = ir_uint(b, 1), *two = ir_uint(b, 2), *quads_per_row = ir_uint(b, size[0] / 2);
    struct ir_value *lane = ir_load_builtin(b, IR_LOCAL_THREAD_INDEX, IR_I32, NULL), *quad = IR(b, USHR, lane, two);
    struct ir_value *x = IR(b, IMAD, IR(b, UREM, quad, quads_per_row), two, IR(b, AND, lane, one));
    struct ir_value *row = IR(b, IMAD, IR(b, UDIV, quad, quads_per_row), two, IR(b, AND, IR(b, USHR, lane, one), one));

    if (builtin == IR_LOCAL_THREAD_INDEX)
        return IR(b, IMAD, row, ir_uint(b, size[0]), x);

    struct ir_value *height = ir_uint(b, size[1]);
    struct ir_value *id[] = {x, size[2] > 1 ? IR(b, UREM, row, height) : row,
                             size[2] > 1 ? IR(b, UDIV, row, height) : ir_uint(b, 0)};

    for (unsigned i = 0; builtin == IR_GLOBAL_THREAD && i < 3; i++)
        id[i] = IR(b, IMAD, ir_extract(b, ir_load_builtin(b, IR_GROUP, IR_I32X3, NULL), i), ir_uint(b, size[i]), id[i]);
    return ir_construct(b, 3, id);
}

void ir_remap_quads(struct ir_module *module, const struct shader_target *target)
{
    if (module->has_quads && module->info.group_size[0] % 2 == 0 && module->info.group_size[1] % 2 == 0)
        ir_rewrite(module, lower, NULL);
}
