#include "shader/unit/target.h"

#include "base/memory.h"

#include <string.h>

static struct shader_location locate(const struct shader_resource *resource, enum binding_style style, uint16_t word)
{
    struct shader_location location = {SHADER_FROM_INDEX,       0, word, SHADER_NO_WORD, SHADER_NO_WORD,
                                       .counter_word = word + 3};
    bool is_constants = resource->kind == SHADER_CBV, is_raw = resource->dimension == SHADER_RAW_BUFFER;

    if (style == LIKE_DIRECT3D_11 && is_constants) {
        location.source = SHADER_FROM_ADDRESS;
        location.size_word = word + 2;
    } else if (style == LIKE_DIRECT3D_11 && is_raw) {
        location.bias_word = word + 2;
    } else if (style == BY_ROOT) {
        location.source = is_constants ? SHADER_FROM_ROOT : is_raw ? SHADER_FROM_ADDRESS : SHADER_FROM_FIXED_INDEX;
        location.offset = is_raw ? 0 : 30;
    }
    return location;
}

struct shader_target make_target(const struct shader_info *info, enum binding_style style)
{
    struct shader_location *locations = memory_array(info->resource_count, sizeof(*locations));
    bool is_last = info->stage == SHADER_VERTEX || info->stage == SHADER_DOMAIN || info->stage == SHADER_GEOMETRY;
    struct shader_target target = {
        .locations = locations,
        .push_count = 14,
        .spec_key_word = 8,
        .views = {style == BY_ROOT, style == BY_ROOT && is_last, style == BY_ROOT && is_last, 9},
    };

    memset(&target.features, style == LIKE_DIRECT3D_11, sizeof(target.features));
    target.features.scalar_block_layout = style != BY_DESCRIPTORS;
    for (uint32_t i = 0; locations && i < info->resource_count; i++)
        locations[i] = locate(&info->resources[i], style, 5 * i);
    for (unsigned i = 0; i < SHADER_DESCRIPTOR_TYPE_COUNT; i++)
        target.arrays[i].binding = i;
    return target;
}
