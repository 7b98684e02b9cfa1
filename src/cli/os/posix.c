/* os.h for Linux. */
#include "cli/os.h"

#include "base/files/file.h"
#include "base/system.h"
#include "base/thread.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MICROSECONDS = 10000 };

struct process {
    pid_t id; /* zero once it has ended */
    int status;
};

static volatile sig_atomic_t running;

/* Forwards a signal to the child, because cancelling a CI job signals only this process. */
static void forward_signal(int number)
{
    if (running)
        kill(running, number);
    signal(number, SIG_DFL);
    raise(number);
}

char **os_start(char **arguments)
{
    signal(SIGTERM, forward_signal);
    return arguments;
}

char *os_absolute_path(const char *path)
{
    bool is_file = os_is_file(path);
    const char *folder = realpath(is_file ? check_alloc(path_beside(path, ".")) : path, NULL),
               *here = realpath(".", NULL);

    if (folder)
        return format_string("%s%s%s", folder, is_file && folder[1] ? "/" : "", is_file ? path_file_name(path) : "");
    return path[0] == '/' || !here ? format_string("%s", path) : format_string("%s/%s", here, path);
}

bool os_is_file(const char *path)
{
    struct stat status;

    return !stat(path, &status) && S_ISREG(status.st_mode);
}

bool os_is_folder(const char *path)
{
    struct stat status;

    return !stat(path, &status) && S_ISDIR(status.st_mode);
}

strings os_list_folder(const char *path)
{
    DIR *folder = opendir(path);
    strings names = {0};

    if (!folder)
        return names;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            checked_push(&names, format_string("%s", entry->d_name));
    }
    closedir(folder);
    return names;
}

void os_set_variable(const char *name, const char *value)
{
    if (value)
        setenv(name, value, true);
    else
        unsetenv(name);
}

bool os_remove_empty_folder(const char *path)
{
    return !rmdir(path);
}

bool os_flush_file(const char *path)
{
    int file = open(path, O_WRONLY);
    bool is_flushed = file >= 0 && (!fsync(file) || errno == EINVAL);

    return file >= 0 && !close(file) && is_flushed;
}

const char *os_temporary_file(void)
{
    char *path = format_string("%s/triptych-XXXXXX", system_variable("TMPDIR") ?: "/tmp");
    int file = mkstemp(path);

    if (file < 0)
        die("%s cannot be created: %s. Name another folder in TMPDIR.", path, os_last_error());
    close(file);
    return path;
}

const char *os_last_error(void)
{
    return strerror(errno);
}

/*
 * wineserver's working folder is named for the prefix's device and inode, but its parent folder depends on the build.
 */
static bool has_process_in(const char *name)
{
    strings ids = os_list_folder("/proc");

    vector_for_each (id, &ids) {
        char link[PATH_MAX], folder[PATH_MAX] = "";
        snprintf(link, sizeof(link), "/proc/%s/cwd", *id);
        if (readlink(link, folder, sizeof(folder) - 1) > 0 && !strcmp(path_file_name(folder), name))
            return true;
    }
    return false;
}

bool os_wait_for_wine(const char *prefix, unsigned milliseconds)
{
    uint64_t deadline = clock_nanoseconds() + milliseconds * 1000000ull;
    struct stat status = {0};

    stat(prefix, &status);
    const char *name =
        format_string("server-%llx-%llx", (unsigned long long)status.st_dev, (unsigned long long)status.st_ino);
    while (has_process_in(name)) {
        if (clock_nanoseconds() >= deadline)
            return false;
        usleep(10 * POLL_MICROSECONDS);
    }
    return true;
}

struct process *os_start_process(const strings *words, bool is_quiet)
{
    struct process *process = check_alloc(NEW(struct process));
    char **arguments = check_alloc(memory_array(words->count + 1, sizeof(*arguments)));
    posix_spawn_file_actions_t actions;

    memcpy((void *)arguments, (const void *)words->items, words->count * sizeof(*arguments));
    posix_spawn_file_actions_init(&actions);
    for (int file = STDIN_FILENO; is_quiet && file <= STDERR_FILENO; file++)
        posix_spawn_file_actions_addopen(&actions, file, "/dev/null", O_RDWR, 0);
    fflush(NULL);
    int error = posix_spawnp(&process->id, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    running = error ? 0 : process->id;
    return error ? NULL : process;
}

bool os_wait(struct process *process, unsigned milliseconds, int *status)
{
    uint64_t deadline = clock_nanoseconds() + milliseconds * 1000000ull;

    while (process->id) {
        int raw = 0;
        if (waitpid(process->id, &raw, milliseconds == OS_FOREVER ? 0 : WNOHANG)) {
            process->status = WIFSIGNALED(raw) ? 128 + WTERMSIG(raw) : WEXITSTATUS(raw);
            running = process->id = 0;
        } else if (clock_nanoseconds() >= deadline) {
            return false;
        } else {
            usleep(POLL_MICROSECONDS);
        }
    }
    *status = process->status;
    return true;
}

void os_kill_process(struct process *process)
{
    if (process->id)
        kill(process->id, SIGKILL);
    os_wait(process, OS_FOREVER, &(int){0});
}
