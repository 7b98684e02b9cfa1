/*
 * Draws and dispatches. A single branch guards every slow path: the lock, the Direct3D 10 lock-out and the debug layer.
 */
#include "d3d11/context/methods.h"
#include "d3d11/debug/debug.h"

static NOINLINE bool before_work_slow(struct d3d11_context *context, struct d3d11_work work)
{
    if (d3d11_is_locked_out(context))
        return false;
    if (context->child.device->listener)
        d3d11_debug_before_work(context, &work);
    return true;
}

#define LOCK_FOR_WORK(context, ...) \
    D3D11_LOCK(context); \
    if (UNLIKELY(locked) && !before_work_slow(context, (struct d3d11_work){__VA_ARGS__})) \
    return

CONTEXT_METHOD(Draw, UINT count, UINT first)
{
    LOCK_FOR_WORK(context, .first = first, .count = count);
    gpu_draw(context->recorder, count, 1, first, 0);
}

CONTEXT_METHOD(DrawIndexed, UINT count, UINT first, INT base_vertex)
{
    LOCK_FOR_WORK(context, .is_indexed = true, .first = first, .count = count);
    gpu_draw_indexed(context->recorder, count, 1, first, base_vertex, 0);
}

CONTEXT_METHOD(DrawInstanced, UINT count, UINT instances, UINT first, UINT first_instance)
{
    LOCK_FOR_WORK(context, .first = first, .count = count);
    gpu_draw(context->recorder, count, instances, first, first_instance);
}

CONTEXT_METHOD(DrawIndexedInstanced, UINT count, UINT instances, UINT first, INT base_vertex, UINT first_instance)
{
    LOCK_FOR_WORK(context, .is_indexed = true, .first = first, .count = count);
    gpu_draw_indexed(context->recorder, count, instances, first, base_vertex, first_instance);
}

CONTEXT_METHOD(DrawAuto)
{
    LOCK_FOR_WORK(context, .is_indexed = false);
    const struct d3d11_resource *buffer = context->state->vertices[0].buffer;

    if (d3d11_gpu_object(context, buffer) && buffer->so_counter)
        gpu_record_draw_auto(context->recorder, buffer->so_counter);
    else
        reject(context->child.device, DRAW_AUTO_WITHOUT_SO_BUFFER);
}

CONTEXT_METHOD(Dispatch, UINT x, UINT y, UINT z)
{
    LOCK_FOR_WORK(context, .is_dispatch = true);
    if (UNLIKELY((x | y | z) > D3D11_CS_DISPATCH_MAX_THREAD_GROUPS_PER_DIMENSION))
        reject_with(context->child.device, DISPATCH_TOO_LARGE, "%u x %u x %u", x, y, z);
    else
        gpu_dispatch(context->recorder, x, y, z);
}

static void record_indirect(struct d3d11_context *context, enum gpu_indirect kind, struct d3d11_resource *arguments,
                            UINT offset, UINT size)
{
    LOCK_FOR_WORK(context, .is_dispatch = kind == GPU_INDIRECT_DISPATCH,
                  .is_indexed = kind == GPU_INDIRECT_DRAW_INDEXED);
    if (!d3d11_validate_child(context, arguments))
        return;
    if (!(arguments->desc.misc & D3D11_RESOURCE_MISC_DRAWINDIRECT_ARGS))
        reject(context->child.device, INDIRECT_BUFFER_INVALID);
    else if (offset % 4 || !range_fits(offset, size, arguments->desc.width))
        reject_with(context->child.device, INDIRECT_OFFSET_INVALID, "%u in %u bytes", offset, arguments->desc.width);
    else
        gpu_record_indirect(context->recorder, kind, arguments->child.gpu, offset);
}

CONTEXT_METHOD(DrawInstancedIndirect, struct d3d11_resource *arguments, UINT offset)
{
    record_indirect(context, GPU_INDIRECT_DRAW, arguments, offset, sizeof(VkDrawIndirectCommand));
}

CONTEXT_METHOD(DrawIndexedInstancedIndirect, struct d3d11_resource *arguments, UINT offset)
{
    record_indirect(context, GPU_INDIRECT_DRAW_INDEXED, arguments, offset, sizeof(VkDrawIndexedIndirectCommand));
}

CONTEXT_METHOD(DispatchIndirect, struct d3d11_resource *arguments, UINT offset)
{
    record_indirect(context, GPU_INDIRECT_DISPATCH, arguments, offset, sizeof(VkDispatchIndirectCommand));
}
