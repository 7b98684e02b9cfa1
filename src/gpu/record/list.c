/* Deferred recorders and their command lists. */
#include "gpu/record/recording.h"

#include "gpu/record/tracker.h"

struct gpu_recorder *gpu_recorder_create_deferred(struct gpu_device *device)
{
    struct recording *recording = NEW(struct recording);
    struct chunk *chunk = memory_uninitialised(sizeof(*chunk));

    if (!recording || !chunk) {
        memory_free(recording);
        memory_free(chunk);
        return NULL;
    }
    recording->device = device;
    recording_start_chunk(recording, chunk);
    return &recording->recorder;
}

static void destroy_list(struct gpu_object *object)
{
    struct gpu_list *list = (struct gpu_list *)object;

    for (struct chunk *chunk = list->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        memory_free(chunk);
    }
    for (uint32_t i = 0; i < list->placements.capacity; i++)
        memory_free(list->placements.slots[i].entry);
    table_free(&list->placements);
    vector_for_each (held, &list->held)
        gpu_release(held->object);
    vector_free(&list->held);
    memory_free(list);
}

/*
 * Returns the list that is being recorded, or NULL if memory has run out. The current ring page carries over between
 * lists.
 */
static struct gpu_list *open_list(struct recording *recording)
{
    if (recording->list || recording->has_failed)
        return recording->has_failed ? NULL : recording->list;
    recording->list = NEW(struct gpu_list);
    recording->has_failed = !recording->list;
    if (recording->list) {
        gpu_object_init(&recording->list->object, recording->device, destroy_list);
        recording->list_end = &recording->list->chunks;
        if (recording->recorder.page)
            list_hold(recording, &recording->recorder.page->object, USE_KEEP);
    }
    return recording->list;
}

void list_abandon(struct recording *recording)
{
    gpu_release(recording->list);
    recording->list = NULL;
    recording->last_placement = NULL;
    recording->has_failed = false;
    recording->weight = 0;
}

/* The list gets a copy of only the used bytes, so the recorder reuses its own chunk, which is warm in the cache. */
void list_keep_chunk(struct recording *recording)
{
    size_t size = recording->recorder.cursor + sizeof(struct record) - (char *)recording->chunk;
    struct chunk *copy = open_list(recording) ? memory_copy_of(recording->chunk, size) : NULL;

    recording->has_failed |= !copy;
    if (copy) {
        copy->next = NULL;
        *recording->list_end = copy;
        recording->list_end = &copy->next;
    }
}

void list_hold(struct recording *recording, struct gpu_object *object, enum use use)
{
    struct gpu_list *list = open_list(recording);

    if (list && vector_push(&list->held, (struct held){object, use}))
        gpu_retain(object);
    else
        recording->has_failed = true;
}

struct placement *list_find_placement(struct recording *recording, struct gpu_buffer *buffer)
{
    if (recording->last_placement && recording->last_placement->buffer == buffer)
        return recording->last_placement;
    return recording->list ? table_find(&recording->list->placements, (const void *)&buffer, sizeof(void *)) : NULL;
}

void list_place(struct recording *recording, struct placement placement)
{
    struct placement *entry = list_find_placement(recording, placement.buffer);

    if (!entry) {
        list_hold(recording, &placement.buffer->object, USE_KEEP);
        entry = recording->has_failed ? NULL : memory_copy_of(&placement, sizeof(placement));
        if (!entry || !table_insert(&recording->list->placements, entry, sizeof(void *))) {
            memory_free(entry);
            recording->has_failed = true;
            return;
        }
    }
    *entry = placement;
    recording->last_placement = entry;
}

struct gpu_list *gpu_recorder_finish(struct gpu_recorder *recorder)
{
    struct recording *recording = recording_of(recorder);

    gpu_recorder_next_chunk(recorder);
    struct gpu_list *list = recording->has_failed ? NULL : recording->list;
    if (list) {
        list->weight = recording->weight;
        gpu_retain(list);
    }
    list_abandon(recording);
    return list;
}

static void replay_list(struct tracker *tracker, const void *arguments)
{
    const struct gpu_list *list = *(const struct gpu_list *const *)arguments;

    tracker_reset(tracker);
    for (const struct chunk *chunk = list->chunks; chunk; chunk = chunk->next)
        tracker_replay(tracker, chunk->records);
    tracker_reset(tracker);
}

void gpu_record_list(struct gpu_recorder *recorder, struct gpu_list *list)
{
    struct recording *recording = recording_of(recorder);

    recording_use(recording, list, USE_KEEP);
    vector_for_each (held, &list->held)
        recording_use(recording, held->object, held->use);
    for (uint32_t i = 0; i < list->placements.capacity; i++) {
        const struct placement *placement = list->placements.slots[i].entry;
        if (placement && recording->worker)
            ring_adopt(recording, placement);
        else if (placement)
            list_place(recording, *placement);
    }
    *(struct gpu_list **)recording_call(recording, replay_list, sizeof(void *)) = list;

    /*
     * Hand a long list to the worker at once. Do not flush: the face may not have noted this serial on its bindings
     * yet.
     */
    recording_add_weight(recording, list->weight);
    if (recording->worker && list->weight >= CHUNK_SIZE)
        gpu_recorder_next_chunk(recorder);
}
