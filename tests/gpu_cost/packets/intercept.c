/* Intercepts the driver's calls of the kernel, and gives the readers their memory and their log. */
#include "packets.h"

#include <dlfcn.h>
#include <libdrm/drm.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static FILE *events;

void give_up(const char *why)
{
    fprintf(stderr, "The packets cannot be read: %s.\n", why);
    _Exit(1);
}

void report(const char *format, ...)
{
    const char *path = getenv("GPU_COST_LOG");
    va_list arguments;

    if (!events && (!path || !(events = fopen(path, "a"))))
        give_up("GPU_COST_LOG names no file that can be written");
    va_start(arguments, format);
    vfprintf(events, format, arguments);
    va_end(arguments);
    fputc('\n', events);
}

void report_target(const char *kind, unsigned width, unsigned height, unsigned format, enum target_state state)
{
    static const char *const states[] = {[PLAIN] = "plain", [COMPRESSED] = "compressed", [EXEMPT] = "exempt"};

    report("target %s %ux%u %#x %s", kind, width, height, format, states[state]);
}

/* A GPU's mapping is whole pages. drm-shim refuses more than the object's own size, which may end within the last. */
static size_t mapping_size(const struct buffer *buffer)
{
    return (buffer->offset + buffer->size - 1) / 4096 * 4096 + 1;
}

const uint32_t *map_address(int device, struct buffer *buffers, unsigned count, uint64_t address,
                            uint64_t (*mmap_offset)(int device, uint32_t handle))
{
    while (count--) {
        struct buffer *buffer = &buffers[count];

        if (address - buffer->address >= buffer->size)
            continue;
        if (!buffer->mapping)
            buffer->mapping = mmap(NULL, mapping_size(buffer), PROT_READ, MAP_SHARED, device,
                                   (off_t)mmap_offset(device, buffer->handle));
        if (buffer->mapping == MAP_FAILED)
            give_up("a buffer cannot be mapped");
        return (const uint32_t *)(buffer->mapping + buffer->offset + (address - buffer->address));
    }
    return NULL;
}

void unmap_buffers(struct buffer *buffers, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        if (buffers[i].mapping)
            munmap(buffers[i].mapping, mapping_size(&buffers[i]));
        buffers[i].mapping = NULL;
    }
}

int next_ioctl(int device, unsigned long request, void *data)
{
    static int (*_Atomic next)(int, unsigned long, ...);

    if (!next)
        next = dlsym(RTLD_NEXT, "ioctl");
    return next(device, request, data);
}

int ioctl(int device, unsigned long request, ...)
{
    va_list arguments;

    va_start(arguments, request);
    void *data = va_arg(arguments, void *);
    va_end(arguments);

    int result = next_ioctl(device, request, data);

    if (!result && _IOC_TYPE(request) == DRM_IOCTL_BASE && _IOC_NR(request) >= DRM_COMMAND_BASE) {
        pthread_mutex_lock(&lock);
        (getenv("AMDGPU_GPU_ID") ? radeon_observe : intel_observe)(device, _IOC_NR(request) - DRM_COMMAND_BASE, data);
        if (events)
            fflush(events);
        pthread_mutex_unlock(&lock);
    }
    return result;
}
