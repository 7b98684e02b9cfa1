/* Reads the batches of Intel's generations 9 to 12.5. The layouts are those of Mesa's src/intel/genxml. */
#include "packets.h"

#include <libdrm/i915_drm.h>
#include <stdlib.h>
#include <string.h>

/* The upper half of a command's first word. */
enum command {
    STATE_BASE_ADDRESS = 0x6101,
    GPGPU_WALKER = 0x7105,
    COMPUTE_WALKER = 0x7208,
    DEPTH_BUFFER = 0x7805,
    BINDING_TABLE_POINTERS_PS = 0x782a,
    VF_TOPOLOGY = 0x784b,
    PS_EXTRA = 0x784f,
    WM_HZ_OP = 0x7852,
    BINDING_TABLE_POOL_ALLOC = 0x7919,
    PIPE_CONTROL = 0x7a00,
    PRIMITIVE = 0x7b00,
};

enum { MI_BATCH_BUFFER_END = 0x0a, MI_COPY_MEM_MEM = 0x2e, MI_BATCH_BUFFER_START = 0x31 };
enum { SURFACE_NULL = 7, SURFACE_STATE_SIZE = 64, TILE_MODE_LINEAR = 0, TOPOLOGY_RECTANGLES = 0x0f };
enum { MAX_HANDLES = 1 << 16 };

static uint64_t sizes[MAX_HANDLES];
static struct buffer buffers[MAX_HANDLES];
static unsigned buffer_count;

static struct {
    uint64_t surface_base, table_base;
    uint32_t pixel_table, topology, depth[5];
    bool writes_colour;
} state;

static uint64_t mmap_offset(int device, uint32_t handle)
{
    struct drm_i915_gem_mmap_offset request = {.handle = handle};

    next_ioctl(device, DRM_IOCTL_I915_GEM_MMAP_OFFSET, &request);
    return request.offset;
}

static const uint32_t *map(int device, uint64_t address)
{
    const uint32_t *words = map_address(device, buffers, buffer_count, address, mmap_offset);

    if (!words)
        give_up("an address lies in none of the submission's buffers");
    return words;
}

static void report_depth(void)
{
    const char *chip = getenv("INTEL_STUB_GPU_PLATFORM");
    bool is_gen9 = !chip || !strcmp(chip, "skl");
    unsigned first_bit = is_gen9 ? 4 : 1;

    if (bits(state.depth[1], 29, 3) != SURFACE_NULL && address_at(&state.depth[2]))
        report_target("depth", bits(state.depth[4], first_bit, 14) + 1, bits(state.depth[4], is_gen9 ? 18 : 17, 14) + 1,
                      bits(state.depth[1], is_gen9 ? 18 : 24, 3), bits(state.depth[1], 22, 1) ? COMPRESSED : PLAIN);
}

/* A pixel shader's binding table begins with the render targets, whose surface states the driver allocates in a row.
 * Its own clears and blits, which draw rectangles, have one target. */
static void report_colours(int device)
{
    const uint32_t *table = map(device, (state.table_base ? state.table_base : state.surface_base) + state.pixel_table);
    unsigned limit = state.topology == TOPOLOGY_RECTANGLES ? 1 : 8;

    for (unsigned slot = 0; slot < limit && table[slot] == table[0] + slot * SURFACE_STATE_SIZE; slot++) {
        const uint32_t *surface = map(device, state.surface_base + table[slot]);
        bool is_exempt = state.topology == TOPOLOGY_RECTANGLES || bits(surface[0], 12, 2) == TILE_MODE_LINEAR;

        if (bits(surface[0], 29, 3) == SURFACE_NULL)
            break;
        report_target("colour", bits(surface[2], 0, 14) + 1, bits(surface[2], 16, 14) + 1, bits(surface[0], 18, 9),
                      bits(surface[6], 0, 3) ? COMPRESSED
                      : is_exempt            ? EXEMPT
                                             : PLAIN);
    }
}

static void read_pipe_control(const uint32_t *command)
{
    static const struct {
        unsigned word, bit;
        const char *event;
    } flags[] = {
        {1, 20, "drain cs"},  {1, 1, "note pixel-stall"}, {1, 17, "note pixel-stall"}, {1, 13, "note depth-stall"},
        {1, 12, "flush RT"},  {1, 0, "flush DEPTH"},      {1, 5, "flush DATA"},        {0, 9, "flush HDC"},
        {0, 11, "flush HDC"}, {1, 28, "flush TILE"},
    };

    for (unsigned i = 0; i < sizeof(flags) / sizeof(*flags); i++) {
        if (bits(command[flags[i].word], flags[i].bit, 1))
            report("%s", flags[i].event);
    }
}

static void read_render_command(int device, const uint32_t *command)
{
    switch (command[0] >> 16) {
    case STATE_BASE_ADDRESS:
        if (bits(command[4], 0, 1))
            state.surface_base = address_at(&command[4]) & ~0xfffull;
        report("note base-address");
        break;
    case BINDING_TABLE_POOL_ALLOC:
        state.table_base = address_at(&command[1]) & ~0xfffull;
        break;
    case BINDING_TABLE_POINTERS_PS:
        state.pixel_table = command[1];
        break;
    case DEPTH_BUFFER:
        memcpy(state.depth, command, sizeof(state.depth));
        break;
    case VF_TOPOLOGY:
        state.topology = bits(command[1], 0, 6);
        break;
    case PS_EXTRA:
        state.writes_colour = bits(command[1], 31, 1) && !bits(command[1], 30, 1);
        break;
    case WM_HZ_OP: /* a clear or a resolve of depth, unless it is the empty command that ends one */
        if (command[1]) {
            report_depth();
            report("draw");
        }
        break;
    case PRIMITIVE:
        if (state.writes_colour)
            report_colours(device);
        report_depth();
        report(command[2] == MARKER_VERTICES ? "draw marker" : "draw");
        break;
    case GPGPU_WALKER:
    case COMPUTE_WALKER:
        report("dispatch");
        break;
    case PIPE_CONTROL:
        read_pipe_control(command);
        break;
    }
}

static unsigned command_length(uint32_t header)
{
    enum { TYPE_MI = 0, TYPE_RENDER = 3, SUBTYPE_ONE_WORD = 1, SO_DECL_LIST = 0x7917, MI_STORE_DATA_IMM = 0x20 };

    if (bits(header, 29, 3) == TYPE_MI && bits(header, 23, 6) == MI_STORE_DATA_IMM)
        return bits(header, 0, 10) + 2;
    if (bits(header, 29, 3) == TYPE_MI)
        return bits(header, 23, 6) < 0x10 ? 1 : bits(header, 0, 8) + 2;
    if (bits(header, 29, 3) != TYPE_RENDER)
        give_up("a command is not the render engine's");
    if (bits(header, 27, 2) == SUBTYPE_ONE_WORD)
        return 1;
    return bits(header, 0, header >> 16 == SO_DECL_LIST ? 9 : 8) + 2;
}

/* Predicated jumps are not taken, so what the driver may skip is counted. */
static void read_batch(int device, uint64_t address)
{
    const uint32_t *command = map(device, address);

    for (;;) {
        uint32_t mi_opcode = command[0] >> 23; /* with the type, which is 0 */

        if (mi_opcode == MI_BATCH_BUFFER_END)
            return;
        if (mi_opcode == MI_BATCH_BUFFER_START && !bits(command[0], 15, 1)) {
            if (!bits(command[0], 22, 1)) {
                command = map(device, address_at(&command[1]));
                continue;
            }
            read_batch(device, address_at(&command[1]));
        }
        if (mi_opcode == MI_COPY_MEM_MEM)
            report("copy");
        read_render_command(device, command);
        command += command_length(command[0]);
    }
}

static void read_submission(int device, const struct drm_i915_gem_execbuffer2 *submission)
{
    const struct drm_i915_gem_exec_object2 *objects = (const void *)(uintptr_t)submission->buffers_ptr;

    buffer_count = submission->buffer_count;
    for (unsigned i = 0; i < buffer_count; i++)
        buffers[i] = (struct buffer){
            .address = objects[i].offset & ADDRESS_MASK, .size = sizes[objects[i].handle], .handle = objects[i].handle};
    report("submit graphics"); /* drm-shim gives the driver no other engine that it can use */
    read_batch(device, buffers[buffer_count - 1].address + submission->batch_start_offset);
    unmap_buffers(buffers, buffer_count);
}

void intel_observe(int device, unsigned command, const void *data)
{
    const struct drm_i915_gem_create *creation = data; /* the extended call's struct begins alike */

    if (command == DRM_I915_GEM_EXECBUFFER2)
        read_submission(device, data);
    if (command != DRM_I915_GEM_CREATE && command != DRM_I915_GEM_CREATE_EXT)
        return;
    if (creation->handle >= MAX_HANDLES)
        give_up("there are too many buffers");
    sizes[creation->handle] = creation->size;
}
