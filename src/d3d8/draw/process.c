/* ProcessVertices: runs the ordinary vertex shader on the GPU, and reads the results back through stream output. */
#include "d3d8/draw/draw.h"

#include "base/log.h"
#include "d3d8/device.h"
#include "d3d8/resource/buffer.h"
#include "d3d8/state/shader.h"

struct processed {
    row position, colours[2], fog_and_size, coordinates[LEGACY_STAGES];
};

/* Creates the stream-output geometry shader, whose inputs match any vertex shader that writes all texture stages. */
static struct gpu_shader *create_stream_output_shader(struct device *device)
{
    struct shader_stream_element elements[sizeof(struct processed) / sizeof(row)];
    const struct shader_stream_output output = {elements, COUNT_OF(elements), {sizeof(struct processed)}, UINT32_MAX};
    const uint8_t first_registers[] = {VARYING_POSITION, VARYING_COLOURS, VARYING_COLOURS + 1};
    struct gpu_shader_desc desc = {.stream_output = &output};
    struct gpu_shader *shader = NULL;

    for (unsigned i = 0; i < COUNT_OF(elements); i++) {
        uint8_t number =
            i < COUNT_OF(first_registers) ? first_registers[i] : VARYING_FOG + i - COUNT_OF(first_registers);

        elements[i] =
            (struct shader_stream_element){.register_index = number, .component_count = 4, .offset = i * sizeof(row)};
    }
    if (shader_fixed_function(SHADER_VERTEX, false, &desc.program) == SHADER_OK)
        gpu_shader_create(device->gpu, &desc, &shader);
    return shader;
}

static HRESULT capture_vertices(struct device *device, UINT first, UINT count, struct gpu_buffer *results,
                                struct gpu_buffer *counter)
{
    struct draw_state *draw = &device->draw;

    /* The destination may need every texture coordinate, so prepare again with all stages enabled. */
    HRESULT result = draw_prepare(device, D3DPT_POINTLIST, DIRTY_INDICES);
    if (FAILED(result))
        return result;
    draw->stages = LEGACY_STAGES;
    device->dirty |= DIRTY_VERTEX_KEY;
    result = draw_prepare(device, D3DPT_POINTLIST, DIRTY_INDICES);
    device->dirty |= DIRTY_PIXEL_KEY;
    if (FAILED(result))
        return result;

    gpu_bind_shader(device->recorder, SHADER_GEOMETRY, draw->stream_output_shader);
    gpu_record_counter(device->recorder, counter, 0);
    gpu_bind_so_target(device->recorder, 0, results, counter);
    gpu_draw(device->recorder, count, 1, first, 0);
    gpu_bind_so_target(device->recorder, 0, NULL, NULL);
    gpu_bind_shader(device->recorder, SHADER_GEOMETRY, NULL);
    return D3D_OK;
}

static D3DCOLOR pack_colour(row colour, float alpha)
{
    row scaled = (row){colour[0], colour[1], colour[2], alpha} * 255 + 0.5f;

    return D3DCOLOR_RGBA((DWORD)scaled[0], (DWORD)scaled[1], (DWORD)scaled[2], (DWORD)scaled[3]);
}

static row to_screen(const D3DVIEWPORT8 *viewport, row clip)
{
    float rhw = 1 / clip[3];

    return (row){(float)viewport->X + (1 + clip[0] * rhw) * (float)viewport->Width / 2,
                 (float)viewport->Y + (1 - clip[1] * rhw) * (float)viewport->Height / 2,
                 viewport->MinZ + clip[2] * rhw * (viewport->MaxZ - viewport->MinZ), rhw};
}

static void store_vertex(const struct device *device, const struct vertex_format *format, uint32_t wanted,
                         const struct processed *vertex, BYTE *out)
{
    bool has_fog = device->state.render[D3DRS_FOGENABLE] && !device->state.render[D3DRS_FOGTABLEMODE];

    for_each_bit (number, format->present & wanted) {
        const struct vertex_element *element = &format->elements[number];
        row value = {vertex->fog_and_size[1]};

        if (number == D3DVSDE_DIFFUSE || number == D3DVSDE_SPECULAR) {
            row colour = vertex->colours[number == D3DVSDE_SPECULAR];
            D3DCOLOR packed =
                pack_colour(colour, number == D3DVSDE_SPECULAR && has_fog ? vertex->fog_and_size[0] : colour[3]);

            memcpy(out + element->offset, &packed, sizeof(packed));
            continue;
        }
        if (number == D3DVSDE_POSITION)
            value = to_screen(&device->state.viewport, vertex->position);
        else if (number >= D3DVSDE_TEXCOORD0)
            value = vertex->coordinates[number - D3DVSDE_TEXCOORD0];
        memcpy(out + element->offset, &value, vertex_element_length(element) * sizeof(float));
    }
}

/* With D3DPV_DONOTCOPYDATA, elements that vertex processing does not change are not written to the destination. */
static uint32_t wanted_elements(const struct device *device, DWORD flags)
{
    uint32_t wanted = 1 << D3DVSDE_POSITION;

    if (!(flags & D3DPV_DONOTCOPYDATA) || device->draw.vertex_shader->gpu)
        return ~(1u << D3DVSDE_NORMAL);
    if (device->state.render[D3DRS_LIGHTING])
        wanted |= 1 << D3DVSDE_DIFFUSE | 1 << D3DVSDE_SPECULAR;
    for (unsigned stage = 0; stage < LEGACY_STAGES; stage++) {
        const DWORD *state = device->state.stages[stage];

        if (state[D3DTSS_TEXTURETRANSFORMFLAGS] || state[D3DTSS_TEXCOORDINDEX] >> 16)
            wanted |= 1u << (D3DVSDE_TEXCOORD0 + stage);
    }
    return wanted;
}

static HRESULT read_back_vertices(struct device *device, struct gpu_buffer *results, const struct vertex_format *format,
                                  struct buffer *to, UINT first, DWORD flags)
{
    UINT count = results->size / sizeof(struct processed);
    struct processed *vertices;
    BYTE *out;
    HRESULT result = d3d8_result(gpu_map(device->recorder, results, 0, (void **)&vertices));

    if (FAILED(result))
        return result;
    result = buffer_Lock(to, first * format->size, count * format->size, &out, 0);
    for (UINT i = 0; SUCCEEDED(result) && i < count; i++)
        store_vertex(device, format, wanted_elements(device, flags), &vertices[i], out + i * format->size);
    if (SUCCEEDED(result))
        buffer_Unlock(to);
    gpu_unmap(device->recorder, results);
    return result;
}

static bool create_buffer(struct device *device, uint64_t size, uint32_t uses, enum gpu_memory memory,
                          struct gpu_buffer **buffer)
{
    return gpu_buffer_create(device->gpu, &(struct gpu_buffer_desc){size, uses, memory}, buffer) == VK_SUCCESS;
}

static HRESULT STDMETHODCALLTYPE device_ProcessVertices(IDirect3DDevice8 *iface, UINT first, UINT first_out, UINT count,
                                                        IDirect3DVertexBuffer8 *destination, DWORD flags)
{
    ENTER_DEVICE(iface);
    struct buffer *to = (struct buffer *)destination;
    uint64_t size = (uint64_t)count * sizeof(struct processed);
    struct gpu_buffer *results = NULL, *counter = NULL, *copy = NULL;
    struct vertex_format format;

    fvf_read(to ? to->layout : 0, &format);
    if (!to || !format.is_transformed || !range_fits(first_out, count, to->resource.size / format.size))
        return reject(PROCESS_TARGET);
    if (!count)
        return D3D_OK;
    if (adapter_highest_level(&device->adapter->capabilities, ADAPTER_DIRECT3D_11) < LEVEL_10_0) {
        log_unimplemented("ProcessVertices on a device without stream output");
        return D3DERR_INVALIDCALL;
    }
    if (!device->draw.stream_output_shader)
        device->draw.stream_output_shader = create_stream_output_shader(device);

    bool ready = device->draw.stream_output_shader &&
                 create_buffer(device, size, GPU_USE_STREAM_OUTPUT, GPU_MEMORY_DEVICE, &results) &&
                 create_buffer(device, sizeof(uint32_t), GPU_USE_STREAM_OUTPUT, GPU_MEMORY_DEVICE, &counter) &&
                 create_buffer(device, size, 0, GPU_MEMORY_CACHED, &copy);
    HRESULT result = ready ? capture_vertices(device, first, count, results, counter) : E_OUTOFMEMORY;
    if (SUCCEEDED(result)) {
        gpu_record_copy_buffer(device->recorder, copy, 0, results, 0, size);
        result = read_back_vertices(device, copy, &format, to, first_out, flags);
    }
    draw_release(device, copy);
    draw_release(device, results);
    draw_release(device, counter);
    return result;
}

void add_process_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(ProcessVertices);
}
