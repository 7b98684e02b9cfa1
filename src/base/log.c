#include "base/log.h"

#include "base/files/file.h"
#include "base/settings.h"
#include "base/system.h"
#include "base/text.h"
#include "base/thread.h"

bool log_enabled(enum log_level level)
{
    return level <= settings()->log_level;
}

/* Appends, since a launcher and its game may share the file. */
static FILE *log_file(void)
{
    static bool tried;
    static FILE *file;
    const char *path = settings()->log_file;

    if (path && !tried) {
        tried = true;
        file_create_folders(path);
        file = system_open_file(path, "ab");
        if (!file)
            system_print("triptych: warning: The file that the setting log_file names cannot be written.\n");
    }
    return file;
}

static void write_line(const char *line)
{
    static struct mutex lock;
    bool locks = !process_is_exiting(); /* during process exit, the lock's owner may have been killed */

    if (locks)
        mutex_lock(&lock);
    FILE *file = log_file();
    if (!file || fputs(line, file) < 0 || fflush(file))
        system_print(line);
    if (locks)
        mutex_unlock(&lock);
}

void log_write(enum log_level level, const char *format, ...)
{
    static const char *const names[] = {"none", "error", "warning", "info", "debug"};
    struct text line = {0};
    va_list arguments;

    if (!log_enabled(level))
        return;
    text_append(&line, "triptych: %s: ", names[level]);
    va_start(arguments, format);
    text_append_list(&line, format, arguments);
    va_end(arguments);
    text_append(&line, "\n");
    write_line(line.length ? line.characters : "triptych: error: Memory has run out.\n");
    text_free(&line);
}
