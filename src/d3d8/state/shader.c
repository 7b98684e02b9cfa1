/* Creates, sets and deletes shaders, and sets their constants. */
#include "d3d8/state/shader.h"

#include "d3d8/state/access.h"

static void destroy(struct device *device, void *object)
{
    struct shader *shader = object;

    if (!shader)
        return;
    draw_release(device, shader->gpu);
    memory_free(shader->code);
    memory_free(shader->declaration);
    memory_free(shader);
}

void shaders_free(struct device *device)
{
    handle_table_free(&device->vertex_shaders, device, destroy);
    handle_table_free(&device->pixel_shaders, device, destroy);
    for (uint32_t i = 0; i < device->fvf_shaders.capacity; i++)
        destroy(device, device->fvf_shaders.slots[i].entry);
    table_free(&device->fvf_shaders);
}

struct shader *vertex_shader_find(struct device *device, DWORD handle)
{
    if (!handle || (handle & 1))
        return handle_find(&device->vertex_shaders, handle);

    struct shader *shader = table_find(&device->fvf_shaders, &handle, sizeof(handle));
    if (shader || !(shader = NEW(struct shader)))
        return shader;
    shader->fvf = handle;
    fvf_read(handle, &shader->format);
    if (table_insert(&device->fvf_shaders, shader, sizeof(handle)))
        return shader;
    memory_free(shader);
    return NULL;
}

static void scan_shader_resources(struct shader *shader)
{
    const struct shader_info *info = shader->info;

    for (const struct shader_resource *resource = info->resources; resource < info->resources + info->resource_count;
         resource++) {
        if (resource->kind == SHADER_CBV && resource->first == SLOT_REGISTERS)
            shader->registers_read = resource->static_size / sizeof(row);
        shader->indexes_registers |= resource->indexed;
        shader->uses_bumps |= resource->kind == SHADER_CBV && resource->first == SLOT_BUMP;
    }
    shader->stages_read = bit_width(info->input_locations >> VARYING_COORDINATES);
}

static HRESULT compile(struct device *device, struct shader *shader, const DWORD *code, enum shader_stage stage)
{
    struct shader_program *program;
    struct shader_error error;
    struct legacy_shader_info facts;
    enum shader_result parsed = shader_parse_legacy((const uint32_t *)code, stage, &program, &facts, &error);

    if (parsed != SHADER_OK)
        return parsed == SHADER_OUT_OF_MEMORY ? E_OUTOFMEMORY : reject_because(SHADER_INVALID, error.message);
    shader->code_size = facts.token_count * sizeof(*code);
    if (!shader->code)
        shader->code = memory_copy_of(code, shader->code_size);
    if (gpu_shader_create(device->gpu, &(struct gpu_shader_desc){.program = program}, &shader->gpu) != VK_SUCCESS ||
        !shader->code)
        return E_OUTOFMEMORY;
    shader->info = gpu_shader_info(shader->gpu);
    if (stage == SHADER_VERTEX && (shader->info->input_locations & ~shader->format.present))
        return reject_because(DECLARATION_INVALID, "the shader reads a register that it does not declare");
    scan_shader_resources(shader);
    return D3D_OK;
}

static void evict(struct device *device, struct shader *shader)
{
    if (!shader)
        return;
    draw_release(device, shader->gpu);
    shader->gpu = NULL;
    memset(shader->layouts, 0, sizeof(shader->layouts));
}

void shaders_evict(struct device *device)
{
    vector_for_each (shader, &device->vertex_shaders.objects)
        evict(device, *shader);
    vector_for_each (shader, &device->pixel_shaders.objects)
        evict(device, *shader);
    for (uint32_t i = 0; i < device->fvf_shaders.capacity; i++)
        evict(device, device->fvf_shaders.slots[i].entry);
}

static bool restore(struct device *device, const struct handle_table *table, enum shader_stage stage)
{
    vector_for_each (entry, &table->objects) {
        struct shader *shader = *entry;

        if (shader && shader->code && FAILED(compile(device, shader, shader->code, stage)))
            return false;
    }
    return true;
}

bool shaders_restore(struct device *device)
{
    return restore(device, &device->vertex_shaders, SHADER_VERTEX) &&
           restore(device, &device->pixel_shaders, SHADER_PIXEL);
}

static HRESULT declare(struct shader *shader, const DWORD *declaration, bool for_fixed_function)
{
    struct vertex_format *format = &shader->format;

    if (!declaration || !declaration_read(declaration, format))
        return reject(DECLARATION_INVALID);
    if (for_fixed_function && (format->present >> D3DVSDE_NORMAL & 1) &&
        format->elements[D3DVSDE_NORMAL].type != D3DVSDT_FLOAT3)
        return reject_because(DECLARATION_INVALID, "fixed function needs normals of three floats");
    shader->declaration = memory_copy_of(declaration, format->token_count * sizeof(*declaration));
    return shader->declaration ? D3D_OK : E_OUTOFMEMORY;
}

static HRESULT create(IDirect3DDevice8 *iface, enum shader_stage stage, const DWORD *declaration, const DWORD *code,
                      DWORD *handle)
{
    ENTER_DEVICE(iface);

    if (!handle)
        return reject(POINTER_MISSING);

    struct shader *shader = NEW(struct shader);
    HRESULT result = !shader ? E_OUTOFMEMORY : stage == SHADER_VERTEX ? declare(shader, declaration, !code) : D3D_OK;
    if (SUCCEEDED(result) && (code || stage == SHADER_PIXEL))
        result = compile(device, shader, code, stage);
    *handle = FAILED(result)
                  ? 0
                  : handle_add(stage == SHADER_VERTEX ? &device->vertex_shaders : &device->pixel_shaders, shader);
    if (*handle)
        return D3D_OK;
    destroy(device, shader);
    return FAILED(result) ? result : E_OUTOFMEMORY;
}

static HRESULT STDMETHODCALLTYPE device_CreateVertexShader(IDirect3DDevice8 *iface, const DWORD *declaration,
                                                           const DWORD *code, DWORD *handle, DWORD usage)
{
    return create(iface, SHADER_VERTEX, declaration, code, handle);
}

static HRESULT STDMETHODCALLTYPE device_CreatePixelShader(IDirect3DDevice8 *iface, const DWORD *code, DWORD *handle)
{
    return create(iface, SHADER_PIXEL, NULL, code, handle);
}

static HRESULT delete_from(struct device *device, struct handle_table *table, DWORD handle, DWORD *current)
{
    struct shader *shader = handle_remove(table, handle);

    if (!shader)
        return reject(HANDLE_UNKNOWN);
    if (*current == handle)
        *current = 0;
    device->dirty |= DIRTY_VERTEX_SHADER | DIRTY_PIXEL_KEY;
    destroy(device, shader);
    return D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_DeleteVertexShader(IDirect3DDevice8 *iface, DWORD handle)
{
    ENTER_DEVICE(iface);

    return delete_from(device, &device->vertex_shaders, handle, &device->state.vertex_shader);
}

static HRESULT STDMETHODCALLTYPE device_DeletePixelShader(IDirect3DDevice8 *iface, DWORD handle)
{
    ENTER_DEVICE(iface);

    return delete_from(device, &device->pixel_shaders, handle, &device->state.pixel_shader);
}

static HRESULT STDMETHODCALLTYPE device_SetVertexShader(IDirect3DDevice8 *iface, DWORD handle)
{
    ENTER_DEVICE(iface);
    const struct shader *shader = handle_find(&device->vertex_shaders, handle);

    if ((handle & 1) && !shader)
        return reject(HANDLE_UNKNOWN);

    HRESULT result = shader ? declaration_set_constants(device, shader->declaration) : D3D_OK;
    return FAILED(result) ? result : state_set(device, STATE_VERTEX_SHADER, 0, &handle);
}

static HRESULT STDMETHODCALLTYPE device_SetPixelShader(IDirect3DDevice8 *iface, DWORD handle)
{
    ENTER_DEVICE(iface);

    if (handle && !handle_find(&device->pixel_shaders, handle))
        return reject(HANDLE_UNKNOWN);
    return state_set(device, STATE_PIXEL_SHADER, 0, &handle);
}

static HRESULT STDMETHODCALLTYPE device_GetVertexShader(IDirect3DDevice8 *iface, DWORD *handle)
{
    return state_get(iface, STATE_VERTEX_SHADER, 0, handle);
}

static HRESULT STDMETHODCALLTYPE device_GetPixelShader(IDirect3DDevice8 *iface, DWORD *handle)
{
    return state_get(iface, STATE_PIXEL_SHADER, 0, handle);
}

static HRESULT copy_tokens(const struct shader *shader, bool of_declaration, void *data, DWORD *size)
{
    if (!shader || !size)
        return reject(HANDLE_UNKNOWN);

    DWORD needed = of_declaration ? shader->format.token_count * sizeof(DWORD) : shader->code_size;
    if (!data)
        *size = needed;
    else if (*size < needed)
        return reject(BUFFER_TOO_SMALL);
    else if (needed)
        memcpy(data, of_declaration ? shader->declaration : shader->code, needed);
    return D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_GetVertexShaderDeclaration(IDirect3DDevice8 *iface, DWORD handle, void *data,
                                                                   DWORD *size)
{
    ENTER_DEVICE(iface);

    return copy_tokens(handle_find(&device->vertex_shaders, handle), true, data, size);
}

static HRESULT STDMETHODCALLTYPE device_GetVertexShaderFunction(IDirect3DDevice8 *iface, DWORD handle, void *data,
                                                                DWORD *size)
{
    ENTER_DEVICE(iface);

    return copy_tokens(handle_find(&device->vertex_shaders, handle), false, data, size);
}

static HRESULT STDMETHODCALLTYPE device_GetPixelShaderFunction(IDirect3DDevice8 *iface, DWORD handle, void *data,
                                                               DWORD *size)
{
    ENTER_DEVICE(iface);

    return copy_tokens(handle_find(&device->pixel_shaders, handle), false, data, size);
}

/* Constants */

static bool is_register_range_valid(enum state_kind kind, DWORD first, DWORD count)
{
    return range_fits(first, count, kind == STATE_VERTEX_REGISTER ? LEGACY_VERTEX_CONSTANTS : LEGACY_PIXEL_CONSTANTS);
}

ALWAYS_INLINE HRESULT set_registers(IDirect3DDevice8 *iface, enum state_kind kind, DWORD first, const row *rows,
                                    DWORD count)
{
    ENTER_DEVICE(iface);
    HRESULT result = rows && is_register_range_valid(kind, first, count) ? D3D_OK : reject(INDEX_RANGE);

    for (DWORD i = 0; i < count && SUCCEEDED(result); i++)
        result = state_set(device, kind, first + i, &rows[i]);
    return result;
}

static HRESULT get_registers(IDirect3DDevice8 *iface, enum state_kind kind, DWORD first, row *rows, DWORD count)
{
    HRESULT result = rows && is_register_range_valid(kind, first, count) ? D3D_OK : reject(INDEX_RANGE);

    for (DWORD i = 0; i < count && SUCCEEDED(result); i++)
        result = state_get(iface, kind, first + i, &rows[i]);
    return result;
}

static HRESULT STDMETHODCALLTYPE device_SetVertexShaderConstant(IDirect3DDevice8 *iface, DWORD first, const void *data,
                                                                DWORD count)
{
    return set_registers(iface, STATE_VERTEX_REGISTER, first, data, count);
}

static HRESULT STDMETHODCALLTYPE device_GetVertexShaderConstant(IDirect3DDevice8 *iface, DWORD first, void *data,
                                                                DWORD count)
{
    return get_registers(iface, STATE_VERTEX_REGISTER, first, data, count);
}

static HRESULT STDMETHODCALLTYPE device_SetPixelShaderConstant(IDirect3DDevice8 *iface, DWORD first, const void *data,
                                                               DWORD count)
{
    return set_registers(iface, STATE_PIXEL_REGISTER, first, data, count);
}

static HRESULT STDMETHODCALLTYPE device_GetPixelShaderConstant(IDirect3DDevice8 *iface, DWORD first, void *data,
                                                               DWORD count)
{
    return get_registers(iface, STATE_PIXEL_REGISTER, first, data, count);
}

void add_shader_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(CreateVertexShader);
    METHOD(CreatePixelShader);
    METHOD(DeleteVertexShader);
    METHOD(DeletePixelShader);
    METHOD(SetVertexShader);
    METHOD(SetPixelShader);
    METHOD(GetVertexShader);
    METHOD(GetPixelShader);
    METHOD(GetVertexShaderDeclaration);
    METHOD(GetVertexShaderFunction);
    METHOD(GetPixelShaderFunction);
    METHOD(SetVertexShaderConstant);
    METHOD(GetVertexShaderConstant);
    METHOD(SetPixelShaderConstant);
    METHOD(GetPixelShaderConstant);
}
