/* Targets for translating a program with no device. */
#pragma once

#include "shader/shader.h"

/* Together, these styles cover every shader_source. */
enum binding_style { LIKE_DIRECT3D_11, BY_DESCRIPTORS, BY_ROOT, BINDING_STYLE_COUNT };

/* Free `locations` with memory_free(). */
struct shader_target make_target(const struct shader_info *info, enum binding_style style);
