/*
 * What a shader accesses through its root, for tools: no Vulkan layer can see that, since bindings are bindless or by
 * address. With the setting declare_accesses, each SPIR-V module has one OpSourceExtension for each access. Its text is
 * DECLARATION_PREFIX, and then each word of a struct declared_access as eight hexadecimal digits.
 */
#pragma once

#include <stdint.h>

#define DECLARATION_PREFIX "triptych-access "

enum declared_source {
    DECLARED_DESCRIPTOR,   /* the descriptor `index` + root[word] of `set` */
    DECLARED_ADDRESS,      /* the memory at the address in root[word] */
    DECLARED_SIDE_ADDRESS, /* the memory at the address in that descriptor's entry of the side table */
};

/* Numbers of root words count from 1 here, so that zero means none. */
struct declared_access {
    uint32_t source, reads, writes, word;
    uint32_t push_first, push_count; /* as in struct shader_target */
    uint32_t set, descriptor_type, index, side_table_word;
    uint32_t start_word;          /* holds the bytes that are skipped at the start */
    uint32_t size, size_words[2]; /* the access ends at the product of these */
    uint32_t if_word, if_value;   /* it happens only if that word has that value */
};

enum { SIDE_ENTRY_WORDS = 4, SIDE_ENTRY_BIAS = 2 }; /* see shader_location.has_side_table */
