/*
 * A command that bundles allow is a function with its arguments. A list calls it at once; a bundle stores it for later.
 */
#pragma once

#include "d3d12/command/list.h"

struct command {
    void (*run)(struct d3d12_list *list, const struct command *command);
    const void *object;
    const void *data; /* a bundle keeps a copy of `data_size` bytes */
    size_t data_size;
    uint64_t address;
    union {
        uint32_t values[5];
        float reals[4];
    };
};

void d3d12_bundle_clear(struct d3d12_list *bundle);

/* The slow path of run_command(): an open bundle stores the command, and any other list reports an error. */
void d3d12_defer_command(struct d3d12_list *list, enum command_class class, struct command command);

/*
 * The last argument is a struct command. This is a macro so that each branch builds its own struct. A shared one would
 * have to live in memory, and loading it back would stall behind the program's earlier stores.
 */
#define run_command(list, class, ...) \
    do { \
        if (LIKELY((list)->accepted_class >= (class))) { \
            const struct command now = __VA_ARGS__; \
            now.run(list, &now); \
        } else { \
            d3d12_defer_command(list, class, __VA_ARGS__); \
        } \
    } while (0)
