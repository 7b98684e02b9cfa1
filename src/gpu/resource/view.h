/* Views. One that shaders use has its descriptor written into the device's heap once, when it is created. */
#pragma once

#include "gpu/resource/heap.h"
#include "gpu/resource/image.h"
#include "shader/shader.h"

struct gpu_view_desc {
    struct gpu_image *image; /* one of these two */
    struct gpu_buffer *buffer;
    enum gpu_image_use use; /* exactly one; for a buffer, any but GPU_USE_DEPTH_TARGET */
    enum shader_dimension dimension;
    DXGI_FORMAT format; /* unused for SHADER_RAW_BUFFER; for a video image it picks the plane */

    uint32_t first_mip, mip_count;
    uint32_t first_layer, layer_count; /* the slices of a 3D target or storage view; six for each cube */
    VkComponentMapping swizzle;        /* sampled views */
    float min_lod;                     /* sampled views: the clamp, counted from the image's first mip */
    VkImageAspectFlags read_only;      /* depth targets */

    uint64_t offset, size; /* buffers, in bytes */
    bool counter;          /* buffers: give it an append counter */

    bool unindexed; /* it takes no place in the device's heap */
};

/* The faces read `object`, `desc` and `counter`; the rest is gpu/'s. */
struct gpu_view {
    struct gpu_object object;

    /* All that a draw reads. */
    uint32_t index;
    uint8_t dimension;
    bool needs_care; /* draws can write its resource, or the resource can move */

    struct gpu_view_desc desc;
    struct gpu_buffer *counter; /* four bytes */
    struct gpu_image *image;    /* the plane that it shows */
    VkImageView handle;
    VkFormat vulkan_format;
    VkImageAspectFlags aspects;
    VkExtent2D extent;
    uint64_t parts; /* the bits of gpu_hazards that it covers */
    /* The same as an array, or not as one, made when a shader wants that. For a target in a buffer: its stand-in. */
    struct gpu_view *other_way;

    /* Buffers: the descriptor is written again, at another index, after the buffer has moved. */
    uint64_t described_move;
    uint32_t bias; /* see shader_location.bias_word */
};

/* A view holds a reference to its resource. */
VkResult gpu_view_create(struct gpu_device *device, const struct gpu_view_desc *desc, struct gpu_view **view);

/* What a view of a buffer that stays in place would hold. For `bias`, see shader_location.bias_word. */
struct gpu_descriptor gpu_describe_buffer(const struct gpu_view_desc *desc, uint32_t *bias);

/* For gpu/ itself. */

VkImageSubresourceRange gpu_view_range(const struct gpu_view *view);
/* The view for a shader that declares another dimension, or NULL if that shader would read zeros. */
struct gpu_view *gpu_view_as(struct gpu_view *view, enum shader_dimension dimension);
/* Describes a buffer's present place. Gives the object that keeps the old index taken, to be released after its use. */
struct gpu_object *gpu_view_follow(struct gpu_view *view);

static inline bool gpu_view_is_target(const struct gpu_view *view)
{
    return view->image && view->desc.use & (GPU_USE_COLOUR_TARGET | GPU_USE_DEPTH_TARGET);
}
