/* Bytecode helpers, and DXIL assembled from LLVM IR for tests that HLSL cannot express. */
#pragma once

#include "base/text.h"

#include <stdio.h>

/* Free `data` with memory_free(). It is null after a failure. */
struct shader_code {
    void *data;
    size_t size;
};

uint32_t random_below(uint64_t *random, uint64_t limit);

struct shader_code take_blob(void *blob); /* copies and releases an ID3DBlob; accepts NULL */
void fix_checksum(struct shader_code code);

/* Wraps `functions` in a compute shader that calls `void @each(i32 %a, i32 %b, i32 %c, i32 %d)` for each row. */
struct shader_code assemble_llvm(const char *functions);
/* Changes a dx.op opcode in all of its calls. Frees `dxil`. */
struct shader_code patch_operations(struct shader_code dxil, const char *from, const char *to);
void collect_operations(struct shader_code dxil, bool *seen, size_t limit);
