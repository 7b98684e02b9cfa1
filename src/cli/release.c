#include "cli/release.h"

#include "base/files/file.h"
#include "base/system.h"
#include "cli/os.h"

/* Wine's Direct3D 10 and 11 do not work on our DXGI, and Direct3D 12 games use them for video and overlays. */
enum { ON_DXGI = API_10 | API_11 | API_12 };

#define DLL(stem, apis) {stem, stem ".dll", apis}

const struct dll dlls[DLL_COUNT] = {
    DLL("triptych", SUPPORTED_APIS),
    DLL("d3d8", API_8),
    DLL("d3d10core", ON_DXGI),
    DLL("d3d11", ON_DXGI),
    DLL("d3d12", API_12),
    DLL("d3d12core", API_12),
    DLL("dxgi", ON_DXGI),
};

const char *release_path(const char *folder, const char *name)
{
    const char *top = os_absolute_path(check_alloc(path_beside(check_alloc(system_program_path()), "..")));
    const char *path = format_string("%s" OS_SLASH "%s" OS_SLASH "%s", top, folder, name);

    if (!os_is_file(path))
        die("%s is missing. Keep the folders bin, x64 and x86 of the release side by side.", path);
    return path;
}

const char *overridden_for(unsigned apis)
{
    struct text list = {0};

    for (const struct dll *dll = dlls + 1; dll < dlls + DLL_COUNT; dll++) {
        if (dll->apis & apis)
            text_append(&list, "%s%s", list.length ? "," : "", dll->stem);
    }
    return text_string(&list);
}

const char *api_names(unsigned apis)
{
    enum { FIRST_VERSION = 8 };
    struct text names = {0};

    for_each_bit (bit, apis) {
        const char *before = apis >> bit > 1 ? ", " : " and ";
        text_append(&names, "%s%u", names.length ? before : "Direct3D ", (unsigned)bit + FIRST_VERSION);
    }
    return text_string(&names);
}
