/* Generic access to one item of device state. With a constant `kind`, each function inlines to a few instructions. */
#pragma once

#include "d3d8/device.h"
#include "d3d8/resource/resource.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))

struct state_location {
    void *address; /* NULL for a light that does not exist */
    size_t size;
    uint64_t dirty;
};

struct light *light_find(struct state *state, DWORD index, bool create);

ALWAYS_INLINE uint64_t transform_dirty_bits(DWORD index)
{
    if (index >= WORLD)
        return DIRTY_TRANSFORM | DIRTY_BLEND_MATRICES;
    return index >= FIRST_TEXTURE_MATRIX ? DIRTY_TEXTURE_MATRICES : DIRTY_CAMERA;
}

ALWAYS_INLINE struct state_location state_location(struct state *state, enum state_kind kind, DWORD index, bool create)
{
#define AT(field, dirty) \
    (struct state_location) \
    { \
        &state->field, sizeof(state->field), dirty \
    }
    const struct state_info *rule = &stage_state_infos[index % STAGE_STATES];
    struct light *light;

    switch (kind) {
    case STATE_RENDER:
        return AT(render[index], render_state_infos[index].dirty);
    case STATE_STAGE:
        return AT(stages[index / STAGE_STATES][index % STAGE_STATES],
                  rule->is_sampler ? DIRTY_SAMPLER(index / STAGE_STATES) : rule->dirty);
    case STATE_TEXTURE:
        return AT(textures[index], DIRTY_TEXTURE(index));
    case STATE_STREAM:
        return AT(streams[index], DIRTY_STREAMS);
    case STATE_INDICES:
        return AT(indices, DIRTY_INDICES);
    case STATE_VERTEX_SHADER:
        return AT(vertex_shader, DIRTY_VERTEX_SHADER);
    case STATE_PIXEL_SHADER:
        return AT(pixel_shader, DIRTY_PIXEL_KEY);
    case STATE_PALETTE:
        return AT(palette, DIRTY_TEXTURES);
    case STATE_VIEWPORT:
        return AT(viewport, DIRTY_VIEWPORT | DIRTY_TRANSFORM | DIRTY_RASTER_CONSTANTS);
    case STATE_MATERIAL:
        return AT(material, DIRTY_MATERIAL);
    case STATE_LIGHT:
        light = light_find(state, index, create);
        return (struct state_location){light ? &light->description : NULL, sizeof(light->description), DIRTY_LIGHTS};
    case STATE_LIGHT_ENABLED:
        light = light_find(state, index, create);
        return (struct state_location){light ? &light->enabled : NULL, sizeof(light->enabled),
                                       DIRTY_LIGHTS | DIRTY_VERTEX_KEY};
    case STATE_CLIP_PLANE:
        return AT(clip_planes[index], DIRTY_RASTER_CONSTANTS);
    case STATE_VERTEX_REGISTER:
        return AT(vertex_registers[index], DIRTY_VERTEX_REGISTERS);
    case STATE_PIXEL_REGISTER:
        return AT(pixel_registers[index], DIRTY_PIXEL_REGISTERS);
    default:
        return AT(transforms[index], transform_dirty_bits(index));
    }
#undef AT
}

/* Changes the device's state directly, even while a state block is being recorded. */
ALWAYS_INLINE HRESULT state_change(struct device *device, enum state_kind kind, DWORD index, const void *value)
{
    struct state *state = &device->state;
    struct state_location location = state_location(state, kind, index, true);

    if (!location.address)
        return E_OUTOFMEMORY;
    /* Filter redundant changes, except for world matrices, which change on nearly every call. */
    if (!(kind == STATE_TRANSFORM && index >= WORLD) && !memcmp(location.address, value, location.size))
        return D3D_OK;

    if (state_is_binding(kind)) {
        resource_bind(((const struct resource_binding *)value)->resource);
        resource_unbind(((struct resource_binding *)location.address)->resource);
    }
    if (kind == STATE_VERTEX_REGISTER)
        state->vertex_registers_set = MAX(state->vertex_registers_set, index + 1);
    if (kind == STATE_TRANSFORM)
        state->transforms_set = MAX(state->transforms_set, index + 1);
    memcpy(location.address, value, location.size);
    device->dirty |= location.dirty;
    return D3D_OK;
}

ALWAYS_INLINE HRESULT state_set(struct device *device, enum state_kind kind, DWORD index, const void *value)
{
    return UNLIKELY(device->recording) ? state_record(device->recording, kind, index, value)
                                       : state_change(device, kind, index, value);
}

/* The body of the Get methods. Takes the device's lock. */
HRESULT state_get(IDirect3DDevice8 *iface, enum state_kind kind, DWORD index, void *value);
