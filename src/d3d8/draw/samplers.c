/* Creates and caches samplers for the texture stages' sampler state. */
#include "d3d8/draw/draw.h"

#include "base/settings.h"
#include "d3d8/device.h"
#include "gpu/resource/sampler.h"

/* Compared as bytes. */
struct sampler_key {
    uint8_t address[3], magnify, minify, mip, first_level, anisotropy;
    uint32_t kind;
    DWORD bias, border;
};

struct cached_sampler {
    struct sampler_key key;
    struct gpu_sampler *sampler;
};

static VkSamplerAddressMode address_mode(const struct sampler_key *key, unsigned axis)
{
    static const VkSamplerAddressMode modes[] = {
        [D3DTADDRESS_MIRROR] = VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT,
        [D3DTADDRESS_CLAMP] = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        [D3DTADDRESS_BORDER] = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
        [D3DTADDRESS_MIRRORONCE] = VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE,
    };

    if (key->kind == TEXTURE_CUBE)
        return VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    return key->address[axis] < COUNT_OF(modes) ? modes[key->address[axis]] : VK_SAMPLER_ADDRESS_MODE_REPEAT;
}

static struct gpu_sampler_desc describe_sampler(const struct device *device, const struct sampler_key *key)
{
    bool is_anisotropic = key->minify == D3DTEXF_ANISOTROPIC || key->magnify == D3DTEXF_ANISOTROPIC;
    uint32_t forced = key->minify > D3DTEXF_POINT && key->mip ? (uint32_t)settings()->anisotropy : 0;
    float first = key->mip ? (float)key->first_level : 0;
    struct gpu_sampler_desc desc = {
        .magnify = key->magnify > D3DTEXF_POINT ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
        .minify = key->minify > D3DTEXF_POINT ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
        .mip = key->mip > D3DTEXF_POINT ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
        .address = {address_mode(key, 0), address_mode(key, 1), address_mode(key, 2)},
        .compares = key->kind == TEXTURE_SHADOW,
        .compare = key->kind == TEXTURE_SHADOW ? VK_COMPARE_OP_LESS_OR_EQUAL : VK_COMPARE_OP_NEVER,
        .cube_seams = key->kind == TEXTURE_CUBE,
        .anisotropy = MIN(forced           ? forced
                          : is_anisotropic ? key->anisotropy
                                           : 0,
                          device->caps.MaxAnisotropy),
        .lod_bias = float_from(key->bias),
        .min_lod = first,
        .max_lod = key->mip ? VK_LOD_CLAMP_NONE : 0.25f, /* above zero, or the minification filter would never apply */
    };

    colour_to_floats(desc.border, key->border);
    return desc;
}

static const struct cached_sampler *find_sampler(struct device *device, const struct sampler_key *key)
{
    struct cached_sampler *cached = table_find(&device->draw.all_samplers, key, sizeof(*key));

    if (cached || !(cached = NEW(struct cached_sampler)))
        return cached;

    const struct gpu_sampler_desc desc = describe_sampler(device, key);
    cached->key = *key;
    if (gpu_sampler_create(device->gpu, &desc, &cached->sampler) == VK_SUCCESS &&
        table_insert(&device->draw.all_samplers, cached, sizeof(*key)))
        return cached;
    gpu_release(cached->sampler);
    memory_free(cached);
    return NULL;
}

/*
 * Empties the cache. A game that animates a LOD bias or a border colour creates samplers endlessly, and a driver may
 * allow only 4,000.
 */
static NOINLINE void flush_sampler_cache(struct device *device)
{
    struct draw_state *draw = &device->draw;

    for (unsigned stage = 0; stage < LEGACY_STAGES; stage++) {
        draw->samplers[stage] = NULL;
        gpu_bind_sampler(device->recorder, SHADER_PIXEL, stage, NULL);
    }
    samplers_free(device);
    memset(&draw->sampler_cache, 0, sizeof(draw->sampler_cache));
    draw_reclaim(device);
}

void update_samplers(struct device *device, uint32_t stages)
{
    struct draw_state *draw = &device->draw;

    if (UNLIKELY(draw->all_samplers.count >= GPU_SAMPLER_BUDGET)) {
        flush_sampler_cache(device);
        stages = bit_range(0, LEGACY_STAGES);
    }
    for_each_bit (stage, stages) {
        const DWORD *state = device->state.stages[stage];
        const struct sampler_key key = {{state[D3DTSS_ADDRESSU], state[D3DTSS_ADDRESSV], state[D3DTSS_ADDRESSW]},
                                        state[D3DTSS_MAGFILTER],
                                        state[D3DTSS_MINFILTER],
                                        state[D3DTSS_MIPFILTER],
                                        MIN(state[D3DTSS_MAXMIPLEVEL], UINT8_MAX),
                                        MIN(state[D3DTSS_MAXANISOTROPY], UINT8_MAX),
                                        draw->kinds[stage],
                                        state[D3DTSS_MIPMAPLODBIAS],
                                        state[D3DTSS_BORDERCOLOR]};
        uint64_t short_key;

        if (!key.kind)
            continue;
        memcpy(&short_key, &key, sizeof(short_key));

        struct lookup_entry *entry = lookup_cache_entry(&draw->sampler_cache, short_key);
        if (!entry->value || memcmp(entry->value, &key, sizeof(key)) != 0)
            entry->value = find_sampler(device, &key);

        const struct cached_sampler *cached = entry->value;
        if (UNLIKELY(!cached)) {
            draw->out_of_memory = true;
        } else if (draw->samplers[stage] != cached) {
            draw->samplers[stage] = cached;
            gpu_bind_sampler(device->recorder, SHADER_PIXEL, stage, cached->sampler);
        }
    }
}

void samplers_free(struct device *device)
{
    struct table *all = &device->draw.all_samplers;

    for (uint32_t i = 0; i < all->capacity; i++) {
        struct cached_sampler *cached = all->slots[i].entry;

        if (cached)
            draw_release(device, cached->sampler);
        memory_free(cached);
    }
    table_free(all);
}
