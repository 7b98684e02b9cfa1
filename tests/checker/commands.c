/* Command buffers and their barriers. */
#include "checker/commands.h"

struct commands *commands_of(VkCommandBuffer handle)
{
    struct commands *commands = find_object(KEY(COMMAND_BUFFER, handle));

    return commands ? commands : add_object(KEY(COMMAND_BUFFER, handle), sizeof(*commands));
}

struct commands *begin_command(VkCommandBuffer handle, const char *name)
{
    struct commands *commands = commands_of(handle);

    commands->position++;
    commands->command = name;
    return commands;
}

HOOK(VkResult, BeginCommandBuffer, VkCommandBuffer handle, const VkCommandBufferBeginInfo *info)
{
    LOCKED;
    struct commands *commands = commands_of(handle);

    vector_free(&commands->steps);
    *commands = (struct commands){.key = commands->key};
    return next_BeginCommandBuffer(handle, info);
}

void add_access(struct commands *commands, struct region region, struct usage usage, VkImageLayout layout,
                uint64_t group)
{
    if (region.memory)
        vector_push(&commands->steps, (struct step){STEP_ACCESS, .access = {region, usage, layout, commands->command,
                                                                            commands->position, .group = group}});
}

void add_buffer_access(struct commands *commands, struct region region, struct usage usage)
{
    add_access(commands, region, usage, ANY_LAYOUT, 0);
}

#define BARRIER_STEP(barrier, ...) \
    (struct step) \
    { \
        STEP_BARRIER, \
            .masks = {(barrier)->srcStageMask, (barrier)->dstStageMask, (barrier)->srcAccessMask, \
                      (barrier)->dstAccessMask}, \
            __VA_ARGS__ \
    }

HOOK(void, CmdPipelineBarrier2, VkCommandBuffer handle, const VkDependencyInfo *info)
{
    BEGIN_COMMAND(handle);
    size_t first = commands->steps.count;

    for (uint32_t i = 0; i < info->memoryBarrierCount; i++)
        vector_push(&commands->steps, BARRIER_STEP(&info->pMemoryBarriers[i], .is_global = true));
    for (uint32_t i = 0; i < info->bufferMemoryBarrierCount; i++) {
        const VkBufferMemoryBarrier2 *barrier = &info->pBufferMemoryBarriers[i];
        struct region region = buffer_region(barrier->buffer, barrier->offset, barrier->size);

        vector_push(&commands->steps, BARRIER_STEP(barrier, .access.region = region));
    }
    for (uint32_t i = 0; i < info->imageMemoryBarrierCount; i++) {
        const VkImageMemoryBarrier2 *barrier = &info->pImageMemoryBarriers[i];
        struct access transition = {
            image_region(barrier->image, barrier->subresourceRange),
            WRITE_AT(TRANSITION_STAGE, 0),
            .layout = barrier->oldLayout == VK_IMAGE_LAYOUT_UNDEFINED ? ANY_LAYOUT : barrier->oldLayout,
        };

        vector_push(&commands->steps, BARRIER_STEP(barrier, .access = transition, .new_layout = barrier->newLayout,
                                                   .has_transition = barrier->oldLayout != barrier->newLayout));
    }
    for (size_t i = first; i < commands->steps.count; i++) {
        struct access *access = &commands->steps.items[i].access;

        access->command = commands->command;
        access->position = commands->position;
        access->barrier = i - first;
    }
    next_CmdPipelineBarrier2(handle, info);
}

static void execute_barrier(const struct step *step, const struct access *access, struct mutants *mutants)
{
    struct dependency dependency = {access->position, .barrier = access->barrier, .is_global = step->is_global,
                                    .region = access->region, .mutants = mutants};

    memcpy(dependency.masks, step->masks, sizeof(step->masks));
    add_dependency(access->queue, &dependency);
    extend_mutants(mutants, &dependency, step->has_transition);
    if (step->has_transition)
        check_transition(access, step->new_layout, mutants);
}

void execute_commands(VkCommandBuffer handle, uint32_t queue, uint64_t *position)
{
    const struct commands *commands = commands_of(handle);
    struct mutants *mutants = NULL;

    vector_for_each (step, &commands->steps) {
        struct access access = step->access;

        access.queue = queue;
        access.position += *position;
        access.group += access.group ? *position : 0;
        if (step->kind == STEP_BARRIER) {
            mutants =
                access.barrier ? mutants : add_mutants(access.position, step->access.position == commands->position);
            execute_barrier(step, &access, mutants);
            continue;
        }
        if (step->kind == STEP_INDIRECT_ACCESS)
            resolve_indirection(&step->indirection, &access);
        name_mutants(access.command);
        check_access(&access);
    }
    *position += commands->position;
}
