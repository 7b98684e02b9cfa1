/*
 * The object that a swap chain is created on: a Direct3D 12 queue, or a Direct3D 11 device (for which dxgi/device.h
 * implements this interface). It embeds a dxgi_renderer and lists {&IID_dxgi_renderer, offset} among its interfaces.
 */
#pragma once

#include "adapter/adapter.h"
#include "base/refusal.h"
#include "dxgi/api.h"
#include "gpu/fence.h"
#include "gpu/present/presenter.h"

extern const GUID IID_dxgi_renderer;

/* A 2D texture with one mip. */
struct dxgi_buffer_desc {
    DXGI_SURFACE_DESC surface;
    DXGI_USAGE usage; /* bind flags follow from it; with DXGI_USAGE_READ_ONLY, views may not write */
    bool gdi_compatible;
};

/*
 * A Direct3D 12 back buffer's link to its swap chain, set while the program references the buffer and NULL otherwise.
 * All such buffers together hold one reference to the swap chain.
 */
struct dxgi_swap_chain_link {
    _Atomic(struct swap_chain *) chain;
};

void dxgi_swap_chain_unlink(struct dxgi_swap_chain_link *chain_link); /* call when the program releases the buffer */

/*
 * A back buffer's image has GPU_USE_SAMPLED whatever its usage, and is castable, so that views may be sRGB or not. The
 * swap chain swaps the creation reference for an internal reference, so a public count above zero means that the
 * program still uses the buffer.
 */
struct dxgi_buffer {
    struct com_object *object;
    struct gpu_image *image;
    struct dxgi_swap_chain_link *chain_link; /* embedded in the object; NULL for Direct3D 11 */
};

struct dxgi_renderer;

struct dxgi_renderer_methods {
    HRESULT (*create_buffer)(struct dxgi_renderer *renderer, const struct dxgi_buffer_desc *desc,
                             struct dxgi_buffer *buffer);
    /*
     * Queues a present after all work that the program has submitted, and signals `done` to `value` when the GPU has
     * finished it. Must not wait for the GPU or a fence. The swap chain keeps the arguments alive until `done` is
     * signalled.
     */
    void (*present)(struct dxgi_renderer *renderer, const struct gpu_present *present, struct gpu_fence *done,
                    uint64_t value);
    HRESULT (*removed_reason)(struct dxgi_renderer *renderer); /* optional: for causes other than a lost GPU */
};

struct dxgi_renderer {
    struct com_part part;
    const struct dxgi_renderer_methods *methods;
    struct adapter *adapter;
    struct gpu_device *gpu;
    struct refusal_listener *listener; /* the debug layer, or NULL */
    struct dxgi_device *device;        /* NULL for Direct3D 12 */
};

/* Of Direct3D 12's queues, only direct ones call this; the others leave the struct zeroed. */
void dxgi_renderer_init(struct dxgi_renderer *renderer, struct com_object *owner,
                        const struct dxgi_renderer_methods *methods, struct adapter *adapter, struct gpu_device *gpu);
