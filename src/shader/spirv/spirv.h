/* The SPIR-V writer. */
#pragma once

#include "shader/ir/ir.h"

void spirv_write(const struct ir_module *module, const struct shader_target *target, struct shader_spirv *spirv);
