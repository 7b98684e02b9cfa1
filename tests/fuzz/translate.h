#pragma once

#include "shader/shader.h"

/* A program that parsed must translate, or be refused as unsupported. `choices` picks the bindings and the variant. */
void translate(const struct shader_program *program, const uint8_t choices[8]);
