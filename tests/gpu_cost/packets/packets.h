/* A library that is preloaded in front of drm-shim. It reads the command packets that the driver submits to the kernel,
 * and appends a line for each event to the file that GPU_COST_LOG names. tools/devtools/gpu_cost.py counts them.
 *
 *   submit RING                   a submission to the graphics, compute or dma ring begins
 *   draw [marker]                 `marker` is the last draw of a frame
 *   dispatch
 *   copy                          a copy or fill by the command processor or the DMA engine
 *   target KIND WxH FORMAT STATE  a colour or depth attachment of the next draw, which is plain, compressed or exempt
 *   drain WHAT                    a wait until earlier work has left the GPU
 *   flush WHAT                    a Radeon's L2 cache is invalidated, or one of Intel's caches is flushed
 *   note WHAT                     something cheaper, which is traced and not counted
 *
 * One lock is held around every call of the readers. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "gpu_cost/marker.h"

#define ADDRESS_MASK ((1ull << 48) - 1)

/* A buffer of the kernel's, at a GPU address. */
struct buffer {
    uint64_t address, size;
    uint64_t offset; /* in the kernel's object */
    uint32_t handle;
    char *mapping; /* of the whole object, while a submission is read */
};

/* What cannot be compressed anyway is exempt: the window's linear images, and the driver's views of its metadata. */
enum target_state { PLAIN, COMPRESSED, EXEMPT };

void radeon_observe(int device, unsigned command, const void *data);
void intel_observe(int device, unsigned command, const void *data);

/* drm-shim's ioctl(). */
int next_ioctl(int device, unsigned long request, void *data);
/* Where a GPU address is mapped, or NULL. The last buffer that contains it wins. `mmap_offset` asks the kernel. */
const uint32_t *map_address(int device, struct buffer *buffers, unsigned count, uint64_t address,
                            uint64_t (*mmap_offset)(int device, uint32_t handle));
void unmap_buffers(struct buffer *buffers, unsigned count);
__attribute__((format(printf, 1, 2))) void report(const char *format, ...);
void report_target(const char *kind, unsigned width, unsigned height, unsigned format, enum target_state state);
_Noreturn void give_up(const char *why);

static inline uint32_t bits(uint32_t word, unsigned first, unsigned count)
{
    return word >> first & ((1u << count) - 1);
}

static inline uint64_t address_at(const uint32_t *words)
{
    return (words[0] | (uint64_t)words[1] << 32) & ADDRESS_MASK;
}
