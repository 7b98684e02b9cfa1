/* A device's creation, its resets, its end, and the methods that belong nowhere else. */
#include "d3d8/device.h"

#include "base/log.h"
#include "base/settings.h"
#include "d3d8/resource/texture.h"
#include "d3d8/state/shader.h"

/* Control words of the x87 unit. Both round to nearest and raise no exceptions. */
enum { FPU_SINGLE = 0x7f, FPU_EXTENDED = 0x37f };

/* Gives the one before. */
static uint16_t set_fpu(uint16_t control)
{
    uint16_t before;

    __asm__ volatile("fnstcw %0; fnclex; fldcw %1" : "=m"(before) : "m"(control));
    return before;
}

/* Windows' retail runtime lets this pass, and games rely on that. */
static void check_thread(const struct device *device, const char *method)
{
    if (GetCurrentThreadId() != device->thread)
        refuse_with(NULL, &d3d8_refusals[OTHER_THREAD], "%s", method);
}

static void drop_targets(struct device *device)
{
    targets_set(device, NULL, NULL);
    if (device->auto_depth)
        resource_unbind(&device->auto_depth->texture->resource);
    device->auto_depth = NULL;
    if (device->swap_chain)
        com_drop(&device->swap_chain->com);
    device->swap_chain = NULL;
}

static HRESULT create_targets(struct device *device, D3DPRESENT_PARAMETERS *parameters)
{
    HRESULT result = chain_check(device, parameters);

    if (SUCCEEDED(result))
        result = screen_apply(device, parameters);
    if (SUCCEEDED(result))
        result = chain_create(device, parameters, &device->swap_chain);
    if (FAILED(result))
        return result;
    com_hold(&device->swap_chain->com);
    com_release(device->swap_chain);

    struct texture *back_buffer = device->swap_chain->buffers[0];
    if (parameters->EnableAutoDepthStencil) {
        struct texture_desc desc = back_buffer->desc;

        desc.format = parameters->AutoDepthStencilFormat;
        desc.usage = D3DUSAGE_DEPTHSTENCIL;
        desc.lockable = desc.format == D3DFMT_D16_LOCKABLE;
        result = surface_create_implicit(device, &desc, &device->auto_depth);
    }
    targets_set(device, back_buffer->surfaces, device->auto_depth);
    device->state.render[D3DRS_ZENABLE] = parameters->EnableAutoDepthStencil ? D3DZB_TRUE : D3DZB_FALSE;
    return result;
}

static bool default_pool_in_use(struct device *device)
{
    list_for_each (resource, &device->resources, struct resource, link) {
        if (resource->pool == D3DPOOL_DEFAULT && resource->com.references)
            return true;
    }
    return device->extra_swap_chains;
}

static HRESULT STDMETHODCALLTYPE device_ResourceManagerDiscardBytes(IDirect3DDevice8 *iface, DWORD bytes)
{
    ENTER_DEVICE(iface);

    list_for_each (resource, &device->resources, struct resource, link) {
        if (!bytes && resource->pool == D3DPOOL_MANAGED && resource->type <= D3DRTYPE_CUBETEXTURE)
            texture_evict((struct texture *)resource);
    }
    return D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_Reset(IDirect3DDevice8 *iface, D3DPRESENT_PARAMETERS *parameters)
{
    ENTER_DEVICE(iface);

    check_thread(device, "Reset");
    if (!parameters)
        return reject(POINTER_MISSING);
    if (device->screen.status == D3DERR_DEVICELOST || gpu_device_is_lost(device->gpu))
        return D3DERR_DEVICELOST;
    device->screen.status = D3DERR_DEVICENOTRESET;
    if (default_pool_in_use(device))
        return reject(DEFAULT_POOL_IN_USE);

    device->in_scene = false;
    state_reset(device);
    drop_targets(device);
    device_ResourceManagerDiscardBytes(iface, 0);

    HRESULT result = create_targets(device, parameters);
    device->screen.status = FAILED(result) ? D3DERR_DEVICENOTRESET : D3D_OK;
    return result;
}

static HRESULT STDMETHODCALLTYPE device_TestCooperativeLevel(IDirect3DDevice8 *iface)
{
    struct device *device = (struct device *)iface;

    check_thread(device, "TestCooperativeLevel");
    return gpu_device_is_lost(device->gpu) ? D3DERR_DEVICELOST : device->screen.status;
}

static UINT STDMETHODCALLTYPE device_GetAvailableTextureMem(IDirect3DDevice8 *iface)
{
    ENTER_DEVICE(iface);
    uint64_t left = MIN(adapter_memory(device->adapter, true).size, 2047ull * MIB);

    list_for_each (resource, &device->resources, struct resource, link)
        left -= resource->pool == D3DPOOL_DEFAULT ? MIN(resource->size, left) : 0;
    return left & ~(MIB - 1);
}

static HRESULT STDMETHODCALLTYPE device_GetDirect3D(IDirect3DDevice8 *iface, IDirect3D8 **direct3d)
{
    com_get_parent(iface, (void **)direct3d);
    return direct3d ? D3D_OK : reject(POINTER_MISSING);
}

static HRESULT STDMETHODCALLTYPE device_GetDeviceCaps(IDirect3DDevice8 *iface, D3DCAPS8 *caps)
{
    return GIVE(caps, ((struct device *)iface)->caps);
}

static HRESULT STDMETHODCALLTYPE device_GetDisplayMode(IDirect3DDevice8 *iface, D3DDISPLAYMODE *mode)
{
    ENTER_DEVICE(iface);

    return GIVE(mode, screen_mode(&device->screen));
}

static HRESULT STDMETHODCALLTYPE device_GetCreationParameters(IDirect3DDevice8 *iface,
                                                              D3DDEVICE_CREATION_PARAMETERS *out)
{
    return GIVE(out, ((struct device *)iface)->creation);
}

static HRESULT set_in_scene(IDirect3DDevice8 *iface, bool in_scene)
{
    ENTER_DEVICE(iface);

    if (device->in_scene == in_scene)
        return reject(SCENE_ORDER);
    device->in_scene = in_scene;
    return D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_BeginScene(IDirect3DDevice8 *iface)
{
    return set_in_scene(iface, true);
}

static HRESULT STDMETHODCALLTYPE device_EndScene(IDirect3DDevice8 *iface)
{
    return set_in_scene(iface, false);
}

static HRESULT STDMETHODCALLTYPE device_SetClipStatus(IDirect3DDevice8 *iface, const D3DCLIPSTATUS8 *status)
{
    ENTER_DEVICE(iface);

    if (!status)
        return reject(POINTER_MISSING);
    device->clip_status = *status;
    return D3D_OK;
}

/* As with hardware vertex processing on Windows, draws leave it alone. */
static HRESULT STDMETHODCALLTYPE device_GetClipStatus(IDirect3DDevice8 *iface, D3DCLIPSTATUS8 *status)
{
    ENTER_DEVICE(iface);

    return GIVE(status, device->clip_status);
}

/* Every combination of states is drawn in one pass. */
static HRESULT STDMETHODCALLTYPE device_ValidateDevice(IDirect3DDevice8 *iface, DWORD *passes)
{
    return GIVE(passes, 1);
}

/* The first four belong to the runtime, which refuses them; S_FALSE means that the driver does not know the rest. */
static HRESULT STDMETHODCALLTYPE device_GetInfo(IDirect3DDevice8 *iface, DWORD id, void *info, DWORD size)
{
    return id < 4 ? E_FAIL : S_FALSE;
}

static HRESULT STDMETHODCALLTYPE device_DeletePatch(IDirect3DDevice8 *iface, UINT handle)
{
    log_unimplemented("Direct3D 8's patches");
    return D3DERR_INVALIDCALL;
}

static HRESULT STDMETHODCALLTYPE device_draw_patch(IDirect3DDevice8 *iface, UINT handle, const float *segments,
                                                   const void *info)
{
    return device_DeletePatch(iface, handle);
}

static BOOL CALLBACK fill_vtable(INIT_ONCE *once, void *argument, void **unused)
{
    struct IDirect3DDevice8Vtbl *vtable = argument;

    *vtable = (struct IDirect3DDevice8Vtbl){COM_UNKNOWN_METHODS, .DrawRectPatch = COM_METHOD(device_draw_patch),
                                            .DrawTriPatch = COM_METHOD(device_draw_patch)};
    METHOD(TestCooperativeLevel);
    METHOD(GetAvailableTextureMem);
    METHOD(ResourceManagerDiscardBytes);
    METHOD(GetDirect3D);
    METHOD(GetDeviceCaps);
    METHOD(GetDisplayMode);
    METHOD(GetCreationParameters);
    METHOD(Reset);
    METHOD(BeginScene);
    METHOD(EndScene);
    METHOD(SetClipStatus);
    METHOD(GetClipStatus);
    METHOD(ValidateDevice);
    METHOD(GetInfo);
    METHOD(DeletePatch);
    add_block_methods(vtable);
    add_buffer_methods(vtable);
    add_copy_methods(vtable);
    add_cursor_methods(vtable);
    add_draw_methods(vtable);
    add_process_methods(vtable);
    add_shader_methods(vtable);
    add_state_methods(vtable);
    add_swap_chain_methods(vtable);
    add_target_methods(vtable);
    add_texture_methods(vtable);
    return TRUE;
}

static void destroy(struct com_object *object)
{
    struct device *device = (struct device *)object;

    if (process_is_exiting())
        return;
    check_thread(device, "Release");
    if (device->recorder) {
        state_blocks_free(device);
        state_reset(device);
        drop_targets(device);
        shaders_free(device);
        draw_state_finish(device);
        gpu_recorder_destroy(device->recorder);
    }
    if (device->gpu)
        gpu_device_release(device->gpu);
    screen_leave(&device->screen);
    cursor_finish(&device->cursor);
    palettes_free(device);
    DeleteCriticalSection(&device->lock);
    memory_free(device);
}

static const struct com_class device_class = {
    .name = "IDirect3DDevice8",
    .interfaces = COM_INTERFACES({&IID_IDirect3DDevice8, 0}),
    .destroy = destroy,
};

static HRESULT start(struct device *device, D3DPRESENT_PARAMETERS *parameters)
{
    HRESULT result = chain_check(device, parameters);

    if (SUCCEEDED(result))
        result = d3d8_result(adapter_create_device(device->adapter, &device->gpu));
    if (FAILED(result))
        return result;
    device->recorder = gpu_recorder_create(device->gpu, false);
    if (!device->recorder || !draw_state_init(device))
        return E_OUTOFMEMORY;
    state_reset(device);
    return create_targets(device, parameters);
}

HRESULT device_create(struct com_object *direct3d, struct adapter *adapter,
                      const D3DDEVICE_CREATION_PARAMETERS *creation, D3DPRESENT_PARAMETERS *parameters,
                      IDirect3DDevice8 **out)
{
    static INIT_ONCE once = INIT_ONCE_STATIC_INIT;
    static struct IDirect3DDevice8Vtbl vtable;
    struct device *device = NEW(struct device);

    if (!device)
        return E_OUTOFMEMORY;
    InitOnceExecuteOnce(&once, fill_vtable, &vtable, NULL);
    com_init(&device->com, &device_class, &vtable, direct3d);
    InitializeCriticalSection(&device->lock);
    list_init(&device->resources);
    backing_store_init(&device->backings);
    device->adapter = adapter;
    device->creation = *creation;
    device->multithreaded = creation->BehaviorFlags & D3DCREATE_MULTITHREADED;
    device->hides_state = (creation->BehaviorFlags & D3DCREATE_PUREDEVICE) && !settings()->relax_pure_device;
    device->thread = GetCurrentThreadId();
    device->clip_status.ClipIntersection = ~0u;
    direct3d_fill_caps(adapter, creation->AdapterOrdinal, creation->DeviceType, &device->caps);
    screen_init(&device->screen, creation);
    if (creation->hFocusWindow && GetWindowThreadProcessId(creation->hFocusWindow, NULL) != device->thread)
        refuse_with(NULL, &d3d8_refusals[OTHER_THREAD], "CreateDevice");

    /* Borland's programs come with exceptions on, which drivers do not survive, and their threads would inherit. */
    uint16_t of_program = set_fpu(FPU_EXTENDED);
    HRESULT result = start(device, parameters);
    set_fpu(FAILED(result) || creation->BehaviorFlags & D3DCREATE_FPU_PRESERVE ? of_program : FPU_SINGLE);
    if (FAILED(result)) {
        com_release(device);
        return result;
    }
    log_info("Created a Direct3D 8 device on \"%s\".", adapter_name(adapter));
    *out = (IDirect3DDevice8 *)device;
    return D3D_OK;
}
