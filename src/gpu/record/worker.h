/* The ring of chunks between an immediate recorder and its tracker, and the thread that plays them. */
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
/* Hands over a chunk that ends with a RECORD_END, and gives an empty one, waiting for that if it must. */
struct chunk *worker_exchange(struct worker *worker, struct chunk *full);
void worker_drain(struct worker *worker); /* waits until every chunk has been played */
/* With one core, chunks are played as they are handed over, until this is called. */
void worker_start_thread(struct worker *worker);
