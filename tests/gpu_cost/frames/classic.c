/* A game of Direct3D 8's time: a reflection and projected shadows in textures, light maps that change, streamed
 * particles, water and a glow that copy the back buffer, and a HUD. All targets share one depth buffer. */
#include "gpu_cost/frame.h"

enum { Z = FIRST_RESOURCE, MATERIAL, LIGHT_MAP, STREAM, REFLECTION, SHADOW_A, SHADOW_B, SCREEN_COPY, GLOW_A, GLOW_B };

struct frame classic_frame = {
    .name = "classic",
    .apis = "d3d8",
    .constants = MAPPED_CONSTANTS,
    .presents = true,
    .resources =
        {
            [Z] = {SCREEN, DEPTH | UNSAMPLED, DXGI_FORMAT_R24_UNORM_X8_TYPELESS},
            [MATERIAL... LIGHT_MAP] = {256, 256, 0, DXGI_FORMAT_B8G8R8A8_UNORM},
            [STREAM] = {1 << 16, 0, VERTICES | DYNAMIC},
            [REFLECTION] = {HALF_SCREEN, COLOUR, DXGI_FORMAT_B8G8R8A8_UNORM},
            [SHADOW_A... SHADOW_B] = {128, 128, COLOUR, DXGI_FORMAT_B8G8R8A8_UNORM},
            [SCREEN_COPY] = {SCREEN, COLOUR, BACK_BUFFER_FORMAT},
            [GLOW_A... GLOW_B] = {256, 256, COLOUR, DXGI_FORMAT_B8G8R8A8_UNORM},
        },
    .passes =
        {
            {DRAW, {REFLECTION}, Z, {MATERIAL, LIGHT_MAP}, .draws = 60, .clears = true},
            {DRAW,
             {BACK_BUFFER},
             Z,
             {MATERIAL, LIGHT_MAP},
             .draws = 150,
             .updates = {{LIGHT_MAP, 3, 16}},
             .clears = true},
            {DRAW, {SHADOW_A}, .draws = 4, .clears = true},
            {DRAW, {BACK_BUFFER}, Z, {SHADOW_A}, .draws = 2, .depth_use = TESTS_DEPTH, .blends = true},
            {DRAW, {SHADOW_B}, .draws = 4, .clears = true},
            {DRAW, {BACK_BUFFER}, Z, {SHADOW_B}, .draws = 2, .depth_use = TESTS_DEPTH, .blends = true},
            {DRAW, {BACK_BUFFER}, Z, {MATERIAL}, .vertices = STREAM, .draws = 20, .updates = {{STREAM, 20, 1024}}},
            {COPY, .inputs = {BACK_BUFFER}, .outputs = {SCREEN_COPY}},
            {DRAW, {BACK_BUFFER}, Z, {REFLECTION, SCREEN_COPY}, .draws = 4},
            {DRAW,
             {BACK_BUFFER},
             Z,
             {MATERIAL},
             .vertices = STREAM,
             .draws = 20,
             .updates = {{STREAM, 20, 1024}},
             .depth_use = TESTS_DEPTH,
             .blends = true},
            {COPY, .inputs = {BACK_BUFFER}, .outputs = {SCREEN_COPY}},
            {DRAW, {GLOW_A}, .inputs = {SCREEN_COPY}},
            {DRAW, {GLOW_B}, .inputs = {GLOW_A}},
            {DRAW, {GLOW_A}, .inputs = {GLOW_B}},
            {DRAW, {BACK_BUFFER}, .inputs = {GLOW_A}, .blends = true},
            {DRAW,
             {BACK_BUFFER},
             .inputs = {MATERIAL},
             .vertices = STREAM,
             .draws = 20,
             .updates = {{STREAM, 20, 1024}},
             .blends = true},
        },
};
