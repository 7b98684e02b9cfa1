/* The reader of shader models 4.0 to 5.1. */
#pragma once

#include "shader/container.h"
#include "shader/ir/ir.h"

/* The class instance of an interface slot, resolved to its function table and registers. */
struct dxbc_instance {
    uint32_t function_table;
    uint32_t constant_buffer, constant_offset, texture, sampler;
};

/* `instances` has one entry for each interface slot. Without it, calls through interfaces do nothing. */
void dxbc_read(struct ir_module *module, const struct container *container, struct span code,
               const struct dxbc_instance *instances, uint32_t instance_count);
