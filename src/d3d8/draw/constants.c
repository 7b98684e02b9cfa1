/* Writes shader constants into an upload ring. The ring may be write-combined memory, so nothing here reads from it. */
#include "d3d8/draw/draw.h"

#include "d3d8/device.h"
#include "d3d8/state/shader.h"

#include <float.h>
#include <math.h>

/* The most that one draw can write: every constant buffer, with all blend matrices and registers. */
enum { MAX_DRAW_CONSTANTS_SIZE = 40 * KIB, FIRST_CONSTANTS_BIT = 11 };

static struct legacy_fog fog_of(const DWORD *render, float empty_range_scale)
{
    float start = float_from(render[D3DRS_FOGSTART]), end = float_from(render[D3DRS_FOGEND]);

    return (struct legacy_fog){end, end == start ? empty_range_scale : 1 / (end - start),
                               float_from(render[D3DRS_FOGDENSITY])};
}

/* Each write_*() function fills one constant buffer and returns its size in bytes. */

static size_t write_vertex_registers(struct device *device, void *out)
{
    const struct shader *shader = device->draw.vertex_shader;
    size_t count =
        MAX(MAX(shader->registers_read, 1), shader->indexes_registers ? device->state.vertex_registers_set : 0);

    memcpy(out, device->state.vertex_registers, count * sizeof(row));
    return count * sizeof(row);
}

/* Clip planes are given in world space for fixed function, and in clip space for a vertex shader. */
static size_t write_raster(struct device *device, void *out)
{
    const struct state *state = &device->state;
    const DWORD *render = state->render;
    DWORD planes = device->draw.is_transformed ? 0 : render[D3DRS_CLIPPLANEENABLE] & bit_range(0, LEGACY_CLIP_PLANES);
    struct matrix to_clip = planes && !device->draw.vertex_shader->gpu
                                ? matrix_for_normals(&device->draw.view_projection)
                                : IDENTITY_MATRIX;
    struct legacy_raster raster = {
        .point_size = float_from(render[D3DRS_POINTSIZE]),
        .min_point_size = float_from(render[D3DRS_POINTSIZE_MIN]),
        .max_point_size = MIN(float_from(render[D3DRS_POINTSIZE_MAX]), device->caps.MaxPointSize),
        .viewport_height = (float)state->viewport.Height,
        .point_attenuation = {float_from(render[D3DRS_POINTSCALE_A]), float_from(render[D3DRS_POINTSCALE_B]),
                              float_from(render[D3DRS_POINTSCALE_C])},
        .tween = float_from(render[D3DRS_TWEENFACTOR]),
        .fog = fog_of(render, 0),
    };

    for_each_bit (i, planes)
        *(row *)raster.clip_planes[i] = matrix_transform(state->clip_planes[i], &to_clip);
    *(struct legacy_raster *)out = raster;
    return sizeof(raster);
}

static struct matrix screen_to_clip(const D3DVIEWPORT8 *viewport)
{
    float x = 2 / (float)MAX(viewport->Width, 1), y = -2 / (float)MAX(viewport->Height, 1);

    return (struct matrix){
        {{x, 0, 0, 0}, {0, y, 0, 0}, {0, 0, 1, 0}, {-1 - (float)viewport->X * x, 1 - (float)viewport->Y * y, 0, 1}}};
}

/* Writes seven rows: the world-view matrix, then the first three rows of its normal matrix. */
static void write_to_view(const struct device *device, unsigned world, row *out)
{
    struct matrix to_view = matrix_multiply(&device->state.transforms[WORLD + world], &device->state.transforms[VIEW]);

    memcpy(out, &to_view, sizeof(to_view));
    if (device->draw.uses_normals) {
        to_view = matrix_for_normals(&to_view);
        memcpy(out + 4, &to_view, 3 * sizeof(row));
    }
}

static size_t write_transform(struct device *device, void *out)
{
    const struct draw_state *draw = &device->draw;
    const struct state *state = &device->state;
    struct matrix *to_clip = out;

    if (draw->is_transformed)
        *to_clip = screen_to_clip(&state->viewport);
    else if (draw->blends)
        *to_clip = state->transforms[PROJECTION];
    else
        *to_clip = matrix_multiply(&state->transforms[WORLD], &draw->view_projection);
    if (draw->uses_view_space && !draw->blends)
        write_to_view(device, 0, (row *)((struct legacy_transform *)out)->to_view);
    return sizeof(struct legacy_transform);
}

static size_t write_blend_matrices(struct device *device, void *out)
{
    const struct state *state = &device->state;
    struct legacy_blend_matrix *matrices = out;
    unsigned count = state->render[D3DRS_INDEXEDVERTEXBLENDENABLE] ? MAX(state->transforms_set, WORLD + 4) - WORLD : 4;

    for (unsigned i = 0; i < count; i++)
        write_to_view(device, i, (row *)&matrices[i]);
    return count * sizeof(*matrices);
}

static size_t write_material(struct device *device, void *out)
{
    struct legacy_material material;
    float ambient[4];

    colour_to_floats(ambient, device->state.render[D3DRS_AMBIENT]);
    memcpy(material.colours, &device->state.material, sizeof(material.colours));
    memcpy(material.ambient_light, ambient, sizeof(material.ambient_light));
    material.power = device->state.material.Power;
    *(struct legacy_material *)out = material;
    return sizeof(material);
}

static row to_view(const struct device *device, D3DVECTOR vector, float w)
{
    row moved = matrix_transform((row){vector.x, vector.y, vector.z, w}, &device->state.transforms[VIEW]);
    float length = sqrtf(moved[0] * moved[0] + moved[1] * moved[1] + moved[2] * moved[2]);

    return w == 0 && length > 0 ? moved / length : moved;
}

static struct legacy_light translate_light(const struct device *device, const D3DLIGHT8 *light)
{
    row direction = to_view(device, light->Direction, 0);
    row position = light->Type == D3DLIGHT_DIRECTIONAL ? -direction : to_view(device, light->Position, 1);
    struct legacy_light out = {
        .position = {position[0], position[1], position[2]},
        .attenuation = {1},
        .range = FLT_MAX,
        .diffuse = {light->Diffuse.r, light->Diffuse.g, light->Diffuse.b},
        .specular = {light->Specular.r, light->Specular.g, light->Specular.b},
        .cone_bias = 1,
        .ambient = {light->Ambient.r, light->Ambient.g, light->Ambient.b},
    };

    if (light->Type != D3DLIGHT_DIRECTIONAL) {
        out.is_positional = 1;
        out.range = light->Range;
        memcpy(out.attenuation, &light->Attenuation0, sizeof(out.attenuation));
    }
    if (light->Type == D3DLIGHT_SPOT) {
        float inner = cosf(light->Theta / 2), outer = cosf(light->Phi / 2);

        memcpy(out.direction, &direction, sizeof(out.direction));
        out.falloff = light->Falloff;
        out.cone_scale = 1 / MAX(inner - outer, 1e-6f);
        out.cone_bias = -outer * out.cone_scale;
    }
    return out;
}

static size_t write_lights(struct device *device, void *out)
{
    struct legacy_light *lights = out;
    unsigned count = 0;

    vector_for_each (light, &device->state.lights) {
        if (light->enabled && count < LEGACY_LIGHTS)
            lights[count++] = translate_light(device, &light->description);
    }
    return MAX(count, 1) * sizeof(*lights);
}

/*
 * Direct3D pads a texture coordinate with a 1 after its last component, and a projected coordinate is divided by the
 * last component that the transform outputs. Our shaders expect both in w, so the matching row and column of the matrix
 * are moved to index 3.
 */
static struct matrix texture_matrix(const struct device *device, unsigned stage)
{
    const struct vertex_format *format = &device->draw.vertex_shader->format;
    const DWORD *state = device->state.stages[stage];
    unsigned set = D3DVSDE_TEXCOORD0 + (state[D3DTSS_TEXCOORDINDEX] & 7),
             count = state[D3DTSS_TEXTURETRANSFORMFLAGS] & 7;
    unsigned given = state[D3DTSS_TEXCOORDINDEX] >> 16 ? 3
                     : format->present >> set & 1      ? vertex_element_length(&format->elements[set])
                                                       : 0;
    struct matrix matrix =
        count && !format->is_transformed ? device->state.transforms[FIRST_TEXTURE_MATRIX + stage] : IDENTITY_MATRIX;

    if (count && given && given < 3)
        matrix.rows[3] = matrix.rows[given];
    if (!count || count > 4)
        count = given ? given : 4;
    for (unsigned i = 0; i < 4; i++) {
        float last = matrix.rows[i][count - 1];

        for (unsigned column = count; column < 4; column++)
            matrix.rows[i][column] = 0;
        if (state[D3DTSS_TEXTURETRANSFORMFLAGS] & D3DTTFF_PROJECTED)
            matrix.rows[i][3] = last;
    }
    return matrix;
}

static size_t write_texture_matrices(struct device *device, void *out)
{
    struct matrix *matrices = out;

    for (unsigned stage = 0; stage < LEGACY_STAGES; stage++) {
        if (device->state.stages[stage][D3DTSS_TEXTURETRANSFORMFLAGS])
            matrices[stage] = texture_matrix(device, stage);
    }
    return LEGACY_STAGES * sizeof(*matrices);
}

static size_t write_pixel_registers(struct device *device, void *out)
{
    const float *values = (const float *)device->state.pixel_registers;

    for (unsigned i = 0; i < 4 * LEGACY_PIXEL_CONSTANTS; i++)
        ((float *)out)[i] = CLAMP(values[i], -1, 1);
    return sizeof(device->state.pixel_registers);
}

/* When FOGSTART equals FOGEND, table fog is a step function, hence the huge scale. */
static size_t write_pixel(struct device *device, void *out)
{
    const DWORD *render = device->state.render;
    struct legacy_pixel *pixel = out;

    colour_to_floats(pixel->factor, render[D3DRS_TEXTUREFACTOR]);
    colour_to_floats(pixel->fog_colour, render[D3DRS_FOGCOLOR]);
    pixel->fog = fog_of(render, 1e20f);
    pixel->alpha_reference = (float)(render[D3DRS_ALPHAREF] & 0xff);
    return sizeof(*pixel);
}

static size_t write_bumps(struct device *device, void *out)
{
    struct legacy_bump *bumps = out;

    for (unsigned stage = 0; stage < LEGACY_STAGES; stage++) {
        const DWORD *state = device->state.stages[stage];

        memcpy(bumps[stage].matrix, &state[D3DTSS_BUMPENVMAT00], sizeof(bumps->matrix));
        bumps[stage].luminance_scale = float_from(state[D3DTSS_BUMPENVLSCALE]);
        bumps[stage].luminance_offset = float_from(state[D3DTSS_BUMPENVLOFFSET]);
    }
    return LEGACY_STAGES * sizeof(*bumps);
}

bool update_constants(struct device *device)
{
    static size_t (*const writers[])(struct device *, void *) = {
        write_vertex_registers, write_raster,         write_transform,       write_material, write_lights,
        write_texture_matrices, write_blend_matrices, write_pixel_registers, write_pixel,    write_bumps,
    };
    struct upload_ring *ring = &device->draw.constants;

    _Static_assert(DIRTY_VERTEX_REGISTERS == 1 << FIRST_CONSTANTS_BIT,
                   "The writers are in the order of the dirty bits.");
    if (UNLIKELY(ring->size - ring->used < MAX_DRAW_CONSTANTS_SIZE)) {
        device->dirty |= DIRTY_CONSTANTS;
        if (!ring_discard(device, ring, MAX_DRAW_CONSTANTS_SIZE))
            return false;
    }

    uint32_t dirty = device->dirty & device->draw.needed & DIRTY_CONSTANTS;
    device->dirty &= ~(uint64_t)dirty;
    for_each_bit (index, dirty >> FIRST_CONSTANTS_BIT) {
        bool for_pixels = index >= LEGACY_VERTEX_SLOTS;
        uint32_t size = writers[index](device, ring->mapped + ring->used);

        gpu_bind_constant_buffer(device->recorder, for_pixels ? SHADER_PIXEL : SHADER_VERTEX,
                                 index - for_pixels * LEGACY_VERTEX_SLOTS, ring->buffer, ring->used, size);
        ring->used += align_up(size, CACHE_LINE);
    }
    return true;
}
