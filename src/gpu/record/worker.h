/* The queue of chunks from an immediate recorder to its tracker, and the worker thread that replays them. */
#pragma once

#include "gpu/record/records.h"

enum { CHUNK_SIZE = 64 * KIB };

struct chunk {
    struct chunk *next;
    _Alignas(RECORD_ALIGNMENT) char records[CHUNK_SIZE];
};

struct worker;

/* Only the recording thread calls these. */
struct worker *worker_create(struct gpu_device *device, bool draws_nothing, struct chunk **first);
void worker_destroy(struct worker *worker, struct chunk *last);
/* Queues a chunk that ends with RECORD_END, and returns an empty one. It waits if all chunks are in use. */
struct chunk *worker_exchange(struct worker *worker, struct chunk *full);
void worker_drain(struct worker *worker); /* waits until every chunk has been replayed */
/* On a single core there is no thread until this is called, and chunks are replayed inline. */
void worker_start_thread(struct worker *worker);
