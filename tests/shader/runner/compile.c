/* Compiles a test's HLSL with Microsoft's compilers. */
#include "shader/runner/scene.h"

#include "harness/dxc.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SOURCE_LIMIT = 64 * KIB, SKIP_OPTIMISATION = 1 << 2, IEEE_STRICTNESS = 1 << 13, UNBOUNDED_RANGES = 1 << 20 };
enum { REQUIRES_TILED_RESOURCES = 0x100 };

static const char covering_triangle[] =
    "void main(uint id : SV_VertexID, out float4 position : SV_Position, out float2 uv : UV) {"
    "    uv = float2(id & 1, id >> 1) * 2;"
    "    position = float4(uv * float2(2, -2) + float2(-1, 1), 0.5, 1);"
    "}";

static const char each_prologue[] =
    "ByteAddressBuffer inputs : register(t7); RWByteAddressBuffer outputs : register(u7); static uint cursor;"
    "void put(uint v) { outputs.Store(cursor, v); cursor += 4; }"
    "void put(int v) { put(uint(v)); } void put(bool v) { put(uint(v)); } void put(float v) { put(asuint(v)); }"
    "void put(double v) { uint low, high; asuint(v, low, high); put(low); put(high); }"
    "void put2(float2 v) { put(v.x); put(v.y); } void put4(float4 v) { put2(v.xy); put2(v.zw); }"
    "void putu(uint4 v) { put(v.x); put(v.y); put(v.z); put(v.w); }\n";

static const char each_main[] =
    "[numthreads(1, 1, 1)] void main(uint3 group : SV_GroupID) {"
    "    uint4 first = inputs.Load4(group.x * 32), second = inputs.Load4(group.x * 32 + 16);"
    "    uint a = first.x, b = first.y, c = first.z, d = first.w; int i = a, j = b, k = c;"
    "    float x = asfloat(a), y = asfloat(b), z = asfloat(c), w = asfloat(d);"
    "    double p = asdouble(a, b), q = asdouble(c, d), r = asdouble(second.x, second.y);"
    "    cursor = group.x * 64;\n";

static void *find_export(const char *library, const char *name)
{
    void *function = (void *)GetProcAddress(LoadLibraryA(library), name);

    REQUIRE(function);
    return function;
}

static struct shader_code compile_dxbc(const char *source, const char *profile, bool optimises)
{
    HRESULT(WINAPI * compile)
    (const void *, SIZE_T, const char *, const void *, void *, const char *, const char *, UINT, UINT, ID3DBlob **,
     ID3DBlob **) = find_export("d3dcompiler_47.dll", "D3DCompile");
    ID3DBlob *blob = NULL, *errors = NULL;
    struct shader_code code = {0};

    compile(source, strlen(source), "test", NULL, NULL, "main", profile,
            UNBOUNDED_RANGES | (strstr(source, "min16") ? 0 : IEEE_STRICTNESS) | (optimises ? 0 : SKIP_OPTIMISATION), 0,
            &blob, &errors);
    if (CHECK_THAT(blob, "%s", errors ? (const char *)ID3D10Blob_GetBufferPointer(errors) : profile))
        code = take_blob(blob);
    release(errors);
    return code;
}

static struct shader_code compile_dxil(const char *source, const char *profile, bool optimises, const char *options)
{
    char arguments[256];

    snprintf(arguments, sizeof(arguments), "-T %s -HV 2018 %s %s %s %s", profile,
             optimises ? "-O3" : "-Od -Zi -Qembed_debug", strstr(source, "min16") ? "" : "-Gis",
             strstr(source, "16_t") ? "-enable-16bit-types" : "", options ? options : "");

    return take_blob(dxc_compile(source, arguments));
}

static bool write_source(const struct scene *scene, enum shader_stage stage, char *source)
{
    const char *common = scene->common ? scene->common : "";

    if (stage == SHADER_COMPUTE && scene->each)
        snprintf(source, SOURCE_LIMIT, "%s%s\n%s%s\n}", each_prologue, common, each_main, scene->each);
    else if (scene->sources[stage])
        snprintf(source, SOURCE_LIMIT, "%s\n%s", common, scene->sources[stage]);
    else if (stage == SHADER_VERTEX && scene->sources[SHADER_PIXEL])
        snprintf(source, SOURCE_LIMIT, "%s", covering_triangle);
    else
        return false;
    return true;
}

static bool compile_scene(struct scene *scene, enum compiler compiler)
{
    static char source[SOURCE_LIMIT];
    bool is_dxil = compiler >= DXIL_OPTIMISED, optimises = compiler == DXBC_OPTIMISED || compiler == DXIL_OPTIMISED;
    bool patches_dxil = scene->patch_from && isdigit(*scene->patch_from);
    bool needs_dxil = scene->only_dxil || scene->llvm || patches_dxil || (scene->model && *scene->model == '6');
    const char *model = scene->model && (*scene->model == '6') == is_dxil ? scene->model : is_dxil ? "6_0" : "5_0";

    if (is_dxil ? scene->only_dxbc || scene->assembly || (scene->patch_from && !patches_dxil) || scene->classes[0]
                : needs_dxil)
        return false;
    if (scene->llvm)
        return optimises && CHECK((scene->code[SHADER_COMPUTE] = assemble_llvm(scene->llvm)).data);
    if (scene->assembly)
        scene->code[SHADER_COMPUTE] = assemble(scene->assembly);
    for (unsigned stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        char profile[16];

        if (!write_source(scene, stage, source))
            continue;
        snprintf(profile, sizeof(profile), "%cs_%s", "vhdgpc"[stage], model);
        scene->code[stage] = is_dxil ? compile_dxil(source, profile, optimises, scene->options)
                                     : compile_dxbc(source, profile, optimises);
        if (scene->code[stage].data && patches_dxil)
            scene->code[stage] = patch_operations(scene->code[stage], scene->patch_from, scene->patch_to);
        if (!CHECK(scene->code[stage].data)) {
            free_code(scene);
            return false;
        }
        /* Residency feedback is defined for any resource, so it can be tested on a device without tiled resources. */
        if (scene->has_feedback)
            drop_requirements(scene->code[stage], REQUIRES_TILED_RESOURCES);
        if (scene->patch_from && !patches_dxil)
            patch_opcodes(scene->code[stage], scene->patch_from, scene->patch_to);
    }
    return true;
}

void free_code(struct scene *scene)
{
    for (unsigned stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        memory_free(scene->code[stage].data);
        scene->code[stage] = (struct shader_code){0};
    }
}

/* Saves the bytecode for the translation tests that run on Linux. */
static void save_code(const struct scene *scene, const struct origin *origin)
{
    const char *folder = getenv("SHADER_TEST_BYTECODE");

    for (unsigned stage = 0; folder && stage < SHADER_STAGE_COUNT; stage++) {
        char path[MAX_PATH];
        FILE *file;

        snprintf(path, sizeof(path), "%s/%s-%u-%c%u.bin", folder, origin->file, scene->line, "vhdgpc"[stage],
                 origin -> compiler);
        if (scene->code[stage].data && CHECK(file = fopen(path, "wb"))) {
            fwrite(scene->code[stage].data, 1, scene->code[stage].size, file);
            fclose(file);
        }
    }
}

bool compile_from(struct scene *scene, const struct origin *origin)
{
    static const char *const names[] = {"DXBC", "unoptimised DXBC", "DXIL", "unoptimised DXIL"};

    test_context("%s.txt:%u, \"%s\", as %s", origin->file, scene->line, scene->name, names[origin->compiler]);
    if (!compile_scene(scene, origin->compiler))
        return false;
    save_code(scene, origin);
    return true;
}
