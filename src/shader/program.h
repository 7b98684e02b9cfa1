/* A parsed program holds only its bytecode and its reflection. Each translation reads the bytecode again. */
#pragma once

#include "shader/dxbc/dxbc.h"

struct program_source {
    struct span code;
    const struct dxbc_instance *instances; /* null unless classes have been linked */
    uint32_t instance_count;
};

/* The struct and everything that it points to share one allocation. */
struct shader_program {
    struct shader_info info;
    struct program_source source;
};

/* program.c */
struct ir_module *program_read(struct arena *arena, const struct program_source *source);
struct shader_program *program_create(struct arena *arena, const struct program_source *source);

/* emit.c: for tests, shader_emit() with the validator after every pass. `listing` may be null. */
enum shader_result shader_emit_checked(const struct shader_program *program, const struct shader_target *target,
                                       FILE *listing, struct shader_spirv *spirv, struct shader_error *error);
