/*
 * Lays out the root of a shader that a recorder binds, packing only the slots that it uses. Each stage has its own
 * window of the push constants, so a shader compiles without knowing the other stages.
 */
#include "gpu/pipeline/compiled.h"

struct window {
    uint16_t first, size;
};

/* Most draws use only the vertex and pixel stages, so their windows are adjacent and take most of the space. */
static struct window window_of(const struct gpu_device *device, enum shader_stage stage)
{
    uint16_t rare = device->push_words >= 64 ? 6 : 2, vertex = device->push_words >= 64 ? 16 : 12;
    uint16_t pixel = device->push_words - vertex - 3 * rare;

    switch (stage) {
    case SHADER_VERTEX:
        return (struct window){0, vertex};
    case SHADER_PIXEL:
        return (struct window){vertex, pixel};
    case SHADER_COMPUTE:
        return (struct window){0, device->push_words};
    default:
        return (struct window){vertex + pixel + (stage - SHADER_HULL) * rare, rare};
    }
}

static uint16_t take_words(struct gpu_shader *shader, unsigned count)
{
    uint16_t first = shader->root_words;

    shader->root_words += count;
    return count ? first : SHADER_NO_WORD;
}

static struct shader_location locate(struct gpu_shader *shader, const struct shader_resource *resource)
{
    const VkPhysicalDeviceLimits *limits = &shader->object.device->capabilities->properties.limits;
    bool is_constant = resource->kind == SHADER_CBV;
    bool is_biased =
        !is_constant && resource->dimension == SHADER_RAW_BUFFER && limits->minStorageBufferOffsetAlignment > 4;
    struct shader_location location = {.source = is_constant ? SHADER_FROM_ADDRESS : SHADER_FROM_INDEX};

    location.word = take_words(shader, is_constant ? 2 : 1);
    location.size_word = take_words(shader, is_constant && resource->indexed ? 2 : 0);
    location.bias_word = take_words(shader, is_biased);
    location.counter_word = take_words(shader, resource->has_counter ? 2 : 0);
    return location;
}

static bool fits_slots(const struct shader_info *info)
{
    static const uint32_t slot_counts[] = {
        [SHADER_CBV] = GPU_CONSTANT_SLOTS,
        [SHADER_SRV] = GPU_SRV_SLOTS,
        [SHADER_UAV] = GPU_UAV_SLOTS,
        [SHADER_SAMPLER] = GPU_SAMPLER_SLOTS,
    };
    uint32_t used[COUNT_OF(slot_counts)] = {0};

    for (uint32_t i = 0; i < info->resource_count; i++) {
        const struct shader_resource *resource = &info->resources[i];
        if (resource->space || resource->count != 1 || resource->first >= slot_counts[resource->kind] ||
            ++used[resource->kind] > slot_counts[resource->kind] || resource->static_size > GPU_ZEROS_SIZE) {
            log_warning("A shader uses register %u of space %u, for which there is no slot.", resource->first,
                        resource->space);
            return false;
        }
    }
    return info->spec_key_words <= GPU_SPEC_KEY_WORDS;
}

static void list_bindings(struct gpu_shader *shader)
{
    const struct shader_info *info = shader->info;
    uint16_t count = 0;

    for (enum shader_class kind = 0; kind <= SHADER_SAMPLER; kind++) {
        for (uint32_t i = 0; i < info->resource_count; i++) {
            const struct shader_resource *resource = &info->resources[i];
            const struct shader_location *location = &shader->locations[i];
            if (resource->kind != kind)
                continue;
            shader->bindings[count++] = (struct slot_binding){
                .slot = resource->first,
                .dimension = resource->dimension,
                .null_index = gpu_descriptor_type(resource->dimension, kind == SHADER_UAV),
                .writes = resource->written,
                .word = location->word,
                .size_word = location->size_word,
                .bias_word = location->bias_word,
                .counter_word = location->counter_word,
                .static_size = resource->static_size,
            };
        }
        shader->ends[kind] = count;
    }
}

VkResult gpu_shader_assign_slots(struct gpu_shader *shader)
{
    const struct shader_info *info = shader->info;
    struct window window = window_of(shader->object.device, shader->stage);

    if (!fits_slots(info))
        return VK_ERROR_INITIALIZATION_FAILED;
    shader->locations = memory_array(info->resource_count, sizeof(*shader->locations));
    shader->bindings = memory_array(info->resource_count, sizeof(*shader->bindings));
    if (!shader->locations || !shader->bindings)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    shader->spec_key_words = shader->program ? info->spec_key_words : 0;
    shader->root_words = shader->spec_key_words;
    for (uint32_t i = 0; i < info->resource_count; i++)
        shader->locations[i] = locate(shader, &info->resources[i]);
    shader->sample_count_word = take_words(shader, info->uses_sample_count);
    shader->push_first = window.first;
    shader->push_count = gpu_root_push_count(shader->root_words, window.size);
    list_bindings(shader);
    return VK_SUCCESS;
}
