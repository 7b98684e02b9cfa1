/* A command buffer as the checker records it. */
#pragma once

#include "checker/checker.h"
#include "gpu/pipeline/declare.h"

enum { MAX_SETS = 8, PUSH_WORDS = 64, VERTEX_BINDINGS = 64, STREAMS = 4, ATTACHMENTS = 8 + 2, SHADER_STAGES = 6 };
enum { COMPUTE_STAGE = SHADER_STAGES - 1 }; /* stages are numbered by their bit in VkShaderStageFlags */

/* Descriptors and side tables may be written until the submission, so they are read only then. */
struct indirection {
    enum declared_source source;
    struct set_binding set;
    VkDescriptorType type;
    uint32_t index, skipped_bytes;
    VkDeviceAddress side_entry;
};

struct step {
    enum { STEP_ACCESS, STEP_INDIRECT_ACCESS, STEP_BARRIER } kind;
    struct access access; /* a barrier's has its region and old layout */
    union {
        struct indirection indirection;
        struct {
            uint64_t masks[MASK_COUNT];
            VkImageLayout new_layout;
            bool is_global, has_transition;
        };
    };
};

struct declarations {
    uint32_t count;
    struct declared_access accesses[];
};

struct attachment {
    struct region region, resolved;
    VkImageLayout layout, resolved_layout;
    bool is_colour, is_stored;
};

struct commands {
    struct key key;
    VECTOR(struct step) steps;
    uint64_t position; /* of the command that is being recorded */
    const char *command;

    struct bound_state {
        const struct declarations *shaders[SHADER_STAGES];
        uint32_t push[PUSH_WORDS];
        uint64_t generated_words; /* the push constants that generated commands set */
        VkDeviceAddress descriptor_buffers[MAX_SETS];
        struct set_binding sets[2][MAX_SETS]; /* by bind point */

        uint64_t used_vertex_bindings;
        struct region vertices[VERTEX_BINDINGS], indices, predicate, streams[STREAMS];
        uint32_t index_size;
        bool has_index_limit;
        uint64_t stream_group;

        struct attachment attachments[ATTACHMENTS];
        uint64_t pass_group;
        bool has_drawn;
    } bound;
};

/* commands.c. The caller holds the lock. */
struct commands *commands_of(VkCommandBuffer handle);
struct commands *begin_command(VkCommandBuffer handle, const char *name);
void add_access(struct commands *commands, struct region region, struct usage usage, VkImageLayout layout,
                uint64_t group);
void add_buffer_access(struct commands *commands, struct region region, struct usage usage);

/* Takes the lock, and declares `commands` for the hook's command. */
#define BEGIN_COMMAND(handle) \
    LOCKED; \
    struct commands *commands = begin_command(handle, __func__)

/* shaders.c: what the bound shaders of one bind point access. */
void add_shader_accesses(struct commands *commands, VkPipelineBindPoint point);
void resolve_indirection(const struct indirection *indirection, struct access *access);

/* passes.c: what a draw does to the attachments. */
void add_attachment_accesses(struct commands *commands);
