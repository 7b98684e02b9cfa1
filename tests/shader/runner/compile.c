/* Compiles a test's HLSL with Microsoft's compilers. */
#include "shader/runner/shader_test.h"

#include "harness/dxc.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SOURCE_LIMIT = 64 * KIB, SKIP_OPTIMISATION = 1 << 2, IEEE_STRICTNESS = 1 << 13, UNBOUNDED_RANGES = 1 << 20 };
enum { REQUIRES_TILED_RESOURCES = 0x100 };

static const char fullscreen_triangle[] =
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

static bool write_source(const struct shader_test *test, enum shader_stage stage, char *source)
{
    const char *common = test->common ? test->common : "";

    if (stage == SHADER_COMPUTE && test->each)
        snprintf(source, SOURCE_LIMIT, "%s%s\n%s%s\n}", each_prologue, common, each_main, test->each);
    else if (test->sources[stage])
        snprintf(source, SOURCE_LIMIT, "%s\n%s", common, test->sources[stage]);
    else if (stage == SHADER_VERTEX && test->sources[SHADER_PIXEL])
        snprintf(source, SOURCE_LIMIT, "%s", fullscreen_triangle);
    else
        return false;
    return true;
}

static bool compile_shader_test(struct shader_test *test, enum compiler compiler)
{
    static char source[SOURCE_LIMIT];
    bool is_dxil = compiler >= DXIL_OPTIMISED, optimises = compiler == DXBC_OPTIMISED || compiler == DXIL_OPTIMISED;
    bool patches_dxil = test->patch_from && isdigit(*test->patch_from);
    bool needs_dxil = test->only_dxil || test->llvm || patches_dxil || (test->model && *test->model == '6');
    const char *model = test->model && (*test->model == '6') == is_dxil ? test->model : is_dxil ? "6_0" : "5_0";

    if (is_dxil ? test->only_dxbc || test->assembly || (test->patch_from && !patches_dxil) || test->classes[0]
                : needs_dxil)
        return false;
    if (test->llvm)
        return optimises && CHECK((test->code[SHADER_COMPUTE] = assemble_llvm(test->llvm)).data);
    if (test->assembly)
        test->code[SHADER_COMPUTE] = assemble(test->assembly);
    for (unsigned stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        char profile[16];

        if (!write_source(test, stage, source))
            continue;
        snprintf(profile, sizeof(profile), "%cs_%s", "vhdgpc"[stage], model);
        test->code[stage] = is_dxil ? compile_dxil(source, profile, optimises, test->options)
                                    : compile_dxbc(source, profile, optimises);
        if (test->code[stage].data && patches_dxil)
            test->code[stage] = patch_operations(test->code[stage], test->patch_from, test->patch_to);
        if (!CHECK(test->code[stage].data)) {
            free_code(test);
            return false;
        }
        /* Residency feedback is defined for any resource, so it can be tested on a device without tiled resources. */
        if (test->has_feedback)
            drop_requirements(test->code[stage], REQUIRES_TILED_RESOURCES);
        if (test->patch_from && !patches_dxil)
            patch_opcodes(test->code[stage], test->patch_from, test->patch_to);
    }
    return true;
}

void free_code(struct shader_test *test)
{
    for (unsigned stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        memory_free(test->code[stage].data);
        test->code[stage] = (struct shader_code){0};
    }
}

/* Saves the bytecode for the translation tests that run on Linux. */
static void save_code(const struct shader_test *test, const struct origin *origin)
{
    const char *folder = getenv("SHADER_TEST_BYTECODE");

    for (unsigned stage = 0; folder && stage < SHADER_STAGE_COUNT; stage++) {
        char path[MAX_PATH];
        FILE *file;

        snprintf(path, sizeof(path), "%s/%s-%u-%c%u.bin", folder, origin->file, test->line, "vhdgpc"[stage],
                 origin -> compiler);
        if (test->code[stage].data && CHECK(file = fopen(path, "wb"))) {
            fwrite(test->code[stage].data, 1, test->code[stage].size, file);
            fclose(file);
        }
    }
}

bool compile_from(struct shader_test *test, const struct origin *origin)
{
    static const char *const names[] = {"DXBC", "unoptimised DXBC", "DXIL", "unoptimised DXIL"};

    test_context("%s.txt:%u, \"%s\", as %s", origin->file, test->line, test->name, names[origin->compiler]);
    if (!compile_shader_test(test, origin->compiler))
        return false;
    save_code(test, origin);
    return true;
}
