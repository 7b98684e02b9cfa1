#include "d3d11/device.h"
#include "interop/faces.h"

/* Handles Direct3D 10 too, whose interfaces belong to the same COM objects. */
struct gpu_objects d3d11_gpu_objects(struct com_object *object)
{
    if (com_find_interface(object, &IID_ID3D11Device))
        return (struct gpu_objects){.device = ((struct d3d11_device *)object)->gpu};
    if (com_find_interface(object, &IID_ID3D11Texture1D) || com_find_interface(object, &IID_ID3D11Texture2D) ||
        com_find_interface(object, &IID_ID3D11Texture3D))
        return (struct gpu_objects){.image = ((struct d3d11_child *)object)->gpu};
    return (struct gpu_objects){0};
}
