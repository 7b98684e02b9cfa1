/* Draws a back buffer into the window's swap chain. */
#include "gpu/present/presenter.h"

#include "gpu/encode/submitter.h"
#include "gpu/encode/transfer.h"
#include "gpu/pipeline/compiled.h"
#include "gpu/present/surface.h"
#include "gpu/resource/sampler.h"
#include "shaders/parameters.h"

#include <string.h>

struct gpu_presenter {
    struct list link;
    struct mutex lock; /* held for a whole present */
    struct surface surface;
    VkSwapchainKHR metadata_swapchain;

    struct mutex state_lock;
    struct condition shown;
    unsigned expected;
    bool has_gamma, has_metadata, metadata_changed;
    struct gpu_gamma gamma;
    struct gpu_overlay *overlay;
    VkHdrMetadataEXT metadata;
};

static struct mutex presenters_lock;
static struct list presenters = {&presenters, &presenters};

struct gpu_presenter *gpu_presenter_create(struct gpu_device *device, void *window)
{
    struct gpu_presenter *presenter = NEW(struct gpu_presenter);
    bool is_taken = false;

    if (!presenter)
        return NULL;
    mutex_lock(&presenters_lock);
    list_for_each (other, &presenters, struct gpu_presenter, link)
        is_taken |= window && other->surface.window == window;
    surface_init(&presenter->surface, device, window, is_taken);
    bool has_surface = presenter->surface.handle;
    list_append(&presenters, &presenter->link);
    mutex_unlock(&presenters_lock);
    if (has_surface) {
        gpu_precompile_meta_shader(device, META_FULLSCREEN);
        gpu_precompile_meta_shader(device, META_PRESENT);
    }
    return presenter;
}

void gpu_presenter_destroy(struct gpu_presenter *presenter)
{
    if (!presenter || process_is_exiting())
        return;
    mutex_lock(&presenter->state_lock);
    while (presenter->expected)
        condition_wait(&presenter->shown, &presenter->state_lock);
    mutex_unlock(&presenter->state_lock);

    mutex_lock(&presenters_lock);
    list_remove(&presenter->link);
    surface_finish(&presenter->surface);
    mutex_unlock(&presenters_lock);
    memory_free(presenter->overlay);
    memory_free(presenter);
}

void gpu_presenter_set_gamma(struct gpu_presenter *presenter, const struct gpu_gamma *gamma)
{
    mutex_lock(&presenter->state_lock);
    presenter->has_gamma = gamma;
    if (gamma)
        presenter->gamma = *gamma;
    mutex_unlock(&presenter->state_lock);
}

void gpu_presenter_set_overlay(struct gpu_presenter *presenter, const struct gpu_overlay *overlay)
{
    mutex_lock(&presenter->state_lock);
    if (!presenter->overlay)
        presenter->overlay = NEW(struct gpu_overlay);
    if (presenter->overlay)
        *presenter->overlay = *overlay;
    mutex_unlock(&presenter->state_lock);
}

void gpu_presenter_set_hdr_metadata(struct gpu_presenter *presenter, const VkHdrMetadataEXT *metadata)
{
    mutex_lock(&presenter->state_lock);
    presenter->has_metadata = presenter->metadata_changed = metadata;
    if (metadata)
        presenter->metadata = *metadata;
    mutex_unlock(&presenter->state_lock);
}

bool gpu_presenter_supports(struct gpu_presenter *presenter, VkColorSpaceKHR colour_space)
{
    mutex_lock(&presenter->lock);
    bool supports = surface_supports(&presenter->surface, colour_space);
    mutex_unlock(&presenter->lock);
    return supports;
}

void gpu_presenter_announce(struct gpu_presenter *presenter)
{
    if (process_is_exiting())
        return;
    mutex_lock(&presenter->state_lock);
    presenter->expected++;
    mutex_unlock(&presenter->state_lock);
}

/*
 * Destroys other presenters' surfaces for this window. Vulkan allows one swap chain per window, and Wine corrupts its
 * heap if threads use two surfaces at once.
 */
static void take_window(struct gpu_presenter *presenter)
{
    mutex_lock(&presenters_lock);
    list_for_each (other, &presenters, struct gpu_presenter, link) {
        if (other != presenter && other->surface.window == presenter->surface.window && mutex_try_lock(&other->lock)) {
            surface_release_window(&other->surface);
            mutex_unlock(&other->lock);
        }
    }
    mutex_unlock(&presenters_lock);
}

/* Copies `data` to scratch memory and returns its address. Zero if `data` is NULL or memory has run out. */
static VkDeviceAddress upload(struct gpu_encoder *encoder, const void *data, size_t size)
{
    struct gpu_slice copy =
        data ? gpu_commands_scratch(encoder->commands, GPU_MEMORY_UPLOAD, size) : (struct gpu_slice){0};

    if (data && copy.buffer)
        memcpy(copy.mapped, data, size);
    return copy.address;
}

static void apply_presenter_state(struct gpu_presenter *presenter, struct gpu_encoder *encoder,
                                  struct present_parameters *parameters)
{
    struct gpu_device *device = encoder->device;
    VkSwapchainKHR swapchain = presenter->surface.swapchain;

    mutex_lock(&presenter->state_lock);
    parameters->gamma = upload(encoder, presenter->has_gamma ? &presenter->gamma : NULL, sizeof(presenter->gamma));
    parameters->overlay = upload(encoder, presenter->overlay, sizeof(*presenter->overlay));
    if (swapchain && presenter->has_metadata && device->capabilities->extensions[GPU_HDR_METADATA] &&
        (presenter->metadata_changed || presenter->metadata_swapchain != swapchain))
        device->vk.vkSetHdrMetadataEXT(device->handle, 1, &swapchain, &presenter->metadata);
    presenter->metadata_changed = false;
    presenter->metadata_swapchain = swapchain;
    mutex_unlock(&presenter->state_lock);
}

static VkRect2D or_whole(VkRect2D rect, VkExtent2D extent)
{
    return rect.extent.width && rect.extent.height ? rect : (VkRect2D){.extent = extent};
}

static VkRect2D place_picture(enum gpu_scaling scaling, VkExtent2D picture, VkRect2D room)
{
    VkExtent2D fitted = room.extent;

    if (scaling == GPU_SCALE_NONE)
        return (VkRect2D){room.offset, picture};
    if (scaling == GPU_SCALE_KEEP_ASPECT) {
        fitted.width = CLAMP((uint64_t)picture.width * room.extent.height / picture.height, 1, room.extent.width);
        fitted.height = CLAMP((uint64_t)picture.height * room.extent.width / picture.width, 1, room.extent.height);
    }
    room.offset.x += (int32_t)(room.extent.width - fitted.width) / 2;
    room.offset.y += (int32_t)(room.extent.height - fitted.height) / 2;
    return (VkRect2D){room.offset, fitted};
}

static bool is_plain_8_bits(const struct gpu_view *view)
{
    VkFormat format = view->image->vulkan_format;

    return view->vulkan_format == format && (format == VK_FORMAT_R8G8B8A8_UNORM || format == VK_FORMAT_B8G8R8A8_UNORM);
}

/* True if the present shader would be a plain 1:1 copy. */
static bool is_copy(const struct present_parameters *parameters, const struct gpu_view *from, const struct gpu_view *to,
                    VkRect2D area)
{
    return !parameters->gamma && !parameters->overlay && !parameters->encodes && parameters->samples == 1 &&
           parameters->origin[0] == 0 && parameters->origin[1] == 0 && parameters->scale[0] == 1 &&
           parameters->scale[1] == 1 && !memcmp(&area, &(VkRect2D){.extent = to->extent}, sizeof(area)) &&
           !memcmp(&from->extent, &to->extent, sizeof(to->extent)) && is_plain_8_bits(from) && is_plain_8_bits(to);
}

static void copy_to_window(struct gpu_encoder *encoder, const struct gpu_view *from, const struct gpu_view *to)
{
    VkOffset3D corner = {(int32_t)to->extent.width, (int32_t)to->extent.height, 1};
    VkImageBlit blit = {
        .srcSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, from->desc.first_mip, from->desc.first_layer, 1},
        .srcOffsets[1] = corner,
        .dstSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .dstOffsets[1] = corner,
    };

    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_view(to, GPU_SCOPE_TRANSFER_WRITE),
                                                    gpu_access_view(from, GPU_SCOPE_TRANSFER_READ)));
    encoder->vk->vkCmdBlitImage(encoder->handle, from->image->handle, gpu_source_layout(from->image), to->image->handle,
                                gpu_destination_layout(to->image), 1, &blit, VK_FILTER_NEAREST);
}

/* The overlay is scaled by a whole factor: one step for this many rows of the window. */
enum { ROWS_PER_OVERLAY_SCALE = 540 };

static void draw(const struct gpu_present *present, struct gpu_encoder *encoder, struct gpu_view *target,
                 bool is_for_window)
{
    struct gpu_device *device = encoder->device;
    VkRect2D from = or_whole(present->source, present->view->extent);
    VkRect2D to = place_picture(present->scaling, from.extent, or_whole(present->destination, target->extent));
    float across = (float)from.extent.width / (float)to.extent.width,
          down = (float)from.extent.height / (float)to.extent.height;
    struct present_parameters parameters = {
        .overlay_origin = {MAX(to.offset.x, 0), MAX(to.offset.y, 0)},
        .overlay_size = {GPU_OVERLAY_WIDTH, GPU_OVERLAY_HEIGHT},
        .overlay_scale = MAX(target->extent.height / ROWS_PER_OVERLAY_SCALE, 1),
        .origin = {(float)from.offset.x - (float)to.offset.x * across,
                   (float)from.offset.y - (float)to.offset.y * down},
        .scale = {across, down},
        .image = present->view->index,
        .filter_index = device->default_sampler->index,
        .samples = present->view->image->desc.samples,
        .is_biased = present->view->desc.format == DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM,
        .encodes = present->colour_space == VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT &&
                   (!is_for_window || present->presenter->surface.colour_space == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR),
    };

    if (is_for_window)
        apply_presenter_state(present->presenter, encoder, &parameters);
    if (is_for_window && present->presenter->surface.has_transfer_usage &&
        is_copy(&parameters, present->view, target, to)) {
        copy_to_window(encoder, present->view, target);
        return;
    }
    if (memcmp(&to, &(VkRect2D){.extent = target->extent}, sizeof(to)) != 0)
        gpu_encode_clear(encoder, &(struct gpu_clear){.view = target, .value.color.float32 = {0, 0, 0, 1}});
    else
        gpu_encoder_discard_view(encoder, target);
    gpu_draw_fullscreen_triangle(encoder, gpu_meta_shader(device, META_PRESENT), present->view,
                                 &(struct gpu_render_targets){.colours = {target}}, to, &parameters,
                                 sizeof(parameters));
}

/* Draws the frame into a temporary image, which lives as long as the encoder's commands. NULL: out of memory. */
static struct gpu_image *draw_offscreen(const struct gpu_present *present, struct gpu_encoder *encoder,
                                        DXGI_FORMAT format, VkExtent2D extent)
{
    struct gpu_image_desc desc = {
        VK_IMAGE_TYPE_2D, format, {extent.width, extent.height, 1}, 1, 1, 1, .uses = GPU_USE_COLOUR_TARGET};
    struct gpu_region whole = {.image = gpu_temporary_image(encoder, &desc)};
    struct gpu_view *target = whole.image ? gpu_temporary_view(encoder, &whole, format, GPU_USE_COLOUR_TARGET) : NULL;
    struct gpu_present stretched = *present;

    if (!target)
        return NULL;
    stretched.destination = (VkRect2D){0};
    stretched.scaling = GPU_SCALE_STRETCH;
    draw(&stretched, encoder, target, false);
    return whole.image;
}

static VkExtent2D size_of_frame(const struct gpu_present *present)
{
    return or_whole(present->source, present->view->extent).extent;
}

/* Encodes the read-back of a frame. Returns the storage that receives the texels, or NULL. */
static struct gpu_storage *begin_capture(const struct gpu_present *present, struct gpu_encoder *encoder)
{
    VkExtent2D size = size_of_frame(present);
    uint32_t largest = encoder->device->capabilities->properties.limits.maxImageDimension2D;
    struct gpu_image *image = MAX(size.width, size.height) <= largest
                                  ? draw_offscreen(present, encoder, DXGI_FORMAT_R8G8B8A8_UNORM, size)
                                  : NULL;
    struct gpu_storage *texels =
        image ? gpu_storage_create(encoder->device, GPU_MEMORY_CACHED, (uint64_t)size.width * size.height * 4) : NULL;

    if (!texels)
        return NULL;
    struct gpu_region whole = gpu_whole_subresource(image, 0);

    gpu_encode_download(encoder, &(struct gpu_linear){.slice = texels->slice, .row_pitch = size.width * 4}, &whole,
                        GPU_ALL_PLANES);
    return texels;
}

static void end_capture(const struct gpu_present *present, struct gpu_submitter *submitter, uint64_t serial,
                        struct gpu_storage *texels, VkExtent2D size)
{
    gpu_queue_wait(submitter->queue, serial);

    bool has_texels = texels && !gpu_device_is_lost(submitter->encoder.device);
    present->capture->done(present->capture, &(struct picture){has_texels ? (uint8_t *)texels->slice.mapped : NULL,
                                                               size.width, size.height});
    gpu_release(texels);
}

void gpu_presenter_warm_up(struct gpu_presenter *presenter, struct gpu_view *view)
{
    struct gpu_device *device = presenter->surface.device;

    if (!gpu_runs_on_cpu(device->capabilities))
        return;
    mutex_lock(&presenter->lock);
    DXGI_FORMAT format =
        surface_choose_format(&presenter->surface, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR, view->desc.format);
    mutex_unlock(&presenter->lock);
    if (!format)
        return;

    struct gpu_submitter *submitter = NEW(struct gpu_submitter);
    struct gpu_queue *queue = submitter ? gpu_queue_create(device) : NULL;
    if (queue && gpu_submitter_init(submitter, device, queue)) {
        gpu_encoder_reset_state(&submitter->encoder);
        draw_offscreen(&(struct gpu_present){.presenter = presenter, .view = view}, &submitter->encoder, format,
                       (VkExtent2D){8, 8});
        gpu_submitter_submit(submitter, 1, VK_NULL_HANDLE, VK_NULL_HANDLE);
    }
    if (submitter)
        gpu_submitter_finish(submitter);
    gpu_queue_destroy(queue);
    memory_free(submitter);
}

/* Vulkan has no swap interval, so a frame with an interval above one is presented several times. */
static bool present_once(const struct gpu_present *present, struct gpu_submitter *submitter, uint64_t serial,
                         bool is_last)
{
    struct surface *surface = &present->presenter->surface;
    struct surface_config config = {present->colour_space, present->view->desc.format, present->interval != 0,
                                    present->tearing && !present->interval};
    struct acquisition *acquired;

    if (!surface->swapchain)
        take_window(present->presenter);
    struct surface_image *image = surface_acquire(surface, &config, &acquired);
    if (!image)
        return false;
    /* The stage chains the change of layout to the wait for the semaphore. */
    gpu_encoder_init_layout(&submitter->encoder, image->target->image,
                            GPU_SCOPE(GPU_STAGE(COLOR_ATTACHMENT_OUTPUT), 0));
    draw(present, &submitter->encoder, image->target, true);
    gpu_encoder_release_to_present(&submitter->encoder, image->target->image);
    gpu_submitter_submit(submitter, is_last ? serial : 0, acquired->semaphore, image->drawn);
    acquired->queue = surface->last_queue = submitter->queue;
    acquired->serial = serial;
    surface_present(surface, image);
    return true;
}

void gpu_present_now(const struct gpu_present *present, struct gpu_submitter *submitter, uint64_t serial)
{
    struct gpu_presenter *presenter = present->presenter;
    struct gpu_storage *captured = present->capture ? begin_capture(present, &submitter->encoder) : NULL;
    VkExtent2D size = size_of_frame(present); /* the view may be destroyed once the serial is reached */
    bool is_shown = true;

    mutex_lock(&presenter->lock);
    for (uint32_t left = CLAMP(present->interval, 1, MAX_INTERVAL); left && is_shown; left--)
        is_shown = present_once(present, submitter, serial, left == 1);
    if (!is_shown)
        gpu_submitter_submit(submitter, serial, VK_NULL_HANDLE, VK_NULL_HANDLE);
    mutex_unlock(&presenter->lock);
    if (present->capture)
        end_capture(present, submitter, serial, captured, size);
    log_once(LOG_DEBUG, "The first frame has been presented.");
    gpu_precompile_meta_shaders(presenter->surface.device); /* doing it earlier would delay the first frame */

    mutex_lock(&presenter->state_lock);
    presenter->expected--;
    condition_wake_all(&presenter->shown);
    mutex_unlock(&presenter->state_lock);
}
