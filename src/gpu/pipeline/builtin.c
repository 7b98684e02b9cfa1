/* The meta shaders: the GLSL in shaders/ that gpu/ itself runs. Each reads its own struct from the push constants. */
#include "gpu/pipeline/compiled.h"

#include "copy.comp.h"
#include "counted.comp.h"
#include "cover.vert.h"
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

#define BUILTIN(code, ...) \
    { \
        .spirv = (code), .spirv_size = sizeof(code), .info = &(const struct shader_info) \
        { \
            __VA_ARGS__ \
        } \
    }

static const struct gpu_shader_desc builtins[BUILTIN_COUNT] = {
    [BUILTIN_COPY] = BUILTIN(copy_comp, .stage = SHADER_COMPUTE),
    [BUILTIN_COUNTED] = BUILTIN(counted_comp, .stage = SHADER_COMPUTE),
    [BUILTIN_COVER] = BUILTIN(cover_vert, .stage = SHADER_VERTEX),
    [BUILTIN_PRESENT] = BUILTIN(present_frag, .stage = SHADER_PIXEL, .output_locations = 1),
    [BUILTIN_DEPTH_STENCIL] = BUILTIN(depth_stencil_comp, .stage = SHADER_COMPUTE),
    [BUILTIN_FILL] = BUILTIN(fill_comp, .stage = SHADER_COMPUTE),
    [BUILTIN_RESOLVE_DEPTH] = BUILTIN(resolve_depth_frag, .stage = SHADER_PIXEL),
    [BUILTIN_RESOLVE_FLOAT] = BUILTIN(resolve_float_frag, .stage = SHADER_PIXEL, .output_locations = 1),
    [BUILTIN_RESOLVE_SINT] = BUILTIN(resolve_sint_frag, .stage = SHADER_PIXEL, .output_locations = 1),
    [BUILTIN_RESOLVE_UINT] = BUILTIN(resolve_uint_frag, .stage = SHADER_PIXEL, .output_locations = 1),
    [BUILTIN_SAMPLES_TO_COLOUR] = BUILTIN(samples_to_colour_frag, .stage = SHADER_PIXEL, .output_locations = 1),
    [BUILTIN_SAMPLES_TO_DEPTH] = BUILTIN(samples_to_depth_frag, .stage = SHADER_PIXEL),
    [BUILTIN_SUM] = BUILTIN(sum_comp, .stage = SHADER_COMPUTE),
};

struct gpu_shader *gpu_prepare_builtin(struct gpu_device *device, enum builtin_shader which)
{
    struct gpu_shader *shader = device->builtins[which];

    if (shader)
        return shader;
    mutex_lock(&device->builtin_lock);
    shader = device->builtins[which];
    if (!shader)
        gpu_shader_create(device, &builtins[which], &shader);
    device->builtins[which] = shader;
    mutex_unlock(&device->builtin_lock);
    return shader;
}

struct gpu_shader *gpu_builtin(struct gpu_device *device, enum builtin_shader which)
{
    struct gpu_shader *shader = gpu_prepare_builtin(device, which);

    if (!shader)
        gpu_give_up(device, "create a built-in shader");
    return shader;
}

void gpu_prepare_builtins(struct gpu_device *device)
{
    for (enum builtin_shader which = 0; which < BUILTIN_COUNT; which++)
        gpu_prepare_builtin(device, which);
}
