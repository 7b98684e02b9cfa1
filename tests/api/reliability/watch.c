#include "watch.h"

#include <malloc.h>
#include <psapi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tlhelp32.h>
#include <winternl.h>

enum { MAX_SITES = 4096 };

struct control *layer;

static _Atomic int64_t live_allocations, live_bytes;
static const char *core_start, *core_end;

static SRWLOCK lock;
static atomic_bool is_counting;
static bool has_failed;
static struct allocation_fault fault;
static struct site sites[MAX_SITES];

static struct site this_site(void)
{
    void *frames[24];
    struct site site = {.hash = 1};

    for (unsigned i = 0, kept = 0, count = CaptureStackBackTrace(1, COUNT_OF(frames), frames, NULL); i < count; i++) {
        if ((char *)frames[i] < core_start || (char *)frames[i] >= core_end || kept == COUNT_OF(site.frames))
            continue;
        site.frames[kept++] = frames[i];
        site.hash = (site.hash ^ site.hash >> 29 ^ ((char *)frames[i] - core_start)) * 0x9e3779b97f4a7c15;
    }
    return site;
}

/*
 * The Vulkan Memory Allocator cannot handle a failed malloc. The core retries after freeing a reserve, and that retry
 * must succeed.
 */
static bool must_fail(bool is_for_vma)
{
    static _Thread_local bool is_second_try;

    if (!is_counting)
        return false;

    struct site site = this_site();
    size_t at = site.hash % MAX_SITES;
    AcquireSRWLockExclusive(&lock);
    while (sites[at].hash && sites[at].hash != site.hash)
        at = (at + 1) % MAX_SITES;
    site.calls = sites[at].calls + 1;
    sites[at] = site;
    bool fails = (site.hash == fault.site && site.calls == fault.number) || (has_failed && fault.keeps_failing);
    has_failed |= fails;
    ReleaseSRWLockExclusive(&lock);
    if (is_for_vma)
        fails = is_second_try = fails && !is_second_try;
    return fails;
}

static void *counted(void *memory)
{
    live_allocations += memory != NULL;
    live_bytes += memory ? (int64_t)_msize(memory) : 0;
    return memory;
}

static void our_free(void *memory)
{
    live_allocations -= memory != NULL;
    live_bytes -= memory ? (int64_t)_msize(memory) : 0;
    free(memory);
}

static void *our_malloc(size_t size)
{
    return must_fail(false) ? NULL : counted(malloc(size));
}

static void *our_calloc(size_t count, size_t size)
{
    return must_fail(false) ? NULL : counted(calloc(count, size));
}

/* Always moves the block and poisons the old one, to expose stale pointers. */
static void *our_realloc(void *memory, size_t size)
{
    void *moved = our_malloc(size);

    if (moved && memory) {
        memcpy(moved, memory, MIN(size, _msize(memory)));
        memset(memory, 0xdd, _msize(memory));
        our_free(memory);
    }
    return moved;
}

static void *our_aligned_malloc(size_t size, size_t alignment)
{
    return must_fail(true) || alignment > MEMORY_ALLOCATION_ALIGNMENT ? NULL : counted(malloc(size));
}

static HANDLE WINAPI our_create_thread(SECURITY_ATTRIBUTES *security, SIZE_T stack, LPTHREAD_START_ROUTINE run,
                                       void *argument, DWORD flags, DWORD *id)
{
    return must_fail(false) ? NULL : CreateThread(security, stack, run, argument, flags, id);
}

static HANDLE WINAPI our_create_event(SECURITY_ATTRIBUTES *security, BOOL is_manual, BOOL is_set, const WCHAR *name)
{
    return must_fail(false) ? NULL : CreateEventW(security, is_manual, is_set, name);
}

static void *replacement_for(const char *name)
{
    const struct {
        const char *name;
        void *function;
    } all[] = {{"malloc", our_malloc},
               {"calloc", our_calloc},
               {"realloc", our_realloc},
               {"free", our_free},
               {"_aligned_malloc", our_aligned_malloc},
               {"_aligned_free", our_free},
               {"CreateThread", our_create_thread},
               {"CreateEventW", our_create_event}};

    for (size_t i = 0; i < COUNT_OF(all); i++) {
        if (!strcmp(all[i].name, name))
            return all[i].function;
    }
    return NULL;
}

void watch_copy(HMODULE core)
{
    char *base = (char *)core;
    const IMAGE_NT_HEADERS *headers = (void *)(base + ((IMAGE_DOS_HEADER *)base)->e_lfanew);
    const IMAGE_IMPORT_DESCRIPTOR *dll =
        (void *)(base + headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress);

    core_start = base;
    core_end = base + headers->OptionalHeader.SizeOfImage;
    for (; dll->Name; dll++) {
        void **slot = (void **)(base + dll->FirstThunk);
        for (const uintptr_t *name = (void *)(base + dll->OriginalFirstThunk); *name; name++, slot++) {
            void *ours = IMAGE_SNAP_BY_ORDINAL(*name) ? NULL : replacement_for(base + *name + sizeof(WORD));
            if (ours && VirtualProtect((void *)slot, sizeof(*slot), PAGE_READWRITE, &(DWORD){0}))
                *slot = ours;
        }
    }
}

void watch(void)
{
    if (layer)
        return;

    HANDLE file = CreateFileA(CONTROL_FILE, GENERIC_READ | GENERIC_WRITE, 7, NULL, OPEN_ALWAYS, 0, NULL);
    HMODULE core = LoadLibraryA("triptych.dll");
    layer =
        MapViewOfFile(CreateFileMappingA(file, NULL, PAGE_READWRITE, 0, sizeof(*layer), NULL), FILE_MAP_WRITE, 0, 0, 0);
    REQUIRE(file != INVALID_HANDLE_VALUE && layer && core);
    watch_copy(core);
}

void allocations_begin(struct allocation_fault chosen)
{
    AcquireSRWLockExclusive(&lock);
    memset(sites, 0, sizeof(sites));
    fault = chosen;
    has_failed = false;
    is_counting = true;
    ReleaseSRWLockExclusive(&lock);
}

bool allocations_end(void)
{
    is_counting = false;
    return has_failed;
}

size_t allocation_sites(struct site *found, size_t room)
{
    size_t count = 0;

    for (size_t i = 0; i < MAX_SITES && count < room; i++) {
        if (sites[i].hash)
            found[count++] = sites[i];
    }
    return count;
}

/* The test runner symbolises these lines. */
void print_site(const struct site *site)
{
    for (size_t i = 0; i < COUNT_OF(site->frames) && site->frames[i]; i++)
        printf("#frame triptych.dll %#x\n", (unsigned)((char *)site->frames[i] - core_start));
}

struct usage core_usage(void)
{
    struct usage sum = {.allocations = live_allocations, .bytes = live_bytes};

    REQUIRE(layer->is_present);
    for (enum call call = 0; call < CALL_COUNT; call++)
        sum.vulkan_objects += layer->live[call];
    for (enum heap heap = 0; heap < HEAP_COUNT; heap++)
        sum.vulkan_bytes += layer->bytes[heap];
    return sum;
}

/* Wine's GetProcessHandleCount() always returns zero. */
static int64_t count_handles(void)
{
    static char room[MIB];
    const SYSTEM_HANDLE_INFORMATION *all = (void *)room;
    int64_t count = 0;

    REQUIRE_OK(NtQuerySystemInformation(SystemHandleInformation, room, sizeof(room), NULL));
    for (const SYSTEM_HANDLE_ENTRY *entry = all->Handle; entry < all->Handle + all->Count; entry++)
        count += entry->OwnerPid == GetCurrentProcessId();
    return count;
}

static int64_t count_threads(void)
{
    HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
    THREADENTRY32 thread = {.dwSize = sizeof(thread)};
    int64_t count = 0;

    for (BOOL found = Thread32First(snapshot, &thread); found; found = Thread32Next(snapshot, &thread))
        count += thread.th32OwnerProcessID == GetCurrentProcessId();
    CloseHandle(snapshot);
    return count;
}

struct usage process_usage(void)
{
    struct usage sum = core_usage();
    PROCESS_MEMORY_COUNTERS memory;

    REQUIRE(K32GetProcessMemoryInfo(GetCurrentProcess(), &memory, sizeof(memory)));
    sum.resident_bytes = (int64_t)memory.WorkingSetSize;
    sum.handles = count_handles();
    sum.threads = count_threads();
    REQUIRE(sum.handles && sum.threads && sum.resident_bytes);
    return sum;
}
