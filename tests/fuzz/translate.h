#pragma once

#include "shader/shader.h"

/* Whatever was parsed must translate, or be refused as unsupported. The bytes choose the bindings and the variant. */
void translate(const struct shader_program *program, const uint8_t choices[8]);
