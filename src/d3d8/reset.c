/* Device loss and Reset(): creates and recreates the GPU device, the swap chain and the implicit render targets. */
#include "d3d8/device.h"

#include "base/log.h"
#include "d3d8/resource/buffer.h"
#include "d3d8/resource/texture.h"
#include "d3d8/state/shader.h"

/* Control words of the x87 unit. Both round to nearest and raise no exceptions. */
enum { FPU_SINGLE = 0x7f, FPU_EXTENDED = 0x37f };

/* Sets the x87 control word and returns the previous one. */
static uint16_t set_fpu(uint16_t control)
{
    uint16_t before;

    __asm__ volatile("fnstcw %0; fnclex; fldcw %1" : "=m"(before) : "m"(control));
    return before;
}

/* A call from the wrong thread is only a warning: Windows' retail runtime allows it, and games rely on that. */
void device_check_thread(const struct device *device, const char *method)
{
    if (GetCurrentThreadId() != device->thread)
        refuse_with(NULL, &d3d8_refusals[OTHER_THREAD], "%s", method);
}

static void release_targets(struct device *device)
{
    targets_set(device, NULL, NULL);
    if (device->auto_depth)
        resource_unbind(&device->auto_depth->texture->resource);
    device->auto_depth = NULL;
    if (device->swap_chain)
        com_release_internal(&device->swap_chain->com);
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
    com_add_ref_internal(&device->swap_chain->com);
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

static void on_gpu_lost(struct gpu_loss_listener *watch)
{
    CONTAINER_OF(watch, struct device, loss_watch)->gpu_status = D3DERR_DEVICELOST;
}

static void release_gpu_device(struct device *device)
{
    gpu_remove_loss_listener(&device->loss_watch);
    draw_state_finish(device);
    gpu_recorder_destroy(device->recorder);
    gpu_device_release(device->gpu);
    memset(&device->draw, 0, sizeof(device->draw));
}

/* Drops all GPU objects. Only resources with a system-memory copy exist by now; they are uploaded again when used. */
static void evict_everything(struct device *device)
{
    state_blocks_unbind_default_pool(device);
    list_for_each (resource, &device->resources, struct resource, link) {
        if (resource_is_texture(resource))
            texture_evict((struct texture *)resource);
        else
            buffer_evict((struct buffer *)resource);
    }
    shaders_evict(device);
}

/* Creates a GPU device, replacing the lost one if any. On failure, `device->gpu` is lost or NULL. */
static HRESULT create_gpu_device(struct device *device)
{
    struct gpu_device *gpu;
    HRESULT result = d3d8_result(adapter_create_device(device->adapter, &gpu));
    struct gpu_recorder *recorder = SUCCEEDED(result) ? gpu_recorder_create(gpu, false) : NULL;

    if (!recorder) {
        gpu_device_release(gpu);
        return FAILED(result) ? result : E_OUTOFMEMORY;
    }
    if (device->gpu) {
        evict_everything(device);
        release_gpu_device(device);
    }
    device->gpu = gpu;
    device->recorder = recorder;
    device->dirty = DIRTY_ALL;
    device->gpu_status = D3D_OK;
    gpu_add_loss_listener(gpu, &device->loss_watch, on_gpu_lost);
    if (draw_state_init(device) && shaders_restore(device))
        return D3D_OK;
    gpu_device_mark_lost(gpu);
    return E_OUTOFMEMORY;
}

/*
 * Masks FPU exceptions meanwhile: Borland programs enable them, which crashes drivers, and new driver threads would
 * inherit the setting.
 */
static HRESULT create_gpu_and_targets(struct device *device, D3DPRESENT_PARAMETERS *parameters)
{
    uint16_t saved_control = set_fpu(FPU_EXTENDED);
    HRESULT result = device->gpu && !gpu_device_is_lost(device->gpu) ? D3D_OK : create_gpu_device(device);

    if (SUCCEEDED(result))
        result = create_targets(device, parameters);
    set_fpu(saved_control);
    return result;
}

HRESULT device_start(struct device *device, D3DPRESENT_PARAMETERS *parameters)
{
    HRESULT result = chain_check(device, parameters);

    state_reset(device);
    if (SUCCEEDED(result))
        result = create_gpu_and_targets(device, parameters);
    if (SUCCEEDED(result) && !(device->creation.BehaviorFlags & D3DCREATE_FPU_PRESERVE))
        set_fpu(FPU_SINGLE);
    return result;
}

void device_stop(struct device *device)
{
    if (!device->gpu)
        return;
    state_blocks_free(device);
    state_reset(device);
    release_targets(device);
    shaders_free(device);
    release_gpu_device(device);
}

static bool default_pool_in_use(struct device *device)
{
    list_for_each (resource, &device->resources, struct resource, link) {
        if (resource->pool == D3DPOOL_DEFAULT && resource->com.references)
            return true;
    }
    return device->additional_swap_chains;
}

static HRESULT STDMETHODCALLTYPE device_ResourceManagerDiscardBytes(IDirect3DDevice8 *iface, DWORD bytes)
{
    ENTER_DEVICE(iface);

    list_for_each (resource, &device->resources, struct resource, link) {
        if (!bytes && resource->pool == D3DPOOL_MANAGED && resource_is_texture(resource))
            texture_evict((struct texture *)resource);
    }
    return D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_Reset(IDirect3DDevice8 *iface, D3DPRESENT_PARAMETERS *parameters)
{
    ENTER_DEVICE(iface);

    device_check_thread(device, "Reset");
    if (!parameters)
        return reject(POINTER_MISSING);
    if (device->screen.status == D3DERR_DEVICELOST)
        return D3DERR_DEVICELOST;

    device->screen.status = D3DERR_DEVICENOTRESET;
    if (default_pool_in_use(device))
        return reject(DEFAULT_POOL_IN_USE);

    device->in_scene = false;
    state_reset(device);
    release_targets(device);
    device_ResourceManagerDiscardBytes(iface, 0);

    HRESULT result = create_gpu_and_targets(device, parameters);
    device->screen.status = FAILED(result) ? D3DERR_DEVICENOTRESET : D3D_OK;
    /* Games quit on any error but D3DERR_DEVICELOST, and a GPU that has hung may take a while to recover. */
    return result == D3DERR_NOTAVAILABLE && gpu_device_is_lost(device->gpu) ? D3DERR_DEVICELOST : result;
}

/* Takes no lock: window procedures call this while Reset() on another thread holds the lock and waits for them. */
static HRESULT STDMETHODCALLTYPE device_TestCooperativeLevel(IDirect3DDevice8 *iface)
{
    struct device *device = (struct device *)iface;
    HRESULT gpu_status = D3DERR_DEVICELOST;

    device_check_thread(device, "TestCooperativeLevel");
    gpu_notify_loss_listeners();
    /* After a GPU loss, the first call reports D3DERR_DEVICELOST and later calls D3DERR_DEVICENOTRESET. */
    atomic_compare_exchange_strong(&device->gpu_status, &gpu_status, D3DERR_DEVICENOTRESET);
    return SUCCEEDED(gpu_status) || device->screen.status == D3DERR_DEVICELOST ? device->screen.status : gpu_status;
}

void add_reset_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(Reset);
    METHOD(ResourceManagerDiscardBytes);
    METHOD(TestCooperativeLevel);
}
