/* The SPIR-V writer's internal interface. Its input is a structured, fully lowered module. */
#pragma once

#include "shader/ir/ir.h"

#include <spirv/unified1/GLSL.std.450.h>
#include <spirv/unified1/spirv.h>

enum spirv_section {
    SPIRV_CAPABILITIES,
    SPIRV_EXTENSIONS,
    SPIRV_PREAMBLE,
    SPIRV_MODES,
    SPIRV_DECORATIONS,
    SPIRV_GLOBALS,
    SPIRV_CODE,
    SPIRV_SECTION_COUNT,
};

enum { SPIRV_GLSL_ID = 1, SPIRV_MAIN_ID, SPIRV_FIRST_FREE_ID };

/* The first word of a spirv_find() key for an object that is not identified by an opcode. */
enum spirv_key {
    SPIRV_KEY_VARYING = 0x10000,
    SPIRV_KEY_BUILTIN,
    SPIRV_KEY_CAPTURE,
    SPIRV_KEY_BLOCK,
    SPIRV_KEY_DESCRIPTORS,
    SPIRV_KEY_PUSH_CONSTANTS,
    SPIRV_KEY_ARRAY,

    SPIRV_KEY_RESIDENCY,
};

struct spirv_writer {
    struct arena *arena;
    const struct ir_module *module;
    const struct shader_target *target;
    VECTOR(uint32_t) sections[SPIRV_SECTION_COUNT], interface;
    uint32_t next_id, first_label;
    uint32_t *ids; /* by value number */
    uint32_t types[IR_TYPE_LIMIT];
    struct spirv_entry **keys; /* the hash table of spirv_find() */
    uint32_t key_mask;
};

struct spirv_words {
    const uint32_t *items;
    uint32_t count;
};

#define WORDS(...) ((struct spirv_words){(const uint32_t[]){__VA_ARGS__}, COUNT_OF(((const uint32_t[]){__VA_ARGS__}))})
#define NO_WORDS ((struct spirv_words){0})

/* Variadic shorthands. Each operand is evaluated once, since WORDS() counts them with sizeof. */
#define EMIT(w, op, ...) spirv_emit(w, SPIRV_CODE, op, WORDS(__VA_ARGS__))
#define COMPUTE(w, op, type, ...) spirv_compute(w, op, type, WORDS(__VA_ARGS__))
#define TYPE(w, op, ...) spirv_declare(w, op, 0, WORDS(__VA_ARGS__))
#define DECORATE(w, ...) spirv_emit(w, SPIRV_DECORATIONS, SpvOpDecorate, WORDS(__VA_ARGS__))
#define MODE(w, ...) spirv_emit(w, SPIRV_MODES, SpvOpExecutionMode, WORDS(SPIRV_MAIN_ID, __VA_ARGS__))

/* module.c */
void spirv_emit(struct spirv_writer *w, enum spirv_section section, SpvOp op, struct spirv_words operands);
uint32_t spirv_compute(struct spirv_writer *w, SpvOp op, uint32_t type, struct spirv_words operands);
uint32_t *spirv_find(struct spirv_writer *w, struct spirv_words key); /* the key's cached id; zero if new */
/* Declares a type (`type` is zero) or a constant. Only spirv_declare() deduplicates. */
uint32_t spirv_declare(struct spirv_writer *w, SpvOp op, uint32_t type, struct spirv_words operands);
uint32_t spirv_declare_unique(struct spirv_writer *w, SpvOp op, uint32_t type, struct spirv_words operands);
void spirv_require(struct spirv_writer *w, SpvCapability capability);
bool spirv_requires(struct spirv_writer *w, SpvCapability capability);
void spirv_use_extension(struct spirv_writer *w, const char *name);
uint32_t spirv_type(struct spirv_writer *w, enum ir_type type);
uint32_t spirv_signed_type(struct spirv_writer *w, enum ir_type type);
uint32_t spirv_array_type(struct spirv_writer *w, uint32_t element, uint32_t length);
uint32_t spirv_uint(struct spirv_writer *w, uint32_t number);
uint32_t spirv_id(struct spirv_writer *w, const struct ir_value *value);
uint32_t spirv_variable(struct spirv_writer *w, SpvStorageClass storage, uint32_t type, uint32_t initialiser);
uint32_t spirv_access_chain(struct spirv_writer *w, SpvStorageClass storage, uint32_t type, struct spirv_words path);
void spirv_finish(struct spirv_writer *w, SpvExecutionModel model, struct shader_spirv *spirv);

/* Each of these writes one value and returns its id, or zero if the value has no result. */
uint32_t spirv_write_arithmetic(struct spirv_writer *w, const struct ir_value *value);
uint32_t spirv_write_interface(struct spirv_writer *w, const struct ir_value *value);
uint32_t spirv_write_memory(struct spirv_writer *w, const struct ir_value *value);
uint32_t spirv_write_wave(struct spirv_writer *w, const struct ir_value *value);
uint32_t spirv_write_image(struct spirv_writer *w, const struct ir_value *value);

/* memory.c: an access chain into the bindless array of `type`, to the descriptor and then along `path`. */
struct spirv_descriptor_access {
    enum shader_descriptor_type array;
    uint32_t type, pointee;
    struct spirv_words path;
};

uint32_t spirv_descriptor(struct spirv_writer *w, const struct ir_value *descriptor,
                          struct spirv_descriptor_access access);
/* `type` is the id of the pointee type. */
uint32_t spirv_atomic(struct spirv_writer *w, const struct ir_value *atomic, uint32_t pointer, uint32_t type);

/* modes.c */
SpvExecutionModel spirv_write_modes(struct spirv_writer *w);
