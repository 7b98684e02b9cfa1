/* Checks the DLLs that the game would load, from its folder or else from the prefix, and Wine's overrides for them. */
#include "cli/doctor/doctor.h"

#include "base/files/file.h"
#include "base/system.h"
#include "cli/formats/registry.h"
#include "cli/install/prefix.h"
#include "cli/os.h"
#include "cli/release.h"

#include <string.h>

#define REINSTALL "Run \"triptych install\" on the exe."

struct found {
    const char *path; /* NULL if the DLL is absent */
    struct exe exe;
};

static struct found find_dll(const char *folder, const struct dll *dll)
{
    struct found found = {.path = folder ? find_in_folder(folder, dll->file) : NULL};

    if (found.path)
        read_exe(found.path, &found.exe);
    return found;
}

/* A DLL's load order in WINEDLLOVERRIDES, such as "d3d11,dxgi=n,b;d3d8=". The last entry wins. NULL if none. */
static const char *order_in_variable(const struct dll *dll)
{
    const char *order = NULL;

    for (const char *entry = system_variable("WINEDLLOVERRIDES") ?: ""; *entry; entry += *entry == ';') {
        size_t length = strcspn(entry, ";"), names_length = strcspn(entry, "=;");
        const char *names = format_string("%.*s", (int)names_length, entry);
        if (names_length < length && (text_list_contains(names, dll->stem) || text_list_contains(names, dll->file) ||
                                      text_list_contains(names, format_string("*%s", dll->stem))))
            order = entry + names_length + 1;
        entry += length;
    }
    return order;
}

static bool is_overridden(const struct game *game, const char *registry, const struct dll *dll)
{
    const char *app_key =
        format_string("Software\\\\Wine\\\\AppDefaults\\\\%s\\\\DllOverrides", path_file_name(game->path));
    const char *order = order_in_variable(dll) ?: "";

    for (unsigned i = 0; i < 4 && !order_in_variable(dll) && !*order; i++)
        order = check_alloc(registry_get(registry, i < 2 ? app_key : OVERRIDES_KEY,
                                         format_string("%s%s", i % 2 ? "" : "*", dll->stem)));
    order += strspn(order, "\" ");
    return *order == 'n' || *order == 'N';
}

static void check_overrides(const struct game *game, const char *prefix, unsigned apis)
{
    const char *registry = prefix ? prefix_registry(prefix) : "";

    for (const struct dll *dll = dlls + 1; dll < dlls + DLL_COUNT; dll++) {
        if (dll->apis & apis && !is_overridden(game, registry, dll)) {
            report_problem("Wine has no override for %s, here%s%s, so it would use its own. Start the game with "
                           "WINEDLLOVERRIDES=\"%s=n,b\"; Steam's launch options cannot be seen from here.",
                           dll->file, prefix ? " or in " : "", prefix ?: "", overridden_for(apis));
            return;
        }
    }
    report_ok("Wine has the overrides.");
}

/* Reports any problem with one DLL, and returns true if there is none. `folder` is where Triptych is installed. */
static bool check_dll(const struct game *game, const char *folder, const struct dll *dll, const char *version)
{
    struct found beside = find_dll(game->folder, dll), found = beside.path ? beside : find_dll(folder, dll);

    if (!found.path)
        report_problem("%s is missing from %s%s. " REINSTALL, dll->file, folder,
                       dll == dlls ? ", and the other DLLs only forward to it" : "");
    else if (!found.exe.version[0])
        report_problem(
            "%s is %s's, not Triptych's, and the two do not mix. \"triptych install\" on the exe sets it aside.",
            found.path, found.exe.layer ?: "another layer");
    else if (strcmp(found.exe.architecture ?: "", game->architecture) != 0)
        report_problem("%s is for the wrong architecture: the game needs %s. " REINSTALL, found.path,
                       game->architecture);
    else if (strcmp(found.exe.version, version) != 0)
        report_problem("%s is of version %s, and the others of %s. " REINSTALL, found.path, found.exe.version, version);
    else if (beside.path && folder != game->folder)
        report_problem("%s has no triptych.dll beside it. " REINSTALL, found.path);
    else
        return true;
    return false;
}

/* Returns the APIs for which the folder has one of our DLLs, and sets `version` to the install's. */
static unsigned find_installed_apis(const char *folder, const char **version)
{
    unsigned apis = 0;

    for (size_t i = DLL_COUNT; i--;) {
        struct found found = find_dll(folder, &dlls[i]);
        if (!found.exe.version[0])
            continue;
        *version = format_string("%s", found.exe.version);
        apis |= i ? dlls[i].apis : 0;
    }
    return apis;
}

/* A game may name APIs that the user does not want, so an API with none of our DLLs installed is not a problem. */
void check_dlls(const struct game *game, const char *prefix)
{
    const char *folder = game->folder, *version = NULL;
    unsigned present = find_installed_apis(folder, &version), used = game->apis & SUPPORTED_APIS;
    bool all_ok = true;

    if (!version && prefix)
        present = find_installed_apis(folder = prefix_system_folder(prefix, game->architecture), &version);
    if (!version) {
        report_problem("Triptych is not installed for it. " REINSTALL " \"triptych run\" needs no install.");
        for (const struct dll *dll = dlls; dll < dlls + DLL_COUNT; dll++) {
            if (dll->apis & used && find_in_folder(game->folder, dll->file))
                check_dll(game, game->folder, dll, "");
        }
        return;
    }

    unsigned apis = used ? (used & present ?: used) : present & ~API_12;
    /* Direct3D 12's DLLs include Direct3D 11's, so only d3d12.dll shows that 12 was installed. */
    if (apis & ~API_12 && !find_dll(folder, &dlls[DLL_D3D12]).exe.version[0] &&
        !find_dll(game->folder, &dlls[DLL_D3D12]).path)
        apis &= ~API_12;
    for (const struct dll *dll = dlls; dll < dlls + DLL_COUNT; dll++)
        all_ok &= !(dll->apis & apis) || check_dll(game, folder, dll, version);
    if (all_ok && apis)
        report_ok("Triptych %s for %s is in %s", version, api_names(apis), folder);
    if (!OS_IS_WINDOWS)
        check_overrides(game, prefix, apis);
}
