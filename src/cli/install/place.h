/*
 * A folder that gets our DLLs. Its subfolder triptych-backup has the record, and whatever the DLLs have replaced.
 *
 * Nothing of the user's is ever deleted or overwritten, only renamed, and a file is ours only if the record has its
 * hash. Each step is one rename, so after an interruption either command can go on from there. A failure ends the
 * program.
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
/* Our DLLs for those APIs, and any that are there from an earlier install. Gives their number. */
unsigned place_install(struct place *place, const char *architecture, unsigned apis);
void place_uninstall(struct place *place);

/* Replaces a file in one step, which outlasts a loss of power. */
void place_write(const struct place *place, const char *path, const void *data, size_t size);
