#include "gpu/sync/sync.h"

static void start_epoch(struct gpu_sync *sync)
{
    sync->epoch++;
    gpu_access_set_clear(&sync->accesses);
    sync->undeclared_reads = 0;
    sync->buffer_uses = 0;
    sync->mapped_writes = (struct gpu_scope){0};
    sync->must_flush_before_shaders = false;
}

void gpu_sync_reset(struct gpu_sync *sync, bool is_list)
{
    start_epoch(sync);
    sync->is_list = is_list;
    sync->next_buffer_uses = UINT32_MAX;
    sync->has_full_barrier = false;
    sync->layouts.count = 0;
    gpu_access_set_clear(&sync->exposed);
    gpu_access_set_clear(&sync->transitioned);
}

void gpu_sync_free(struct gpu_sync *sync)
{
    gpu_access_set_free(&sync->accesses);
    gpu_access_set_free(&sync->exposed);
    gpu_access_set_free(&sync->transitioned);
}

/*
 * The barrier that ordered the earlier accesses included this access's stages, so the change of layout chains to it. In
 * a list, shaders may read a copy's source with no barrier before or after.
 */
static void displace(struct gpu_sync *sync, const struct gpu_access *access)
{
    bool may_be_sampled = sync->is_list && !gpu_access_writes(access);
    VkPipelineStageFlags2 before = access->scope.stages | (may_be_sampled ? GPU_SHADER_STAGES : 0);

    if (gpu_layouts_displace(&sync->layouts, &sync->batch, access, before))
        sync->must_flush_before_shaders |= may_be_sampled;
}

void gpu_sync_add(struct gpu_sync *sync, const struct gpu_access *access)
{
    bool is_mapped = !access->image && access->is_mapped, writes = gpu_access_writes(access);

    /* Direct3D 12's uploads: only a transition can make their source writable. */
    if (sync->is_list && is_mapped && access->scope.access == GPU_ACCESS(TRANSFER_READ))
        return;
    if (access->image && gpu_access_may_displace(access))
        displace(sync, access);
    gpu_access_set_add(&sync->accesses, access);
    sync->buffer_uses |= access->image ? 0 : sync->next_buffer_uses;
    if (is_mapped && writes)
        sync->mapped_writes = gpu_scope_union(sync->mapped_writes, access->scope);
    if (sync->is_list && !sync->has_full_barrier && !gpu_access_set_covers(&sync->transitioned, access))
        gpu_access_set_add(&sync->exposed, access);
}

/* Of every use of some resources, the stages that can write. A read only has to finish before those. */
static VkPipelineStageFlags2 writing_stages(struct gpu_scope uses)
{
    VkPipelineStageFlags2 stages = GPU_STAGE(ALL_TRANSFER) | GPU_ATTACHMENT_STAGES;

    if (uses.access & GPU_ACCESS(SHADER_STORAGE_WRITE))
        stages |= GPU_SHADER_STAGES;
    if (uses.access & VK_ACCESS_2_TRANSFORM_FEEDBACK_WRITE_BIT_EXT)
        stages |= VK_PIPELINE_STAGE_2_TRANSFORM_FEEDBACK_BIT_EXT;
    return uses.stages & stages;
}

void gpu_sync_flush_to_host(struct gpu_sync *sync)
{
    barrier_batch_add_memory(&sync->batch, sync->mapped_writes, GPU_SCOPE_HOST);
    sync->mapped_writes = (struct gpu_scope){0};
}

/* Written images get their own barriers: after a shader or a copy, RADV invalidates its L2 cache for a global one. */
void gpu_sync_flush(struct gpu_sync *sync, struct gpu_scope next)
{
    const struct gpu_access_set *set = &sync->accesses;
    struct gpu_scope buffer_uses = gpu_scope_union(gpu_buffer_scope(sync->buffer_uses), next);
    VkPipelineStageFlags2 readers = sync->undeclared_reads | set->buffers[0].scope.stages;
    VkPipelineStageFlags2 writers = sync->undeclared_reads ? writing_stages(gpu_buffer_scope(0)) : 0;

    if (sync->layouts.count)
        gpu_layouts_restore(&sync->layouts, &sync->batch, &sync->accesses, NULL);
    vector_for_each (entry, &set->images) {
        const struct gpu_access *access = &entry->access;

        if (gpu_access_writes(access)) {
            VkImageLayout layout = gpu_layouts_current(&sync->layouts, access);

            barrier_batch_add_image(&sync->batch, access, gpu_image_scope(access->image), layout, layout);
        } else if (access->scope.stages) {
            readers |= access->scope.stages;
            writers |= writing_stages(gpu_image_scope(access->image));
        }
    }
    if (set->buffers[0].scope.stages)
        writers |= writing_stages(buffer_uses);
    barrier_batch_add_memory(&sync->batch, GPU_SCOPE(readers, 0), GPU_SCOPE(writers, 0));
    barrier_batch_add_memory(&sync->batch, set->buffers[1].scope, buffer_uses);
    barrier_batch_add_memory(&sync->batch, set->overflow, gpu_scope_union(GPU_SCOPE_ALL, GPU_SCOPE_HOST));
    gpu_sync_flush_to_host(sync);
    start_epoch(sync);
}

void gpu_sync_transition(struct gpu_sync *sync, const struct gpu_access *before, struct gpu_scope after,
                         VkImageLayout to, bool discards)
{
    struct gpu_access source = *before;

    if (source.image)
        gpu_layouts_restore(&sync->layouts, &sync->batch, &sync->accesses, before);
    /* A meta shader may have done the work, at another stage than the program expects. */
    source.scope = gpu_scope_union(source.scope, gpu_access_set_remove(&sync->accesses, before));
    if (source.image)
        barrier_batch_add_image(&sync->batch, &source, after,
                                discards ? VK_IMAGE_LAYOUT_UNDEFINED : source.image->layout, to);
    else
        barrier_batch_add_memory(&sync->batch, source.scope, after);

    if (sync->is_list && !sync->has_full_barrier) {
        source.scope = GPU_SCOPE_ALL;
        gpu_access_set_add(&sync->transitioned, &source);
    }
}

/* It is a call of its own, since barriers before and after it may rely on forming a chain with it. */
void gpu_sync_global_barrier(struct gpu_sync *sync, struct gpu_scope before, struct gpu_scope after)
{
    bool is_full = before.stages & after.stages & GPU_STAGE(ALL_COMMANDS) && before.access & GPU_ACCESS(MEMORY_WRITE) &&
                   (after.access & GPU_SCOPE_ALL.access) == GPU_SCOPE_ALL.access;

    if (before.stages & (GPU_ATTACHMENT_STAGES | GPU_STAGE(ALL_TRANSFER) | GPU_STAGE(ALL_COMMANDS)))
        gpu_layouts_restore(&sync->layouts, &sync->batch, &sync->accesses, NULL);
    if (is_full) {
        if (sync->mapped_writes.stages)
            after = gpu_scope_union(after, GPU_SCOPE_HOST);
        start_epoch(sync);
        sync->has_full_barrier = true;
    } else if (sync->must_flush_before_shaders) {
        gpu_sync_flush(sync, (struct gpu_scope){0});
    }
    barrier_batch_emit(&sync->batch);
    barrier_batch_add_memory(&sync->batch, before, after);
    barrier_batch_emit(&sync->batch);
}

struct gpu_sync_summary *gpu_sync_summarise(const struct gpu_sync *sync)
{
    size_t exposed = gpu_access_set_list(&sync->exposed, NULL),
           outstanding = gpu_access_set_list(&sync->accesses, NULL);
    struct gpu_sync_summary *summary =
        memory_uninitialised(sizeof(*summary) + (exposed + outstanding) * sizeof(*summary->accesses));

    if (summary) {
        *summary = (struct gpu_sync_summary){sync->exposed.overflow.stages != 0, exposed, outstanding};
        gpu_access_set_list(&sync->exposed, summary->accesses);
        gpu_access_set_list(&sync->accesses, summary->accesses + exposed);
    }
    return summary;
}

/* The barrier is a global one, so the lists' images are only compared: the program may have released them. */
struct gpu_dependency gpu_sync_order_list(struct gpu_access_set *earlier, const struct gpu_sync_summary *list)
{
    struct gpu_dependency needed = {0};

    if (list->conflicts_with_all || earlier->overflow.stages) {
        needed = (struct gpu_dependency){gpu_access_set_scope(earlier), GPU_SCOPE_ALL};
        gpu_access_set_clear(earlier);
    }
    for (const struct gpu_access *access = list->accesses; access < list->accesses + list->exposed_count; access++) {
        if (gpu_access_set_conflicts(earlier, access))
            needed.after = gpu_scope_union(needed.after, access->scope);
    }
    for (const struct gpu_access *access = list->accesses; access < list->accesses + list->exposed_count; access++) {
        if (gpu_access_set_conflicts(earlier, access))
            needed.before = gpu_scope_union(needed.before, gpu_access_set_remove(earlier, access));
    }
    for (size_t i = 0; i < list->outstanding_count; i++)
        gpu_access_set_add(earlier, &list->accesses[list->exposed_count + i]);
    return needed;
}
