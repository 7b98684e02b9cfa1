/*
 * Mutation testing of barriers, without running the program again: whenever a conflict is found to be ordered, it is
 * judged again with one of the barrier commands between its accesses dropped or narrowed. A mutant that leaves a
 * conflict unordered is one that the checker would report. tools/devtools/reliability/mutate.py reads the results.
 */
#include "checker/checker.h"

#include <stdio.h>

struct mutants {
    uint64_t position, masks[MASK_COUNT]; /* the union of the command's barriers */
    const char *after, *before;           /* the commands around it */
    bool has_transition;

    bool is_drop_caught, is_emptying_caught[MASK_COUNT];
    uint64_t caught_bits[MASK_COUNT]; /* those whose removal alone is caught */
};

static VECTOR(struct mutants *) all;
static const char *last_command = "nothing";

struct mutants *add_mutants(uint64_t position)
{
    struct mutants *mutants = options.mutates ? NEW(struct mutants) : NULL;

    if (mutants) {
        *mutants = (struct mutants){position, .after = last_command};
        vector_push(&all, mutants);
    }
    return mutants;
}

void extend_mutants(struct mutants *mutants, const struct dependency *dependency, bool has_transition)
{
    for (enum mask mask = 0; mutants && mask < MASK_COUNT; mask++) {
        mutants->masks[mask] |= dependency->masks[mask];
        mutants->has_transition |= has_transition;
    }
}

void name_mutants(const char *command)
{
    for (size_t i = all.count; i-- && !all.items[i]->before;)
        all.items[i]->before = command;
    last_command = command;
}

void catch_dropped(struct mutants *mutants)
{
    if (mutants)
        mutants->is_drop_caught = true;
}

void try_mutants(struct mutants *mutants, bool (*is_caught)(const void *context, const struct mutation *mutation),
                 const void *context)
{
    uint64_t position = mutants->position;

    if (!mutants->is_drop_caught)
        mutants->is_drop_caught = is_caught(context, &(struct mutation){position, MASK_COUNT, 0});
    for (enum mask mask = 0; mask < MASK_COUNT; mask++) {
        uint64_t untried = mutants->masks[mask] & ~mutants->caught_bits[mask];

        if (!untried || !is_caught(context, &(struct mutation){position, mask, UINT64_MAX}))
            continue;
        mutants->is_emptying_caught[mask] = true;
        for (uint64_t bit = 1; bit; bit <<= 1) {
            if (untried & bit && is_caught(context, &(struct mutation){position, mask, bit}))
                mutants->caught_bits[mask] |= bit;
        }
    }
}

/* A line for each command, with fields separated by spaces: see class Barrier in mutate.py. */
void report_mutants(void)
{
    vector_for_each (entry, &all) {
        const struct mutants *mutants = *entry;

        fprintf(stderr, "#barrier %s %s %d %d", mutants->after, mutants->before ? mutants->before : "nothing",
                mutants->has_transition, mutants->is_drop_caught);
        for (enum mask mask = 0; mask < MASK_COUNT; mask++)
            fprintf(stderr, " %s %d %s", name_mask(mask, mutants->masks[mask]).chars, mutants->is_emptying_caught[mask],
                    name_mask(mask, mutants->caught_bits[mask]).chars);
        fputc('\n', stderr);
    }
    all.count = 0; /* they are not freed, since images and dependencies may still point to them */
}
