/*
 * Gives new resources their contents, or zeros. Any thread may create resources, so this has commands of its own, which
 * are submitted ahead of the next submission to any queue, or sooner when much has piled up.
 */
#pragma once

#include "gpu/resource/image.h"

VkResult gpu_initialiser_init(struct gpu_device *device);
void gpu_initialiser_finish(struct gpu_device *device);

/* `contents` may be NULL for zeros. */
VkResult gpu_initialise_storage(struct gpu_device *device, struct gpu_storage *storage, const void *contents,
                                uint64_t size);
VkResult gpu_initialise_image(struct gpu_image *image, const struct gpu_texels *contents);
/* Only makes it usable: for an image in memory that has contents already. */
void gpu_activate_image(struct gpu_image *image);

void gpu_initialiser_submit(struct gpu_device *device);
void gpu_initialiser_retire(struct gpu_device *device);
