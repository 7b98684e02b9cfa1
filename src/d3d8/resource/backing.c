#include "d3d8/resource/backing.h"

#include "base/memory.h"

#include <string.h>
#include <windows.h>

/* Games keep writing through a lock's pointer after unlocking, so slabs stay mapped until this budget is exceeded. */
enum { MAPPED_BUDGET = 256 * MIB };
/* A file mapping costs a handle and 64 KiB of address granularity, so small textures share a slab. */
enum { PAGE = 4 * KIB, SLAB_PAGES = 1024, MAX_SUBALLOCATION = SLAB_PAGES * PAGE / 4 };

struct slab {
    struct list link, use;
    struct backing_store *store;
    HANDLE section;
    char *mapped;
    size_t size;
    uint32_t pins, free_pages, untouched_from;
    bool is_shared, is_taken[SLAB_PAGES];
};

void backing_store_init(struct backing_store *store)
{
    list_init(&store->slabs);
    list_init(&store->mapped);
}

static void unmap(struct slab *slab)
{
    if (!slab->mapped)
        return;
    UnmapViewOfFile(slab->mapped);
    slab->mapped = NULL;
    slab->store->mapped_size -= slab->size;
    list_remove(&slab->use);
}

/* Unmaps the least recently used slabs. The most recent stays mapped: it may be the other side of a copy. */
static void unmap_down_to(struct backing_store *store, size_t size)
{
    list_for_each (slab, &store->mapped, struct slab, use) {
        if (store->mapped_size <= size || &slab->use == store->mapped.previous)
            break;
        if (!slab->pins)
            unmap(slab);
    }
}

static bool map(struct slab *slab)
{
    struct backing_store *store = slab->store;

    if (slab->mapped) {
        list_remove(&slab->use);
    } else {
        unmap_down_to(store, MAPPED_BUDGET - MIN(slab->size, MAPPED_BUDGET));
        slab->mapped = MapViewOfFile(slab->section, FILE_MAP_WRITE, 0, 0, 0);
        if (!slab->mapped) {
            unmap_down_to(store, 0);
            slab->mapped = MapViewOfFile(slab->section, FILE_MAP_WRITE, 0, 0, 0);
        }
        if (!slab->mapped)
            return false;
        store->mapped_size += slab->size;
    }
    list_append(&store->mapped, &slab->use);
    return true;
}

static struct slab *create_slab(struct backing_store *store, size_t size, bool is_shared)
{
    struct slab *slab = NEW(struct slab);
    HANDLE section = slab ? CreateFileMappingW(INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0, size, NULL) : NULL;

    if (!section) {
        memory_free(slab);
        return NULL;
    }
    *slab = (struct slab){.store = store, .section = section, .size = size, .is_shared = is_shared};
    slab->free_pages = is_shared ? SLAB_PAGES : 0;
    list_append(&store->slabs, &slab->link);
    return slab;
}

/* Returns the first page of a run of `pages` free pages, or SLAB_PAGES if there is none. */
static uint32_t find_gap(const struct slab *slab, uint32_t pages)
{
    for (uint32_t end = 0, length = 0; slab->free_pages >= pages && end < SLAB_PAGES; end++) {
        length = slab->is_taken[end] ? 0 : length + 1;
        if (length == pages)
            return end + 1 - pages;
    }
    return SLAB_PAGES;
}

static bool suballocate(struct slab *slab, struct backing *backing, size_t size)
{
    uint32_t pages = divide_up(size, PAGE), first = find_gap(slab, pages);

    if (first == SLAB_PAGES || (first < slab->untouched_from && !map(slab)))
        return false;
    if (first < slab->untouched_from)
        memset(slab->mapped + first * PAGE, 0, size);
    memset(&slab->is_taken[first], true, pages);
    slab->free_pages -= pages;
    slab->untouched_from = MAX(slab->untouched_from, first + pages);
    *backing = (struct backing){size, .slab = slab, .first_page = first};
    return true;
}

bool backing_create(struct backing_store *store, struct backing *backing, size_t size)
{
    if (sizeof(void *) > sizeof(uint32_t)) {
        backing->whole = memory_zeroed(size);
    } else if (size > MAX_SUBALLOCATION) {
        backing->slab = create_slab(store, size, false);
    } else {
        list_for_each (slab, &store->slabs, struct slab, link) {
            if (suballocate(slab, backing, size))
                return true;
        }

        struct slab *fresh = create_slab(store, SLAB_PAGES * PAGE, true);
        return fresh && suballocate(fresh, backing, size);
    }
    backing->size = backing->whole || backing->slab ? size : 0;
    return backing->size;
}

void backing_destroy(struct backing *backing)
{
    struct slab *slab = backing->slab;
    uint32_t pages = divide_up(backing->size, PAGE);

    memory_free(backing->whole);
    if (slab && slab->is_shared) {
        memset(&slab->is_taken[backing->first_page], false, pages);
        slab->free_pages += pages;
        slab->pins -= backing->pins;
    }
    if (!slab || (slab->is_shared && slab->free_pages < SLAB_PAGES))
        return;
    unmap(slab);
    CloseHandle(slab->section);
    list_remove(&slab->link);
    memory_free(slab);
}

bool backing_map(const struct backing *backing)
{
    return !backing->slab || map(backing->slab);
}

char *backing_address(const struct backing *backing)
{
    return backing->slab ? backing->slab->mapped + backing->first_page * PAGE : backing->whole;
}

void backing_pin(struct backing *backing, int change)
{
    backing->pins += change;
    if (backing->slab)
        backing->slab->pins += change;
}
