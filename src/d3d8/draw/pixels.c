/* Binds textures, selects the pixel shader, and packs the texture stage state into its specialisation key. */
#include "d3d8/draw/draw.h"

#include "base/log.h"
#include "d3d8/device.h"
#include "d3d8/resource/texture.h"
#include "d3d8/state/shader.h"

static void bind_view(struct device *device, unsigned slot, struct gpu_view *view)
{
    if (device->draw.bound.views[slot] != view)
        gpu_bind_srv(device->recorder, SHADER_PIXEL, slot, device->draw.bound.views[slot] = view);
}

void update_textures(struct device *device, uint32_t stages)
{
    for_each_bit (stage, stages) {
        struct texture *texture = (struct texture *)device->state.textures[stage].resource;

        if (texture && UNLIKELY(texture->is_stale) && !texture_upload(texture))
            device->draw.out_of_memory = true;

        struct gpu_view *view = texture ? texture->view : NULL;
        enum legacy_texture kind = view ? texture->kind : TEXTURE_NONE, *bound_kind = &device->draw.kinds[stage];
        if (UNLIKELY(kind != *bound_kind)) {
            bind_view(device, legacy_srv_slot(stage, *bound_kind), NULL);
            *bound_kind = kind;
            device->dirty |= DIRTY_PIXEL_KEY | DIRTY_SAMPLER(stage);
        }
        bind_view(device, legacy_srv_slot(stage, kind), view);
    }
}

/* The specialisation key */

/* Returns the mask of the arguments that an operation reads; bit n stands for D3DTSS_COLORARGn. */
static unsigned arguments_of(DWORD operation)
{
    if (operation == D3DTOP_SELECTARG1 || operation == D3DTOP_PREMODULATE)
        return 2;
    if (operation == D3DTOP_SELECTARG2)
        return 4;
    if (operation == D3DTOP_BUMPENVMAP || operation == D3DTOP_BUMPENVMAPLUMINANCE)
        return 0;
    return operation >= D3DTOP_MULTIPLYADD ? 7 : 6;
}

/* An operation that reads an unbound texture passes the current colour through. */
static void describe_operation(uint32_t *key, unsigned stage, bool alpha, const DWORD *state, bool has_texture)
{
    DWORD operation = state[alpha ? D3DTSS_ALPHAOP : D3DTSS_COLOROP];
    DWORD arguments[] = {state[alpha ? D3DTSS_ALPHAARG0 : D3DTSS_COLORARG0],
                         state[alpha ? D3DTSS_ALPHAARG1 : D3DTSS_COLORARG1],
                         state[alpha ? D3DTSS_ALPHAARG2 : D3DTSS_COLORARG2]};
    bool passes_through = operation <= D3DTOP_DISABLE || operation > D3DTOP_LERP;
    unsigned used = arguments_of(operation);

    for (unsigned i = 0; i < 3; i++)
        passes_through |= !has_texture && (used >> i & 1) && (arguments[i] & D3DTA_SELECTMASK) == D3DTA_TEXTURE;
    if (passes_through) {
        operation = D3DTOP_SELECTARG1;
        arguments[1] = D3DTA_CURRENT;
        used = arguments_of(operation);
    }
    legacy_key_set(key, FIELD_OPERATION(stage, alpha), operation);
    for (unsigned i = 0; i < 3; i++)
        legacy_key_set(key, FIELD_ARGUMENT(stage, alpha, i), used >> i & 1 ? arguments[i] : 0);
}

/* Returns the number of enabled texture stages. */
static unsigned describe_stages(struct device *device, uint32_t *key)
{
    unsigned stage = 0;

    for (; stage < LEGACY_STAGES && device->state.stages[stage][D3DTSS_COLOROP] > D3DTOP_DISABLE; stage++) {
        const DWORD *state = device->state.stages[stage];

        describe_operation(key, stage, false, state, device->draw.kinds[stage]);
        if (arguments_of(state[D3DTSS_COLOROP])) {
            describe_operation(key, stage, true, state, device->draw.kinds[stage]);
            legacy_key_set(key, FIELD_TO_TEMPORARY(stage), state[D3DTSS_RESULTARG] == D3DTA_TEMP);
        } else {
            device->draw.needed |= DIRTY_BUMP;
        }
    }
    legacy_key_set(key, FIELD_ADD_SPECULAR, device->state.render[D3DRS_SPECULARENABLE] != 0);
    return stage;
}

static void describe_fog_and_alpha_test(const struct device *device, uint32_t *key)
{
    static const DWORD unwrapped[LEGACY_STAGES];
    const DWORD *render = device->state.render;
    DWORD table = render[D3DRS_FOGTABLEMODE];

    /* D3DCMPFUNC minus one is a mask with one bit each for less, equal and greater. */
    if (render[D3DRS_ALPHATESTENABLE])
        legacy_key_set(key, FIELD_ALPHA_FAILS, ~(render[D3DRS_ALPHAFUNC] - 1));
    if (render[D3DRS_FOGENABLE]) {
        legacy_key_set(key, FIELD_PIXEL_FOG, table && table <= FOG_LINEAR ? table : FOG_PASS_THROUGH);
        legacy_key_set(key, FIELD_W_FOG, table && device->draw.w_fog);
    }
    legacy_key_set(key, FIELD_FLAT, render[D3DRS_SHADEMODE] == D3DSHADE_FLAT);
    legacy_key_set(key, FIELD_SPRITE, render[D3DRS_POINTSPRITEENABLE] && device->draw.primitive == D3DPT_POINTLIST);
    if (UNLIKELY(memcmp(&render[D3DRS_WRAP0], unwrapped, sizeof(unwrapped)) != 0))
        log_unimplemented("cylindrical wrapping of texture coordinates (D3DRS_WRAP0 to 7)");
}

/* Returns whether all bound textures are 2D, which the small ubershader requires. */
static bool describe_textures(const struct device *device, uint32_t *key, unsigned stages)
{
    bool only_2d = true;

    for (unsigned stage = 0; stage < stages; stage++) {
        legacy_key_set(key, FIELD_TEXTURE(stage), device->draw.kinds[stage]);
        legacy_key_set(key, FIELD_PROJECTED(stage),
                       (device->state.stages[stage][D3DTSS_TEXTURETRANSFORMFLAGS] & D3DTTFF_PROJECTED) != 0);
        only_2d &= device->draw.kinds[stage] <= TEXTURE_2D;
    }
    return only_2d;
}

/* Keys are compared by their 64-bit hash only; a collision is too unlikely to matter. */
static void bind_pixel_key(struct device *device, const uint32_t *key, unsigned count)
{
    struct draw_state *draw = &device->draw;
    uint64_t hash = hash_bytes(key, count * sizeof(*key));

    if (hash != draw->pixel_key_hash)
        gpu_bind_spec_key(device->recorder, SHADER_PIXEL,
                          LOOKUP_OR_CREATE(&draw->pixel_key_cache, hash, gpu_spec_key(device->gpu, key, count)));
    draw->pixel_key_hash = hash;
}

bool update_pixel_key(struct device *device)
{
    struct draw_state *draw = &device->draw;
    struct shader *shader = draw->pixel_shader = handle_find(&device->pixel_shaders, device->state.pixel_shader);
    uint32_t key[LEGACY_PIXEL_KEY_WORDS] = {0};

    if (!shader && device->state.pixel_shader)
        return false;
    draw->needed &= ~(uint64_t)(DIRTY_PIXEL_REGISTERS | DIRTY_BUMP);
    if (shader)
        draw->needed |= (shader->registers_read ? DIRTY_PIXEL_REGISTERS : 0) | (shader->uses_bumps ? DIRTY_BUMP : 0);

    unsigned stages = shader ? shader->stages_read : describe_stages(device, key);
    bool is_small = describe_textures(device, key, shader ? LEGACY_STAGES : stages) && stages <= LEGACY_SMALL_STAGES;
    struct gpu_shader *chosen = shader ? shader->gpu : draw->fixed[1][is_small];

    describe_fog_and_alpha_test(device, key);
    bind_pixel_key(device, key, 2 + (shader ? 0 : 2 * (is_small ? LEGACY_SMALL_STAGES : LEGACY_STAGES)));
    if (stages != draw->stages || chosen != draw->bound.pixel_shader)
        device->dirty |= DIRTY_VERTEX_KEY;
    if (chosen != draw->bound.pixel_shader)
        gpu_bind_shader(device->recorder, SHADER_PIXEL, draw->bound.pixel_shader = chosen);
    draw->stages = stages;
    return true;
}
