/* A deferred renderer: shadow maps, a G-buffer with occlusion queries, lighting, particles and bloom. It does not
 * present. */
#include "gpu_cost/frame.h"

enum {
    SHADOW_0 = FIRST_RESOURCE,
    SHADOW_1,
    SHADOW_2,
    ALBEDO,
    NORMALS,
    MOTION,
    EMISSION,
    Z,
    OCCLUSION,
    FOG,
    TILES,
    LIT,
    HISTORY,
    BLOOM_1,
    BLOOM_2,
    BLOOM_3,
    BLOOM_4,
    FINAL
};

struct frame deferred_frame = {
    .name = "deferred",
    .apis = "d3d11 d3d12",
    .resources =
        {
            [MESH] = {4096, 0, VERTICES | REPLACED | UNSAMPLED},
            [SHADOW_0... SHADOW_2] = {SHADOW_MAP, DEPTH, DXGI_FORMAT_R32_FLOAT},
            [ALBEDO] = {SCREEN, COLOUR, DXGI_FORMAT_R8G8B8A8_UNORM_SRGB},
            [NORMALS] = {SCREEN, COLOUR, DXGI_FORMAT_R10G10B10A2_UNORM},
            [MOTION] = {SCREEN, COLOUR, DXGI_FORMAT_R16G16_FLOAT},
            [EMISSION] = {SCREEN, COLOUR, DXGI_FORMAT_R16G16B16A16_FLOAT},
            [Z] = {SCREEN, DEPTH, DXGI_FORMAT_R32_FLOAT_X8X24_TYPELESS},
            [OCCLUSION] = {SCREEN, STORAGE, DXGI_FORMAT_R8_UNORM},
            [FOG... TILES] = {161, 100, STORAGE, DXGI_FORMAT_R16G16B16A16_FLOAT},
            [LIT... HISTORY] = {SCREEN, COLOUR | STORAGE, DXGI_FORMAT_R16G16B16A16_FLOAT},
            [BLOOM_1] = {HALF_SCREEN, COLOUR, DXGI_FORMAT_R11G11B10_FLOAT},
            [BLOOM_2] = {322, 208, COLOUR, DXGI_FORMAT_R11G11B10_FLOAT},
            [BLOOM_3... BLOOM_4] = {161, 104, COLOUR, DXGI_FORMAT_R11G11B10_FLOAT},
            [FINAL] = {SCREEN, COLOUR | STORAGE, DXGI_FORMAT_R8G8B8A8_UNORM},
        },
    .passes =
        {
            {DRAW, .depth = SHADOW_0, .draws = 40, .clears = true, .ends_list = true},
            {DRAW, .depth = SHADOW_1, .draws = 40, .clears = true, .ends_list = true},
            {DRAW, .depth = SHADOW_2, .draws = 40, .clears = true, .ends_list = true},
            {DRAW, {ALBEDO, NORMALS, MOTION, EMISSION}, Z, .draws = 100, .clears = true, .ends_list = true},
            {DRAW,
             {ALBEDO, NORMALS, MOTION, EMISSION},
             Z,
             .draws = 100,
             .queries = 20,
             .updates = {{MESH, 4}},
             .ends_list = true},
            {DISPATCH, .inputs = {Z, NORMALS}, .outputs = {OCCLUSION}},
            {DISPATCH, .inputs = {Z}, .outputs = {FOG}},
            {DISPATCH, .inputs = {Z}, .outputs = {TILES}, .ends_list = true},
            {DRAW, {LIT}, .inputs = {ALBEDO, NORMALS, OCCLUSION, SHADOW_0, SHADOW_1, SHADOW_2}, .clears = true},
            {DRAW, {LIT}, Z, {FOG, TILES, EMISSION}, .draws = 40, .updates = {{MESH, 4}}, .ends_list = true},
            {DISPATCH, .inputs = {LIT, MOTION}, .outputs = {HISTORY}},
            {DRAW, {BLOOM_1}, .inputs = {HISTORY}},
            {DRAW, {BLOOM_2}, .inputs = {BLOOM_1}},
            {DRAW, {BLOOM_3}, .inputs = {BLOOM_2}},
            {DRAW, {BLOOM_4}, .inputs = {BLOOM_3}},
            {DRAW, {FINAL}, .inputs = {HISTORY, BLOOM_4}},
        },
};
