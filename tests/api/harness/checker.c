/*
 * Proves the barrier checker, without validation: it reports each kind of fault, and accepts the narrowest barriers
 * that Vulkan allows. tests/api/d3d12/unordered.c does the same for the accesses of shaders.
 */
#include "api/harness/vulkan.h"
#include "layer/control.h"

#define STAGE(name) VK_PIPELINE_STAGE_2_##name##_BIT
#define ACCESS(name) VK_ACCESS_2_##name##_BIT

#define CHECKED "VK_INSTANCE_LAYERS=VK_LAYER_TRIPTYCH_checker TEST_QUEUE_FAMILIES=2 " WITH_LAYER
#define CASE(name, message, ...) \
    TEST(name, .environment = CHECKED, .expected_message = (message)) \
    { \
        begin(); \
        __VA_ARGS__; \
        end(); \
    }
#define ACCEPTS(name, ...) CASE(accepts_##name, NULL, __VA_ARGS__)
#define REPORTS(name, message, ...) CASE(reports_##name, message, __VA_ARGS__)

#define RAW "UNORDERED-READ-AFTER-WRITE"
#define WAR "UNORDERED-WRITE-AFTER-READ"
#define WAW "UNORDERED-WRITE-AFTER-WRITE"

enum { SIDE = 8, SCRATCH = 32 * KIB };

static VkDevice device;
static VkQueue queues[2];
static VkCommandBuffer commands;
static VkDeviceMemory memory;
static VkBuffer buffer;
static VkSemaphore timeline;
static unsigned family, scratch_used;

static void record_for(unsigned new_family)
{
    const VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, .queueFamilyIndex = new_family};
    const VkCommandBufferBeginInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VkCommandBufferAllocateInfo allocation = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 1};

    family = new_family;
    REQUIRE_OK(VULKAN(vkCreateCommandPool)(device, &pool, NULL, &allocation.commandPool));
    REQUIRE_OK(VULKAN(vkAllocateCommandBuffers)(device, &allocation, &commands));
    REQUIRE_OK(VULKAN(vkBeginCommandBuffer)(commands, &info));
}

/* Submits what is recorded. It waits for `awaited` at `stages`, and signals `signalled`; zero is none. */
static void submit(uint64_t awaited, VkPipelineStageFlags2 stages, uint64_t signalled)
{
    const VkTimelineSemaphoreSubmitInfo values = {
        VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, NULL, awaited != 0, &awaited, signalled != 0, &signalled};
    const VkSubmitInfo info = {VK_STRUCTURE_TYPE_SUBMIT_INFO,
                               &values,
                               awaited != 0,
                               &timeline,
                               &(VkPipelineStageFlags){stages},
                               1,
                               &commands,
                               signalled != 0,
                               &timeline};

    REQUIRE_OK(VULKAN(vkEndCommandBuffer)(commands));
    REQUIRE_OK(VULKAN(vkQueueSubmit)(queues[family], 1, &info, VK_NULL_HANDLE));
    record_for(0);
}

static void wait_on_host(uint64_t value)
{
    const VkSemaphoreWaitInfo info = {VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, .semaphoreCount = 1,
                                      .pSemaphores = &timeline, .pValues = &value};

    REQUIRE_OK(VULKAN(vkWaitSemaphores)(device, &info, UINT64_MAX));
}

static void signal_on_host(uint64_t value)
{
    REQUIRE_OK(VULKAN(vkSignalSemaphore)(
        device, &(VkSemaphoreSignalInfo){VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, NULL, timeline, value}));
}

static void begin(void)
{
    const VkSemaphoreTypeCreateInfo type = {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
                                            .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE};

    device = device ? device : create_vulkan_device(COUNT_OF(queues));
    for (unsigned i = 0; i < COUNT_OF(queues); i++)
        VULKAN(vkGetDeviceQueue)(device, i, 0, &queues[i]);
    REQUIRE_OK(VULKAN(vkCreateSemaphore)(
        device, &(VkSemaphoreCreateInfo){VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type, 0}, NULL, &timeline));
    buffer = create_vulkan_buffer(device, COUNT_OF(queues), &memory);
    scratch_used = 0;
    record_for(0);
}

static void end(void)
{
    submit(0, 0, 0);
    for (unsigned i = 0; i < COUNT_OF(queues); i++)
        REQUIRE_OK(VULKAN(vkQueueWaitIdle)(queues[i]));
}

/* Buffers. Each write and read is of 16 bytes. */

static VkDeviceSize take_scratch(void)
{
    return SCRATCH + KIB * scratch_used++;
}

static void write_at(VkDeviceSize offset)
{
    VULKAN(vkCmdFillBuffer)(commands, buffer, offset, 16, 0);
}

static void read_at(VkDeviceSize offset)
{
    VULKAN(vkCmdCopyBuffer)(commands, buffer, buffer, 1, &(VkBufferCopy){offset, take_scratch(), 16});
}

#define SCOPES(from_stages, from_access, to_stages, to_access) \
    .srcStageMask = (from_stages), .srcAccessMask = (from_access), .dstStageMask = (to_stages), \
    .dstAccessMask = (to_access)
#define MEMORY_BARRIER(...) {VK_STRUCTURE_TYPE_MEMORY_BARRIER_2, SCOPES(__VA_ARGS__)}
#define DEPEND(...) \
    VULKAN(vkCmdPipelineBarrier2)(commands, &(VkDependencyInfo){VK_STRUCTURE_TYPE_DEPENDENCY_INFO, __VA_ARGS__})
#define BARRIER(...) DEPEND(.memoryBarrierCount = 1, .pMemoryBarriers = &(VkMemoryBarrier2)MEMORY_BARRIER(__VA_ARGS__))
#define WRITTEN STAGE(CLEAR), ACCESS(TRANSFER_WRITE)
#define READ STAGE(COPY), ACCESS(TRANSFER_READ)

static void buffer_barrier(VkDeviceSize offset)
{
    const VkBufferMemoryBarrier2 barrier = {
        VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER_2,
        SCOPES(STAGE(CLEAR), ACCESS(TRANSFER_WRITE), STAGE(COPY), ACCESS(TRANSFER_READ)), .buffer = buffer,
        .offset = offset, .size = 16};

    DEPEND(.bufferMemoryBarrierCount = 1, .pBufferMemoryBarriers = &barrier);
}

static void chain_in_one_command(void)
{
    const VkMemoryBarrier2 barriers[] = {MEMORY_BARRIER(STAGE(COPY), 0, STAGE(BLIT), 0),
                                         MEMORY_BARRIER(STAGE(BLIT), 0, STAGE(CLEAR), 0)};

    DEPEND(.memoryBarrierCount = 2, .pMemoryBarriers = barriers);
}

ACCEPTS(adjacent_ranges, write_at(0), read_at(16), write_at(32), read_at(16))
REPORTS(a_read_after_a_write, RAW, write_at(0), read_at(12))
REPORTS(a_write_after_a_read, WAR, read_at(0), write_at(12))
REPORTS(a_write_after_a_write, WAW, write_at(0), write_at(12))

ACCEPTS(an_exact_barrier, write_at(0), BARRIER(WRITTEN, READ), read_at(0))
ACCEPTS(meta_stages, write_at(0),
        BARRIER(STAGE(ALL_TRANSFER), ACCESS(MEMORY_WRITE), STAGE(ALL_COMMANDS), ACCESS(MEMORY_READ)), read_at(0))
REPORTS(a_wrong_source_stage, RAW, write_at(0), BARRIER(STAGE(COPY), ACCESS(TRANSFER_WRITE), READ), read_at(0))
REPORTS(a_wrong_source_access, RAW, write_at(0), BARRIER(STAGE(CLEAR), 0, READ), read_at(0))
REPORTS(a_wrong_destination_stage, RAW, write_at(0), BARRIER(WRITTEN, STAGE(BLIT), ACCESS(TRANSFER_READ)), read_at(0))
REPORTS(a_wrong_destination_access, RAW, write_at(0), BARRIER(WRITTEN, STAGE(COPY), ACCESS(TRANSFER_WRITE)), read_at(0))
REPORTS(an_access_at_the_bottom_of_the_pipe, RAW, write_at(0),
        BARRIER(STAGE(BOTTOM_OF_PIPE), ACCESS(MEMORY_WRITE), READ), read_at(0))
ACCEPTS(a_buffer_barrier, write_at(0), buffer_barrier(0), read_at(0))
REPORTS(a_buffer_barrier_elsewhere, RAW, write_at(0), buffer_barrier(16), read_at(0))

ACCEPTS(an_execution_dependency_after_a_read, write_at(0), BARRIER(WRITTEN, READ), read_at(0),
        BARRIER(STAGE(COPY), 0, STAGE(CLEAR), 0), write_at(0))
ACCEPTS(a_chain_through_logically_later_stages, write_at(0), BARRIER(WRITTEN, STAGE(VERTEX_SHADER), 0),
        BARRIER(STAGE(FRAGMENT_SHADER), 0, READ), read_at(0))
REPORTS(a_broken_chain, RAW, write_at(0), BARRIER(WRITTEN, STAGE(FRAGMENT_SHADER), 0),
        BARRIER(STAGE(VERTEX_SHADER), 0, READ), read_at(0))
REPORTS(a_chain_within_one_command, WAR, read_at(0), chain_in_one_command(), write_at(0))

/* Submissions, queues and the host */

static void map_memory(void)
{
    REQUIRE_OK(VULKAN(vkMapMemory)(device, memory, 0, VK_WHOLE_SIZE, 0, &(void *){NULL}));
}

REPORTS(reliance_on_the_order_of_submissions, RAW, write_at(0), submit(0, 0, 1), read_at(0))
ACCEPTS(a_wait_on_the_host, write_at(0), submit(0, 0, 1), wait_on_host(1), read_at(0))
REPORTS(a_barrier_between_queues, RAW, write_at(0), submit(0, 0, 0), record_for(1), BARRIER(WRITTEN, READ), read_at(0))
ACCEPTS(a_semaphore, write_at(0), submit(0, 0, 1), record_for(1), read_at(0), submit(1, STAGE(TRANSFER), 0))
REPORTS(a_fault_in_work_that_was_submitted_before_its_signal, RAW, write_at(0), read_at(0),
        submit(1, STAGE(TRANSFER), 0), signal_on_host(1))
REPORTS(a_wait_at_the_wrong_stage, RAW, write_at(0), submit(0, 0, 1), record_for(1), read_at(0),
        submit(1, STAGE(COMPUTE_SHADER), 0))
REPORTS(a_wait_for_an_earlier_value, RAW, submit(0, 0, 1), write_at(0), submit(0, 0, 2), record_for(1), read_at(0),
        submit(1, STAGE(TRANSFER), 0))
ACCEPTS(a_barrier_for_the_host, map_memory(), write_at(0), BARRIER(WRITTEN, STAGE(HOST), ACCESS(HOST_READ)))
REPORTS(no_barrier_for_the_host, "UNORDERED-HOST-READ", map_memory(), write_at(0),
        BARRIER(WRITTEN, STAGE(ALL_COMMANDS), ACCESS(MEMORY_READ)))

/* Images. There is one, with two layers, and it aliases the start of the buffer. */

static VkImage image;

static void image_barrier(uint32_t layer, VkImageLayout from, VkImageLayout to, VkMemoryBarrier2 scopes)
{
    const VkImageMemoryBarrier2 barrier = {
        VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        SCOPES(scopes.srcStageMask, scopes.srcAccessMask, scopes.dstStageMask, scopes.dstAccessMask),
        .oldLayout = from,
        .newLayout = to,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, layer, 1},
    };

    DEPEND(.imageMemoryBarrierCount = 1, .pImageMemoryBarriers = &barrier);
}

#define TRANSITION(layer, from, to, ...) \
    image_barrier(layer, VK_IMAGE_LAYOUT_##from, VK_IMAGE_LAYOUT_##to, (VkMemoryBarrier2)MEMORY_BARRIER(__VA_ARGS__))
#define UPLOADED STAGE(COPY), ACCESS(TRANSFER_WRITE)
#define RENDERED STAGE(COLOR_ATTACHMENT_OUTPUT), ACCESS(COLOR_ATTACHMENT_WRITE)
#define LOADED STAGE(COLOR_ATTACHMENT_OUTPUT), ACCESS(COLOR_ATTACHMENT_READ)

static void make_image(void)
{
    const VkImageCreateInfo info = {
        VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = VK_FORMAT_R32_UINT,
        .extent = {SIDE, SIDE, 1},
        .mipLevels = 1,
        .arrayLayers = 2,
        .samples = 1,
        .usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
    };

    REQUIRE_OK(VULKAN(vkCreateImage)(device, &info, NULL, &image));
    REQUIRE_OK(VULKAN(vkBindImageMemory)(device, image, memory, 0));
    for (uint32_t layer = 0; layer < 2; layer++)
        TRANSITION(layer, UNDEFINED, GENERAL, 0, 0, STAGE(ALL_COMMANDS), ACCESS(MEMORY_READ) | ACCESS(MEMORY_WRITE));
}

/* Writes four by four texels. */
static void upload(uint32_t layer, int32_t x)
{
    const VkBufferImageCopy copy = {take_scratch(), 0,        0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, layer, 1},
                                    {x, 0, 0},      {4, 4, 1}};

    VULKAN(vkCmdCopyBufferToImage)(commands, buffer, image, VK_IMAGE_LAYOUT_GENERAL, 1, &copy);
}

/* A render pass that loads layer 0. */
static void render(VkAttachmentStoreOp store)
{
    const VkImageViewCreateInfo view = {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, .image = image,
                                        .viewType = VK_IMAGE_VIEW_TYPE_2D, .format = VK_FORMAT_R32_UINT,
                                        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    VkRenderingAttachmentInfo target = {VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                        .imageLayout = VK_IMAGE_LAYOUT_GENERAL, .storeOp = store};
    const VkRenderingInfo info = {VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea.extent = {SIDE, SIDE}, .layerCount = 1,
                                  .colorAttachmentCount = 1, .pColorAttachments = &target};

    REQUIRE_OK(VULKAN(vkCreateImageView)(device, &view, NULL, &target.imageView));
    VULKAN(vkCmdBeginRendering)(commands, &info);
    VULKAN(vkCmdEndRendering)(commands);
}

ACCEPTS(other_boxes_and_layers, make_image(), upload(0, 0), upload(0, 4), upload(1, 0))
REPORTS(overlapping_boxes, WAW, make_image(), upload(0, 0), upload(0, 3))
ACCEPTS(an_image_barrier, make_image(), upload(0, 0), TRANSITION(0, GENERAL, GENERAL, UPLOADED, UPLOADED), upload(0, 0))
REPORTS(an_image_barrier_for_another_layer, WAW, make_image(), upload(0, 0),
        TRANSITION(1, GENERAL, GENERAL, UPLOADED, UPLOADED), upload(0, 0))
REPORTS(a_wrong_layout, "WRONG-LAYOUT", make_image(), upload(0, 0),
        TRANSITION(0, GENERAL, TRANSFER_DST_OPTIMAL, UPLOADED, UPLOADED), upload(0, 0))
REPORTS(a_wrong_old_layout, "WRONG-LAYOUT", make_image(), TRANSITION(0, TRANSFER_DST_OPTIMAL, GENERAL, 0, 0, UPLOADED))
REPORTS(a_transition_that_does_not_wait, WAW, make_image(), upload(0, 0),
        TRANSITION(0, UNDEFINED, GENERAL, 0, 0, UPLOADED))
REPORTS(work_that_does_not_wait_for_a_transition, WAW, make_image(), TRANSITION(0, UNDEFINED, GENERAL, 0, 0, WRITTEN),
        upload(0, 0))
REPORTS(an_alias, RAW, make_image(), upload(0, 0), read_at(0))
ACCEPTS(passes_that_store_nothing, make_image(), render(VK_ATTACHMENT_STORE_OP_NONE),
        render(VK_ATTACHMENT_STORE_OP_NONE))
ACCEPTS(a_barrier_between_passes, make_image(), render(VK_ATTACHMENT_STORE_OP_STORE), BARRIER(RENDERED, LOADED),
        render(VK_ATTACHMENT_STORE_OP_STORE))
REPORTS(a_load_after_a_store, RAW, make_image(), render(VK_ATTACHMENT_STORE_OP_STORE),
        render(VK_ATTACHMENT_STORE_OP_NONE))
REPORTS(an_access_at_a_stage_that_is_only_implied, RAW, make_image(), render(VK_ATTACHMENT_STORE_OP_STORE),
        BARRIER(RENDERED, STAGE(FRAGMENT_SHADER), ACCESS(MEMORY_READ)), render(VK_ATTACHMENT_STORE_OP_NONE))
