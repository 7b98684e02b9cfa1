/* Shaders, and the vertex formats that declarations and FVFs describe. */
#pragma once

#include "d3d8/state/state.h"
#include "gpu/pipeline/shader.h"
#include "gpu/pipeline/state.h"

enum { VERTEX_REGISTERS = D3DVSDE_NORMAL2 + 1, CACHED_LAYOUTS = 4 };

/* An FVF puts each element in the register that fixed function reads it from. */
struct vertex_format {
    struct vertex_element {
        uint8_t stream, type; /* D3DVSDT_* */
        uint16_t offset;
    } elements[VERTEX_REGISTERS];
    uint32_t present, streams; /* masks */
    uint32_t size;             /* the vertex size, for an FVF */
    uint32_t token_count;      /* the length of a declaration */
    bool is_transformed;
};

/* A vertex or pixel shader. `gpu` is NULL for fixed function: a declaration without code, or an FVF. */
struct shader {
    DWORD fvf; /* the hash table key, if this shader represents an FVF */
    struct gpu_shader *gpu;
    const struct shader_info *info;
    DWORD *code, *declaration;
    uint32_t code_size;
    uint32_t registers_read; /* one past the highest constant register that the code addresses directly */
    uint32_t stages_read;    /* one past the last stage whose coordinates a pixel shader reads */
    bool indexes_registers, uses_bumps;

    struct vertex_format format;
    struct cached_layout {
        uint32_t key;
        const struct gpu_vertex_layout *layout;
    } layouts[CACHED_LAYOUTS];
};

/* declaration.c */
void fvf_read(DWORD fvf, struct vertex_format *format);
bool declaration_read(const DWORD *tokens, struct vertex_format *format);
HRESULT declaration_set_constants(struct device *device, const DWORD *tokens);
unsigned vertex_element_length(const struct vertex_element *element); /* in components */

/* Uses the device's D3DTSS_TEXCOORDINDEX for the first `stages` texture stages. Returns NULL when out of memory. */
const struct gpu_vertex_layout *vertex_layout_for(struct device *device, struct shader *shader, unsigned stages,
                                                  bool tweens);

/* shader.c */
struct shader *vertex_shader_find(struct device *device, DWORD handle_or_fvf); /* NULL for an invalid handle */
void shaders_free(struct device *device);
/* Called before and after the GPU device is replaced. shaders_restore() returns false when out of memory. */
void shaders_evict(struct device *device);
bool shaders_restore(struct device *device);
