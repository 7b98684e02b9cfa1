/* Selects the vertex shader and vertex layout, and packs fixed-function state into the specialisation key. */
#include "d3d8/draw/draw.h"

#include "d3d8/device.h"
#include "d3d8/state/shader.h"

#define VERTEX_CONSTANTS (DIRTY_PIXEL_REGISTERS - DIRTY_VERTEX_REGISTERS)

bool update_vertex_shader(struct device *device)
{
    struct draw_state *draw = &device->draw;

    draw->vertex_shader = vertex_shader_find(device, device->state.vertex_shader);
    if (!draw->vertex_shader) {
        draw->out_of_memory |= device->state.vertex_shader && !(device->state.vertex_shader & 1); /* any FVF is valid */
        return false;
    }
    if (draw->is_transformed != draw->vertex_shader->format.is_transformed)
        device->dirty |= DIRTY_VIEWPORT | DIRTY_RASTER | DIRTY_TRANSFORM;
    draw->is_transformed = draw->vertex_shader->format.is_transformed;
    device->dirty |= DIRTY_VERTEX_KEY | DIRTY_STREAMS | DIRTY_VERTEX_REGISTERS | DIRTY_TEXTURE_MATRICES;
    if (device->state.render[D3DRS_CLIPPLANEENABLE])
        device->dirty |= DIRTY_RASTER_CONSTANTS;
    return true;
}

/* Table fog is w-based unless the projection matrix is affine, in which case it is z-based. */
void update_camera(struct device *device)
{
    struct draw_state *draw = &device->draw;
    const struct matrix *transforms = device->state.transforms;
    const row *rows = transforms[PROJECTION].rows;
    bool w_fog = rows[0][3] != 0 || rows[1][3] != 0 || rows[2][3] != 0 || rows[3][3] != 1;

    draw->view_projection = matrix_multiply(&transforms[VIEW], &transforms[PROJECTION]);
    device->dirty |=
        DIRTY_TRANSFORM | DIRTY_BLEND_MATRICES | DIRTY_LIGHTS | (w_fog != draw->w_fog ? DIRTY_PIXEL_KEY : 0);
    if (device->state.render[D3DRS_CLIPPLANEENABLE])
        device->dirty |= DIRTY_RASTER_CONSTANTS;
    draw->w_fog = w_fog;
}

static bool has_element(const struct device *device, unsigned vertex_register)
{
    return device->draw.vertex_shader->format.present >> vertex_register & 1;
}

/* Each describe_*() function sets its fields of the key, and adds the constants that they use to `draw.needed`. */

static void describe_lighting(struct device *device, uint32_t *key)
{
    static const D3DRENDERSTATETYPE sources[COLOUR_COUNT] = {D3DRS_DIFFUSEMATERIALSOURCE, D3DRS_AMBIENTMATERIALSOURCE,
                                                             D3DRS_SPECULARMATERIALSOURCE,
                                                             D3DRS_EMISSIVEMATERIALSOURCE};
    const DWORD *render = device->state.render;
    unsigned count = 0;

    vector_for_each (light, &device->state.lights)
        count += light->enabled != 0;
    legacy_key_set(key, FIELD_LIGHTING, true);
    legacy_key_set(key, FIELD_LIGHT_COUNT, MIN(count, LEGACY_LIGHTS));
    legacy_key_set(key, FIELD_SPECULAR_ENABLE, render[D3DRS_SPECULARENABLE] != 0);
    for (unsigned i = 0; i < COLOUR_COUNT && render[D3DRS_COLORVERTEX]; i++) {
        DWORD source = render[sources[i]];

        if ((source == D3DMCS_COLOR1 && has_element(device, D3DVSDE_DIFFUSE)) ||
            (source == D3DMCS_COLOR2 && has_element(device, D3DVSDE_SPECULAR)))
            legacy_key_set(key, FIELD_COLOUR_SOURCE(i), source);
    }
    device->draw.needed |= DIRTY_MATERIAL | DIRTY_LIGHTS;
    device->draw.uses_normals |= count;
}

static void describe_fog(struct device *device, uint32_t *key)
{
    const DWORD *render = device->state.render;
    DWORD mode = render[D3DRS_FOGVERTEXMODE];

    if (mode && mode <= FOG_LINEAR && !device->draw.is_transformed) {
        legacy_key_set(key, FIELD_VERTEX_FOG, mode);
        legacy_key_set(key, FIELD_RANGE_FOG, render[D3DRS_RANGEFOGENABLE] != 0);
        device->draw.uses_view_space = true;
    } else if (has_element(device, D3DVSDE_SPECULAR)) {
        legacy_key_set(key, FIELD_VERTEX_FOG, FOG_PASS_THROUGH);
    }
}

static void describe_coordinates(struct device *device, uint32_t *key)
{
    struct draw_state *draw = &device->draw;

    for (unsigned stage = 0; stage < draw->stages; stage++) {
        DWORD generation = device->state.stages[stage][D3DTSS_TEXCOORDINDEX] >> 16;
        DWORD flags = device->state.stages[stage][D3DTSS_TEXTURETRANSFORMFLAGS];

        if (generation && generation <= 3 && !draw->is_transformed) {
            legacy_key_set(key, FIELD_TEXGEN(stage), generation);
            draw->uses_normals = true;
        }
        if (draw->is_transformed ? flags & D3DTTFF_PROJECTED : flags) {
            legacy_key_set(key, FIELD_TEXTURE_MATRIX(stage), true);
            draw->needed |= DIRTY_TEXTURE_MATRICES;
        }
    }
}

/* Returns whether vertices are tweened. */
static bool describe_blending(struct device *device, uint32_t *key)
{
    DWORD mode = device->state.render[D3DRS_VERTEXBLEND];
    bool indexed = device->state.render[D3DRS_INDEXEDVERTEXBLENDENABLE] && has_element(device, D3DVSDE_BLENDINDICES);

    if (mode == D3DVBF_TWEENING) {
        legacy_key_set(key, FIELD_TWEEN, true);
        return true;
    }
    if (mode == D3DVBF_0WEIGHTS ? indexed
                                : mode && mode <= D3DVBF_3WEIGHTS && has_element(device, D3DVSDE_BLENDWEIGHT)) {
        legacy_key_set(key, FIELD_BLEND_MATRICES, mode % D3DVBF_0WEIGHTS + 1);
        legacy_key_set(key, FIELD_INDEXED_BLEND, indexed);
        device->draw.blends = true;
        device->draw.needed |= DIRTY_BLEND_MATRICES;
    }
    return false;
}

static bool describe_fixed_function(struct device *device, uint32_t *key)
{
    struct draw_state *draw = &device->draw;
    const DWORD *render = device->state.render;

    draw->blends = draw->uses_view_space = draw->uses_normals = false;
    draw->needed |= DIRTY_TRANSFORM;
    legacy_key_set(key, FIELD_TRANSFORMED, draw->is_transformed);
    if (render[D3DRS_LIGHTING] && !draw->is_transformed)
        describe_lighting(device, key);
    if (render[D3DRS_FOGENABLE] && !render[D3DRS_FOGTABLEMODE])
        describe_fog(device, key);
    describe_coordinates(device, key);
    if (draw->primitive == D3DPT_POINTLIST) {
        bool scales = render[D3DRS_POINTSCALEENABLE] && !draw->is_transformed;

        legacy_key_set(key, FIELD_VERTEX_POINT_SIZE, has_element(device, D3DVSDE_PSIZE));
        legacy_key_set(key, FIELD_SCALE_POINTS, scales);
        draw->uses_view_space |= scales;
    }
    if (draw->uses_normals) {
        legacy_key_set(key, FIELD_NORMALISE, render[D3DRS_NORMALIZENORMALS] != 0);
        legacy_key_set(key, FIELD_LOCAL_VIEWER, render[D3DRS_LOCALVIEWER] != 0);
        draw->uses_view_space = true;
    }
    return !draw->is_transformed && describe_blending(device, key);
}

static void bind_vertex_shader(struct device *device, struct gpu_shader *shader, const struct gpu_vertex_layout *layout)
{
    struct draw_state *draw = &device->draw;

    if (draw->bound.vertex_shader != shader)
        gpu_bind_shader(device->recorder, SHADER_VERTEX, draw->bound.vertex_shader = shader);
    if (UNLIKELY(!layout))
        draw->out_of_memory = true;
    else if (draw->vertex_layout != layout)
        gpu_bind_vertex_layout(device->recorder, draw->vertex_layout = layout);
}

void update_vertex_key(struct device *device)
{
    struct draw_state *draw = &device->draw;
    uint32_t key[LEGACY_VERTEX_KEY_WORDS] = {0};

    draw->needed = (draw->needed & ~(uint64_t)VERTEX_CONSTANTS) | DIRTY_RASTER_CONSTANTS;
    if (draw->vertex_shader->gpu) {
        draw->needed |= DIRTY_VERTEX_REGISTERS;
        bind_vertex_shader(device, draw->vertex_shader->gpu, vertex_layout_for(device, draw->vertex_shader, 0, false));
        return;
    }

    bool tweens = describe_fixed_function(device, key), is_small = draw->stages <= LEGACY_SMALL_STAGES && !tweens &&
                                                                   !draw->blends &&
                                                                   draw->bound.pixel_shader != draw->fixed[1][false];
    bind_vertex_shader(
        device, draw->fixed[0][is_small],
        vertex_layout_for(device, draw->vertex_shader, is_small ? LEGACY_SMALL_STAGES : LEGACY_STAGES, tweens));
    if (!memcmp(key, draw->vertex_key, sizeof(key)))
        return;

    uint64_t packed = (uint64_t)key[1] << 32 | key[0];
    memcpy(draw->vertex_key, key, sizeof(key));
    gpu_bind_spec_key(device->recorder, SHADER_VERTEX,
                      LOOKUP_OR_CREATE(&draw->vertex_key_cache, packed, gpu_spec_key(device->gpu, key, COUNT_OF(key))));
    device->dirty |= DIRTY_TRANSFORM | DIRTY_BLEND_MATRICES | DIRTY_TEXTURE_MATRICES;
}
