/* Every scene paints one 2x2 cell per draw, so a frame read back shows whether each draw ran with the right state. */
#pragma once

#define WIDL_C_INLINE_WRAPPERS
#include <stdbool.h>
#include <stdint.h>
#include <windows.h>

enum {
    COLUMNS = 128,
    ROWS = 64,
    DRAWS = COLUMNS * ROWS,
    WIDTH = COLUMNS * 2,
    HEIGHT = ROWS * 2,
    TEXTURES = 256,
    MESHES = 64,
    MATERIALS = 32,
    FIRST_USES = 64,
    SCALE = 10,
    MAX_TEXTURES = SCALE * TEXTURES,
    MAX_MESHES = SCALE * MESHES,
    MAX_MATERIALS = SCALE * MATERIALS,
    DRAWS_PER_TEXTURE = 8, /* of sprites */
    STREAM_QUADS = 4096,
};

/* The default counts, unless --scale multiplies them by SCALE or --instructions uses fewer draws. */
extern unsigned draw_count, texture_count, mesh_count, material_count;

/* Colours are 0xAARRGGBB throughout. */
struct draw {
    float x, y; /* the cell's lower left corner in clip space */
    uint32_t tint;
    unsigned texture[4], mesh, material;
};

struct vertex {
    float x, y, z;
    uint32_t colour;
    float u, v;
};

struct scene {
    const char *name;
    void (*load)(void);
    void (*frame)(const struct draw *draws, unsigned number);
    uint32_t (*expected)(const struct draw *draws, unsigned index);
    bool first_use; /* each frame is short and uses a shader or state for the first time */
};

struct api {
    const char *name;
    void (*open)(HWND window);
    void (*begin)(void);
    void (*read_back)(uint32_t pixels[HEIGHT][WIDTH]); /* waits for the GPU */
    void (*present)(void);
    const struct scene *scenes;
};

extern const struct api d3d8_api, d3d11_api, d3d12_api, vulkan_api;
extern const struct vertex quad[4];
extern const uint16_t quad_indices[6];
extern uint32_t seed;

#define CELL_WIDTH (2.0f / COLUMNS)
#define CELL_HEIGHT (2.0f / ROWS)
#define CHECK(call) check(call, #call)

void check(HRESULT result, const char *call);
void *entry_point(const char *dll, const char *name);
uint32_t scramble(uint32_t value);
uint32_t texture_colour(unsigned texture);
uint32_t modulate(uint32_t a, uint32_t b);
void unpack(uint32_t colour, float rgba[4]);

/* Calls `record` with 0 on this thread and with 1 on another, and waits for both. */
void on_two_threads(void (*record)(unsigned half, const struct draw *draws), const struct draw *draws);

/* steps.c: how many instructions of a DLL run on this thread during `run`. */
uint64_t count_instructions(const void *module, void (*run)(void));

/* hlsl.c: the shaders and constants that Direct3D 11 and 12 share. */
struct constants {
    float place[4], tint[4], lights[8][4];
};

struct bytecode {
    const void *data;
    size_t size;
};

struct bytecode vertex_shader(unsigned variant);
struct bytecode pixel_shader(unsigned variant, bool dual_source);
struct bytecode compute_shader(void); /* fills a texture of 16 x 16 with the tint */
unsigned shade(unsigned variant);
void write_constants(void *destination, const struct draw *draw);
uint32_t shaded(uint32_t tint, const unsigned texture[4], unsigned variant);
uint32_t expect_tint(const struct draw *draws, unsigned index);
uint32_t expect_textures(const struct draw *draws, unsigned index);
uint32_t expect_material(const struct draw *draws, unsigned index);
uint32_t expect_stream(const struct draw *draws, unsigned index);
void write_sprite(struct vertex out[4], const struct draw *draw);
extern const unsigned first_textures[4];
