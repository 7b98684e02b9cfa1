/* What shaders may use on a device. These are pure functions of its capabilities. */
#pragma once

#include "gpu/capabilities.h"
#include "shader/shader.h"

struct gpu_shader_support {
    uint8_t model;   /* the highest, as a D3D_SHADER_MODEL */
    uint64_t offers; /* a mask of enum shader_requirement */
    uint32_t min_wave_size, max_wave_size;
};

struct gpu_shader_support gpu_shader_support(const struct gpu_capabilities *capabilities);
/* Names a feature that the shader needs and the device lacks, or returns NULL. */
const char *gpu_shader_missing_feature(const struct gpu_capabilities *capabilities, const struct shader_info *info);

/* For gpu/ itself. */
struct shader_features gpu_shader_features(const struct gpu_capabilities *capabilities);
