/* The meta shaders: the GLSL in shaders/ that gpu/ itself runs. Each reads its own struct from the push constants. */
#pragma once

#include "gpu/pipeline/shader.h"

enum meta_shader {
    META_COPY,
    META_DISPATCH_COUNT,
    META_FULLSCREEN,
    META_PRESENT,
    META_DEPTH_STENCIL,
    META_FILL,
    META_RESOLVE_DEPTH,
    META_RESOLVE_FLOAT,
    META_RESOLVE_SINT,
    META_RESOLVE_UINT,
    META_SUM,
    META_SAMPLES_TO_COLOUR,
    META_SAMPLES_TO_DEPTH,
    META_COUNT
};

/* Returns a meta shader, which is created on first use and owned by the device. */
struct gpu_shader *gpu_meta_shader(struct gpu_device *device, enum meta_shader which);
/* Creates a meta shader before it is needed. Running out of memory here does not lose the device. */
struct gpu_shader *gpu_precompile_meta_shader(struct gpu_device *device, enum meta_shader which);
/* The meta shader that has this code; META_COUNT if none has. A new one lists its accesses in declare.c. */
enum meta_shader gpu_meta_shader_of(const uint32_t *spirv);
/* Starts compiling all meta shaders, so that a later clear, copy or resolve does not wait. */
void gpu_precompile_meta_shaders(struct gpu_device *device);
