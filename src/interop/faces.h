/* Maps a face's COM object to its gpu/ object. Each face has a file, since d3d8.h conflicts with the other headers. */
#pragma once

#include "base/com.h"
#include "gpu/resource/image.h"

/* At most one member is set. */
struct backing {
    struct gpu_device *device;
    struct gpu_image *image;
};

struct backing d3d8_backing(struct com_object *object);
struct backing d3d11_backing(struct com_object *object);
struct backing d3d12_backing(struct com_object *object);
