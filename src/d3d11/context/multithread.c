/* ID3D11Multithread, the Direct3D 10 lock-out, and the decision whether a context's methods take its lock. */
#include "d3d11/context/methods.h"

bool d3d11_is_locked_out(struct d3d11_context *context)
{
    if (!context->has_d3d10_state || context->d3d10_call_depth)
        return false;
    reject(context->child.device, INTERFACE_LOCKED_OUT);
    return true;
}

void d3d11_update_needs_lock(struct d3d11_context *context)
{
    context->needs_lock = context->is_protected || context->has_d3d10_state || context->child.device->listener;
}

static void STDMETHODCALLTYPE multithread_Enter(struct d3d11_multithread *part)
{
    if (part->context->is_protected)
        EnterCriticalSection(&part->context->lock);
}

static void STDMETHODCALLTYPE multithread_Leave(struct d3d11_multithread *part)
{
    /* Tests ownership, not the flag, since protection may have been switched on or off since Enter. */
    if (part->context->lock.OwningThread == (HANDLE)(uintptr_t)GetCurrentThreadId())
        LeaveCriticalSection(&part->context->lock);
}

static BOOL STDMETHODCALLTYPE multithread_SetMultithreadProtected(struct d3d11_multithread *part, BOOL protects)
{
    struct d3d11_context *context = part->context;

    EnterCriticalSection(&context->lock);
    BOOL was_protected = context->is_protected;
    context->is_protected = protects;
    d3d11_update_needs_lock(context);
    LeaveCriticalSection(&context->lock);
    return was_protected;
}

static BOOL STDMETHODCALLTYPE multithread_GetMultithreadProtected(struct d3d11_multithread *part)
{
    return part->context->is_protected;
}

void d3d11_multithread_init(struct d3d11_multithread *part, struct com_object *owner, struct d3d11_context *context)
{
    static const ID3D11MultithreadVtbl vtable = {
        COM_UNKNOWN_METHODS,
        .Enter = COM_METHOD(multithread_Enter),
        .Leave = COM_METHOD(multithread_Leave),
        .SetMultithreadProtected = COM_METHOD(multithread_SetMultithreadProtected),
        .GetMultithreadProtected = COM_METHOD(multithread_GetMultithreadProtected),
    };

    com_part_init(&part->part, owner, &vtable);
    part->context = context;
}
