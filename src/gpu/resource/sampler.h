/* Samplers. Equal descriptions share one sampler, since some devices allow only 4,000. */
#pragma once

#include "gpu/device.h"
#include "gpu/object.h"

/* Compared as bytes; it has no padding. */
struct gpu_sampler_desc {
    VkFilter magnify, minify;
    VkSamplerMipmapMode mip;
    VkSamplerAddressMode address[3];
    VkSamplerReductionMode reduction;
    VkBool32 compares;
    VkCompareOp compare;
    VkBool32 cube_seams; /* Direct3D 8 does not filter across the faces of a cube */
    uint32_t anisotropy; /* 0 and 1 are off */
    float lod_bias, min_lod, max_lod;
    float border[4];
    VkBool32 integer_border; /* `border` holds the bits of integers */
    VkBool32 unnormalised;   /* coordinates are not normalised */
    VkBool32 no_heap_slot;   /* it gets no slot in the device's bindless heap */
};

struct gpu_sampler {
    struct gpu_object object;
    uint32_t index;
    VkSampler handle;
    struct gpu_sampler_desc desc;
};

VkResult gpu_sampler_create(struct gpu_device *device, const struct gpu_sampler_desc *desc,
                            struct gpu_sampler **sampler);

/*
 * A face that caches samplers must evict when its cache has this many. It is just under half of the smallest limit that
 * Vulkan allows, so two devices on one adapter fit.
 */
enum { GPU_SAMPLER_BUDGET = 1984 };

/* The budget of a cache that still has `live` samplers after evicting. It grows with them, towards the driver's limit.
 */
uint32_t gpu_sampler_budget(const struct gpu_device *device, uint32_t live);
