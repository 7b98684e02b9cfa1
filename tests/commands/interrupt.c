/* For LD_PRELOAD: ends the process in place of the change to a folder that INTERRUPT_AT counts, from 1. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { INTERRUPTED = 99 };

static void count_step(void)
{
    static long steps;
    const char *last = getenv("INTERRUPT_AT");

    if (last && ++steps == strtol(last, NULL, 10))
        _exit(INTERRUPTED);
}

int rename(const char *from, const char *to)
{
    count_step();
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int unlink(const char *path)
{
    count_step();
    return unlinkat(AT_FDCWD, path, 0);
}

int rmdir(const char *path)
{
    count_step();
    return unlinkat(AT_FDCWD, path, AT_REMOVEDIR);
}

/* The machine stays on, and hundreds of runs would wait for the disk. */
int fsync(int file)
{
    return 0;
}
