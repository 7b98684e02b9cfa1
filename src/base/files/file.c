#include "base/files/file.h"

#include "base/memory.h"
#include "base/system.h"
#include "base/text.h"

#include <string.h>

static bool is_separator(char character)
{
    return character == '/' || character == '\\';
}

void *file_read(const char *path, size_t limit, size_t *size)
{
    FILE *file = system_open_file(path, "rb");

    if (!file)
        return NULL;

    long length = fseek(file, 0, SEEK_END) ? -1 : ftell(file);
    char *data = length >= 0 && (size_t)length <= limit ? memory_zeroed((size_t)length + 1) : NULL;
    if (data && (fseek(file, 0, SEEK_SET) || fread(data, 1, length, file) != (size_t)length)) {
        memory_free(data);
        data = NULL;
    }
    fclose(file);
    *size = data ? length : 0;
    return data;
}

void file_create_folders(const char *path)
{
    char *folder = text_format("%s", path);

    for (size_t i = 1; folder && path[0] && path[i]; i++) {
        if (!is_separator(path[i]))
            continue;
        folder[i] = 0;
        system_create_folder(folder);
        folder[i] = path[i];
    }
    memory_free(folder);
}

bool file_write(const char *path, const void *data, size_t size)
{
    file_create_folders(path);

    FILE *file = system_open_file(path, "wb");
    if (!file)
        return false;
    bool written = fwrite(data, 1, size, file) == size;
    return !fclose(file) && written;
}

bool file_replace(const char *path, const void *data, size_t size)
{
    char *temporary = text_format("%s.new", path);
    bool replaced = temporary && file_write(temporary, data, size) && system_replace_file(temporary, path);

    if (temporary && !replaced)
        system_remove_file(temporary);
    memory_free(temporary);
    return replaced;
}

const char *path_file_name(const char *path)
{
    const char *name = path + strlen(path);

    while (name > path && !is_separator(name[-1]))
        name--;
    return name;
}

bool path_has_suffix(const char *path, const char *suffix)
{
    return strlen(path) > strlen(suffix) && text_equals(path + strlen(path) - strlen(suffix), suffix);
}

char *path_beside(const char *file, const char *name)
{
    bool absolute = is_separator(name[0]) || (name[0] && name[1] == ':');

    return text_format("%.*s%s", absolute ? 0 : (int)(path_file_name(file) - file), file, name);
}
