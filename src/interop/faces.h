/* Maps a face's COM object to its gpu/ object. Each face has a file, since d3d8.h conflicts with the other headers. */
#pragma once

#include "base/com.h"
#include "gpu/resource/image.h"

/* At most one member is set. */
struct gpu_objects {
    struct gpu_device *device;
    struct gpu_image *image;
};

struct gpu_objects d3d8_gpu_objects(struct com_object *object);
struct gpu_objects d3d11_gpu_objects(struct com_object *object);
struct gpu_objects d3d12_gpu_objects(struct com_object *object);
