/* A swap chain's back buffers: validation of the description, creation, resizing and rotation. */
#include "dxgi/swap_chain/swap_chain.h"

#include "base/log.h"
#include "dxgi/display/output.h"
#include "dxgi/refusals.h"

enum { SIZE_FOR_EMPTY_WINDOW = 8 };

#define FIXED_FLAGS (DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT | DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING)

static DXGI_FORMAT without_srgb(DXGI_FORMAT format)
{
    if (format == DXGI_FORMAT_R8G8B8A8_UNORM_SRGB)
        return DXGI_FORMAT_R8G8B8A8_UNORM;
    return format == DXGI_FORMAT_B8G8R8A8_UNORM_SRGB ? DXGI_FORMAT_B8G8R8A8_UNORM : format;
}

HRESULT swap_chain_check_desc(const struct dxgi_renderer *renderer, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    struct refusal_listener *listener = renderer->listener;
    bool flips = is_flip_effect(desc->SwapEffect), displayable = dxgi_is_display_format(desc->Format);

    displayable |= !flips && desc->Format == DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM;
    if (!flips && ((UINT)desc->SwapEffect > DXGI_SWAP_EFFECT_SEQUENTIAL || !renderer->device))
        return reject_to(listener, SWAP_EFFECT);
    if (desc->BufferCount < 1u + flips || desc->BufferCount > DXGI_MAX_SWAP_CHAIN_BUFFERS)
        return reject_to(listener, BUFFER_COUNT);
    if (!displayable && (!flips || (!desc->Format && renderer->device)))
        return reject_to(listener, FORMAT_NOT_DISPLAYABLE);
    if (flips && (!displayable || desc->Format != without_srgb(desc->Format)))
        return reject_to(listener, FLIP_FORMAT);
    if (!desc->SampleDesc.Count || (flips && (desc->SampleDesc.Count > 1 || desc->SampleDesc.Quality)))
        return reject_to(listener, SAMPLE_COUNT);
    if (!flips && ((desc->Flags & FIXED_FLAGS) || desc->Scaling == DXGI_SCALING_NONE))
        return reject_to(listener, NEEDS_FLIP);
    if ((UINT)desc->Scaling > DXGI_SCALING_ASPECT_RATIO_STRETCH ||
        (desc->AlphaMode != DXGI_ALPHA_MODE_UNSPECIFIED && desc->AlphaMode != DXGI_ALPHA_MODE_IGNORE))
        return reject_to(listener, SCALING_OR_ALPHA);
    if (desc->Stereo)
        return reject_to(listener, STEREO);
    if ((desc->Flags & DXGI_SWAP_CHAIN_FLAG_GDI_COMPATIBLE) &&
        (without_srgb(desc->Format) != DXGI_FORMAT_B8G8R8A8_UNORM || desc->SampleDesc.Count > 1 || !renderer->device))
        return reject_to(listener, GDI_FORMAT);
    return S_OK;
}

static void free_buffers(struct back_buffers *buffers)
{
    for (UINT i = 0; i < buffers->count; i++) {
        gpu_release(buffers->views[i]);
        com_release_internal(buffers->items[i].object);
    }
    gpu_release(buffers->scratch);
    *buffers = (struct back_buffers){0};
}

void swap_chain_free_buffers(struct swap_chain *chain)
{
    if (chain->pacer.presents)
        gpu_fence_wait(chain->completed, chain->pacer.presents);
    free_buffers(&chain->buffers);
}

static bool discards(const struct swap_chain *chain, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    return !swap_chain_is_d3d12(chain) &&
           (desc->SwapEffect == DXGI_SWAP_EFFECT_DISCARD || desc->SwapEffect == DXGI_SWAP_EFFECT_FLIP_DISCARD);
}

static HRESULT add_buffer(struct swap_chain *chain, const DXGI_SWAP_CHAIN_DESC1 *desc, struct back_buffers *buffers)
{
    struct dxgi_buffer *buffer = &buffers->items[buffers->count];
    struct dxgi_buffer_desc wanted = {
        .surface = {desc->Width, desc->Height, desc->Format, desc->SampleDesc},
        .usage = desc->BufferUsage | DXGI_USAGE_BACK_BUFFER,
        .gdi_compatible = desc->Flags & DXGI_SWAP_CHAIN_FLAG_GDI_COMPATIBLE,
    };

    if (discards(chain, desc))
        wanted.usage |= DXGI_USAGE_DISCARD_ON_PRESENT;
    if (buffers->count && !swap_chain_is_d3d12(chain))
        wanted.usage |= DXGI_USAGE_READ_ONLY;

    HRESULT result = chain->renderer->methods->create_buffer(chain->renderer, &wanted, buffer);
    if (FAILED(result))
        return result;
    com_add_ref_internal(buffer->object);
    com_release(buffer->object);

    const struct gpu_view_desc view = {
        .image = buffer->image,
        .use = GPU_USE_SAMPLED,
        .dimension = desc->SampleDesc.Count > 1 ? SHADER_2D_MULTISAMPLED : SHADER_2D,
        .format = without_srgb(desc->Format),
        .mip_count = 1,
        .layer_count = 1,
    };
    return dxgi_result(gpu_view_create(chain->renderer->gpu, &view, &buffers->views[buffers->count++]));
}

HRESULT swap_chain_create_buffers(struct swap_chain *chain, DXGI_SWAP_CHAIN_DESC1 desc)
{
    struct back_buffers buffers = {0};
    RECT client = {0};

    GetClientRect(chain->window, &client);
    if (!desc.Width)
        desc.Width = client.right > 0 ? client.right : SIZE_FOR_EMPTY_WINDOW;
    if (!desc.Height)
        desc.Height = client.bottom > 0 ? client.bottom : SIZE_FOR_EMPTY_WINDOW;

    while (buffers.count < (discards(chain, &desc) ? 1 : desc.BufferCount)) {
        HRESULT result = add_buffer(chain, &desc, &buffers);

        if (FAILED(result)) {
            free_buffers(&buffers);
            return result;
        }
    }
    if (!chain->buffers.count || desc.Format != chain->desc.Format) {
        chain->colour_space = desc.Format == DXGI_FORMAT_R16G16B16A16_FLOAT ? VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT
                                                                            : VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
    }
    swap_chain_free_buffers(chain);
    chain->buffers = buffers;
    chain->current = 0;
    chain->desc = desc;
    chain->source_size = (VkExtent2D){desc.Width, desc.Height};
    log_info("A swap chain has %u buffers of %ux%u, %s.", desc.BufferCount, desc.Width, desc.Height,
             gpu_format(desc.Format)->name);
    return S_OK;
}

static void copy(struct gpu_recorder *recorder, struct gpu_image *to, struct gpu_image *from)
{
    const struct gpu_region source = gpu_whole_subresource(from, 0);

    gpu_record_copy_image(recorder, &(struct gpu_region){.image = to}, &source);
}

/* Views are tied to their images, so a flip copies each buffer's contents to the buffer before it. */
static void rotate_contents(struct swap_chain *chain)
{
    struct back_buffers *buffers = &chain->buffers;
    struct gpu_recorder *recorder = dxgi_borrow_recorder(chain->renderer->device);

    copy(recorder, buffers->scratch, buffers->items[0].image);
    for (UINT i = 0; i < buffers->count; i++)
        copy(recorder, buffers->items[i].image,
             i + 1 < buffers->count ? buffers->items[i + 1].image : buffers->scratch);
    dxgi_return_recorder(chain->renderer->device);
}

/*
 * Rotation starts only when the program first asks for a buffer other than 0, so that most programs pay for no copies.
 * Without rotation, buffer 0 keeps the last frame, which is at least as current as the older frame that a flip would
 * expose.
 */
static HRESULT start_rotating(struct swap_chain *chain)
{
    struct back_buffers *buffers = &chain->buffers;
    struct gpu_image *first = buffers->items[0].image;
    HRESULT result = dxgi_result(gpu_image_create(chain->renderer->gpu, &first->desc, NULL, &buffers->scratch));

    if (SUCCEEDED(result) && chain->pacer.presents) {
        copy(dxgi_borrow_recorder(chain->renderer->device), buffers->items[buffers->count - 1].image, first);
        dxgi_return_recorder(chain->renderer->device);
    }
    return result;
}

void swap_chain_advance(struct swap_chain *chain)
{
    struct dxgi_device *device = chain->renderer->device;

    if (!device) {
        chain->current = (chain->current + 1) % chain->buffers.count;
        return;
    }
    if (chain->buffers.scratch)
        rotate_contents(chain);
    if (is_flip_effect(chain->desc.SwapEffect))
        device->hooks->unbind_render_target(device->part.object, chain->buffers.items[0].object);
}

static void reference_from_buffer(struct swap_chain *chain, struct dxgi_swap_chain_link *chain_link)
{
    if (chain_link && !atomic_exchange(&chain_link->chain, chain) && !chain->linked_buffers++)
        com_add_ref(chain);
}

void dxgi_swap_chain_unlink(struct dxgi_swap_chain_link *chain_link)
{
    struct swap_chain *chain = atomic_exchange(&chain_link->chain, NULL);

    if (chain && !--chain->linked_buffers)
        com_release(chain);
}

HRESULT STDMETHODCALLTYPE swap_chain_GetBuffer(IDXGISwapChain4 *iface, UINT index, REFIID id, void **buffer)
{
    struct swap_chain *chain = swap_chain_from(iface);

    if (!buffer)
        return reject_on(chain, POINTER_MISSING);
    *buffer = NULL;
    if (index >= chain->buffers.count)
        return reject_on(chain, BUFFER_INDEX);

    HRESULT result = index && !swap_chain_is_d3d12(chain) && !chain->buffers.scratch ? start_rotating(chain) : S_OK;
    if (SUCCEEDED(result))
        result = com_query_interface(chain->buffers.items[index].object, id, buffer);
    if (SUCCEEDED(result))
        reference_from_buffer(chain, chain->buffers.items[index].chain_link);
    return result;
}

HRESULT STDMETHODCALLTYPE swap_chain_ResizeBuffers(IDXGISwapChain4 *iface, UINT count, UINT width, UINT height,
                                                   DXGI_FORMAT format, UINT flags)
{
    struct swap_chain *chain = swap_chain_from(iface);
    DXGI_SWAP_CHAIN_DESC1 desc = chain->desc;

    for (UINT i = 0; i < chain->buffers.count; i++) {
        if (chain->buffers.items[i].object->references)
            return reject_on(chain, BUFFERS_IN_USE);
    }
    if ((flags ^ desc.Flags) & FIXED_FLAGS)
        return reject_on(chain, FLAGS_FIXED);

    desc.BufferCount = count ? count : desc.BufferCount;
    desc.Width = width;
    desc.Height = height;
    desc.Format = format ? format : desc.Format;
    desc.Flags = flags;

    HRESULT result = swap_chain_check_desc(chain->renderer, &desc);
    return FAILED(result) ? result : swap_chain_create_buffers(chain, desc);
}

static bool is_own_queue(const struct swap_chain *chain, IUnknown *queue)
{
    struct com_object *object = com_from_unknown(queue);

    if (object)
        com_release(object);
    return object == chain->renderer->part.object;
}

HRESULT STDMETHODCALLTYPE swap_chain_ResizeBuffers1(IDXGISwapChain4 *iface, UINT count, UINT width, UINT height,
                                                    DXGI_FORMAT format, UINT flags, const UINT *nodes,
                                                    IUnknown *const *queues)
{
    struct swap_chain *chain = swap_chain_from(iface);

    if (!swap_chain_is_d3d12(chain) || !nodes || !queues || count > DXGI_MAX_SWAP_CHAIN_BUFFERS)
        return reject_on(chain, PRESENT_QUEUES);
    for (UINT i = 0; i < (count ? count : chain->desc.BufferCount); i++) {
        if (nodes[i] > 1 || !is_own_queue(chain, queues[i]))
            return reject_on(chain, PRESENT_QUEUES);
    }
    return swap_chain_ResizeBuffers(iface, count, width, height, format, flags);
}
