#include "cli/os.h"

#include "base/thread.h"

#include <dirent.h>
#include <fcntl.h>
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

/* A CI job that is cancelled signals only us. */
static void pass_on(int number)
{
    if (running)
        kill(running, number);
    signal(number, SIG_DFL);
    raise(number);
}

char **os_start(char **arguments)
{
    signal(SIGTERM, pass_on);
    return arguments;
}

char *os_absolute_path(const char *path)
{
    char *resolved = realpath(path, NULL), *here = getcwd(NULL, 0);
    char *absolute = resolved || path[0] == '/' || !here ? format_string("%s", resolved ?: path)
                                                         : format_string("%s/%s", here, path);

    free(resolved);
    free(here);
    return absolute;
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
            must_push(&names, format_string("%s", entry->d_name));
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

struct process *os_start_process(const strings *words, bool is_quiet)
{
    struct process *process = must(NEW(struct process));
    char **arguments = must(memory_array(words->count + 1, sizeof(*arguments)));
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

void os_end_process(struct process *process)
{
    if (process->id)
        kill(process->id, SIGKILL);
    os_wait(process, OS_FOREVER, &(int){0});
}
