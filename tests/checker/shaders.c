/* What shaders access: their declarations (gpu/pipeline/declare.h), applied to the push constants and bound sets. */
#include "checker/commands.h"

#include <spirv/unified1/spirv.h>
#include <stdlib.h>

enum { HEADER_WORDS = 5, DIGITS = 8 };

/* A shader module, a shader object or a pipeline. */
struct program {
    struct key key;
    const struct declarations *stages[SHADER_STAGES]; /* a module's or an object's is the first */
    uint64_t used_vertex_bindings;
};

/* Never freed, since a pipeline outlives its modules. */
static VECTOR(struct declarations *) all_declarations;

static struct declared_access parse_declaration(const char *text)
{
    uint32_t words[sizeof(struct declared_access) / 4];
    struct declared_access access;

    for (size_t i = 0; i < COUNT_OF(words); i++) {
        char digits[DIGITS + 1] = {0};
        words[i] = strtoul(memcpy(digits, text + i * DIGITS, DIGITS), NULL, 16);
    }
    memcpy(&access, words, sizeof(access));
    return access;
}

static void add_shader(struct key key, const uint32_t *words, size_t size)
{
    const size_t prefix_length = strlen(DECLARATION_PREFIX);
    struct declarations *found = NEW(struct declarations);
    LOCKED;

    for (size_t at = HEADER_WORDS; at < size / 4; at += words[at] >> SpvWordCountShift) {
        const char *text = (const char *)&words[at + 1];

        if ((words[at] & SpvOpCodeMask) != SpvOpSourceExtension ||
            strncmp(text, DECLARATION_PREFIX, prefix_length) != 0)
            continue;
        found = memory_resize(found, sizeof(*found) + (found->count + 1) * sizeof(*found->accesses));
        found->accesses[found->count++] = parse_declaration(text + prefix_length);
    }
    vector_push(&all_declarations, found);
    ((struct program *)add_object(key, sizeof(struct program)))->stages[0] = found;
}

static const struct declarations *declarations_of(struct key key)
{
    const struct program *program = find_object(key);

    return program ? program->stages[0] : NULL;
}

HOOK(VkResult, CreateShaderModule, VkDevice device, const VkShaderModuleCreateInfo *info,
     const VkAllocationCallbacks *allocator, VkShaderModule *handle)
{
    VkResult result = next_CreateShaderModule(device, info, allocator, handle);

    if (!result)
        add_shader(KEY(SHADER_MODULE, *handle), info->pCode, info->codeSize);
    return result;
}

HOOK(VkResult, CreateShadersEXT, VkDevice device, uint32_t count, const VkShaderCreateInfoEXT *infos,
     const VkAllocationCallbacks *allocator, VkShaderEXT *handles)
{
    VkResult result = next_CreateShadersEXT(device, count, infos, allocator, handles);

    for (uint32_t i = 0; !result && i < count; i++)
        add_shader(KEY(SHADER_EXT, handles[i]), infos[i].pCode, infos[i].codeSize);
    return result;
}

static struct program *add_pipeline(VkPipeline handle, const VkPipelineShaderStageCreateInfo *stages, uint32_t count)
{
    struct program *pipeline = add_object(KEY(PIPELINE, handle), sizeof(*pipeline));

    for (uint32_t i = 0; i < count; i++)
        pipeline->stages[__builtin_ctz(stages[i].stage)] = declarations_of(KEY(SHADER_MODULE, stages[i].module));
    return pipeline;
}

HOOK(VkResult, CreateComputePipelines, VkDevice device, VkPipelineCache cache, uint32_t count,
     const VkComputePipelineCreateInfo *infos, const VkAllocationCallbacks *allocator, VkPipeline *handles)
{
    VkResult result = next_CreateComputePipelines(device, cache, count, infos, allocator, handles);
    LOCKED;

    for (uint32_t i = 0; !result && i < count; i++)
        add_pipeline(handles[i], &infos[i].stage, 1);
    return result;
}

HOOK(VkResult, CreateGraphicsPipelines, VkDevice device, VkPipelineCache cache, uint32_t count,
     const VkGraphicsPipelineCreateInfo *infos, const VkAllocationCallbacks *allocator, VkPipeline *handles)
{
    VkResult result = next_CreateGraphicsPipelines(device, cache, count, infos, allocator, handles);
    LOCKED;

    for (uint32_t i = 0; !result && i < count; i++) {
        const VkPipelineVertexInputStateCreateInfo *input = infos[i].pVertexInputState;
        struct program *pipeline = add_pipeline(handles[i], infos[i].pStages, infos[i].stageCount);

        for (uint32_t j = 0; input && j < input->vertexAttributeDescriptionCount; j++)
            pipeline->used_vertex_bindings |= 1ull << input->pVertexAttributeDescriptions[j].binding;
    }
    return result;
}

/* Binding */

HOOK(void, CmdBindPipeline, VkCommandBuffer handle, VkPipelineBindPoint point, VkPipeline pipeline)
{
    LOCKED;
    struct bound_state *bound = &commands_of(handle)->bound;
    const struct program *program = find_object(KEY(PIPELINE, pipeline));

    if (point == VK_PIPELINE_BIND_POINT_COMPUTE) {
        bound->shaders[COMPUTE_STAGE] = program->stages[COMPUTE_STAGE];
    } else {
        for (unsigned stage = 0; stage < COMPUTE_STAGE; stage++)
            bound->shaders[stage] = program->stages[stage];
        bound->used_vertex_bindings = program->used_vertex_bindings;
    }
    next_CmdBindPipeline(handle, point, pipeline);
}

HOOK(void, CmdBindShadersEXT, VkCommandBuffer handle, uint32_t count, const VkShaderStageFlagBits *stages,
     const VkShaderEXT *shaders)
{
    LOCKED;

    for (uint32_t i = 0; i < count; i++)
        commands_of(handle)->bound.shaders[__builtin_ctz(stages[i])] =
            shaders ? declarations_of(KEY(SHADER_EXT, shaders[i])) : NULL;
    next_CmdBindShadersEXT(handle, count, stages, shaders);
}

HOOK(void, CmdPushConstants, VkCommandBuffer handle, VkPipelineLayout layout, VkShaderStageFlags stages,
     uint32_t offset, uint32_t size, const void *values)
{
    LOCKED;

    memcpy(&commands_of(handle)->bound.push[offset / 4], values, size);
    next_CmdPushConstants(handle, layout, stages, offset, size, values);
}

HOOK(void, CmdBindDescriptorSets, VkCommandBuffer handle, VkPipelineBindPoint point, VkPipelineLayout layout,
     uint32_t first, uint32_t count, const VkDescriptorSet *sets, uint32_t offset_count, const uint32_t *offsets)
{
    LOCKED;

    for (uint32_t i = 0; i < count; i++)
        commands_of(handle)->bound.sets[point][first + i] = (struct set_binding){.set = sets[i]};
    next_CmdBindDescriptorSets(handle, point, layout, first, count, sets, offset_count, offsets);
}

HOOK(void, CmdBindDescriptorBuffersEXT, VkCommandBuffer handle, uint32_t count,
     const VkDescriptorBufferBindingInfoEXT *infos)
{
    LOCKED;

    for (uint32_t i = 0; i < count; i++)
        commands_of(handle)->bound.descriptor_buffers[i] = infos[i].address;
    next_CmdBindDescriptorBuffersEXT(handle, count, infos);
}

HOOK(void, CmdSetDescriptorBufferOffsetsEXT, VkCommandBuffer handle, VkPipelineBindPoint point, VkPipelineLayout layout,
     uint32_t first, uint32_t count, const uint32_t *indices, const VkDeviceSize *offsets)
{
    LOCKED;
    struct bound_state *bound = &commands_of(handle)->bound;

    for (uint32_t i = 0; i < count; i++)
        bound->sets[point][first + i] =
            (struct set_binding){.address = bound->descriptor_buffers[indices[i]] + offsets[i]};
    next_CmdSetDescriptorBufferOffsetsEXT(handle, point, layout, first, count, indices, offsets);
}

/* Roots */

struct root {
    const struct bound_state *bound;
    const struct declared_access *declared;
    bool is_unknown; /* a word that was asked for is not known on the host */
};

/* `word` counts from 1. */
static uint32_t root_word(struct root *root, uint32_t word, uint32_t if_none)
{
    const uint32_t *push = &root->bound->push[root->declared->push_first];
    uint32_t pushed = root->declared->push_count, value = 0;
    VkDeviceAddress spilled;

    if (!word--)
        return if_none;
    if (word < pushed) {
        root->is_unknown |= root->bound->generated_words >> (root->declared->push_first + word) & 1;
        return push[word];
    }
    memcpy(&spilled, &push[pushed], sizeof(spilled));
    root->is_unknown |= !read_address(spilled + (word - pushed) * sizeof(value), &value, sizeof(value));
    return value;
}

static VkDeviceAddress root_address(struct root *root, uint32_t word)
{
    return word ? root_word(root, word, 0) | (uint64_t)root_word(root, word + 1, 0) << 32 : 0;
}

/* A UAV that has no counter is given an odd address. */
static struct region region_at(VkDeviceAddress address, uint32_t start, uint64_t end)
{
    return address & 1 || start >= end ? (struct region){0} : address_region(address + start, end - start);
}

static struct step locate(struct root *root, VkPipelineBindPoint point)
{
    const struct declared_access *declared = root->declared;
    uint32_t start = root_word(root, declared->start_word, 0);

    if (declared->source == DECLARED_ADDRESS) {
        uint64_t end = (uint64_t)declared->size * root_word(root, declared->size_words[0], 1) *
                       root_word(root, declared->size_words[1], 1);
        return (struct step){STEP_ACCESS, .access.region = region_at(root_address(root, declared->word), start, end)};
    }

    uint32_t index = declared->index + root_word(root, declared->word, 0);
    VkDeviceAddress table = root_address(root, declared->side_table_word);
    return (struct step){STEP_INDIRECT_ACCESS,
                         .indirection = {declared->source, root->bound->sets[point][declared->set],
                                         declared->descriptor_type, index, start,
                                         table ? table + (uint64_t)index * SIDE_ENTRY_WORDS * 4 : 0}};
}

void resolve_indirection(const struct indirection *indirection, struct access *access)
{
    uint32_t side[SIDE_ENTRY_WORDS] = {0};

    read_address(indirection->side_entry, side, sizeof(side));
    if (indirection->source == DECLARED_SIDE_ADDRESS) {
        access->region = region_at(side[0] | (uint64_t)side[1] << 32, 0, sizeof(uint32_t));
        return;
    }
    resolve_descriptor(indirection->set, indirection->type, indirection->index, access);
    if (indirection->type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
        access->region.begin += indirection->skipped_bytes + side[SIDE_ENTRY_BIAS];
}

static void add_declared(struct commands *commands, const struct declared_access *declared, VkPipelineBindPoint point,
                         VkPipelineStageFlags2 stage)
{
    struct root root = {&commands->bound, declared, false};
    bool is_sampled = declared->source == DECLARED_DESCRIPTOR &&
                      (declared->descriptor_type == VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE ||
                       declared->descriptor_type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER);
    struct step step = locate(&root, point);

    if (root_word(&root, declared->if_word, 0) != declared->if_value || root.is_unknown)
        return;
    step.access.layout = ANY_LAYOUT;
    step.access.command = commands->command;
    step.access.position = commands->position;
    step.access.usage =
        READ_AT(stage, ACCESS(SHADER_READ) | (is_sampled ? ACCESS(SHADER_SAMPLED_READ) : ACCESS(SHADER_STORAGE_READ)));
    if (declared->reads)
        vector_push(&commands->steps, step);
    step.access.usage = WRITE_AT(stage, ACCESS(SHADER_WRITE) | ACCESS(SHADER_STORAGE_WRITE));
    if (declared->writes)
        vector_push(&commands->steps, step);
}

void add_shader_accesses(struct commands *commands, VkPipelineBindPoint point)
{
    static const VkPipelineStageFlags2 stages[SHADER_STAGES] = {
        STAGE(VERTEX_SHADER),
        STAGE(TESSELLATION_CONTROL_SHADER),
        STAGE(TESSELLATION_EVALUATION_SHADER),
        STAGE(GEOMETRY_SHADER),
        STAGE(FRAGMENT_SHADER),
        STAGE(COMPUTE_SHADER),
    };

    for (unsigned stage = 0; stage < SHADER_STAGES; stage++) {
        const struct declarations *shader = commands->bound.shaders[stage];

        if (!shader || (stage == COMPUTE_STAGE) != (point == VK_PIPELINE_BIND_POINT_COMPUTE))
            continue;
        for (uint32_t i = 0; i < shader->count; i++)
            add_declared(commands, &shader->accesses[i], point, stages[stage]);
    }
}
