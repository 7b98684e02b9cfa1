/* Creation and destruction of IDirect3DDevice8, and its miscellaneous methods. */
#include "d3d8/device.h"

#include "base/log.h"
#include "base/settings.h"
#include "d3d8/resource/texture.h"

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
    return SET_OUTPUT(caps, ((struct device *)iface)->caps);
}

static HRESULT STDMETHODCALLTYPE device_GetDisplayMode(IDirect3DDevice8 *iface, D3DDISPLAYMODE *mode)
{
    ENTER_DEVICE(iface);

    return SET_OUTPUT(mode, screen_mode(&device->screen));
}

static HRESULT STDMETHODCALLTYPE device_GetCreationParameters(IDirect3DDevice8 *iface,
                                                              D3DDEVICE_CREATION_PARAMETERS *out)
{
    return SET_OUTPUT(out, ((struct device *)iface)->creation);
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

/* Draws do not update the clip status, as with hardware vertex processing on Windows. */
static HRESULT STDMETHODCALLTYPE device_GetClipStatus(IDirect3DDevice8 *iface, D3DCLIPSTATUS8 *status)
{
    ENTER_DEVICE(iface);

    return SET_OUTPUT(status, device->clip_status);
}

/* Every combination of states is drawn in one pass. */
static HRESULT STDMETHODCALLTYPE device_ValidateDevice(IDirect3DDevice8 *iface, DWORD *passes)
{
    return SET_OUTPUT(passes, 1);
}

/* Windows' runtime reserves IDs 0 to 3 and fails them. S_FALSE means that the driver does not know the ID. */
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
    METHOD(GetAvailableTextureMem);
    METHOD(GetDirect3D);
    METHOD(GetDeviceCaps);
    METHOD(GetDisplayMode);
    METHOD(GetCreationParameters);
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
    add_palette_methods(vtable);
    add_process_methods(vtable);
    add_reset_methods(vtable);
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
    device_check_thread(device, "Release");
    device_stop(device);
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
    device->is_pure = (creation->BehaviorFlags & D3DCREATE_PUREDEVICE) && !settings()->relax_pure_device;
    device->thread = GetCurrentThreadId();
    device->clip_status.ClipIntersection = ~0u;
    direct3d_fill_caps(adapter, creation->AdapterOrdinal, creation->DeviceType, &device->caps);
    screen_init(&device->screen, creation);
    if (creation->hFocusWindow && GetWindowThreadProcessId(creation->hFocusWindow, NULL) != device->thread)
        refuse_with(NULL, &d3d8_refusals[OTHER_THREAD], "CreateDevice");

    HRESULT result = device_start(device, parameters);
    if (FAILED(result)) {
        com_release(device);
        return result;
    }
    log_info("Created a Direct3D 8 device on \"%s\".", adapter_name(adapter));
    *out = (IDirect3DDevice8 *)device;
    return D3D_OK;
}
