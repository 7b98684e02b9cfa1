/* Ways to see what the core holds, and to take things from it. The DLL is the released one: its imports are patched. */
#pragma once

#include "harness/windows.h"
#include "layer/control.h"

/* For tests that are too long to run under Vulkan's validation. What they make go wrong would flood the terminal. */
#define WATCHED \
    WITH_LAYER " VK_INSTANCE_LAYERS= TRIPTYCH_SHADER_DUMP= TRIPTYCH_LOG_LEVEL=info TRIPTYCH_LOG_FILE=watched.log"

extern struct control *layer;
void watch(void); /* before the first call to the DLLs; the layer must be in the test's environment */
void watch_copy(HMODULE core);

/* A call stack from which the core asks for memory, a thread or an event. */
struct site {
    uint64_t hash;
    void *frames[10];
    unsigned calls;
};

struct allocation_fault {
    uint64_t site;
    unsigned number; /* of the call from there, from 1 */
    bool keeps_failing;
};

/* Counts from zero. A fault of zeros fails nothing. */
void allocations_begin(struct allocation_fault fault);
bool allocations_end(void); /* true if it came to the fault */
size_t allocation_sites(struct site *sites, size_t room);
void print_site(const struct site *site);

struct holdings {
    int64_t allocations, bytes, vulkan_objects, vulkan_bytes, handles, threads, resident_bytes;
};

struct holdings holdings_of_core(void); /* the first four, which is quick */
struct holdings holdings_of_process(void);
