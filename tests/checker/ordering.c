/*
 * Decides whether two accesses are ordered, by the rules of Vulkan's chapter "Synchronization and Cache Control": it
 * follows execution dependency chains through the barriers and semaphore waits that lie between them.
 */
#include "checker/checker.h"

#define ALL_STAGES (~STAGE(HOST))
#define TRANSFER_STAGES (STAGE(COPY) | STAGE(BLIT) | STAGE(RESOLVE) | STAGE(CLEAR))
#define INPUT_STAGES (STAGE(INDEX_INPUT) | STAGE(VERTEX_ATTRIBUTE_INPUT))
#define GEOMETRY_STAGES \
    (STAGE(VERTEX_SHADER) | STAGE(TESSELLATION_CONTROL_SHADER) | STAGE(TESSELLATION_EVALUATION_SHADER) | \
     STAGE(GEOMETRY_SHADER))
#define FRAGMENT_STAGES \
    (STAGE(EARLY_FRAGMENT_TESTS) | STAGE(FRAGMENT_SHADER) | STAGE(LATE_FRAGMENT_TESTS) | STAGE(COLOR_ATTACHMENT_OUTPUT))
#define GRAPHICS_STAGES \
    (STAGE(DRAW_INDIRECT) | INPUT_STAGES | GEOMETRY_STAGES | STAGE_EXT(TRANSFORM_FEEDBACK) | FRAGMENT_STAGES | \
     STAGE_EXT(CONDITIONAL_RENDERING))

/* Each queue's dependencies, by position. */
static VECTOR(struct dependency) dependencies[MAX_QUEUES];

void add_dependency(uint32_t queue, const struct dependency *dependency)
{
    vector_push(&dependencies[queue], *dependency);
}

static size_t first_dependency_from(uint32_t queue, uint64_t position)
{
    size_t low = 0, high = dependencies[queue].count;

    while (low < high) {
        size_t middle = (low + high) / 2;
        if (dependencies[queue].items[middle].position < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void forget_dependencies_before(uint64_t position)
{
    for (uint32_t queue = 0; queue < MAX_QUEUES; queue++) {
        struct dependency *items = dependencies[queue].items;
        size_t count = first_dependency_from(queue, position);

        if (!count)
            continue;
        for (size_t i = 0; i < count; i++)
            memory_free(items[i].waits_for);
        dependencies[queue].count -= count;
        memmove(items, items + count, dependencies[queue].count * sizeof(*items));
    }
}

/* The stages of an access scope: those that a mask names, and no others. */
static uint64_t named_stages(uint64_t mask)
{
    return mask | (mask & STAGE(ALL_COMMANDS) ? ALL_STAGES : 0) | (mask & STAGE(ALL_GRAPHICS) ? GRAPHICS_STAGES : 0) |
           (mask & STAGE(ALL_TRANSFER) ? TRANSFER_STAGES : 0) | (mask & STAGE(VERTEX_INPUT) ? INPUT_STAGES : 0) |
           (mask & STAGE(PRE_RASTERIZATION_SHADERS) ? GEOMETRY_STAGES : 0);
}

/* The stages of a synchronisation scope: the first has the logically earlier ones too, and the second the later. */
static uint64_t scope_stages(uint64_t mask, bool is_first)
{
    static const uint64_t graphics[] = {
        STAGE(DRAW_INDIRECT),
        STAGE(INDEX_INPUT),
        STAGE(VERTEX_ATTRIBUTE_INPUT),
        STAGE(VERTEX_SHADER),
        STAGE(TESSELLATION_CONTROL_SHADER),
        STAGE(TESSELLATION_EVALUATION_SHADER),
        STAGE(GEOMETRY_SHADER),
        STAGE_EXT(TRANSFORM_FEEDBACK),
        STAGE(EARLY_FRAGMENT_TESTS),
        STAGE(FRAGMENT_SHADER),
        STAGE(LATE_FRAGMENT_TESTS),
        STAGE(COLOR_ATTACHMENT_OUTPUT),
    };
    uint64_t named = named_stages(mask), implied = 0;

    if (mask & (is_first ? STAGE(BOTTOM_OF_PIPE) : STAGE(TOP_OF_PIPE)))
        implied = ALL_STAGES;
    for (size_t i = 0; i < COUNT_OF(graphics); i++) {
        uint64_t stage = graphics[is_first ? COUNT_OF(graphics) - 1 - i : i];
        if (implied || named & stage)
            implied |= stage;
    }
    if (named & (is_first ? STAGE(COMPUTE_SHADER) : STAGE(DRAW_INDIRECT)))
        implied |= STAGE(COMPUTE_SHADER) | STAGE(DRAW_INDIRECT);
    return (named | implied) & ~(STAGE(TOP_OF_PIPE) | STAGE(BOTTOM_OF_PIPE));
}

/* The stages of the later access's queue that wait for the earlier access, and for its write to be available. */
struct progress {
    uint64_t after, after_available;
    bool is_visible;
};

/* Which of those a dependency's first scope includes. */
struct reach {
    bool access, availability;
};

static bool in_access_scope(const struct dependency *dependency, uint64_t stages, uint64_t accesses,
                            const struct access *access)
{
    return named_stages(stages) & access->usage.stage && accesses & access->usage.access &&
           (dependency->is_global || region_contains(&dependency->region, &access->region));
}

static bool is_transition_of(const struct access *access, const struct dependency *dependency)
{
    return access->usage.stage == TRANSITION_STAGE && access->position == dependency->position &&
           access->barrier == dependency->barrier;
}

static struct reach first_scope(const struct conflict *conflict, const struct dependency *dependency,
                                const uint64_t *masks, const struct progress *before)
{
    const struct access *earlier = &conflict->earlier;

    if (dependency->waits_for) {
        bool is_done = earlier->position <= dependency->waits_for->done[earlier->queue];
        return (struct reach){is_done, is_done};
    }
    if (earlier->position == dependency->position)
        return (struct reach){is_transition_of(earlier, dependency), is_transition_of(earlier, dependency)};

    uint64_t stages = scope_stages(masks[SOURCE_STAGES], true);
    bool is_direct = earlier->queue == conflict->later.queue && stages & earlier->usage.stage;
    /* The writes of a layout transition become available by themselves. */
    bool flushes = is_direct && (earlier->usage.stage == TRANSITION_STAGE ||
                                 in_access_scope(dependency, masks[SOURCE_STAGES], masks[SOURCE_ACCESS], earlier));
    return (struct reach){is_direct || stages & before->after, flushes || stages & before->after_available};
}

static enum verdict verdict_of(const struct conflict *conflict, struct reach reach, bool is_visible)
{
    if (!reach.access)
        return NOT_ORDERED;
    if (!conflict->earlier.usage.writes)
        return ORDERED;
    if (!reach.availability)
        return NOT_AVAILABLE;
    return is_visible || !conflict->needs_visibility ? ORDERED : NOT_VISIBLE;
}

/* Walks the dependencies from `*index` on, until they order the conflict. Leaves `*index` after the last one used. */
static enum verdict walk(const struct conflict *conflict, const struct mutation *mutation, size_t *index)
{
    const struct access *later = &conflict->later;
    struct progress before = {0}, now = {0};
    enum verdict verdict = NOT_ORDERED;
    uint64_t command = 0;

    while (verdict != ORDERED && *index < dependencies[later->queue].count) {
        const struct dependency *dependency = &dependencies[later->queue].items[(*index)++];
        bool is_mutated = mutation && mutation->position == dependency->position;
        uint64_t masks[MASK_COUNT];

        /* The barriers of one command form no chain with each other. */
        if (dependency->position != command)
            before = now;
        command = dependency->position;
        memcpy(masks, dependency->masks, sizeof(masks));
        if (is_mutated ? mutation->mask == MASK_COUNT : mutation && mutation->is_alone)
            continue;
        if (is_mutated)
            masks[mutation->mask] &= ~mutation->bits;

        struct reach reach = first_scope(conflict, dependency, masks, &before);
        if (is_transition_of(later, dependency))
            return verdict_of(conflict, reach, true);

        uint64_t stages = scope_stages(masks[DESTINATION_STAGES], false);
        now.after |= reach.access ? stages : 0;
        now.after_available |= reach.availability ? stages : 0;
        now.is_visible |= reach.availability &&
                          in_access_scope(dependency, masks[DESTINATION_STAGES], masks[DESTINATION_ACCESS], later);
        if (later->usage.stage != TRANSITION_STAGE)
            verdict = verdict_of(
                conflict, (struct reach){now.after & later->usage.stage, now.after_available & later->usage.stage},
                now.is_visible);
    }
    return verdict;
}

bool is_ordered_despite(const struct conflict *conflict, const struct mutation *mutation)
{
    size_t index = first_dependency_from(conflict->later.queue, conflict->earlier.position);

    /* A dropped barrier takes its own transition along. */
    if (mutation->mask == MASK_COUNT &&
        (mutation->position == conflict->later.position || mutation->position == conflict->earlier.position))
        return true;
    return walk(conflict, mutation, &index) == ORDERED;
}

static enum verdict judge_whole(const struct conflict *conflict)
{
    const struct dependency *items = dependencies[conflict->later.queue].items;
    size_t count = dependencies[conflict->later.queue].count;
    size_t first = first_dependency_from(conflict->later.queue, conflict->earlier.position), end = first;
    enum verdict verdict = walk(conflict, NULL, &end);

    for (size_t i = first; options.mutates && verdict == ORDERED && i < end; i++) {
        if (items[i].mutants && (i == first || items[i].mutants != items[i - 1].mutants))
            try_mutants(items[i].mutants, conflict);
    }
    if (verdict == ORDERED && items[count - 1].mutants)
        try_mutants_alone(items[count - 1].mutants, conflict);
    return verdict;
}

/* Each subresource may have a barrier of its own. */
bool check_conflict(const struct conflict *conflict)
{
    const struct region *earlier = &conflict->earlier.region, *later = &conflict->later.region;
    enum verdict verdict = judge_whole(conflict);
    struct conflict part = *conflict;

    if (verdict != ORDERED && earlier->image == later->image) {
        verdict = ORDERED;
        for (uint32_t i = 0; verdict == ORDERED && i < subresource_count(later); i++) {
            part.earlier.region = part.later.region = subresource_region(*later, i);
            verdict = judge_whole(&part);
        }
    }
    if (verdict != ORDERED) {
        size_t first = first_dependency_from(part.later.queue, part.earlier.position);
        report_conflict(&part, verdict, dependencies[part.later.queue].items + first,
                        dependencies[part.later.queue].count - first);
    }
    return verdict == ORDERED;
}
