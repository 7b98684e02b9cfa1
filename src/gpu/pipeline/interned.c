#include "gpu/pipeline/interned.h"

#include "gpu/core.h"

#include <string.h>

/* `value` is a whole entry. Its first `key_size` bytes are the key, and determine the rest. */
static const void *intern(struct gpu_device *device, enum interned_kind kind, const void *value, size_t key_size,
                          size_t size)
{
    struct locked_table *interned = &device->interned[kind];

    mutex_lock(&interned->lock);
    void *entry = table_find(&interned->table, value, key_size);
    if (!entry) {
        entry = memory_copy_of(value, size);
        if (entry && !table_insert(&interned->table, entry, key_size)) {
            memory_free(entry);
            entry = NULL;
        }
    }
    mutex_unlock(&interned->lock);
    return entry;
}

const struct gpu_blend *gpu_blend(struct gpu_device *device, const struct gpu_blend_desc *desc)
{
    return intern(device, INTERNED_BLEND, desc, sizeof(*desc), sizeof(*desc));
}

const struct gpu_depth *gpu_depth(struct gpu_device *device, const struct gpu_depth_desc *desc)
{
    return intern(device, INTERNED_DEPTH, desc, sizeof(*desc), sizeof(*desc));
}

const struct gpu_target_formats *gpu_target_formats(struct gpu_device *device, const struct gpu_target_formats *formats)
{
    return intern(device, INTERNED_TARGET_FORMATS, formats, sizeof(*formats), sizeof(*formats));
}

const struct gpu_spec_key *gpu_spec_key(struct gpu_device *device, const uint32_t *words, uint32_t count)
{
    struct gpu_spec_key padded = {0};

    memcpy(padded.words, words, MIN(count, GPU_SPEC_KEY_WORDS) * sizeof(*words));
    return intern(device, INTERNED_SPEC_KEY, &padded, sizeof(padded), sizeof(padded));
}

const struct gpu_raster *gpu_raster(struct gpu_device *device, const struct gpu_raster_desc *desc)
{
    struct gpu_raster static_part = {.desc = *desc}, raster = {.desc = *desc};

    static_part.desc.scissor = false;
    static_part.desc.depth_bias = desc->depth_bias != 0 || desc->slope_bias != 0 ? 1 : 0;
    static_part.desc.depth_bias_clamp = static_part.desc.slope_bias = 0;
    raster.static_part = intern(device, INTERNED_RASTER_STATIC, &static_part, sizeof(*desc), sizeof(static_part));
    static_part.desc.depth_bias = 1;
    raster.static_part_with_bias =
        intern(device, INTERNED_RASTER_STATIC, &static_part, sizeof(*desc), sizeof(static_part));
    return raster.static_part && raster.static_part_with_bias
               ? intern(device, INTERNED_RASTER, &raster, sizeof(*desc), sizeof(raster))
               : NULL;
}

const struct gpu_vertex_layout *gpu_vertex_layout_keyed(struct gpu_device *device, const struct vertex_layout_key *key)
{
    struct gpu_vertex_layout layout = {.key = *key};

    for (unsigned location = 0; location < GPU_VERTEX_ATTRIBUTES; location++) {
        const struct gpu_attribute *attribute = &key->desc.attributes[location];
        const struct gpu_format *format = gpu_format(attribute->format);
        if (!format)
            continue;
        layout.locations |= 1u << location;
        layout.slots |= 1u << attribute->slot;
        layout.extents[attribute->slot] = MAX(layout.extents[attribute->slot], attribute->offset + format->block_size);
        if (!attribute->scaled) {
            layout.uint_locations |= (uint32_t)(format->number == GPU_UINT) << location;
            layout.sint_locations |= (uint32_t)(format->number == GPU_SINT) << location;
        }
    }
    return intern(device, INTERNED_VERTEX_LAYOUT, &layout, sizeof(*key), sizeof(layout));
}

const struct gpu_vertex_layout *gpu_vertex_layout(struct gpu_device *device, const struct gpu_vertex_desc *desc)
{
    return gpu_vertex_layout_keyed(device, &(struct vertex_layout_key){.desc = *desc});
}

bool gpu_intern_defaults(struct gpu_device *device)
{
    struct gpu_blend_desc blend = {0};
    struct gpu_raster_desc raster = {
        .cull = VK_CULL_MODE_BACK_BIT, .front = VK_FRONT_FACE_CLOCKWISE, .depth_clip = true};
    struct gpu_depth_desc depth = {.test = true, .write = true, .compare = VK_COMPARE_OP_LESS};

    for (size_t i = 0; i < COUNT_OF(blend.targets); i++)
        blend.targets[i].colorWriteMask = bit_range(0, 4);
    device->default_blend = gpu_blend(device, &blend);
    device->default_raster = gpu_raster(device, &raster);
    device->default_depth = gpu_depth(device, &depth);
    device->default_vertex_layout = gpu_vertex_layout(device, &(struct gpu_vertex_desc){0});
    return device->default_blend && device->default_raster && device->default_depth && device->default_vertex_layout;
}

void gpu_interned_free(struct gpu_device *device)
{
    for (size_t kind = 0; kind < COUNT_OF(device->interned); kind++) {
        struct table *table = &device->interned[kind].table;
        for (uint32_t i = 0; i < table->capacity; i++)
            memory_free(table->slots[i].entry);
        table_free(table);
    }
}
