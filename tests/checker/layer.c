/* The checker's hooks, its options, its lock and its table of Vulkan objects. */
#include "checker/checker.h"

#include "base/containers/table.h"
#include "layer/loader.h"

#include <pthread.h>
#include <stdlib.h>

struct options options;

static struct hook *hooks;
static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static struct table objects;

void add_hook(struct hook *hook)
{
    hook->earlier = hooks;
    hooks = hook;
}

void layer_start(void)
{
    const char *words = getenv("TEST_CHECKER");

    options.lags = words && strstr(words, "lag");
    options.allows_shader_races = words && strstr(words, "shader_races");
    options.mutates = getenv("TEST_MUTATE");
}

VkResult layer_allow_device(void)
{
    return VK_SUCCESS;
}

PFN_vkVoidFunction layer_replace(const char *name, PFN_vkVoidFunction theirs)
{
    for (const struct hook *hook = hooks; theirs && hook; hook = hook->earlier) {
        if (!strcmp(hook->name, name)) {
            *hook->next = theirs;
            return hook->ours;
        }
    }
    return theirs;
}

int take_lock(void)
{
    return pthread_mutex_lock(&lock);
}

void drop_lock(const int *unused)
{
    pthread_mutex_unlock(&lock);
}

const void *find_in_chain(const void *chain, VkStructureType type)
{
    const VkBaseInStructure *link = chain;

    while (link && link->sType != type)
        link = link->pNext;
    return link;
}

void *find_object(struct key key)
{
    return table_find(&objects, &key, sizeof(key));
}

void remove_object(struct key key)
{
    void *object = find_object(key);

    if (object)
        table_remove(&objects, object, sizeof(key));
    memory_free(object);
}

void *add_object(struct key key, size_t size)
{
    struct key *object = memory_zeroed(size);

    remove_object(key);
    *object = key;
    table_insert(&objects, object, sizeof(key));
    return object;
}
