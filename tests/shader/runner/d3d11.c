/* Runs a shader test on Direct3D 11. Every resource is bound to every stage. */
#include "shader/runner/shader_test.h"

#include <d3d11.h>

enum { MAX_SLOTS = 8, MAX_SUBRESOURCES = 32 };

static ID3D11Device *device;
static ID3D11DeviceContext *context;

struct bindings {
    ID3D11Resource *resources[MAX_RESOURCES];
    ID3D11Buffer *constants[MAX_SLOTS], *streams[4];
    ID3D11ShaderResourceView *srvs[MAX_SLOTS];
    ID3D11SamplerState *samplers[MAX_SLOTS];
    ID3D11UnorderedAccessView *uavs[MAX_SLOTS];
    ID3D11RenderTargetView *rtvs[MAX_SLOTS];
    ID3D11DepthStencilView *depth;
    UINT counters[MAX_SLOTS], rtv_count;
    D3D11_VIEWPORT viewport;
};

void close_d3d11(void)
{
    release(context);
    release(device);
    context = NULL;
    device = NULL;
}

static UINT bind_flags(const struct resource *resource)
{
    static const UINT flags[] = {
        ['b'] = D3D11_BIND_CONSTANT_BUFFER, ['t'] = D3D11_BIND_SHADER_RESOURCE, ['u'] = D3D11_BIND_UNORDERED_ACCESS,
        ['r'] = D3D11_BIND_RENDER_TARGET,   ['z'] = D3D11_BIND_DEPTH_STENCIL,   ['o'] = D3D11_BIND_STREAM_OUTPUT};

    return flags[(int)resource->kind] | (resource->samples > 1 && resource->kind == 't' ? D3D11_BIND_RENDER_TARGET : 0);
}

/* Computes the data pointer and pitches of each subresource, and returns their number. */
static unsigned lay_out(const struct resource *resource, D3D11_SUBRESOURCE_DATA *parts)
{
    bool is_volume = resource->dimension == SHADER_3D;
    unsigned count = resource->levels * (is_volume ? 1 : resource->depth);
    const uint8_t *data = (const uint8_t *)resource->data;

    REQUIRE(count <= MAX_SUBRESOURCES);
    for (unsigned i = 0; i < count; i++) {
        unsigned level = i % resource->levels,
                 row = level_extent(resource->width, level) * resource->format->channels * 4;

        parts[i] = (D3D11_SUBRESOURCE_DATA){data, row, row * level_extent(resource->height, level)};
        data += (size_t)parts[i].SysMemSlicePitch * (is_volume ? level_extent(resource->depth, level) : 1);
    }
    return count;
}

static ID3D11Resource *create_resource(const struct resource *resource, bool staging)
{
    D3D11_SUBRESOURCE_DATA parts[MAX_SUBRESOURCES],
        *data = resource->samples > 1 || resource->kind == 'z' ? NULL : parts;
    D3D11_USAGE usage = staging ? D3D11_USAGE_STAGING : D3D11_USAGE_DEFAULT;
    UINT bind = staging ? 0 : bind_flags(resource), access = staging ? D3D11_CPU_ACCESS_READ : 0, flags = 0;
    DXGI_FORMAT format = resource->kind == 'z' ? DXGI_FORMAT_D32_FLOAT : resource->format->dxgi;
    UINT width = resource->width, height = resource->height, depth = resource->depth, levels = resource->levels;
    void *created = NULL;

    lay_out(resource, parts);
    if (resource->dimension == SHADER_RAW_BUFFER && bind & (D3D11_BIND_SHADER_RESOURCE | D3D11_BIND_UNORDERED_ACCESS))
        flags = resource->stride ? D3D11_RESOURCE_MISC_BUFFER_STRUCTURED : D3D11_RESOURCE_MISC_BUFFER_ALLOW_RAW_VIEWS;
    if (resource->dimension >= SHADER_CUBE)
        flags = D3D11_RESOURCE_MISC_TEXTURECUBE;

    const D3D11_BUFFER_DESC buffer = {resource->words * 4, usage, bind, access, flags, resource->stride};
    const D3D11_TEXTURE1D_DESC line = {width, levels, depth, format, usage, bind, access, flags};
    const D3D11_TEXTURE2D_DESC plane = {width, height, levels, depth, format, {resource->samples, 0},
                                        usage, bind,   access, flags};
    const D3D11_TEXTURE3D_DESC volume = {width, height, depth, levels, format, usage, bind, access, flags};

    if (resource->dimension <= SHADER_TYPED_BUFFER)
        REQUIRE_OK(ID3D11Device_CreateBuffer(device, &buffer, data, (ID3D11Buffer **)&created));
    else if (resource->dimension <= SHADER_1D_ARRAY)
        REQUIRE_OK(ID3D11Device_CreateTexture1D(device, &line, data, (ID3D11Texture1D **)&created));
    else if (resource->dimension == SHADER_3D)
        REQUIRE_OK(ID3D11Device_CreateTexture3D(device, &volume, data, (ID3D11Texture3D **)&created));
    else
        REQUIRE_OK(ID3D11Device_CreateTexture2D(device, &plane, data, (ID3D11Texture2D **)&created));
    return created;
}

static void create_srv(const struct resource *resource, ID3D11Resource *object, ID3D11ShaderResourceView **view)
{
    D3D11_SHADER_RESOURCE_VIEW_DESC desc = {buffer_format(resource), D3D11_SRV_DIMENSION_BUFFEREX,
                                            .BufferEx = {0, buffer_elements(resource), 0}};
    ID3D11RenderTargetView *target;

    if (desc.Format == DXGI_FORMAT_R32_TYPELESS)
        desc.BufferEx.Flags = D3D11_BUFFEREX_SRV_FLAG_RAW;
    REQUIRE_OK(ID3D11Device_CreateShaderResourceView(device, object,
                                                     resource->dimension <= SHADER_TYPED_BUFFER ? &desc : NULL, view));
    if (resource->samples > 1) {
        REQUIRE_OK(ID3D11Device_CreateRenderTargetView(device, object, NULL, &target));
        ID3D11DeviceContext_ClearRenderTargetView(context, target, (const float *)resource->data);
        release(target);
    }
}

static void create_uav(const struct resource *resource, ID3D11Resource *object, ID3D11UnorderedAccessView **view)
{
    D3D11_UNORDERED_ACCESS_VIEW_DESC desc = {buffer_format(resource), D3D11_UAV_DIMENSION_BUFFER,
                                             .Buffer = {0, buffer_elements(resource), 0}};

    if (desc.Format == DXGI_FORMAT_R32_TYPELESS || resource->has_counter)
        desc.Buffer.Flags = resource->has_counter ? D3D11_BUFFER_UAV_FLAG_COUNTER : D3D11_BUFFER_UAV_FLAG_RAW;
    REQUIRE_OK(ID3D11Device_CreateUnorderedAccessView(device, object,
                                                      resource->dimension <= SHADER_TYPED_BUFFER ? &desc : NULL, view));
}

static void create_sampler(const struct resource *resource, ID3D11SamplerState **sampler)
{
    const D3D11_SAMPLER_DESC desc = {
        .Filter = (resource->linear ? D3D11_FILTER_MIN_MAG_MIP_LINEAR : 0) |
                  (resource->compares ? D3D11_FILTER_COMPARISON_MIN_MAG_MIP_POINT : 0),
        .AddressU = D3D11_TEXTURE_ADDRESS_CLAMP,
        .AddressV = D3D11_TEXTURE_ADDRESS_CLAMP,
        .AddressW = D3D11_TEXTURE_ADDRESS_CLAMP,
        .ComparisonFunc = D3D11_COMPARISON_LESS,
        .MaxLOD = D3D11_FLOAT32_MAX,
    };

    REQUIRE_OK(ID3D11Device_CreateSamplerState(device, &desc, sampler));
}

static void add_resource(struct bindings *bindings, const struct resource *resource, ID3D11Resource *object)
{
    unsigned slot = resource->slot;

    if (resource->kind == 'r' || resource->kind == 'z')
        bindings->viewport = (D3D11_VIEWPORT){0, 0, (float)resource->width, (float)resource->height, 0, 1};
    switch (resource->kind) {
    case 'b':
        bindings->constants[slot] = (ID3D11Buffer *)object;
        break;
    case 'o':
        bindings->streams[slot] = (ID3D11Buffer *)object;
        break;
    case 't':
        create_srv(resource, object, &bindings->srvs[slot]);
        break;
    case 'u':
        create_uav(resource, object, &bindings->uavs[slot]);
        bindings->counters[slot] = resource->counter;
        break;
    case 'r':
        REQUIRE_OK(ID3D11Device_CreateRenderTargetView(device, object, NULL, &bindings->rtvs[slot]));
        bindings->rtv_count = MAX(bindings->rtv_count, slot + 1);
        break;
    case 'z':
        REQUIRE_OK(ID3D11Device_CreateDepthStencilView(device, object, NULL, &bindings->depth));
        ID3D11DeviceContext_ClearDepthStencilView(context, bindings->depth, D3D11_CLEAR_DEPTH, 1, 0);
        break;
    default:
        create_sampler(resource, &bindings->samplers[slot]);
    }
}

static HRESULT create_geometry_shader(const struct shader_test *test, ID3D11GeometryShader **shader)
{
    struct shader_code code = test->code[test->code[SHADER_GEOMETRY].data ? SHADER_GEOMETRY : SHADER_VERTEX];
    D3D11_SO_DECLARATION_ENTRY entries[4];
    UINT count = 0;

    for (const struct resource *resource = test->resources; resource->kind; resource++) {
        if (resource->kind == 'o')
            entries[count++] = (D3D11_SO_DECLARATION_ENTRY){resource->stream,           resource->semantic, 0, 0,
                                                            resource->format->channels, resource->slot};
    }
    if (count)
        return ID3D11Device_CreateGeometryShaderWithStreamOutput(
            device, code.data, code.size, entries, count, NULL, 0,
            test->code[SHADER_PIXEL].data ? 0 : D3D11_SO_NO_RASTERIZED_STREAM, NULL, shader);
    return test->code[SHADER_GEOMETRY].data
               ? ID3D11Device_CreateGeometryShader(device, code.data, code.size, NULL, shader)
               : S_OK;
}

#define BIND_STAGE(prefix, shader, instances, count) \
    do { \
        ID3D11DeviceContext_##prefix##SetShader(context, shader, instances, count); \
        ID3D11DeviceContext_##prefix##SetConstantBuffers(context, 0, MAX_SLOTS, bindings->constants); \
        ID3D11DeviceContext_##prefix##SetShaderResources(context, 0, MAX_SLOTS, bindings->srvs); \
        ID3D11DeviceContext_##prefix##SetSamplers(context, 0, MAX_SLOTS, bindings->samplers); \
        release(shader); \
    } while (0)

#define CREATE_AND_BIND(prefix, Name, stage) \
    do { \
        ID3D11##Name##Shader *shader = NULL; \
        if (test->code[stage].data) \
            CHECK_OK(ID3D11Device_Create##Name##Shader(device, test->code[stage].data, test->code[stage].size, NULL, \
                                                       &shader)); \
        BIND_STAGE(prefix, shader, NULL, 0); \
    } while (0)

static void draw(const struct shader_test *test, const struct bindings *bindings)
{
    UINT first_uav = bindings->rtv_count;
    ID3D11GeometryShader *geometry = NULL;

    CREATE_AND_BIND(VS, Vertex, SHADER_VERTEX);
    CREATE_AND_BIND(HS, Hull, SHADER_HULL);
    CREATE_AND_BIND(DS, Domain, SHADER_DOMAIN);
    CREATE_AND_BIND(PS, Pixel, SHADER_PIXEL);
    CHECK_OK(create_geometry_shader(test, &geometry));
    BIND_STAGE(GS, geometry, NULL, 0);
    ID3D11DeviceContext_OMSetRenderTargetsAndUnorderedAccessViews(
        context, first_uav, bindings->rtvs, bindings->depth, first_uav, MAX_SLOTS - first_uav,
        bindings->uavs + first_uav, bindings->counters + first_uav);
    ID3D11DeviceContext_SOSetTargets(context, 4, bindings->streams, (const UINT[4]){0});
    ID3D11DeviceContext_RSSetViewports(context, 1, &bindings->viewport);
    ID3D11DeviceContext_IASetPrimitiveTopology(context, topology_of(test));
    ID3D11DeviceContext_DrawInstanced(context, test->counts[0], test->counts[1], test->counts[2], test->counts[2]);
}

static void dispatch(const struct shader_test *test, const struct bindings *bindings)
{
    struct shader_code code = test->code[SHADER_COMPUTE];
    ID3D11ClassInstance *instances[MAX_CLASSES];
    ID3D11ClassLinkage *linkage = NULL;
    ID3D11ComputeShader *shader = NULL;
    UINT count = 0;

    if (test->classes[0])
        REQUIRE_OK(ID3D11Device_CreateClassLinkage(device, &linkage));
    CHECK_OK(ID3D11Device_CreateComputeShader(device, code.data, code.size, linkage, &shader));
    for (; count < MAX_CLASSES && test->classes[count]; count++)
        REQUIRE_OK(ID3D11ClassLinkage_GetClassInstance(linkage, test->classes[count], 0, &instances[count]));
    BIND_STAGE(CS, shader, instances, count);
    ID3D11DeviceContext_CSSetUnorderedAccessViews(context, 0, MAX_SLOTS, bindings->uavs, bindings->counters);
    ID3D11DeviceContext_Dispatch(context, test->counts[0], test->counts[1], test->counts[2]);
    while (count)
        release(instances[--count]);
    release(linkage);
}

static void read_back(struct resource *resource, ID3D11Resource *object)
{
    ID3D11Resource *staging = create_resource(resource, true);
    D3D11_SUBRESOURCE_DATA parts[MAX_SUBRESOURCES];
    unsigned count = lay_out(resource, parts), slices = resource->dimension == SHADER_3D ? resource->depth : 1;

    ID3D11DeviceContext_CopyResource(context, staging, object);
    for (unsigned i = 0; i < count; i++) {
        D3D11_MAPPED_SUBRESOURCE mapped;

        REQUIRE_OK(ID3D11DeviceContext_Map(context, staging, i, D3D11_MAP_READ, 0, &mapped));
        for (size_t row = 0; row < (size_t)slices * resource->height; row++)
            memcpy((uint8_t *)parts[i].pSysMem + row * parts[i].SysMemPitch,
                   (uint8_t *)mapped.pData + row / resource->height * mapped.DepthPitch +
                       row % resource->height * mapped.RowPitch,
                   parts[i].SysMemPitch);
        ID3D11DeviceContext_Unmap(context, staging, i);
    }
    release(staging);
}

void run_on_d3d11(struct shader_test *test)
{
    const D3D_FEATURE_LEVEL level = D3D_FEATURE_LEVEL_11_1;
    struct bindings bindings = {.viewport = {0, 0, 1, 1, 0, 1}};

    if (!device)
        REQUIRE_OK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, &level, 1, D3D11_SDK_VERSION, &device,
                                     NULL, &context));
    for (unsigned i = 0; i < test->resource_count; i++) {
        if (test->resources[i].kind != 's')
            bindings.resources[i] = create_resource(&test->resources[i], false);
        add_resource(&bindings, &test->resources[i], bindings.resources[i]);
    }
    (test->code[SHADER_COMPUTE].data ? dispatch : draw)(test, &bindings);
    ID3D11DeviceContext_ClearState(context);
    for (unsigned i = 0; i < test->resource_count; i++) {
        if (test->resources[i].expected.count)
            read_back(&test->resources[i], bindings.resources[i]);
        release(bindings.resources[i]);
    }
    for (unsigned i = 0; i < MAX_SLOTS; i++) {
        release(bindings.srvs[i]);
        release(bindings.samplers[i]);
        release(bindings.uavs[i]);
        release(bindings.rtvs[i]);
    }
    release(bindings.depth);
}
