/* What the three samples share. Each is an ordinary Direct3D program that shows one frame. */
#pragma once

#include <stdint.h>
#include <windows.h>

#include <unknwn.h>

enum { WIDTH = 640, HEIGHT = 480, CHECKER_SIZE = 64, CUBE_VERTEX_COUNT = 36 };

/* Ends the program if a call fails. */
#define TRY(call) sample_try(call, #call)
void sample_try(HRESULT result, const char *call);

HWND sample_window(const char *title);

struct vertex {
    float position[3], normal[3], uv[2];
};

/* Row by row, for row vectors, as Direct3D 8 has them. */
struct matrix {
    float m[4][4];
};

void sample_cube(struct vertex vertices[CUBE_VERTEX_COUNT]);
void sample_checker(uint32_t *bgra_texels, unsigned row_pitch);

/* The scene is a field of cubes in fog, seen from the origin. */
enum { CUBE_COUNT = 35, FOG_COLOUR = 0xff8ca6c0, FOG_START = 6, FOG_END = 26 };

struct matrix sample_cube_placement(unsigned index);
struct matrix sample_projection(void);

/* The shaders of Direct3D 11 and 12, "vertex" and "pixel", and their constants. */
struct constants {
    struct matrix world, projection;
    float fog[4], fog_range[4];
};

struct ID3D10Blob *sample_compile(const char *function, const char *profile);
struct constants sample_constants(unsigned cube);
