/* Views. An SRV's or UAV's descriptor is written into the device's bindless heap once, at creation. */
#pragma once

#include "gpu/resource/heap.h"
#include "gpu/resource/image.h"
#include "shader/shader.h"

struct gpu_view_desc {
    struct gpu_image *image; /* exactly one of `image` and `buffer` is set */
    struct gpu_buffer *buffer;
    enum gpu_image_use use; /* exactly one bit; for a buffer, any but GPU_USE_DEPTH_TARGET */
    enum shader_dimension dimension;
    DXGI_FORMAT format; /* unused for SHADER_RAW_BUFFER; for a video image it picks the plane */

    uint32_t first_mip, mip_count;
    uint32_t first_layer, layer_count; /* depth slices in a 3D RTV or UAV; six layers for each cube */
    VkComponentMapping swizzle;        /* SRVs */
    float min_lod;                     /* SRVs: the clamp, relative to the image's first mip */
    VkImageAspectFlags read_only;      /* DSVs */

    uint64_t offset, size; /* buffers, in bytes */
    bool counter;          /* buffers: create a UAV counter */

    bool no_heap_slot; /* it gets no slot in the device's bindless heap */
};

/* The faces read `object`, `desc` and `counter`; the rest is gpu/'s. */
struct gpu_view {
    struct gpu_object object;

    /* The members that a draw reads, kept together. */
    uint32_t index;
    uint8_t dimension;
    bool needs_slow_path; /* shaders or attachments can write its resource, or it can be renamed */
    uint8_t declared_stage;
    uint32_t declared_work; /* the tracker has declared a read by `declared_stage` in this render pass or dispatch */
    struct gpu_tracking *tracking; /* its resource's */

    struct gpu_view_desc desc;
    struct gpu_buffer *counter; /* four bytes */
    struct gpu_image *image;    /* the image, or the plane of a video image */
    VkImageView handle;
    VkFormat vulkan_format;
    VkImageAspectFlags aspects;
    VkExtent2D extent;

    /*
     * The array view of a non-array view or the reverse, created when a shader needs it. For a buffer RTV, its proxy
     * image's RTV.
     */
    struct gpu_view *alternate;

    /*
     * Buffers: the buffer's `rename_count` when the descriptor was written. After a rename it is written again, at a
     * new index.
     */
    uint64_t descriptor_rename_count;
    uint32_t bias; /* see shader_location.bias_word */
};

/* A view holds a reference to its resource. */
VkResult gpu_view_create(struct gpu_device *device, const struct gpu_view_desc *desc, struct gpu_view **view);

/* The descriptor for a view of a buffer that is never renamed. For `bias`, see shader_location.bias_word. */
struct gpu_descriptor gpu_describe_buffer(const struct gpu_view_desc *desc, uint32_t *bias);

/* For gpu/ itself. */

VkImageSubresourceRange gpu_view_range(const struct gpu_view *view);
/* The view to bind when a shader declares another dimension. NULL if the shader should read zeros. */
struct gpu_view *gpu_view_as(struct gpu_view *view, enum shader_dimension dimension);
/*
 * Writes a new descriptor after the buffer was renamed. Returns an object that keeps the old index allocated until
 * released.
 */
struct gpu_object *gpu_view_refresh_descriptor(struct gpu_view *view);

static inline bool gpu_view_is_target(const struct gpu_view *view)
{
    return view->image && view->desc.use & (GPU_USE_COLOUR_TARGET | GPU_USE_DEPTH_TARGET);
}
