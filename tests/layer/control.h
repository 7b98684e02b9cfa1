/*
 * The memory that a test and the test layer share, through a file that both map. The layer runs on the Linux side of
 * Wine, so the layout is the same for both compilers. Variables make the layer imitate another driver:
 *
 * TEST_DRIVER is nvidia, intel or amd (see driver.c), and also makes the layer poison new memory.
 * TEST_HIDE lists device extensions to hide, separated by commas.
 * TEST_VIDEO_MEMORY is the size of video memory, in MiB.
 * TEST_QUEUE_FAMILIES is 1 for graphics alone, 2 to add compute, or 3 to add transfer too (see queues.c).
 * TEST_LATE_QUEUE is an enum queue_number. That queue's work waits 20 ms, unless another queue depends on it.
 * TEST_QUEUE_SEED delays each submission at random, by up to 4 ms.
 */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

/* For a test's environment. The file is in the current folder. */
#define WITH_LAYER "VK_LOADER_LAYERS_ENABLE=VK_LAYER_TRIPTYCH_test"
#define CONTROL_FILE "layer-control"

/* clang-format off */

/* Object types whose creation the layer only counts or fails. */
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

enum heap { HEAP_VIDEO, HEAP_SYSTEM, HEAP_BAR, HEAP_COUNT }; /* HEAP_BAR is host-visible video memory */

enum queue_number { QUEUE_GRAPHICS, QUEUE_COMPUTE, QUEUE_TRANSFER, QUEUE_SECOND_COMPUTE, QUEUE_COUNT };

struct control {
    /* The layer writes these. All pipelines count as made by CreateGraphicsPipelines. */
    _Atomic int64_t bytes[HEAP_COUNT];
    atomic_int calls[CALL_COUNT], live[CALL_COUNT];
    atomic_int is_present, injected, dropped_submissions;
    atomic_int submissions[QUEUE_COUNT]; /* with TEST_QUEUE_FAMILIES */

    /* The test writes these. Calls are numbered from 1, so that 0 fails none. */
    atomic_int failing_call, failing_number, result;
    atomic_int keeps_failing;
    atomic_int hangs;        /* submissions are dropped, and so never complete */
    atomic_int is_lost;      /* loses every device until cleared; set by an injected loss too */
    atomic_int is_minimised; /* surfaces have a zero extent, as on Windows */
    atomic_int held_queues;  /* a mask of queues that run only what the other queues depend on */
};
