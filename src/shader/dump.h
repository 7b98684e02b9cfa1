/* Implements the shader_dump setting. The names of a shader's bytecode and SPIR-V files begin with the same hash. */
#pragma once

#include "shader/shader.h"

/* Called before validation, so that refused bytecode is saved too. */
void shader_dump_bytecode(const void *code, size_t size);
void shader_dump_spirv(const struct shader_program *program, const void *spirv, size_t size);
