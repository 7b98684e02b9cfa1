/* IDirect3DSwapChain8, and the device's methods that act on its implicit swap chain. */
#include "d3d8/window/window.h"

#include "d3d8/device.h"
#include "d3d8/resource/texture.h"
#include "dxgi/frame/frame.h"
#include "gpu/queue.h"

static HWND window_of(const struct device *device, const D3DPRESENT_PARAMETERS *parameters)
{
    return parameters->hDeviceWindow ? parameters->hDeviceWindow : device->creation.hFocusWindow;
}

static bool is_top_level(HWND window)
{
    return IsWindow(window) && !(GetWindowLongW(window, GWL_STYLE) & WS_CHILD);
}

HRESULT chain_check(const struct device *device, D3DPRESENT_PARAMETERS *parameters)
{
    const struct format *format = format_find(parameters->BackBufferFormat);
    UINT interval = parameters->FullScreen_PresentationInterval, asked = parameters->BackBufferCount;
    D3DSWAPEFFECT effect = parameters->SwapEffect;

    parameters->BackBufferCount =
        CLAMP(asked, 1, effect == D3DSWAPEFFECT_COPY || effect == D3DSWAPEFFECT_COPY_VSYNC ? 1u : MAX_BACK_BUFFERS);
    if (asked > parameters->BackBufferCount)
        return reject(BACK_BUFFER_COUNT);
    if (effect < D3DSWAPEFFECT_DISCARD || effect > D3DSWAPEFFECT_COPY_VSYNC ||
        (parameters->MultiSampleType && effect != D3DSWAPEFFECT_DISCARD))
        return reject(SWAP_EFFECT);
    if ((interval & (interval - 1)) || (interval & ~device->caps.PresentationIntervals))
        return reject(PRESENTATION_INTERVAL);
    if (!format || !(format->traits & FORMAT_DISPLAY))
        return reject(BACK_BUFFER_FORMAT);
    if (!IsWindow(window_of(device, parameters)) ||
        (!parameters->Windowed && !is_top_level(device->creation.hFocusWindow)))
        return reject(WINDOW_INVALID);
    return D3D_OK;
}

/* Presenting */

static uint32_t interval_of(const D3DPRESENT_PARAMETERS *parameters)
{
    UINT asked = parameters->FullScreen_PresentationInterval;

    if (parameters->Windowed)
        return parameters->SwapEffect == D3DSWAPEFFECT_COPY_VSYNC;
    return asked == D3DPRESENT_INTERVAL_IMMEDIATE ? 0 : MAX(bit_width(asked), 1);
}

static void apply_gamma(struct swap_chain *chain)
{
    const struct screen *screen = &chain->device->screen;
    struct gpu_gamma gamma = {0};

    if (!chain->presenter || chain->parameters.Windowed || !screen->has_gamma)
        return;
    for (unsigned i = 0; i < GPU_GAMMA_POINTS; i++) {
        gamma.points[i][0] = (float)screen->gamma.red[i] / UINT16_MAX;
        gamma.points[i][1] = (float)screen->gamma.green[i] / UINT16_MAX;
        gamma.points[i][2] = (float)screen->gamma.blue[i] / UINT16_MAX;
    }
    gpu_presenter_set_gamma(chain->presenter, &gamma);
}

static bool ensure_presenter(struct swap_chain *chain, HWND window)
{
    if (chain->presenter && chain->presenter_window == window)
        return true;
    if (chain->presenter)
        gpu_presenter_destroy(chain->presenter);
    chain->presenter = gpu_presenter_create(chain->device->gpu, window);
    chain->presenter_window = window;
    apply_gamma(chain);
    return chain->presenter;
}

static VkRect2D rect_from(const RECT *rect)
{
    if (!rect || IsRectEmpty(rect))
        return (VkRect2D){0};
    return (VkRect2D){{rect->left, rect->top}, {rect->right - rect->left, rect->bottom - rect->top}};
}

#define SWAP(a, b) \
    do { \
        typeof(a) swapped = (a); \
        (a) = (b); \
        (b) = swapped; \
    } while (0)

/* Flips: the surface objects keep their indices, and each takes the image of the next back buffer. */
static void rotate(struct swap_chain *chain)
{
    chain->shown = chain->buffers[0];
    for (UINT i = 1; i < chain->parameters.BackBufferCount; i++) {
        struct texture *before = chain->buffers[i - 1], *after = chain->shown = chain->buffers[i];

        SWAP(before->image, after->image);
        SWAP(before->view, after->view);
        SWAP(before->is_stale, after->is_stale);
        SWAP(before->surfaces->attachment_view, after->surfaces->attachment_view);
        chain->device->dirty |= DIRTY_TARGETS;
    }
}

static void copy_to_front_buffer(struct swap_chain *chain, struct texture *shown)
{
    struct gpu_region from = gpu_whole_subresource(shown->image, 0), to = gpu_whole_subresource(chain->front->image, 0);

    gpu_record_copy_image(chain->device->recorder, &to, &from);
}

static HRESULT STDMETHODCALLTYPE chain_Present(IDirect3DSwapChain8 *iface, const RECT *source, const RECT *destination,
                                               HWND other_window, const RGNDATA *dirty)
{
    struct swap_chain *chain = (struct swap_chain *)iface;
    ENTER_DEVICE(chain->device);
    struct texture *back_buffer = chain->buffers[0];
    bool windowed = chain->parameters.Windowed;
    HWND window = other_window && windowed ? other_window : chain->parameters.hDeviceWindow;

    if (FAILED(device->screen.status) || gpu_device_is_lost(device->gpu))
        return D3DERR_DEVICELOST;
    if (!IsWindow(window))
        return reject(WINDOW_INVALID);
    if (back_buffer->is_stale)
        texture_upload(back_buffer);
    if (!back_buffer->view || !ensure_presenter(chain, window))
        return E_OUTOFMEMORY;

    struct gpu_present present = {
        .presenter = chain->presenter,
        .view = back_buffer->view,
        .source = rect_from(source),
        .destination = rect_from(destination),
        .scaling = windowed ? GPU_SCALE_STRETCH : GPU_SCALE_KEEP_ASPECT,
        .interval = interval_of(&chain->parameters),
        .tearing = !windowed,
    };
    struct gpu_fence *captured =
        frame_begin(&(struct frame_source){"Direct3D 8", device->adapter, device->gpu}, &present);

    if (chain->front)
        copy_to_front_buffer(chain, back_buffer);
    frame_pacer_add(&chain->pacer, gpu_record_present(device->recorder, &present));
    frame_end(captured);
    rotate(chain);
    gpu_queue_wait(gpu_device_queue(device->gpu),
                   frame_pacer_wait_value(&chain->pacer, frame_latency(DEFAULT_FRAME_LATENCY)));
    frame_pacer_limit_rate(&chain->pacer);
    return D3D_OK;
}

/* The interface */

static HRESULT STDMETHODCALLTYPE chain_GetBackBuffer(IDirect3DSwapChain8 *iface, UINT index, D3DBACKBUFFER_TYPE type,
                                                     IDirect3DSurface8 **out)
{
    struct swap_chain *chain = (struct swap_chain *)iface;

    if (!out || index >= chain->parameters.BackBufferCount)
        return reject(INDEX_RANGE);
    *out = (IDirect3DSurface8 *)chain->buffers[index]->surfaces;
    com_add_ref(*out);
    return D3D_OK;
}

static void destroy(struct com_object *object)
{
    struct swap_chain *chain = (struct swap_chain *)object;

    if (process_is_exiting())
        return;

    ENTER_DEVICE(chain->device);
    if (chain->presenter)
        gpu_presenter_destroy(chain->presenter);
    for (unsigned i = 0; i < MAX_BACK_BUFFERS; i++)
        resource_unbind((struct resource *)chain->buffers[i]);
    resource_unbind((struct resource *)chain->front);
    device->additional_swap_chains -= chain->is_additional;
    memory_free(chain);
}

static const IDirect3DSwapChain8Vtbl chain_vtable = {COM_UNKNOWN_METHODS, .Present = chain_Present,
                                                     .GetBackBuffer = chain_GetBackBuffer};

static const struct com_class chain_class = {
    .name = "IDirect3DSwapChain8",
    .interfaces = COM_INTERFACES({&IID_IDirect3DSwapChain8, 0}),
    .destroy = destroy,
};

static HRESULT create_buffer(struct swap_chain *chain, struct texture **buffer)
{
    const D3DPRESENT_PARAMETERS *given = &chain->parameters;
    const struct texture_desc desc = {D3DRTYPE_SURFACE,
                                      {given->BackBufferWidth, given->BackBufferHeight, 1},
                                      1,
                                      D3DUSAGE_RENDERTARGET,
                                      given->BackBufferFormat,
                                      D3DPOOL_DEFAULT,
                                      given->MultiSampleType,
                                      (given->Flags & D3DPRESENTFLAG_LOCKABLE_BACKBUFFER) && !given->MultiSampleType};
    struct surface *surface;
    HRESULT result = surface_create_implicit(chain->device, &desc, &surface);

    *buffer = SUCCEEDED(result) ? surface->texture : NULL;
    return result;
}

HRESULT chain_create(struct device *device, const D3DPRESENT_PARAMETERS *given, struct swap_chain **out)
{
    struct swap_chain *chain = NEW(struct swap_chain);
    HRESULT result = D3D_OK;
    RECT client = {0};

    *out = NULL;
    if (!chain)
        return E_OUTOFMEMORY;
    com_init(&chain->com, &chain_class, &chain_vtable, &device->com);
    chain->device = device;
    chain->parameters = *given;
    chain->parameters.hDeviceWindow = window_of(device, given);
    GetClientRect(chain->parameters.hDeviceWindow, &client);
    if (!given->BackBufferWidth)
        chain->parameters.BackBufferWidth = MAX(client.right, 1);
    if (!given->BackBufferHeight)
        chain->parameters.BackBufferHeight = MAX(client.bottom, 1);

    for (UINT i = 0; i < given->BackBufferCount && SUCCEEDED(result); i++)
        result = create_buffer(chain, &chain->buffers[i]);
    chain->shown = chain->buffers[0];
    if (FAILED(result))
        com_release(chain);
    else
        *out = chain;
    return result;
}

/* The device's methods. After a failed Reset(), the device has no swap chain. */

static HRESULT STDMETHODCALLTYPE device_CreateAdditionalSwapChain(IDirect3DDevice8 *iface,
                                                                  D3DPRESENT_PARAMETERS *parameters,
                                                                  IDirect3DSwapChain8 **out)
{
    ENTER_DEVICE(iface);

    if (!parameters || !out)
        return reject(POINTER_MISSING);
    *out = NULL;
    if (!parameters->Windowed || device->screen.is_full_screen)
        return reject(EXTRA_CHAIN_IN_FULL_SCREEN);

    struct swap_chain *chain;
    HRESULT result = chain_check(device, parameters);
    if (SUCCEEDED(result))
        result = chain_create(device, parameters, &chain);
    if (FAILED(result))
        return result;
    chain->is_additional = true;
    device->additional_swap_chains++;
    *out = (IDirect3DSwapChain8 *)chain;
    return D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_Present(IDirect3DDevice8 *iface, const RECT *source, const RECT *destination,
                                                HWND window, const RGNDATA *dirty)
{
    ENTER_DEVICE(iface);

    return device->swap_chain
               ? chain_Present((IDirect3DSwapChain8 *)device->swap_chain, source, destination, window, dirty)
               : D3DERR_DEVICELOST;
}

static HRESULT STDMETHODCALLTYPE device_GetBackBuffer(IDirect3DDevice8 *iface, UINT index, D3DBACKBUFFER_TYPE type,
                                                      IDirect3DSurface8 **out)
{
    ENTER_DEVICE(iface);

    if (out)
        *out = NULL;
    return device->swap_chain ? chain_GetBackBuffer((IDirect3DSwapChain8 *)device->swap_chain, index, type, out)
                              : D3DERR_DEVICELOST;
}

/* `to` represents the whole monitor. Only the area of our window is known, so only that area is written. */
static HRESULT read_front(struct swap_chain *chain, struct surface *to)
{
    struct surface *from = chain->front->surfaces;
    RECT monitor = monitor_rectangle(&chain->device->screen.monitor), part;
    POINT corner = {0, 0};

    if (chain->parameters.Windowed && ClientToScreen(chain->parameters.hDeviceWindow, &corner))
        corner = (POINT){corner.x - monitor.left, corner.y - monitor.top};
    if (!IntersectRect(
            &part, &(RECT){0, 0, (LONG)to->extent.width, (LONG)to->extent.height},
            &(RECT){corner.x, corner.y, corner.x + (LONG)from->extent.width, corner.y + (LONG)from->extent.height}))
        return D3D_OK;

    if (!backing_map(&to->texture->memory))
        return E_OUTOFMEMORY;

    D3DBOX to_box = box_from_rect(&part);
    OffsetRect(&part, -corner.x, -corner.y);
    D3DBOX from_box = box_from_rect(&part);
    struct gpu_texels texels = {memory_uninitialised(from->slice_pitch), from->row_pitch, 0};
    char *out = (char *)surface_texels(to, &to_box).data;
    HRESULT result = texels.data ? surface_read(from, &from_box, &texels) : E_OUTOFMEMORY;

    for (size_t y = 0; SUCCEEDED(result) && y < box_extent(&to_box).height; y++) {
        const struct gpu_texels line = {.data = (const char *)texels.data + y * texels.row_pitch};

        format_convert(format_find(format_without_alpha(chain->parameters.BackBufferFormat)), &line,
                       (VkExtent3D){box_extent(&to_box).width, 1, 1}, NULL, out + y * to->row_pitch);
    }
    memory_free((void *)texels.data);
    surface_changed(to, &to_box);
    return result;
}

/* Few programs read the front buffer, so the copy of each presented frame starts only with the first call. */
static HRESULT STDMETHODCALLTYPE device_GetFrontBuffer(IDirect3DDevice8 *iface, IDirect3DSurface8 *destination)
{
    ENTER_DEVICE(iface);
    struct swap_chain *chain = device->swap_chain;
    struct surface *to = surface_from(destination);

    if (!to || to->texture->desc.format != D3DFMT_A8R8G8B8 || to->texture->desc.pool == D3DPOOL_DEFAULT)
        return reject(FRONT_BUFFER_TARGET);
    if (!chain || FAILED(device->screen.status))
        return D3DERR_DEVICELOST;
    if (!chain->front) {
        HRESULT result = create_buffer(chain, &chain->front);

        if (FAILED(result))
            return result;
        copy_to_front_buffer(chain, chain->shown);
    }
    return read_front(chain, to);
}

/* Simulated from the clock: the vertical blank lasts a twentieth as long as the visible lines. */
static HRESULT STDMETHODCALLTYPE device_GetRasterStatus(IDirect3DDevice8 *iface, D3DRASTER_STATUS *status)
{
    ENTER_DEVICE(iface);
    D3DDISPLAYMODE mode = screen_mode(&device->screen);
    uint64_t period = 1000000000 / mode.RefreshRate,
             line = clock_nanoseconds() % period * (mode.Height * 21 / 20) / period;

    return SET_OUTPUT(status, (D3DRASTER_STATUS){line >= mode.Height, line < mode.Height ? line : 0});
}

static void STDMETHODCALLTYPE device_SetGammaRamp(IDirect3DDevice8 *iface, DWORD flags, const D3DGAMMARAMP *ramp)
{
    ENTER_DEVICE(iface);

    if (!ramp)
        return;
    device->screen.gamma = *ramp;
    device->screen.has_gamma = true;
    if (device->swap_chain)
        apply_gamma(device->swap_chain);
}

static void STDMETHODCALLTYPE device_GetGammaRamp(IDirect3DDevice8 *iface, D3DGAMMARAMP *ramp)
{
    ENTER_DEVICE(iface);

    if (ramp)
        *ramp = device->screen.gamma;
}

void add_swap_chain_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(CreateAdditionalSwapChain);
    METHOD(Present);
    METHOD(GetBackBuffer);
    METHOD(GetFrontBuffer);
    METHOD(GetRasterStatus);
    METHOD(SetGammaRamp);
    METHOD(GetGammaRamp);
}
