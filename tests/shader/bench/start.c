/*
 * start SOURCE: creates 2,000 shaders in Direct3D 11, and then draws with them. It prints the CPU time of each phase,
 * up to when the compiler threads are idle. The shaders differ in one constant, which is patched in their bytecode.
 */
#include "base/files/file.h"
#include "harness/log.h"
#include "shader/runner/code.h"
#include "harness/windows.h"

#include <d3d11.h>
#include <d3dcompiler.h>
#include <stdlib.h>
#include <string.h>

enum { PAIRS = 1000, FRAMES = 4, SIDE = 64 };

#define MUST(call) (SUCCEEDED(call) ? (void)0 : (printf("This failed: %s\n", #call), exit(1)))

static const float marker = 1234.5f;
static const char variants[] =
    "Surface varied_vertex(Mesh v) { v.position.y += 1234.5; return rigid_vertex(v); }\n"
    "float4 varied_pixel(Surface s) : SV_Target { return physical_pixel(s) + float4(0, 0, 0, 1234.5); }\n";

static ID3D11Device *device;
static ID3D11DeviceContext *context;
static ID3D11VertexShader *vertex_shaders[PAIRS];
static ID3D11PixelShader *pixel_shaders[PAIRS];

static struct shader_code compile(const char *source, const char *entry, const char *profile)
{
    pD3DCompile to_dxbc = (void *)GetProcAddress(LoadLibraryA("d3dcompiler_47.dll"), "D3DCompile");
    ID3DBlob *code = NULL;

    MUST(to_dxbc(source, strlen(source), entry, NULL, NULL, entry, profile, 0, 0, &code, NULL));
    return take_blob(code);
}

/* Makes the next distinct shader, by incrementing the constant that is now `marker + number`. */
static void vary(struct shader_code code, unsigned number)
{
    float *words = code.data;
    unsigned changed = 0;

    for (size_t i = 0; i < code.size / sizeof(float); i++) {
        if (words[i] == marker + (float)number) {
            words[i]++;
            changed++;
        }
    }
    MUST(changed ? S_OK : E_FAIL);
    fix_checksum(code);
}

static double cpu_seconds(void)
{
    ULARGE_INTEGER unused, kernel, user;

    GetProcessTimes(GetCurrentProcess(), (FILETIME *)&unused, (FILETIME *)&unused, (FILETIME *)&kernel,
                    (FILETIME *)&user);
    return (double)(kernel.QuadPart + user.QuadPart) / 1e7;
}

static void draw_frames(void)
{
    D3D11_TEXTURE2D_DESC desc = {
        SIDE, SIDE, 1, 1, DXGI_FORMAT_R8G8B8A8_UNORM, {1, 0}, .BindFlags = D3D11_BIND_RENDER_TARGET};
    ID3D11Texture2D *target, *staging;
    ID3D11RenderTargetView *view;
    D3D11_MAPPED_SUBRESOURCE mapped;

    MUST(CALL(device, CreateTexture2D, &desc, NULL, &target));
    desc = (D3D11_TEXTURE2D_DESC){
        SIDE, SIDE, 1, 1, desc.Format, {1, 0}, D3D11_USAGE_STAGING, .CPUAccessFlags = D3D11_CPU_ACCESS_READ};
    MUST(CALL(device, CreateTexture2D, &desc, NULL, &staging));
    MUST(CALL(device, CreateRenderTargetView, (ID3D11Resource *)target, NULL, &view));
    CALL(context, OMSetRenderTargets, 1, &view, NULL);
    CALL(context, RSSetViewports, 1, &(D3D11_VIEWPORT){0, 0, SIDE, SIDE, 0, 1});
    CALL(context, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    for (unsigned i = 0; i < FRAMES * PAIRS; i++) {
        CALL(context, VSSetShader, vertex_shaders[i % PAIRS], NULL, 0);
        CALL(context, PSSetShader, pixel_shaders[i % PAIRS], NULL, 0);
        CALL(context, Draw, 3, 0);
    }
    CALL(context, CopyResource, (ID3D11Resource *)staging, (ID3D11Resource *)target);
    MUST(CALL(context, Map, (ID3D11Resource *)staging, 0, D3D11_MAP_READ, 0, &mapped));
}

int main(int count, char **arguments)
{
    size_t size;
    char *scene = count == 2 ? file_read(arguments[1], MIB, &size) : NULL;
    char *source = scene ? text_format("%s\n%s", scene, variants) : NULL;

    if (!source)
        return 2;

    struct shader_code vertex = compile(source, "varied_vertex", "vs_5_0"),
                       pixel = compile(source, "varied_pixel", "ps_5_0");
    MUST(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &device, NULL,
                           &context));

    double start = cpu_seconds();
    for (unsigned i = 0; i < PAIRS; i++) {
        vary(vertex, i);
        vary(pixel, i);
        MUST(CALL(device, CreateVertexShader, vertex.data, vertex.size, NULL, &vertex_shaders[i]));
        MUST(CALL(device, CreatePixelShader, pixel.data, pixel.size, NULL, &pixel_shaders[i]));
    }
    wait_for_compilers();

    double loaded = cpu_seconds();
    draw_frames();
    wait_for_compilers();
    printf("loading %.2f s, playing %.2f s\n", loaded - start, cpu_seconds() - loaded);
    return 0;
}
