/*
 * Installs into a Wine prefix. The registry is edited as a file, because running any Wine but the prefix's own would
 * update the prefix. The DLL overrides are listed in system32's install record.
 */
#include "cli/install/prefix.h"

#include "base/files/file.h"
#include "cli/formats/registry.h"
#include "cli/game.h"
#include "cli/install/install_dir.h"
#include "cli/os.h"
#include "cli/release.h"

#include <stdio.h>
#include <string.h>

#define NATIVE "\"native\""
#define KEY_NAME "DllOverrides"

static const char *registry_path(const char *prefix)
{
    return format_string("%s/user.reg", prefix);
}

static const char *windows_folder(const char *prefix, const char *name)
{
    const char *windows = find_in_folder(format_string("%s/drive_c", prefix), "windows");

    return windows ? find_in_folder(windows, name) : NULL;
}

const char *prefix_find(const char *path)
{
    const char *within = format_string("%s/pfx", path), *prefix = os_is_file(registry_path(within)) ? within : path;

    if (!os_is_file(registry_path(prefix)) || !windows_folder(prefix, "system32"))
        die("%s is no Wine prefix. Give the folder that holds user.reg and drive_c; \"wineboot\" creates one.", path);
    return os_absolute_path(prefix);
}

const char *prefix_registry(const char *prefix)
{
    size_t size = 0;
    const char *text = file_read(registry_path(prefix), (size_t)1024 * MIB, &size);

    if (!text)
        die("%s cannot be read: %s. Check its permissions.", registry_path(prefix), os_last_error());
    if (strlen(text) != size || strncmp(text, "WINE REGISTRY Version 2", strlen("WINE REGISTRY Version 2")) != 0)
        die("%s is not a registry as Wine writes it. Run \"wineboot\" in that prefix.", registry_path(prefix));
    return text;
}

const char *prefix_system_folder(const char *prefix, const char *architecture)
{
    bool is_x64 = !strcmp(architecture, "x64");

    if (strstr(prefix_registry(prefix), "\n#arch=win64"))
        return windows_folder(prefix, is_x64 ? "system32" : "syswow64");
    return is_x64 ? NULL : windows_folder(prefix, "system32");
}

/* wineserver writes the registry when it exits, which is some seconds after its last program. */
static void wait_for_wine(const char *prefix)
{
    enum { TIMEOUT = 8000 }; /* milliseconds */

    if (!os_wait_for_wine(prefix, TIMEOUT))
        die("Wine is running in %s, and would undo the change. Close its programs, and run this again.", prefix);
}

static void save_registry(const struct install_dir *dir, const char *prefix, const char *text)
{
    install_dir_write(dir, registry_path(prefix), text, strlen(text));
}

/*
 * Sets the overrides, and records the previous values for uninstalling. A value that the user set since an earlier
 * install replaces the recorded one.
 */
static void set_overrides(struct install_dir *dir, const char *prefix, unsigned apis)
{
    const char *text = prefix_registry(prefix);

    if (!registry_has_key(text, OVERRIDES_KEY) && !record_find(&dir->record, RECORD_KEY, KEY_NAME, NULL))
        checked_push(&dir->record.lines, (struct record_line){RECORD_KEY, KEY_NAME, ""});
    for (const struct dll *dll = dlls + 1; dll < dlls + DLL_COUNT; dll++) {
        const char *old = check_alloc(registry_get(text, OVERRIDES_KEY, dll->stem));
        if (!(dll->apis & apis) || !strcmp(old, NATIVE))
            continue;
        record_drop(&dir->record, RECORD_OVERRIDE, dll->stem);
        checked_push(&dir->record.lines, (struct record_line){RECORD_OVERRIDE, dll->stem, old});
        text = check_alloc(registry_set(text, OVERRIDES_KEY, dll->stem, NATIVE));
    }
    install_dir_save_record(dir);
    save_registry(dir, prefix, text);
}

static void restore_overrides(const struct install_dir *dir, const char *prefix)
{
    const char *before = prefix_registry(prefix), *text = before;

    vector_for_each (line, &dir->record.lines) {
        if (line->kind == RECORD_OVERRIDE &&
            !strcmp(check_alloc(registry_get(text, OVERRIDES_KEY, line->name)), NATIVE))
            text = check_alloc(registry_set(text, OVERRIDES_KEY, line->name, line->value));
    }
    if (record_find(&dir->record, RECORD_KEY, KEY_NAME, NULL))
        text = check_alloc(registry_drop_key_if_empty(text, OVERRIDES_KEY));
    if (strcmp(text, before) != 0)
        save_registry(dir, prefix, text);
}

void prefix_install(const char *prefix, unsigned apis)
{
    static const char *const architectures[] = {"x64", "x86"};

    wait_for_wine(prefix);
    for (size_t i = 0; i < COUNT_OF(architectures); i++) {
        if (prefix_system_folder(prefix, architectures[i]))
            release_path(architectures[i], dlls[0].file);
    }
    for (size_t i = 0; i < COUNT_OF(architectures); i++) {
        const char *folder = prefix_system_folder(prefix, architectures[i]);
        if (!folder)
            continue;
        struct install_dir dir = install_dir_open(folder);
        printf("Installed %u DLLs for %s in %s\n", install_dir_install(&dir, architectures[i], apis), architectures[i],
               folder);
    }

    struct install_dir system = install_dir_open(windows_folder(prefix, "system32"));
    set_overrides(&system, prefix, apis);
    printf("The overrides are set, so every program in the prefix now has %s from Triptych.\n", api_names(apis));
    if (os_is_file(format_string("%s/../tracked_files", prefix)))
        puts("Proton copies its own DLLs over these when it starts a game. Install beside the game's exe instead.");
}

bool prefix_uninstall(const char *prefix)
{
    const char *for_32_bits = windows_folder(prefix, "syswow64");
    struct install_dir system = install_dir_open(windows_folder(prefix, "system32"));
    struct install_dir other = for_32_bits ? install_dir_open(for_32_bits) : (struct install_dir){0};

    if (system.is_installed) {
        wait_for_wine(prefix);
        restore_overrides(&system, prefix);
    }
    if (for_32_bits)
        install_dir_uninstall(&other);
    install_dir_uninstall(&system);
    return system.is_installed || other.is_installed;
}
