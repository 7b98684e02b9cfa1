#include "d3d11/device.h"
#include "interop/faces.h"

/* Handles Direct3D 10 too, whose interfaces belong to the same COM objects. */
struct backing d3d11_backing(struct com_object *object)
{
    if (com_find_interface(object, &IID_ID3D11Device))
        return (struct backing){.device = ((struct d3d11_device *)object)->gpu};
    if (com_find_interface(object, &IID_ID3D11Texture1D) || com_find_interface(object, &IID_ID3D11Texture2D) ||
        com_find_interface(object, &IID_ID3D11Texture3D))
        return (struct backing){.image = ((struct d3d11_child *)object)->gpu};
    return (struct backing){0};
}
