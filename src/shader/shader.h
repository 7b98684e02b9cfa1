/*
 * The shader compiler, as the layers above see it: bytecode in, reflection and SPIR-V out.
 *
 * shader_parse() checks and reflects. The caller then decides where each resource is found, and shader_emit() writes
 * SPIR-V for that choice. A program never changes after parsing, so any number of threads may emit from it at once.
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

enum shader_class { SHADER_CONSTANT_BUFFER, SHADER_READ_ONLY, SHADER_READ_WRITE, SHADER_SAMPLER };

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

/* A range of registers that the code really uses. */
struct shader_resource {
    enum shader_class kind;
    enum shader_dimension dimension;
    enum shader_scalar scalar;
    uint32_t space, first, count; /* a count of UINT32_MAX is unbounded */
    uint32_t stride;              /* structured buffers */
    uint32_t declared_size;       /* constant buffers, in bytes */
    uint32_t static_size;         /* constant buffers: the end of the last read at a constant offset */
    bool indexed;                 /* constant buffers: read at a computed offset */
    bool written, has_counter, compares;
};

/* The values of D3D_SHADER_REQUIRES_* that matter below the faces. */
enum shader_requirement {
    SHADER_NEEDS_DOUBLES = 0x1,
    SHADER_NEEDS_DOUBLE_EXTENSIONS = 0x20,
    SHADER_NEEDS_STENCIL_REFERENCE = 0x200,
    SHADER_NEEDS_INNER_COVERAGE = 0x400,
    SHADER_NEEDS_ORDERED_VIEWS = 0x1000,
    SHADER_NEEDS_LAYER_FROM_ANY_STAGE = 0x2000,
    SHADER_NEEDS_WAVES = 0x4000,
    SHADER_NEEDS_INT64 = 0x8000,
    SHADER_NEEDS_BARYCENTRICS = 0x20000,
    SHADER_NEEDS_16_BITS = 0x40000,
    SHADER_NEEDS_TYPED_ATOMICS_64 = 0x400000,
    SHADER_NEEDS_SHARED_ATOMICS_64 = 0x800000,
    SHADER_NEEDS_HEAP_ATOMICS_64 = 0x10000000,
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
    uint32_t uint_inputs, sint_inputs;        /* vertex shaders: the attributes that are declared as integers */
    uint32_t state_words;                     /* see shader_target.state_word */
    uint32_t group_size[3], wave_size;        /* the latter is zero unless the code needs one size */
    struct shader_tessellation tessellation;  /* a domain shader knows only its domain and its control points */
    uint8_t input_control_points;             /* hull shaders */
    uint8_t input_primitive, output_topology; /* geometry shaders: D3D_PRIMITIVE and D3D_PRIMITIVE_TOPOLOGY */
    bool uses_sample_count;                   /* see shader_target.sample_count_word */
    bool has_level_9;                         /* the container has code for feature level 9 too */
    uint32_t interface_count;                 /* class linkage: the slots that need an instance */
    uint64_t required_features;               /* D3D_SHADER_REQUIRES_* */
};

struct shader_program;

/* Copies what it needs of `code`. */
enum shader_result shader_parse(const void *code, size_t size, struct shader_program **program,
                                struct shader_error *error);
const struct shader_info *shader_info(const struct shader_program *program);
/* A hash of its code, which is the same in every process and every release. */
void shader_identify(const struct shader_program *program, uint64_t hash[2]);
void shader_free(struct shader_program *program);

/* Reads only the input signature, so a container with no code will do. Free `elements` with memory_free(). */
enum shader_result shader_parse_inputs(const void *code, size_t size, struct shader_signature *inputs,
                                       struct shader_error *error);

/* One that the shader declares, if it has an `instance_name`; else one of class `type_name`, with its data given. */
struct shader_class_instance {
    const char *type_name, *instance_name;
    uint32_t instance_index;
    uint32_t constant_buffer, constant_offset, texture, sampler; /* the offset is in 16-byte rows */
};

/*
 * Makes a program of its own, with its own reflection, in which each interface slot calls its instance. In `program`
 * itself those calls do nothing. Instances that do not fit the slots give SHADER_MALFORMED.
 */
enum shader_result shader_link_classes(const struct shader_program *program,
                                       const struct shader_class_instance *instances, uint32_t count,
                                       struct shader_program **linked, struct shader_error *error);

/*
 * Bindings
 *
 * All that a draw passes to a shader is its root: an array of 32-bit words that hold descriptor indices, addresses (two
 * words, low first, not aligned) and constants. Descriptors live in unbounded arrays, one for each type.
 */

enum shader_descriptor_type {
    SHADER_SAMPLED_IMAGE,
    SHADER_STORAGE_IMAGE,
    SHADER_UNIFORM_TEXELS,
    SHADER_STORAGE_TEXELS,
    SHADER_STORAGE_BUFFER, /* raw and structured buffers, and constant buffers that come through a descriptor */
    SHADER_SAMPLER_DESCRIPTOR,
    SHADER_DESCRIPTOR_TYPE_COUNT,
};

enum shader_source {
    /* The descriptor's index is root[word] + offset + the index within the register range. */
    SHADER_FROM_INDEX,
    /* The descriptor's index is offset + the index within the register range. */
    SHADER_FROM_FIXED_INDEX,
    /*
     * root[word] holds the address of a constant, raw or structured buffer. For a constant buffer the caller makes sure
     * that `static_size` bytes can be read there, so those reads are plain scalar loads.
     */
    SHADER_FROM_ADDRESS,
    /* The constant buffer is root[word] onwards, `offset` words long; the rest reads as zero. */
    SHADER_FROM_ROOT,
};

enum { SHADER_NO_WORD = 0xffff };

struct shader_location {
    enum shader_source source;
    uint32_t offset;
    uint16_t word;
    /* Each of these is SHADER_NO_WORD where it does not apply. */
    uint16_t
        size_word; /* an indexed constant buffer's 16-byte rows; in the next word, a row of zeros for reads past them */
    uint16_t bias_word;    /* bytes between a raw buffer's descriptor, which Vulkan wants aligned, and its view */
    uint16_t counter_word; /* the address of a UAV's counter, which is never null; see SHADER_COUNTER_IS_ABSENT */
    /*
     * With this, those three words hold instead the address of a table with four words for each descriptor of the heap:
     * the counter's address, the bias, and the size: a raw buffer's bytes, or a typed one's texels.
     */
    bool has_side_table;
};

/* Added to the address of a word that shaders may write and nobody reads. Counting there gives zero. */
enum { SHADER_COUNTER_IS_ABSENT = 1 };

/* What differs between the compiled forms of one program. Zero is the usual form. Compared as bytes. */
struct shader_variant {
    uint32_t missing_inputs;           /* locations that the stage before does not write: they read as zero */
    uint32_t filled_outputs;           /* locations that the code does not write: they get zeros */
    uint32_t retyped_inputs;           /* attributes whose format is not of the declared type: their bits are kept */
    uint32_t uint_inputs, sint_inputs; /* the types of those formats; float where neither is set */
    struct shader_tessellation tessellation; /* for a domain shader, the hull shader's */
    uint8_t alpha_targets;                   /* render targets that keep alpha in their red channel */
    bool dual_source;                        /* target 1 is the second source of target 0 */
    bool writes_point_size;                  /* write a size of 1 */
    uint8_t passed_vertices; /* stream output without a geometry shader: 1 (or 0), 2 or 3 in each primitive */
};

struct shader_stream_element {
    uint8_t stream, buffer, register_index, first_component, component_count;
    uint16_t offset; /* in bytes */
};

/* With this, a vertex or domain program is emitted as a geometry shader that passes its outputs on. */
struct shader_stream_output {
    const struct shader_stream_element *elements;
    uint32_t element_count, strides[4];
    uint32_t rasterised_stream; /* UINT32_MAX for none */
};

void shader_identify_stream_output(const struct shader_stream_output *output, uint64_t hash[2]); /* mixes it in */

/* What the device can do beyond Vulkan 1.3's floor. */
struct shader_features {
    bool preserves_inf_nan_32, flushes_denormals_32, preserves_denormals_64;
    bool saturates_conversions; /* of floats to 32-bit integers, with zero for NaN, as Radeons and GeForces do */
    bool reports_residency;     /* else no resource is tiled, and every read is mapped */
    bool reads_without_format;  /* else typed UAV loads are of R32 formats */
    bool preserves_denormals_16, preserves_denormals_32;
    bool packs_toward_zero;         /* floats into halves, as RADV does */
    bool overruns_in_plain_shaders; /* see passes/avoid_plain_shaders.c */
    bool has_int64;
    bool checks_shared_memory; /* an access out of range harms no other group, as on Radeons */
    bool reconverges;          /* VK_KHR_shader_maximal_reconvergence */
    bool packs_tightly;        /* scalarBlockLayout: a vector in a buffer need only be aligned like its components */
    bool truncates_samples;    /* it takes the nearest texel without first rounding the coordinate to 1/256 of one */
};

/* View instancing: the caller draws once for each view, with SHADER_VIEW() in root[word]. All zero for one view. */
struct shader_views {
    bool are_instanced;
    bool have_layers, have_viewports; /* set for the stage that feeds the rasteriser, which adds the view's own */
    uint16_t word;
};

#define SHADER_VIEW(id, viewport, layer) ((id) | (viewport) << 8 | (layer) << 16)

struct shader_target {
    const struct shader_location *locations; /* one for each of shader_info.resources, in that order */
    struct {
        uint8_t set, binding; /* several types may share a binding */
    } arrays[SHADER_DESCRIPTOR_TYPE_COUNT];

    /*
     * Root words below `push_count` are push constants, from word `push_first` of the push constant block on. If the
     * root is longer, the two push words after those hold the address at which root[push_count] and the rest are found.
     */
    uint16_t push_first, push_count;
    /*
     * API state that the code branches on lies at root[state_word] onwards. Where specialisation constant 0 is true,
     * constant 1 + N stands in for state word N, so one SPIR-V module is both the general and the optimised shader.
     */
    uint16_t state_word;
    uint16_t sample_count_word; /* the rasteriser's sample count */
    struct shader_views views;

    struct shader_features features;
    struct shader_variant variant;
    const struct shader_stream_output *stream_output;
};

struct shader_spirv {
    uint32_t *words; /* free with memory_free(); the entry point is "main" */
    size_t count;
    size_t working_memory; /* the bytes that translating took */
};

/* A hash of all that shader_emit() depends on, this build of the compiler included. */
void shader_identify_translation(const struct shader_program *program, const struct shader_target *target,
                                 uint64_t hash[2]);

/* Positions are written as Direct3D has them: the caller flips Y with the viewport. */
enum shader_result shader_emit(const struct shader_program *program, const struct shader_target *target,
                               struct shader_spirv *spirv, struct shader_error *error);
