#include "gpu/encode/initialiser.h"

#include "base/containers/vector.h"
#include "gpu/core.h"
#include "gpu/encode/submitter.h"
#include "gpu/encode/transfer.h"

#include <string.h>

/* RESOURCE_WEIGHT is added to each resource's size, so that many small resources trigger a submission too. */
enum { BATCH_SIZE = 16 * MIB, RESOURCE_WEIGHT = 16 * KIB, BATCHES_IN_FLIGHT = 4 };
/* Smaller uploads do not repay a submission to another queue. */
enum { LARGE_UPLOAD = 256 * KIB };

enum lane_number { TRANSFER_LANE, GRAPHICS_LANE, LANE_COUNT };

/* An image whose initial upload is not encoded yet. It has a reference to both members. */
struct new_image {
    struct gpu_image *image;
    struct gpu_storage *staging; /* NULL for zeros */
    enum lane_number lane;
};

typedef VECTOR(struct new_image) new_images;

/* The initialiser's work for one VkQueue. */
struct lane {
    uint64_t serial;
    bool has_work;
    struct gpu_submitter submitter; /* without a queue if the device has none of the kind */
};

struct gpu_initialiser {
    /* Encoding an image's upload costs as much as creating the image, so it is left to the submitting thread. */
    struct mutex waiting_lock;
    new_images waiting;

    struct mutex lock;
    _Atomic uint64_t weight;
    struct lane lanes[LANE_COUNT];
};

static bool has_transfer_queue(const struct gpu_device *device)
{
    return gpu_available_queue(device, GPU_QUEUE_TRANSFER) == GPU_QUEUE_TRANSFER;
}

static bool init_lane(struct lane *lane, struct gpu_device *device, enum gpu_queue_kind kind)
{
    struct gpu_queue *queue = gpu_queue_create(device);

    lane->submitter.queue_kind = kind;
    lane->submitter.is_initialiser = true;
    return queue && gpu_submitter_init(&lane->submitter, device, queue);
}

VkResult gpu_initialiser_init(struct gpu_device *device)
{
    struct gpu_initialiser *initialiser = NEW(struct gpu_initialiser);

    device->initialiser = initialiser;
    if (!initialiser || !init_lane(&initialiser->lanes[GRAPHICS_LANE], device, GPU_QUEUE_GRAPHICS) ||
        (has_transfer_queue(device) && !init_lane(&initialiser->lanes[TRANSFER_LANE], device, GPU_QUEUE_TRANSFER)))
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    return VK_SUCCESS;
}

static enum lane_number lane_for_upload(const struct gpu_device *device, uint64_t size)
{
    return size >= LARGE_UPLOAD && has_transfer_queue(device) ? TRANSFER_LANE : GRAPHICS_LANE;
}

bool gpu_uploads_on_transfer_queue(const struct gpu_device *device, const struct gpu_image_desc *desc, uint64_t size)
{
    struct gpu_image_desc shared = *desc;

    shared.on_any_queue = true;
    return lane_for_upload(device, size) == TRANSFER_LANE && gpu_image_last_queue(&shared) == GPU_QUEUE_TRANSFER;
}

/* The caller holds `lock`. */
static struct gpu_encoder *use_lane(struct gpu_initialiser *initialiser, enum lane_number number)
{
    initialiser->lanes[number].has_work = true;
    return &initialiser->lanes[number].submitter.encoder;
}

static void upload_all(struct gpu_encoder *encoder, struct gpu_image *image, const struct gpu_storage *staging)
{
    for (uint32_t i = 0; i < image->desc.mips * image->desc.layers; i++) {
        struct gpu_layout layout = gpu_image_layout(&image->desc, i);
        struct gpu_region region = gpu_whole_subresource(image, i);
        struct gpu_linear texels = {gpu_slice_at(staging->slice, layout.offset), layout.row_pitch, layout.slice_pitch,
                                    (uint64_t)layout.row_pitch * region.extent.height};
        gpu_encode_upload(encoder, &region, GPU_ALL_PLANES, &texels);
    }
}

static void encode_image(struct gpu_encoder *encoder, struct new_image waiting)
{
    gpu_commands_keep_alive(encoder->commands, waiting.image);
    gpu_commands_keep_alive(encoder->commands, waiting.staging);

    if (waiting.staging)
        upload_all(encoder, waiting.image, waiting.staging);
    else
        gpu_encode_zero_image(encoder, waiting.image);
}

/* The caller holds `lock`. */
static void encode_waiting(struct gpu_initialiser *initialiser)
{
    mutex_lock(&initialiser->waiting_lock);
    new_images taken = initialiser->waiting;
    initialiser->waiting = (new_images){0};
    mutex_unlock(&initialiser->waiting_lock);

    /* All layouts come first, so that they share barriers. */
    vector_for_each (waiting, &taken)
        gpu_encoder_init_layout(use_lane(initialiser, waiting->lane), waiting->image, (struct gpu_scope){0});
    vector_for_each (waiting, &taken)
        encode_image(use_lane(initialiser, waiting->lane), *waiting);
    vector_free(&taken);
}

void gpu_initialiser_finish(struct gpu_device *device)
{
    struct gpu_initialiser *initialiser = device->initialiser;

    if (!initialiser)
        return;
    vector_for_each (waiting, &initialiser->waiting) {
        gpu_release(waiting->image);
        gpu_release(waiting->staging);
    }
    vector_free(&initialiser->waiting);
    for (struct lane *lane = initialiser->lanes; lane < initialiser->lanes + LANE_COUNT; lane++) {
        gpu_submitter_finish(&lane->submitter);
        gpu_queue_destroy(lane->submitter.queue);
    }
    memory_free(initialiser);
    device->initialiser = NULL;
}

/* `weight` drops only after the submission, so that another thread cannot skip the lock and submit ahead of it. */
static void submit(struct gpu_initialiser *initialiser)
{
    uint64_t weight = initialiser->weight;

    encode_waiting(initialiser);
    for (struct lane *lane = initialiser->lanes; lane < initialiser->lanes + LANE_COUNT; lane++) {
        if (lane->has_work)
            gpu_submitter_submit(&lane->submitter, ++lane->serial, VK_NULL_HANDLE, VK_NULL_HANDLE);
        lane->has_work = false;
    }
    initialiser->weight -= weight;
}

void gpu_initialiser_submit(struct gpu_device *device)
{
    struct gpu_initialiser *initialiser = device->initialiser;

    if (!initialiser->weight)
        return;
    mutex_lock(&initialiser->lock);
    if (initialiser->weight)
        submit(initialiser);
    mutex_unlock(&initialiser->lock);
}

/* The lock is only tried, because an allocation inside the initialiser may call this to reclaim memory. */
void gpu_initialiser_retire(struct gpu_device *device)
{
    struct gpu_initialiser *initialiser = device->initialiser;

    if (initialiser && mutex_try_lock(&initialiser->lock)) {
        for (struct lane *lane = initialiser->lanes; lane < initialiser->lanes + LANE_COUNT; lane++) {
            if (lane->submitter.queue)
                gpu_submitter_retire(&lane->submitter);
        }
        mutex_unlock(&initialiser->lock);
    }
}

static struct gpu_encoder *enter_lane(enum lane_number number, struct gpu_object *resource, struct gpu_storage *staging)
{
    struct gpu_initialiser *initialiser = resource->device->initialiser;

    gpu_retain(resource);
    mutex_lock(&initialiser->lock);

    struct gpu_encoder *encoder = use_lane(initialiser, number);
    gpu_commands_keep_alive(encoder->commands, resource);
    gpu_commands_keep_alive(encoder->commands, staging);
    return encoder;
}

static struct gpu_encoder *enter(struct gpu_object *resource, struct gpu_storage *staging)
{
    return enter_lane(GRAPHICS_LANE, resource, staging);
}

/* For work on a resource that is in use. On the graphics VkQueue, a barrier does the same. */
static void run_after_other_queues(struct gpu_device *device)
{
    struct gpu_point submitted = gpu_all_submitted(device);

    submitted.submissions[GPU_QUEUE_GRAPHICS] = 0;
    gpu_queue_run_after(device->initialiser->lanes[GRAPHICS_LANE].submitter.queue, &submitted);
}

static struct gpu_encoder *enter_for_image(struct gpu_image *image, struct gpu_storage *staging)
{
    struct gpu_encoder *encoder = enter(&image->object, staging);

    encode_waiting(image->object.device->initialiser);
    run_after_other_queues(image->object.device);
    return encoder;
}

/*
 * Submits a full batch, and releases `lock`. It waits if the GPU is several batches behind, which bounds staging
 * memory.
 */
static void submit_if_heavy(struct gpu_initialiser *initialiser)
{
    uint64_t overdue[LANE_COUNT] = {0};

    if (initialiser->weight >= BATCH_SIZE) {
        submit(initialiser);
        for (unsigned i = 0; i < LANE_COUNT; i++)
            overdue[i] = initialiser->lanes[i].serial - MIN(initialiser->lanes[i].serial, BATCHES_IN_FLIGHT);
    }
    mutex_unlock(&initialiser->lock);
    for (unsigned i = 0; i < LANE_COUNT; i++) {
        if (overdue[i])
            gpu_queue_wait(initialiser->lanes[i].submitter.queue, overdue[i]);
    }
}

static void leave(struct gpu_device *device, uint64_t size)
{
    device->initialiser->weight += size + RESOURCE_WEIGHT;
    submit_if_heavy(device->initialiser);
}

static void fill_on_cpu(const struct gpu_storage *storage, const void *contents, uint64_t size)
{
    size_t copied = contents ? size : 0;

    if (contents)
        memcpy(storage->slice.mapped, contents, copied);
    memset(storage->slice.mapped + copied, 0, storage->size - copied);
}

VkResult gpu_initialise_storage(struct gpu_device *device, struct gpu_storage *storage, const void *contents,
                                uint64_t size)
{
    struct gpu_storage *staging = NULL;

    if (storage->slice.mapped) {
        fill_on_cpu(storage, contents, size);
        return VK_SUCCESS;
    }
    if (contents) {
        staging = gpu_storage_create(device, GPU_MEMORY_CACHED, size);
        if (!staging)
            return VK_ERROR_OUT_OF_DEVICE_MEMORY;
        fill_on_cpu(staging, contents, size);
    }

    struct gpu_encoder *encoder = enter_lane(lane_for_upload(device, staging ? size : 0), &storage->object, staging);
    if (staging)
        gpu_encode_copy_buffer(encoder, storage->slice, staging->slice, storage->size);
    else
        gpu_encode_fill(encoder, storage->slice, storage->size, &(uint32_t){0}, sizeof(uint32_t));
    leave(device, storage->size);
    return VK_SUCCESS;
}

VkResult gpu_initialise_image(struct gpu_image *image, const struct gpu_texels *contents, uint64_t size)
{
    struct gpu_device *device = image->object.device;
    struct gpu_initialiser *initialiser = device->initialiser;
    struct gpu_storage *staging = NULL;

    if (contents && image->desc.samples == 1) {
        staging = gpu_storage_create(device, GPU_MEMORY_CACHED, size);
        if (!staging)
            return VK_ERROR_OUT_OF_DEVICE_MEMORY;
        gpu_image_lay_out(&image->desc, contents, staging->slice.mapped);
    }

    bool is_for_transfer = staging && gpu_image_last_queue(&image->desc) == GPU_QUEUE_TRANSFER;
    struct new_image waiting = {image, staging, lane_for_upload(device, is_for_transfer ? size : 0)};

    gpu_retain(image);
    mutex_lock(&initialiser->waiting_lock);
    bool is_waiting = vector_push(&initialiser->waiting, waiting);
    mutex_unlock(&initialiser->waiting_lock);
    if (!is_waiting) {
        gpu_release(image);
        gpu_release(staging);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    if ((initialiser->weight += size + RESOURCE_WEIGHT) >= BATCH_SIZE) {
        mutex_lock(&initialiser->lock);
        submit_if_heavy(initialiser);
    }
    return VK_SUCCESS;
}

void gpu_initialise_layout(struct gpu_image *image)
{
    struct gpu_encoder *encoder = enter(&image->object, NULL);

    gpu_encoder_full_barrier(encoder); /* orders it after the zeroing of its heap */
    gpu_encoder_init_layout(encoder, image, GPU_SCOPE_ALL);
    leave(image->object.device, 0);
}

static struct gpu_storage *stage_region(const struct gpu_region *region, DXGI_FORMAT format, struct gpu_linear *texels)
{
    struct gpu_footprint rows = gpu_format_footprint(format, region->extent.width, region->extent.height);
    uint64_t slice_pitch = (uint64_t)rows.row_size * rows.row_count;
    struct gpu_storage *staging =
        gpu_storage_create(region->image->object.device, GPU_MEMORY_CACHED, slice_pitch * region->extent.depth);

    if (staging)
        *texels = (struct gpu_linear){staging->slice, rows.row_size, slice_pitch, 0};
    return staging;
}

VkResult gpu_image_write(const struct gpu_region *to, unsigned plane, DXGI_FORMAT format, const struct gpu_texels *from)
{
    struct gpu_linear texels;
    struct gpu_storage *staging = stage_region(to, format, &texels);

    if (!staging)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    gpu_copy_texels(texels.slice.mapped, texels.row_pitch, texels.slice_pitch, from, format, to->extent);

    struct gpu_encoder *encoder = enter_for_image(to->image, staging);
    gpu_encoder_full_barrier(encoder);
    gpu_encode_upload(encoder, to, plane, &texels);
    leave(encoder->device, staging->size);
    return VK_SUCCESS;
}

VkResult gpu_image_read(const struct gpu_region *from, unsigned plane, DXGI_FORMAT format, void *to, uint32_t row_pitch,
                        uint32_t slice_pitch)
{
    struct gpu_initialiser *initialiser = from->image->object.device->initialiser;
    struct gpu_linear texels;
    struct gpu_storage *staging = stage_region(from, format, &texels);

    if (!staging)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;

    struct gpu_encoder *encoder = enter_for_image(from->image, NULL);
    gpu_encoder_full_barrier(encoder);
    gpu_encode_download(encoder, &texels, from, plane);
    submit(initialiser);
    const struct lane *lane = &initialiser->lanes[GRAPHICS_LANE];
    uint64_t serial = lane->serial;
    mutex_unlock(&initialiser->lock);

    gpu_queue_wait(lane->submitter.queue, serial);
    gpu_copy_texels(to, row_pitch, slice_pitch,
                    &(struct gpu_texels){texels.slice.mapped, texels.row_pitch, texels.slice_pitch}, format,
                    from->extent);
    gpu_release(staging);
    return VK_SUCCESS;
}

void gpu_remap_now(struct gpu_object *owner, struct gpu_remapping *remapping)
{
    struct gpu_initialiser *initialiser = owner->device->initialiser;

    enter(owner, NULL);
    run_after_other_queues(owner->device);
    gpu_remap(&initialiser->lanes[GRAPHICS_LANE].submitter, remapping);
    submit(initialiser);
    mutex_unlock(&initialiser->lock);
}
