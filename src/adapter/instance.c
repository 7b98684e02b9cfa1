/* Loads Vulkan and creates the process's one instance. */
#include "adapter/vulkan.h"

#include "base/files/file.h"
#include "base/memory.h"
#include "base/settings.h"
#include "base/system.h"

#include <stdatomic.h>
#include <string.h>

#ifdef _WIN32
#include "base/module.h"

#define WINDOW_SURFACE "VK_KHR_win32_surface"

/*
 * Never load it from the current directory. A machine without a graphics driver has no loader, so also try beside our
 * DLL.
 */
static PFN_vkGetInstanceProcAddr load_vulkan(void)
{
    HMODULE loader = module_load_from_system(L"vulkan-1.dll");

    if (!loader)
        loader = module_load_beside_us(L"vulkan-1.dll");
    return loader ? (void *)GetProcAddress(loader, "vkGetInstanceProcAddr") : NULL;
}
#else
#include <dlfcn.h>

#define WINDOW_SURFACE "none"

static PFN_vkGetInstanceProcAddr load_vulkan(void)
{
    void *loader = dlopen("libvulkan.so.1", RTLD_NOW | RTLD_LOCAL);

    return loader ? dlsym(loader, "vkGetInstanceProcAddr") : NULL;
}
#endif

struct vulkan_instance vulkan_instance;

static struct mutex entry_lock;
static _Atomic uintptr_t thread_inside;

void vulkan_enter(void)
{
    mutex_lock(&entry_lock);
    thread_inside = thread_current_id();
}

void vulkan_leave(void)
{
    thread_inside = 0;
    mutex_unlock(&entry_lock);
}

bool adapter_is_calling_vulkan(void)
{
    return thread_inside == thread_current_id();
}

bool vulkan_offers(const VkExtensionProperties *extensions, uint32_t count, const char *name)
{
    const char *hidden = settings()->hide_extensions;

    for (uint32_t i = 0; i < count; i++) {
        if (!strcmp(extensions[i].extensionName, name))
            return !hidden || !text_list_contains(hidden, name);
    }
    return false;
}

/*
 * Each enumeration makes the loader query every driver, so use a fixed-size array instead of asking for the count
 * first.
 */
enum { MAX_EXTENSIONS = 4, MAX_OFFERED = 256 };

static uint32_t choose_extensions(const char *names[MAX_EXTENSIONS], bool with_surfaces)
{
    uint32_t count = MAX_OFFERED, chosen = 0;
    VkExtensionProperties *offered = memory_uninitialised(count * sizeof(*offered));

    if (!offered || vkEnumerateInstanceExtensionProperties(NULL, &count, offered) < 0)
        count = 0;

    vulkan_instance.has_surfaces = with_surfaces && vulkan_offers(offered, count, VK_KHR_SURFACE_EXTENSION_NAME) &&
                                   vulkan_offers(offered, count, WINDOW_SURFACE);
    vulkan_instance.has_debug_utils = vulkan_offers(offered, count, VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
    if (vulkan_instance.has_surfaces) {
        names[chosen++] = VK_KHR_SURFACE_EXTENSION_NAME;
        names[chosen++] = WINDOW_SURFACE;
        if (vulkan_offers(offered, count, VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME))
            names[chosen++] = VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME;
    }
    if (vulkan_instance.has_debug_utils)
        names[chosen++] = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
    memory_free(offered);
    return chosen;
}

static VkResult create(bool with_surfaces)
{
    char *program = system_program_path();
    const char *extensions[MAX_EXTENSIONS];
    const VkApplicationInfo application = {
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
        .pApplicationName = program ? path_file_name(program) : NULL,
        .pEngineName = "Triptych",
        .apiVersion = VK_API_VERSION_1_3,
    };
    const VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pApplicationInfo = &application,
        .enabledExtensionCount = choose_extensions(extensions, with_surfaces),
        .ppEnabledExtensionNames = extensions,
    };
    VkResult result = vkCreateInstance(&info, NULL, &vulkan_instance.handle);

    memory_free(program);
    return result;
}

bool vulkan_create_instance(struct text *problem)
{
    PFN_vkGetInstanceProcAddr find = load_vulkan();

    if (find)
        volkInitializeCustom(find);
    if (!find || !vkCreateInstance) {
        text_append(problem, "Vulkan's loader is not installed. ");
        return false;
    }
    if (volkGetInstanceVersion() < VK_API_VERSION_1_3) {
        text_append(problem, "Vulkan's loader is older than 1.3. ");
        return false;
    }

    VkResult result = create(true);
    /* Without a display, Wine lists its surface extension but refuses to enable it. */
    if (result == VK_ERROR_EXTENSION_NOT_PRESENT)
        result = create(false);
    if (result != VK_SUCCESS) {
        text_append(problem, "Vulkan's loader found no driver that starts (VkResult %d). ", result);
        return false;
    }
    volkLoadInstanceOnly(vulkan_instance.handle);
    return true;
}
