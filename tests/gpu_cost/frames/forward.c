/* A tiled forward renderer with 4x MSAA: a depth prepass, light culling, a resolve for refraction, soft particles
 * that sample the depth that they test, and a second resolve. A profiler times each pass. */
#include "gpu_cost/frame.h"

enum {
    SHADOW = FIRST_RESOURCE,
    MATERIAL,
    LIGHTS,
    LIGHT_GRID,
    Z,
    SCENE,
    REFRACTION,
    RESOLVED,
    BLOOM_A,
    BLOOM_B,
    PARTICLES
};

struct frame forward_frame = {
    .name = "forward",
    .apis = "d3d11 d3d12 d3d12-enhanced",
    .constants = MAPPED_CONSTANTS,
    .presents = true,
    .has_timestamps = true,
    .has_narrow_states = true,
    .resources =
        {
            [SHADOW] = {SHADOW_MAP, DEPTH, DXGI_FORMAT_R32_FLOAT},
            [MATERIAL] = {512, 512, 0, DXGI_FORMAT_R8G8B8A8_UNORM_SRGB},
            [LIGHTS] = {1 << 14, 0, DYNAMIC},
            [LIGHT_GRID] = {1 << 18, 0, STORAGE},
            [Z] = {SCREEN, DEPTH, DXGI_FORMAT_R32_FLOAT, .samples = 4},
            [SCENE] = {SCREEN, COLOUR | UNSAMPLED, DXGI_FORMAT_R16G16B16A16_FLOAT, .samples = 4},
            [REFRACTION... RESOLVED] = {SCREEN, COLOUR, DXGI_FORMAT_R16G16B16A16_FLOAT},
            [BLOOM_A... BLOOM_B] = {HALF_SCREEN, COLOUR, DXGI_FORMAT_R11G11B10_FLOAT},
            [PARTICLES] = {1 << 16, 0, VERTICES | DYNAMIC | UNSAMPLED},
        },
    .passes =
        {
            {UPLOAD, .updates = {{LIGHTS, 1}}},
            {DRAW, .depth = Z, .draws = 80, .clears = true, .ends_list = true},
            {DISPATCH, .inputs = {Z, LIGHTS}, .outputs = {LIGHT_GRID}},
            {DRAW, .depth = SHADOW, .draws = 60, .clears = true, .ends_list = true},
            {DRAW,
             {SCENE},
             Z,
             {MATERIAL, SHADOW, LIGHTS, LIGHT_GRID},
             .draws = 80,
             .depth_use = TESTS_DEPTH,
             .clears = true},
            {DRAW, {SCENE}, Z, {MATERIAL}, .depth_use = TESTS_DEPTH, .ends_list = true, .submits = true},
            {RESOLVE, .inputs = {SCENE}, .outputs = {REFRACTION}},
            {DRAW, {SCENE}, Z, {MATERIAL, REFRACTION, LIGHTS, LIGHT_GRID}, .draws = 10, .blends = true},
            {DRAW,
             {SCENE},
             Z,
             {MATERIAL, Z},
             .vertices = PARTICLES,
             .draws = 20,
             .updates = {{PARTICLES, 20, 1024}},
             .depth_use = READ_ONLY_DEPTH,
             .blends = true,
             .ends_list = true},
            {RESOLVE, .inputs = {SCENE}, .outputs = {RESOLVED}},
            {DRAW, {BLOOM_A}, .inputs = {RESOLVED}},
            {DRAW, {BLOOM_B}, .inputs = {BLOOM_A}},
            {DRAW, {BLOOM_A}, .inputs = {BLOOM_B}},
            {DRAW, {BACK_BUFFER}, .inputs = {RESOLVED, BLOOM_A}},
            {DRAW, {BACK_BUFFER}, .inputs = {MATERIAL}, .draws = 10, .blends = true},
        },
};
