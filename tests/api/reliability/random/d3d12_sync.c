/* The lists, queues, fences and barriers of a random Direct3D 12 program. */
#include "api/reliability/random/d3d12.h"

#define STATE(name) D3D12_RESOURCE_STATE_##name
#define SYNC(name) D3D12_BARRIER_SYNC_##name
#define ACCESS(name) D3D12_BARRIER_ACCESS_##name
#define LAYOUT(name) D3D12_BARRIER_LAYOUT_##name

enum { MAX_BARRIERS = 64, FIRST_WRITING_USE = AS_COPY_DESTINATION };

static const struct {
    D3D12_RESOURCE_STATES state;
    D3D12_BARRIER_SYNC sync;
    D3D12_BARRIER_ACCESS access;
    D3D12_BARRIER_LAYOUT layout;
} uses[USE_COUNT] = {
    [UNUSED] = {STATE(COMMON), SYNC(NONE), ACCESS(NO_ACCESS), LAYOUT(COMMON)},
    [AS_VERTICES] = {STATE(VERTEX_AND_CONSTANT_BUFFER), SYNC(VERTEX_SHADING), ACCESS(VERTEX_BUFFER), 0},
    [AS_CONSTANTS] = {STATE(VERTEX_AND_CONSTANT_BUFFER), SYNC(ALL_SHADING), ACCESS(CONSTANT_BUFFER), 0},
    [AS_INDICES] = {STATE(INDEX_BUFFER), SYNC(INDEX_INPUT), ACCESS(INDEX_BUFFER), 0},
    [AS_ARGUMENTS] = {STATE(INDIRECT_ARGUMENT), SYNC(EXECUTE_INDIRECT), ACCESS(INDIRECT_ARGUMENT), 0},
    [AS_PREDICATE] = {STATE(PREDICATION), SYNC(PREDICATION), ACCESS(PREDICATION), 0},
    [AS_VERTEX_SRV] = {STATE(NON_PIXEL_SHADER_RESOURCE), SYNC(VERTEX_SHADING), ACCESS(SHADER_RESOURCE),
                       LAYOUT(SHADER_RESOURCE)},
    [AS_PIXEL_SRV] = {STATE(PIXEL_SHADER_RESOURCE), SYNC(PIXEL_SHADING), ACCESS(SHADER_RESOURCE),
                      LAYOUT(SHADER_RESOURCE)},
    [AS_COMPUTE_SRV] = {STATE(NON_PIXEL_SHADER_RESOURCE), SYNC(COMPUTE_SHADING), ACCESS(SHADER_RESOURCE),
                        LAYOUT(SHADER_RESOURCE)},
    [AS_COPY_SOURCE] = {STATE(COPY_SOURCE), SYNC(COPY), ACCESS(COPY_SOURCE), LAYOUT(COPY_SOURCE)},
    [AS_TESTED_DEPTH] = {STATE(DEPTH_READ), SYNC(DEPTH_STENCIL), ACCESS(DEPTH_STENCIL_READ),
                         LAYOUT(DEPTH_STENCIL_READ)},
    [AS_TESTED_AND_SAMPLED_DEPTH] = {STATE(DEPTH_READ) | STATE(PIXEL_SHADER_RESOURCE),
                                     SYNC(DEPTH_STENCIL) | SYNC(PIXEL_SHADING),
                                     ACCESS(DEPTH_STENCIL_READ) | ACCESS(SHADER_RESOURCE),
                                     LAYOUT(DIRECT_QUEUE_GENERIC_READ)},
    [AS_COPY_DESTINATION] = {STATE(COPY_DEST), SYNC(COPY), ACCESS(COPY_DEST), LAYOUT(COPY_DEST)},
    [AS_QUERY_RESULTS] = {STATE(COPY_DEST), SYNC(COPY), ACCESS(COPY_DEST), 0},
    [AS_TARGET] = {STATE(RENDER_TARGET), SYNC(RENDER_TARGET), ACCESS(RENDER_TARGET), LAYOUT(RENDER_TARGET)},
    [AS_WRITTEN_DEPTH] = {STATE(DEPTH_WRITE), SYNC(DEPTH_STENCIL), ACCESS(DEPTH_STENCIL_WRITE),
                          LAYOUT(DEPTH_STENCIL_WRITE)},
    [AS_PIXEL_UAV] = {STATE(UNORDERED_ACCESS), SYNC(PIXEL_SHADING), ACCESS(UNORDERED_ACCESS), LAYOUT(UNORDERED_ACCESS)},
    [AS_COMPUTE_UAV] = {STATE(UNORDERED_ACCESS), SYNC(COMPUTE_SHADING), ACCESS(UNORDERED_ACCESS),
                        LAYOUT(UNORDERED_ACCESS)},
    [AS_CLEARED_UAV] = {STATE(UNORDERED_ACCESS), SYNC(CLEAR_UNORDERED_ACCESS_VIEW), ACCESS(UNORDERED_ACCESS),
                        LAYOUT(UNORDERED_ACCESS)},
};

enum engine engine;
bool is_enhanced;

static struct engine_state {
    ID3D12CommandQueue *queue;
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList7 *lists[LISTS_PER_CALL];
    unsigned open; /* the list that records; those before it are closed */
    ID3D12Fence *fence;
    uint64_t signalled, awaited[ENGINE_COUNT];

    /* Barriers that are not recorded yet. */
    UINT legacy_count, buffer_count, texture_count;
    D3D12_RESOURCE_BARRIER legacy[MAX_BARRIERS];
    D3D12_BUFFER_BARRIER buffers[MAX_BARRIERS];
    D3D12_TEXTURE_BARRIER textures[MAX_BARRIERS];
} engines[ENGINE_COUNT];

/* Collecting barriers */

static void add_legacy(D3D12_RESOURCE_BARRIER barrier)
{
    engines[engine].legacy[engines[engine].legacy_count++] = barrier;
}

/* A buffer's barrier takes the members that it has from a texture's. */
static void add_enhanced(const struct model *model, D3D12_TEXTURE_BARRIER barrier)
{
    struct engine_state *state = &engines[engine];

    if (model->is_image)
        state->textures[state->texture_count++] = barrier;
    else
        state->buffers[state->buffer_count++] =
            (D3D12_BUFFER_BARRIER){barrier.SyncBefore,  barrier.SyncAfter, barrier.AccessBefore,
                                   barrier.AccessAfter, model->resource,   .Size = UINT64_MAX};
}

void place_barriers(void)
{
    struct engine_state *state = &engines[engine];
    D3D12_BARRIER_GROUP groups[2];
    UINT count = 0;

    if (state->buffer_count)
        groups[count++] =
            (D3D12_BARRIER_GROUP){D3D12_BARRIER_TYPE_BUFFER, state->buffer_count, .pBufferBarriers = state->buffers};
    if (state->texture_count)
        groups[count++] = (D3D12_BARRIER_GROUP){D3D12_BARRIER_TYPE_TEXTURE, state->texture_count,
                                                .pTextureBarriers = state->textures};
    if (count)
        RECORD(Barrier, count, groups);
    if (state->legacy_count)
        RECORD(ResourceBarrier, state->legacy_count, state->legacy);
    state->legacy_count = state->buffer_count = state->texture_count = 0;
}

/* Legacy barriers */

static bool is_read_state(D3D12_RESOURCE_STATES state)
{
    return state && !(state & ~(STATE(GENERIC_READ) | STATE(DEPTH_READ)));
}

static bool can_promote(const struct model *model, const struct subresource *part, D3D12_RESOURCE_STATES state)
{
    const D3D12_RESOURCE_STATES of_textures = STATE(ALL_SHADER_RESOURCE) | STATE(COPY_SOURCE) | STATE(COPY_DEST);
    bool adds_read = part->is_promoted && is_read_state(part->state) && is_read_state(state);

    /* A depth buffer, the one image with one subresource, is never promoted. */
    return state && (part->state == STATE(COMMON) || adds_read) &&
           (!model->is_image || (model->count > 1 && !(state & ~of_textures)));
}

static D3D12_RESOURCE_BARRIER transition(struct model *model, unsigned index, D3D12_RESOURCE_STATES state)
{
    struct subresource *part = &model->subresources[index];
    D3D12_RESOURCE_BARRIER barrier = {.Transition = {model->resource, index, part->state, state}};

    part->state = state;
    part->is_promoted = false;
    return barrier;
}

static void need_legacy(struct model *model, unsigned index, enum use use)
{
    struct subresource *part = &model->subresources[index];
    D3D12_RESOURCE_STATES state = uses[use].state;

    if (state == STATE(UNORDERED_ACCESS) && part->state == state) {
        /* On Windows, what follows a UAV clear waits for it. */
        if (part->last_use != UNUSED && part->last_use != AS_CLEARED_UAV)
            add_legacy(
                (D3D12_RESOURCE_BARRIER){D3D12_RESOURCE_BARRIER_TYPE_UAV, .UAV = {pick(4) ? model->resource : NULL}});
    } else if (part->state == state || (is_read_state(state) && (part->state & state) == state)) {
        return;
    } else if (can_promote(model, part, state)) {
        part->state |= state;
        part->is_promoted = true;
    } else {
        bool keeps_reads = engine == DIRECT && is_read_state(part->state) && is_read_state(state) && pick(2);
        add_legacy(transition(model, index, keeps_reads ? part->state | state : state));
    }
}

static void decay(struct model *model, struct subresource *part)
{
    if (!model->is_image || engine == COPY || (part->is_promoted && is_read_state(part->state)))
        part->state = STATE(COMMON);
    part->is_promoted = false;
    part->last_use = UNUSED;
}

/* Enhanced barriers */

static D3D12_BARRIER_LAYOUT layout_for(const struct model *model, enum use use)
{
    return !model->is_image || engine == COPY ? LAYOUT(COMMON) : uses[use].layout;
}

static D3D12_TEXTURE_BARRIER enhanced_transition(struct model *model, unsigned index, enum use use)
{
    struct subresource *part = &model->subresources[index];
    D3D12_TEXTURE_BARRIER barrier = {
        uses[part->last_use].sync,
        uses[use].sync,
        uses[part->last_use].access,
        uses[use].access,
        part->layout,
        layout_for(model, use),
        model->resource,
        .Subresources.IndexOrFirstMipLevel = index,
    };

    part->layout = barrier.LayoutAfter;
    return barrier;
}

static void need_enhanced(struct model *model, unsigned index, enum use use)
{
    const struct subresource *part = &model->subresources[index];
    bool is_self_ordered = use < (enum use)FIRST_WRITING_USE || use == AS_TARGET || use == AS_WRITTEN_DEPTH;

    if (part->layout != layout_for(model, use) ||
        (part->last_use != UNUSED && use != UNUSED && (part->last_use != use || !is_self_ordered)))
        add_enhanced(model, enhanced_transition(model, index, use));
}

/* Split barriers */

static void end_split_barrier(struct model *model)
{
    if (!model->is_split)
        return;
    model->is_split = false;
    model->split.Flags = D3D12_RESOURCE_BARRIER_FLAG_END_ONLY;
    model->enhanced_split.SyncBefore = SYNC(SPLIT);
    if (is_enhanced)
        add_enhanced(model, model->enhanced_split);
    else
        add_legacy(model->split);
    place_barriers();
}

void begin_split_barrier(struct model *model, unsigned subresource, enum use use)
{
    struct subresource *part = &model->subresources[subresource];

    /* Only from a write that this call has made, since that leaves a state which does not decay. */
    if (model->owner != engine || model->is_split || part->last_use < (enum use)FIRST_WRITING_USE)
        return;
    model->is_split = true;
    if (is_enhanced) {
        D3D12_TEXTURE_BARRIER first_half = model->enhanced_split = enhanced_transition(model, subresource, use);
        first_half.SyncAfter = SYNC(SPLIT);
        add_enhanced(model, first_half);
    } else {
        model->split = transition(model, subresource, uses[use].state);
        model->split.Flags = D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY;
        add_legacy(model->split);
    }
    part->last_use = use;
    place_barriers();
}

/* Lists and queues */

void switch_engine(enum engine next)
{
    engine = next;
    list = engines[next].lists[engines[next].open];
}

static void open_list(unsigned index)
{
    engines[engine].open = index;
    switch_engine(engine);
    REQUIRE_OK(RECORD(Reset, engines[engine].allocator, NULL));
}

void execute_engine(void)
{
    struct engine_state *state = &engines[engine];

    for (struct model *model = models; model < models + MODELS; model++) {
        if (model->owner != engine)
            continue;
        end_split_barrier(model);
        for (unsigned i = 0; i < model->count; i++)
            decay(model, &model->subresources[i]);
    }
    REQUIRE_OK(RECORD(Close));
    CALL(state->queue, ExecuteCommandLists, state->open + 1, (ID3D12CommandList **)state->lists);
    open_list(0);
}

void end_list(void)
{
    if (engines[engine].open + 1 == LISTS_PER_CALL) {
        execute_engine();
        return;
    }
    REQUIRE_OK(RECORD(Close));
    open_list(engines[engine].open + 1);
}

static void execute_and_signal(void)
{
    execute_engine();
    REQUIRE_OK(CALL(engines[engine].queue, Signal, engines[engine].fence, ++engines[engine].signalled));
}

void wait_for_engines(void)
{
    enum engine before = engine;

    for (enum engine each = 0; each < ENGINE_COUNT; each++) {
        switch_engine(each);
        execute_and_signal();
    }
    for (enum engine each = 0; each < ENGINE_COUNT; each++)
        REQUIRE_OK(CALL(engines[each].fence, SetEventOnCompletion, engines[each].signalled, NULL));
    switch_engine(before);
}

static void need_here(struct model *model, unsigned index, enum use use)
{
    (is_enhanced ? need_enhanced : need_legacy)(model, index, use);
    model->subresources[index].last_use = use;
    model->fence_value = engines[engine].signalled + 1;
}

/* A resource changes queues in the common state, to which it may decay by itself. */
static void release_from_owner(struct model *model)
{
    end_split_barrier(model);
    for (unsigned i = 0; i < model->count; i++) {
        struct subresource decayed = model->subresources[i];

        decay(model, &decayed);
        if (decayed.state != STATE(COMMON) || decayed.layout != LAYOUT(COMMON))
            need_here(model, i, UNUSED);
    }
    place_barriers();
    if (model->fence_value > engines[engine].signalled)
        execute_and_signal();
}

static void acquire(struct model *model)
{
    enum engine taker = engine, owner = model->owner;

    if (owner == taker) {
        end_split_barrier(model);
        return;
    }
    switch_engine(owner);
    release_from_owner(model);
    switch_engine(taker);
    if (engines[taker].awaited[owner] < model->fence_value) {
        REQUIRE_OK(CALL(engines[taker].queue, Wait, engines[owner].fence, model->fence_value));
        engines[taker].awaited[owner] = model->fence_value;
    }
    model->owner = taker;
}

/* Joins the transitions of all subresources of an image, where they are the same. */
static void join_transitions(const struct model *model, UINT first)
{
    struct engine_state *state = &engines[engine];
    D3D12_RESOURCE_BARRIER *added = &state->legacy[first];

    if (state->legacy_count - first != model->count)
        return;
    for (unsigned i = 0; i < model->count; i++) {
        if (added[i].Type != D3D12_RESOURCE_BARRIER_TYPE_TRANSITION ||
            added[i].Transition.StateBefore != added->Transition.StateBefore ||
            added[i].Transition.StateAfter != added->Transition.StateAfter)
            return;
    }
    added->Transition.Subresource = ALL;
    state->legacy_count = first + 1;
}

void need(struct model *model, unsigned subresource, enum use use)
{
    acquire(model);
    if (subresource != ALL) {
        need_here(model, subresource, use);
        return;
    }

    UINT first = engines[engine].legacy_count;
    for (unsigned i = 0; i < model->count; i++)
        need_here(model, i, use);
    join_transitions(model, first);
}

/* Aliasing */

static void deactivate(struct model *model)
{
    for (unsigned i = 0; is_enhanced && i < model->count; i++) {
        D3D12_TEXTURE_BARRIER barrier = enhanced_transition(model, i, UNUSED);

        barrier.SyncAfter = SYNC(ALL);
        barrier.LayoutAfter = LAYOUT(UNDEFINED);
        add_enhanced(model, barrier);
    }
    model->fence_value = engines[engine].signalled + 1;
}

static void activate(struct model *model)
{
    enum use use = model->is_image ? AS_TARGET : AS_COPY_DESTINATION;

    for (unsigned i = 0; is_enhanced && i < model->count; i++) {
        D3D12_TEXTURE_BARRIER barrier = enhanced_transition(model, i, use);

        barrier.SyncBefore = SYNC(ALL);
        barrier.AccessBefore = ACCESS(NO_ACCESS);
        barrier.LayoutBefore = LAYOUT(UNDEFINED);
        barrier.Flags = D3D12_TEXTURE_BARRIER_FLAG_DISCARD;
        add_enhanced(model, barrier);
        model->subresources[i].last_use = UNUSED;
    }
}

void alias(struct model *const *from, struct model *const *to, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        acquire(from[i]);
        acquire(to[i]);
    }
    for (size_t i = 0; i < count; i++)
        deactivate(from[i]);
    place_barriers();
    for (size_t i = 0; i < count; i++) {
        activate(to[i]);
        if (!is_enhanced)
            add_legacy((D3D12_RESOURCE_BARRIER){D3D12_RESOURCE_BARRIER_TYPE_ALIASING,
                                                .Aliasing = {pick(2) ? from[i]->resource : NULL, to[i]->resource}});
    }
    place_barriers();
}

void create_engines(void)
{
    static const D3D12_COMMAND_LIST_TYPE types[] = {D3D12_COMMAND_LIST_TYPE_DIRECT, D3D12_COMMAND_LIST_TYPE_COMPUTE,
                                                    D3D12_COMMAND_LIST_TYPE_COPY};

    for (engine = 0; engine < ENGINE_COUNT; engine++) {
        struct engine_state *state = &engines[engine];

        *state = (struct engine_state){
            .queue = CREATE(ID3D12CommandQueue, CreateCommandQueue, &(D3D12_COMMAND_QUEUE_DESC){.Type = types[engine]}),
            .allocator = CREATE(ID3D12CommandAllocator, CreateCommandAllocator, types[engine]),
            .fence = CREATE(ID3D12Fence, CreateFence, 0, 0),
        };
        for (unsigned i = 0; i < LISTS_PER_CALL; i++)
            state->lists[i] = CREATE(ID3D12GraphicsCommandList7, CreateCommandList1, 0, types[engine], 0);
        open_list(0);
    }
}

/* All queues are idle. */
void reset_engines(void)
{
    for (enum engine each = ENGINE_COUNT; each--;) {
        switch_engine(each);
        REQUIRE_OK(RECORD(Close));
        REQUIRE_OK(CALL(engines[each].allocator, Reset));
        open_list(0);
    }
}
