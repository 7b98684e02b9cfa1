/* The DXIL reader's internal interface. DXIL is LLVM 3.7 bitcode, with Direct3D's operations as calls to dx.op.*. */
#pragma once

#include "shader/dxil/bitstream.h"
#include "shader/dxil/dxil.h"
#include "shader/ir/flow.h"
#include "shader/ir/formulas.h"

enum dxil_block_id {
    DXIL_MODULE_BLOCK = 8,
    DXIL_ATTRIBUTES_BLOCK = 10,
    DXIL_CONSTANTS_BLOCK = 11,
    DXIL_FUNCTION_BLOCK = 12,
    DXIL_METADATA_BLOCK = 15,
    DXIL_ATTACHMENTS_BLOCK = 16,
    DXIL_TYPES_BLOCK = 17,
};

enum dxil_type_kind { DXIL_OTHER, DXIL_VOID, DXIL_SCALAR, DXIL_POINTER, DXIL_ARRAY, DXIL_STRUCTURE, DXIL_FUNCTION };

/*
 * An LLVM type. A scalar may be held in a wider IR type: i8 always, and 16-bit types where they only mean minimum
 * precision. The upper bits of such an integer are undefined until dxil_extend() sign- or zero-extends it.
 */
struct dxil_type {
    enum dxil_type_kind kind;
    enum ir_type scalar;
    uint32_t bits;
    uint32_t count;                   /* of elements or members */
    const struct dxil_type *element;  /* also a pointer's pointee, and a function's return type */
    const struct dxil_type **members; /* also a function's parameters */
    uint32_t *offsets;
    uint32_t size, alignment, smallest; /* in bytes; `smallest` is the size of the smallest scalar within */
};

enum dxil_value_kind {
    DXIL_NOT_DEFINED,
    DXIL_IS_SCALAR,
    DXIL_IS_RESULTS,  /* the struct that a dx.op or a cmpxchg returns */
    DXIL_IS_CONSTANT, /* a non-scalar constant, decoded where it is used */
    DXIL_IS_GLOBAL,   /* a global variable, until its first use makes it a pointer */
    DXIL_IS_POINTER,
    DXIL_IS_HANDLE,
    DXIL_IS_FUNCTION,
};

enum { DXIL_MAX_RESULTS = 8, DXIL_STATUS = 4 };

struct dxil_value {
    enum dxil_value_kind kind;
    const struct dxil_type *type;
    bool is_undefined, non_uniform;
    uint8_t used_results;    /* a bit for each member that an extractvalue reads */
    struct ir_value *scalar; /* for a pointer, its element index; for a handle, its descriptor index */
    union {
        struct ir_value **results;
        const struct bit_record *record; /* constants and global variables */
        struct ir_array *array;
        struct ir_resource *resource; /* null for a descriptor heap handle until annotateHandle */
        struct bit_block *body;
    };
};

enum { DXIL_SEMANTIC_BARYCENTRICS = 28 };

struct dxil_element {
    uint32_t component_type, semantic, rows, first_row, first_column;
    uint8_t interpolation;
};

struct dxil_range {
    uint32_t id;
    struct ir_resource *resource;
};

struct dxil_reader {
    struct ir_builder builder;
    struct arena *arena;
    struct ir_module *module;
    bool has_16_bits;

    VECTOR(const struct dxil_type *) types;
    VECTOR(struct dxil_value) values;
    VECTOR(const struct bit_record *) metadata;
    const struct bit_record *entry_point;
    uint64_t precise_kind; /* the metadata kind of dx.precise, plus one */

    VECTOR(struct dxil_element) elements[IR_FILE_COUNT];
    VECTOR(struct dxil_range) ranges;
    struct bit_block *main, *patch_function;
    size_t global_count; /* the number of module-level values */
    unsigned call_depth;
};

#define dxil_require(reader, condition, ...) arena_require((reader)->arena, condition, __VA_ARGS__)
#define dxil_unsupported(reader, ...) arena_fail((reader)->arena, SHADER_UNSUPPORTED, __VA_ARGS__)

/* An instruction that is being read. */
struct dxil_instruction {
    const struct bit_record *record;
    uint32_t next;   /* the next operand to read */
    uint32_t number; /* the id of the value that it defines, or else of the next value to be defined */
    struct dxil_value *result;
    struct dxil_phi *phi;
    bool precise;
};

/* types.c */
void dxil_read_types(struct dxil_reader *reader, struct bit_block *block);
const struct dxil_type *dxil_type(struct dxil_reader *reader, uint64_t id);

/* values.c */
void dxil_read_globals(struct dxil_reader *reader, struct bit_block *module);
void dxil_read_constants(struct dxil_reader *reader, struct bit_block *block);
struct dxil_value *dxil_value(struct dxil_reader *reader, uint64_t id);
struct ir_value *dxil_scalar(struct dxil_reader *reader, const struct dxil_value *value);
struct ir_value *dxil_extend(struct dxil_reader *reader, const struct dxil_value *value, bool is_signed);
uint64_t dxil_number(struct dxil_reader *reader, const struct dxil_value *value);
uint64_t dxil_member_number(struct dxil_reader *reader, const struct dxil_value *structure, uint32_t index);
struct ir_value *dxil_scalar_constant(struct dxil_reader *reader, const struct dxil_type *type, uint64_t bits);
int64_t dxil_signed(uint64_t operand);
/* These consume an instruction's next operand. A typed value is followed by its type if it is a forward reference. */
uint64_t dxil_take(struct dxil_reader *reader, struct dxil_instruction *instruction);
struct dxil_value *dxil_take_value(struct dxil_reader *reader, struct dxil_instruction *instruction);
struct dxil_value *dxil_take_typed_value(struct dxil_reader *reader, struct dxil_instruction *instruction);
void dxil_define(struct dxil_instruction *instruction, const struct dxil_type *type, struct ir_value *scalar);

/*
 * Merges `source` into `joined`, the result of a phi or a select. A pointer or a handle is an index into a fixed array
 * or resource range: this records that base in `joined`, and returns the index. A scalar is returned unchanged.
 */
struct ir_value *dxil_join(struct dxil_reader *reader, struct dxil_value *joined, struct dxil_value *source);

/* metadata.c */
void dxil_read_attributes(struct dxil_reader *reader, struct bit_block *block);
void dxil_read_metadata(struct dxil_reader *reader, struct bit_block *block);
/* Describes a resource from its DXIL ResourceKind (`shape`), and its component type, stride or size (`detail`). */
struct shader_resource dxil_describe(struct dxil_reader *reader, enum shader_class kind, uint32_t shape,
                                     uint32_t detail);
enum shader_class dxil_class(struct dxil_reader *reader, uint64_t number);

/* function.c */
void dxil_read_function(struct dxil_reader *reader, struct bit_block *body);
/* Inlines `function` at a call. The call's next operands are the arguments. */
void dxil_inline(struct dxil_reader *reader, struct dxil_instruction *call, const struct dxil_value *function);

typedef void dxil_handler(struct dxil_reader *reader, struct dxil_instruction *instruction);

/* instructions.c */
extern const struct dxil_type dxil_boolean;
dxil_handler dxil_read_binary, dxil_read_cast, dxil_read_comparison, dxil_read_select, dxil_read_extract;
/* pointers.c */
dxil_handler dxil_read_alloca, dxil_read_gep, dxil_read_load, dxil_read_store, dxil_read_atomic,
    dxil_read_compare_exchange;
struct dxil_value dxil_pointer(struct dxil_reader *reader, struct dxil_value *value);
/* operations/call.c */
dxil_handler dxil_read_call;
