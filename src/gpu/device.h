/*
 * A gpu_device holds the GPU state of one Direct3D device. Every function in gpu/ may be called from any thread unless
 * its header says otherwise. With valid arguments, creation fails only for lack of memory, and then returns NULL or a
 * VkResult. The faces check arguments; gpu/ trusts them.
 */
#pragma once

#include "base/thread.h"
#include "gpu/capabilities.h"
#include "gpu/hardware_queue.h"
#include "gpu/loss.h"

#include <volk.h>

/* Not VK_SHADER_STAGE_ALL, because lavapipe treats its reserved bits as stages. */
enum { GPU_ALL_STAGES = VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_COMPUTE_BIT };

/*
 * A VkDevice and its queues, created by adapter/. All Direct3D devices on one adapter use the same one, so they can
 * share resources. Instance-level functions are volk's globals.
 */
struct gpu_shared_device {
    const struct gpu_capabilities *capabilities; /* every feature that is listed here is enabled */
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    struct VolkDeviceTable vk;
    struct gpu_hardware_queue queues[GPU_QUEUE_KIND_COUNT];
    uint32_t command_families[GPU_COMMAND_QUEUE_KINDS]; /* the families of `queues`, as an array for Vulkan */
    bool has_surfaces, has_debug_utils;                 /* instance extensions */
    _Atomic bool lost; /* set by gpu/; adapter/ then creates a new VkDevice for the next device */
    void (*release)(struct gpu_shared_device *shared);
};

struct gpu_device;

/* Takes over one reference to `shared`, even on failure. */
VkResult gpu_device_create(struct gpu_shared_device *shared, struct gpu_device **device);
void gpu_device_retain(struct gpu_device *device);
/* Release every object of the device first. The last release waits for the GPU and ends the device's threads. */
void gpu_device_release(struct gpu_device *device);

const struct gpu_capabilities *gpu_device_capabilities(const struct gpu_device *device);
/* The queue that the device's recorder submits to. An object's `last_use` is one of its serials. */
struct gpu_queue *gpu_device_queue(struct gpu_device *device);

struct gpu_statistics {
    uint64_t submissions, render_passes, barriers;
    uint64_t blocking_compiles; /* draws and dispatches that had to wait for a compiler */
    uint64_t optimised_pipelines;
};

struct gpu_statistics gpu_device_statistics(const struct gpu_device *device);
