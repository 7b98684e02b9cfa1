/*
 * Direct3D 8's shaders: shader model 1, and the ubershaders that implement fixed function. Any vertex shader links with
 * any pixel shader. This header defines their varyings, constant buffers, texture slots and specialisation keys.
 */
#pragma once

#include "shader/shader.h"

enum {
    LEGACY_STAGES = 8,
    LEGACY_SMALL_STAGES = 2,
    LEGACY_INPUTS = 16,
    LEGACY_VERTEX_CONSTANTS = 256,
    LEGACY_PIXEL_CONSTANTS = 8,
    LEGACY_CLIP_PLANES = 6,
    LEGACY_LIGHTS = 8,
    LEGACY_BLEND_MATRICES = 256,
};

struct legacy_shader_info {
    uint32_t token_count;
    uint32_t constant_count; /* the highest c register that the shader reads, plus one */
};

/* Parses `tokens` up to the end token. The program's input_locations are the v registers that the shader reads. */
enum shader_result shader_parse_legacy(const uint32_t *tokens, enum shader_stage stage, struct shader_program **program,
                                       struct legacy_shader_info *info, struct shader_error *error);

/*
 * Creates a fixed-function ubershader. Every binding and varying that a shader declares adds to the cost of a draw, and
 * most draws need few, so there is also a small variant. It has LEGACY_SMALL_STAGES texture stages, only 2D textures,
 * and no vertex blending. The small vertex shader needs a pixel shader that reads no coordinates of later texture
 * stages.
 */
enum shader_result shader_fixed_function(enum shader_stage stage, bool is_small, struct shader_program **program);

/* Stage interfaces */

/*
 * Fixed function's vertex attribute locations. Each texture stage has one for its coordinates. Tweening reuses the
 * locations of vertex blending for its second position and normal.
 */
enum legacy_attribute {
    LEGACY_POSITION,
    LEGACY_WEIGHTS,
    LEGACY_MATRIX_INDICES,
    LEGACY_NORMAL,
    LEGACY_POINT_SIZE,
    LEGACY_DIFFUSE,
    LEGACY_SPECULAR,
    LEGACY_COORDINATES,
    LEGACY_POSITION_2 = LEGACY_WEIGHTS,
    LEGACY_NORMAL_2 = LEGACY_MATRIX_INDICES,
};

/* Varying locations. Each colour is written both smooth and flat, so that flat shading needs no variant. */
enum legacy_varying {
    VARYING_COLOURS,
    VARYING_FLAT_COLOURS = VARYING_COLOURS + 2,
    VARYING_FOG = VARYING_FLAT_COLOURS + 2, /* x is the fog factor, y the point size */
    VARYING_COORDINATES,
    VARYING_POSITION = VARYING_COORDINATES + LEGACY_STAGES,
};

/* Texture stage N uses sampler slot N. Its SRV slot also depends on the texture's type: see legacy_srv_slot(). */
enum legacy_texture { TEXTURE_NONE, TEXTURE_2D, TEXTURE_SHADOW, TEXTURE_CUBE, TEXTURE_VOLUME };
enum { LEGACY_SRV_SLOTS = 3 * LEGACY_STAGES };

static inline unsigned legacy_srv_slot(unsigned stage, enum legacy_texture kind)
{
    return kind < TEXTURE_CUBE ? stage : (kind - TEXTURE_SHADOW) * LEGACY_STAGES + stage;
}

/* Constant buffers: one struct for each slot. Matrices are row-major and multiply row vectors, as in Direct3D 8. */

typedef float legacy_row[4];

enum legacy_vertex_slot {
    SLOT_REGISTERS, /* the c registers, in vertex and pixel shaders alike */
    SLOT_RASTER,
    SLOT_TRANSFORM,
    SLOT_MATERIAL,
    SLOT_LIGHTS,
    SLOT_TEXTURE_MATRICES,
    SLOT_BLEND_MATRICES,
    LEGACY_VERTEX_SLOTS,
};

enum legacy_pixel_slot { SLOT_PIXEL = 1, SLOT_BUMP, LEGACY_PIXEL_SLOTS };

/* A linear fog factor is (end - distance) * scale. */
struct legacy_fog {
    float end, scale, density;
};

struct legacy_raster {
    legacy_row clip_planes[LEGACY_CLIP_PLANES]; /* in clip space; zero if disabled */
    float point_size, min_point_size, max_point_size, viewport_height;
    float point_attenuation[3], tween;
    struct legacy_fog fog;
    float unused;
};

struct legacy_transform {
    legacy_row to_clip[4]; /* from object space; from view space with vertex blending; from screen space for XYZRHW */
    legacy_row to_view[4];
    legacy_row normal_to_view[3];
};

struct legacy_material {
    legacy_row colours[4]; /* by enum legacy_colour */
    float ambient_light[3], power;
};

enum legacy_colour { COLOUR_DIFFUSE, COLOUR_AMBIENT, COLOUR_SPECULAR, COLOUR_EMISSIVE, COLOUR_COUNT };

/* A light, in view space. Point, spot and directional lights share one formula, and differ only in these values. */
struct legacy_light {
    float position[3], is_positional; /* a directional light has the direction to the light, and 0 */
    float direction[3], falloff;
    float attenuation[3], range;
    float diffuse[3], cone_scale; /* the spot's factor is saturate(cosine * cone_scale + cone_bias) ^ falloff */
    float specular[3], cone_bias;
    legacy_row ambient;
};

struct legacy_blend_matrix {
    legacy_row to_view[4], normal_to_view[3];
};

struct legacy_pixel {
    legacy_row factor, fog_colour;
    struct legacy_fog fog;
    float alpha_reference; /* from 0 to 255 */
};

struct legacy_bump {
    legacy_row matrix;
    float luminance_scale, luminance_offset, unused[2];
};

/*
 * A bit field of the specialisation key. The vertex and the pixel stage each have a key; only fixed function reads the
 * vertex stage's.
 */

struct legacy_field {
    uint8_t word, first, width;
};

#define FIELD_AT(word, first, width) ((struct legacy_field){word, first, width})

#define FIELD_TRANSFORMED FIELD_AT(0, 0, 1)
#define FIELD_LIGHTING FIELD_AT(0, 1, 1)
#define FIELD_NORMALISE FIELD_AT(0, 2, 1)
#define FIELD_LOCAL_VIEWER FIELD_AT(0, 3, 1)
#define FIELD_SPECULAR_ENABLE FIELD_AT(0, 4, 1)
#define FIELD_LIGHT_COUNT FIELD_AT(0, 5, 4)
#define FIELD_COLOUR_SOURCE(colour) FIELD_AT(0, 9 + 2 * (colour), 2) /* D3DMATERIALCOLORSOURCE */
#define FIELD_VERTEX_FOG FIELD_AT(0, 17, 3)                          /* enum legacy_fog_mode */
#define FIELD_RANGE_FOG FIELD_AT(0, 20, 1)
#define FIELD_BLEND_MATRICES FIELD_AT(0, 21, 3) /* matrices per vertex; 0 without blending */
#define FIELD_INDEXED_BLEND FIELD_AT(0, 24, 1)
#define FIELD_TWEEN FIELD_AT(0, 25, 1)
#define FIELD_VERTEX_POINT_SIZE FIELD_AT(0, 26, 1)
#define FIELD_SCALE_POINTS FIELD_AT(0, 27, 1)
#define FIELD_TEXGEN(stage) FIELD_AT(1, 4 * (stage), 2) /* the upper half of D3DTSS_TEXCOORDINDEX */
#define FIELD_TEXTURE_MATRIX(stage) FIELD_AT(1, 4 * (stage) + 2, 1)

#define FIELD_ALPHA_FAILS FIELD_AT(0, 0, 3) /* one bit each: fails if less, if equal, if greater */
#define FIELD_PIXEL_FOG FIELD_AT(0, 3, 3)   /* enum legacy_fog_mode */
#define FIELD_W_FOG FIELD_AT(0, 6, 1)
#define FIELD_FLAT FIELD_AT(0, 7, 1)
#define FIELD_SPRITE FIELD_AT(0, 8, 1)
#define FIELD_ADD_SPECULAR FIELD_AT(0, 9, 1)
#define FIELD_TEXTURE(stage) FIELD_AT(1, 4 * (stage), 3) /* enum legacy_texture */
#define FIELD_PROJECTED(stage) FIELD_AT(1, 4 * (stage) + 3, 1)
/* A D3DTEXTUREOP, or 0 to disable this and all later stages. `alpha` is 0 or 1. Arguments are D3DTA_* values. */
#define FIELD_OPERATION(stage, alpha) FIELD_AT(2 + 2 * (stage) + (alpha), 0, 5)
#define FIELD_ARGUMENT(stage, alpha, number) FIELD_AT(2 + 2 * (stage) + (alpha), 5 + 6 * (number), 6)
#define FIELD_TO_TEMPORARY(stage) FIELD_AT(2 + 2 * (stage), 23, 1)

enum { LEGACY_VERTEX_KEY_WORDS = 2, LEGACY_PIXEL_KEY_WORDS = 2 + 2 * LEGACY_STAGES };

/*
 * The first four match D3DFOGMODE. With FOG_PASS_THROUGH, a vertex takes its fog factor from the specular alpha, and a
 * pixel takes the interpolated factor of its vertices.
 */
enum legacy_fog_mode { FOG_NONE, FOG_EXP, FOG_EXP2, FOG_LINEAR, FOG_PASS_THROUGH };

/* ORs `value` into the key, so the field must still be zero. */
static inline void legacy_key_set(uint32_t *words, struct legacy_field field, uint32_t value)
{
    words[field.word] |= (value & ((1u << field.width) - 1)) << field.first;
}
