#include "gpu_cost/frame.h"

#include <initguid.h>

#include "objects.h"

static const D3D12_DESCRIPTOR_HEAP_TYPE heap_types[HEAP_COUNT] = {
    [RTV_HEAP] = D3D12_DESCRIPTOR_HEAP_TYPE_RTV, [DSV_HEAP] = D3D12_DESCRIPTOR_HEAP_TYPE_DSV};

struct objects d3d12;

D3D12_COMMAND_LIST_TYPE list_type(enum queue queue)
{
    return queue == COMPUTE_QUEUE ? D3D12_COMMAND_LIST_TYPE_COMPUTE
           : queue == COPY_QUEUE  ? D3D12_COMMAND_LIST_TYPE_COPY
                                  : D3D12_COMMAND_LIST_TYPE_DIRECT;
}

static size_t heap_offset(enum heap heap, unsigned index)
{
    return index * ID3D12Device_GetDescriptorHandleIncrementSize(d3d12.device, heap_types[heap]);
}

D3D12_CPU_DESCRIPTOR_HANDLE cpu_handle(enum heap heap, unsigned index)
{
    D3D12_CPU_DESCRIPTOR_HANDLE handle = ID3D12DescriptorHeap_GetCPUDescriptorHandleForHeapStart(d3d12.heaps[heap]);

    handle.ptr += heap_offset(heap, index);
    return handle;
}

D3D12_GPU_DESCRIPTOR_HANDLE gpu_handle(unsigned index)
{
    D3D12_GPU_DESCRIPTOR_HANDLE handle =
        ID3D12DescriptorHeap_GetGPUDescriptorHandleForHeapStart(d3d12.heaps[TABLE_HEAP]);

    handle.ptr += heap_offset(TABLE_HEAP, index);
    return handle;
}

static ID3D12Resource *create_committed(const struct resource *resource)
{
    enum use uses = resource->uses;
    D3D12_RESOURCE_FLAGS flags = (uses & COLOUR ? D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET : 0) |
                                 (uses & DEPTH ? D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL : 0) |
                                 (uses & STORAGE ? D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS : 0);
    D3D12_RESOURCE_DESC desc = {D3D12_RESOURCE_DIMENSION_BUFFER, 0,    resource->width, 1, 1, 1, 0, {1},
                                D3D12_TEXTURE_LAYOUT_ROW_MAJOR,  flags};
    D3D12_HEAP_PROPERTIES heap = {D3D12_HEAP_TYPE_DEFAULT};
    D3D12_RESOURCE_STATES state = D3D12_RESOURCE_STATE_COMMON;
    ID3D12Resource *made;

    if (resource->height) {
        desc = (D3D12_RESOURCE_DESC){D3D12_RESOURCE_DIMENSION_TEXTURE2D,
                                     0,
                                     resource->width,
                                     resource->height,
                                     resource->layers ? resource->layers : 1,
                                     resource->levels ? resource->levels : 1,
                                     resource_format(resource),
                                     {resource->samples},
                                     .Flags = flags};
    } else if (uses & (DYNAMIC | REPLACED)) {
        heap.Type = D3D12_HEAP_TYPE_UPLOAD;
        state = D3D12_RESOURCE_STATE_GENERIC_READ;
    } else if (uses & READ_BACK) {
        heap.Type = D3D12_HEAP_TYPE_READBACK;
        state = D3D12_RESOURCE_STATE_COPY_DEST;
    }
    CHECK(ID3D12Device_CreateCommittedResource(d3d12.device, &heap, 0, &desc, state, NULL, &IID_ID3D12Resource,
                                               (void **)&made));
    return made;
}

static void create_resource(unsigned index)
{
    const struct resource *resource = &frame->resources[index];
    ID3D12Resource *made = resource->parent ? d3d12.resources[resource->parent] : create_committed(resource);
    D3D12_RENDER_TARGET_VIEW_DESC rtv = {resource->format, D3D12_RTV_DIMENSION_TEXTURE2DARRAY,
                                         .Texture2DArray = {resource->level, resource->layer, 1}};
    D3D12_DEPTH_STENCIL_VIEW_DESC dsv = {depth_format(resource), D3D12_DSV_DIMENSION_TEXTURE2DARRAY,
                                         .Texture2DArray = {0, resource->layer, 1}};

    d3d12.resources[index] = made;
    if (!resource->parent)
        dsv.ViewDimension = resource->samples > 1 ? D3D12_DSV_DIMENSION_TEXTURE2DMS : D3D12_DSV_DIMENSION_TEXTURE2D;
    if (resource->uses & COLOUR)
        ID3D12Device_CreateRenderTargetView(d3d12.device, made, resource->parent ? &rtv : NULL,
                                            cpu_handle(RTV_HEAP, index));
    if (resource->uses & DEPTH) {
        ID3D12Device_CreateDepthStencilView(d3d12.device, made, &dsv, cpu_handle(DSV_HEAP, 2 * index));
        dsv.Flags = D3D12_DSV_FLAG_READ_ONLY_DEPTH | (has_stencil(resource) ? D3D12_DSV_FLAG_READ_ONLY_STENCIL : 0);
        ID3D12Device_CreateDepthStencilView(d3d12.device, made, &dsv, cpu_handle(DSV_HEAP, 2 * index + 1));
    }
}

static void create_srv(unsigned index, D3D12_CPU_DESCRIPTOR_HANDLE handle)
{
    const struct resource *resource = &frame->resources[index];
    D3D12_SHADER_RESOURCE_VIEW_DESC desc = {DXGI_FORMAT_R32_TYPELESS, D3D12_SRV_DIMENSION_BUFFER,
                                            D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING,
                                            .Buffer = {0, resource->width / 4, 0, D3D12_BUFFER_SRV_FLAG_RAW}};

    if (resource->layers) {
        desc.Format = resource->format;
        desc.ViewDimension = D3D12_SRV_DIMENSION_TEXTURE2DARRAY;
        desc.Texture2DArray = (D3D12_TEX2D_ARRAY_SRV){0, 1, 0, resource->layers};
    } else if (!is_buffer(index)) {
        desc.Format = resource->format;
        desc.ViewDimension = resource->samples > 1 ? D3D12_SRV_DIMENSION_TEXTURE2DMS : D3D12_SRV_DIMENSION_TEXTURE2D;
        desc.Texture2D = (D3D12_TEX2D_SRV){resource->level, resource->levels ? resource->levels : 1};
    }
    ID3D12Device_CreateShaderResourceView(d3d12.device, d3d12.resources[index], &desc, handle);
}

static void create_uav(unsigned index, D3D12_CPU_DESCRIPTOR_HANDLE handle)
{
    const struct resource *resource = &frame->resources[index];
    D3D12_UNORDERED_ACCESS_VIEW_DESC texture = {resource->format, D3D12_UAV_DIMENSION_TEXTURE2D,
                                                .Texture2D = {resource->level}};
    D3D12_UNORDERED_ACCESS_VIEW_DESC buffer = {DXGI_FORMAT_R32_TYPELESS, D3D12_UAV_DIMENSION_BUFFER,
                                               .Buffer = {0, resource->width / 4, .Flags = D3D12_BUFFER_UAV_FLAG_RAW}};

    ID3D12Device_CreateUnorderedAccessView(d3d12.device, d3d12.resources[index], NULL,
                                           is_buffer(index) ? &buffer : &texture, handle);
}

static void fill_table(const struct pass *pass, unsigned first)
{
    for (unsigned i = 0; i < LENGTH(pass->inputs); i++)
        create_srv(pass->inputs[i], cpu_handle(TABLE_HEAP, first + i));
    if (pass->vertex_input)
        create_srv(pass->vertex_input, cpu_handle(TABLE_HEAP, first + MAX_INPUTS));
    for (unsigned i = 0; i < LENGTH(pass->outputs); i++) {
        create_uav(pass->outputs[i], cpu_handle(TABLE_HEAP, first + FIRST_OUTPUT + i));
        create_uav(pass->outputs[i], cpu_handle(CLEAR_HEAP, pass->outputs[i]));
    }
}

static void create_compute_pipeline(const struct pass *pass, ID3D12PipelineState **made)
{
    ID3DBlob *compute = compute_shader(pass);
    D3D12_COMPUTE_PIPELINE_STATE_DESC desc = {d3d12.root, {BYTECODE(compute)}};

    CHECK(ID3D12Device_CreateComputePipelineState(d3d12.device, &desc, &IID_ID3D12PipelineState, (void **)made));
}

static void create_graphics_pipeline(const struct pass *pass, ID3D12PipelineState **made)
{
    ID3DBlob *vertex = vertex_shader(pass), *pixel = pixel_shader(pass);
    bool writes_depth = pass->depth_use == WRITES_DEPTH;
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = {
        .pRootSignature = d3d12.root,
        .VS = {BYTECODE(vertex)},
        .BlendState.RenderTarget = {{pass->blends, FALSE, D3D12_BLEND_SRC_ALPHA, D3D12_BLEND_INV_SRC_ALPHA,
                                     D3D12_BLEND_OP_ADD, D3D12_BLEND_ONE, D3D12_BLEND_ZERO, D3D12_BLEND_OP_ADD,
                                     D3D12_LOGIC_OP_NOOP, D3D12_COLOR_WRITE_ENABLE_ALL}},
        .SampleMask = ~0u,
        .RasterizerState = {D3D12_FILL_MODE_SOLID, D3D12_CULL_MODE_BACK, .DepthClipEnable = TRUE},
        .DepthStencilState = {pass->depth != NONE,
                              writes_depth ? D3D12_DEPTH_WRITE_MASK_ALL : D3D12_DEPTH_WRITE_MASK_ZERO,
                              writes_depth ? D3D12_COMPARISON_FUNC_LESS : D3D12_COMPARISON_FUNC_LESS_EQUAL},
        .InputLayout = {&(D3D12_INPUT_ELEMENT_DESC){"POSITION", 0, DXGI_FORMAT_R32G32B32A32_FLOAT}, 1},
        .PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
        .NumRenderTargets = LENGTH(pass->colours),
        .DSVFormat = pass->depth ? depth_format(&frame->resources[pass->depth]) : DXGI_FORMAT_UNKNOWN,
        .SampleDesc = {main_target(pass)->samples},
    };

    if (pixel)
        desc.PS = (D3D12_SHADER_BYTECODE){BYTECODE(pixel)};
    for (unsigned i = 0; i < desc.NumRenderTargets; i++)
        desc.RTVFormats[i] = frame->resources[pass->colours[i]].format;
    CHECK(ID3D12Device_CreateGraphicsPipelineState(d3d12.device, &desc, &IID_ID3D12PipelineState, (void **)made));
}

static void create_signatures(void)
{
    PFN_D3D12_SERIALIZE_ROOT_SIGNATURE serialise = entry_point("d3d12.dll", "D3D12SerializeRootSignature");
    D3D12_DESCRIPTOR_RANGE ranges[] = {{D3D12_DESCRIPTOR_RANGE_TYPE_SRV, FIRST_OUTPUT},
                                       {D3D12_DESCRIPTOR_RANGE_TYPE_UAV, MAX_OUTPUTS, 0, 0, FIRST_OUTPUT}};
    D3D12_ROOT_PARAMETER parameters[] = {[ROOT_TABLE] = {.DescriptorTable = {ARRAYSIZE(ranges), ranges}},
                                         [ROOT_CONSTANTS] = {D3D12_ROOT_PARAMETER_TYPE_CBV}};
    D3D12_ROOT_SIGNATURE_DESC root = {ARRAYSIZE(parameters), parameters,
                                      .Flags = D3D12_ROOT_SIGNATURE_FLAG_ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT};
    D3D12_INDIRECT_ARGUMENT_DESC argument = {D3D12_INDIRECT_ARGUMENT_TYPE_DRAW};
    D3D12_COMMAND_SIGNATURE_DESC command = {ARGUMENT_STRIDE, 1, &argument};
    ID3DBlob *bytes;

    CHECK(serialise(&root, D3D_ROOT_SIGNATURE_VERSION_1, &bytes, NULL));
    CHECK(ID3D12Device_CreateRootSignature(d3d12.device, 0, BYTECODE(bytes), &IID_ID3D12RootSignature,
                                           (void **)&d3d12.root));
    CHECK(ID3D12Device_CreateCommandSignature(d3d12.device, &command, NULL, &IID_ID3D12CommandSignature,
                                              (void **)&d3d12.draw_signature));
    argument.Type = D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH;
    CHECK(ID3D12Device_CreateCommandSignature(d3d12.device, &command, NULL, &IID_ID3D12CommandSignature,
                                              (void **)&d3d12.dispatch_signature));
}

static void create_heaps(void)
{
    D3D12_QUERY_HEAP_DESC queries = {D3D12_QUERY_HEAP_TYPE_OCCLUSION, MAX_QUERIES};

    for (enum heap heap = 0; heap < HEAP_COUNT; heap++) {
        D3D12_DESCRIPTOR_HEAP_DESC desc = {heap_types[heap], MAX_PASSES * TABLE_SIZE,
                                           heap == TABLE_HEAP ? D3D12_DESCRIPTOR_HEAP_FLAG_SHADER_VISIBLE : 0};

        CHECK(ID3D12Device_CreateDescriptorHeap(d3d12.device, &desc, &IID_ID3D12DescriptorHeap,
                                                (void **)&d3d12.heaps[heap]));
    }
    CHECK(
        ID3D12Device_CreateQueryHeap(d3d12.device, &queries, &IID_ID3D12QueryHeap, (void **)&d3d12.occlusion_queries));
    queries.Type = D3D12_QUERY_HEAP_TYPE_TIMESTAMP;
    CHECK(ID3D12Device_CreateQueryHeap(d3d12.device, &queries, &IID_ID3D12QueryHeap, (void **)&d3d12.timestamps));
    d3d12.upload = create_committed(&(struct resource){UPLOAD_BYTES, 0, DYNAMIC});
    d3d12.query_results = create_committed(&(struct resource){2 * MAX_QUERIES * sizeof(uint64_t), 0, READ_BACK});
}

static void create_swap_chain(HWND window)
{
    HRESULT(WINAPI * create)(REFIID, void **) = entry_point("dxgi.dll", "CreateDXGIFactory1");
    DXGI_SWAP_CHAIN_DESC1 desc = {SCREEN,
                                  BACK_BUFFER_FORMAT,
                                  FALSE,
                                  {1},
                                  DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                  BACK_BUFFER_COUNT,
                                  .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD};
    IDXGIFactory2 *factory;
    IDXGISwapChain1 *chain;

    CHECK(create(&IID_IDXGIFactory2, (void **)&factory));
    CHECK(IDXGIFactory2_CreateSwapChainForHwnd(factory, (IUnknown *)d3d12.queues[GRAPHICS_QUEUE], window, &desc, NULL,
                                               NULL, &chain));
    CHECK(IDXGISwapChain1_QueryInterface(chain, &IID_IDXGISwapChain3, (void **)&d3d12.swap_chain));
    take_back_buffer();
}

void take_back_buffer(void)
{
    ID3D12Resource **buffer = &d3d12.resources[BACK_BUFFER];
    UINT index = IDXGISwapChain3_GetCurrentBackBufferIndex(d3d12.swap_chain);

    if (*buffer)
        ID3D12Resource_Release(*buffer);
    CHECK(IDXGISwapChain3_GetBuffer(d3d12.swap_chain, index, &IID_ID3D12Resource, (void **)buffer));
    ID3D12Device_CreateRenderTargetView(d3d12.device, *buffer, NULL, cpu_handle(RTV_HEAP, BACK_BUFFER));
}

void create_objects(HWND window)
{
    PFN_D3D12_CREATE_DEVICE create = entry_point("d3d12.dll", "D3D12CreateDevice");

    CHECK(create(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&d3d12.device));
    create_heaps();
    create_signatures();
    for (unsigned i = MESH; frame->resources[i].width; i++)
        create_resource(i);
    for (unsigned i = 0; frame->passes[i].kind; i++) {
        const struct pass *pass = &frame->passes[i];
        D3D12_COMMAND_QUEUE_DESC queue = {list_type(pass->queue)};

        if (!d3d12.queues[pass->queue])
            CHECK(ID3D12Device_CreateCommandQueue(d3d12.device, &queue, &IID_ID3D12CommandQueue,
                                                  (void **)&d3d12.queues[pass->queue]));
        if (pass->kind != COPY && pass->kind != RESOLVE)
            fill_table(pass, i * TABLE_SIZE);
        if (pass->kind == DRAW || pass->kind == DISPATCH)
            (pass->kind == DRAW ? create_graphics_pipeline : create_compute_pipeline)(pass, &d3d12.pipelines[i]);
    }
    if (window)
        create_swap_chain(window);
}
