/*
 * Synchronisation within a queue. Commands declare their accesses, and a hazard among those gets a barrier. Direct3D
 * 12's draws and dispatches declare none, and hand over the program's transitions instead.
 *
 * A barrier waits for whole pipeline stages, not for resources. So the one that a hazard needs orders all accesses
 * since the last, before every later use that their resources allow, and no access ever needs a second. That starts a
 * new epoch.
 *
 * One thread at a time uses a gpu_sync. No render pass may be open when it is told to add a barrier.
 */
#pragma once

#include "gpu/sync/layouts.h"

struct gpu_sync {
    struct barrier_batch batch;
    uint32_t epoch;

    /* The accesses of this epoch. */
    struct gpu_access_set accesses;
    struct gpu_layouts layouts;
    VkPipelineStageFlags2 undeclared_reads; /* the stages of reads of resources that only copies can write */
    uint32_t buffer_uses;                   /* enum gpu_buffer_use: how those buffers may be used later */
    uint32_t next_buffer_uses;              /* the same for the buffers of the accesses that are added next */
    struct gpu_scope mapped_writes;         /* those that are not yet visible to the host */

    bool must_flush_before_shaders; /* the next draw or dispatch has a hazard that it will not declare */

    /* For a Direct3D 12 list: the accesses that may conflict with an earlier list, and what the program has ordered. */
    bool is_list, has_full_barrier;
    struct gpu_access_set exposed, transitioned;
};

/* What other lists of the same ExecuteCommandLists need to know of a closed list. */
struct gpu_sync_summary {
    bool conflicts_with_all;
    size_t exposed_count, outstanding_count;
    struct gpu_access accesses[]; /* the exposed ones, and then those that no barrier follows */
};

/* `sync` must be zeroed before its first use. This forgets all accesses. */
void gpu_sync_reset(struct gpu_sync *sync, bool is_list);
void gpu_sync_free(struct gpu_sync *sync);

static inline bool gpu_sync_has_hazard(const struct gpu_sync *sync, const struct gpu_access *access)
{
    return gpu_access_set_conflicts(&sync->accesses, access) ||
           (access->image && (sync->layouts.count || gpu_access_may_displace(access)) &&
            gpu_layouts_conflict(&sync->layouts, &sync->accesses, access));
}

/* Declares an access, which may add a change of layout. Check all accesses of a command for hazards before adding any.
 */
void gpu_sync_add(struct gpu_sync *sync, const struct gpu_access *access);

/* Adds the barrier that ends the epoch. `next` is an unusual use of its buffers, or empty. */
void gpu_sync_flush(struct gpu_sync *sync, struct gpu_scope next);

/* Adds a barrier that only makes the writes to mapped memory visible to the host, if there are any. */
void gpu_sync_flush_to_host(struct gpu_sync *sync);

/* Adds a barrier for one resource, which also orders the declared accesses to it. An image gets the layout `to`, and
 * with `discards` undefined contents. */
void gpu_sync_transition(struct gpu_sync *sync, const struct gpu_access *before, struct gpu_scope after,
                         VkImageLayout to, bool discards);
/* Adds a barrier for all memory. */
void gpu_sync_global_barrier(struct gpu_sync *sync, struct gpu_scope before, struct gpu_scope after);

/* The caller frees the result with memory_free(). NULL: out of memory. */
struct gpu_sync_summary *gpu_sync_summarise(const struct gpu_sync *sync);

/* The two sides of a barrier. There is none if `before` has no stages. */
struct gpu_dependency {
    struct gpu_scope before, after;
};

/*
 * For a queue, before each list: adds the list to the `earlier` ones of the same call. Returns the barrier that it
 * needs for what Direct3D orders by itself, as when two lists draw to one render target.
 */
struct gpu_dependency gpu_sync_order_list(struct gpu_access_set *earlier, const struct gpu_sync_summary *list);
