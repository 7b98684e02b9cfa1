/* A command that a bundle may hold is a function and its arguments: a list calls it at once, and a bundle keeps it. */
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

/* For a list that does not take the command now: a bundle keeps it, and any other fails. */
void d3d12_defer_command(struct d3d12_list *list, enum command_class class, struct command command);

/*
 * The last argument is a struct command. A macro, so that each branch builds its own: one that both shared would have
 * to lie in memory, and reading it back waits for all the program's earlier writes.
 */
#define run_command(list, class, ...) \
    do { \
        if (LIKELY((list)->takes >= (class))) { \
            const struct command now = __VA_ARGS__; \
            now.run(list, &now); \
        } else { \
            d3d12_defer_command(list, class, __VA_ARGS__); \
        } \
    } while (0)
