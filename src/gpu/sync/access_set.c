#include "gpu/sync/access_set.h"

/* This bounds the time of a search or an insertion. A full set costs one barrier. */
enum { MAX_ENTRIES = 1024 };

void gpu_access_set_clear(struct gpu_access_set *set)
{
    for (size_t i = 0; i < COUNT_OF(set->buffers); i++) {
        set->buffers[i].intervals.count = 0;
        set->buffers[i].scope = (struct gpu_scope){0};
    }
    if (set->images.count)
        memset(set->buckets, 0, sizeof(set->buckets));
    set->images.count = 0;
    set->overflow = (struct gpu_scope){0};
}

void gpu_access_set_free(struct gpu_access_set *set)
{
    gpu_access_set_clear(set);
    for (size_t i = 0; i < COUNT_OF(set->buffers); i++)
        vector_free(&set->buffers[i].intervals);
    vector_free(&set->images);
}

/* The index of the first interval that ends after `address`. */
static size_t first_ending_after(const struct buffer_accesses *buffers, uint64_t address)
{
    size_t low = 0, high = buffers->intervals.count;

    while (low < high) {
        size_t middle = low + (high - low) / 2;

        if (buffers->intervals.items[middle].end > address)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* The first interval that overlaps `bytes`, or NULL. */
static const struct gpu_interval *find_overlap(const struct buffer_accesses *buffers, struct gpu_interval bytes)
{
    size_t index = first_ending_after(buffers, bytes.start);

    if (index == buffers->intervals.count || buffers->intervals.items[index].start >= bytes.end)
        return NULL;
    return &buffers->intervals.items[index];
}

/* Replaces the intervals from `first` to `end` with `count` others. False, and nothing changes, if there is no room. */
static bool replace_intervals(struct buffer_accesses *buffers, size_t first, size_t end,
                              const struct gpu_interval *others, size_t count)
{
    size_t tail = buffers->intervals.count - end, total = first + count + tail;

    if (total > MAX_ENTRIES || !vector_reserve(&buffers->intervals, total))
        return false;
    memmove(&buffers->intervals.items[first + count], &buffers->intervals.items[end], tail * sizeof(*others));
    memcpy(&buffers->intervals.items[first], others, count * sizeof(*others));
    buffers->intervals.count = total;
    return true;
}

static bool add_bytes(struct buffer_accesses *buffers, const struct gpu_access *access)
{
    struct gpu_interval merged = access->bytes;
    size_t first = first_ending_after(buffers, merged.start - (merged.start != 0)), end = first;

    for (; end < buffers->intervals.count && buffers->intervals.items[end].start <= merged.end; end++) {
        merged.start = MIN(merged.start, buffers->intervals.items[end].start);
        merged.end = MAX(merged.end, buffers->intervals.items[end].end);
    }
    buffers->scope = gpu_scope_union(buffers->scope, access->scope);
    return replace_intervals(buffers, first, end, &merged, 1);
}

/* If there is no room to split an interval, it stays whole, which only costs a barrier later. */
static struct gpu_scope remove_bytes(struct buffer_accesses *buffers, struct gpu_interval bytes)
{
    struct gpu_scope scope = buffers->scope;
    struct gpu_interval remains[2];
    size_t first = first_ending_after(buffers, bytes.start), end = first, count = 0;

    while (end < buffers->intervals.count && buffers->intervals.items[end].start < bytes.end)
        end++;
    if (end == first)
        return (struct gpu_scope){0};
    if (buffers->intervals.items[first].start < bytes.start)
        remains[count++] = (struct gpu_interval){buffers->intervals.items[first].start, bytes.start};
    if (buffers->intervals.items[end - 1].end > bytes.end)
        remains[count++] = (struct gpu_interval){bytes.end, buffers->intervals.items[end - 1].end};
    replace_intervals(buffers, first, end, remains, count);
    if (!buffers->intervals.count)
        buffers->scope = (struct gpu_scope){0};
    return scope;
}

static size_t bucket_of(const struct gpu_image *image)
{
    return ((uint32_t)((uintptr_t)image >> 4) * 0x9e3779b1u >> 16) % ACCESS_SET_BUCKETS;
}

static struct image_entry *entry_at(const struct gpu_access_set *set, uint32_t link)
{
    return link ? &set->images.items[link - 1] : NULL;
}

static struct image_entry *first_entry(const struct gpu_access_set *set, const struct gpu_image *image)
{
    return entry_at(set, set->buckets[bucket_of(image)]);
}

static bool add_texels(struct gpu_access_set *set, const struct gpu_access *access)
{
    uint16_t *bucket = &set->buckets[bucket_of(access->image)];

    for (uint32_t link = *bucket; link; link = set->images.items[link - 1].next) {
        struct gpu_access *old = &set->images.items[link - 1].access;

        if (!gpu_texels_contain(old, access) || !gpu_texels_contain(access, old))
            continue;
        old->scope = gpu_scope_union(old->scope, access->scope);
        return true;
    }
    if (set->images.count == MAX_ENTRIES || !vector_push(&set->images, (struct image_entry){*access, *bucket}))
        return false;
    *bucket = set->images.count;
    return true;
}

void gpu_access_set_add(struct gpu_access_set *set, const struct gpu_access *access)
{
    if (!access->image && access->bytes.start == access->bytes.end)
        return;
    if (!(access->image ? add_texels(set, access) : add_bytes(&set->buffers[gpu_access_writes(access)], access)))
        set->overflow = gpu_scope_union(set->overflow, access->scope);
}

bool gpu_access_set_conflicts(const struct gpu_access_set *set, const struct gpu_access *access)
{
    bool writes = gpu_access_writes(access);

    if (set->overflow.stages)
        return true;
    if (!access->image)
        return access->bytes.start != access->bytes.end && (find_overlap(&set->buffers[1], access->bytes) ||
                                                            (writes && find_overlap(&set->buffers[0], access->bytes)));

    for (const struct image_entry *entry = first_entry(set, access->image); entry; entry = entry_at(set, entry->next)) {
        const struct gpu_access *old = &entry->access;

        if ((writes ? old->scope.stages != 0 : gpu_access_writes(old)) && gpu_texels_overlap(old, access))
            return true;
    }
    return false;
}

bool gpu_access_set_covers(const struct gpu_access_set *set, const struct gpu_access *access)
{
    if (!access->image) {
        const struct gpu_interval *written = find_overlap(&set->buffers[1], access->bytes);

        return written && written->start <= access->bytes.start && access->bytes.end <= written->end;
    }
    for (const struct image_entry *entry = first_entry(set, access->image); entry; entry = entry_at(set, entry->next)) {
        if (gpu_access_writes(&entry->access) && gpu_texels_contain(&entry->access, access))
            return true;
    }
    return false;
}

struct gpu_scope gpu_access_set_remove(struct gpu_access_set *set, const struct gpu_access *range)
{
    struct gpu_scope scope = set->overflow;

    if (!range->image) {
        for (size_t i = 0; i < COUNT_OF(set->buffers); i++)
            scope = gpu_scope_union(scope, remove_bytes(&set->buffers[i], range->bytes));
        return scope;
    }
    for (struct image_entry *entry = first_entry(set, range->image); entry; entry = entry_at(set, entry->next)) {
        if (!gpu_texels_overlap(range, &entry->access))
            continue;
        scope = gpu_scope_union(scope, entry->access.scope);
        if (gpu_texels_contain(range, &entry->access))
            entry->access.scope = (struct gpu_scope){0};
    }
    return scope;
}

struct gpu_scope gpu_access_set_scope(const struct gpu_access_set *set)
{
    struct gpu_scope scope =
        gpu_scope_union(set->overflow, gpu_scope_union(set->buffers[0].scope, set->buffers[1].scope));

    vector_for_each (entry, &set->images)
        scope = gpu_scope_union(scope, entry->access.scope);
    return scope;
}

size_t gpu_access_set_list(const struct gpu_access_set *set, struct gpu_access *accesses)
{
    size_t count = 0;

    for (const struct buffer_accesses *buffers = set->buffers; buffers < set->buffers + COUNT_OF(set->buffers);
         buffers++) {
        for (size_t i = 0; accesses && i < buffers->intervals.count; i++)
            accesses[count + i] = (struct gpu_access){buffers->scope, .bytes = buffers->intervals.items[i]};
        count += buffers->intervals.count;
    }
    vector_for_each (entry, &set->images) {
        if (accesses && entry->access.scope.stages)
            accesses[count] = entry->access;
        count += entry->access.scope.stages != 0;
    }
    return count;
}
