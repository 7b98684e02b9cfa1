/* An intrusive, circular, doubly linked list. A head, and a link that is in no list, point at themselves. */
#pragma once

#include "base/util.h"

struct list {
    struct list *next, *previous;
};

static inline void list_init(struct list *list)
{
    list->next = list->previous = list;
}

static inline bool list_empty(const struct list *list)
{
    return list->next == list;
}

static inline void list_append(struct list *list, struct list *link)
{
    link->next = list;
    link->previous = list->previous;
    list->previous->next = link;
    list->previous = link;
}

static inline void list_remove(struct list *link)
{
    link->previous->next = link->next;
    link->next->previous = link->previous;
    list_init(link);
}

/* Moves every link of `from` to the end of `list`. */
static inline void list_splice_tail(struct list *list, struct list *from)
{
    if (list_empty(from))
        return;
    from->next->previous = list->previous;
    list->previous->next = from->next;
    from->previous->next = list;
    list->previous = from->previous;
    list_init(from);
}

#define LIST_FIRST(list, type, member) (list_empty(list) ? NULL : CONTAINER_OF((list)->next, type, member))

/* The loop body may remove or free `item`, but no other element. */
#define list_for_each(item, list, type, member) \
    for (type *item = CONTAINER_OF((list)->next, type, member), *item##_next = NULL; \
         &(item)->member != (list) && (item##_next = CONTAINER_OF((item)->member.next, type, member), true); \
         (item) = item##_next)
