/* Fuzzes Direct3D 8's vertex declarations and FVFs. Like shader model 1 code, a declaration has no length. */
#include "d3d8/state/access.h"
#include "d3d8/state/shader.h"
#include "fuzz/fuzz.h"

enum { MAX_TOKENS = 1024, PADDING = 64 };

/* Replaces gpu/'s function, to check the layout that a draw would request. */
const struct gpu_vertex_layout *gpu_vertex_layout(struct gpu_device *device, const struct gpu_vertex_desc *desc)
{
    for (unsigned i = 0; i < GPU_VERTEX_ATTRIBUTES; i++) {
        const struct gpu_attribute *attribute = &desc->attributes[i];
        FUZZ_ASSERT(attribute->slot < GPU_VERTEX_SLOTS && attribute->offset < MAX_VERTEX_STRIDE, "attribute %u", i);
    }
    return NULL;
}

static void lay_out(const struct vertex_format *format, uint32_t choices)
{
    static struct device device;
    struct shader shader = {.format = *format};

    for_each_bit (i, format->present) {
        FUZZ_ASSERT(i < VERTEX_REGISTERS && format->streams >> format->elements[i].stream & 1, "element %u",
                    (unsigned)i);
        FUZZ_ASSERT(vertex_element_length(&format->elements[i]) - 1 < 4, "element %u", (unsigned)i);
    }
    for (unsigned i = 0; i < LEGACY_STAGES; i++)
        device.state.stages[i][D3DTSS_TEXCOORDINDEX] = choices >> 3 * i;
    vertex_layout_for(&device, &shader, LEGACY_STAGES, choices >> 31);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    DWORD tokens[MAX_TOKENS + PADDING];
    size_t count = MIN(size / sizeof(*tokens), MAX_TOKENS);
    struct vertex_format format, again;

    memcpy(tokens, data, count * sizeof(*tokens));
    memset(tokens + count, 0xff, PADDING * sizeof(*tokens));
    fvf_read(tokens[0], &format);
    lay_out(&format, tokens[1]);
    if (!declaration_read(tokens, &format))
        return 0;
    lay_out(&format, tokens[0]);

    /* The device copies token_count tokens and parses the copy later, so the count must cover the whole declaration. */
    DWORD *kept = memory_copy_of(tokens, format.token_count * sizeof(*tokens));
    FUZZ_ASSERT(declaration_read(kept, &again) && again.token_count == format.token_count, "the copy is whole");
    memory_free(kept);
    return 0;
}
