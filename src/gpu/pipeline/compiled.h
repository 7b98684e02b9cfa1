/* The members of a shader: its root layout and its compiled variants. Only gpu/ includes this. */
#pragma once

#include "gpu/core.h"
#include "gpu/pipeline/shader.h"
#include "gpu/pipeline/state.h"

/* Maps one slot to its words in the root. */
struct slot_binding {
    uint8_t slot, dimension, null_index;
    bool writes;
    uint16_t word, size_word, bias_word, counter_word;
    uint32_t static_size;
};

/* The size in words of a root that uses every slot. */
enum {
    MAX_ROOT_WORDS =
        GPU_SPEC_KEY_WORDS + 1 + GPU_CONSTANT_SLOTS * 3 + GPU_SRV_SLOTS * 2 + GPU_SAMPLER_SLOTS + GPU_UAV_SLOTS * 4,
};

struct gpu_shader {
    struct gpu_object object;

    /* The members that a draw reads. `bindings` is sorted by class, and those of class N end at `ends[N]`. */
    struct slot_binding *bindings;
    uint16_t ends[SHADER_SAMPLER + 1];
    uint16_t root_words, push_first, push_count;
    uint16_t spec_key_words, sample_count_word;
    bool writes;

    enum shader_stage stage;
    const struct shader_info *info;
    struct shader_program *program;
    struct shader_location *locations;
    struct shader_view_instancing views;
    struct shader_stream_output *stream_output;
    const uint32_t *spirv;
    size_t spirv_size;

    struct job job;
    bool failed;
    atomic_bool ran_out_of_memory; /* a compile ran out of memory, so a retry may succeed */
    struct mutex lock;
    struct condition variant_is_ready;
    VECTOR(struct compiled_variant {
        struct shader_variant variant;
        VkShaderEXT handle;
        bool is_ready;
    })
    variants;
    _Atomic(VkPipeline) compute;
    struct list pipelines; /* guarded by the device's `pipelines.lock` */

    /* Used by precompile/. */
    struct list precompile_link;
    struct job likely_job, speculative_job, state_cache_job;
    uint64_t identity[2];
};

extern const VkShaderStageFlagBits gpu_stage_bits[SHADER_STAGE_COUNT];

/* slots.c: fills in the first group of members, and `locations`. */
VkResult gpu_shader_assign_slots(struct gpu_shader *shader);

/*
 * One shader stage, ready for pipeline creation. It points into itself. A NULL `key` gives the unspecialised
 * ubershader.
 */
struct stage_code {
    VkPipelineShaderStageCreateInfo stage;
    VkPipelineShaderStageRequiredSubgroupSizeCreateInfo wave_size;
    VkSpecializationInfo specialisation;
    VkSpecializationMapEntry entries[GPU_SPEC_KEY_WORDS + 2];
    uint32_t constants[GPU_SPEC_KEY_WORDS + 2];
    struct shader_spirv translated;
    struct gpu_shader *shader;
    const uint32_t *spirv;
    size_t size;
};

bool gpu_stage_code_init(struct stage_code *code, struct gpu_shader *shader, const struct shader_variant *variant,
                         const struct gpu_spec_key *key);
void gpu_stage_code_declare_accesses(struct stage_code *code); /* see declare.h */
bool gpu_stage_code_make_module(struct stage_code *code, struct gpu_device *device);
void gpu_stage_code_finish(struct stage_code *code, struct gpu_device *device);

/* gpu_check() for a step of compiling `shader`. It also notes whether memory ran out. */
bool gpu_check_compile(struct gpu_shader *shader, VkResult result, const char *what);
void gpu_note_blocking_compile(struct gpu_device *device);
/* shader.c: the variant that most draws use. */
struct shader_variant gpu_default_variant(const struct gpu_shader *shader);
/* These compile or wait if necessary, and then set `blocked`. Null if the shader does not compile. */
VkShaderEXT gpu_shader_object(struct gpu_shader *shader, const struct shader_variant *variant, bool *blocked);
VkPipeline gpu_shader_compute_pipeline(struct gpu_shader *shader, bool *blocked);
