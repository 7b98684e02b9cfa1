/*
 * What a swap chain is created on: a Direct3D 12 queue, or a Direct3D 11 device (for which dxgi/device.h does all
 * this). The object embeds a dxgi_renderer and lists {&IID_dxgi_renderer, its offset} among its interfaces.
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

/* While the program has any of a Direct3D 12 swap chain's buffers, they share one reference to it. Zero is no loan. */
struct dxgi_loan {
    _Atomic(struct swap_chain *) chain;
};

void dxgi_loan_end(struct dxgi_loan *loan); /* when the program's last reference to the buffer has gone */

/*
 * A back buffer's image has GPU_USE_SAMPLED whatever its usage, and is castable, so that views may be sRGB or not.
 * The swap chain trades the reference for a hold, and takes a count above zero to mean that the program still has it.
 */
struct dxgi_buffer {
    struct com_object *object;
    struct gpu_image *image;
    struct dxgi_loan *loan; /* in the object; NULL for Direct3D 11 */
};

struct dxgi_renderer;

struct dxgi_renderer_methods {
    HRESULT (*create_buffer)(struct dxgi_renderer *renderer, const struct dxgi_buffer_desc *desc,
                             struct dxgi_buffer *buffer);
    /*
     * Presents after all that the program has submitted, and sets `done` to `value` when the GPU has finished that.
     * It must not wait for the GPU or for a fence. The swap chain keeps the arguments' objects until `done` is set.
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

/* Only a direct queue calls this; any other leaves the part zero. */
void dxgi_renderer_init(struct dxgi_renderer *renderer, struct com_object *owner,
                        const struct dxgi_renderer_methods *methods, struct adapter *adapter, struct gpu_device *gpu);
