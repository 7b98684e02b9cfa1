/* Input layouts: Windows' rules for the elements, and their match with a shader's input signature. */
#include "d3d11/pipeline/input_layout.h"

#include "base/text.h"
#include "d3d11/device.h"
#include "gpu/pipeline/shader.h"
#include "gpu/pipeline/state.h"

enum { MOST_ELEMENTS = GPU_VERTEX_ATTRIBUTES };

struct plan {
    struct d3d11_device *device;
    const D3D11_INPUT_ELEMENT_DESC *elements;
    UINT count, offsets[MOST_ELEMENTS];
    struct slot {
        const D3D11_INPUT_ELEMENT_DESC *first;
        UINT end; /* of its latest element */
    } slots[GPU_VERTEX_SLOTS];
    struct gpu_vertex_desc gpu;
};

static HRESULT check_stepping(struct plan *plan, UINT index)
{
    const D3D11_INPUT_ELEMENT_DESC *element = &plan->elements[index];
    struct slot *slot = &plan->slots[element->InputSlot];

    if ((UINT)element->InputSlotClass > D3D11_INPUT_PER_INSTANCE_DATA ||
        (element->InputSlotClass == D3D11_INPUT_PER_VERTEX_DATA && element->InstanceDataStepRate))
        return reject_with(plan->device, LAYOUT_STEP_INVALID, "element %u", index);
    if (!slot->first)
        slot->first = element;
    if (element->InputSlotClass != slot->first->InputSlotClass ||
        element->InstanceDataStepRate != slot->first->InstanceDataStepRate)
        return reject_with(plan->device, LAYOUT_STEP_CHANGES, "element %u", index);
    return S_OK;
}

static HRESULT place_element(struct plan *plan, UINT index)
{
    const D3D11_INPUT_ELEMENT_DESC *element = &plan->elements[index];

    if (!element->SemanticName)
        return reject_with(plan->device, LAYOUT_SEMANTIC_NULL, "element %u", index);
    if (!(d3d11_format_support(plan->device, element->Format) & D3D11_FORMAT_SUPPORT_IA_VERTEX_BUFFER))
        return reject_with(plan->device, LAYOUT_FORMAT_INVALID, "element %u, format %u", index, element->Format);
    if (element->InputSlot >= plan->device->limits->vertex_slots)
        return reject_with(plan->device, LAYOUT_SLOT_INVALID, "element %u, slot %u", index, element->InputSlot);

    struct slot *slot = &plan->slots[element->InputSlot];
    UINT size = gpu_format(element->Format)->block_size, alignment = MIN(size, 4), offset = element->AlignedByteOffset;
    if (offset == D3D11_APPEND_ALIGNED_ELEMENT)
        offset = align_up(slot->end, alignment);
    if (offset % alignment || !range_fits(offset, size, D3D11_REQ_MULTI_ELEMENT_STRUCTURE_SIZE_IN_BYTES))
        return reject_with(plan->device, LAYOUT_OFFSET_INVALID, "element %u, offset %u", index, offset);
    plan->offsets[index] = offset;
    slot->end = offset + size;
    return check_stepping(plan, index);
}

/* Windows goes by the name, whatever stage the signature is of. */
static bool is_generated(const struct shader_element *input)
{
    return text_equals(input->semantic, "SV_VertexID") || text_equals(input->semantic, "SV_InstanceID");
}

static HRESULT feed_input(struct plan *plan, const struct shader_element *input)
{
    for (UINT i = 0; i < plan->count; i++) {
        const D3D11_INPUT_ELEMENT_DESC *element = &plan->elements[i];

        if (element->SemanticIndex != input->semantic_index || !text_equals(element->SemanticName, input->semantic))
            continue;
        plan->gpu.attributes[input->register_index] =
            (struct gpu_attribute){.format = element->Format, .slot = element->InputSlot, .offset = plan->offsets[i]};
        if (element->InputSlotClass == D3D11_INPUT_PER_INSTANCE_DATA) {
            plan->gpu.instanced_slots |= 1u << element->InputSlot;
            plan->gpu.divisors[element->InputSlot] = element->InstanceDataStepRate;
        }
        return S_OK;
    }
    return reject_with(plan->device, LAYOUT_ELEMENT_MISSING, "%s %u", input->semantic, input->semantic_index);
}

static HRESULT match_signature(struct plan *plan, const void *code, SIZE_T size)
{
    struct shader_signature inputs;
    struct shader_error error = {"it is NULL"};
    enum shader_result parsed = code ? shader_parse_inputs(code, size, &inputs, &error) : SHADER_MALFORMED;
    HRESULT result = S_OK;

    if (parsed == SHADER_OUT_OF_MEMORY)
        return reject(plan->device, OUT_OF_MEMORY);
    if (parsed != SHADER_OK)
        return reject_with(plan->device, LAYOUT_SIGNATURE_MALFORMED, "%s", error.message);
    for (uint32_t i = 0; i < inputs.count && SUCCEEDED(result); i++) {
        if (!is_generated(&inputs.elements[i]) && inputs.elements[i].register_index < GPU_VERTEX_ATTRIBUTES)
            result = feed_input(plan, &inputs.elements[i]);
    }
    const struct gpu_vertex_layout *layout =
        SUCCEEDED(result) ? gpu_vertex_layout(plan->device->gpu, &plan->gpu) : NULL;
    if (layout)
        gpu_foresee_layout(plan->device->gpu, layout, &inputs);
    memory_free((void *)inputs.elements);
    return result;
}

static void summarise(struct d3d11_input_layout *layout, const struct gpu_vertex_desc *desc)
{
    layout->instanced_slots = desc->instanced_slots;
    for (unsigned i = 0; i < GPU_VERTEX_ATTRIBUTES; i++) {
        const struct gpu_attribute *attribute = &desc->attributes[i];

        if (!attribute->format)
            continue;
        uint16_t end = attribute->offset + gpu_format(attribute->format)->block_size;
        layout->locations |= 1u << i;
        layout->slots |= 1u << attribute->slot;
        layout->slot_sizes[attribute->slot] = MAX(layout->slot_sizes[attribute->slot], end);
    }
}

static const ID3D11InputLayoutVtbl vtable = {D3D11_CHILD_METHODS};
static const struct d3d11_class layout_class =
    D3D11_CLASS(KIND_INPUT_LAYOUT, &vtable, d3d11_child_free, {&IID_ID3D11InputLayout, 0});

HRESULT STDMETHODCALLTYPE d3d11_CreateInputLayout(struct d3d11_device *device, const D3D11_INPUT_ELEMENT_DESC *elements,
                                                  UINT count, const void *code, SIZE_T size,
                                                  struct d3d11_input_layout **out)
{
    struct plan plan = {.device = device, .elements = elements, .count = count};
    HRESULT result = S_OK;

    d3d11_clear_output(out);
    if (!elements)
        return reject(device, DESC_MISSING);
    if (count > device->limits->vertex_slots)
        return reject_with(device, LAYOUT_TOO_MANY_ELEMENTS, "%u", count);
    for (UINT i = 0; i < count && SUCCEEDED(result); i++)
        result = place_element(&plan, i);
    if (SUCCEEDED(result))
        result = match_signature(&plan, code, size);
    if (FAILED(result) || !out)
        return FAILED(result) ? result : S_FALSE;

    struct d3d11_input_layout *layout = d3d11_child_create(device, &layout_class, sizeof(*layout));
    if (!layout)
        return reject(device, OUT_OF_MEMORY);
    summarise(layout, &plan.gpu);
    layout->child.gpu = (void *)gpu_vertex_layout(device->gpu, &plan.gpu);
    return d3d11_finish_child(&layout->child, layout->child.gpu ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY, out);
}
