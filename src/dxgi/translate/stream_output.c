/* Windows' rules for a stream-output declaration, and its translation from semantics to registers and offsets. */
#include "dxgi/translate/layouts.h"

#include "base/text.h"

enum { REGISTERS = 32, SLOTS = D3D11_SO_BUFFER_SLOT_COUNT, STREAMS = D3D11_SO_STREAM_COUNT };

struct builder {
    struct layout_error *error;
    D3D_FEATURE_LEVEL level;
    const struct shader_signature *outputs;
    struct so_layout *layout;
    uint8_t written[STREAMS][REGISTERS]; /* the components that earlier entries write */
    struct slot {
        UINT entries, size, stream;
    } slots[SLOTS];
};

static const struct shader_element *find_output(const struct shader_signature *outputs,
                                                const D3D11_SO_DECLARATION_ENTRY *entry)
{
    for (uint32_t i = 0; i < outputs->count; i++) {
        const struct shader_element *output = &outputs->elements[i];

        if (output->stream == entry->Stream && output->semantic_index == entry->SemanticIndex && output->mask &&
            output->register_index < REGISTERS && text_equals(output->semantic, entry->SemanticName))
            return output;
    }
    return NULL;
}

static bool add_element(struct builder *builder, const D3D11_SO_DECLARATION_ENTRY *entry)
{
    const struct shader_element *output = find_output(builder->outputs, entry);
    struct so_layout *layout = builder->layout;

    if (!output)
        return dxgi_layout_error(builder->error, ERR_STREAM_SEMANTIC_MISSING, "%s %u", entry->SemanticName,
                                 entry->SemanticIndex);
    if (entry->StartComponent + entry->ComponentCount > __builtin_popcount(output->mask))
        return dxgi_layout_error(builder->error, ERR_STREAM_COMPONENTS_INVALID, "%s", entry->SemanticName);

    /* StartComponent is relative to the element's first component, which need not be the register's x. */
    unsigned first = __builtin_ctz(output->mask) + entry->StartComponent;
    uint8_t *written = &builder->written[entry->Stream][output->register_index];
    if (*written & bit_range(first, entry->ComponentCount))
        return dxgi_layout_error(builder->error, ERR_STREAM_OUTPUT_REPEATED, "%s", entry->SemanticName);
    *written |= bit_range(first, entry->ComponentCount);

    layout->buffers |= 1 << entry->OutputSlot;
    layout->elements[layout->output.element_count++] = (struct shader_stream_element){
        .stream = entry->Stream,
        .buffer = entry->OutputSlot,
        .register_index = output->register_index,
        .first_component = first,
        .component_count = entry->ComponentCount,
        .offset = builder->slots[entry->OutputSlot].size,
    };
    return true;
}

static bool add_entry(struct builder *builder, const D3D11_SO_DECLARATION_ENTRY *entry)
{
    if (entry->OutputSlot >= SLOTS || entry->Stream >= STREAMS)
        return dxgi_layout_error(builder->error, ERR_STREAM_SLOT_INVALID, "Stream %u, OutputSlot %u", entry->Stream,
                                 entry->OutputSlot);

    struct slot *slot = &builder->slots[entry->OutputSlot];
    if (slot->entries && slot->stream != entry->Stream)
        return dxgi_layout_error(builder->error, ERR_STREAM_SLOT_INVALID, "two streams in OutputSlot %u",
                                 entry->OutputSlot);
    if (!entry->ComponentCount || (!entry->SemanticName && (entry->SemanticIndex || entry->StartComponent)))
        return dxgi_layout_error(builder->error, ERR_STREAM_GAP_INVALID, "OutputSlot %u", entry->OutputSlot);

    bool is_valid = !entry->SemanticName || add_element(builder, entry);
    slot->stream = entry->Stream;
    slot->entries++;
    slot->size += entry->ComponentCount * sizeof(float);
    return is_valid;
}

static bool resolve_stride(struct builder *builder, const struct so_declaration *declaration, UINT index)
{
    const struct slot *slot = &builder->slots[index];
    UINT stride = slot->size;

    if (!(builder->layout->buffers >> index & 1))
        return dxgi_layout_error(builder->error, ERR_STREAM_ONLY_GAPS, "OutputSlot %u", index);
    if (builder->level < D3D_FEATURE_LEVEL_11_0 && builder->layout->buffers != 1 && slot->entries > 1)
        return dxgi_layout_error(builder->error, ERR_STREAM_NEEDS_LEVEL_11, "OutputSlot %u", index);
    if (declaration->stride_count)
        stride = index < declaration->stride_count ? declaration->strides[index] : 0;
    if (stride < slot->size || stride % 4 || stride > D3D11_SO_BUFFER_MAX_STRIDE_IN_BYTES)
        return dxgi_layout_error(builder->error, ERR_STREAM_STRIDE_INVALID, "%u for %u bytes in OutputSlot %u", stride,
                                 slot->size, index);
    builder->layout->output.strides[index] = stride;
    return true;
}

static bool check_counts(struct builder *builder, const struct so_declaration *declaration,
                         const struct shader_info *info)
{
    UINT entries = declaration->entry_count, strides = declaration->stride_count;

    if (!entries != !declaration->entries || entries > STREAMS * D3D11_SO_OUTPUT_COMPONENT_COUNT ||
        (!entries && info->stage != SHADER_GEOMETRY))
        return dxgi_layout_error(builder->error, ERR_STREAM_ENTRY_COUNT_INVALID, "%u", entries);
    if (strides > SLOTS || (strides && !declaration->strides))
        return dxgi_layout_error(builder->error, ERR_STREAM_STRIDE_INVALID, "NumStrides %u", strides);
    if (declaration->rasterised_stream >= STREAMS && declaration->rasterised_stream != D3D11_SO_NO_RASTERIZED_STREAM)
        return dxgi_layout_error(builder->error, ERR_STREAM_RASTERISED_INVALID, "%u", declaration->rasterised_stream);
    if (builder->level < D3D_FEATURE_LEVEL_11_0 && (declaration->rasterised_stream || strides > MIN(entries, 1)))
        return dxgi_layout_error(builder->error, ERR_STREAM_NEEDS_LEVEL_11, "NumStrides %u", strides);
    return true;
}

bool dxgi_build_so_layout(const struct so_declaration *declaration, const struct shader_info *info,
                          D3D_FEATURE_LEVEL level, struct so_layout *layout, struct layout_error *error)
{
    struct builder builder = {.error = error, .level = level, .outputs = &info->outputs, .layout = layout};
    bool is_valid = check_counts(&builder, declaration, info);

    layout->buffers = 0;
    layout->output = (struct shader_stream_output){.elements = layout->elements,
                                                   .rasterised_stream = declaration->rasterised_stream};
    for (UINT i = 0; i < declaration->entry_count && is_valid; i++)
        is_valid = add_entry(&builder, &declaration->entries[i]);
    for (UINT i = 0; i < SLOTS && is_valid; i++)
        is_valid = !builder.slots[i].entries || resolve_stride(&builder, declaration, i);
    return is_valid;
}
