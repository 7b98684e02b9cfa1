/* Maps a face's COM object to its gpu/ object. Each face has a file, since d3d8.h conflicts with the other headers. */
#pragma once

#include "base/com.h"
#include "gpu/resource/image.h"

/* At most one member is set. */
struct behind {
    struct gpu_device *device;
    struct gpu_image *image;
};

struct behind behind_d3d8(struct com_object *object);
struct behind behind_d3d11(struct com_object *object);
struct behind behind_d3d12(struct com_object *object);
