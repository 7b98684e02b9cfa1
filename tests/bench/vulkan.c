/*
 * The floor (the benchmark's lower bound): the same draws in plain Vulkan, as cheaply as the driver allows. Per-draw
 * data is in push constants, all meshes share one buffer that is bound once, and frames are submitted but not
 * presented.
 */
#include "bench.h"

#define VOLK_IMPLEMENTATION
#include <string.h>
#include <volk.h>

#include "floor.frag.h"
#include "floor.vert.h"

#define VULKAN(call) check((call) ? E_FAIL : S_OK, #call)
#define FORMAT VK_FORMAT_B8G8R8A8_UNORM
#define STAGES (VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT)

/* A command buffer that grows beyond a megabyte makes the driver allocate memory, which would distort the time. */
enum { FRAMES = 2, SLOT = 192, MATERIAL_DRAWS_PER_BUFFER = 2048 };

struct root {
    VkDeviceAddress constants;
    unsigned textures[4];
};

/* The layout of the single Vulkan buffer. */
static struct memory {
    struct vertex meshes[MAX_MESHES][4], sprites[FRAMES][DRAWS][4];
    uint16_t indices[8];
    uint32_t pixels[HEIGHT][WIDTH];
    _Alignas(64) char constants[FRAMES][DRAWS][SLOT];
} *memory;

static VkPhysicalDevice physical;
static VkDevice device;
static VkQueue queue;
static VkBuffer buffer;
static VkDeviceAddress address;
static VkImage target;
static VkImageView target_view;
static VkPipelineLayout layout;
static VkDescriptorSet set;
static VkPipeline pipelines[MAX_MATERIALS];
static VkCommandBuffer commands;
static bool is_rendering;
static unsigned slot;

static struct {
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkFence done;
} frames[FRAMES];

static VkDeviceMemory allocate(VkMemoryRequirements requirements, VkMemoryPropertyFlags flags)
{
    VkMemoryAllocateFlagsInfo with_address = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                              .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &with_address, requirements.size};
    VkPhysicalDeviceMemoryProperties types;
    VkDeviceMemory allocation;

    vkGetPhysicalDeviceMemoryProperties(physical, &types);
    while (!(requirements.memoryTypeBits >> info.memoryTypeIndex & 1) ||
           (types.memoryTypes[info.memoryTypeIndex].propertyFlags & flags) != flags)
        info.memoryTypeIndex++;
    VULKAN(vkAllocateMemory(device, &info, NULL, &allocation));
    return allocation;
}

static void barrier(VkImage image, VkImageLayout from)
{
    VkImageMemoryBarrier all = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                .oldLayout = from,
                                .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                .image = image,
                                .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};

    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL,
                         0, NULL, 1, &all);
}

static VkImage create_image(uint32_t width, uint32_t height, VkImageUsageFlags usage, VkImageView *view)
{
    VkImageCreateInfo info = {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                              .imageType = VK_IMAGE_TYPE_2D,
                              .format = FORMAT,
                              .extent = {width, height, 1},
                              .mipLevels = 1,
                              .arrayLayers = 1,
                              .samples = 1,
                              .usage = usage};
    VkImageViewCreateInfo view_info = {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                       .format = FORMAT, .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    VkMemoryRequirements requirements;

    VULKAN(vkCreateImage(device, &info, NULL, &view_info.image));
    vkGetImageMemoryRequirements(device, view_info.image, &requirements);
    VULKAN(vkBindImageMemory(device, view_info.image, allocate(requirements, 0), 0));
    VULKAN(vkCreateImageView(device, &view_info, NULL, view));
    return view_info.image;
}

static void create_buffer(void)
{
    VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = sizeof(*memory),
                               .usage = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT |
                                        VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};
    VkMemoryRequirements requirements;

    VULKAN(vkCreateBuffer(device, &info, NULL, &buffer));
    vkGetBufferMemoryRequirements(device, buffer, &requirements);

    VkDeviceMemory mapped =
        allocate(requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VULKAN(vkBindBufferMemory(device, buffer, mapped, 0));
    VULKAN(vkMapMemory(device, mapped, 0, VK_WHOLE_SIZE, 0, (void **)&memory));
    address = vkGetBufferDeviceAddress(
        device, &(VkBufferDeviceAddressInfo){VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, .buffer = buffer});
    for (unsigned i = 0; i < MAX_MESHES; i++)
        memcpy(memory->meshes[i], quad, sizeof(quad));
    memcpy(memory->indices, quad_indices, sizeof(quad_indices));
}

static void create_device(void)
{
    VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    VkPhysicalDeviceVulkan13Features features13 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                                   .dynamicRendering = true};
    VkPhysicalDeviceVulkan12Features features12 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, &features13,
                                                   .runtimeDescriptorArray = true, .bufferDeviceAddress = true};
    VkPhysicalDeviceMultiDrawFeaturesEXT multi_draw = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTI_DRAW_FEATURES_EXT,
                                                       &features12, true};
    VkDeviceQueueCreateInfo queue_info = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1,
                                          .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo info = {
        VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        &multi_draw,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos = &queue_info,
        .enabledExtensionCount = 1,
        .ppEnabledExtensionNames = (const char *[]){VK_EXT_MULTI_DRAW_EXTENSION_NAME},
        .pEnabledFeatures = &(VkPhysicalDeviceFeatures){.shaderSampledImageArrayDynamicIndexing = true},
    };
    VkInstance instance;

    VULKAN(volkInitialize());
    VULKAN(vkCreateInstance(
        &(VkInstanceCreateInfo){VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application}, NULL,
        &instance));
    volkLoadInstanceOnly(instance);
    VULKAN(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &physical) < 0);
    VULKAN(vkCreateDevice(physical, &info, NULL, &device));
    volkLoadDevice(device);
    vkGetDeviceQueue(device, 0, 0, &queue);
}

static void open_device(HWND window)
{
    create_device();
    create_buffer();
    target = create_image(WIDTH, HEIGHT, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
                          &target_view);
    for (unsigned i = 0; i < FRAMES; i++) {
        VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 1};
        VkFenceCreateInfo fence = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, .flags = VK_FENCE_CREATE_SIGNALED_BIT};

        VULKAN(vkCreateCommandPool(device, &(VkCommandPoolCreateInfo){VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}, NULL,
                                   &frames[i].pool));
        info.commandPool = frames[i].pool;
        VULKAN(vkAllocateCommandBuffers(device, &info, &frames[i].commands));
        VULKAN(vkCreateFence(device, &fence, NULL, &frames[i].done));
    }
}

static void open_commands(void)
{
    slot = (slot + 1) % FRAMES;
    commands = frames[slot].commands;
    VULKAN(vkWaitForFences(device, 1, &frames[slot].done, true, UINT64_MAX));
    VULKAN(vkResetFences(device, 1, &frames[slot].done));
    VULKAN(vkResetCommandPool(device, frames[slot].pool, 0));
    VULKAN(vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL,
                                                                      VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT}));
}

static void submit(void)
{
    VkSubmitInfo info = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};

    VULKAN(vkEndCommandBuffer(commands));
    VULKAN(vkQueueSubmit(queue, 1, &info, frames[slot].done));
}

static void begin_pass(VkAttachmentLoadOp load)
{
    VkRenderingAttachmentInfo colour = {VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, .imageView = target_view,
                                        .imageLayout = VK_IMAGE_LAYOUT_GENERAL, .loadOp = load};
    VkRenderingInfo info = {VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea.extent = {WIDTH, HEIGHT}, .layerCount = 1,
                            .colorAttachmentCount = 1, .pColorAttachments = &colour};

    open_commands();
    barrier(target, load == VK_ATTACHMENT_LOAD_OP_CLEAR ? VK_IMAGE_LAYOUT_UNDEFINED : VK_IMAGE_LAYOUT_GENERAL);
    vkCmdBeginRendering(commands, &info);
    is_rendering = true;
}

static void begin(void)
{
    begin_pass(VK_ATTACHMENT_LOAD_OP_CLEAR);
}

static void read_back(uint32_t pixels[HEIGHT][WIDTH])
{
    VkBufferImageCopy copy = {offsetof(struct memory, pixels), .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                              .imageExtent = {WIDTH, HEIGHT, 1}};

    vkCmdEndRendering(commands);
    is_rendering = false;
    barrier(target, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyImageToBuffer(commands, target, VK_IMAGE_LAYOUT_GENERAL, buffer, 1, &copy);
    submit();
    VULKAN(vkQueueWaitIdle(queue));
    memcpy(pixels, memory->pixels, sizeof(memory->pixels));
}

static void present(void)
{
    if (is_rendering) {
        vkCmdEndRendering(commands);
        submit();
    }
}

static VkDescriptorSetLayout load_textures(void)
{
    VkDescriptorSetLayoutBinding binding = {0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, texture_count, STAGES};
    VkDescriptorSetLayoutCreateInfo layout_info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                   .bindingCount = 1, .pBindings = &binding};
    VkDescriptorPoolCreateInfo pool = {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, .maxSets = 1, .poolSizeCount = 1,
                                       .pPoolSizes = &(VkDescriptorPoolSize){binding.descriptorType, texture_count}};
    VkDescriptorSetLayout set_layout;
    VkDescriptorSetAllocateInfo set_info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, .descriptorSetCount = 1,
                                            .pSetLayouts = &set_layout};
    VkDescriptorImageInfo texture = {.imageLayout = VK_IMAGE_LAYOUT_GENERAL};

    VULKAN(vkCreateDescriptorSetLayout(device, &layout_info, NULL, &set_layout));
    VULKAN(vkCreateDescriptorPool(device, &pool, NULL, &set_info.descriptorPool));
    VULKAN(vkAllocateDescriptorSets(device, &set_info, &set));
    VULKAN(
        vkCreateSampler(device, &(VkSamplerCreateInfo){VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO}, NULL, &texture.sampler));
    open_commands();
    for (unsigned i = 0; i < texture_count; i++) {
        VkImage image =
            create_image(16, 16, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT, &texture.imageView);
        VkWriteDescriptorSet write = {
            VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, NULL, set, 0, i, 1, binding.descriptorType, &texture};
        VkClearColorValue colour;

        unpack(texture_colour(i), colour.float32);
        barrier(image, VK_IMAGE_LAYOUT_UNDEFINED);
        vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &colour, 1,
                             &(VkImageSubresourceRange){VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
        barrier(image, VK_IMAGE_LAYOUT_GENERAL);
        vkUpdateDescriptorSets(device, 1, &write, 0, NULL);
    }
    submit();
    return set_layout;
}

static VkPipelineShaderStageCreateInfo create_stage(VkShaderStageFlagBits bit, const uint32_t *code, size_t size,
                                                    const VkSpecializationInfo *constants)
{
    VkPipelineShaderStageCreateInfo stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = bit,
                                             .pName = "main", .pSpecializationInfo = constants};
    VkShaderModuleCreateInfo info = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = size, .pCode = code};

    VULKAN(vkCreateShaderModule(device, &info, NULL, &stage.module));
    return stage;
}

static void create_pipeline(unsigned material)
{
    static const VkSpecializationMapEntry entries[] = {{0, 0, sizeof(float)}, {1, sizeof(float), sizeof(float)}};
    static const VkVertexInputAttributeDescription attributes[] = {
        {0, 0, VK_FORMAT_R32G32B32_SFLOAT, 0}, {1, 0, FORMAT, 12}, {2, 0, VK_FORMAT_R32G32_SFLOAT, 16}};
    const float values[] = {(float)shade(material) / 255, (float)material};
    const VkSpecializationInfo constants = {2, entries, sizeof(values), values};
    const VkPipelineShaderStageCreateInfo stages[] = {
        create_stage(VK_SHADER_STAGE_VERTEX_BIT, floor_vert, sizeof(floor_vert), &constants),
        create_stage(VK_SHADER_STAGE_FRAGMENT_BIT, floor_frag, sizeof(floor_frag), &constants)};
    const VkPipelineColorBlendAttachmentState blend = {material & 1, VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE,
                                                       .colorWriteMask = 15};
    const VkPipelineRenderingCreateInfo targets = {VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, NULL, 0, 1,
                                                   &(VkFormat){FORMAT}};
    const VkGraphicsPipelineCreateInfo info = {
        VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        &targets,
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState =
            &(VkPipelineVertexInputStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO, NULL, 0,
                                                    1, &(VkVertexInputBindingDescription){0, sizeof(struct vertex)},
                                                    ARRAYSIZE(attributes), attributes},
        .pInputAssemblyState =
            &(VkPipelineInputAssemblyStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                                      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .pViewportState = &(VkPipelineViewportStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                                                               NULL, 0, 1, &(VkViewport){0, 0, WIDTH, HEIGHT, 0, 1}, 1,
                                                               &(VkRect2D){.extent = {WIDTH, HEIGHT}}},
        .pRasterizationState =
            &(VkPipelineRasterizationStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                                                      .cullMode = material & VK_CULL_MODE_BACK_BIT,
                                                      .frontFace = VK_FRONT_FACE_CLOCKWISE, .lineWidth = 1},
        .pMultisampleState =
            &(VkPipelineMultisampleStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                    .rasterizationSamples = 1},
        .pColorBlendState =
            &(VkPipelineColorBlendStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                   .attachmentCount = 1, .pAttachments = &blend},
        .layout = layout,
    };

    VULKAN(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipelines[material]));
}

static void load(void)
{
    VkDescriptorSetLayout set_layout = load_textures();
    VkPipelineLayoutCreateInfo info = {
        VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,         NULL, 0, 1, &set_layout, 1,
        &(VkPushConstantRange){STAGES, 0, sizeof(struct root)}};

    VULKAN(vkCreatePipelineLayout(device, &info, NULL, &layout));
    for (unsigned i = 0; i < material_count; i++)
        create_pipeline(i);
}

static void set_defaults(VkDeviceSize vertices)
{
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipelines[0]);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &set, 0, NULL);
    vkCmdBindVertexBuffers(commands, 0, 1, &buffer, &vertices);
    vkCmdBindIndexBuffer(commands, buffer, offsetof(struct memory, indices), VK_INDEX_TYPE_UINT16);
}

static void push(unsigned index, const unsigned textures[4])
{
    struct root root = {address + (memory->constants[slot][index] - (char *)memory)};

    memcpy(root.textures, textures, sizeof(root.textures));
    vkCmdPushConstants(commands, layout, STAGES, 0, sizeof(root), &root);
}

static void paint(const struct draw *draws, unsigned index)
{
    write_constants(memory->constants[slot][index], &draws[index]);
    push(index, draws[index].texture);
    vkCmdDrawIndexed(commands, 6, 1, 0, (int32_t)(4 * draws[index].mesh), 0);
}

static void constants_frame(const struct draw *draws, unsigned number)
{
    set_defaults(0);
    for (unsigned i = 0; i < draw_count; i++)
        paint(draws, i);
}

static void materials_frame(const struct draw *draws, unsigned number)
{
    for (unsigned i = 0; i < draw_count; i++) {
        bool is_first = i % MATERIAL_DRAWS_PER_BUFFER == 0;

        if (is_first) {
            present();
            begin_pass(VK_ATTACHMENT_LOAD_OP_LOAD);
            set_defaults(0);
        }
        if (is_first || draws[i].material != draws[i - 1].material)
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipelines[draws[i].material]);
        paint(draws, i);
    }
}

static void stream_frame(const struct draw *draws, unsigned number)
{
    VkMultiDrawIndexedInfoEXT run[DRAWS_PER_TEXTURE];

    set_defaults((char *)memory->sprites[slot] - (char *)memory);
    write_constants(memory->constants[slot][0], &(struct draw){.tint = ~0u});
    for (unsigned first = 0; first < draw_count; first += DRAWS_PER_TEXTURE) {
        for (unsigned i = first; i < first + DRAWS_PER_TEXTURE; i++) {
            write_sprite(memory->sprites[slot][i], &draws[i]);
            run[i - first] = (VkMultiDrawIndexedInfoEXT){0, 6, (int32_t)(4 * i)};
        }
        push(0, draws[first].texture);
        vkCmdDrawMultiIndexedEXT(commands, DRAWS_PER_TEXTURE, run, 1, 0, sizeof(*run), NULL);
    }
}

static const struct scene scenes[] = {
    {"constants", load, constants_frame, expect_textures, false},
    {"materials", load, materials_frame, expect_material, false},
    {"stream", load, stream_frame, expect_stream, false},
    {0},
};

const struct api vulkan_api = {"vulkan", open_device, begin, read_back, present, scenes};
