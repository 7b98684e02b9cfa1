/* Measures the core's resource usage and injects allocation failures, by patching the imports of the release DLL. */
#pragma once

#include "harness/windows.h"
#include "layer/control.h"

/*
 * The environment for tests that are too long to run under Vulkan's validation. The log goes to a file, since the
 * injected faults would flood the terminal.
 */
#define WATCHED \
    WITH_LAYER " VK_INSTANCE_LAYERS= TRIPTYCH_SHADER_DUMP= TRIPTYCH_LOG_LEVEL=info TRIPTYCH_LOG_FILE=watched.log"

extern struct control *layer;
void watch(void); /* before the first call to the DLLs; the layer must be in the test's environment */
void watch_copy(HMODULE core);

/* A call stack from which the core allocates memory, a thread or an event. */
struct site {
    uint64_t hash;
    void *frames[10];
    unsigned calls;
};

struct allocation_fault {
    uint64_t site;
    unsigned number; /* which call from that site fails, counted from 1 */
    bool keeps_failing;
};

/* Resets the call counts and arms `fault`. A zeroed fault fails nothing. */
void allocations_begin(struct allocation_fault fault);
bool allocations_end(void); /* true if the fault was reached */
size_t allocation_sites(struct site *sites, size_t room);
void print_site(const struct site *site);

struct usage {
    int64_t allocations, bytes, vulkan_objects, vulkan_bytes, handles, threads, resident_bytes;
};

struct usage core_usage(void); /* fills only the first four members, and is fast */
struct usage process_usage(void);
