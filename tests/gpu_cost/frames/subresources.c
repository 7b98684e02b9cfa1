/* Work on the parts of textures: shadow cascades and a reflection probe in arrays, a copy of depth, exposure from
 * generated mips, and bloom down and up one texture's mips. */
#include "gpu_cost/frame.h"

enum {
    MATERIAL = FIRST_RESOURCE,
    PROBE_Z,
    Z,
    Z_COPY,
    SCENE,
    CASCADES,
    CASCADE_0,
    CASCADE_1,
    CASCADE_2,
    PROBE,
    FACE_0,
    FACE_1,
    FACE_2,
    LUMINANCE,
    LUMINANCE_0,
    BLOOM = LUMINANCE_0 + 5,
    BLOOM_0,
    BLOOM_1,
    BLOOM_2,
    BLOOM_3
};

struct frame subresources_frame = {
    .name = "subresources",
    .apis = "d3d11 d3d12",
    .constants = MAPPED_CONSTANTS,
    .presents = true,
    .has_narrow_states = true,
    .resources =
        {
            [MATERIAL] = {512, 512, 0, DXGI_FORMAT_R8G8B8A8_UNORM_SRGB},
            [PROBE_Z] = {256, 256, DEPTH | UNSAMPLED, DXGI_FORMAT_R32_FLOAT},
            [Z... Z_COPY] = {SCREEN, DEPTH, DXGI_FORMAT_R24_UNORM_X8_TYPELESS},
            [SCENE] = {SCREEN, COLOUR, DXGI_FORMAT_R11G11B10_FLOAT},
            [CASCADES] = {SHADOW_MAP, DEPTH, DXGI_FORMAT_R32_FLOAT, .layers = 3},
            [PROBE] = {256, 256, COLOUR, DXGI_FORMAT_R16G16B16A16_FLOAT, .layers = 3},
            [LUMINANCE] = {16, 16, COLOUR | GENERATES_MIPS, DXGI_FORMAT_R16_FLOAT, .levels = 5},
            [BLOOM] = {HALF_SCREEN, COLOUR, DXGI_FORMAT_R11G11B10_FLOAT, .levels = 4},
        },
    .passes =
        {
            {DRAW, .depth = CASCADE_0, .draws = 30, .clears = true},
            {DRAW, .depth = CASCADE_1, .draws = 30, .clears = true},
            {DRAW, .depth = CASCADE_2, .draws = 30, .clears = true, .ends_list = true},
            {DRAW, {FACE_0}, PROBE_Z, {MATERIAL, CASCADES}, .draws = 10, .clears = true},
            {DRAW, {FACE_1}, PROBE_Z, {MATERIAL, CASCADES}, .draws = 10, .clears = true},
            {DRAW, {FACE_2}, PROBE_Z, {MATERIAL, CASCADES}, .draws = 10, .clears = true, .ends_list = true},
            {DRAW, {SCENE}, Z, {MATERIAL, CASCADES, PROBE}, .draws = 80, .clears = true},
            {COPY, .inputs = {Z}, .outputs = {Z_COPY}},
            {DRAW, {SCENE}, Z, {MATERIAL, Z_COPY}, .draws = 20, .depth_use = TESTS_DEPTH, .blends = true},
            {DRAW, {LUMINANCE_0}, .inputs = {SCENE}},
            {GENERATE_MIPS, .inputs = {LUMINANCE}},
            {DRAW, {BLOOM_0}, .inputs = {SCENE}},
            {DRAW, {BLOOM_1}, .inputs = {BLOOM_0}},
            {DRAW, {BLOOM_2}, .inputs = {BLOOM_1}},
            {DRAW, {BLOOM_3}, .inputs = {BLOOM_2}},
            {DRAW, {BLOOM_2}, .inputs = {BLOOM_3}, .blends = true},
            {DRAW, {BLOOM_1}, .inputs = {BLOOM_2}, .blends = true},
            {DRAW, {BLOOM_0}, .inputs = {BLOOM_1}, .blends = true},
            {DRAW, {BACK_BUFFER}, .inputs = {SCENE, BLOOM_0, LUMINANCE}},
        },
};
