/* Hashes of programs and of their translations. Structures with padding are hashed member by member. */
#include "base/containers/table.h"
#include "compiler_hash.h"
#include "shader/program.h"

static void mix(uint64_t hash[2], const void *data, size_t size)
{
    uint64_t both[4] = {hash[0], hash[1]};

    hash_bytes_128(data, size, 0, both + 2);
    hash_bytes_128(both, sizeof(both), 0, hash);
}

#define MIX(hash, ...) mix(hash, (const uint64_t[]){__VA_ARGS__}, sizeof((const uint64_t[]){__VA_ARGS__}))

void shader_hash_program(const struct shader_program *program, uint64_t hash[2])
{
    const struct program_source *source = &program->source;

    hash_bytes_128(source->code.data, source->code.size, 0, hash);
    if (source->instances)
        mix(hash, source->instances, source->instance_count * sizeof(*source->instances));
}

void shader_hash_stream_output(const struct shader_stream_output *output, uint64_t hash[2])
{
    MIX(hash, output->strides[0], output->strides[1], output->strides[2], output->strides[3],
        output->rasterised_stream);
    for (const struct shader_stream_element *at = output->elements; at < output->elements + output->element_count; at++)
        MIX(hash, at->stream, at->buffer, at->register_index, at->first_component, at->component_count, at->offset);
}

void shader_hash_translation(const struct shader_program *program, const struct shader_target *target, uint64_t hash[2])
{
    const struct shader_view_instancing *views = &target->views;

    shader_hash_program(program, hash);
    MIX(hash, COMPILER_HASH, target->push_first, target->push_count, target->spec_key_word, target->sample_count_word,
        views->are_instanced, views->have_layers, views->have_viewports, views->word);
    mix(hash, target->arrays, sizeof(target->arrays));
    mix(hash, &target->features, sizeof(target->features));
    mix(hash, &target->variant, sizeof(target->variant));
    for (uint32_t i = 0; i < program->info.resource_count; i++) {
        const struct shader_location *at = &target->locations[i];

        MIX(hash, at->source, at->offset, at->word, at->size_word, at->bias_word, at->counter_word, at->has_side_table);
    }
    if (target->stream_output)
        shader_hash_stream_output(target->stream_output, hash);
}
