/* The setting shader_dump. A shader's files begin with the same hash. */
#pragma once

#include "shader/shader.h"

void shader_dump_bytecode(const void *code, size_t size); /* before it is checked, so that a refused one is saved too */
void shader_dump_spirv(const struct shader_program *program, const void *spirv, size_t size);
