/*
 * Mutation testing of barriers, without running the program again: whenever a conflict is found to be ordered, it is
 * judged again with one of the barrier commands between its accesses dropped or narrowed. A mutant that leaves a
 * conflict unordered is one that the checker would report. tools/devtools/reliability/mutate.py reads the results.
 *
 * A barrier waits for whole stages, so it often repeats what another has done, and its mutants are then correct
 * programs. To tell those from mutants that the checker is blind to, the last command before each access is also
 * mutated as if it were the only one.
 */
#include "checker/checker.h"

#include <stdio.h>

struct mutants {
    uint64_t position, masks[MASK_COUNT]; /* the union of the command's barriers */
    const char *after, *before;           /* the commands around it */
    bool has_transition, is_last;         /* in its command buffer */

    /* Mutant N empties mask N, and the last one drops the command. */
    bool is_caught[MASK_COUNT + 1], is_caught_alone[MASK_COUNT + 1];
    uint64_t caught_bits[MASK_COUNT]; /* those whose removal is caught, one at a time */
};

static VECTOR(struct mutants *) all;
static const char *last_command = "nothing";

struct mutants *add_mutants(uint64_t position, bool is_last)
{
    struct mutants *mutants = options.mutates ? NEW(struct mutants) : NULL;

    if (mutants) {
        *mutants = (struct mutants){position, .after = last_command, .is_last = is_last};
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
        mutants->is_caught[MASK_COUNT] = true;
}

void try_mutants(struct mutants *mutants, const struct conflict *conflict)
{
    for (enum mask mask = 0; mask <= MASK_COUNT; mask++) {
        uint64_t untried = mask < MASK_COUNT ? mutants->masks[mask] & ~mutants->caught_bits[mask] : 0;
        struct mutation mutation = {mutants->position, mask, UINT64_MAX, false};

        if ((mutants->is_caught[mask] && !untried) || is_ordered_despite(conflict, &mutation))
            continue;
        mutants->is_caught[mask] = true;
        for (mutation.bits = 1; untried && mutation.bits; mutation.bits <<= 1) {
            if (untried & mutation.bits && !is_ordered_despite(conflict, &mutation))
                mutants->caught_bits[mask] |= mutation.bits;
        }
    }
}

void try_mutants_alone(struct mutants *mutants, const struct conflict *conflict)
{
    if (!is_ordered_despite(conflict, &(struct mutation){mutants->position, .bits = 0, .is_alone = true}))
        return;
    for (enum mask mask = 0; mask <= MASK_COUNT; mask++)
        mutants->is_caught_alone[mask] |=
            !is_ordered_despite(conflict, &(struct mutation){mutants->position, mask, UINT64_MAX, true});
}

/* A line for each command, with fields separated by spaces: see parse() in mutate.py. */
void report_mutants(void)
{
    vector_for_each (entry, &all) {
        const struct mutants *mutants = *entry;

        fprintf(stderr, "#barrier %s %s %d %d", mutants->after, mutants->before ? mutants->before : "nothing",
                mutants->has_transition, mutants->is_last);
        for (enum mask mask = 0; mask < MASK_COUNT; mask++)
            fprintf(stderr, " %d %d %s %s", mutants->is_caught[mask], mutants->is_caught_alone[mask],
                    name_mask(mask, mutants->masks[mask]).chars, name_mask(mask, mutants->caught_bits[mask]).chars);
        fprintf(stderr, " %d %d\n", mutants->is_caught[MASK_COUNT], mutants->is_caught_alone[MASK_COUNT]);
    }
    all.count = 0; /* they are not freed, since images and dependencies may still point to them */
}
