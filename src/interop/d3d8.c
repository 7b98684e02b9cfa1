#include "d3d8/device.h"
#include "d3d8/resource/texture.h"
#include "interop/faces.h"

struct backing d3d8_backing(struct com_object *object)
{
    const struct texture *texture = (const struct texture *)object;

    if (com_find_interface(object, &IID_IDirect3DDevice8))
        return (struct backing){.device = ((struct device *)object)->gpu};
    if (com_find_interface(object, &IID_IDirect3DBaseTexture8) && texture->desc.pool == D3DPOOL_DEFAULT)
        return (struct backing){.image = texture->image};
    return (struct backing){0};
}
