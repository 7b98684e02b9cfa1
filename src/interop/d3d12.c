#include "d3d12/resource/resource.h"
#include "interop/faces.h"

struct gpu_objects d3d12_gpu_objects(struct com_object *object)
{
    if (com_find_interface(object, &IID_ID3D12Device))
        return (struct gpu_objects){.device = ((struct d3d12_device *)object)->gpu};
    if (com_find_interface(object, &IID_ID3D12Resource))
        return (struct gpu_objects){.image = ((struct d3d12_resource *)object)->image};
    return (struct gpu_objects){0};
}
