/* Class linkage. The container's IFCE part lists the classes, their named instances and what each slot accepts. */
#include "shader/program.h"

#include <string.h>

/* The words of the IFCE part's header. */
enum { INSTANCE_COUNT, TYPE_COUNT, RECORD_COUNT, SLOT_COUNT, INSTANCES, TYPES, RECORDS };

struct class_type {
    uint32_t name;
    uint16_t unknown, rows, textures, samplers;
};

struct named_instance {
    uint32_t name;
    uint16_t type, array_length, constant_buffer, constant_offset, texture, sampler;
};

/* Describes `span` consecutive interface slots: the class types that they accept, and each type's function table. */
struct slot_record {
    uint32_t span, type_count, types, tables;
};

struct linking {
    const struct shader_program *program;
    const struct shader_class_instance *instances;
    uint32_t count;
    struct shader_program *linked;
    struct arena *arena;
    struct span part;
};

static uint32_t header_word(const struct linking *linking, uint64_t index)
{
    return span_word(linking->arena, linking->part, 4 * index);
}

static void read_entry(const struct linking *linking, uint32_t table, uint64_t index, void *entry, size_t size)
{
    memcpy(entry, span_part(linking->arena, linking->part, table + index * size, size).data, size);
}

static bool has_name(const struct linking *linking, uint32_t offset, const char *name)
{
    return name && !strcmp(span_string(linking->arena, linking->part, offset), name);
}

/* This function and resolve_created_instance() fill in `resolved`, and return the instance's class type. */
static uint32_t resolve_named_instance(const struct linking *linking, const struct shader_class_instance *wanted,
                                       struct dxbc_instance *resolved)
{
    for (uint32_t i = 0; i < header_word(linking, INSTANCE_COUNT); i++) {
        struct named_instance named;
        struct class_type type;
        uint32_t index = wanted->instance_index;

        read_entry(linking, header_word(linking, INSTANCES), i, &named, sizeof(named));
        if (!has_name(linking, named.name, wanted->instance_name) || index >= named.array_length)
            continue;
        read_entry(linking, header_word(linking, TYPES), named.type, &type, sizeof(type));
        *resolved =
            (struct dxbc_instance){0, named.constant_buffer, named.constant_offset + index * type.rows,
                                   named.texture + index * type.textures, named.sampler + index * type.samplers};
        return named.type;
    }
    arena_fail(linking->arena, SHADER_MALFORMED, "the shader has no instance %s[%u]", wanted->instance_name,
               wanted->instance_index);
}

static uint32_t resolve_created_instance(const struct linking *linking, const struct shader_class_instance *wanted,
                                         struct dxbc_instance *resolved)
{
    *resolved =
        (struct dxbc_instance){0, wanted->constant_buffer, wanted->constant_offset, wanted->texture, wanted->sampler};
    for (uint32_t i = 0; i < header_word(linking, TYPE_COUNT); i++) {
        struct class_type type;

        read_entry(linking, header_word(linking, TYPES), i, &type, sizeof(type));
        if (has_name(linking, type.name, wanted->type_name))
            return i;
    }
    arena_fail(linking->arena, SHADER_MALFORMED, "the shader has no class %s",
               wanted->type_name ? wanted->type_name : "");
}

/* A slot that the shader never calls through lists no class types, and accepts any. */
static uint32_t function_table(const struct linking *linking, uint32_t slot, uint32_t type)
{
    struct slot_record record = {0};
    uint64_t end = 0;

    for (uint32_t i = 0; end <= slot; i++, end += record.span)
        read_entry(linking, header_word(linking, RECORDS), i, &record, sizeof(record));
    for (uint64_t i = 0; i < record.type_count; i++) {
        uint16_t accepted;

        read_entry(linking, record.types, i, &accepted, sizeof(accepted));
        if (accepted == type)
            return span_word(linking->arena, linking->part, record.tables + 4 * i);
    }
    arena_require(linking->arena, !record.type_count, "the class in slot %u does not implement its interface", slot);
    return 0;
}

static void link_classes(struct arena *arena, void *context)
{
    struct linking *linking = context;
    struct program_source source = linking->program->source;
    struct container container = container_open(arena, source.code.data, source.code.size);

    arena_require(arena, linking->count == linking->program->info.interface_count,
                  "the shader has %u interface slots, but %u instances were given",
                  linking->program->info.interface_count, linking->count);
    linking->arena = arena;
    linking->part = container_find(&container, "IFCE");

    struct dxbc_instance *resolved = ARENA_ARRAY(arena, struct dxbc_instance, linking->count);

    for (uint32_t slot = 0; slot < linking->count; slot++) {
        const struct shader_class_instance *wanted = &linking->instances[slot];
        uint32_t type = (wanted->instance_name ? resolve_named_instance : resolve_created_instance)(linking, wanted,
                                                                                                    &resolved[slot]);

        resolved[slot].function_table = function_table(linking, slot, type);
    }
    source.instances = resolved;
    source.instance_count = linking->count;
    linking->linked = program_create(arena, &source);
}

enum shader_result shader_link_classes(const struct shader_program *program,
                                       const struct shader_class_instance *instances, uint32_t count,
                                       struct shader_program **linked, struct shader_error *error)
{
    struct linking linking = {program, instances, count};
    enum shader_result result = arena_run(link_classes, &linking, error);

    *linked = linking.linked;
    return result;
}
