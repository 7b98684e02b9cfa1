/* A Vulkan layer for the tests, which fails calls and makes lavapipe look like other drivers: see control.h. */
#include "layer/layer.h"
#include "layer/loader.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static struct control uncontrolled;
struct control *control = &uncontrolled;

static void map_control(void)
{
    int file = control == &uncontrolled ? open(CONTROL_FILE, O_RDWR) : -1;

    if (file < 0)
        return;

    void *mapped = mmap(NULL, sizeof(*control), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (mapped != MAP_FAILED)
        control = mapped;
    control->is_present = true;
    close(file);
    unlink(CONTROL_FILE); /* so that the next process does not map this one's state */
}

void layer_start(void)
{
    map_control();
    driver_choose();
    queues_choose();
}

VkResult layer_allow_device(void)
{
    return fault_for(CALL_CreateDevice);
}

void layer_adopt_device(VkDevice device, PFN_vkGetDeviceProcAddr next)
{
    faults_adopt_device(device, next);
    driver_adopt_device(device, next);
    queues_adopt_device(device, next);
}

void *find_in(const void *chain, VkStructureType type)
{
    const VkBaseInStructure *link = chain;

    while (link && link->sType != type)
        link = link->pNext;
    return (void *)link;
}

static PFN_vkVoidFunction apply_hooks(const struct hook *hooks, const char *name, PFN_vkVoidFunction theirs)
{
    for (const struct hook *hook = hooks; theirs && hook->name; hook++) {
        if (strcmp(hook->name, name) == 0) {
            *hook->next = theirs;
            return hook->ours;
        }
    }
    return theirs;
}

/* A call goes through the faults first, and the queues last. */
PFN_vkVoidFunction layer_replace(const char *name, PFN_vkVoidFunction theirs)
{
    if (queues_are_simulated())
        theirs = apply_hooks(family_hooks, name, apply_hooks(queue_hooks, name, theirs));
    return apply_hooks(fault_hooks, name, apply_hooks(driver_hooks, name, theirs));
}
