/* Plays a frame in Direct3D 11. */
#include "frame.h"

#include <d3d11.h>
#include <string.h>

enum { FRAMES_OF_TIMESTAMPS = 3 };

static ID3D11Device *device;
static ID3D11DeviceContext *context;
static IDXGISwapChain *swap_chain;
static ID3D11Buffer *constants;
static ID3D11BlendState *blending;
static ID3D11DepthStencilState *depth_testing;
static ID3D11Asynchronous *queries[MAX_QUERIES], *timestamps[FRAMES_OF_TIMESTAMPS][MAX_PASSES],
    *disjoints[FRAMES_OF_TIMESTAMPS];
static unsigned frame_index;
static struct objects {
    ID3D11Resource *resource;
    ID3D11ShaderResourceView *srv;
    ID3D11RenderTargetView *rtv;
    ID3D11DepthStencilView *dsv, *read_only_dsv;
    ID3D11UnorderedAccessView *uav;
} objects[MAX_RESOURCES];
static struct shaders {
    ID3D11InputLayout *layout;
    ID3D11VertexShader *vertex;
    ID3D11PixelShader *pixel;
    ID3D11ComputeShader *compute;
} shaders[MAX_PASSES];

static UINT bind_flags(enum use uses)
{
    return (uses & UNSAMPLED ? 0 : D3D11_BIND_SHADER_RESOURCE) | (uses & COLOUR ? D3D11_BIND_RENDER_TARGET : 0) |
           (uses & DEPTH ? D3D11_BIND_DEPTH_STENCIL : 0) | (uses & STORAGE ? D3D11_BIND_UNORDERED_ACCESS : 0) |
           (uses & VERTICES ? D3D11_BIND_VERTEX_BUFFER : 0);
}

static D3D11_USAGE usage(enum use uses)
{
    return uses & DYNAMIC ? D3D11_USAGE_DYNAMIC : uses & READ_BACK ? D3D11_USAGE_STAGING : D3D11_USAGE_DEFAULT;
}

static UINT cpu_access(enum use uses)
{
    return uses & DYNAMIC ? D3D11_CPU_ACCESS_WRITE : uses & READ_BACK ? D3D11_CPU_ACCESS_READ : 0;
}

static void create_buffer(const struct resource *buffer, struct objects *made)
{
    enum use uses = buffer->uses;
    UINT flags = (uses & UNSAMPLED ? 0 : D3D11_RESOURCE_MISC_BUFFER_ALLOW_RAW_VIEWS) |
                 (uses & ARGUMENTS ? D3D11_RESOURCE_MISC_DRAWINDIRECT_ARGS : 0);
    D3D11_BUFFER_DESC desc = {buffer->width, usage(uses), bind_flags(uses), cpu_access(uses), flags};
    D3D11_SHADER_RESOURCE_VIEW_DESC srv = {DXGI_FORMAT_R32_TYPELESS, D3D11_SRV_DIMENSION_BUFFEREX,
                                           .BufferEx = {0, buffer->width / 4, D3D11_BUFFEREX_SRV_FLAG_RAW}};
    D3D11_UNORDERED_ACCESS_VIEW_DESC uav = {DXGI_FORMAT_R32_TYPELESS, D3D11_UAV_DIMENSION_BUFFER,
                                            .Buffer = {0, buffer->width / 4, D3D11_BUFFER_UAV_FLAG_RAW}};

    CHECK(ID3D11Device_CreateBuffer(device, &desc, NULL, (ID3D11Buffer **)&made->resource));
    if (!(uses & UNSAMPLED))
        CHECK(ID3D11Device_CreateShaderResourceView(device, made->resource, &srv, &made->srv));
    if (uses & STORAGE)
        CHECK(ID3D11Device_CreateUnorderedAccessView(device, made->resource, &uav, &made->uav));
}

static void create_target_views(const struct resource *texture, struct objects *made)
{
    D3D11_RENDER_TARGET_VIEW_DESC rtv = {texture->format, D3D11_RTV_DIMENSION_TEXTURE2DARRAY,
                                         .Texture2DArray = {texture->level, texture->layer, 1}};
    D3D11_DEPTH_STENCIL_VIEW_DESC dsv = {depth_format(texture), D3D11_DSV_DIMENSION_TEXTURE2DARRAY,
                                         .Texture2DArray = {0, texture->layer, 1}};

    if (!texture->parent)
        dsv.ViewDimension = texture->samples > 1 ? D3D11_DSV_DIMENSION_TEXTURE2DMS : D3D11_DSV_DIMENSION_TEXTURE2D;
    if (texture->uses & COLOUR)
        CHECK(ID3D11Device_CreateRenderTargetView(device, made->resource, texture->parent ? &rtv : NULL, &made->rtv));
    if (texture->uses & DEPTH) {
        CHECK(ID3D11Device_CreateDepthStencilView(device, made->resource, &dsv, &made->dsv));
        dsv.Flags = D3D11_DSV_READ_ONLY_DEPTH | (has_stencil(texture) ? D3D11_DSV_READ_ONLY_STENCIL : 0);
        CHECK(ID3D11Device_CreateDepthStencilView(device, made->resource, &dsv, &made->read_only_dsv));
    }
}

static void create_texture(const struct resource *texture, struct objects *made)
{
    enum use uses = texture->uses;
    UINT levels = texture->levels ? texture->levels : 1, layers = texture->layers ? texture->layers : 1;
    D3D11_TEXTURE2D_DESC desc = {texture->width,
                                 texture->height,
                                 levels,
                                 layers,
                                 resource_format(texture),
                                 {texture->samples},
                                 usage(uses),
                                 bind_flags(uses),
                                 cpu_access(uses),
                                 uses & GENERATES_MIPS ? D3D11_RESOURCE_MISC_GENERATE_MIPS : 0};
    D3D11_SHADER_RESOURCE_VIEW_DESC srv = {texture->format, D3D11_SRV_DIMENSION_TEXTURE2DARRAY,
                                           .Texture2DArray = {texture->level, levels, 0, layers}};
    D3D11_UNORDERED_ACCESS_VIEW_DESC uav = {texture->format, D3D11_UAV_DIMENSION_TEXTURE2D,
                                            .Texture2D = {texture->level}};

    if (!texture->layers)
        srv.ViewDimension = texture->samples > 1 ? D3D11_SRV_DIMENSION_TEXTURE2DMS : D3D11_SRV_DIMENSION_TEXTURE2D;
    if (texture->parent)
        made->resource = objects[texture->parent].resource;
    if (!made->resource)
        CHECK(ID3D11Device_CreateTexture2D(device, &desc, NULL, (ID3D11Texture2D **)&made->resource));
    if (!(uses & UNSAMPLED))
        CHECK(ID3D11Device_CreateShaderResourceView(device, made->resource, &srv, &made->srv));
    if (uses & STORAGE)
        CHECK(ID3D11Device_CreateUnorderedAccessView(device, made->resource, &uav, &made->uav));
    create_target_views(texture, made);
}

static void create_shaders(const struct pass *pass, struct shaders *made)
{
    if (pass->kind == DISPATCH) {
        ID3DBlob *compute = compute_shader(pass);

        CHECK(ID3D11Device_CreateComputeShader(device, BYTECODE(compute), NULL, &made->compute));
    } else if (pass->kind == DRAW) {
        D3D11_INPUT_ELEMENT_DESC position = {"POSITION", 0, DXGI_FORMAT_R32G32B32A32_FLOAT};
        ID3DBlob *vertex = vertex_shader(pass), *pixel = pixel_shader(pass);

        CHECK(ID3D11Device_CreateInputLayout(device, &position, 1, BYTECODE(vertex), &made->layout));
        CHECK(ID3D11Device_CreateVertexShader(device, BYTECODE(vertex), NULL, &made->vertex));
        if (pixel)
            CHECK(ID3D11Device_CreatePixelShader(device, BYTECODE(pixel), NULL, &made->pixel));
    }
}

static void create_queries(D3D11_QUERY kind, ID3D11Asynchronous **made, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        CHECK(ID3D11Device_CreateQuery(device, &(D3D11_QUERY_DESC){kind}, (ID3D11Query **)&made[i]));
}

static void create_state(void)
{
    enum use uses = frame->constants == MAPPED_CONSTANTS ? DYNAMIC : 0;
    D3D11_BUFFER_DESC buffer = {CONSTANT_BYTES, usage(uses), D3D11_BIND_CONSTANT_BUFFER, cpu_access(uses)};
    D3D11_BLEND_DESC blend = {
        .RenderTarget = {{TRUE, D3D11_BLEND_SRC_ALPHA, D3D11_BLEND_INV_SRC_ALPHA, D3D11_BLEND_OP_ADD, D3D11_BLEND_ONE,
                          D3D11_BLEND_ZERO, D3D11_BLEND_OP_ADD, D3D11_COLOR_WRITE_ENABLE_ALL}}};
    D3D11_DEPTH_STENCIL_DESC depth = {TRUE, D3D11_DEPTH_WRITE_MASK_ZERO, D3D11_COMPARISON_LESS_EQUAL};

    CHECK(ID3D11Device_CreateBuffer(device, &buffer, NULL, &constants));
    CHECK(ID3D11Device_CreateBlendState(device, &blend, &blending));
    CHECK(ID3D11Device_CreateDepthStencilState(device, &depth, &depth_testing));
    create_queries(D3D11_QUERY_OCCLUSION, queries, MAX_QUERIES);
    create_queries(D3D11_QUERY_TIMESTAMP_DISJOINT, disjoints, FRAMES_OF_TIMESTAMPS);
    for (unsigned i = 0; i < FRAMES_OF_TIMESTAMPS; i++)
        create_queries(D3D11_QUERY_TIMESTAMP, timestamps[i], MAX_PASSES);
    ID3D11DeviceContext_VSSetConstantBuffers(context, 0, 1, &constants);
    ID3D11DeviceContext_PSSetConstantBuffers(context, 0, 1, &constants);
    ID3D11DeviceContext_CSSetConstantBuffers(context, 0, 1, &constants);
    ID3D11DeviceContext_IASetPrimitiveTopology(context, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
}

static void open_device(HWND window)
{
    PFN_D3D11_CREATE_DEVICE_AND_SWAP_CHAIN create = entry_point("d3d11.dll", "D3D11CreateDeviceAndSwapChain");
    DXGI_SWAP_CHAIN_DESC chain = {
        {SCREEN, .Format = BACK_BUFFER_FORMAT}, {1}, DXGI_USAGE_RENDER_TARGET_OUTPUT, 2, window, TRUE,
        DXGI_SWAP_EFFECT_FLIP_DISCARD};

    CHECK(create(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, window ? &chain : NULL,
                 window ? &swap_chain : NULL, &device, NULL, &context));
    if (window)
        CHECK(IDXGISwapChain_GetBuffer(swap_chain, 0, &IID_ID3D11Resource, (void **)&objects[BACK_BUFFER].resource));
    for (unsigned i = window ? BACK_BUFFER : MESH; frame->resources[i].width; i++)
        (is_buffer(i) ? create_buffer : create_texture)(&frame->resources[i], &objects[i]);
    for (unsigned i = 0; frame->passes[i].kind; i++)
        create_shaders(&frame->passes[i], &shaders[i]);
    create_state();
}

static void write_mapped(ID3D11Resource *resource, struct region region, unsigned row_bytes)
{
    D3D11_MAP kind = region.x ? D3D11_MAP_WRITE_NO_OVERWRITE : D3D11_MAP_WRITE_DISCARD;
    D3D11_MAPPED_SUBRESOURCE mapped;

    CHECK(ID3D11DeviceContext_Map(context, resource, 0, kind, 0, &mapped));
    for (unsigned y = 0; y < region.height; y++)
        memcpy((char *)mapped.pData + y * mapped.RowPitch + region.x, update_data, row_bytes);
    ID3D11DeviceContext_Unmap(context, resource, 0);
}

static void write_updates(const struct pass *pass, unsigned draw)
{
    for (const struct update *update = pass->updates; update < pass->updates + ARRAYSIZE(pass->updates); update++) {
        if (!is_due(pass, draw, update->times))
            continue;
        ID3D11Resource *resource = objects[update->resource].resource;
        struct region region = next_region(update);
        D3D11_BOX box = {region.x, region.y, 0, region.x + region.width, region.y + region.height, 1};
        unsigned row_bytes = region.width * (is_buffer(update->resource) ? 1 : 4);

        if (frame->resources[update->resource].uses & DYNAMIC)
            write_mapped(resource, region, row_bytes);
        else
            ID3D11DeviceContext_UpdateSubresource(context, resource, 0, update->size ? &box : NULL, update_data,
                                                  row_bytes, 0);
    }
}

static void write_constants(void)
{
    if (frame->constants == MAPPED_CONSTANTS)
        write_mapped((ID3D11Resource *)constants, (struct region){.height = 1}, CONSTANT_BYTES);
    else if (frame->constants == UPDATED_CONSTANTS)
        ID3D11DeviceContext_UpdateSubresource(context, (ID3D11Resource *)constants, 0, NULL, update_data, 0, 0);
}

/* Binds what a pass uses. An empty pass unbinds it all again, as engines do to keep inputs apart from outputs. */
static void bind_views(enum pass_kind kind, const struct pass *pass)
{
    const struct objects *depth = &objects[pass->depth];
    ID3D11ShaderResourceView *inputs[MAX_INPUTS];
    ID3D11UnorderedAccessView *outputs[MAX_OUTPUTS];
    ID3D11RenderTargetView *colours[MAX_COLOURS];

    for (unsigned i = 0; i < MAX_INPUTS; i++)
        inputs[i] = objects[pass->inputs[i]].srv;
    for (unsigned i = 0; i < MAX_OUTPUTS; i++)
        outputs[i] = objects[pass->outputs[i]].uav;
    for (unsigned i = 0; i < MAX_COLOURS; i++)
        colours[i] = objects[pass->colours[i]].rtv;
    if (kind == DISPATCH) {
        ID3D11DeviceContext_CSSetUnorderedAccessViews(context, 0, MAX_OUTPUTS, outputs, NULL);
        ID3D11DeviceContext_CSSetShaderResources(context, 0, MAX_INPUTS, inputs);
        return;
    }
    ID3D11DeviceContext_OMSetRenderTargets(context, MAX_COLOURS, colours,
                                           pass->depth_use == READ_ONLY_DEPTH ? depth->read_only_dsv : depth->dsv);
    ID3D11DeviceContext_PSSetShaderResources(context, 0, MAX_INPUTS, inputs);
    ID3D11DeviceContext_VSSetShaderResources(context, MAX_INPUTS, 1, &objects[pass->vertex_input].srv);
    ID3D11DeviceContext_IASetVertexBuffers(context, 0, 1, (ID3D11Buffer **)&objects[pass->vertices].resource,
                                           &(UINT){VERTEX_STRIDE}, &(UINT){0});
}

static void dispatch(const struct pass *pass, const struct shaders *used)
{
    struct region groups = dispatch_size(pass);

    ID3D11DeviceContext_CSSetShader(context, used->compute, NULL, 0);
    bind_views(DISPATCH, pass);
    write_constants();
    if (pass->arguments)
        ID3D11DeviceContext_DispatchIndirect(context, (ID3D11Buffer *)objects[pass->arguments].resource, 0);
    else
        ID3D11DeviceContext_Dispatch(context, groups.width, groups.height, 1);
    bind_views(DISPATCH, &(struct pass){0});
}

static void clear_targets(const struct pass *pass)
{
    for (unsigned i = 0; i < LENGTH(pass->colours); i++)
        ID3D11DeviceContext_ClearRenderTargetView(context, objects[pass->colours[i]].rtv, (float[4]){0});
    if (pass->depth && pass->depth_use == WRITES_DEPTH)
        ID3D11DeviceContext_ClearDepthStencilView(context, objects[pass->depth].dsv,
                                                  D3D11_CLEAR_DEPTH | D3D11_CLEAR_STENCIL, 1, 0);
}

static void draw(const struct pass *pass, const struct shaders *used)
{
    const struct resource *target = main_target(pass);

    if (pass->clears)
        clear_targets(pass);
    bind_views(DRAW, pass);
    ID3D11DeviceContext_RSSetViewports(context, 1, &(D3D11_VIEWPORT){0, 0, target->width, target->height, 0, 1});
    ID3D11DeviceContext_OMSetBlendState(context, pass->blends ? blending : NULL, NULL, ~0u);
    ID3D11DeviceContext_OMSetDepthStencilState(context, pass->depth_use == WRITES_DEPTH ? NULL : depth_testing, 0);
    ID3D11DeviceContext_IASetInputLayout(context, used->layout);
    ID3D11DeviceContext_VSSetShader(context, used->vertex, NULL, 0);
    ID3D11DeviceContext_PSSetShader(context, used->pixel, NULL, 0);
    for (unsigned i = 0, query_count = 0; i < pass->draws; i++) {
        ID3D11Asynchronous *query = is_due(pass, i, pass->queries) ? queries[query_count++] : NULL;

        write_updates(pass, i);
        write_constants();
        if (query)
            ID3D11DeviceContext_Begin(context, query);
        if (pass->arguments)
            ID3D11DeviceContext_DrawInstancedIndirect(context, (ID3D11Buffer *)objects[pass->arguments].resource,
                                                      i * ARGUMENT_STRIDE);
        else
            ID3D11DeviceContext_Draw(context, vertex_count(pass, i), first_vertex(pass, i));
        if (query)
            ID3D11DeviceContext_End(context, query);
    }
    bind_views(DRAW, &(struct pass){0});
}

static void run_pass(const struct pass *pass)
{
    const struct objects *input = &objects[pass->inputs[0]], *output = &objects[pass->outputs[0]];
    size_t index = pass - frame->passes;

    if (frame->has_timestamps && !index)
        ID3D11DeviceContext_Begin(context, disjoints[frame_index]);
    switch (pass->kind) {
    case DRAW:
        draw(pass, &shaders[index]);
        break;
    case DISPATCH:
        dispatch(pass, &shaders[index]);
        break;
    case UPLOAD:
        for (unsigned i = 0; i < pass->draws; i++)
            write_updates(pass, i);
        break;
    case COPY:
        ID3D11DeviceContext_CopyResource(context, output->resource, input->resource);
        break;
    case RESOLVE:
        ID3D11DeviceContext_ResolveSubresource(context, output->resource, 0, input->resource, 0,
                                               frame->resources[pass->outputs[0]].format);
        break;
    case CLEAR_STORAGE:
        ID3D11DeviceContext_ClearUnorderedAccessViewUint(context, output->uav, (UINT[4]){0});
        break;
    case GENERATE_MIPS:
        ID3D11DeviceContext_GenerateMips(context, input->srv);
        break;
    case END:
        break;
    }
    if (frame->has_timestamps)
        ID3D11DeviceContext_End(context, timestamps[frame_index][index]);
}

static void end_frame(void)
{
    if (frame->has_timestamps)
        ID3D11DeviceContext_End(context, disjoints[frame_index]);
    frame_index = (frame_index + 1) % FRAMES_OF_TIMESTAMPS;
    if (swap_chain)
        CHECK(IDXGISwapChain_Present(swap_chain, 0, 0));
    else
        ID3D11DeviceContext_Flush(context);
}

static void finish(void)
{
    D3D11_BUFFER_DESC desc = {CONSTANT_BYTES, D3D11_USAGE_STAGING, 0, D3D11_CPU_ACCESS_READ};
    ID3D11Resource *staging;

    CHECK(ID3D11Device_CreateBuffer(device, &desc, NULL, (ID3D11Buffer **)&staging));
    ID3D11DeviceContext_CopyResource(context, staging, (ID3D11Resource *)constants);
    CHECK(ID3D11DeviceContext_Map(context, staging, 0, D3D11_MAP_READ, 0, &(D3D11_MAPPED_SUBRESOURCE){0}));
}

const struct api d3d11_api = {"d3d11", open_device, run_pass, end_frame, finish};
