/* Input layouts. */
#include "d3d11/pipeline/input_layout.h"

#include "d3d11/device.h"
#include "gpu/pipeline/shader.h"

#define REFUSAL_FOR(name) [ERR_##name] = (name),

HRESULT d3d11_reject_layout(struct d3d11_device *device, const struct layout_error *layout_error)
{
    static const enum d3d11_refusal refusals[] = {LAYOUT_ERRORS(REFUSAL_FOR)};

    return reject_with(device, refusals[layout_error->kind], "%s", layout_error->details);
}

static HRESULT build_layout(struct d3d11_device *device, struct vertex_declaration *declaration, const void *code,
                            SIZE_T size, struct gpu_vertex_desc *layout)
{
    struct shader_error error = {"it is NULL"};
    struct shader_signature inputs;
    struct layout_error layout_error;

    for (UINT i = 0; i < declaration->count; i++) {
        if (!(d3d11_format_support(device, declaration->elements[i].Format) & D3D11_FORMAT_SUPPORT_IA_VERTEX_BUFFER))
            declaration->unsupported |= 1u << i;
    }
    if (!dxgi_compute_vertex_offsets(declaration, &layout_error))
        return d3d11_reject_layout(device, &layout_error);

    enum shader_result parsed = code ? shader_parse_inputs(code, size, &inputs, &error) : SHADER_MALFORMED;
    if (parsed == SHADER_OUT_OF_MEMORY)
        return reject(device, OUT_OF_MEMORY);
    if (parsed != SHADER_OK)
        return reject_with(device, LAYOUT_SIGNATURE_MALFORMED, "%s", error.message);
    bool matches = dxgi_match_vertex_inputs(declaration, &inputs, layout, &layout_error);
    const struct gpu_vertex_layout *interned = matches ? gpu_vertex_layout(device->gpu, layout) : NULL;
    if (interned)
        gpu_precompile_for_layout(device->gpu, interned, &inputs);
    memory_free((void *)inputs.elements);
    return matches ? S_OK : d3d11_reject_layout(device, &layout_error);
}

static void store_debug_info(struct d3d11_input_layout *layout, const struct gpu_vertex_desc *desc)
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
    struct vertex_declaration declaration = {elements, count, .slot_count = device->limits->vertex_slots};
    struct gpu_vertex_desc desc = {0};

    d3d11_clear_output(out);
    if (!elements)
        return reject(device, DESC_MISSING);
    if (count > device->limits->vertex_slots)
        return reject_with(device, LAYOUT_TOO_MANY_ELEMENTS, "%u", count);
    HRESULT result = build_layout(device, &declaration, code, size, &desc);
    if (FAILED(result) || !out)
        return FAILED(result) ? result : S_FALSE;

    struct d3d11_input_layout *layout = d3d11_child_create(device, &layout_class, sizeof(*layout));
    if (!layout)
        return reject(device, OUT_OF_MEMORY);
    store_debug_info(layout, &desc);
    layout->child.gpu = (void *)gpu_vertex_layout(device->gpu, &desc);
    return d3d11_finish_creation(&layout->child, layout->child.gpu ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY, out);
}
