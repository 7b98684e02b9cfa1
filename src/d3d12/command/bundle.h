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

void d3d12_bundle_add(struct d3d12_list *bundle, struct command command);
void d3d12_bundle_clear(struct d3d12_list *bundle);

static inline void run_command(struct d3d12_list *list, enum command_class class, struct command command)
{
    if (LIKELY(list->takes >= class))
        command.run(list, &command);
    else if (list->type == D3D12_COMMAND_LIST_TYPE_BUNDLE && list->is_open)
        d3d12_bundle_add(list, command);
    else
        d3d12_list_takes(list, class);
}
