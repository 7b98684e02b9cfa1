/* Signatures: what each register of a stage's interface holds, and which of them become Vulkan locations. */
#pragma once

#include "shader/container.h"

/* A signature is empty if the container lacks its part. Semantic names point into the container. */
struct shader_signature signature_read_inputs(struct arena *arena, const struct container *container);
void signature_read_all(struct arena *arena, const struct container *container, struct shader_info *info);

/* The element that holds a component of a register, or null. */
const struct shader_element *signature_find(const struct shader_signature *signature, uint32_t stream,
                                            uint32_t register_index, uint32_t component);

static inline bool is_tessellation_factor(uint32_t system_value)
{
    return system_value >= SYSTEM_QUAD_EDGE && system_value <= SYSTEM_LINE_DENSITY;
}

/* Whether an element is passed at its register's Vulkan location. Other elements are built-ins only. */
bool signature_input_has_location(enum shader_stage stage, const struct shader_element *element);
bool signature_output_has_location(const struct shader_element *element);

/* A tessellation factor's index in Vulkan's TessLevelOuter or TessLevelInner array. */
struct tessellation_factor {
    bool inner;
    uint32_t index;
};

struct tessellation_factor signature_tessellation_factor(const struct shader_element *element);
