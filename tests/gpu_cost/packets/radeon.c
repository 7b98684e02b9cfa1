/* Reads a Radeon's PM4 and SDMA packets. The numbers are those of Mesa's src/amd/common/sid.h and src/amd/registers. */
#include "packets.h"

#include <libdrm/amdgpu_drm.h>
#include <stdlib.h>
#include <string.h>

enum opcode {
    DISPATCH_DIRECT = 0x15,
    DISPATCH_INDIRECT = 0x16,
    DRAW_INDIRECT = 0x24,
    DRAW_INDEX_INDIRECT = 0x25,
    DRAW_INDEX_2 = 0x27,
    DRAW_INDIRECT_MULTI = 0x2c,
    DRAW_INDEX_AUTO = 0x2d,
    DRAW_INDEX_OFFSET_2 = 0x35,
    DRAW_INDEX_INDIRECT_MULTI = 0x38,
    WAIT_REG_MEM = 0x3c,
    INDIRECT_BUFFER = 0x3f,
    CP_DMA = 0x41,
    SURFACE_SYNC = 0x43,
    EVENT_WRITE = 0x46,
    RELEASE_MEM = 0x49,
    DMA_DATA = 0x50,
    ACQUIRE_MEM = 0x58,
    SET_CONTEXT_REG = 0x69,
};

enum event {
    CS_PARTIAL_FLUSH = 0x07,
    VS_PARTIAL_FLUSH = 0x0f,
    PS_PARTIAL_FLUSH = 0x10,
    CACHE_FLUSH_AND_INV_TS = 0x14,
    BOTTOM_OF_PIPE_TS = 0x28,
    FLUSH_AND_INV_DB_DATA_TS = 0x2b,
    FLUSH_AND_INV_CB_DATA_TS = 0x2d,
};

/* Context registers, in words from the first. */
enum {
    DB_Z_INFO = 0x040 / 4,
    PA_SC_WINDOW_SCISSOR_BR = 0x208 / 4,
    CB_TARGET_MASK = 0x238 / 4,
    CB_COLOR0_INFO = 0xc70 / 4,
    CB_COLOR0_ATTRIB = 0xc74 / 4,
    CB_COLOR0_FDCC_CONTROL = 0xc78 / 4,
    CB_COLOR0_ATTRIB3 = 0xee0 / 4,
    CB_COLOR_STRIDE = 0x3c / 4,
    CONTEXT_REGISTERS = 0x400,
};

enum { MAX_BUFFERS = 1 << 16, ONE_WORD_NOP = 0xffff1000 };

static struct buffer buffers[MAX_BUFFERS];
static unsigned buffer_count;
static uint32_t context[CONTEXT_REGISTERS];
static unsigned generation;

static unsigned find_generation(int device)
{
    struct drm_amdgpu_info_hw_ip ring = {0};
    struct drm_amdgpu_info query = {.return_pointer = (uintptr_t)&ring,
                                    .return_size = sizeof(ring),
                                    .query = AMDGPU_INFO_HW_IP_INFO,
                                    .query_hw_ip.type = AMDGPU_HW_IP_GFX};

    next_ioctl(device, DRM_IOCTL_AMDGPU_INFO, &query);
    return ring.hw_ip_version_major;
}

static uint64_t mmap_offset(int device, uint32_t handle)
{
    union drm_amdgpu_gem_mmap request = {.in.handle = handle};

    next_ioctl(device, DRM_IOCTL_AMDGPU_GEM_MMAP, &request);
    return request.out.addr_ptr;
}

static const uint32_t *map_commands(int device, uint64_t address)
{
    const uint32_t *words = map_address(device, buffers, buffer_count, address & ADDRESS_MASK, mmap_offset);

    if (!words)
        give_up("commands lie in no known buffer");
    return words;
}

static bool is_linear(unsigned slot)
{
    enum { TILE_MODE_LINEAR = 8 };

    if (generation >= 10)
        return !bits(context[CB_COLOR0_ATTRIB3 + slot], 14, 5);
    return bits(context[CB_COLOR0_ATTRIB + slot * CB_COLOR_STRIDE], 0, 5) == TILE_MODE_LINEAR;
}

static void report_draw(bool is_marker)
{
    unsigned width = bits(context[PA_SC_WINDOW_SCISSOR_BR], 0, 15);
    unsigned height = bits(context[PA_SC_WINDOW_SCISSOR_BR], 16, 15);

    for (unsigned slot = 0; slot < 8; slot++) {
        uint32_t info = context[CB_COLOR0_INFO + slot * CB_COLOR_STRIDE];
        uint32_t control = context[CB_COLOR0_FDCC_CONTROL + slot * CB_COLOR_STRIDE];
        unsigned format = generation >= 11 ? bits(info, 0, 5) : bits(info, 2, 5);
        bool has_dcc = generation >= 11 ? bits(control, 22, 1) : generation >= 8 && bits(info, 28, 1);

        if (format && bits(context[CB_TARGET_MASK], slot * 4, 4))
            report_target("colour", width, height, format, has_dcc ? COMPRESSED : is_linear(slot) ? EXEMPT : PLAIN);
    }
    if (bits(context[DB_Z_INFO], 0, 2))
        report_target("depth", width, height, bits(context[DB_Z_INFO], 0, 2),
                      bits(context[DB_Z_INFO], 29, 1) ? COMPRESSED : PLAIN);
    report(is_marker ? "draw marker" : "draw");
}

static void read_event(enum event event)
{
    switch (event) {
    case CS_PARTIAL_FLUSH:
        report("drain cs");
        break;
    case VS_PARTIAL_FLUSH:
        report("drain vs");
        break;
    case PS_PARTIAL_FLUSH:
        report("drain ps");
        break;
    case CACHE_FLUSH_AND_INV_TS:
        report("note cb+db");
        break;
    case FLUSH_AND_INV_CB_DATA_TS:
        report("note cb");
        break;
    case FLUSH_AND_INV_DB_DATA_TS:
        report("note db");
        break;
    case BOTTOM_OF_PIPE_TS:
        report("note timestamp");
        break;
    }
}

static void report_l2(bool invalidates, bool writes_back)
{
    if (invalidates)
        report("flush L2");
    else if (writes_back)
        report("note writeback");
}

static void read_acquire(const uint32_t *packet)
{
    if (generation >= 10) {
        if (generation >= 11 && bits(packet[6], 31, 1)) /* waits for the release before it */
            report("drain wait");
        report_l2(bits(packet[7], 14, 1), bits(packet[7], 15, 1));
        return;
    }
    /* A flush of the colour or depth cache first waits for the draws. */
    if (bits(packet[1], 25, 2))
        report("drain surfaces");
    report_l2(bits(packet[1], 23, 1), bits(packet[1], 18, 1));
}

/* A prefetch is a copy to nowhere or to its own source, and a copy of no bytes only waits. */
static void read_dma_data(const uint32_t *packet)
{
    if (bits(packet[1], 20, 2) != 2 && address_at(&packet[2]) != address_at(&packet[4]) && bits(packet[6], 0, 21))
        report("copy");
}

static void read_packet(const uint32_t *packet, unsigned length)
{
    switch (bits(packet[0], 8, 8)) {
    case SET_CONTEXT_REG:
        if (bits(packet[1], 0, 16) + length - 2 <= CONTEXT_REGISTERS)
            memcpy(&context[bits(packet[1], 0, 16)], &packet[2], (length - 2) * sizeof(*packet));
        break;
    case DRAW_INDEX_AUTO:
        report_draw(packet[1] == MARKER_VERTICES);
        break;
    case DRAW_INDIRECT:
    case DRAW_INDEX_INDIRECT:
    case DRAW_INDEX_2:
    case DRAW_INDIRECT_MULTI:
    case DRAW_INDEX_OFFSET_2:
    case DRAW_INDEX_INDIRECT_MULTI:
        report_draw(false);
        break;
    case DISPATCH_DIRECT:
    case DISPATCH_INDIRECT:
        report("dispatch");
        break;
    case CP_DMA:
        if (bits(packet[5], 0, 21))
            report("copy");
        break;
    case DMA_DATA:
        read_dma_data(packet);
        break;
    case EVENT_WRITE:
        read_event(bits(packet[1], 0, 6));
        break;
    case RELEASE_MEM:
        read_event(bits(packet[1], 0, 6));
        if (generation >= 10)
            report_l2(bits(packet[1], 20, 1), bits(packet[1], 21, 1));
        break;
    case WAIT_REG_MEM:
        report("drain wait");
        break;
    case SURFACE_SYNC:
    case ACQUIRE_MEM:
        read_acquire(packet);
        break;
    }
}

static void read_pm4(int device, uint64_t address, uint32_t words)
{
    const uint32_t *packet = map_commands(device, address), *end = packet + words;

    while (packet < end) {
        if (bits(packet[0], 30, 2) != 3 || packet[0] == ONE_WORD_NOP) {
            packet++;
            continue;
        }
        unsigned length = bits(packet[0], 16, 14) + 2;

        if (bits(packet[0], 8, 8) == INDIRECT_BUFFER)
            read_pm4(device, address_at(&packet[1]), bits(packet[3], 0, 20));
        else
            read_packet(packet, length);
        packet += length;
    }
}

/* An SDMA packet's length follows from its opcode. These are the ones that RADV emits for RDNA. */
static unsigned sdma_length(const uint32_t *packet)
{
    enum { NOP, COPY, WRITE, FENCE = 5, POLL = 8, FILL = 11, TIMESTAMP = 13 };
    enum { LINEAR = 0, LINEAR_WINDOW = 4, TILED_WINDOW, TILED_TO_TILED };
    unsigned metadata = bits(packet[0], 19, 1) ? 3 : 0;

    switch (bits(packet[0], 0, 16)) {
    case NOP:
        return 1 + bits(packet[0], 16, 14);
    case COPY | LINEAR << 8:
        return 7;
    case COPY | LINEAR_WINDOW << 8:
        return 13;
    case COPY | TILED_WINDOW << 8:
        return 14 + metadata;
    case COPY | TILED_TO_TILED << 8:
        return 15 + metadata;
    case WRITE:
        return 5 + bits(packet[3], 0, 20);
    case FENCE:
        return 4;
    case POLL:
        return 6;
    case FILL:
        return 5;
    case TIMESTAMP | 2 << 8:
        return 3;
    }
    give_up("an SDMA packet is unknown");
}

static void read_sdma(int device, uint64_t address, uint32_t words)
{
    const uint32_t *packet = map_commands(device, address), *end = packet + words;

    for (; packet < end; packet += sdma_length(packet)) {
        unsigned opcode = bits(packet[0], 0, 8);

        if (opcode == 1 || opcode == 2 || opcode == 11) /* copy, write and fill */
            report("copy");
    }
}

static void read_submission(int device, const struct drm_amdgpu_cs_in *submission)
{
    static const char *const rings[AMDGPU_HW_IP_NUM] = {
        [AMDGPU_HW_IP_GFX] = "graphics", [AMDGPU_HW_IP_COMPUTE] = "compute", [AMDGPU_HW_IP_DMA] = "dma"};
    const struct drm_amdgpu_cs_chunk *const *chunks = (const void *)(uintptr_t)submission->chunks;
    unsigned ring = AMDGPU_HW_IP_NUM;

    if (!generation)
        generation = find_generation(device);
    for (unsigned i = 0; i < submission->num_chunks; i++) {
        const struct drm_amdgpu_cs_chunk_ib *commands = (const void *)(uintptr_t)chunks[i]->chunk_data;

        if (chunks[i]->chunk_id != AMDGPU_CHUNK_ID_IB)
            continue;
        if (commands->ip_type > AMDGPU_HW_IP_DMA)
            give_up("a ring is unknown");
        if (ring != commands->ip_type)
            report("submit %s", rings[commands->ip_type]);
        ring = commands->ip_type;
        (ring == AMDGPU_HW_IP_DMA ? read_sdma : read_pm4)(device, commands->va_start, commands->ib_bytes / 4);
    }
    unmap_buffers(buffers, buffer_count);
}

void radeon_observe(int device, unsigned command, const void *data)
{
    const struct drm_amdgpu_gem_va *binding = data;

    if (command == DRM_AMDGPU_CS)
        read_submission(device, data);
    if (command != DRM_AMDGPU_GEM_VA || binding->operation != AMDGPU_VA_OP_MAP)
        return;
    if (buffer_count == MAX_BUFFERS)
        give_up("there are too many buffers");
    buffers[buffer_count++] = (struct buffer){.address = binding->va_address & ADDRESS_MASK,
                                              .size = binding->map_size,
                                              .offset = binding->offset_in_bo,
                                              .handle = binding->handle};
}
