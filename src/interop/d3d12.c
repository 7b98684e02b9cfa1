#include "d3d12/resource/resource.h"
#include "interop/faces.h"

struct backing d3d12_backing(struct com_object *object)
{
    if (com_find_interface(object, &IID_ID3D12Device))
        return (struct backing){.device = ((struct d3d12_device *)object)->gpu};
    if (com_find_interface(object, &IID_ID3D12Resource))
        return (struct backing){.image = ((struct d3d12_resource *)object)->image};
    return (struct backing){0};
}
