/*
 * The initialiser uploads the initial contents of new resources, or zeroes them. Any thread may create resources, so it
 * has its own command buffer. That is submitted before the next submission to any queue, or earlier once it is large.
 * All later work of the VkDevice runs after it. Large uploads go to the transfer queue, and overlap earlier rendering.
 */
#pragma once

#include "gpu/encode/remapping.h"

VkResult gpu_initialiser_init(struct gpu_device *device);
void gpu_initialiser_finish(struct gpu_device *device);

/* `contents` may be NULL for zeros. An image's `size` is its gpu_image_linear_size(). */
VkResult gpu_initialise_storage(struct gpu_device *device, struct gpu_storage *storage, const void *contents,
                                uint64_t size);
VkResult gpu_initialise_image(struct gpu_image *image, const struct gpu_texels *contents, uint64_t size);
/* Whether the contents would be uploaded there, if the image were `on_any_queue`. */
bool gpu_uploads_on_transfer_queue(const struct gpu_device *device, const struct gpu_image_desc *desc, uint64_t size);
/* Only sets the initial layout: for an image in memory that is already initialised. */
void gpu_initialise_layout(struct gpu_image *image);

/* Copy a region of one plane, in `format`, from and to the CPU. Reading waits for all submitted work. */
VkResult gpu_image_write(const struct gpu_region *to, unsigned plane, DXGI_FORMAT format,
                         const struct gpu_texels *from);
VkResult gpu_image_read(const struct gpu_region *from, unsigned plane, DXGI_FORMAT format, void *to, uint32_t row_pitch,
                        uint32_t slice_pitch);
/* For a face without a recorder. The remapping runs after all earlier submissions and before all later ones. */
void gpu_remap_now(struct gpu_object *owner, struct gpu_remapping *remapping);

void gpu_initialiser_submit(struct gpu_device *device);
void gpu_initialiser_retire(struct gpu_device *device);
