#include "d3d12/resource/resource.h"
#include "interop/faces.h"

struct behind behind_d3d12(struct com_object *object)
{
    if (com_find_interface(object, &IID_ID3D12Device))
        return (struct behind){.device = ((struct d3d12_device *)object)->gpu};
    if (com_find_interface(object, &IID_ID3D12Resource))
        return (struct behind){.image = ((struct d3d12_resource *)object)->image};
    return (struct behind){0};
}
