/*
 * A folder that our DLLs are installed in. Its subfolder triptych-backup holds the install record and the replaced
 * files.
 *
 * A user's file is never deleted or overwritten, only renamed, and a file is ours only if the record has its hash. Each
 * step is one atomic rename, so install and uninstall can both resume after an interruption. Failures exit.
 */
#pragma once

#include "cli/formats/record.h"

#define BACKUP_FOLDER "triptych-backup"

struct install_dir {
    const char *folder, *backup;
    struct record record;
    bool is_installed; /* wholly or in part */
};

struct install_dir install_dir_open(const char *folder);
void install_dir_save_record(struct install_dir *dir);
/* Installs our DLLs for `apis`, and updates those of an earlier install. Returns the number of DLLs. */
unsigned install_dir_install(struct install_dir *dir, const char *architecture, unsigned apis);
void install_dir_uninstall(struct install_dir *dir);

/* Replaces a file atomically, after flushing the new contents to the disk. */
void install_dir_write(const struct install_dir *dir, const char *path, const void *data, size_t size);
