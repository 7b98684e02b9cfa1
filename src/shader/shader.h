/*
 * The shader compiler's main interface: bytecode in, reflection and SPIR-V out. legacy.h adds Direct3D 8's shaders.
 *
 * shader_parse() validates and reflects. The caller then decides how each resource is bound, and shader_emit() writes
 * SPIR-V for that binding layout. A program is immutable, so any number of threads may emit from it at once.
 */
#pragma once

#include "base/util.h"

enum shader_stage {
    SHADER_VERTEX,
    SHADER_HULL,
    SHADER_DOMAIN,
    SHADER_GEOMETRY,
    SHADER_PIXEL,
    SHADER_COMPUTE,
    SHADER_STAGE_COUNT,
    SHADER_GRAPHICS_STAGE_COUNT = SHADER_COMPUTE,
};

enum shader_result { SHADER_OK, SHADER_MALFORMED, SHADER_UNSUPPORTED, SHADER_OUT_OF_MEMORY };

struct shader_error {
    char message[200]; /* names the cause, for the log */
};

/* Reflection */

enum shader_class { SHADER_CBV, SHADER_SRV, SHADER_UAV, SHADER_SAMPLER };

enum shader_dimension {
    SHADER_DIMENSION_NONE,
    SHADER_RAW_BUFFER, /* structured buffers too */
    SHADER_TYPED_BUFFER,
    SHADER_1D,
    SHADER_1D_ARRAY,
    SHADER_2D,
    SHADER_2D_ARRAY,
    SHADER_2D_MULTISAMPLED,
    SHADER_2D_MULTISAMPLED_ARRAY,
    SHADER_3D,
    SHADER_CUBE,
    SHADER_CUBE_ARRAY,
};

enum shader_scalar { SHADER_FLOAT, SHADER_UINT, SHADER_SINT };

/* The space of an unbounded range that stands for ResourceDescriptorHeap or SamplerDescriptorHeap. */
#define SHADER_HEAP_SPACE UINT32_MAX

/* A range of registers that the code accesses. Ranges that are declared but unused are not listed. */
struct shader_resource {
    enum shader_class kind;
    enum shader_dimension dimension;
    enum shader_scalar scalar;
    uint32_t space, first, count; /* a count of UINT32_MAX is unbounded */
    uint32_t stride;              /* structured buffers */
    uint32_t declared_size;       /* constant buffers, in bytes */
    uint32_t static_size;         /* constant buffers: the end of the last read at a constant offset */
    bool indexed;                 /* constant buffers: dynamically indexed */
    bool written, has_counter, is_comparison;
};

/* The values of D3D_SHADER_REQUIRES_* that the layers below the faces test. */
enum shader_requirement {
    SHADER_REQUIRES_DOUBLES = 0x1,
    SHADER_REQUIRES_DOUBLE_EXTENSIONS = 0x20,
    SHADER_REQUIRES_STENCIL_REFERENCE = 0x200,
    SHADER_REQUIRES_INNER_COVERAGE = 0x400,
    SHADER_REQUIRES_ROVS = 0x1000,
    SHADER_REQUIRES_LAYER_FROM_ANY_STAGE = 0x2000,
    SHADER_REQUIRES_WAVES = 0x4000,
    SHADER_REQUIRES_INT64 = 0x8000,
    SHADER_REQUIRES_BARYCENTRICS = 0x20000,
    SHADER_REQUIRES_16_BITS = 0x40000,
    SHADER_REQUIRES_TYPED_ATOMICS_64 = 0x400000,
    SHADER_REQUIRES_SHARED_ATOMICS_64 = 0x800000,
    SHADER_REQUIRES_HEAP_ATOMICS_64 = 0x10000000,
};

/* The values of D3D_NAME. */
enum system_value {
    SYSTEM_NONE,
    SYSTEM_POSITION,
    SYSTEM_CLIP_DISTANCE,
    SYSTEM_CULL_DISTANCE,
    SYSTEM_LAYER,
    SYSTEM_VIEWPORT,
    SYSTEM_VERTEX_ID,
    SYSTEM_PRIMITIVE_ID,
    SYSTEM_INSTANCE_ID,
    SYSTEM_FRONT_FACE,
    SYSTEM_SAMPLE_INDEX,
    SYSTEM_QUAD_EDGE,
    SYSTEM_QUAD_INSIDE,
    SYSTEM_TRIANGLE_EDGE,
    SYSTEM_TRIANGLE_INSIDE,
    SYSTEM_LINE_DETAIL,
    SYSTEM_LINE_DENSITY,
    SYSTEM_BARYCENTRICS = 23,
    SYSTEM_TARGET = 64,
};

/* The values of D3D_PRIMITIVE. Patches follow, in order of their number of control points. */
enum shader_primitive {
    SHADER_POINTS = 1,
    SHADER_LINES,
    SHADER_TRIANGLES,
    SHADER_LINES_ADJACENCY = 6,
    SHADER_TRIANGLES_ADJACENCY,
    SHADER_FIRST_PATCH,
};

/* The values of D3D_PRIMITIVE_TOPOLOGY that a geometry shader can output. */
enum shader_output_topology { SHADER_POINT_LIST = 1, SHADER_LINE_STRIP = 3, SHADER_TRIANGLE_STRIP = 5 };

/* The values of D3D_TESSELLATOR_OUTPUT_PRIMITIVE. */
enum shader_tessellator_output {
    SHADER_TESSELLATE_POINTS = 1,
    SHADER_TESSELLATE_LINES,
    SHADER_TESSELLATE_CLOCKWISE,
    SHADER_TESSELLATE_COUNTER_CLOCKWISE,
};

/* One element of a signature. Stages are linked by register: register N is Vulkan's location N. */
struct shader_element {
    const char *semantic;
    uint32_t semantic_index, register_index, stream;
    uint32_t system_value; /* D3D_NAME */
    enum shader_scalar scalar;
    uint8_t mask, used_mask;
};

struct shader_signature {
    const struct shader_element *elements;
    uint32_t count;
};

/* The values of D3D_TESSELLATOR_DOMAIN, _PARTITIONING and _OUTPUT_PRIMITIVE. */
struct shader_tessellation {
    uint8_t domain, partitioning, output_primitive, output_control_points;
};

struct shader_info {
    enum shader_stage stage;
    uint8_t major, minor;
    const struct shader_resource *resources;
    uint32_t resource_count;
    struct shader_signature inputs, outputs, patch_constants;
    /* The Vulkan locations read and written: vertex attributes, varyings or render targets. */
    uint32_t input_locations, output_locations;
    uint32_t uint_inputs, sint_inputs; /* vertex shaders: the attributes that are declared as integers */
    /* The length of the specialisation key; see shader_target.spec_key_word. */
    uint32_t spec_key_words;
    uint32_t group_size[3], wave_size;        /* wave_size is zero unless the shader requires a size */
    struct shader_tessellation tessellation;  /* a domain shader knows only its domain and its control points */
    uint8_t input_control_points;             /* hull shaders */
    uint8_t input_primitive, output_topology; /* geometry shaders: D3D_PRIMITIVE and D3D_PRIMITIVE_TOPOLOGY */
    bool uses_sample_count;                   /* see shader_target.sample_count_word */
    bool has_level_9;                         /* the container has code for feature level 9 too */
    uint32_t interface_count;                 /* class linkage: the number of interface slots */
    uint64_t required_features;               /* D3D_SHADER_REQUIRES_* */
};

struct shader_program;

/* Validates and reflects a container. The program keeps its own copy of `code`. */
enum shader_result shader_parse(const void *code, size_t size, struct shader_program **program,
                                struct shader_error *error);
const struct shader_info *shader_info(const struct shader_program *program);
/* Hashes the program's bytecode and class instances. The hash is the same in every process and every release. */
void shader_hash_program(const struct shader_program *program, uint64_t hash[2]);
void shader_free(struct shader_program *program);

/* Reads only the input signature, so a container with no code will do. Free `elements` with memory_free(). */
enum shader_result shader_parse_inputs(const void *code, size_t size, struct shader_signature *inputs,
                                       struct shader_error *error);

/*
 * A class instance. With an `instance_name`, it is an instance that the shader declares. Without, it is an instance of
 * class `type_name`, and the remaining fields locate its data.
 */
struct shader_class_instance {
    const char *type_name, *instance_name;
    uint32_t instance_index;
    uint32_t constant_buffer, constant_offset, texture, sampler; /* the offset is in 16-byte rows */
};

/*
 * Creates a new program, with its own reflection, in which each interface slot calls its class instance. In the
 * unlinked `program`, interface calls do nothing. Instances that do not match the slots give SHADER_MALFORMED.
 */
enum shader_result shader_link_classes(const struct shader_program *program,
                                       const struct shader_class_instance *instances, uint32_t count,
                                       struct shader_program **linked, struct shader_error *error);

/*
 * Bindings
 *
 * A draw passes a shader nothing but its root: an array of 32-bit words that hold descriptor indices, addresses (two
 * words, low first, not aligned) and constants. Descriptors are bindless: each type has one unbounded array.
 */

enum shader_descriptor_type {
    SHADER_SAMPLED_IMAGE,
    SHADER_STORAGE_IMAGE,
    SHADER_UNIFORM_TEXEL_BUFFER,
    SHADER_STORAGE_TEXEL_BUFFER,
    SHADER_STORAGE_BUFFER, /* raw and structured buffers, and CBVs that are bound by descriptor */
    SHADER_SAMPLER_DESCRIPTOR,
    SHADER_DESCRIPTOR_TYPE_COUNT,
};

enum shader_source {
    /* The descriptor's index is root[word] + offset + the index within the register range. */
    SHADER_FROM_INDEX,
    /* The descriptor's index is offset + the index within the register range. */
    SHADER_FROM_FIXED_INDEX,
    /*
     * root[word] holds the address of a constant, raw or structured buffer. For a constant buffer the caller guarantees
     * that `static_size` bytes are readable, so reads at constant offsets are scalar loads with no bounds check.
     */
    SHADER_FROM_ADDRESS,
    /* Root constants: the constant buffer is the `offset` words from root[word] on. Reads past them give zero. */
    SHADER_FROM_ROOT,
};

enum { SHADER_NO_WORD = 0xffff };

struct shader_location {
    enum shader_source source;
    uint32_t offset;
    uint16_t word;
    /* Root words with extra data about the resource. Each is SHADER_NO_WORD where it does not apply. */
    uint16_t
        /*
         * A dynamically indexed constant buffer's size, in 16-byte rows. The next word holds the index of a row of
         * zeros, to which out-of-range reads are redirected.
         */
        size_word;
    /* The bytes from the start of a raw buffer's descriptor, which Vulkan wants aligned, to the start of its view. */
    uint16_t bias_word;
    uint16_t counter_word; /* the address of a UAV's counter, which is never null; see SHADER_COUNTER_IS_ABSENT */
    /*
     * If set, those three root words each hold the address of a side table instead. The table has four words for each
     * descriptor of the heap: the counter's address (two), the bias, and the size (bytes if raw, texels if typed).
     */
    bool has_side_table;
};

/* Marks the counter address of a UAV without a counter. The address is of a dummy word, and counting returns zero. */
enum { SHADER_COUNTER_IS_ABSENT = 1 };

/* Selects a variant of a program. All zero is the default variant. Compared and hashed as bytes. */
struct shader_variant {
    uint32_t missing_inputs;           /* locations that the previous stage does not write: they read as zero */
    uint32_t filled_outputs;           /* locations that the shader does not write: they are filled with zeros */
    uint32_t retyped_inputs;           /* attributes whose format's type differs from the shader's: they are bitcast */
    uint32_t uint_inputs, sint_inputs; /* the format types of retyped_inputs; float where neither is set */
    struct shader_tessellation tessellation; /* domain shaders: the hull shader's tessellator state */
    uint8_t alpha_targets;                   /* render targets that keep alpha in their red channel */
    /* dual-source blending: output 1 is the second source of render target 0. */
    bool dual_source;
    bool writes_point_size; /* write a point size of 1 */
    /* Stream output without a geometry shader: the vertices in each primitive, from 1 to 3. Zero means 1. */
    uint8_t pass_through_vertices;
};

struct shader_stream_element {
    uint8_t stream, buffer, register_index, first_component, component_count;
    uint16_t offset; /* in bytes */
};

/* Stream output. Given one, a vertex or domain program is emitted as a pass-through geometry shader for its outputs. */
struct shader_stream_output {
    const struct shader_stream_element *elements;
    uint32_t element_count, strides[4];
    uint32_t rasterised_stream; /* UINT32_MAX for none */
};

void shader_hash_stream_output(const struct shader_stream_output *output, uint64_t hash[2]); /* updates `hash` */

/* The device's optional features and driver behaviours that affect translation. */
struct shader_features {
    bool preserves_inf_nan_32, flushes_denormals_32, preserves_denormals_64;
    /* Conversions from float to 32-bit integer saturate, and NaN gives zero, as on Radeons and GeForces. */
    bool saturates_conversions;
    bool reports_residency;    /* if false, no resource is tiled, and every read counts as mapped */
    bool reads_without_format; /* if false, typed UAV loads use R32 formats */
    bool preserves_denormals_16, preserves_denormals_32;
    bool packs_toward_zero;              /* PackHalf2x16 rounds toward zero, as on RADV */
    bool constant_colour_path_overflows; /* see passes/avoid_constant_colour_path.c */
    bool has_int64;
    bool bounds_checks_shared_memory; /* out-of-range accesses cannot reach another thread group, as on Radeons */
    bool maximal_reconvergence;       /* VK_KHR_shader_maximal_reconvergence */
    bool scalar_block_layout;         /* a vector in a buffer need only be aligned like its components */
    bool truncates_samples; /* the sampler picks texels without first rounding coordinates to 1/256 of a texel */
};

/*
 * View instancing: the caller draws once for each view, with SHADER_VIEW() in root[word]. All zero without instancing.
 */
struct shader_view_instancing {
    bool are_instanced;
    bool have_layers, have_viewports; /* set for the last pre-rasterisation stage, which adds the view's indices */
    uint16_t word;
};

#define SHADER_VIEW(id, viewport, layer) ((id) | (viewport) << 8 | (layer) << 16)

struct shader_target {
    const struct shader_location *locations; /* one for each of shader_info.resources, in that order */
    struct {
        uint8_t set, binding; /* several types may share a binding */
    } arrays[SHADER_DESCRIPTOR_TYPE_COUNT];

    /*
     * Root words below `push_count` are push constants, from word `push_first` of the push constant block on. A longer
     * root spills to memory: the next two push constants hold the address of root[push_count] and the words after it.
     */
    uint16_t push_first, push_count;
    /*
     * The specialisation key, which is the API state that an ubershader branches on, starts at root[spec_key_word]. If
     * specialisation constant 0 is true, constant 1 + N replaces word N of the key. One SPIR-V module is therefore both
     * the ubershader and all of its specialised variants.
     */
    uint16_t spec_key_word;
    uint16_t sample_count_word; /* the root word that holds the rasteriser's sample count */
    struct shader_view_instancing views;

    struct shader_features features;
    struct shader_variant variant;
    const struct shader_stream_output *stream_output;
};

struct shader_spirv {
    uint32_t *words; /* free with memory_free(); the entry point is "main" */
    size_t count;
    size_t working_memory; /* the bytes that the translation's arena used */
};

/* Hashes every input of shader_emit(), including this build of the compiler. */
void shader_hash_translation(const struct shader_program *program, const struct shader_target *target,
                             uint64_t hash[2]);

/* Translates a program to SPIR-V. Positions keep Direct3D's orientation: the caller flips Y with the viewport. */
enum shader_result shader_emit(const struct shader_program *program, const struct shader_target *target,
                               struct shader_spirv *spirv, struct shader_error *error);
