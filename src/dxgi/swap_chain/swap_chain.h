/*
 * IDXGISwapChain4. Back buffers are ordinary textures of the device, which a gpu_presenter shows.
 *
 * Only one thread at a time presents or resizes. But changing the window sends messages, whose handlers may call back
 * in on any thread. So `lock` guards the full-screen state, and is never held across a call that changes a window.
 */
#pragma once

#include "dxgi/device.h"
#include "dxgi/display/window.h"
#include "dxgi/factory.h"
#include "dxgi/frame/pacer.h"

struct back_buffers {
    UINT count; /* 1 for a discard effect on Direct3D 10 and 11, which can access only buffer 0 */
    struct dxgi_buffer items[DXGI_MAX_SWAP_CHAIN_BUFFERS];
    struct gpu_view *views[DXGI_MAX_SWAP_CHAIN_BUFFERS];
    struct gpu_image *scratch; /* scratch image for rotation; NULL until the program gets a buffer other than 0 */
};

struct windowed_state {
    struct window_frame frame;
    bool is_topmost;
    RECT rectangle;
};

struct swap_chain {
    struct com_object com;
    struct dxgi_renderer *renderer;      /* referenced */
    struct dxgi_adapter *output_adapter; /* the parent of the outputs that we return */
    IDXGIOutput *restrict_output;
    HWND window;
    DXGI_SWAP_CHAIN_DESC1 desc;
    DXGI_SWAP_CHAIN_FULLSCREEN_DESC mode; /* `Windowed` is not updated: see `target` */

    struct back_buffers buffers;
    UINT current;
    atomic_uint linked_buffers;

    struct gpu_presenter *presenter;
    VkExtent2D source_size;
    VkColorSpaceKHR colour_space;
    DXGI_RGBA background;
    struct gpu_gamma *gamma;

    struct frame_pacer pacer;
    struct gpu_fence *completed; /* counts the presents that the GPU has finished */
    _Atomic uint64_t last_completed_at;
    HANDLE latency_semaphore;
    UINT latency;

    struct mutex lock;
    IDXGIOutput *target; /* the full-screen output; NULL when windowed */
    struct monitor monitor;
    atomic_bool changing;
    HWND foreground_at_entry;
    struct windowed_state windowed;

    struct list link; /* in the list of all swap chains */
    DWORD window_thread;
    HHOOK hook;
};

static inline struct swap_chain *swap_chain_from(IDXGISwapChain4 *iface)
{
    return (struct swap_chain *)iface;
}

static inline bool swap_chain_is_d3d12(const struct swap_chain *chain)
{
    return !chain->renderer->device;
}

static inline bool is_flip_effect(DXGI_SWAP_EFFECT effect)
{
    return effect == DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL || effect == DXGI_SWAP_EFFECT_FLIP_DISCARD;
}

#define reject_on(chain, name) reject_to((chain)->renderer->listener, name)

/* swap_chain.c */

HRESULT swap_chain_create(struct dxgi_factory *factory, IUnknown *device, HWND window,
                          const DXGI_SWAP_CHAIN_DESC1 *desc, const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *mode,
                          IDXGIOutput *restrict_output, IDXGISwapChain1 **out);
HRESULT swap_chain_create_legacy(struct dxgi_factory *factory, IUnknown *device, const DXGI_SWAP_CHAIN_DESC *desc,
                                 IDXGISwapChain **out);

/* buffers.c */

HRESULT swap_chain_check_desc(const struct dxgi_renderer *renderer, const DXGI_SWAP_CHAIN_DESC1 *desc);
/* Replaces the back buffers. A size of zero means the window's size. On failure, nothing has changed. */
HRESULT swap_chain_create_buffers(struct swap_chain *chain, DXGI_SWAP_CHAIN_DESC1 desc);
void swap_chain_free_buffers(struct swap_chain *chain);
void swap_chain_advance(struct swap_chain *chain); /* after a present */

HRESULT STDMETHODCALLTYPE swap_chain_GetBuffer(IDXGISwapChain4 *iface, UINT index, REFIID id, void **buffer);
HRESULT STDMETHODCALLTYPE swap_chain_ResizeBuffers(IDXGISwapChain4 *iface, UINT count, UINT width, UINT height,
                                                   DXGI_FORMAT format, UINT flags);
HRESULT STDMETHODCALLTYPE swap_chain_ResizeBuffers1(IDXGISwapChain4 *iface, UINT count, UINT width, UINT height,
                                                    DXGI_FORMAT format, UINT flags, const UINT *nodes,
                                                    IUnknown *const *queues);

/* present.c */

bool swap_chain_is_minimised(const struct swap_chain *chain); /* only in the blit model, as Present reports it */

HRESULT STDMETHODCALLTYPE swap_chain_Present(IDXGISwapChain4 *iface, UINT interval, UINT flags);
HRESULT STDMETHODCALLTYPE swap_chain_Present1(IDXGISwapChain4 *iface, UINT interval, UINT flags,
                                              const DXGI_PRESENT_PARAMETERS *parameters);
HRESULT STDMETHODCALLTYPE swap_chain_GetFrameStatistics(IDXGISwapChain4 *iface, DXGI_FRAME_STATISTICS *statistics);
HRESULT STDMETHODCALLTYPE swap_chain_GetLastPresentCount(IDXGISwapChain4 *iface, UINT *count);
HRESULT STDMETHODCALLTYPE swap_chain_SetMaximumFrameLatency(IDXGISwapChain4 *iface, UINT latency);
HRESULT STDMETHODCALLTYPE swap_chain_GetMaximumFrameLatency(IDXGISwapChain4 *iface, UINT *latency);
HANDLE STDMETHODCALLTYPE swap_chain_GetFrameLatencyWaitableObject(IDXGISwapChain4 *iface);
HRESULT STDMETHODCALLTYPE swap_chain_CheckColorSpaceSupport(IDXGISwapChain4 *iface, DXGI_COLOR_SPACE_TYPE space,
                                                            UINT *support);
HRESULT STDMETHODCALLTYPE swap_chain_SetColorSpace1(IDXGISwapChain4 *iface, DXGI_COLOR_SPACE_TYPE space);
HRESULT STDMETHODCALLTYPE swap_chain_SetHDRMetaData(IDXGISwapChain4 *iface, DXGI_HDR_METADATA_TYPE type, UINT size,
                                                    void *data);

/* full_screen.c */

bool swap_chain_is_full_screen(struct swap_chain *chain);
bool swap_chain_is_occluded(struct swap_chain *chain); /* another window occludes the full-screen one */
HRESULT swap_chain_set_full_screen(struct swap_chain *chain, bool wanted, IDXGIOutput *target);

HRESULT STDMETHODCALLTYPE swap_chain_SetFullscreenState(IDXGISwapChain4 *iface, BOOL wanted, IDXGIOutput *target);
HRESULT STDMETHODCALLTYPE swap_chain_GetFullscreenState(IDXGISwapChain4 *iface, BOOL *state, IDXGIOutput **target);
HRESULT STDMETHODCALLTYPE swap_chain_GetContainingOutput(IDXGISwapChain4 *iface, IDXGIOutput **output);
HRESULT STDMETHODCALLTYPE swap_chain_ResizeTarget(IDXGISwapChain4 *iface, const DXGI_MODE_DESC *mode);

/* registry.c */

void swap_chain_register(struct swap_chain *chain);
void swap_chain_unregister(struct swap_chain *chain);
struct swap_chain *swap_chain_covering(const struct monitor *monitor); /* with a reference, or NULL */
uint64_t swap_chain_count_occluded(const void *unused);
