/* Checks that a 32-bit program would find a Vulkan driver. This 64-bit process cannot load one to try. */
#include "cli/doctor/doctor.h"

#include "base/files/file.h"
#include "base/system.h"
#include "cli/formats/json.h"
#include "cli/os.h"
#include "cli/release.h"

#include <string.h>

#ifdef _WIN32

#define ADVICE "Install the graphics driver again, with its 32-bit part."

static bool has_driver(void)
{
    const char *words[] = {release_path("x86", "triptych-start.exe"), "--find-adapter"};
    struct process *probe = os_start_process(&(strings){words, COUNT_OF(words), 0}, true);
    int status = 1;

    return probe && os_wait(probe, OS_FOREVER, &status) && !status;
}

#else

#define ADVICE \
    "Install one with its loader, such as mesa-vulkan-drivers:i386 or lib32-vulkan-radeon. A Wine that is built for " \
    "the new WoW64 needs none."

static strings split(const char *list)
{
    strings parts = {0};

    for (list += strspn(list, ":"); *list; list += strspn(list, ":")) {
        checked_push(&parts, format_string("%.*s", (int)strcspn(list, ":"), list));
        list += strcspn(list, ":");
    }
    return parts;
}

static bool is_for_32_bits(const char *path)
{
    FILE *file = system_open_file(path, "rb");
    char start[5] = "";

    if (!file)
        return false;
    bool matches = fread(start, sizeof(start), 1, file) && !memcmp(start, "\177ELF\1", sizeof(start));
    fclose(file);
    return matches;
}

static bool has_library(const char *name)
{
    strings folders = split(format_string("%s:/usr/lib/i386-linux-gnu:/usr/lib32:/usr/lib:/run/opengl-driver-32/lib",
                                          system_variable("LD_LIBRARY_PATH") ?: ""));

    vector_for_each (folder, &folders) {
        if (is_for_32_bits(format_string("%s/%s", *folder, name)))
            return true;
    }
    return false;
}

/* Whether `path`, an ICD manifest or a folder of them, names a 32-bit driver. */
static bool names_driver(const char *path)
{
    strings names = os_list_folder(path);
    size_t size = 0;
    void *bytes = os_is_file(path) ? file_read(path, MIB, &size) : NULL;
    struct json json;

    vector_for_each (name, &names) {
        if (path_has_suffix(*name, ".json") && names_driver(format_string("%s/%s", path, *name)))
            return true;
    }
    if (!bytes || !json_parse(bytes, size, &json))
        return false;

    const char *library =
        check_alloc(json_string(&json, json_member(&json, json_member(&json, json.top, "ICD"), "library_path")));
    return strchr(library, '/') ? is_for_32_bits(check_alloc(path_beside(path, library)))
                                : *library && has_library(library);
}

/* Searches the paths that the Vulkan loader does. */
static bool has_driver(void)
{
    const char *chosen = system_variable("VK_DRIVER_FILES") ?: system_variable("VK_ICD_FILENAMES");
    const char *home = system_variable("HOME") ?: "";
    strings roots = split(format_string("%s/.config:/etc/xdg:/etc:%s/.local/share:%s:/usr/local/share:/usr/share", home,
                                        home, system_variable("XDG_DATA_DIRS") ?: ""));
    strings places = split(chosen ?: system_variable("VK_ADD_DRIVER_FILES") ?: "");

    for (size_t i = 0; !chosen && i < roots.count; i++)
        checked_push(&places, format_string("%s/vulkan/icd.d", roots.items[i]));
    vector_for_each (place, &places) {
        if (names_driver(*place))
            return has_library("libvulkan.so.1");
    }
    return false;
}

#endif

void check_driver_for_32_bits(void)
{
    if (has_driver())
        report_ok("There is a Vulkan driver for 32 bits.");
    else
        report_problem("The game is 32-bit, and there is no 32-bit Vulkan driver. " ADVICE);
}
