/* Captures, the overlay, the log of frame times and include/triptych, in all three APIs. */
#include "frames.h"

#include "base/files/file.h"
#include "base/memory.h"
#include "base/picture.h"

#include <d3d8types.h>
#include <dxgiformat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <triptych/vulkan.h>

static const struct face *const faces[] = {&face_8, &face_11, &face_12};
static const float orange[] = {1, 0.5f, 0, 1}, blue[] = {0, 0, 1, 1};

/* Returns the colour of the PNG's first and last pixels, or 0 if they differ. Red is the lowest byte. */
static uint32_t captured_colour(const char *path)
{
    size_t size = 0;
    void *png = file_read(path, MIB, &size);
    struct picture picture = picture_from_png(png, size);
    const uint32_t *texels = (const uint32_t *)picture.texels;

    REQUIRE(texels && picture.width == WIDTH && picture.height == HEIGHT);
    uint32_t colour = texels[0] == texels[WIDTH * HEIGHT - 1] ? texels[0] : 0;
    CHECK(DeleteFileA(path));
    memory_free(picture.texels);
    memory_free(png);
    return colour;
}

TEST(every_back_buffer_format_is_captured)
{
    enum { UNCHANGED = 0x0080ff, ENCODED = 0x00bcff };
    static const struct {
        const struct face *face;
        unsigned format, samples, colour, tolerance;
    } rows[] = {
        {&face_8, D3DFMT_X8R8G8B8, 1, UNCHANGED, 0},
        {&face_8, D3DFMT_A8R8G8B8, 4, UNCHANGED, 0},
        {&face_8, D3DFMT_R5G6B5, 1, UNCHANGED, 3},
        {&face_8, D3DFMT_X1R5G5B5, 1, UNCHANGED, 5},
        {&face_8, D3DFMT_A1R5G5B5, 1, UNCHANGED, 5},
        {&face_11, DXGI_FORMAT_R8G8B8A8_UNORM, 4, UNCHANGED, 1},
        {&face_11, DXGI_FORMAT_B8G8R8A8_UNORM, 1, UNCHANGED, 1},
        {&face_11, DXGI_FORMAT_R8G8B8A8_UNORM_SRGB, 1, ENCODED, 1},
        {&face_11, DXGI_FORMAT_B8G8R8A8_UNORM_SRGB, 1, ENCODED, 1},
        {&face_11, DXGI_FORMAT_R10G10B10A2_UNORM, 1, UNCHANGED, 1},
        {&face_11, DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM, 1, UNCHANGED, 1},
        {&face_11, DXGI_FORMAT_R16G16B16A16_FLOAT, 1, ENCODED, 1},
        {&face_12, DXGI_FORMAT_R8G8B8A8_UNORM, 1, UNCHANGED, 1},
        {&face_12, DXGI_FORMAT_B8G8R8A8_UNORM, 1, UNCHANGED, 1},
        {&face_12, DXGI_FORMAT_R10G10B10A2_UNORM, 1, UNCHANGED, 1},
        {&face_12, DXGI_FORMAT_R16G16B16A16_FLOAT, 1, ENCODED, 1},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        test_context("%s, format %u", rows[i].face->name, rows[i].format);
        rows[i].face->begin(rows[i].format, rows[i].samples);
        rows[i].face->present(blue);
        CHECK_OK(TriptychCaptureNextFrame("format"));
        rows[i].face->present(orange);
        CHECK_COLOUR(captured_colour("captures/format.png"), 0xff000000 | rows[i].colour, rows[i].tolerance);
        rows[i].face->end();
    }
    CHECK_RESULT(TriptychCaptureNextFrame("../outside"), E_INVALIDARG);
    CHECK_RESULT(TriptychCaptureNextFrame(NULL), E_INVALIDARG);
}

/* Saves a screenshot of the window, and returns its number of white pixels. */
static unsigned screenshot(HWND window, const char *name)
{
    const BITMAPINFO info = {.bmiHeader = {sizeof(info.bmiHeader), WIDTH, -HEIGHT, 1, .biBitCount = 32}};
    HDC screen = GetDC(NULL), copy = CreateCompatibleDC(screen);
    POINT origin = {0};
    uint32_t *pixels;
    HBITMAP bitmap = CreateDIBSection(copy, &info, DIB_RGB_COLORS, (void **)&pixels, NULL, 0);
    unsigned count = 0;

    SelectObject(copy, bitmap);
    ClientToScreen(window, &origin);
    REQUIRE(BitBlt(copy, 0, 0, WIDTH, HEIGHT, screen, origin.x, origin.y, SRCCOPY));
    for (unsigned i = 0; i < WIDTH * HEIGHT; i++) {
        pixels[i] = __builtin_bswap32(pixels[i] << 8 | 0xff);
        count += pixels[i] == 0xffffffff;
    }
    save_picture(name, pixels, WIDTH, HEIGHT, WIDTH * 4);
    DeleteDC(copy);
    DeleteObject(bitmap);
    ReleaseDC(NULL, screen);
    return count;
}

TEST(the_overlay_is_shown_and_not_captured, .environment = "TRIPTYCH_HUD=on")
{
    for (size_t i = 0; i < COUNT_OF(faces); i++) {
        struct scene scene = faces[i]->begin(0, 1);
        char name[32];

        test_context("%s", faces[i]->name);
        for (int frame = 0; frame < 60; frame++, Sleep(10))
            faces[i]->present(blue);
        CHECK_OK(TriptychCaptureNextFrame("overlay"));
        faces[i]->present(blue);
        CHECK_COLOUR(captured_colour("captures/overlay.png"), 0xffff0000, 0);
        CHECK_COLOUR(window_colour(scene.window, WIDTH - 1, HEIGHT - 1, 0x0000ff), 0x0000ff, 0);
        CHECK_COLOUR(window_colour(scene.window, 1, 1, 0x00004d), 0x00004d, 1);
        snprintf(name, sizeof(name), "overlay-%s", faces[i]->name + strlen("Direct3D "));
        CHECK(screenshot(scene.window, name) > 500);
        faces[i]->end();
    }
}

TEST(frame_times_are_logged, .environment = "TRIPTYCH_FRAME_TIMES=logs/times.csv")
{
    const char heading[] = "frame,time_ms,frame_ms,draws,compiler_waits\n";
    unsigned number, draws, waits, rows = 0;
    double time, length, sum = 0;
    char line[100];

    for (size_t i = 0; i < COUNT_OF(faces); i++) {
        faces[i]->begin(0, 1);
        faces[i]->present(blue);
        faces[i]->present(blue);
        faces[i]->end();
    }

    FILE *file = fopen("logs/times.csv", "r");
    REQUIRE(file && fgets(line, sizeof(line), file));
    CHECK_STRING(line, heading);
    while (fscanf(file, "%u,%lf,%lf,%u,%u\n", &number, &time, &length, &draws, &waits) == 5) {
        CHECK_EQUAL(number, ++rows);
        CHECK_NEAR(sum += length, time, 0.01);
    }
    CHECK_EQUAL(rows, 2 * COUNT_OF(faces));
    CHECK(sum > 0);
    fclose(file);
}

/* Without the worker thread, a draw is counted no later than the present after next. */
TEST(draws_are_counted, .environment = "TRIPTYCH_FRAME_TIMES=logs/draws.csv TRIPTYCH_WORKER_THREAD=off")
{
    unsigned draws = 0;
    char line[100];

    face_8.begin(0, 1);
    for (int i = 0; i < 4; i++)
        face_8.present(blue);
    face_8.end();

    FILE *file = fopen("logs/draws.csv", "r");
    REQUIRE(file);
    while (fgets(line, sizeof(line), file))
        sscanf(line, "%*u,%*f,%*f,%u", &draws);
    CHECK_EQUAL(draws, 2);
    fclose(file);
}

#define VULKAN(device, name) ((PFN_##name)(device).get_instance_proc_addr((device).instance, #name))

/* The validation layer would report any handle that is invalid or of the wrong type. */
TEST(the_vulkan_objects_can_be_used)
{
    for (size_t i = 0; i < COUNT_OF(faces); i++) {
        struct scene scene = faces[i]->begin(0, 1);
        TriptychVulkanDevice device = {.size = sizeof(device)};
        TriptychVulkanImage image = {.size = sizeof(image)};
        VkPhysicalDeviceProperties properties;
        VkMemoryRequirements requirements;

        test_context("%s", faces[i]->name);
        CHECK_STRING(TriptychVersion(), TRIPTYCH_VERSION);
        REQUIRE_OK(TriptychGetVulkanDevice(scene.device, &device));
        REQUIRE_OK(TriptychGetVulkanImage(scene.texture, &image));
        REQUIRE(device.get_instance_proc_addr);
        VULKAN(device, vkGetPhysicalDeviceProperties)(device.physical_device, &properties);
        VULKAN(device, vkGetImageMemoryRequirements)(device.device, image.image, &requirements);
        CHECK(strstr(properties.deviceName, "llvmpipe") && requirements.size >= WIDTH * HEIGHT * 4);
        CHECK(image.extent.width == WIDTH && image.extent.height == HEIGHT && image.mips == 1);
        CHECK_EQUAL(image.format, i ? VK_FORMAT_R8G8B8A8_UNORM : VK_FORMAT_B8G8R8A8_UNORM);
        CHECK_OK(TriptychLockVulkanQueue(scene.device));
        CHECK_OK(VULKAN(device, vkQueueWaitIdle)(device.queue));
        CHECK_OK(TriptychUnlockVulkanQueue(scene.device));
        faces[i]->present(blue);

        CHECK_RESULT(TriptychGetVulkanDevice(scene.texture, &device), E_NOINTERFACE);
        CHECK_RESULT(TriptychGetVulkanImage(scene.device, &image), E_NOINTERFACE);
        CHECK_RESULT(TriptychGetVulkanImage(NULL, &image), E_NOINTERFACE);
        CHECK_RESULT(TriptychGetVulkanDevice(scene.device, &(TriptychVulkanDevice){0}), E_INVALIDARG);
        faces[i]->end();
    }
}

static void clear_with_vulkan(TriptychVulkanDevice device, VkImage image)
{
    VkCommandPoolCreateInfo pool_info = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                         .queueFamilyIndex = device.queue_family};
    VkCommandBufferAllocateInfo buffer_info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 1};
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VkCommandBuffer commands;
    VkSubmitInfo submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};

    REQUIRE_OK(VULKAN(device, vkCreateCommandPool)(device.device, &pool_info, NULL, &buffer_info.commandPool));
    REQUIRE_OK(VULKAN(device, vkAllocateCommandBuffers)(device.device, &buffer_info, &commands));
    REQUIRE_OK(VULKAN(device, vkBeginCommandBuffer)(commands, &begin));
    VULKAN(device, vkCmdClearColorImage)(commands, image, VK_IMAGE_LAYOUT_GENERAL, &(VkClearColorValue){0}, 1,
                                         &(VkImageSubresourceRange){VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
    REQUIRE_OK(VULKAN(device, vkEndCommandBuffer)(commands));
    CHECK_OK(VULKAN(device, vkQueueSubmit)(device.queue, 1, &submit, VK_NULL_HANDLE));
    CHECK_OK(VULKAN(device, vkQueueWaitIdle)(device.queue));
    VULKAN(device, vkDestroyCommandPool)(device.device, buffer_info.commandPool, NULL);
}

/* Programs pass the reported layout straight to copies. Validation reports it if the image has another. */
TEST(an_exported_image_has_the_general_layout_on_every_gpu, .environment = "TRIPTYCH_IMAGE_LAYOUTS=optimal")
{
    for (size_t i = 0; i < COUNT_OF(faces); i++) {
        struct scene scene = faces[i]->begin(0, 1);
        TriptychVulkanDevice device = {.size = sizeof(device)};
        TriptychVulkanImage image = {.size = sizeof(image)};

        test_context("%s", faces[i]->name);
        REQUIRE_OK(TriptychGetVulkanDevice(scene.device, &device));
        REQUIRE_OK(TriptychGetVulkanImage(scene.texture, &image));
        REQUIRE(device.get_instance_proc_addr);
        CHECK_EQUAL(image.layout, VK_IMAGE_LAYOUT_GENERAL);
        for (unsigned frame = 0; frame < 2; frame++) {
            CHECK_OK(TriptychLockVulkanQueue(scene.device));
            clear_with_vulkan(device, image.image);
            CHECK_OK(TriptychUnlockVulkanQueue(scene.device));
            faces[i]->present(blue);
        }
        faces[i]->end();
    }
}
