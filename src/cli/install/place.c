#include "cli/install/place.h"

#include "base/files/file.h"
#include "base/system.h"
#include "base/containers/table.h"
#include "cli/game.h"
#include "cli/os.h"
#include "cli/release.h"

#include <inttypes.h>
#include <string.h>

#define RECORD_FILE_NAME "record.txt"
#define UNFINISHED_FILE_NAME "unfinished"

enum { LARGEST_FILE = 1024 * MIB };

static const char *in_folder(const char *folder, const char *name)
{
    return format_string("%s" OS_SLASH "%s", folder, name);
}

static void check(bool succeeded, const char *path)
{
    if (!succeeded)
        give_up("%s cannot be changed: %s. Close the game, check the folder's permissions and free space, and run "
                "this again.",
                path, os_last_error());
}

struct place place_open(const char *folder)
{
    struct place place = {folder, .backup = in_folder(folder, BACKUP_FOLDER)};
    const char *path = in_folder(place.backup, RECORD_FILE_NAME);
    size_t size = 0;
    void *bytes = file_read(path, MIB, &size);

    place.is_installed = os_is_file(path);
    if (place.is_installed)
        place.record = record_parse(bytes ?: "", size);
    if (place.record.state == RECORD_TOO_NEW)
        give_up("%s is from a later release. Uninstall with that release.", path);
    if (place.record.state == RECORD_DAMAGED)
        give_up("%s is damaged. Delete our DLLs by hand, move the files beside the record back, and delete it.", path);
    return place;
}

void place_write(const struct place *place, const char *path, const void *data, size_t size)
{
    const char *unfinished = in_folder(place->backup, UNFINISHED_FILE_NAME);

    check(system_create_folder(place->backup), place->folder);
    check(file_write(unfinished, data, size) && os_flush_file(unfinished), place->backup);
    check(system_replace_file(unfinished, path), path);
}

void place_save_record(struct place *place)
{
    struct text text = {0};

    record_print(&place->record, &text);
    place_write(place, in_folder(place->backup, RECORD_FILE_NAME), text.characters, text.length);
    place->is_installed = true;
}

static const char *hash_of(const void *bytes, size_t size)
{
    uint64_t hash[2];

    hash_wide(bytes, size, 0, hash);
    return format_string("%016" PRIx64 "%016" PRIx64, hash[1], hash[0]);
}

static bool is_ours(const struct place *place, const char *name, const char *path)
{
    size_t size = 0;
    void *bytes = path && os_is_file(path) ? file_read(path, LARGEST_FILE, &size) : NULL;
    bool is_recorded = bytes && record_find(&place->record, RECORD_FILE, name, hash_of(bytes, size));

    memory_free(bytes);
    return is_recorded;
}

/* Moves a file into the backup folder as NAME.old-N, which uninstalling never restores. */
static void shelve(const struct place *place, const char *path)
{
    const char *name;

    for (unsigned i = 1; find_in_folder(place->backup, name = format_string("%s.old-%u", path_file_name(path), i)); i++)
        continue;
    check(system_replace_file(path, in_folder(place->backup, name)), path);
}

/*
 * Backs up a file. If something replaced our DLL since the last install, such as a game update, the newer backup wins.
 */
static void keep_original(const struct place *place, const char *path)
{
    const char *older = find_in_folder(place->backup, path_file_name(path));

    if (older)
        shelve(place, older);
    check(system_replace_file(path, in_folder(place->backup, path_file_name(path))), path);
}

static void install_file(struct place *place, const char *name, const char *source)
{
    const char *present = find_in_folder(place->folder, name);
    size_t size = 0;
    void *bytes = file_read(source, LARGEST_FILE, &size);

    if (!bytes)
        give_up("%s cannot be read: %s. Unpack the release again.", source, os_last_error());
    if (present && !is_ours(place, name, present)) {
        keep_original(place, present);
        present = NULL;
    }

    struct record_line line = {RECORD_FILE, name, hash_of(bytes, size)};
    must_push(&place->record.lines, line);
    place_save_record(place);
    place_write(place, present ?: in_folder(place->folder, name), bytes, size);
    record_drop(&place->record, RECORD_FILE, name);
    must_push(&place->record.lines, line);
    place_save_record(place);
    memory_free(bytes);
}

static void refuse_mixing(const struct place *place, const char *architecture)
{
    const char *core = find_in_folder(place->folder, dlls[0].file);
    struct exe exe;

    if (is_ours(place, dlls[0].file, core) && read_exe(core, &exe) && exe.architecture &&
        strcmp(exe.architecture, architecture) != 0)
        give_up("%s has Triptych for %s, and a folder can hold only one architecture. Uninstall that first.",
                place->folder, exe.architecture);
}

unsigned place_install(struct place *place, const char *architecture, unsigned apis)
{
    const char *sources[DLL_COUNT] = {0};
    unsigned count = 0;

    refuse_mixing(place, architecture);
    for (size_t i = 0; i < DLL_COUNT; i++) {
        if (dlls[i].apis & apis || record_find(&place->record, RECORD_FILE, dlls[i].file, NULL))
            sources[i] = release_path(architecture, dlls[i].file);
    }
    place_save_record(place);
    for (size_t i = 0; i < DLL_COUNT; i++) {
        if (sources[i])
            install_file(place, dlls[i].file, sources[i]);
        count += sources[i] != NULL;
    }
    return count;
}

/* Drops the file from the record before restoring the original, which may have the same hash as our DLL. */
static void uninstall_file(struct place *place, const char *name)
{
    const char *present = find_in_folder(place->folder, name), *original = find_in_folder(place->backup, name);
    bool was_installed = record_find(&place->record, RECORD_FILE, name, NULL);

    if (is_ours(place, name, present)) {
        check(system_remove_file(present), present);
        present = NULL;
    }
    if (was_installed) {
        record_drop(&place->record, RECORD_FILE, name);
        place_save_record(place);
    }
    if (present && was_installed)
        printf("%s has changed since the install, so it stays.\n", present);

    const char *home = original ? in_folder(place->folder, path_file_name(original)) : NULL;
    /* On Linux, the present file's name may differ in case from the original's, and then both can exist. */
    if (home && present && !strcmp(present, home))
        shelve(place, original);
    else if (home)
        check(system_replace_file(original, home), home);
}

void place_uninstall(struct place *place)
{
    for (size_t i = DLL_COUNT; place->is_installed && i--;)
        uninstall_file(place, dlls[i].file);
    system_remove_file(in_folder(place->backup, UNFINISHED_FILE_NAME));
    system_remove_file(in_folder(place->backup, RECORD_FILE_NAME));
    if (!os_remove_empty_folder(place->backup) && place->is_installed)
        printf("%s stays, with older files that have been replaced since. Delete it if you want none of them.\n",
               place->backup);
}
