/* Windows' rules for a stream-output declaration, and its translation from semantics to registers and offsets. */
#include "base/text.h"
#include "d3d11/device.h"
#include "d3d11/pipeline/shader.h"

enum { REGISTERS = 32, SLOTS = D3D11_SO_BUFFER_SLOT_COUNT, STREAMS = D3D11_SO_STREAM_COUNT };

struct progress {
    struct d3d11_device *device;
    const struct shader_signature *outputs;
    struct d3d11_stream_layout *layout;
    uint8_t taken[STREAMS][REGISTERS]; /* the components that earlier entries write */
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

static HRESULT add_element(struct progress *progress, const D3D11_SO_DECLARATION_ENTRY *entry)
{
    const struct shader_element *output = find_output(progress->outputs, entry);
    struct d3d11_stream_layout *layout = progress->layout;

    if (!output)
        return reject_with(progress->device, STREAM_SEMANTIC_MISSING, "%s %u", entry->SemanticName,
                           entry->SemanticIndex);
    if (entry->StartComponent + entry->ComponentCount > __builtin_popcount(output->mask))
        return reject_with(progress->device, STREAM_COMPONENTS_INVALID, "%s", entry->SemanticName);

    /* Components count from the element's first, which need not be the register's. */
    unsigned first = __builtin_ctz(output->mask) + entry->StartComponent;
    uint8_t *taken = &progress->taken[entry->Stream][output->register_index];
    if (*taken & bit_range(first, entry->ComponentCount))
        return reject_with(progress->device, STREAM_OUTPUT_REPEATED, "%s", entry->SemanticName);
    *taken |= bit_range(first, entry->ComponentCount);

    layout->buffers |= 1 << entry->OutputSlot;
    layout->elements[layout->output.element_count++] = (struct shader_stream_element){
        .stream = entry->Stream,
        .buffer = entry->OutputSlot,
        .register_index = output->register_index,
        .first_component = first,
        .component_count = entry->ComponentCount,
        .offset = progress->slots[entry->OutputSlot].size,
    };
    return S_OK;
}

static HRESULT add_entry(struct progress *progress, const D3D11_SO_DECLARATION_ENTRY *entry)
{
    if (entry->OutputSlot >= SLOTS || entry->Stream >= STREAMS)
        return reject_with(progress->device, STREAM_SLOT_INVALID, "Stream %u, OutputSlot %u", entry->Stream,
                           entry->OutputSlot);

    struct slot *slot = &progress->slots[entry->OutputSlot];
    if (slot->entries && slot->stream != entry->Stream)
        return reject_with(progress->device, STREAM_SLOT_INVALID, "two streams in OutputSlot %u", entry->OutputSlot);
    if (!entry->ComponentCount || (!entry->SemanticName && (entry->SemanticIndex || entry->StartComponent)))
        return reject(progress->device, STREAM_GAP_INVALID);

    HRESULT result = entry->SemanticName ? add_element(progress, entry) : S_OK;
    slot->stream = entry->Stream;
    slot->entries++;
    slot->size += entry->ComponentCount * sizeof(float);
    return result;
}

static HRESULT settle_stride(struct progress *progress, const struct d3d11_stream_declaration *declaration, UINT index)
{
    const struct slot *slot = &progress->slots[index];
    UINT stride = slot->size;

    if (!(progress->layout->buffers >> index & 1))
        return reject_with(progress->device, STREAM_ONLY_GAPS, "OutputSlot %u", index);
    if (progress->device->limits->level < D3D_FEATURE_LEVEL_11_0 && progress->layout->buffers != 1 && slot->entries > 1)
        return reject(progress->device, STREAM_NEEDS_LEVEL_11);
    if (declaration->stride_count)
        stride = index < declaration->stride_count ? declaration->strides[index] : 0;
    if (stride < slot->size || stride % 4 || stride > D3D11_SO_BUFFER_MAX_STRIDE_IN_BYTES)
        return reject_with(progress->device, STREAM_STRIDE_INVALID, "%u for %u bytes in OutputSlot %u", stride,
                           slot->size, index);
    progress->layout->output.strides[index] = stride;
    return S_OK;
}

static HRESULT check_counts(struct d3d11_device *device, const struct d3d11_stream_declaration *declaration,
                            const struct shader_info *info)
{
    UINT entries = declaration->entry_count, strides = declaration->stride_count;

    if (!entries != !declaration->entries || entries > STREAMS * D3D11_SO_OUTPUT_COMPONENT_COUNT ||
        (!entries && info->stage != SHADER_GEOMETRY))
        return reject_with(device, STREAM_ENTRY_COUNT_INVALID, "%u", entries);
    if (strides > SLOTS || (strides && !declaration->strides))
        return reject_with(device, STREAM_STRIDE_INVALID, "NumStrides %u", strides);
    if (declaration->rasterised_stream >= STREAMS && declaration->rasterised_stream != D3D11_SO_NO_RASTERIZED_STREAM)
        return reject_with(device, STREAM_RASTERISED_INVALID, "%u", declaration->rasterised_stream);
    if (device->limits->level < D3D_FEATURE_LEVEL_11_0 && (declaration->rasterised_stream || strides > MIN(entries, 1)))
        return reject(device, STREAM_NEEDS_LEVEL_11);
    return S_OK;
}

HRESULT d3d11_lay_out_streams(struct d3d11_device *device, const struct d3d11_stream_declaration *declaration,
                              const struct shader_info *info, struct d3d11_stream_layout *layout)
{
    struct progress progress = {.device = device, .outputs = &info->outputs, .layout = layout};
    HRESULT result = check_counts(device, declaration, info);

    layout->buffers = 0;
    layout->output = (struct shader_stream_output){.elements = layout->elements,
                                                   .rasterised_stream = declaration->rasterised_stream};
    for (UINT i = 0; i < declaration->entry_count && SUCCEEDED(result); i++)
        result = add_entry(&progress, &declaration->entries[i]);
    for (UINT i = 0; i < SLOTS && SUCCEEDED(result); i++) {
        if (progress.slots[i].entries)
            result = settle_stride(&progress, declaration, i);
    }
    return result;
}
