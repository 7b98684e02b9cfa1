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

struct place {
    const char *folder, *backup;
    struct record record;
    bool is_installed; /* wholly or in part */
};

struct place place_open(const char *folder);
void place_save_record(struct place *place);
/* Installs our DLLs for `apis`, and updates those of an earlier install. Returns the number of DLLs. */
unsigned place_install(struct place *place, const char *architecture, unsigned apis);
void place_uninstall(struct place *place);

/* Replaces a file atomically, after flushing the new contents to the disk. */
void place_write(const struct place *place, const char *path, const void *data, size_t size);
