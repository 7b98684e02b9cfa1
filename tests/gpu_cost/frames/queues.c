/* Three queues: textures stream in on the copy queue, and ambient occlusion and light culling run on the compute queue
 * while the graphics queue draws shadows. */
#include "gpu_cost/frame.h"

enum { MATERIAL = FIRST_RESOURCE, GEOMETRY, Z, SHADOW, RAW_OCCLUSION, OCCLUSION, LIGHT_GRID, LIT };

struct frame queues_frame = {
    .name = "queues",
    .apis = "d3d12",
    .constants = MAPPED_CONSTANTS,
    .presents = true,
    .has_narrow_states = true,
    .resources =
        {
            [MATERIAL] = {1024, 1024, STREAMED, DXGI_FORMAT_R8G8B8A8_UNORM_SRGB},
            [GEOMETRY] = {1 << 20, 0, VERTICES | STREAMED | UNSAMPLED},
            [Z] = {SCREEN, DEPTH, DXGI_FORMAT_R32_FLOAT},
            [SHADOW] = {SHADOW_MAP, DEPTH, DXGI_FORMAT_R32_FLOAT},
            [RAW_OCCLUSION... OCCLUSION] = {SCREEN, STORAGE, DXGI_FORMAT_R8_UNORM},
            [LIGHT_GRID] = {1 << 18, 0, STORAGE},
            [LIT] = {SCREEN, COLOUR, DXGI_FORMAT_R16G16B16A16_FLOAT},
        },
    .passes =
        {
            {UPLOAD, .draws = 4, .updates = {{MATERIAL, 4, 256}, {GEOMETRY, 2, 1 << 16}}, .queue = COPY_QUEUE,
             .submits = true},
            {DRAW, .depth = Z, .draws = 80, .clears = true, .submits = true},
            {DISPATCH, .inputs = {Z}, .outputs = {RAW_OCCLUSION}, .queue = COMPUTE_QUEUE,
             .waits_for[GRAPHICS_QUEUE] = true},
            {DISPATCH, .inputs = {Z}, .outputs = {LIGHT_GRID}, .queue = COMPUTE_QUEUE},
            {DISPATCH, .inputs = {RAW_OCCLUSION}, .outputs = {OCCLUSION}, .queue = COMPUTE_QUEUE, .submits = true},
            {DRAW, .depth = SHADOW, .draws = 60, .clears = true, .submits = true},
            {DRAW,
             {LIT},
             Z,
             {MATERIAL, SHADOW, OCCLUSION, LIGHT_GRID},
             .vertices = GEOMETRY,
             .draws = 80,
             .depth_use = READ_ONLY_DEPTH,
             .clears = true,
             .waits_for = {[COMPUTE_QUEUE] = true, [COPY_QUEUE] = true}},
            {DRAW, {BACK_BUFFER}, .inputs = {LIT}},
        },
};
