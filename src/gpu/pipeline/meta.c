#include "gpu/pipeline/meta.h"

#include "gpu/core.h"

#include "copy.comp.h"
#include "dispatch_count.comp.h"
#include "fullscreen.vert.h"
#include "depth_stencil.comp.h"
#include "fill.comp.h"
#include "present.frag.h"
#include "resolve_depth.frag.h"
#include "resolve_float.frag.h"
#include "resolve_sint.frag.h"
#include "resolve_uint.frag.h"
#include "samples_to_colour.frag.h"
#include "samples_to_depth.frag.h"
#include "sum.comp.h"

#define META(code, ...) \
    { \
        .spirv = (code), .spirv_size = sizeof(code), .info = &(const struct shader_info) \
        { \
            __VA_ARGS__ \
        } \
    }

static const struct gpu_shader_desc meta_shaders[META_COUNT] = {
    [META_COPY] = META(copy_comp, .stage = SHADER_COMPUTE),
    [META_DISPATCH_COUNT] = META(dispatch_count_comp, .stage = SHADER_COMPUTE),
    [META_FULLSCREEN] = META(fullscreen_vert, .stage = SHADER_VERTEX),
    [META_PRESENT] = META(present_frag, .stage = SHADER_PIXEL, .output_locations = 1),
    [META_DEPTH_STENCIL] = META(depth_stencil_comp, .stage = SHADER_COMPUTE),
    [META_FILL] = META(fill_comp, .stage = SHADER_COMPUTE),
    [META_RESOLVE_DEPTH] = META(resolve_depth_frag, .stage = SHADER_PIXEL),
    [META_RESOLVE_FLOAT] = META(resolve_float_frag, .stage = SHADER_PIXEL, .output_locations = 1),
    [META_RESOLVE_SINT] = META(resolve_sint_frag, .stage = SHADER_PIXEL, .output_locations = 1),
    [META_RESOLVE_UINT] = META(resolve_uint_frag, .stage = SHADER_PIXEL, .output_locations = 1),
    [META_SAMPLES_TO_COLOUR] = META(samples_to_colour_frag, .stage = SHADER_PIXEL, .output_locations = 1),
    [META_SAMPLES_TO_DEPTH] = META(samples_to_depth_frag, .stage = SHADER_PIXEL),
    [META_SUM] = META(sum_comp, .stage = SHADER_COMPUTE),
};

enum meta_shader gpu_meta_shader_of(const uint32_t *spirv)
{
    enum meta_shader which = 0;

    while (which < META_COUNT && meta_shaders[which].spirv != spirv)
        which++;
    return which;
}

struct gpu_shader *gpu_precompile_meta_shader(struct gpu_device *device, enum meta_shader which)
{
    struct gpu_shader *shader = device->meta_shaders[which];

    if (shader)
        return shader;
    mutex_lock(&device->meta_lock);
    shader = device->meta_shaders[which];
    if (!shader)
        gpu_shader_create(device, &meta_shaders[which], &shader);
    device->meta_shaders[which] = shader;
    mutex_unlock(&device->meta_lock);
    return shader;
}

struct gpu_shader *gpu_meta_shader(struct gpu_device *device, enum meta_shader which)
{
    struct gpu_shader *shader = gpu_precompile_meta_shader(device, which);

    if (!shader)
        gpu_lose_device_for_memory(device, "create a meta shader");
    return shader;
}

void gpu_precompile_meta_shaders(struct gpu_device *device)
{
    for (enum meta_shader which = 0; which < META_COUNT; which++)
        gpu_precompile_meta_shader(device, which);
}
