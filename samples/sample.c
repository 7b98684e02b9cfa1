#include "sample.h"

#include <d3dcompiler.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void sample_try(HRESULT result, const char *call)
{
    if (FAILED(result)) {
        printf("%s failed with %#lx.\n", call, result);
        exit(EXIT_FAILURE);
    }
}

HWND sample_window(const char *title)
{
    const DWORD style = WS_OVERLAPPEDWINDOW | WS_VISIBLE;
    RECT outer = {0, 0, WIDTH, HEIGHT};

    RegisterClassA(&(WNDCLASSA){.lpfnWndProc = DefWindowProcA, .lpszClassName = "sample"});
    AdjustWindowRect(&outer, style, FALSE);
    return CreateWindowA("sample", title, style, 0, 0, outer.right - outer.left, outer.bottom - outer.top, NULL, NULL,
                         NULL, NULL);
}

void sample_cube(struct vertex vertices[CUBE_VERTEX_COUNT])
{
    static const float corners[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};

    for (unsigned i = 0; i < CUBE_VERTEX_COUNT; i++) {
        unsigned axis = i / 12;
        float side = i / 6 % 2 ? 1 : -1;
        const float *corner = corners[i % 6];
        struct vertex *vertex = &vertices[i];

        *vertex = (struct vertex){.uv = {corner[0], corner[1]}};
        vertex->position[axis] = vertex->normal[axis] = side;
        vertex->position[(axis + 1) % 3] = (2 * corner[0] - 1) * side;
        vertex->position[(axis + 2) % 3] = 2 * corner[1] - 1;
    }
}

void sample_checker(uint32_t *bgra_texels, unsigned row_pitch)
{
    for (unsigned y = 0; y < CHECKER_SIZE; y++) {
        for (unsigned x = 0; x < CHECKER_SIZE; x++)
            bgra_texels[y * row_pitch / 4 + x] = (x ^ y) & 16 ? 0xfff0e6d2 : 0xffd2502d;
    }
}

struct matrix sample_cube_placement(unsigned index)
{
    unsigned column = index % 5, row = index / 5;
    float turn = 0.6f + 0.9f * (float)index, size = 0.7f, c = size * cosf(turn), s = size * sinf(turn);

    return (struct matrix){
        {{c, 0, -s, 0}, {0, size, 0, 0}, {s, 0, c, 0}, {3 * (float)column - 6, -2.4f, 6 + 3 * (float)row, 1}}};
}

/* The projection is shifted so that the horizon lies above the middle of the frame. */
struct matrix sample_projection(void)
{
    const float zoom = 1.7f, nearest = 1, farthest = 50, depth = farthest / (farthest - nearest);

    return (struct matrix){
        {{zoom * HEIGHT / WIDTH, 0, 0, 0}, {0, zoom, 0, 0}, {0, 0.4f, depth, 1}, {0, 0, -nearest * depth, 0}}};
}

static const char hlsl[] =
    "cbuffer constants { row_major float4x4 world, projection; float4 fog; float2 fog_range; };\n"
    "Texture2D checker;\n"
    "SamplerState bilinear;\n"
    "struct corner { float4 position : SV_Position; float2 uv : UV; float light : LIGHT; };\n"
    "corner vertex(float4 position : POSITION, float3 normal : NORMAL, float2 uv : UV) {\n"
    "    float sun = -dot(normalize(mul(normal, (float3x3)world)), float3(0.36, -0.8, 0.48));\n"
    "    corner c = {mul(mul(position, world), projection), uv, saturate(0.25 + max(sun, 0))};\n"
    "    return c;\n"
    "}\n"
    "float4 pixel(corner c) : SV_Target {\n"
    "    float depth = (c.position.w - fog_range.x) / (fog_range.y - fog_range.x);\n"
    "    return lerp(checker.Sample(bilinear, c.uv) * c.light, fog, saturate(depth));\n"
    "}\n";

ID3DBlob *sample_compile(const char *function, const char *profile)
{
    ID3DBlob *code;

    TRY(D3DCompile(hlsl, sizeof(hlsl) - 1, NULL, NULL, NULL, function, profile, 0, 0, &code, NULL));
    return code;
}

struct constants sample_constants(unsigned cube)
{
    return (struct constants){
        .world = sample_cube_placement(cube),
        .projection = sample_projection(),
        .fog = {(FOG_COLOUR >> 16 & 255) / 255.0f, (FOG_COLOUR >> 8 & 255) / 255.0f, (FOG_COLOUR & 255) / 255.0f, 1},
        .fog_range = {FOG_START, FOG_END},
    };
}
