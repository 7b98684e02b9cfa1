/* Reads the signature parts of a container. */
#include "shader/signature.h"

#include <string.h>

enum { MAX_ELEMENTS = 512, REGISTER_COUNT = 32, STREAM_COUNT = 4 };

/* The signature parts' formats differ in whether an element has a stream before it and a minimum precision after it. */
struct signature_format {
    const char *tag;
    bool has_stream, has_precision;
};

static enum shader_scalar scalar_of(uint32_t component_type)
{
    /* D3D_REGISTER_COMPONENT_TYPE lists uint, sint and float for 32 bits, then for 16 bits, then for 64 bits. */
    static const enum shader_scalar scalars[] = {SHADER_FLOAT, SHADER_UINT, SHADER_SINT};

    return scalars[component_type % 3];
}

static struct shader_element read_element(struct arena *arena, struct span part, size_t offset, bool has_stream)
{
    uint32_t stream = has_stream ? span_word(arena, part, offset) : 0;
    size_t fields = offset + (has_stream ? 4 : 0);
    uint32_t name = span_word(arena, part, fields), masks = span_word(arena, part, fields + 20);
    struct shader_element element = {
        .semantic = span_string(arena, part, name),
        .semantic_index = span_word(arena, part, fields + 4),
        .system_value = span_word(arena, part, fields + 8),
        .scalar = scalar_of(span_word(arena, part, fields + 12)),
        .register_index = span_word(arena, part, fields + 16),
        .stream = stream,
        .mask = masks & 15,
        .used_mask = masks >> 8 & 15,
    };

    arena_require(arena, stream < STREAM_COUNT, "a signature names stream %u", stream);
    arena_require(arena, element.register_index < REGISTER_COUNT || element.register_index == UINT32_MAX,
                  "a signature names register %u", element.register_index);
    return element;
}

/* For outputs (`written`), the container stores the components that are never written, so that mask is inverted. */
static struct shader_signature read_signature(struct arena *arena, const struct container *container,
                                              const struct signature_format *formats, bool written)
{
    struct span part = {0};

    while (formats->tag && !(part = container_find(container, formats->tag)).data)
        formats++;
    if (!part.data)
        return (struct shader_signature){0};

    uint32_t count = span_word(arena, part, 0), first = span_word(arena, part, 4);
    size_t size = (size_t)4 * (6 + formats->has_stream + formats->has_precision);

    arena_require(arena, count <= MAX_ELEMENTS && (!count || range_fits(first, count * size, part.size)),
                  "a signature's %u elements do not fit", count);

    struct shader_element *elements = ARENA_ARRAY(arena, struct shader_element, count);

    for (uint32_t i = 0; i < count; i++) {
        elements[i] = read_element(arena, part, first + i * size, formats->has_stream);
        if (written)
            elements[i].used_mask = elements[i].mask & ~elements[i].used_mask;
    }
    return (struct shader_signature){elements, count};
}

struct shader_signature signature_read_inputs(struct arena *arena, const struct container *container)
{
    static const struct signature_format formats[] = {{"ISG1", true, true}, {"ISGN", false, false}, {0}};

    return read_signature(arena, container, formats, false);
}

void signature_read_all(struct arena *arena, const struct container *container, struct shader_info *info)
{
    static const struct signature_format outputs[] = {
        {"OSG1", true, true}, {"OSG5", true, false}, {"OSGN", false, false}, {0}};
    static const struct signature_format patch_constants[] = {{"PSG1", true, true}, {"PCSG", false, false}, {0}};

    info->inputs = signature_read_inputs(arena, container);
    info->outputs = read_signature(arena, container, outputs, true);
    info->patch_constants = read_signature(arena, container, patch_constants, info->stage == SHADER_HULL);
}

const struct shader_element *signature_find(const struct shader_signature *signature, uint32_t stream,
                                            uint32_t register_index, uint32_t component)
{
    for (uint32_t i = 0; i < signature->count; i++) {
        const struct shader_element *element = &signature->elements[i];

        if (element->register_index == register_index && element->stream == stream && element->mask >> component & 1)
            return element;
    }
    return NULL;
}

bool signature_input_has_location(enum shader_stage stage, const struct shader_element *element)
{
    switch (element->system_value) {
    case SYSTEM_POSITION:
        return stage == SHADER_VERTEX;
    case SYSTEM_VERTEX_ID:
    case SYSTEM_INSTANCE_ID:
        return stage != SHADER_VERTEX;
    case SYSTEM_LAYER:
    case SYSTEM_VIEWPORT:
    case SYSTEM_PRIMITIVE_ID:
    case SYSTEM_FRONT_FACE:
    case SYSTEM_SAMPLE_INDEX:
    case SYSTEM_BARYCENTRICS:
        return stage != SHADER_PIXEL;
    default:
        return !is_tessellation_factor(element->system_value);
    }
}

bool signature_output_has_location(const struct shader_element *element)
{
    return element->register_index < REGISTER_COUNT && element->system_value != SYSTEM_POSITION &&
           !is_tessellation_factor(element->system_value);
}

struct tessellation_factor signature_tessellation_factor(const struct shader_element *element)
{
    switch (element->system_value) {
    case SYSTEM_QUAD_INSIDE:
    case SYSTEM_TRIANGLE_INSIDE:
        return (struct tessellation_factor){true, element->semantic_index & 1};
    case SYSTEM_LINE_DENSITY:
        return (struct tessellation_factor){false, 0};
    case SYSTEM_LINE_DETAIL:
        return (struct tessellation_factor){false, 1};
    default:
        return (struct tessellation_factor){false, element->semantic_index & 3};
    }
}
