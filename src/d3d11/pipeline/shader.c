/* Checks bytecode against the stage and the feature level, and hands it to gpu/, which compiles in the background. */
#include "d3d11/pipeline/shader.h"

#include "base/memory.h"
#include "d3d11/device.h"
#include "d3d11/pipeline/input_layout.h"
#include "d3d11/pipeline/class_linkage.h"

static void destroy(struct com_object *object)
{
    struct d3d11_shader *shader = (struct d3d11_shader *)object;
    struct d3d11_class_linkage *linkage = shader->linkage;

    d3d11_free_class_variants(shader);
    memory_free(shader->stream_output);
    d3d11_child_free_with_gpu(object);
    if (linkage)
        com_release_internal(&linkage->child.com);
}

/* The six shader interfaces add no methods to ID3D11DeviceChild, so they share a vtable. */
static const ID3D11DeviceChildVtbl vtable = {D3D11_CHILD_METHODS};

static const struct d3d11_class classes[SHADER_STAGE_COUNT] = {
    D3D11_CLASS(KIND_VERTEX_SHADER, &vtable, destroy, {&IID_ID3D11VertexShader, 0}),
    D3D11_CLASS(KIND_HULL_SHADER, &vtable, destroy, {&IID_ID3D11HullShader, 0}),
    D3D11_CLASS(KIND_DOMAIN_SHADER, &vtable, destroy, {&IID_ID3D11DomainShader, 0}),
    D3D11_CLASS(KIND_GEOMETRY_SHADER, &vtable, destroy, {&IID_ID3D11GeometryShader, 0}),
    D3D11_CLASS(KIND_PIXEL_SHADER, &vtable, destroy, {&IID_ID3D11PixelShader, 0}),
    D3D11_CLASS(KIND_COMPUTE_SHADER, &vtable, destroy, {&IID_ID3D11ComputeShader, 0}),
};

struct request {
    struct d3d11_device *device;
    enum shader_stage stage;
    const struct so_declaration *stream_output; /* optional */
    struct d3d11_class_linkage *linkage;
};

static bool matches_stage(const struct request *request, enum shader_stage stage)
{
    return stage == request->stage || (request->stream_output && (stage == SHADER_VERTEX || stage == SHADER_DOMAIN));
}

static HRESULT check_program(const struct request *request, const struct shader_info *info)
{
    struct d3d11_device *device = request->device;
    UINT model = info->major << 4 | info->minor;

    if (model < 0x40 || !matches_stage(request, info->stage))
        return reject_with(device, SHADER_STAGE_WRONG, "%s", d3d11_kind_name(classes[request->stage].kind));
    if (model > device->limits->shader_model)
        return reject_with(device, SHADER_MODEL_TOO_HIGH, "%u.%u", info->major, info->minor);
    if (device->limits->level < D3D_FEATURE_LEVEL_10_0 && (!info->has_level_9 || request->stream_output))
        return reject(device, SHADER_NOT_LEVEL_9);
    if (info->required_features && info->required_features & ~d3d11_shader_features(device))
        return reject_with(device, SHADER_FEATURE_ABSENT, "%#llx",
                           (unsigned long long)(info->required_features & ~d3d11_shader_features(device)));
    if (info->interface_count && !request->linkage)
        return reject(device, SHADER_LINKAGE_MISSING);
    return S_OK;
}

/* Takes ownership of `program`. */
static HRESULT create_object(const struct request *request, struct shader_program *program,
                             const struct so_layout *stream_output, struct d3d11_shader **out)
{
    struct d3d11_device *device = request->device;
    struct d3d11_shader *shader = d3d11_child_create(device, &classes[request->stage], sizeof(*shader));

    if (!shader) {
        shader_free(program);
        return reject(device, OUT_OF_MEMORY);
    }
    shader->program = program;
    shader->interface_count = shader_info(program)->interface_count;
    shader->so_buffers = stream_output ? stream_output->buffers : 0;
    list_init(&shader->variants);
    shader->linkage = request->linkage;
    if (shader->linkage)
        com_add_ref_internal(&shader->linkage->child.com);

    struct gpu_shader_desc desc = {.program = program, .stream_output = stream_output ? &stream_output->output : NULL};
    VkResult result = gpu_shader_create(device->gpu, &desc, (struct gpu_shader **)&shader->child.gpu);
    if (result == VK_ERROR_INITIALIZATION_FAILED) {
        com_release(shader);
        return reject_with(device, SHADER_MALFORMED_CODE, "it uses a register that does not exist");
    }
    if (result == VK_SUCCESS && stream_output && shader->interface_count) {
        shader->stream_output = memory_copy_of(stream_output, sizeof(*stream_output));
        if (shader->stream_output)
            shader->stream_output->output.elements = shader->stream_output->elements;
        else
            result = VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    return d3d11_finish_creation(&shader->child, result, out);
}

static HRESULT create(const struct request *request, const void *code, SIZE_T size, struct d3d11_shader **out)
{
    struct so_layout layout;
    struct shader_program *program;
    struct shader_error error;

    d3d11_clear_output(out);
    if (!code)
        return reject_with(request->device, SHADER_MALFORMED_CODE, "it is NULL");

    enum shader_result parsed = shader_parse(code, size, &program, &error);
    if (parsed == SHADER_OUT_OF_MEMORY)
        return reject(request->device, OUT_OF_MEMORY);
    if (parsed != SHADER_OK)
        return reject_with(request->device, SHADER_MALFORMED_CODE, "%s", error.message);

    HRESULT result = check_program(request, shader_info(program));
    struct layout_error so_error;
    if (SUCCEEDED(result) && request->stream_output &&
        !dxgi_build_so_layout(request->stream_output, shader_info(program), request->device->limits->level, &layout,
                              &so_error))
        result = d3d11_reject_layout(request->device, &so_error);
    if (FAILED(result) || !out) {
        shader_free(program);
        return FAILED(result) ? result : S_FALSE;
    }
    return create_object(request, program, request->stream_output ? &layout : NULL, out);
}

#define DEFINE_CREATE_SHADER(name, stage) \
    D3D11_DECLARE_CREATE_SHADER(name) \
    { \
        return create(&(struct request){device, stage, NULL, linkage}, code, size, out); \
    }

DEFINE_CREATE_SHADER(CreateVertexShader, SHADER_VERTEX)
DEFINE_CREATE_SHADER(CreateHullShader, SHADER_HULL)
DEFINE_CREATE_SHADER(CreateDomainShader, SHADER_DOMAIN)
DEFINE_CREATE_SHADER(CreateGeometryShader, SHADER_GEOMETRY)
DEFINE_CREATE_SHADER(CreatePixelShader, SHADER_PIXEL)
DEFINE_CREATE_SHADER(CreateComputeShader, SHADER_COMPUTE)

HRESULT STDMETHODCALLTYPE d3d11_CreateGeometryShaderWithStreamOutput(
    struct d3d11_device *device, const void *code, SIZE_T size, const D3D11_SO_DECLARATION_ENTRY *entries,
    UINT entry_count, const UINT *strides, UINT stride_count, UINT rasterised_stream,
    struct d3d11_class_linkage *linkage, struct d3d11_shader **out)
{
    const struct so_declaration stream_output = {entries, entry_count, strides, stride_count, rasterised_stream};

    return create(&(struct request){device, SHADER_GEOMETRY, &stream_output, linkage}, code, size, out);
}
