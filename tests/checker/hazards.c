/* The accesses that may still be running and the layouts of images, against which each new access is checked. */
#include "checker/checker.h"

enum { RECENT_READS = 32 };

struct record {
    struct access access;
    bool was_read;      /* writes: a later command has read some of it */
    uint64_t faulty_at; /* the last command that was reported against it, so that each is reported once */
};

static VECTOR(struct memory *) memories_in_use;

static bool is_shader_access(const struct access *access)
{
    return access->usage.access & (ACCESS(SHADER_READ) | ACCESS(SHADER_WRITE));
}

static bool needs_no_dependency(const struct access *earlier, const struct access *later)
{
    /* The layout transitions of one queue happen in order. */
    bool are_transitions = earlier->usage.stage == TRANSITION_STAGE && later->usage.stage == TRANSITION_STAGE;

    return earlier->position == later->position || (earlier->group && earlier->group == later->group) ||
           (are_transitions && earlier->queue == later->queue && earlier->region.image == later->region.image) ||
           (options.allows_shader_races && is_shader_access(earlier) && is_shader_access(later));
}

static void check_pair(struct record *record, const struct access *later)
{
    struct conflict conflict = {record->access, *later, !later->usage.writes || !record->was_read};

    if (needs_no_dependency(&record->access, later) || record->faulty_at == later->position)
        return;
    conflict.earlier.region = clip_region(record->access.region, &later->region);
    conflict.later.region = clip_region(later->region, &record->access.region);
    if (!check_conflict(&conflict))
        record->faulty_at = later->position;
    record->was_read |= !later->usage.writes;
}

/* Whatever is ordered after a write is also ordered after the accesses that it overwrote, so those are forgotten. */
static bool supersedes(const struct access *later, const struct access *earlier)
{
    return later->usage.writes && region_contains(&later->region, &earlier->region) &&
           (later->position != earlier->position || later->usage.stage == earlier->usage.stage);
}

static void check_against(records *earlier, const struct access *later)
{
    for (size_t i = earlier->count; i--;) {
        struct record *record = &earlier->items[i];

        if (!regions_overlap(&record->access.region, &later->region))
            continue;
        check_pair(record, later);
        if (supersedes(later, &record->access))
            *record = earlier->items[--earlier->count];
    }
}

/* A repeated read replaces the earlier one. */
static void add_read(records *reads, const struct access *read)
{
    for (size_t i = reads->count - MIN(reads->count, RECENT_READS); i < reads->count; i++) {
        struct access *earlier = &reads->items[i].access;

        if (earlier->usage.stage == read->usage.stage && earlier->queue == read->queue &&
            earlier->group == read->group && region_contains(&read->region, &earlier->region)) {
            *earlier = *read;
            return;
        }
    }
    vector_push(reads, (struct record){.access = *read});
}

static bool exists(const struct region *region)
{
    return region->memory && !region->memory->is_freed && region->begin < region->end &&
           (!region->image || region->image->handle_count);
}

static struct subresource *subresource_of(const struct region *part)
{
    const VkImageCreateInfo *info = &part->image->info;
    uint32_t level = part->spans[AXIS_PLANE].begin * info->mipLevels + part->spans[AXIS_MIP].begin;

    return &part->image->subresources[level * info->arrayLayers + part->spans[AXIS_LAYER].begin];
}

/* Several layouts mean the same for one aspect. */
static VkImageLayout aspect_layout(VkImageLayout layout, bool is_stencil)
{
    switch (layout) {
    case VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL:
        return is_stencil ? VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL : VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL;
    case VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL:
        return is_stencil ? VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL : VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL;
    case VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL:
    case VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL:
        return VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL;
    case VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL:
    case VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL:
        return VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL;
    default:
        return layout;
    }
}

void check_layout(const struct access *access)
{
    if (!exists(&access->region) || !access->region.image || access->layout == ANY_LAYOUT)
        return;
    for (uint32_t i = 0; i < subresource_count(&access->region); i++) {
        struct access part = *access;

        part.region = subresource_region(access->region, i);
        const struct subresource *subresource = subresource_of(&part.region);
        if (subresource->layout != aspect_layout(access->layout, part.region.spans[AXIS_PLANE].begin)) {
            report_layout(&part, subresource->layout);
            return;
        }
        catch_dropped(subresource->set_by);
    }
}

/* A write destroys the compression metadata of the images that it aliases, which then need a new layout. */
static void invalidate_aliases(const struct region *written)
{
    vector_for_each (entry, &written->memory->aliasing_targets) {
        struct image *image = *entry;

        if (image != written->image && image->handle_count && image->begin < written->end &&
            written->begin < image->end)
            memset(image->subresources, 0,
                   2 * sizeof(*image->subresources) * image->info.mipLevels * image->info.arrayLayers);
    }
}

void check_access(const struct access *access)
{
    struct memory *memory = access->region.memory;

    if (!exists(&access->region))
        return;
    check_layout(access);
    if (!memory->is_in_use)
        vector_push(&memories_in_use, memory);
    memory->is_in_use = true;
    check_against(&memory->writes, access);
    if (access->usage.writes && access->usage.stage != TRANSITION_STAGE)
        invalidate_aliases(&access->region);
    if (access->usage.writes) {
        check_against(&memory->reads, access);
        vector_push(&memory->writes, (struct record){.access = *access});
    } else {
        add_read(&memory->reads, access);
    }
}

void check_transition(const struct access *transition, VkImageLayout new_layout, struct mutants *mutants)
{
    check_access(transition);
    for (uint32_t i = 0; exists(&transition->region) && i < subresource_count(&transition->region); i++) {
        struct region part = subresource_region(transition->region, i);
        struct subresource *subresource = subresource_of(&part);
        VkImageLayout layout = aspect_layout(new_layout, part.spans[AXIS_PLANE].begin);

        *subresource = (struct subresource){layout, layout == subresource->layout ? NULL : mutants};
    }
}

/* What is written to a mapped buffer, and is not read by the GPU before the host waits, is taken to be for the host. */
static void check_host_read(const struct record *record)
{
    const struct access *write = &record->access;
    struct access read = {write->region, READ_AT(STAGE(HOST), ACCESS(HOST_READ)), .command = "the host",
                          .position = UINT64_MAX, .queue = write->queue};

    if (write->usage.writes && !record->was_read && !write->region.image && write->region.memory->mapped)
        check_conflict(&(struct conflict){*write, read, true});
}

/* Returns the position of the oldest record that is left. */
static uint64_t retire_records(records *list, const struct clock *completed)
{
    uint64_t oldest = UINT64_MAX;
    size_t kept = 0;

    vector_for_each (record, list) {
        if (record->access.position <= completed->done[record->access.queue]) {
            check_host_read(record);
            continue;
        }
        oldest = MIN(oldest, record->access.position);
        list->items[kept++] = *record;
    }
    list->count = kept;
    if (!kept)
        vector_free(list);
    return oldest;
}

void retire_accesses(const struct clock *completed)
{
    uint64_t oldest = UINT64_MAX;

    for (size_t i = memories_in_use.count; i--;) {
        struct memory *memory = memories_in_use.items[i];
        uint64_t read = retire_records(&memory->reads, completed), write = retire_records(&memory->writes, completed);

        oldest = MIN(oldest, MIN(read, write));
        memory->is_in_use = memory->reads.count || memory->writes.count;
        if (!memory->is_in_use)
            memories_in_use.items[i] = memories_in_use.items[--memories_in_use.count];
    }
    forget_dependencies_before(oldest);
}
