#include "cli/game.h"

#include "base/files/file.h"
#include "cli/os.h"
#include "cli/release.h"

#include <string.h>
#include <strings.h>

enum { MAX_EXE_SIZE = INT32_MAX, MAX_SCAN_DEPTH = 3 };

bool read_exe(const char *path, struct exe *exe)
{
    size_t size = 0;
    void *bytes = os_is_file(path) ? file_read(path, MAX_EXE_SIZE, &size) : NULL;
    bool is_exe = bytes && exe_parse(bytes, size, exe);

    memory_free(bytes);
    return is_exe;
}

static struct exe read_program(const char *path)
{
    struct exe exe;

    if (os_is_folder(path))
        die("%s is a folder. Give the path of the program's exe.", path);
    if (!os_is_file(path))
        die("There is no file \"%s\". Give the path of the program's exe, in quotes if it has spaces.", path);
    if (!read_exe(path, &exe) || exe.is_dll)
        die("%s is no Windows program, or cannot be read. Give the path of the program's exe.", path);
    if (!exe.architecture)
        die("%s is for another processor. Give the program's exe for x64 or x86.", path);
    return exe;
}

const char *architecture_of(const char *path)
{
    return read_program(path).architecture;
}

/*
 * Direct3D's own DLLs and translation layers name every API, so the scan skips them. Engines have names like
 * D3DDrv.dll.
 */
static bool is_part_of_direct3d(const char *name)
{
    static const char *const starts[] = {"d3d8.",       "d3d9.",  "d3d10.", "d3d10_",     "d3d10core.",
                                         "d3d11.",      "d3d11_", "d3d12.", "d3d12core.", "d3d12sdk",
                                         "d3dcompiler", "d3dx",   "dxgi",   "triptych"};

    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (!strncasecmp(name, starts[i], strlen(starts[i])))
            return true;
    }
    return false;
}

static void scan_file(const char *path, struct game *game)
{
    bool is_dll = path_has_suffix(path, ".dll");
    struct exe exe;

    if ((!is_dll && !path_has_suffix(path, ".exe")) || !read_exe(path, &exe) || !exe.architecture || exe.layer)
        return;
    if (is_dll && !strcmp(exe.architecture, game->architecture))
        game->apis |= exe.apis;
    if (!is_dll && exe.apis & SUPPORTED_APIS && !game->real_exe)
        game->real_exe = path;
}

/* Scans only the files that are exactly `depth` levels below `folder`. */
static void scan_folder(const char *folder, unsigned depth, struct game *game)
{
    strings names = os_list_folder(folder);

    vector_for_each (name, &names) {
        const char *path = format_string("%s" OS_SLASH "%s", folder, *name);
        if (is_part_of_direct3d(*name))
            continue;
        if (!depth)
            scan_file(path, game);
        else if (os_is_folder(path))
            scan_folder(path, depth - 1, game);
    }
}

/*
 * Some engines keep their renderer in a subfolder. If a subfolder has an exe that uses Direct3D, `path` is a launcher.
 */
struct game inspect_game(const char *path)
{
    struct exe exe = read_program(path);
    struct game game = {os_absolute_path(path), folder_of(path), exe.architecture, .apis = exe.apis};

    scan_folder(game.folder, 0, &game);

    struct game below = game;
    for (unsigned depth = 1; !game.apis && !below.real_exe && depth <= MAX_SCAN_DEPTH; depth++)
        scan_folder(game.folder, depth, &below);
    game.real_exe = below.real_exe;
    game.apis = below.real_exe ? game.apis : below.apis;
    return game;
}

const char *explain_no_api(const struct game *game, const char *last_resort)
{
    const char *name = path_file_name(game->path);

    if (game->apis & API_9)
        return format_string("%s uses Direct3D 9, which Triptych does not have. If it also uses 8, 10, 11 or 12, %s",
                             name, last_resort);
    if (game->real_exe)
        return format_string("%s uses no Direct3D, and may only launch \"%s\". Give that exe, or %s", name,
                             game->real_exe, last_resort);
    return format_string("%s and its DLLs name no Direct3D 8, 10, 11 or 12. If it is packed, %s", name, last_resort);
}

const char *folder_of(const char *path)
{
    return os_absolute_path(check_alloc(path_beside(path, ".")));
}

const char *find_in_folder(const char *folder, const char *name)
{
    strings names = os_list_folder(folder);
    const char *found = NULL;

    vector_for_each (entry, &names) {
        if (!strcmp(*entry, name) || (!found && !strcasecmp(*entry, name)))
            found = *entry;
    }
    return found ? format_string("%s" OS_SLASH "%s", folder, found) : NULL;
}
