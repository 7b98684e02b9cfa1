/*
 * What a test and the test layer share, through a file that both map. The layer runs on the Linux side of Wine, so
 * everything here has the same layout on both. Three variables make it another driver:
 *
 *     TEST_DRIVER        nvidia, intel or amd: see driver.c
 *     TEST_HIDE          device extensions, apart by commas
 *     TEST_VIDEO_MEMORY  the size of video memory, in MiB
 *
 * With TEST_DRIVER, new memory is also full of rubbish.
 */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

/* For a test's environment. The file is in the current folder. */
#define WITH_LAYER "VK_LOADER_LAYERS_ENABLE=VK_LAYER_TRIPTYCH_test"
#define CONTROL_FILE "layer-control"

/* clang-format off */

/* The layer counts the objects of these, and has nothing else to do with them. */
#define PLAIN_OBJECTS(X) \
    X(Buffer) X(BufferView) X(CommandPool) X(DescriptorPool) X(DescriptorSetLayout) X(Image) X(ImageView) \
    X(IndirectCommandsLayoutEXT) X(PipelineLayout) X(QueryPool) X(Sampler) X(Semaphore) X(ShaderModule) X(SwapchainKHR)

#define OTHER_FALLIBLE_CALLS(X) \
    X(CreateDevice) X(CreateXlibSurfaceKHR) X(CreateShadersEXT) X(CreateGraphicsPipelines) X(CreateComputePipelines) \
    X(AllocateMemory) X(MapMemory) X(BindBufferMemory) X(BindImageMemory) X(BindBufferMemory2) X(BindImageMemory2) \
    X(AllocateDescriptorSets) X(AllocateCommandBuffers) X(BeginCommandBuffer) X(EndCommandBuffer) \
    X(ResetCommandPool) X(QueueSubmit) X(QueueWaitIdle) X(WaitSemaphores) X(GetSemaphoreCounterValue) \
    X(GetQueryPoolResults) X(GetPhysicalDeviceSurfaceCapabilitiesKHR) X(GetPhysicalDeviceSurfaceFormatsKHR) \
    X(GetSwapchainImagesKHR) X(AcquireNextImageKHR) X(QueuePresentKHR)

#define CREATION_OF(type) CALL_Create##type,
#define CALL_TO(name) CALL_##name,

enum call { PLAIN_OBJECTS(CREATION_OF) OTHER_FALLIBLE_CALLS(CALL_TO) CALL_COUNT };

/* clang-format on */

enum heap { HEAP_VIDEO, HEAP_SYSTEM, HEAP_WINDOW, HEAP_COUNT }; /* the last is the video memory that the CPU sees */

struct control {
    /* The layer writes these. All pipelines count as made by CreateGraphicsPipelines. */
    _Atomic int64_t bytes[HEAP_COUNT];
    atomic_int calls[CALL_COUNT], live[CALL_COUNT];
    atomic_int is_present, injected, swallowed;

    /* The test writes these. Calls are numbered from 1, so that 0 fails none. */
    atomic_int failing_call, failing_number, result;
    atomic_int keeps_failing;
    atomic_int hangs;        /* submissions are swallowed, and so never end */
    atomic_int is_lost;      /* every device, until this is cleared; a failure with that result sets it */
    atomic_int is_minimised; /* surfaces have no area, as on Windows */
};
