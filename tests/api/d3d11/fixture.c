#include "fixture.h"

ID3D11Device5 *device;
ID3D11DeviceContext4 *immediate, *context;
ID3D11Resource *target;
ID3D11RenderTargetView *target_rtv;

static void bind_target(void)
{
    ON_CONTEXT(OMSetRenderTargets, 1, &target_rtv, NULL);
    ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){0, 0, TARGET_SIZE, TARGET_SIZE, 0, 1});
}

void open_device(D3D_FEATURE_LEVEL level, UINT flags)
{
    ID3D11Device *first;

    /* A test that stopped early has left its objects behind. */
    release_kept();
    release(device);
    device = NULL;

    REQUIRE_OK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, flags, &level, 1, D3D11_SDK_VERSION, &first,
                                 NULL, NULL));
    REQUIRE_OK(CALL(first, QueryInterface, &IID_ID3D11Device5, (void **)&device));
    release(first);
    ON_DEVICE(GetImmediateContext3, (ID3D11DeviceContext3 **)&immediate);
    context = keep(immediate);
    target = TEXTURE(.BindFlags = D3D11_BIND_RENDER_TARGET | D3D11_BIND_SHADER_RESOURCE);
    target_rtv = CREATE_RTV(target);
    bind_target();
}

void close_device(void)
{
    release_kept();
    CHECK_EQUAL(release(device), 0);
    device = NULL;
}

void *make_buffer(UINT size, UINT bind, UINT misc, const void *contents)
{
    D3D11_BUFFER_DESC desc = {size, D3D11_USAGE_DEFAULT, bind, 0, misc, sizeof(uint32_t)};

    return CREATE(CreateBuffer, &desc, contents ? &(D3D11_SUBRESOURCE_DATA){.pSysMem = contents} : NULL);
}

void *make_dynamic_buffer(UINT size, UINT bind)
{
    return CREATE(CreateBuffer, &(D3D11_BUFFER_DESC){size, D3D11_USAGE_DYNAMIC, bind, D3D11_CPU_ACCESS_WRITE, 0, 0},
                  NULL);
}

D3D11_TEXTURE2D_DESC texture_desc(D3D11_TEXTURE2D_DESC desc)
{
    desc.Width = desc.Width ? desc.Width : TARGET_SIZE;
    desc.Height = desc.Height ? desc.Height : desc.Width;
    desc.MipLevels = MAX(desc.MipLevels, 1);
    desc.ArraySize = MAX(desc.ArraySize, 1);
    desc.Format = desc.Format ? desc.Format : DXGI_FORMAT_R8G8B8A8_UNORM;
    desc.SampleDesc.Count = MAX(desc.SampleDesc.Count, 1);
    return desc;
}

void *make_texture(D3D11_TEXTURE2D_DESC desc, const void *texels)
{
    desc = texture_desc(desc);
    return CREATE(CreateTexture2D, &desc, texels ? &(D3D11_SUBRESOURCE_DATA){texels, desc.Width * 4, 0} : NULL);
}

void *make_solid_texture(uint32_t colour, UINT bind)
{
    uint32_t texels[TARGET_SIZE * TARGET_SIZE];

    for (size_t i = 0; i < COUNT_OF(texels); i++)
        texels[i] = colour;
    return make_texture((D3D11_TEXTURE2D_DESC){.BindFlags = bind}, texels);
}

void *make_shader(const char *profile, const char *source)
{
    ID3DBlob *blob = keep(compile_hlsl(source, profile));
    const void *code = CALL(blob, GetBufferPointer);
    SIZE_T size = CALL(blob, GetBufferSize);

    switch (profile[0]) {
    case 'v':
        return CREATE(CreateVertexShader, code, size, NULL);
    case 'h':
        return CREATE(CreateHullShader, code, size, NULL);
    case 'd':
        return CREATE(CreateDomainShader, code, size, NULL);
    case 'g':
        return CREATE(CreateGeometryShader, code, size, NULL);
    case 'p':
        return CREATE(CreatePixelShader, code, size, NULL);
    default:
        return CREATE(CreateComputeShader, code, size, NULL);
    }
}

void use_shader(const char *profile, const char *source)
{
    void *shader = make_shader(profile, source);

    if (profile[0] == 'v')
        ON_CONTEXT(VSSetShader, shader, NULL, 0);
    else if (profile[0] == 'h')
        ON_CONTEXT(HSSetShader, shader, NULL, 0);
    else if (profile[0] == 'd')
        ON_CONTEXT(DSSetShader, shader, NULL, 0);
    else if (profile[0] == 'g')
        ON_CONTEXT(GSSetShader, shader, NULL, 0);
    else if (profile[0] == 'p')
        ON_CONTEXT(PSSetShader, shader, NULL, 0);
    else
        ON_CONTEXT(CSSetShader, shader, NULL, 0);
}

void *make_query(D3D11_QUERY type)
{
    return CREATE(CreateQuery, &(D3D11_QUERY_DESC){type, 0});
}

void *make_deferred_context(void)
{
    return CREATE(CreateDeferredContext3, 0);
}

void bind_fullscreen_triangle(void)
{
    bind_target();
    use_shader("vs_4_0",
               "void main(uint id : SV_VertexID, out float4 position : SV_Position, out float2 uv : UV)"
               "{ uv = float2(id & 1, id >> 1) * 2; position = float4(uv.x * 2 - 1, 1 - uv.y * 2, 0.5, 1); }");
    ON_CONTEXT(IASetInputLayout, NULL);
    ON_CONTEXT(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
}

void draw_fullscreen_triangle(void)
{
    ON_CONTEXT(Draw, 3, 0);
}

void use_constant_colour(void)
{
    use_shader("ps_4_0", "float4 colour; float4 main() : SV_Target { return colour; }");
}

void use_texture_colour(void)
{
    use_shader("ps_4_0", "Texture2D image; float4 main() : SV_Target { return image.Load(int3(0, 0, 0)); }");
}

void unpack_colour(uint32_t colour, float channels[4])
{
    for (unsigned i = 0; i < 4; i++)
        channels[i] = (colour >> 8 * i & 0xff) / 255.0f;
}

void paint(uint32_t colour)
{
    float channels[4];

    unpack_colour(colour, channels);

    ID3D11Buffer *constants = make_buffer(sizeof(channels), D3D11_BIND_CONSTANT_BUFFER, 0, channels);
    use_constant_colour();
    ON_CONTEXT(PSSetConstantBuffers, 0, 1, &constants);
    draw_fullscreen_triangle();
}

void write_dynamic(void *buffer, const void *data, size_t size)
{
    D3D11_MAPPED_SUBRESOURCE mapped;

    REQUIRE_OK(ON_CONTEXT(Map, buffer, 0, D3D11_MAP_WRITE_DISCARD, 0, &mapped));
    memcpy(mapped.pData, data, size);
    ON_CONTEXT(Unmap, buffer, 0);
}

/* Releases `staging`. */
static uint32_t read_copy(void *staging, void *resource, UINT subresource, UINT x, UINT y)
{
    D3D11_MAPPED_SUBRESOURCE mapped;

    CALL(immediate, CopyResource, staging, resource);
    REQUIRE_OK(CALL(immediate, Map, staging, subresource, D3D11_MAP_READ, 0, &mapped));

    uint32_t word = ((const uint32_t *)((const char *)mapped.pData + y * mapped.RowPitch))[x];
    CALL(immediate, Unmap, staging, subresource);
    release(staging);
    return word;
}

uint32_t texel_at(void *texture, UINT subresource, UINT x, UINT y)
{
    D3D11_TEXTURE2D_DESC desc;
    ID3D11Texture2D *staging;

    CALL((ID3D11Texture2D *)texture, GetDesc, &desc);
    desc.Usage = D3D11_USAGE_STAGING;
    desc.BindFlags = desc.MiscFlags = 0;
    desc.CPUAccessFlags = D3D11_CPU_ACCESS_READ;
    REQUIRE_OK(ON_DEVICE(CreateTexture2D, &desc, NULL, &staging));
    return read_copy(staging, texture, subresource, x, y);
}

uint32_t word_at(void *buffer, UINT index)
{
    D3D11_BUFFER_DESC desc;
    ID3D11Buffer *staging;

    CALL((ID3D11Buffer *)buffer, GetDesc, &desc);
    desc = (D3D11_BUFFER_DESC){desc.ByteWidth, D3D11_USAGE_STAGING, .CPUAccessFlags = D3D11_CPU_ACCESS_READ};
    REQUIRE_OK(ON_DEVICE(CreateBuffer, &desc, NULL, &staging));
    return read_copy(staging, buffer, 0, index, 0);
}

void wait_for_data(void *query, void *data, UINT size)
{
    HRESULT result;

    while ((result = CALL(immediate, GetData, query, data, size, D3D11_ASYNC_GETDATA_DONOTFLUSH)) == S_FALSE)
        Sleep(1);
    REQUIRE_OK(result);
}

UINT64 message_count(void)
{
    return CALL((ID3D11InfoQueue *)kept_interface(device, &IID_ID3D11InfoQueue), GetNumStoredMessages);
}

bool take_message(D3D11_MESSAGE_ID id, const char *part_of_text)
{
    ID3D11InfoQueue *queue = kept_interface(device, &IID_ID3D11InfoQueue);
    D3D11_MESSAGE message[64];
    bool found = false;

    for (UINT64 i = 0; i < CALL(queue, GetNumStoredMessagesAllowedByRetrievalFilter); i++) {
        REQUIRE_OK(CALL(queue, GetMessage, i, message, &(SIZE_T){sizeof(message)}));
        found |= message->ID == id && strstr(message->pDescription, part_of_text);
    }
    CALL(queue, ClearStoredMessages);
    return found;
}
