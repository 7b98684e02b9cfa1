/* The device state that programs set and state blocks capture. Each item is identified by a kind and an index. */
#pragma once

#include "base/containers/table.h"
#include "base/containers/vector.h"
#include "d3d8/direct3d.h"
#include "d3d8/matrix.h"
#include "shader/legacy.h"

struct device;
struct state_block;

/* What the next draw must recompute. DIRTY_TEXTURE() and DIRTY_SAMPLER() add one bit per texture stage. */
enum dirty {
    DIRTY_VERTEX_SHADER = 1 << 0,
    DIRTY_VERTEX_KEY = 1 << 1,
    DIRTY_PIXEL_KEY = 1 << 2,
    DIRTY_STREAMS = 1 << 3,
    DIRTY_INDICES = 1 << 4,
    DIRTY_TARGETS = 1 << 5,
    DIRTY_VIEWPORT = 1 << 6,
    DIRTY_BLEND = 1 << 7,
    DIRTY_DEPTH = 1 << 8,
    DIRTY_RASTER = 1 << 9,
    DIRTY_CAMERA = 1 << 10,

    /* Constant buffers: the vertex shader's in slot order, then the pixel shader's. */
    DIRTY_VERTEX_REGISTERS = 1 << 11,
    DIRTY_RASTER_CONSTANTS = 1 << 12,
    DIRTY_TRANSFORM = 1 << 13,
    DIRTY_MATERIAL = 1 << 14,
    DIRTY_LIGHTS = 1 << 15,
    DIRTY_TEXTURE_MATRICES = 1 << 16,
    DIRTY_BLEND_MATRICES = 1 << 17,
    DIRTY_PIXEL_REGISTERS = 1 << 18,
    DIRTY_PIXEL_CONSTANTS = 1 << 19,
    DIRTY_BUMP = 1 << 20,
    DIRTY_CONSTANTS = (1 << 21) - DIRTY_VERTEX_REGISTERS,
};

enum { FIRST_TEXTURE_BIT = 32, FIRST_SAMPLER_BIT = FIRST_TEXTURE_BIT + LEGACY_STAGES };

#define DIRTY_TEXTURE(stage) (1ull << (FIRST_TEXTURE_BIT + (stage)))
#define DIRTY_SAMPLER(stage) (1ull << (FIRST_SAMPLER_BIT + (stage)))
#define DIRTY_TEXTURES bit_range(FIRST_TEXTURE_BIT, LEGACY_STAGES)
#define DIRTY_ALL (bit_range(FIRST_TEXTURE_BIT, 2 * LEGACY_STAGES) | (2 * DIRTY_BUMP - 1))

enum { RENDER_STATES = 256, STAGE_STATES = 32 };
enum {
    VIEW,
    PROJECTION,
    FIRST_TEXTURE_MATRIX,
    WORLD = FIRST_TEXTURE_MATRIX + LEGACY_STAGES,
    TRANSFORMS = WORLD + LEGACY_BLEND_MATRICES
};

/* A bound texture, vertex buffer (`number` is the stride) or index buffer (the base vertex). Counts as a binding. */
struct resource_binding {
    struct resource *resource;
    uintptr_t number;
};

struct light {
    DWORD index;
    BOOL enabled;
    D3DLIGHT8 description;
};

struct state {
    DWORD render[RENDER_STATES], stages[LEGACY_STAGES][STAGE_STATES];
    struct resource_binding textures[LEGACY_STAGES], streams[STREAMS], indices;
    DWORD vertex_shader, pixel_shader, palette;
    D3DVIEWPORT8 viewport;
    D3DMATERIAL8 material;
    VECTOR(struct light) lights;
    row clip_planes[LEGACY_CLIP_PLANES], pixel_registers[LEGACY_PIXEL_CONSTANTS];
    row vertex_registers[LEGACY_VERTEX_CONSTANTS];
    struct matrix transforms[TRANSFORMS];

    /* One past the highest index ever set, which bounds how much is uploaded for dynamic indexing. */
    unsigned vertex_registers_set, transforms_set;
};

enum state_kind {
    STATE_RENDER,
    STATE_STAGE, /* the index is stage * STAGE_STATES + type */
    STATE_TEXTURE,
    STATE_STREAM,
    STATE_INDICES,
    STATE_VERTEX_SHADER,
    STATE_PIXEL_SHADER,
    STATE_PALETTE,
    STATE_VIEWPORT,
    STATE_MATERIAL,
    STATE_LIGHT,
    STATE_LIGHT_ENABLED,
    STATE_CLIP_PLANE,
    STATE_VERTEX_REGISTER,
    STATE_PIXEL_REGISTER,
    STATE_TRANSFORM,
};

static inline bool state_is_binding(enum state_kind kind)
{
    return kind >= STATE_TEXTURE && kind <= STATE_INDICES;
}

/* Whether D3DSBT_VERTEXSTATE and D3DSBT_PIXELSTATE blocks capture a state. D3DSBT_ALL captures every state. */
enum { VERTEX_GROUP = 1, PIXEL_GROUP = 2 };

struct state_info {
    uint32_t dirty;
    DWORD initial;
    uint8_t groups;
    bool exists, is_sampler;
};

extern const struct state_info render_state_infos[RENDER_STATES], stage_state_infos[STAGE_STATES];

/* state.c */
void state_reset(struct device *device); /* restores the defaults, which bind nothing and own no memory */

/* palette.c */
const struct palette *palette_current(const struct device *device); /* NULL if none is set */
void palettes_free(struct device *device);

/* block.c */
HRESULT state_record(struct state_block *block, enum state_kind kind, DWORD index, const void *value);
void state_blocks_unbind_default_pool(struct device *device); /* replaces those resources with NULL */
void state_blocks_free(struct device *device);
