/* The part of lower_bindings that splits a raw or structured buffer access into as few vector accesses as possible. */
#pragma once

#include "shader/ir/builder.h"

struct ir_buffer_access {
    struct ir_value *buffer;        /* a descriptor or an address */
    struct ir_value *offset, *bias; /* in bytes; `bias` may be null */
    uint32_t stride;
    bool scalar_block_layout; /* see shader_features */
};

struct ir_value *ir_lower_buffer_load(struct ir_builder *b, struct ir_buffer_access access, enum ir_type type);
void ir_lower_buffer_store(struct ir_builder *b, struct ir_buffer_access access, struct ir_value *value);
struct ir_value *ir_buffer_index(struct ir_builder *b, struct ir_buffer_access access, enum ir_type unit);
