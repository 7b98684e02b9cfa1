#include "gpu/encode/generated.h"

#include "gpu/pipeline/compiled.h"
#include "gpu/encode/private.h"

enum { MAX_TOKENS = 128 };

struct gpu_command_layout {
    struct gpu_object object;
    VkIndirectCommandsLayoutEXT handle;
    VkShaderStageFlags stages;
    uint32_t stride, size; /* `size` is that of the last command, which need not fill its stride */
    bool binds_vertices;
};

union token_data {
    VkIndirectCommandsPushConstantTokenEXT words;
    VkIndirectCommandsVertexBufferTokenEXT vertices;
    VkIndirectCommandsIndexBufferTokenEXT indices;
};

static void destroy_layout(struct gpu_object *object)
{
    struct gpu_device *device = object->device;

    device->vk.vkDestroyIndirectCommandsLayoutEXT(device->handle, ((struct gpu_command_layout *)object)->handle, NULL);
    memory_free(object);
}

static VkIndirectCommandsLayoutTokenEXT convert_token(const struct gpu_token *token, union token_data *data)
{
    VkIndirectCommandsLayoutTokenEXT converted = {
        .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT, .type = token->type, .offset = token->offset};

    switch (token->type) {
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT:
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT:
        data->words.updateRange = (VkPushConstantRange){GPU_ALL_STAGES, token->first * 4, token->count * 4};
        converted.data.pPushConstant = &data->words;
        break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT:
        data->vertices.vertexBindingUnit = token->first;
        converted.data.pVertexBuffer = &data->vertices;
        break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT:
        data->indices.mode = VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
        converted.data.pIndexBuffer = &data->indices;
        break;
    default:
        break;
    }
    return converted;
}

static bool has_token(const struct gpu_token *tokens, uint32_t count, VkIndirectCommandsTokenTypeEXT type)
{
    for (uint32_t i = 0; i < count; i++) {
        if (tokens[i].type == type)
            return true;
    }
    return false;
}

static bool can_generate(const struct gpu_capabilities *capabilities, const struct gpu_token *tokens, uint32_t count,
                         uint32_t stride, VkShaderStageFlags stages)
{
    const VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT *limits = &capabilities->generated_commands_properties;

    return capabilities->generated_commands.deviceGeneratedCommands &&
           count <= MIN(limits->maxIndirectCommandsTokenCount, MAX_TOKENS) &&
           stride <= limits->maxIndirectCommandsIndirectStride &&
           tokens[count - 1].offset <= limits->maxIndirectCommandsTokenOffset &&
           !(stages & ~limits->supportedIndirectCommandsShaderStages) &&
           (limits->supportedIndirectCommandsInputModes & VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT ||
            !has_token(tokens, count, VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT));
}

static uint32_t size_of_work(VkIndirectCommandsTokenTypeEXT type)
{
    if (type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT)
        return sizeof(VkDispatchIndirectCommand);
    return type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT ? sizeof(VkDrawIndirectCommand)
                                                            : sizeof(VkDrawIndexedIndirectCommand);
}

struct gpu_command_layout *gpu_command_layout_create(struct gpu_device *device, const struct gpu_token *tokens,
                                                     uint32_t count, uint32_t stride)
{
    const struct gpu_token *work = &tokens[count - 1];
    VkIndirectCommandsLayoutTokenEXT converted[MAX_TOKENS];
    union token_data data[MAX_TOKENS];
    VkIndirectCommandsLayoutCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT,
        .shaderStages = work->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT ? VK_SHADER_STAGE_COMPUTE_BIT
                                                                                   : VK_SHADER_STAGE_ALL_GRAPHICS,
        .indirectStride = stride,
        .pipelineLayout = device->layout,
        .tokenCount = count,
        .pTokens = converted,
    };

    if (!can_generate(device->capabilities, tokens, count, stride, info.shaderStages))
        return NULL;
    for (uint32_t i = 0; i < count; i++)
        converted[i] = convert_token(&tokens[i], &data[i]);

    struct gpu_command_layout *layout = NEW(struct gpu_command_layout);
    if (!layout ||
        !gpu_check(device, device->vk.vkCreateIndirectCommandsLayoutEXT(device->handle, &info, NULL, &layout->handle),
                   "create an indirect commands layout")) {
        memory_free(layout);
        return NULL;
    }
    gpu_object_init(&layout->object, device, destroy_layout);
    layout->stages = info.shaderStages;
    layout->stride = stride;
    layout->size = work->offset + size_of_work(work->type);
    layout->binds_vertices = has_token(tokens, count, VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT);
    return layout;
}

/* Generating commands needs the bound pipeline or shader objects in its pNext chain. */
struct bound_shaders {
    VkGeneratedCommandsPipelineInfoEXT optimised;
    VkGeneratedCommandsShaderInfoEXT shader_objects;
    VkShaderEXT objects[SHADER_GRAPHICS_STAGE_COUNT];
};

static const void *describe_shaders(const struct gpu_encoder *encoder, VkShaderStageFlags stages,
                                    struct bound_shaders *bound)
{
    *bound = (struct bound_shaders){
        .optimised = {.sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_PIPELINE_INFO_EXT,
                      .pipeline = stages == VK_SHADER_STAGE_COMPUTE_BIT ? encoder->priv->bound.compute
                                                                        : encoder->priv->bound.optimised},
        .shader_objects = {.sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_SHADER_INFO_EXT, .pShaders = bound->objects},
    };
    if (bound->optimised.pipeline)
        return &bound->optimised;
    for (size_t i = 0; i < COUNT_OF(bound->objects); i++) {
        if (encoder->pipeline->objects[i])
            bound->objects[bound->shader_objects.shaderCount++] = encoder->pipeline->objects[i];
    }
    return &bound->shader_objects;
}

bool gpu_encode_generated(struct gpu_encoder *encoder, struct gpu_command_layout *layout, struct gpu_slice arguments,
                          struct gpu_slice count, uint32_t max_count, bool streams_out)
{
    struct gpu_device *device = encoder->device;
    const VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT *limits =
        &device->capabilities->generated_commands_properties;
    struct bound_shaders bound;
    VkGeneratedCommandsMemoryRequirementsInfoEXT question = {
        .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT,
        .pNext = describe_shaders(encoder, layout->stages, &bound),
        .indirectCommandsLayout = layout->handle,
        .maxSequenceCount = max_count,
    };
    VkMemoryRequirements2 needs = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};

    if (max_count > limits->maxIndirectSequenceCount ||
        (streams_out && !limits->deviceGeneratedCommandsTransformFeedback) ||
        (layout->binds_vertices && encoder->state.pipeline.layout->key.has_strides))
        return false;
    device->vk.vkGetGeneratedCommandsMemoryRequirementsEXT(device->handle, &question, &needs);

    VkDeviceSize size = needs.memoryRequirements.size;
    VkGeneratedCommandsInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
        .pNext = question.pNext,
        .shaderStages = layout->stages,
        .indirectCommandsLayout = layout->handle,
        .indirectAddress = arguments.address,
        .indirectAddressSize = (VkDeviceSize)(max_count - 1) * layout->stride + layout->size,
        .preprocessAddress = size ? gpu_commands_preprocess_memory(encoder->commands, &needs.memoryRequirements) : 0,
        .preprocessSize = size,
        .maxSequenceCount = max_count,
        .sequenceCountAddress = count.buffer ? count.address : 0,
    };
    if (size && !info.preprocessAddress)
        return false;
    gpu_retain(layout);
    gpu_commands_keep_alive(encoder->commands, layout);
    encoder->vk->vkCmdExecuteGeneratedCommandsEXT(encoder->handle, VK_FALSE, &info);
    return true;
}
