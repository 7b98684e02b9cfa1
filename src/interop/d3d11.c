#include "d3d11/device.h"
#include "interop/faces.h"

/* Handles Direct3D 10 too, whose interfaces belong to the same COM objects. */
struct behind behind_d3d11(struct com_object *object)
{
    if (com_find_interface(object, &IID_ID3D11Device))
        return (struct behind){.device = ((struct d3d11_device *)object)->gpu};
    if (com_find_interface(object, &IID_ID3D11Texture1D) || com_find_interface(object, &IID_ID3D11Texture2D) ||
        com_find_interface(object, &IID_ID3D11Texture3D))
        return (struct behind){.image = ((struct d3d11_child *)object)->gpu};
    return (struct behind){0};
}
