/* os.h for Windows. */
#include "cli/os.h"

#include "base/system.h"

#include <string.h>
#include <windows.h>

#include <shellapi.h>

struct process {
    HANDLE handle;
};

static wchar_t *wide(const char *text)
{
    return check_alloc(system_to_wide(text));
}

char **os_start(char **arguments)
{
    int count = 0;
    wchar_t **words = check_alloc((void *)CommandLineToArgvW(GetCommandLineW(), &count));
    char **converted = check_alloc(memory_array((size_t)count + 1, sizeof(*converted)));

    SetConsoleOutputCP(CP_UTF8);
    for (int i = 0; i < count; i++)
        converted[i] = check_alloc(system_from_wide(words[i]));
    return converted;
}

char *os_absolute_path(const char *path)
{
    DWORD count = GetFullPathNameW(wide(path), 0, NULL, NULL);
    wchar_t *absolute = check_alloc(memory_array((size_t)count + 1, sizeof(*absolute)));

    return GetFullPathNameW(wide(path), count, absolute, NULL) ? check_alloc(system_from_wide(absolute))
                                                               : format_string("%s", path);
}

bool os_is_file(const char *path)
{
    return !(GetFileAttributesW(wide(path)) & FILE_ATTRIBUTE_DIRECTORY); /* INVALID_FILE_ATTRIBUTES has this bit too */
}

bool os_is_folder(const char *path)
{
    DWORD attributes = GetFileAttributesW(wide(path));

    return attributes != INVALID_FILE_ATTRIBUTES && attributes & FILE_ATTRIBUTE_DIRECTORY;
}

strings os_list_folder(const char *path)
{
    WIN32_FIND_DATAW entry;
    HANDLE search = FindFirstFileW(wide(format_string("%s\\*", path)), &entry);
    strings names = {0};

    if (search == INVALID_HANDLE_VALUE)
        return names;
    do {
        if (wcscmp(entry.cFileName, L".") != 0 && wcscmp(entry.cFileName, L"..") != 0)
            checked_push(&names, check_alloc(system_from_wide(entry.cFileName)));
    } while (FindNextFileW(search, &entry));
    FindClose(search);
    return names;
}

void os_set_variable(const char *name, const char *value)
{
    SetEnvironmentVariableW(wide(name), value ? wide(value) : NULL);
}

bool os_remove_empty_folder(const char *path)
{
    return RemoveDirectoryW(wide(path));
}

bool os_flush_file(const char *path)
{
    HANDLE file = CreateFileW(wide(path), GENERIC_WRITE, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
    bool is_flushed = file != INVALID_HANDLE_VALUE && FlushFileBuffers(file);

    return file != INVALID_HANDLE_VALUE && CloseHandle(file) && is_flushed;
}

const char *os_temporary_file(void)
{
    wchar_t folder[MAX_PATH + 1], path[MAX_PATH];

    if (!GetTempPathW(COUNT_OF(folder), folder) || !GetTempFileNameW(folder, L"tri", 0, path))
        die("No temporary file can be created: %s. Name another folder in TMP.", os_last_error());
    return check_alloc(system_from_wide(path));
}

const char *os_last_error(void)
{
    wchar_t words[256] = L"";
    DWORD length = FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, NULL, GetLastError(), 0,
                                  words, COUNT_OF(words), NULL);

    while (length && wcschr(L". \r\n", words[length - 1]))
        words[--length] = 0;
    return check_alloc(system_from_wide(words));
}

bool os_wait_for_wine(const char *prefix, unsigned milliseconds)
{
    return false; /* a Windows process cannot see wineserver */
}

/* Quotes an argument for CommandLineToArgvW, which needs backslashes doubled before a quote. */
static void append_word(struct text *line, const char *word)
{
    size_t backslashes = 0;

    if (*word && !strpbrk(word, " \t\"")) {
        text_append(line, "%s", word);
        return;
    }
    text_append(line, "\"");
    for (;; word++) {
        for (size_t i = 0; (*word == '"' || !*word) && i < backslashes + (*word == '"'); i++)
            text_append(line, "\\");
        text_append(line, "%c", *word ? *word : '"');
        if (!*word)
            return;
        backslashes = *word == '\\' ? backslashes + 1 : 0;
    }
}

struct process *os_start_process(const strings *words, bool is_quiet)
{
    STARTUPINFOW startup = {.cb = sizeof(startup), .dwFlags = is_quiet ? STARTF_USESTDHANDLES : 0};
    PROCESS_INFORMATION started;
    struct text line = {0};

    for (size_t i = 0; i < words->count; i++) {
        text_append(&line, "%s", i ? " " : "");
        append_word(&line, words->items[i]);
    }
    fflush(NULL);
    if (!CreateProcessW(NULL, wide(text_string(&line)), NULL, NULL, !is_quiet, 0, NULL, NULL, &startup, &started))
        return NULL;
    CloseHandle(started.hThread);
    return check_alloc(memory_copy_of(&(struct process){started.hProcess}, sizeof(struct process)));
}

bool os_wait(struct process *process, unsigned milliseconds, int *status)
{
    DWORD code = 0;

    if (WaitForSingleObject(process->handle, milliseconds == OS_FOREVER ? INFINITE : milliseconds) == WAIT_TIMEOUT)
        return false;
    GetExitCodeProcess(process->handle, &code);
    *status = (int)code;
    return true;
}

void os_kill_process(struct process *process)
{
    TerminateProcess(process->handle, 1);
    os_wait(process, OS_FOREVER, &(int){0});
}
