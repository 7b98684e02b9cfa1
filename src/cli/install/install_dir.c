#include "cli/install/install_dir.h"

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

enum { MAX_FILE_SIZE = 1024 * MIB };

static const char *in_folder(const char *folder, const char *name)
{
    return format_string("%s" OS_SLASH "%s", folder, name);
}

static void check(bool succeeded, const char *path)
{
    if (!succeeded)
        die("%s cannot be changed: %s. Close the game, check the folder's permissions and free space, and run "
            "this again.",
            path, os_last_error());
}

struct install_dir install_dir_open(const char *folder)
{
    struct install_dir dir = {folder, .backup = in_folder(folder, BACKUP_FOLDER)};
    const char *path = in_folder(dir.backup, RECORD_FILE_NAME);
    size_t size = 0;
    void *bytes = file_read(path, MIB, &size);

    dir.is_installed = os_is_file(path);
    if (dir.is_installed)
        dir.record = record_parse(bytes ?: "", size);
    if (dir.record.state == RECORD_TOO_NEW)
        die("%s is from a later release. Uninstall with that release.", path);
    if (dir.record.state == RECORD_DAMAGED)
        die("%s is damaged. Delete our DLLs by hand, move the files beside the record back, and delete it.", path);
    return dir;
}

void install_dir_write(const struct install_dir *dir, const char *path, const void *data, size_t size)
{
    const char *unfinished = in_folder(dir->backup, UNFINISHED_FILE_NAME);

    check(system_create_folder(dir->backup), dir->folder);
    check(file_write(unfinished, data, size) && os_flush_file(unfinished), dir->backup);
    check(system_replace_file(unfinished, path), path);
}

void install_dir_save_record(struct install_dir *dir)
{
    struct text text = {0};

    record_print(&dir->record, &text);
    install_dir_write(dir, in_folder(dir->backup, RECORD_FILE_NAME), text.characters, text.length);
    dir->is_installed = true;
}

static const char *hash_of(const void *bytes, size_t size)
{
    uint64_t hash[2];

    hash_bytes_128(bytes, size, 0, hash);
    return format_string("%016" PRIx64 "%016" PRIx64, hash[1], hash[0]);
}

static bool is_ours(const struct install_dir *dir, const char *name, const char *path)
{
    size_t size = 0;
    void *bytes = path && os_is_file(path) ? file_read(path, MAX_FILE_SIZE, &size) : NULL;
    bool is_recorded = bytes && record_find(&dir->record, RECORD_FILE, name, hash_of(bytes, size));

    memory_free(bytes);
    return is_recorded;
}

/* Moves a file into the backup folder as NAME.old-N, which uninstalling never restores. */
static void archive_backup(const struct install_dir *dir, const char *path)
{
    const char *name;

    for (unsigned i = 1; find_in_folder(dir->backup, name = format_string("%s.old-%u", path_file_name(path), i)); i++)
        continue;
    check(system_replace_file(path, in_folder(dir->backup, name)), path);
}

/*
 * Backs up a file. If something replaced our DLL since the last install, such as a game update, the newer backup wins.
 */
static void back_up_original(const struct install_dir *dir, const char *path)
{
    const char *older = find_in_folder(dir->backup, path_file_name(path));

    if (older)
        archive_backup(dir, older);
    check(system_replace_file(path, in_folder(dir->backup, path_file_name(path))), path);
}

static void install_file(struct install_dir *dir, const char *name, const char *source)
{
    const char *present = find_in_folder(dir->folder, name);
    size_t size = 0;
    void *bytes = file_read(source, MAX_FILE_SIZE, &size);

    if (!bytes)
        die("%s cannot be read: %s. Unpack the release again.", source, os_last_error());
    if (present && !is_ours(dir, name, present)) {
        back_up_original(dir, present);
        present = NULL;
    }

    struct record_line line = {RECORD_FILE, name, hash_of(bytes, size)};
    checked_push(&dir->record.lines, line);
    install_dir_save_record(dir);
    install_dir_write(dir, present ?: in_folder(dir->folder, name), bytes, size);
    record_drop(&dir->record, RECORD_FILE, name);
    checked_push(&dir->record.lines, line);
    install_dir_save_record(dir);
    memory_free(bytes);
}

static void refuse_mixing(const struct install_dir *dir, const char *architecture)
{
    const char *core = find_in_folder(dir->folder, dlls[0].file);
    struct exe exe;

    if (is_ours(dir, dlls[0].file, core) && read_exe(core, &exe) && exe.architecture &&
        strcmp(exe.architecture, architecture) != 0)
        die("%s has Triptych for %s, and a folder can hold only one architecture. Uninstall that first.", dir->folder,
            exe.architecture);
}

unsigned install_dir_install(struct install_dir *dir, const char *architecture, unsigned apis)
{
    const char *sources[DLL_COUNT] = {0};
    unsigned count = 0;

    refuse_mixing(dir, architecture);
    for (size_t i = 0; i < DLL_COUNT; i++) {
        if (dlls[i].apis & apis || record_find(&dir->record, RECORD_FILE, dlls[i].file, NULL))
            sources[i] = release_path(architecture, dlls[i].file);
    }
    install_dir_save_record(dir);
    for (size_t i = 0; i < DLL_COUNT; i++) {
        if (sources[i])
            install_file(dir, dlls[i].file, sources[i]);
        count += sources[i] != NULL;
    }
    return count;
}

/* Drops the file from the record before restoring the original, which may have the same hash as our DLL. */
static void uninstall_file(struct install_dir *dir, const char *name)
{
    const char *present = find_in_folder(dir->folder, name), *original = find_in_folder(dir->backup, name);
    bool was_installed = record_find(&dir->record, RECORD_FILE, name, NULL);

    if (is_ours(dir, name, present)) {
        check(system_remove_file(present), present);
        present = NULL;
    }
    if (was_installed) {
        record_drop(&dir->record, RECORD_FILE, name);
        install_dir_save_record(dir);
    }
    if (present && was_installed)
        printf("%s has changed since the install, so it stays.\n", present);

    const char *destination = original ? in_folder(dir->folder, path_file_name(original)) : NULL;
    /* On Linux, the present file's name may differ in case from the original's, and then both can exist. */
    if (destination && present && !strcmp(present, destination))
        archive_backup(dir, original);
    else if (destination)
        check(system_replace_file(original, destination), destination);
}

void install_dir_uninstall(struct install_dir *dir)
{
    for (size_t i = DLL_COUNT; dir->is_installed && i--;)
        uninstall_file(dir, dlls[i].file);
    system_remove_file(in_folder(dir->backup, UNFINISHED_FILE_NAME));
    system_remove_file(in_folder(dir->backup, RECORD_FILE_NAME));
    if (!os_remove_empty_folder(dir->backup) && dir->is_installed)
        printf("%s stays, with older files that have been replaced since. Delete it if you want none of them.\n",
               dir->backup);
}
