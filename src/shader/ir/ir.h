/*
 * The intermediate representation (IR) that every reader produces and every pass rewrites: one function of typed SSA
 * values in basic blocks. There are no use lists. A pass sets a value's `replacement`, and ir_resolve_operands()
 * updates the users later.
 */
#pragma once

#include "base/containers/vector.h"
#include "shader/ir/arena.h"
#include "shader/ir/operations.h"

#include <stdio.h>

/*
 * Types. Integers are signless: the operation decides. A vector type holds its length minus one in the upper four bits.
 */

enum ir_type {
    IR_VOID,
    IR_BOOL,
    IR_I16,
    IR_I32,
    IR_I64,
    IR_F16,
    IR_F32,
    IR_F64,
    IR_REFERENCE, /* to a resource, an address or an array */
    IR_I32X2 = IR_I32 | 1 << 4,
    IR_I32X3 = IR_I32 | 2 << 4,
    IR_I32X4 = IR_I32 | 3 << 4,
    IR_F32X2 = IR_F32 | 1 << 4,
    IR_F32X3 = IR_F32 | 2 << 4,
    IR_F32X4 = IR_F32 | 3 << 4,
    IR_TYPE_LIMIT = 4 << 4,
};

static inline enum ir_type ir_scalar_type(enum ir_type type)
{
    return type & 15;
}

static inline unsigned ir_length(enum ir_type type)
{
    return (type >> 4) + 1;
}

static inline enum ir_type ir_vector_type(enum ir_type scalar, unsigned length)
{
    return scalar | (length - 1) << 4;
}

static inline bool ir_is_float(enum ir_type type)
{
    return ir_scalar_type(type) >= IR_F16 && ir_scalar_type(type) <= IR_F64;
}

static inline bool ir_is_integer(enum ir_type type)
{
    return ir_scalar_type(type) >= IR_I16 && ir_scalar_type(type) <= IR_I64;
}

/* The bit size of one component. */
static inline unsigned ir_bits(enum ir_type type)
{
    static const uint8_t bits[16] = {0, 1, 16, 32, 64, 16, 32, 64};

    return bits[ir_scalar_type(type)];
}

/* The size of the whole type, in bytes. */
static inline unsigned ir_size(enum ir_type type)
{
    return ir_length(type) * ir_bits(type) / 8;
}

/* What values refer to */

/* Buffer offsets are clamped to this, which leaves room to add a member's offset and a bias without wrapping. */
#define IR_MAX_OFFSET (UINT32_MAX - 0xffff)

enum { IR_REGISTERS = 32, IR_STREAMS = 4 };
enum { IR_ROW_SIZE = 16, IR_MAX_ROWS = 4096 }; /* of a constant buffer */

enum ir_file { IR_INPUTS, IR_OUTPUTS, IR_PATCH_CONSTANTS, IR_FILE_COUNT };
enum ir_evaluation { IR_AS_DECLARED, IR_AT_CENTROID, IR_AT_SAMPLE, IR_AT_OFFSET, IR_AT_VERTEX };
enum ir_interpolation { IR_FLAT = 1, IR_NO_PERSPECTIVE = 2, IR_CENTROID = 4, IR_PER_SAMPLE = 8 };

/* Vulkan's built-in variables, with Vulkan's semantics. */
enum ir_builtin {
    IR_POSITION,
    IR_POINT_SIZE,
    IR_CLIP_DISTANCE,
    IR_CULL_DISTANCE,
    IR_LAYER,
    IR_VIEWPORT,
    IR_VERTEX_INDEX,
    IR_BASE_VERTEX,
    IR_INSTANCE_INDEX,
    IR_BASE_INSTANCE,
    IR_PRIMITIVE_ID,
    IR_INVOCATION_ID,
    IR_OUTER_FACTORS,
    IR_INNER_FACTORS,
    IR_DOMAIN_POINT,
    IR_FRAGMENT_POSITION,
    IR_POINT_COORDINATES,
    IR_FRONT_FACING,
    IR_SAMPLE_INDEX,
    IR_COVERAGE,
    IR_FULLY_COVERED,
    IR_DEPTH,
    IR_STENCIL_REFERENCE,
    IR_GLOBAL_THREAD,
    IR_GROUP,
    IR_LOCAL_THREAD,
    IR_LOCAL_THREAD_INDEX,
    IR_LANE,
    IR_LANE_COUNT,
    IR_BARYCENTRICS,
    IR_LINEAR_BARYCENTRICS, /* without perspective */
    IR_BUILTIN_COUNT,
};

/* Identifies an input or output of the stage. */
struct ir_slot {
    uint8_t file;
    uint8_t first; /* a register, a location or an ir_builtin */
    uint8_t count; /* the number of registers that a dynamic index can select */
    uint8_t component, stream, evaluation;
    uint8_t is_signed;
    uint8_t element; /* IR_CAPTURE: the index of the stream output element */
};

/* A local variable, which mem2reg promotes to SSA values. It reads as zero until it is written. */
struct ir_variable {
    enum ir_type type;
    uint32_t index;
    /* The value that the builder last loaded or stored. Forwarding it within a block saves most loads. */
    struct ir_value *cached_value;
    struct ir_block *cached_block;
};

/* An indexable array. An out-of-range index touches nothing outside the array; a constant array then reads as zero. */
struct ir_array {
    enum ir_type type;
    uint32_t length;
    bool shared;                /* groupshared memory */
    struct ir_value **contents; /* the initialiser: null, or a constant for each component of each element */
};

struct ir_resource {
    struct shader_resource info;
    uint32_t index; /* in shader_info.resources */
    bool used, read, coherent, ordered;
    bool atomic; /* used by 32-bit atomics */
};

enum ir_atomic {
    IR_ATOMIC_ADD,
    IR_ATOMIC_AND,
    IR_ATOMIC_OR,
    IR_ATOMIC_XOR,
    IR_ATOMIC_SMIN,
    IR_ATOMIC_SMAX,
    IR_ATOMIC_UMIN,
    IR_ATOMIC_UMAX,
    IR_ATOMIC_EXCHANGE,
    IR_ATOMIC_COMPARE_EXCHANGE,
};

enum ir_barrier { IR_SYNC_THREADS = 1, IR_SYNC_SHARED = 2, IR_SYNC_GROUP_UAVS = 4, IR_SYNC_ALL_UAVS = 8 };

/* Code */

enum ir_flag { IR_PRECISE = 1, IR_NON_UNIFORM = 2, IR_SPARSE = 4 };

/* The address of a lowered buffer access: `offset` bytes into element N, where elements are `stride` bytes apart. */
struct ir_layout {
    uint16_t stride, offset; /* with a stride of zero, the buffer is an array of the accessed type */
};

struct ir_value {
    uint8_t op, type, flags;
    uint32_t operand_count;
    uint32_t number; /* unique in the module */
    uint32_t mark;   /* scratch space for the running pass */
    union {
        uint64_t literal;
        struct ir_slot slot;
        struct ir_layout layout;
        struct ir_variable *variable;
        struct ir_array *array;
        struct ir_resource *resource;
    };
    struct ir_block *block;
    struct ir_value *previous, *next, *replacement;
    struct ir_value *operands[];
};

struct ir_edge {
    struct ir_block *target;
    uint32_t case_value;
};

struct ir_block {
    uint32_t number, mark;
    struct ir_value *first, *last;
    struct ir_block *next;
    VECTOR(struct ir_edge) successors;
    /* In structured code, a selection header has a merge block, and a loop header has a continue target too. */
    struct ir_block *merge, *continue_target;

    /* Computed by ir_analyse_cfg(). */
    VECTOR(struct ir_block *) predecessors; /* without duplicates */
    bool reachable;
    uint32_t order; /* in reverse postorder */
    struct ir_block *dominator, *first_child, *next_sibling;
    uint32_t tree_first, tree_last; /* the range of the block's subtree in a preorder walk of the dominator tree */
};

enum ir_depth_mode { IR_DEPTH_ANY, IR_DEPTH_GREATER, IR_DEPTH_LESS };
enum ir_denormals { IR_DENORMALS_ANY, IR_DENORMALS_FLUSHED, IR_DENORMALS_PRESERVED }; /* for 32-bit floats */

struct ir_module {
    struct arena *arena;
    struct shader_info info;

    /* The list of blocks, in which each block follows its dominators. */
    struct ir_block *first_block, *last_block;
    struct ir_block *spare_blocks;

    uint32_t block_count, value_count, reachable_count;
    struct ir_block **reverse_postorder, **tree_order; /* the reachable blocks */
    VECTOR(struct ir_variable *) variables;
    VECTOR(struct ir_resource *) resources;
    struct ir_value **constants; /* a hash table, with at least one bucket for each constant */
    uint32_t constant_count, constant_mask;

    uint8_t interpolation[IR_REGISTERS], barycentric_interpolation[2];
    uint32_t per_vertex_inputs;            /* pixel shaders: the registers that are read IR_AT_VERTEX */
    uint32_t output_vertices, invocations; /* geometry shaders */
    uint32_t clip_distances, cull_distances;
    float max_tessellation_factor; /* zero for none */
    enum ir_depth_mode depth_mode;
    enum ir_denormals denormals;
    bool early_tests, per_sample, interlocked, writes_point_size;
    bool has_quads; /* compute shaders: quads follow shader model 6.6's layout, instead of being any four lanes */
};

#define ir_for_each_block(block, module) \
    for (struct ir_block *block = (module)->first_block; (block); (block) = (block)->next)

/* Safe against removal of the current value. Values that are inserted before the current one are not visited. */
#define ir_for_each_value(value, block) \
    for (struct ir_value *value = (block)->first, *value##_next; (value) && (value##_next = (value)->next, true); \
         (value) = value##_next)

/* module.c */
struct ir_module *ir_create_module(struct arena *arena);
struct ir_block *ir_create_block(struct ir_module *module); /* not yet in the module's list */
void ir_append_block(struct ir_module *module, struct ir_block *block);
struct ir_variable *ir_create_variable(struct ir_module *module, enum ir_type type);
struct ir_resource *ir_create_resource(struct ir_module *module, const struct shader_resource *info);
struct ir_value *ir_create_value(struct ir_module *module, enum ir_op op, enum ir_type type, uint32_t operand_count);
struct ir_value *ir_constant(struct ir_module *module, enum ir_type type, uint64_t bits); /* splats for a vector */
void ir_insert(struct ir_block *block, struct ir_value *before, struct ir_value *value);  /* a null `before` appends */
void ir_remove(struct ir_value *value);
void ir_replace(struct ir_value *value, struct ir_value *replacement); /* also removes `value` */
void ir_resolve_operands(struct ir_value *value);
unsigned ir_coordinate_count(enum shader_dimension dimension); /* including the array layer */
unsigned ir_axis_count(enum shader_dimension dimension);       /* excluding the array layer */
bool ir_is_multisampled(enum shader_dimension dimension);
unsigned ir_primitive_vertices(unsigned primitive); /* of a D3D_PRIMITIVE; 0 if there is no such primitive */

static inline bool ir_is_constant(const struct ir_value *value)
{
    return value->op == IR_CONSTANT;
}

static inline bool ir_equals(const struct ir_value *value, uint64_t bits)
{
    return value->op == IR_CONSTANT && value->literal == bits;
}

static inline uint64_t ir_slot_literal(struct ir_slot slot)
{
    return (struct ir_value){.slot = slot}.literal;
}

/* fold.c: returns the constant or the existing value that the operation simplifies to, or null. */
struct ir_value *ir_fold(struct ir_module *module, enum ir_op op, enum ir_type type, uint64_t literal, uint32_t count,
                         struct ir_value *const *operands);

/* cfg.c: computes predecessors, reachability and dominators. Existing phis stay valid only if no edge has changed. */
void ir_analyse_cfg(struct ir_module *module);
void ir_find_predecessors(struct ir_module *module); /* enough if only unreachable blocks changed */

static inline bool ir_dominates(const struct ir_block *dominator, const struct ir_block *block)
{
    return dominator->tree_first <= block->tree_first && block->tree_first <= dominator->tree_last;
}

/* print.c */
void ir_print(const struct ir_module *module, FILE *file);

/* validate.c: fails the translation, naming `pass`, if the module breaks a rule of the IR. */
void ir_validate(struct ir_module *module, const char *pass); /* needs ir_analyse_cfg() */
