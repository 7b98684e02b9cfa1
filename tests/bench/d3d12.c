#include "bench.h"

#include <initguid.h>

#include <d3d12.h>
#include <dxgi1_4.h>
#include <string.h>

enum { FRAMES = 2, SLOT = 256, TABLE = 4, TEXTURE_BYTES = 16 * SLOT };
enum { CONSTANTS_PARAMETER, TABLE_PARAMETER };
#define FORMAT DXGI_FORMAT_B8G8R8A8_UNORM

static ID3D12Device *device;
static ID3D12CommandQueue *queue;
static IDXGISwapChain3 *swapchain;
static ID3D12Fence *fence;
static UINT64 submitted;
static ID3D12GraphicsCommandList *list;
static ID3D12Resource *staging, *constants, *textures[MAX_TEXTURES];
static ID3D12DescriptorHeap *targets, *cpu_views, *gpu_views;
static ID3D12RootSignature *root_signature;
static ID3D12PipelineState *pipelines[MAX_MATERIALS];
static struct bytecode shaders[MAX_MATERIALS][2];
static D3D12_VERTEX_BUFFER_VIEW vertices[MAX_MESHES];
static D3D12_INDEX_BUFFER_VIEW indices[MAX_MESHES];
static D3D12_CPU_DESCRIPTOR_HANDLE cpu_views_start, gpu_views_start;
static D3D12_GPU_DESCRIPTOR_HANDLE tables_start;
static D3D12_GPU_VIRTUAL_ADDRESS constants_address;
static char *constants_data;
static UINT view_size;

static struct frame {
    ID3D12CommandAllocator *allocator;
    ID3D12Resource *back_buffer;
    D3D12_CPU_DESCRIPTOR_HANDLE target;
    UINT64 done;
    unsigned first_draw;
} frames[FRAMES], *frame;

/* A table may start at any texture. */
static unsigned static_views(void)
{
    return texture_count + TABLE - 1;
}

static ID3D12Resource *create_resource(D3D12_HEAP_TYPE type, const D3D12_RESOURCE_DESC *desc)
{
    D3D12_RESOURCE_STATES state =
        type == D3D12_HEAP_TYPE_UPLOAD ? D3D12_RESOURCE_STATE_GENERIC_READ : D3D12_RESOURCE_STATE_COPY_DEST;
    ID3D12Resource *resource;
    CHECK(ID3D12Device_CreateCommittedResource(device, &(D3D12_HEAP_PROPERTIES){.Type = type}, 0, desc, state, NULL,
                                               &IID_ID3D12Resource, (void **)&resource));
    return resource;
}

static ID3D12Resource *create_buffer(D3D12_HEAP_TYPE type, UINT64 size)
{
    return create_resource(type, &(D3D12_RESOURCE_DESC){D3D12_RESOURCE_DIMENSION_BUFFER,
                                                        0,
                                                        size,
                                                        1,
                                                        1,
                                                        1,
                                                        DXGI_FORMAT_UNKNOWN,
                                                        {1, 0},
                                                        D3D12_TEXTURE_LAYOUT_ROW_MAJOR,
                                                        0});
}

static ID3D12DescriptorHeap *create_heap(D3D12_DESCRIPTOR_HEAP_TYPE type, UINT count, D3D12_DESCRIPTOR_HEAP_FLAGS flags)
{
    ID3D12DescriptorHeap *heap;
    CHECK(ID3D12Device_CreateDescriptorHeap(device, &(D3D12_DESCRIPTOR_HEAP_DESC){type, count, flags, 0},
                                            &IID_ID3D12DescriptorHeap, (void **)&heap));
    return heap;
}

static void *map(ID3D12Resource *buffer)
{
    void *data;
    CHECK(ID3D12Resource_Map(buffer, 0, NULL, &data));
    return data;
}

static void transition(ID3D12Resource *resource, D3D12_RESOURCE_STATES before, D3D12_RESOURCE_STATES after)
{
    D3D12_RESOURCE_BARRIER barrier = {.Transition = {resource, D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES, before, after}};
    ID3D12GraphicsCommandList_ResourceBarrier(list, 1, &barrier);
}

static void submit(void)
{
    CHECK(ID3D12GraphicsCommandList_Close(list));
    ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
    CHECK(ID3D12CommandQueue_Signal(queue, fence, frame->done = ++submitted));
}

static void wait_for_frame(void)
{
    CHECK(ID3D12Fence_SetEventOnCompletion(fence, frame->done, NULL));
}

static void open_list(void)
{
    frame = &frames[IDXGISwapChain3_GetCurrentBackBufferIndex(swapchain)];
    wait_for_frame();
    CHECK(ID3D12CommandAllocator_Reset(frame->allocator));
    CHECK(ID3D12GraphicsCommandList_Reset(list, frame->allocator, NULL));
}

static void open_device(HWND window)
{
    PFN_D3D12_CREATE_DEVICE create_device = entry_point("d3d12.dll", "D3D12CreateDevice");
    HRESULT(WINAPI * create_factory)(REFIID, void **) = entry_point("dxgi.dll", "CreateDXGIFactory1");
    IDXGIFactory2 *factory;
    IDXGISwapChain1 *swapchain1;
    DXGI_SWAP_CHAIN_DESC1 desc = {WIDTH,  HEIGHT,
                                  FORMAT, FALSE,
                                  {1, 0}, DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                  FRAMES, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD};
    CHECK(create_factory(&IID_IDXGIFactory2, (void **)&factory));
    CHECK(create_device(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device));
    CHECK(ID3D12Device_CreateCommandQueue(device, &(D3D12_COMMAND_QUEUE_DESC){0}, &IID_ID3D12CommandQueue,
                                          (void **)&queue));
    CHECK(IDXGIFactory2_CreateSwapChainForHwnd(factory, (IUnknown *)queue, window, &desc, NULL, NULL, &swapchain1));
    CHECK(IDXGISwapChain1_QueryInterface(swapchain1, &IID_IDXGISwapChain3, (void **)&swapchain));
    CHECK(ID3D12Device_CreateFence(device, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    targets = create_heap(D3D12_DESCRIPTOR_HEAP_TYPE_RTV, FRAMES, 0);
    for (unsigned i = 0; i < FRAMES; i++) {
        frame = &frames[i];
        frame->first_draw = i * DRAWS;
        frame->target = ID3D12DescriptorHeap_GetCPUDescriptorHandleForHeapStart(targets);
        frame->target.ptr += i * ID3D12Device_GetDescriptorHandleIncrementSize(device, D3D12_DESCRIPTOR_HEAP_TYPE_RTV);
        CHECK(IDXGISwapChain3_GetBuffer(swapchain, i, &IID_ID3D12Resource, (void **)&frame->back_buffer));
        ID3D12Device_CreateRenderTargetView(device, frame->back_buffer, NULL, frame->target);
        CHECK(ID3D12Device_CreateCommandAllocator(device, 0, &IID_ID3D12CommandAllocator, (void **)&frame->allocator));
    }
    CHECK(ID3D12Device_CreateCommandList(device, 0, 0, frame->allocator, NULL, &IID_ID3D12GraphicsCommandList,
                                         (void **)&list));
    CHECK(ID3D12GraphicsCommandList_Close(list));
    staging = create_buffer(D3D12_HEAP_TYPE_READBACK, WIDTH * HEIGHT * 4);
}

static void begin(void)
{
    open_list();
    transition(frame->back_buffer, D3D12_RESOURCE_STATE_PRESENT, D3D12_RESOURCE_STATE_RENDER_TARGET);
    ID3D12GraphicsCommandList_ClearRenderTargetView(list, frame->target, (float[4]){0}, 0, NULL);
}

static D3D12_TEXTURE_COPY_LOCATION footprint(ID3D12Resource *buffer, UINT64 offset, UINT width, UINT height, UINT pitch)
{
    return (D3D12_TEXTURE_COPY_LOCATION){buffer, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
                                         .PlacedFootprint = {offset, {FORMAT, width, height, 1, pitch}}};
}

static void read_back(uint32_t pixels[HEIGHT][WIDTH])
{
    D3D12_TEXTURE_COPY_LOCATION from = {.pResource = frame->back_buffer},
                                to = footprint(staging, 0, WIDTH, HEIGHT, WIDTH * 4);
    transition(frame->back_buffer, D3D12_RESOURCE_STATE_RENDER_TARGET, D3D12_RESOURCE_STATE_COPY_SOURCE);
    ID3D12GraphicsCommandList_CopyTextureRegion(list, &to, 0, 0, 0, &from, NULL);
    transition(frame->back_buffer, D3D12_RESOURCE_STATE_COPY_SOURCE, D3D12_RESOURCE_STATE_RENDER_TARGET);
    submit();
    open_list();
    memcpy(pixels, map(staging), WIDTH * HEIGHT * 4);
    ID3D12Resource_Unmap(staging, 0, NULL);
}

static void present(void)
{
    transition(frame->back_buffer, D3D12_RESOURCE_STATE_RENDER_TARGET, D3D12_RESOURCE_STATE_PRESENT);
    submit();
    CHECK(IDXGISwapChain3_Present(swapchain, 0, 0));
}

static D3D12_CPU_DESCRIPTOR_HANDLE view(D3D12_CPU_DESCRIPTOR_HANDLE start, unsigned index)
{
    return (D3D12_CPU_DESCRIPTOR_HANDLE){start.ptr + (SIZE_T)index * view_size};
}

static void create_root_signature(void)
{
    D3D12_DESCRIPTOR_RANGE range = {D3D12_DESCRIPTOR_RANGE_TYPE_SRV, TABLE, 0, 0, 0};
    D3D12_ROOT_PARAMETER parameters[] = {
        [CONSTANTS_PARAMETER] = {.ParameterType = D3D12_ROOT_PARAMETER_TYPE_CBV},
        [TABLE_PARAMETER] = {.DescriptorTable = {1, &range}, .ShaderVisibility = D3D12_SHADER_VISIBILITY_PIXEL},
    };
    D3D12_TEXTURE_ADDRESS_MODE clamp = D3D12_TEXTURE_ADDRESS_MODE_CLAMP;
    D3D12_STATIC_SAMPLER_DESC sampler = {D3D12_FILTER_MIN_MAG_MIP_POINT, clamp, clamp, clamp,
                                         .MaxLOD = D3D12_FLOAT32_MAX};
    D3D12_ROOT_SIGNATURE_DESC desc = {2, parameters, 1, &sampler,
                                      D3D12_ROOT_SIGNATURE_FLAG_ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT};
    PFN_D3D12_SERIALIZE_ROOT_SIGNATURE serialize = entry_point("d3d12.dll", "D3D12SerializeRootSignature");
    ID3DBlob *blob;
    CHECK(serialize(&desc, D3D_ROOT_SIGNATURE_VERSION_1, &blob, NULL));
    CHECK(ID3D12Device_CreateRootSignature(device, 0, ID3D10Blob_GetBufferPointer(blob), ID3D10Blob_GetBufferSize(blob),
                                           &IID_ID3D12RootSignature, (void **)&root_signature));
}

static void create_pipeline(unsigned material)
{
    static const D3D12_INPUT_ELEMENT_DESC elements[] = {
        {"POSITION", 0, DXGI_FORMAT_R32G32B32_FLOAT, 0, 0, 0, 0},
        {"COLOR", 0, DXGI_FORMAT_B8G8R8A8_UNORM, 0, 12, 0, 0},
        {"TEXCOORD", 0, DXGI_FORMAT_R32G32_FLOAT, 0, 16, 0, 0},
    };
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = {
        .pRootSignature = root_signature,
        .VS = {shaders[material][0].data, shaders[material][0].size},
        .PS = {shaders[material][1].data, shaders[material][1].size},
        .BlendState.RenderTarget = {{material & 1, FALSE, D3D12_BLEND_ONE, D3D12_BLEND_ONE, D3D12_BLEND_OP_ADD,
                                     D3D12_BLEND_ONE, D3D12_BLEND_ZERO, D3D12_BLEND_OP_ADD, D3D12_LOGIC_OP_NOOP,
                                     D3D12_COLOR_WRITE_ENABLE_ALL}},
        .SampleMask = ~0u,
        .RasterizerState = {.FillMode = D3D12_FILL_MODE_SOLID,
                            .CullMode = material & 2 ? D3D12_CULL_MODE_NONE : D3D12_CULL_MODE_BACK,
                            .DepthClipEnable = TRUE},
        .InputLayout = {elements, ARRAYSIZE(elements)},
        .PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
        .NumRenderTargets = 1,
        .RTVFormats = {FORMAT},
        .SampleDesc = {1, 0},
    };
    CHECK(ID3D12Device_CreateGraphicsPipelineState(device, &desc, &IID_ID3D12PipelineState,
                                                   (void **)&pipelines[material]));
}

static void upload_textures(void)
{
    ID3D12Resource *upload = create_buffer(D3D12_HEAP_TYPE_UPLOAD, texture_count * TEXTURE_BYTES);
    uint32_t *texels = map(upload);
    for (unsigned i = 0; i < texture_count * TEXTURE_BYTES / 4; i++)
        texels[i] = texture_colour(i / (TEXTURE_BYTES / 4));
    for (unsigned i = 0; i < texture_count; i++) {
        textures[i] = create_resource(
            D3D12_HEAP_TYPE_DEFAULT,
            &(D3D12_RESOURCE_DESC){D3D12_RESOURCE_DIMENSION_TEXTURE2D, 0, 16, 16, 1, 1, FORMAT, {1, 0}, 0, 0});
        D3D12_TEXTURE_COPY_LOCATION from = footprint(upload, i * TEXTURE_BYTES, 16, 16, SLOT),
                                    to = {.pResource = textures[i]};
        ID3D12GraphicsCommandList_CopyTextureRegion(list, &to, 0, 0, 0, &from, NULL);
        transition(textures[i], D3D12_RESOURCE_STATE_COPY_DEST, D3D12_RESOURCE_STATE_PIXEL_SHADER_RESOURCE);
    }
}

static void upload_meshes(void)
{
    ID3D12Resource *upload = create_buffer(D3D12_HEAP_TYPE_UPLOAD, SLOT);
    char *data = map(upload);
    memcpy(data, quad, sizeof(quad));
    memcpy(data + sizeof(quad), quad_indices, sizeof(quad_indices));
    for (unsigned i = 0; i < mesh_count; i++) {
        ID3D12Resource *mesh = create_buffer(D3D12_HEAP_TYPE_DEFAULT, SLOT);
        ID3D12GraphicsCommandList_CopyResource(list, mesh, upload);
        transition(mesh, D3D12_RESOURCE_STATE_COPY_DEST, D3D12_RESOURCE_STATE_GENERIC_READ);
        D3D12_GPU_VIRTUAL_ADDRESS address = ID3D12Resource_GetGPUVirtualAddress(mesh);
        vertices[i] = (D3D12_VERTEX_BUFFER_VIEW){address, sizeof(quad), sizeof(*quad)};
        indices[i] = (D3D12_INDEX_BUFFER_VIEW){address + sizeof(quad), sizeof(quad_indices), DXGI_FORMAT_R16_UINT};
    }
}

static void load_assets(unsigned shader_count, unsigned pipeline_count)
{
    const D3D12_DESCRIPTOR_HEAP_TYPE type = D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV;
    create_root_signature();
    for (unsigned i = 0; i < shader_count; i++) {
        shaders[i][0] = vertex_shader(i);
        shaders[i][1] = pixel_shader(i, false);
        if (i < pipeline_count)
            create_pipeline(i);
    }
    open_list();
    upload_textures();
    upload_meshes();
    submit();

    view_size = ID3D12Device_GetDescriptorHandleIncrementSize(device, type);
    cpu_views = create_heap(type, texture_count, 0);
    gpu_views = create_heap(type, static_views() + FRAMES * DRAWS * TABLE, D3D12_DESCRIPTOR_HEAP_FLAG_SHADER_VISIBLE);
    cpu_views_start = ID3D12DescriptorHeap_GetCPUDescriptorHandleForHeapStart(cpu_views);
    gpu_views_start = ID3D12DescriptorHeap_GetCPUDescriptorHandleForHeapStart(gpu_views);
    tables_start = ID3D12DescriptorHeap_GetGPUDescriptorHandleForHeapStart(gpu_views);
    for (unsigned i = 0; i < static_views(); i++) {
        ID3D12Device_CreateShaderResourceView(device, textures[i % texture_count], NULL,
                                              view(cpu_views_start, i % texture_count));
        ID3D12Device_CreateShaderResourceView(device, textures[i % texture_count], NULL, view(gpu_views_start, i));
    }
    constants = create_buffer(D3D12_HEAP_TYPE_UPLOAD, FRAMES * DRAWS * SLOT);
    constants_data = map(constants);
    constants_address = ID3D12Resource_GetGPUVirtualAddress(constants);
}

static void load_one(void)
{
    load_assets(1, 1);
}

static void load_materials(void)
{
    load_assets(material_count, material_count);
}

static void load_first_use(void)
{
    load_assets(FIRST_USES + 1, 0);
}

static void set_table(unsigned first_view)
{
    D3D12_GPU_DESCRIPTOR_HANDLE table = {tables_start.ptr + (UINT64)first_view * view_size};
    ID3D12GraphicsCommandList_SetGraphicsRootDescriptorTable(list, TABLE_PARAMETER, table);
}

static void set_mesh(unsigned mesh)
{
    ID3D12GraphicsCommandList_IASetVertexBuffers(list, 0, 1, &vertices[mesh]);
    ID3D12GraphicsCommandList_IASetIndexBuffer(list, &indices[mesh]);
}

static void set_defaults(unsigned material)
{
    ID3D12GraphicsCommandList_OMSetRenderTargets(list, 1, &frame->target, FALSE, NULL);
    ID3D12GraphicsCommandList_RSSetViewports(list, 1, &(D3D12_VIEWPORT){0, 0, WIDTH, HEIGHT, 0, 1});
    ID3D12GraphicsCommandList_RSSetScissorRects(list, 1, &(D3D12_RECT){0, 0, WIDTH, HEIGHT});
    ID3D12GraphicsCommandList_IASetPrimitiveTopology(list, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D12GraphicsCommandList_SetDescriptorHeaps(list, 1, &gpu_views);
    ID3D12GraphicsCommandList_SetGraphicsRootSignature(list, root_signature);
    ID3D12GraphicsCommandList_SetPipelineState(list, pipelines[material]);
    set_table(0);
    set_mesh(0);
}

static void paint(const struct draw *draws, unsigned index)
{
    size_t offset = (size_t)(frame->first_draw + index) * SLOT;
    write_constants(constants_data + offset, &draws[index]);
    ID3D12GraphicsCommandList_SetGraphicsRootConstantBufferView(list, CONSTANTS_PARAMETER, constants_address + offset);
    ID3D12GraphicsCommandList_DrawIndexedInstanced(list, 6, 1, 0, 0, 0);
}

static void constants_frame(const struct draw *draws, unsigned number)
{
    set_defaults(0);
    for (unsigned i = 0; i < draw_count; i++)
        paint(draws, i);
}

static void materials_frame(const struct draw *draws, unsigned number)
{
    set_defaults(0);
    for (unsigned i = 0; i < draw_count; i++) {
        ID3D12GraphicsCommandList_SetPipelineState(list, pipelines[draws[i].material]);
        set_mesh(draws[i].mesh);
        set_table(draws[i].texture[0]);
        paint(draws, i);
    }
}

static uint32_t expect_neighbours(const struct draw *draws, unsigned index)
{
    unsigned first = draws[index].texture[0];
    unsigned texture[] = {first, (first + 1) % texture_count, (first + 2) % texture_count, (first + 3) % texture_count};
    return shaded(draws[index].tint, texture, draws[index].material);
}

static void fill_tables(const struct draw *draws, bool copy)
{
    set_defaults(0);
    for (unsigned i = 0; i < draw_count; i++) {
        unsigned table = static_views() + (frame->first_draw + i) * TABLE;
        for (unsigned slot = 0; slot < TABLE; slot++) {
            D3D12_CPU_DESCRIPTOR_HANDLE to = view(gpu_views_start, table + slot);
            if (copy)
                ID3D12Device_CopyDescriptorsSimple(device, 1, to, view(cpu_views_start, draws[i].texture[slot]),
                                                   D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV);
            else
                ID3D12Device_CreateShaderResourceView(device, textures[draws[i].texture[slot]], NULL, to);
        }
        set_table(table);
        paint(draws, i);
    }
}

static void copies_frame(const struct draw *draws, unsigned number)
{
    fill_tables(draws, true);
}

static void views_frame(const struct draw *draws, unsigned number)
{
    fill_tables(draws, false);
}

/* The pipeline is created in the frame that needs it, as in games that do not precompile. */
static void first_use_frame(const struct draw *draws, unsigned number)
{
    create_pipeline(number);
    set_defaults(number);
    for (unsigned i = 0; i < COLUMNS; i++)
        paint(draws, i);
}

static const struct scene scenes[] = {
    {"constants", load_one, constants_frame, expect_tint, false},
    {"materials", load_materials, materials_frame, expect_neighbours, false},
    {"copies", load_one, copies_frame, expect_textures, false},
    {"views", load_one, views_frame, expect_textures, false},
    {"first-use", load_first_use, first_use_frame, expect_tint, true},
    {0},
};

const struct api d3d12_api = {"d3d12", open_device, begin, read_back, present, scenes};
