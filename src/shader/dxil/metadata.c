/* Reads the entry point's metadata: its signatures, its resources and the properties of its stage. */
#include "shader/dxil/reader.h"

#include <string.h>

enum metadata_code { METADATA_VALUE = 2, METADATA_NODE = 3, METADATA_NAME = 4, METADATA_KIND = 6, METADATA_NAMED = 10 };
enum entry_field { ENTRY_FUNCTION, ENTRY_SIGNATURES = 2, ENTRY_RESOURCES, ENTRY_PROPERTIES };
enum element_field {
    ELEMENT_TYPE = 2,
    ELEMENT_SEMANTIC,
    ELEMENT_INTERPOLATION = 5,
    ELEMENT_ROWS,
    ELEMENT_ROW = 8,
    ELEMENT_COLUMN
};
enum range_field {
    RANGE_ID,
    RANGE_SPACE = 3,
    RANGE_FIRST,
    RANGE_COUNT,
    RANGE_SHAPE,
    RANGE_COHERENT,
    RANGE_VIEW_TAGS,
    RANGE_ORDERED,
    RANGE_UAV_TAGS
};
enum property {
    PROPERTY_FLAGS,
    PROPERTY_GEOMETRY,
    PROPERTY_DOMAIN,
    PROPERTY_HULL,
    PROPERTY_THREADS,
    PROPERTY_WAVE_SIZE = 11
};
enum { SHAPE_RAW = 11, SHAPE_STRUCTURED = 12, SHAPE_TEXTURE_BUFFER = 15, FLAG_EARLY_TESTS = 1 << 3 };

static const struct bit_record empty_node = {METADATA_NODE};

static const struct bit_record *entry(struct dxil_reader *reader, uint64_t id, enum metadata_code code)
{
    dxil_require(reader, id < reader->metadata.count && reader->metadata.items[id]->code == code,
                 "the metadata is malformed");
    return reader->metadata.items[id];
}

/* A node that is absent reads as an empty one. */
static const struct bit_record *child(struct dxil_reader *reader, const struct bit_record *node, uint32_t index)
{
    return index < node->count && node->operands[index] ? entry(reader, node->operands[index] - 1, METADATA_NODE)
                                                        : &empty_node;
}

static const struct dxil_value *value_at(struct dxil_reader *reader, const struct bit_record *node, uint32_t index)
{
    const struct bit_record *value = entry(reader, bit_operand(reader->arena, node, index) - 1, METADATA_VALUE);

    return dxil_value(reader, bit_operand(reader->arena, value, 1));
}

static uint32_t number(struct dxil_reader *reader, const struct bit_record *node, uint32_t index)
{
    return dxil_number(reader, value_at(reader, node, index));
}

static struct bit_block *function_at(struct dxil_reader *reader, const struct bit_record *node, uint32_t index)
{
    if (!bit_operand(reader->arena, node, index))
        return NULL;

    const struct dxil_value *function = value_at(reader, node, index);

    dxil_require(reader, function->kind == DXIL_IS_FUNCTION && function->body, "an entry point has no code");
    return function->body;
}

static void read_signature(struct dxil_reader *reader, enum ir_file file, const struct bit_record *list)
{
    enum { SEMANTIC_PRIMITIVE_ID = 10, SEMANTIC_SAMPLE_INDEX = 12, SEMANTIC_FRONT_FACE = 13 };
    struct ir_module *module = reader->module;

    for (uint32_t i = 0; i < list->count; i++) {
        const struct bit_record *node = child(reader, list, i);
        struct dxil_element element = {number(reader, node, ELEMENT_TYPE), number(reader, node, ELEMENT_SEMANTIC),
                                       number(reader, node, ELEMENT_ROWS), number(reader, node, ELEMENT_ROW),
                                       number(reader, node, ELEMENT_COLUMN)};
        uint8_t flags = element.interpolation = ir_interpolation_of(number(reader, node, ELEMENT_INTERPOLATION));

        arena_push(reader->arena, &reader->elements[file], element);
        if (file != IR_INPUTS || module->info.stage != SHADER_PIXEL)
            continue;
        module->per_sample |= flags & IR_PER_SAMPLE || element.semantic == SEMANTIC_SAMPLE_INDEX;
        if (element.semantic == DXIL_SEMANTIC_BARYCENTRICS)
            module->barycentric_interpolation[!!(flags & IR_NO_PERSPECTIVE)] = flags & (IR_CENTROID | IR_PER_SAMPLE);
        if (element.semantic == SEMANTIC_PRIMITIVE_ID || element.semantic == SEMANTIC_FRONT_FACE)
            continue;
        for (uint32_t row = element.first_row; row < IR_REGISTERS && row - element.first_row < element.rows; row++)
            module->interpolation[row] = flags;
    }
}

enum shader_class dxil_class(struct dxil_reader *reader, uint64_t number)
{
    static const enum shader_class classes[] = {SHADER_SRV, SHADER_UAV, SHADER_CBV, SHADER_SAMPLER};

    dxil_require(reader, number < COUNT_OF(classes), "a class of resources is unknown");
    return classes[number];
}

struct shader_resource dxil_describe(struct dxil_reader *reader, enum shader_class kind, uint32_t shape,
                                     uint32_t detail)
{
    static const enum shader_dimension dimensions[] = {SHADER_DIMENSION_NONE,
                                                       SHADER_1D,
                                                       SHADER_2D,
                                                       SHADER_2D_MULTISAMPLED,
                                                       SHADER_3D,
                                                       SHADER_CUBE,
                                                       SHADER_1D_ARRAY,
                                                       SHADER_2D_ARRAY,
                                                       SHADER_2D_MULTISAMPLED_ARRAY,
                                                       SHADER_CUBE_ARRAY,
                                                       SHADER_TYPED_BUFFER,
                                                       SHADER_RAW_BUFFER,
                                                       SHADER_RAW_BUFFER,
                                                       [SHAPE_TEXTURE_BUFFER] = SHADER_TYPED_BUFFER};
    enum { SINT_16 = 2, SINT_32 = 4, FLOAT_16 = 8, FLOAT_64 = 10, MAX_CONSTANTS = 64 * KIB };
    struct shader_resource info = {.kind = kind};

    if (kind == SHADER_CBV)
        info.declared_size = align_up(MIN(detail, MAX_CONSTANTS), 16);
    if (kind == SHADER_CBV || kind == SHADER_SAMPLER)
        return info;
    info.dimension = shape < COUNT_OF(dimensions) ? dimensions[shape] : SHADER_DIMENSION_NONE;
    if (!info.dimension ||
        (kind == SHADER_UAV && (info.dimension >= SHADER_CUBE || ir_is_multisampled(info.dimension))))
        dxil_unsupported(reader, "resources of kind %u are not implemented", shape);
    info.stride = shape == SHAPE_STRUCTURED ? detail : 0;
    if (shape >= SHAPE_RAW || detail < FLOAT_16 || detail == FLOAT_64)
        info.scalar = shape < SHAPE_RAW && (detail == SINT_16 || detail == SINT_32) ? SHADER_SINT : SHADER_UINT;
    return info;
}

static void read_range(struct dxil_reader *reader, enum shader_class kind, const struct bit_record *node)
{
    enum { TAG_STRIDE = 1 };
    uint32_t shape = number(reader, node, RANGE_SHAPE), detail = shape;

    if (kind == SHADER_SRV || kind == SHADER_UAV) {
        const struct bit_record *tags = child(reader, node, kind == SHADER_SRV ? RANGE_VIEW_TAGS : RANGE_UAV_TAGS);

        for (uint32_t i = 0; i < tags->count; i += 2) {
            if (number(reader, tags, i) <= TAG_STRIDE)
                detail = number(reader, tags, i + 1);
        }
    }

    struct shader_resource info = dxil_describe(reader, kind, shape, detail);

    info.space = number(reader, node, RANGE_SPACE);
    info.first = number(reader, node, RANGE_FIRST);
    info.count = number(reader, node, RANGE_COUNT);

    struct ir_resource *resource = ir_create_resource(reader->module, &info);

    resource->coherent = kind == SHADER_UAV && number(reader, node, RANGE_COHERENT);
    resource->ordered = kind == SHADER_UAV && number(reader, node, RANGE_ORDERED);
    arena_push(reader->arena, &reader->ranges, (struct dxil_range){number(reader, node, RANGE_ID), resource});
}

/* Saturates instead of truncating, so that has_valid_properties() still refuses a value that is too large. */
static uint8_t saturated_u8(struct dxil_reader *reader, const struct bit_record *node, uint32_t index)
{
    uint32_t value = number(reader, node, index);

    return MIN(value, UINT8_MAX);
}

static void read_stage(struct dxil_reader *reader, enum property property, const struct bit_record *node)
{
    struct ir_module *module = reader->module;
    struct shader_info *info = &module->info;

    if (property == PROPERTY_GEOMETRY) {
        info->input_primitive = saturated_u8(reader, node, 0);
        module->output_vertices = number(reader, node, 1);
        info->output_topology = saturated_u8(reader, node, 3);
        module->invocations = number(reader, node, 4);
    } else if (property == PROPERTY_DOMAIN) {
        info->tessellation.domain = saturated_u8(reader, node, 0);
        info->tessellation.output_control_points = saturated_u8(reader, node, 1);
    } else if (property == PROPERTY_HULL) {
        reader->patch_function = function_at(reader, node, 0);
        info->input_control_points = saturated_u8(reader, node, 1);
        info->tessellation = (struct shader_tessellation){saturated_u8(reader, node, 3), saturated_u8(reader, node, 4),
                                                          saturated_u8(reader, node, 5), saturated_u8(reader, node, 2)};
        memcpy(&module->max_tessellation_factor, &(uint32_t){number(reader, node, 6)}, sizeof(float));
    } else if (property == PROPERTY_THREADS) {
        for (uint32_t i = 0; i < 3; i++)
            info->group_size[i] = number(reader, node, i);
    } else {
        info->wave_size = number(reader, node, 0);
        dxil_require(reader,
                     info->stage == SHADER_COMPUTE && info->wave_size >= 4 && info->wave_size <= 128 &&
                         !(info->wave_size & (info->wave_size - 1)),
                     "a wave size of %u cannot be asked for", info->wave_size);
    }
}

static void read_entry_point(struct dxil_reader *reader, const struct bit_record *node)
{
    const struct bit_record *properties = child(reader, node, ENTRY_PROPERTIES);

    reader->main = function_at(reader, node, ENTRY_FUNCTION);
    for (enum ir_file file = 0; file < IR_FILE_COUNT; file++)
        read_signature(reader, file, child(reader, child(reader, node, ENTRY_SIGNATURES), file));
    for (uint32_t class = 0; class < 4; class ++) {
        const struct bit_record *list = child(reader, child(reader, node, ENTRY_RESOURCES), class);

        for (uint32_t i = 0; i < list->count; i++)
            read_range(reader, dxil_class(reader, class), child(reader, list, i));
    }
    for (uint32_t i = 0; i < properties->count; i += 2) {
        enum property property = number(reader, properties, i);

        if (property == PROPERTY_FLAGS)
            reader->module->early_tests = number(reader, properties, i + 1) & FLAG_EARLY_TESTS;
        else if (property <= PROPERTY_THREADS || property == PROPERTY_WAVE_SIZE)
            read_stage(reader, property, child(reader, properties, i + 1));
    }
}

static bool has_text(const struct bit_record *record, uint32_t first, const char *text, size_t length)
{
    if (!range_fits(first, length, record->count))
        return false;
    for (size_t i = 0; i < length; i++) {
        if (record->operands[first + i] != (uint8_t)text[i])
            return false;
    }
    return true;
}

static bool text_is(const struct bit_record *record, uint32_t first, const char *text)
{
    return record->count == first + strlen(text) && has_text(record, first, text, strlen(text));
}

/* Finds the denormal mode. dxc's -denorm option sets it for all functions, so any attribute group will do. */
void dxil_read_attributes(struct dxil_reader *reader, struct bit_block *block)
{
    static const char flushed[] = "fp32-denorm-mode\0ftz", preserved[] = "fp32-denorm-mode\0preserve";

    vector_for_each (group, &block->records) {
        for (uint32_t i = 0; i < group->count; i++) {
            if (has_text(group, i, flushed, sizeof(flushed)))
                reader->module->denormals = IR_DENORMALS_FLUSHED;
            else if (has_text(group, i, preserved, sizeof(preserved)))
                reader->module->denormals = IR_DENORMALS_PRESERVED;
        }
    }
}

static void read_block(struct dxil_reader *reader, struct bit_block *block)
{
    bool names_entry_points = false;

    vector_for_each (record, &block->records) {
        if (record->code == METADATA_NAME)
            names_entry_points = text_is(record, 0, "dx.entryPoints");
        else if (record->code == METADATA_NAMED)
            reader->entry_point = names_entry_points ? record : reader->entry_point;
        else if (record->code != METADATA_KIND)
            arena_push(reader->arena, &reader->metadata, record);
        else if (text_is(record, 1, "dx.precise"))
            reader->precise_kind = record->operands[0] + 1;
    }
}

void dxil_read_metadata(struct dxil_reader *reader, struct bit_block *module)
{
    vector_for_each (block, &module->blocks) {
        if ((*block)->id == DXIL_METADATA_BLOCK)
            read_block(reader, *block);
    }
    dxil_require(reader, reader->entry_point, "the module has no entry point");
    read_entry_point(reader, entry(reader, bit_operand(reader->arena, reader->entry_point, 0), METADATA_NODE));
}
