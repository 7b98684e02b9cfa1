#include "d3d8/device.h"
#include "d3d8/resource/texture.h"
#include "interop/faces.h"

struct gpu_objects d3d8_gpu_objects(struct com_object *object)
{
    const struct texture *texture = (const struct texture *)object;

    if (com_find_interface(object, &IID_IDirect3DDevice8))
        return (struct gpu_objects){.device = ((struct device *)object)->gpu};
    if (com_find_interface(object, &IID_IDirect3DBaseTexture8) && texture->desc.pool == D3DPOOL_DEFAULT)
        return (struct gpu_objects){.image = texture->image};
    return (struct gpu_objects){0};
}
