#include "d3d8/device.h"
#include "d3d8/resource/texture.h"
#include "interop/faces.h"

struct behind behind_d3d8(struct com_object *object)
{
    const struct texture *texture = (const struct texture *)object;

    if (com_find_interface(object, &IID_IDirect3DDevice8))
        return (struct behind){.device = ((struct device *)object)->gpu};
    if (com_find_interface(object, &IID_IDirect3DBaseTexture8) && texture->desc.pool == D3DPOOL_DEFAULT)
        return (struct behind){.image = texture->image};
    return (struct behind){0};
}
