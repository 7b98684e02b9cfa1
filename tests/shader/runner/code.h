/* Bytecode, and DXIL that is made from LLVM's text, for what HLSL cannot say. */
#pragma once

#include "base/text.h"

#include <stdio.h>

/* `data` is for memory_free(), and null after a failure. */
struct shader_code {
    void *data;
    size_t size;
};

uint32_t pick(uint64_t *random, uint64_t limit);

struct shader_code take_blob(void *blob); /* an ID3DBlob, or NULL */
void sign(struct shader_code code);

/* A compute shader around `functions`, of which `void @each(i32 %a, i32 %b, i32 %c, i32 %d)` runs for each row. */
struct shader_code assemble_llvm(const char *functions);
/* Changes the number of an operation in all its calls. This frees `dxil`. */
struct shader_code patch_operations(struct shader_code dxil, const char *from, const char *to);
void note_operations(struct shader_code dxil, bool *seen, size_t limit);
