/* For LD_PRELOAD: exits instead of making the Nth rename, unlink or rmdir, where N is INTERRUPT_AT, from 1. */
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

/* Skips the flush: the tests simulate no power loss, and hundreds of runs would wait for the disk. */
int fsync(int file)
{
    return 0;
}
