/* What lies behind an object of each face. Direct3D 8's headers exclude the others', so each has a file. */
#pragma once

#include "base/com.h"
#include "gpu/resource/image.h"

/* At most one is set. */
struct behind {
    struct gpu_device *device;
    struct gpu_image *image;
};

struct behind behind_d3d8(struct com_object *object);
struct behind behind_d3d11(struct com_object *object);
struct behind behind_d3d12(struct com_object *object);
