#include "base/settings/reader.h"

#include "base/files/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/system.h"
#include "base/thread.h"

#include <string.h>

static void read_sources(struct settings_reader *reader)
{
    const char *program = system_program_path(); /* never freed, like the settings */
    size_t size;

    settings_reader_init(reader, program ? program : "");

    char *path = program ? path_beside(program, SETTINGS_FILE) : NULL;
    void *file = path ? file_read(path, MAX_SETTINGS_FILE_SIZE, &size) : NULL;
    if (file)
        settings_read_file(reader, file, size);
    memory_free(file);
    memory_free(path);
    settings_read_variables(reader);
}

static void log_lines(const char *lines)
{
    for (const char *end; (end = strchr(lines, '\n')); lines = end + 1)
        log_warning("%.*s", (int)(end - lines), lines);
}

const struct settings *settings(void)
{
    static struct settings_reader reader;
    static struct mutex lock;
    static atomic_bool ready;

    if (LIKELY(atomic_load_explicit(&ready, memory_order_acquire)))
        return &reader.values;

    mutex_lock(&lock);
    if (!ready) {
        read_sources(&reader);
        ready = true; /* set before logging, since the log calls settings() */
        log_lines(text_string(&reader.warnings));
    }
    mutex_unlock(&lock);
    return &reader.values;
}
