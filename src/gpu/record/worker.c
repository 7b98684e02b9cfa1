#include "gpu/record/worker.h"

#include "base/os/exit.h"
#include "base/settings.h"
#include "gpu/record/tracker.h"

/* Enough for a few frames, so that the program keeps running while the worker waits for the display. */
enum { MAX_CHUNKS = 128 };

struct worker {
    struct tracker *tracker;
    struct thread *thread;

    struct mutex lock;
    struct condition filled, replayed;
    struct chunk *first, *last; /* the first stays in the queue while it is replayed */
    struct chunk *empty;
    unsigned chunk_count;
    bool is_sleeping, is_awaited, ending;
};

static void replay_chunks(void *argument)
{
    struct worker *worker = argument;

    mutex_lock(&worker->lock);
    while (worker->first || !worker->ending) {
        struct chunk *chunk = worker->first;
        if (!chunk) {
            worker->is_sleeping = true;
            condition_wait(&worker->filled, &worker->lock);
            worker->is_sleeping = false;
            continue;
        }
        mutex_unlock(&worker->lock);
        exit_guard_enter();
        tracker_replay(worker->tracker, chunk->records);
        exit_guard_leave();
        mutex_lock(&worker->lock);
        worker->first = chunk->next;
        chunk->next = worker->empty;
        worker->empty = chunk;
        if (worker->is_awaited)
            condition_wake_one(&worker->replayed);
    }
    mutex_unlock(&worker->lock);
}

void worker_start_thread(struct worker *worker)
{
    if (!worker->thread)
        worker->thread = thread_start("triptych-worker", THREAD_NORMAL, replay_chunks, worker);
}

struct worker *worker_create(struct gpu_device *device, bool draws_nothing, struct chunk **first)
{
    unsigned choice = settings()->worker_thread;
    struct worker *worker = NEW(struct worker);

    if (!worker)
        return NULL;
    *first = memory_uninitialised(sizeof(**first));
    worker->chunk_count = 1;
    worker->tracker = tracker_create(device, draws_nothing);
    if (!*first || !worker->tracker) {
        worker_destroy(worker, *first);
        return NULL;
    }
    if (choice == WORKER_THREAD_ON || (choice == WORKER_THREAD_AUTO && processor_count() > 1))
        worker_start_thread(worker);
    return worker;
}

void worker_destroy(struct worker *worker, struct chunk *last)
{
    if (worker->thread) {
        mutex_lock(&worker->lock);
        worker->ending = true;
        mutex_unlock(&worker->lock);
        condition_wake_one(&worker->filled);
        thread_join(worker->thread);
    }
    tracker_destroy(worker->tracker);
    memory_free(last);
    for (struct chunk *chunk = worker->empty, *next; chunk; chunk = next) {
        next = chunk->next;
        memory_free(chunk);
    }
    memory_free(worker);
}

static void await_progress(struct worker *worker)
{
    worker->is_awaited = true;
    condition_wait(&worker->replayed, &worker->lock);
    worker->is_awaited = false;
}

static struct chunk *take_empty(struct worker *worker)
{
    if (!worker->empty && worker->chunk_count < MAX_CHUNKS) {
        struct chunk *fresh = memory_uninitialised(sizeof(*fresh));
        worker->chunk_count += fresh != NULL;
        if (fresh)
            return fresh;
    }
    while (!worker->empty)
        await_progress(worker);

    struct chunk *chunk = worker->empty;
    worker->empty = chunk->next;
    return chunk;
}

struct chunk *worker_exchange(struct worker *worker, struct chunk *full)
{
    if (process_is_exiting())
        return full;
    if (!worker->thread) {
        tracker_replay(worker->tracker, full->records);
        return full;
    }

    full->next = NULL;
    mutex_lock(&worker->lock);
    *(worker->first ? &worker->last->next : &worker->first) = full;
    worker->last = full;
    bool must_wake = worker->is_sleeping;
    if (must_wake) {
        mutex_unlock(&worker->lock);
        condition_wake_one(&worker->filled);
        mutex_lock(&worker->lock);
    }
    struct chunk *empty = take_empty(worker);
    mutex_unlock(&worker->lock);
    return empty;
}

void worker_drain(struct worker *worker)
{
    if (process_is_exiting())
        return;
    mutex_lock(&worker->lock);
    while (worker->first)
        await_progress(worker);
    mutex_unlock(&worker->lock);
}
