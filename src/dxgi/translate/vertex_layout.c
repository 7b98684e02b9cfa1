/* Validates the elements of an input layout, and matches them to a vertex shader's input signature. */
#include "dxgi/translate/layouts.h"

#include "base/text.h"

#include <stdio.h>

struct slot {
    const D3D11_INPUT_ELEMENT_DESC *first;
    UINT end; /* of the slot's last element, for D3D11_APPEND_ALIGNED_ELEMENT */
};

bool dxgi_layout_error(struct layout_error *error, enum layout_error_kind kind, const char *details, ...)
{
    va_list arguments;

    error->kind = kind;
    va_start(arguments, details);
    vsnprintf(error->details, sizeof(error->details), details, arguments);
    va_end(arguments);
    return false;
}

static bool check_step_rate(const D3D11_INPUT_ELEMENT_DESC *element, UINT index, struct slot *slot,
                            struct layout_error *error)
{
    if ((UINT)element->InputSlotClass > D3D11_INPUT_PER_INSTANCE_DATA ||
        (element->InputSlotClass == D3D11_INPUT_PER_VERTEX_DATA && element->InstanceDataStepRate))
        return dxgi_layout_error(error, ERR_LAYOUT_STEP_INVALID, "element %u", index);
    if (!slot->first)
        slot->first = element;
    if (element->InputSlotClass != slot->first->InputSlotClass ||
        element->InstanceDataStepRate != slot->first->InstanceDataStepRate)
        return dxgi_layout_error(error, ERR_LAYOUT_STEP_CHANGES, "element %u", index);
    return true;
}

static bool compute_offset(struct vertex_declaration *declaration, UINT index, struct slot *slots,
                           struct layout_error *error)
{
    const D3D11_INPUT_ELEMENT_DESC *element = &declaration->elements[index];

    if (!element->SemanticName)
        return dxgi_layout_error(error, ERR_LAYOUT_SEMANTIC_NULL, "element %u", index);
    if (declaration->unsupported >> index & 1)
        return dxgi_layout_error(error, ERR_LAYOUT_FORMAT_INVALID, "element %u, format %u", index, element->Format);
    if (element->InputSlot >= declaration->slot_count)
        return dxgi_layout_error(error, ERR_LAYOUT_SLOT_INVALID, "element %u, slot %u", index, element->InputSlot);

    struct slot *slot = &slots[element->InputSlot];
    UINT size = gpu_format(element->Format)->block_size, alignment = MIN(size, 4), offset = element->AlignedByteOffset;
    if (offset == D3D11_APPEND_ALIGNED_ELEMENT)
        offset = align_up(slot->end, alignment);
    if (offset % alignment || !range_fits(offset, size, D3D11_REQ_MULTI_ELEMENT_STRUCTURE_SIZE_IN_BYTES))
        return dxgi_layout_error(error, ERR_LAYOUT_OFFSET_INVALID, "element %u, offset %u", index, offset);
    declaration->offsets[index] = offset;
    slot->end = offset + size;
    return check_step_rate(element, index, slot, error);
}

bool dxgi_compute_vertex_offsets(struct vertex_declaration *declaration, struct layout_error *error)
{
    struct slot slots[GPU_VERTEX_SLOTS] = {0};

    for (UINT i = 0; i < declaration->count; i++) {
        if (!compute_offset(declaration, i, slots, error))
            return false;
    }
    return true;
}

/* Windows recognises these system values by semantic name, whichever stage the signature belongs to. */
static bool is_system_generated(const struct shader_element *input)
{
    return text_equals(input->semantic, "SV_VertexID") || text_equals(input->semantic, "SV_InstanceID");
}

static bool match_input(const struct vertex_declaration *declaration, const struct shader_element *input,
                        struct gpu_vertex_desc *layout)
{
    for (UINT i = 0; i < declaration->count; i++) {
        const D3D11_INPUT_ELEMENT_DESC *element = &declaration->elements[i];

        if (element->SemanticIndex != input->semantic_index || !text_equals(element->SemanticName, input->semantic))
            continue;
        layout->attributes[input->register_index] = (struct gpu_attribute){
            .format = element->Format, .slot = element->InputSlot, .offset = declaration->offsets[i]};
        if (element->InputSlotClass == D3D11_INPUT_PER_INSTANCE_DATA) {
            layout->instanced_slots |= 1u << element->InputSlot;
            layout->divisors[element->InputSlot] = element->InstanceDataStepRate;
        }
        return true;
    }
    return false;
}

bool dxgi_match_vertex_inputs(const struct vertex_declaration *declaration, const struct shader_signature *inputs,
                              struct gpu_vertex_desc *layout, struct layout_error *error)
{
    *layout = (struct gpu_vertex_desc){0};
    for (uint32_t i = 0; i < inputs->count; i++) {
        const struct shader_element *input = &inputs->elements[i];

        if (!is_system_generated(input) && input->register_index < GPU_VERTEX_ATTRIBUTES &&
            !match_input(declaration, input, layout))
            return dxgi_layout_error(error, ERR_LAYOUT_ELEMENT_MISSING, "%s %u", input->semantic,
                                     input->semantic_index);
    }
    return true;
}
