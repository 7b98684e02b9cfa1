/* The reader of shader models 6.0 to 6.6. */
#pragma once

#include "shader/container.h"
#include "shader/ir/ir.h"

/* The caller must have set module->info.required_features. */
void dxil_read(struct ir_module *module, const struct container *container, struct span part);
