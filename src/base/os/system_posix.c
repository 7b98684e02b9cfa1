#include "base/system.h"

#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <wctype.h>

/* Linux has no legacy code page, so assume Windows-1252: such text most likely comes from a western Windows. */
char *system_from_code_page(const char *text)
{
    size_t left = strlen(text), room = left * 3;
    char *converted = memory_zeroed(room + 1), *in = (char *)text, *out = converted;
    iconv_t converter = iconv_open("UTF-8//IGNORE", "CP1252");

    if ((intptr_t)converter == -1)
        return converted ? memcpy(converted, text, left + 1) : NULL;
    if (converted)
        iconv(converter, &in, &left, &out, &room);
    iconv_close(converter);
    return converted;
}

uint32_t system_lower_case(uint32_t character)
{
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);

    if (unicode) {
        character = towlower_l(character, unicode);
        freelocale(unicode);
    }
    return character;
}

char *system_variable(const char *name)
{
    const char *value = getenv(name);

    return value && *value ? memory_copy_of(value, strlen(value) + 1) : NULL;
}

char *system_program_path(void)
{
    char path[PATH_MAX + 1] = {0};
    ssize_t length = readlink("/proc/self/exe", path, PATH_MAX);

    return length > 0 ? memory_copy_of(path, length + 1) : NULL;
}

void system_print(const char *line)
{
    fputs(line, stderr);
}

FILE *system_open_file(const char *path, const char *mode)
{
    return fopen(path, mode);
}

bool system_remove_file(const char *path)
{
    return !unlink(path);
}

bool system_replace_file(const char *from, const char *to)
{
    return !rename(from, to);
}

char *system_cache_folder(void)
{
    const char *home = getenv("HOME");
    char *folder = system_variable("XDG_CACHE_HOME");

    return folder || !home ? folder : text_format("%s/.cache", home);
}

bool system_create_folder(const char *path)
{
    return !mkdir(path, 0777) || errno == EEXIST;
}
