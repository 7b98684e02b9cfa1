/* The reader of shader model 1, as program.c calls it. */
#pragma once

#include "shader/container.h"
#include "shader/ir/ir.h"

bool sm1_recognises(struct span code);
void sm1_read(struct ir_module *module, struct span code);
