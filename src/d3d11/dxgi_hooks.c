/* The device's callbacks for DXGI: access to the immediate recorder for presents, and surface maps. */
#include "d3d11/context/methods.h"

static struct d3d11_context *immediate_of(struct com_object *device)
{
    return ((struct d3d11_device *)device)->immediate;
}

static struct gpu_recorder *borrow_recorder(struct com_object *device)
{
    struct d3d11_context *context = immediate_of(device);

    context->locked_for_dxgi = d3d11_lock(context);
    d3d11_suspend_predicate(context);
    return context->recorder;
}

static void return_recorder(struct com_object *device)
{
    struct d3d11_context *context = immediate_of(device), *locked = context->locked_for_dxgi;

    d3d11_resume_predicate(context);
    d3d11_collect_garbage(context);
    d3d11_unlock(&locked);
}

static void unbind_render_target(struct com_object *device, struct com_object *resource)
{
    struct d3d11_context *context = immediate_of(device);
    struct d3d11_range range = d3d11_whole_resource((struct d3d11_resource *)resource);

    D3D11_LOCK(context);
    d3d11_unbind_outputs(context, &range, NULL);
}

static HRESULT map(struct com_object *object, UINT subresource, UINT flags, DXGI_MAPPED_RECT *rect)
{
    struct d3d11_resource *resource = (struct d3d11_resource *)object;
    /* DXGI_MAP_READ, DXGI_MAP_WRITE and their union equal D3D11_MAP_READ, _WRITE and _READ_WRITE. */
    D3D11_MAP kind = flags & DXGI_MAP_DISCARD ? D3D11_MAP_WRITE_DISCARD : flags & (DXGI_MAP_READ | DXGI_MAP_WRITE);
    D3D11_MAPPED_SUBRESOURCE mapped = {0};
    HRESULT result = d3d11_Map(resource->child.device->immediate, resource, subresource, kind, 0, &mapped);

    *rect = (DXGI_MAPPED_RECT){(INT)mapped.RowPitch, mapped.pData};
    return result;
}

static void unmap(struct com_object *object, UINT subresource)
{
    struct d3d11_resource *resource = (struct d3d11_resource *)object;

    d3d11_Unmap(resource->child.device->immediate, resource, subresource);
}

const struct dxgi_device_hooks d3d11_dxgi_hooks = {
    .create_buffer = d3d11_create_dxgi_buffer,
    .borrow_recorder = borrow_recorder,
    .return_recorder = return_recorder,
    .unbind_render_target = unbind_render_target,
    .map = map,
    .unmap = unmap,
};
