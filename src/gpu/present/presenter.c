/* Draws a back buffer into the window's swap chain. */
#include "gpu/present/presenter.h"

#include "gpu/encode/stream.h"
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
    VkSwapchainKHR told_metadata;

    struct mutex wishes_lock;
    struct condition shown;
    unsigned expected;
    bool has_gamma, has_metadata, metadata_changed;
    struct gpu_gamma gamma;
    VkHdrMetadataEXT metadata;
};

static struct mutex presenters_lock;
static struct list presenters = {&presenters, &presenters};

struct gpu_presenter *gpu_presenter_create(struct gpu_device *device, void *window)
{
    struct gpu_presenter *presenter = NEW(struct gpu_presenter);

    if (!presenter)
        return NULL;
    surface_init(&presenter->surface, device, window);
    if (presenter->surface.handle) {
        gpu_builtin(device, BUILTIN_COVER);
        gpu_builtin(device, BUILTIN_PRESENT);
    }
    mutex_lock(&presenters_lock);
    list_append(&presenters, &presenter->link);
    mutex_unlock(&presenters_lock);
    return presenter;
}

void gpu_presenter_destroy(struct gpu_presenter *presenter)
{
    if (!presenter || process_is_exiting())
        return;
    mutex_lock(&presenter->wishes_lock);
    while (presenter->expected)
        condition_wait(&presenter->shown, &presenter->wishes_lock);
    mutex_unlock(&presenter->wishes_lock);

    mutex_lock(&presenters_lock);
    list_remove(&presenter->link);
    mutex_unlock(&presenters_lock);
    surface_finish(&presenter->surface);
    memory_free(presenter);
}

void gpu_presenter_set_gamma(struct gpu_presenter *presenter, const struct gpu_gamma *gamma)
{
    mutex_lock(&presenter->wishes_lock);
    presenter->has_gamma = gamma;
    if (gamma)
        presenter->gamma = *gamma;
    mutex_unlock(&presenter->wishes_lock);
}

void gpu_presenter_set_hdr_metadata(struct gpu_presenter *presenter, const VkHdrMetadataEXT *metadata)
{
    mutex_lock(&presenter->wishes_lock);
    presenter->has_metadata = presenter->metadata_changed = metadata;
    if (metadata)
        presenter->metadata = *metadata;
    mutex_unlock(&presenter->wishes_lock);
}

bool gpu_presenter_supports(struct gpu_presenter *presenter, VkColorSpaceKHR colour_space)
{
    mutex_lock(&presenter->lock);
    bool supports = surface_supports(&presenter->surface, colour_space);
    mutex_unlock(&presenter->lock);
    return supports;
}

void gpu_presenter_expect(struct gpu_presenter *presenter)
{
    if (process_is_exiting())
        return;
    mutex_lock(&presenter->wishes_lock);
    presenter->expected++;
    mutex_unlock(&presenter->wishes_lock);
}

/* Vulkan allows a window one swap chain. */
static void take_window(struct gpu_presenter *presenter)
{
    mutex_lock(&presenters_lock);
    list_for_each (other, &presenters, struct gpu_presenter, link) {
        if (other != presenter && other->surface.window == presenter->surface.window && mutex_try_lock(&other->lock)) {
            surface_drop_swapchain(&other->surface);
            mutex_unlock(&other->lock);
        }
    }
    mutex_unlock(&presenters_lock);
}

/* Gives the address of the gamma ramp, or zero. */
static VkDeviceAddress apply_wishes(struct gpu_presenter *presenter, struct gpu_encoder *encoder)
{
    struct gpu_device *device = encoder->device;
    VkSwapchainKHR swapchain = presenter->surface.swapchain;
    struct gpu_slice ramp = {0};

    mutex_lock(&presenter->wishes_lock);
    if (presenter->has_gamma)
        ramp = gpu_commands_scratch(encoder->commands, GPU_MEMORY_UPLOAD, sizeof(presenter->gamma));
    if (ramp.buffer)
        memcpy(ramp.mapped, &presenter->gamma, sizeof(presenter->gamma));
    if (swapchain && presenter->has_metadata && device->capabilities->has[GPU_HDR_METADATA] &&
        (presenter->metadata_changed || presenter->told_metadata != swapchain))
        device->vk.vkSetHdrMetadataEXT(device->handle, 1, &swapchain, &presenter->metadata);
    presenter->metadata_changed = false;
    presenter->told_metadata = swapchain;
    mutex_unlock(&presenter->wishes_lock);
    return ramp.address;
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

static void draw(const struct gpu_present *present, struct gpu_encoder *encoder, struct gpu_view *target)
{
    struct gpu_device *device = encoder->device;
    VkRect2D from = or_whole(present->source, present->view->extent);
    VkRect2D to = place_picture(present->scaling, from.extent, or_whole(present->destination, target->extent));
    float across = (float)from.extent.width / (float)to.extent.width,
          down = (float)from.extent.height / (float)to.extent.height;
    struct present_parameters parameters = {
        .gamma = apply_wishes(present->presenter, encoder),
        .origin = {(float)from.offset.x - (float)to.offset.x * across,
                   (float)from.offset.y - (float)to.offset.y * down},
        .scale = {across, down},
        .image = present->view->index,
        .filter_index = device->default_sampler->index,
        .samples = present->view->image->desc.samples,
        .is_biased = present->view->desc.format == DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM,
        .encodes = present->colour_space == VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT &&
                   present->presenter->surface.colour_space == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR,
    };

    gpu_encoder_change_layout(encoder, target->image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL,
                              VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
    gpu_encode_clear(encoder, &(struct gpu_clear){.view = target, .value.color.float32 = {0, 0, 0, 1}});
    gpu_encoder_cover(encoder, gpu_builtin(device, BUILTIN_PRESENT), &(struct gpu_targets){.colours = {target}}, to,
                      &parameters, sizeof(parameters));
}

static void rehearse_on(const struct gpu_present *present, struct gpu_stream *stream, DXGI_FORMAT format)
{
    struct gpu_image_desc desc = {VK_IMAGE_TYPE_2D, format, {8, 8, 1}, 1, 1, 1, .uses = GPU_USE_COLOUR_TARGET};
    struct gpu_region whole = {.image = gpu_temporary_image(&stream->encoder, &desc)};
    struct gpu_view *target =
        whole.image ? gpu_temporary_view(&stream->encoder, &whole, format, GPU_USE_COLOUR_TARGET) : NULL;

    if (!target)
        return;
    gpu_encoder_reset_state(&stream->encoder);
    draw(present, &stream->encoder, target);
    gpu_stream_submit(stream, 1, VK_NULL_HANDLE, VK_NULL_HANDLE);
}

void gpu_presenter_rehearse(struct gpu_presenter *presenter, struct gpu_view *view)
{
    struct gpu_device *device = presenter->surface.device;
    DXGI_FORMAT format =
        surface_choose_format(&presenter->surface, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR, view->desc.format);

    if (!format || device->capabilities->properties.deviceType != VK_PHYSICAL_DEVICE_TYPE_CPU)
        return;

    struct gpu_stream *stream = NEW(struct gpu_stream);
    struct gpu_queue *queue = stream ? gpu_queue_create(device) : NULL;
    if (queue && gpu_stream_init(stream, device, queue))
        rehearse_on(&(struct gpu_present){.presenter = presenter, .view = view}, stream, format);
    if (stream)
        gpu_stream_finish(stream);
    gpu_queue_destroy(queue);
    memory_free(stream);
}

/* A swap chain has no interval of its own, so a frame that is to last longer is shown several times. */
static bool show_once(const struct gpu_present *present, struct gpu_stream *stream, uint64_t serial, bool is_last)
{
    struct surface *surface = &present->presenter->surface;
    struct surface_wishes wishes = {present->colour_space, present->view->desc.format, present->interval != 0,
                                    present->tearing && !present->interval};
    struct acquisition *acquired;

    if (!surface->swapchain)
        take_window(present->presenter);
    struct surface_image *image = surface_acquire(surface, &wishes, &acquired);
    if (!image)
        return false;
    draw(present, &stream->encoder, image->target);
    gpu_encoder_change_layout(&stream->encoder, image->target->image, VK_IMAGE_LAYOUT_GENERAL,
                              VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
    gpu_stream_submit(stream, is_last ? serial : 0, acquired->semaphore, image->drawn);
    acquired->queue = stream->queue;
    acquired->serial = serial;
    surface_present(surface, image);
    return true;
}

void gpu_present_now(const struct gpu_present *present, struct gpu_stream *stream, uint64_t serial)
{
    struct gpu_presenter *presenter = present->presenter;
    bool is_shown = true;

    mutex_lock(&presenter->lock);
    for (uint32_t left = CLAMP(present->interval, 1, LONGEST_INTERVAL); left && is_shown; left--)
        is_shown = show_once(present, stream, serial, left == 1);
    if (!is_shown)
        gpu_stream_submit(stream, serial, VK_NULL_HANDLE, VK_NULL_HANDLE);
    mutex_unlock(&presenter->lock);
    log_once(LOG_DEBUG, "The first frame has been presented.");
    gpu_prepare_builtins(presenter->surface.device); /* not sooner, which would hold the first frame back */

    mutex_lock(&presenter->wishes_lock);
    presenter->expected--;
    condition_wake_all(&presenter->shown);
    mutex_unlock(&presenter->wishes_lock);
}
