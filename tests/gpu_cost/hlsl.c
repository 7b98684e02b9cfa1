/* Writes and compiles the shaders of a pass. They read every input and write every output. */
#include "frame.h"

#include <d3dcompiler.h>
#include <stdarg.h>
#include <stdio.h>

static char source[4096];
static size_t length;

__attribute__((format(gnu_printf, 1, 2))) static void append(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    length += vsnprintf(source + length, sizeof(source) - length, format, arguments);
    va_end(arguments);
}

static void begin_source(void)
{
    length = 0;
    append(frame->constants ? "cbuffer constants : register(b0) { float4 tint; };\n"
                            : "static const float4 tint = 0.5;\n");
}

static ID3DBlob *compile(const char *profile)
{
    pD3DCompile compiler = entry_point("d3dcompiler_47.dll", "D3DCompile");
    ID3DBlob *code = NULL;

    check(compiler(source, length, NULL, NULL, NULL, "main", profile, 0, 0, &code, NULL), source);
    return code;
}

static const char *input_type(const struct resource *input)
{
    if (!input->height)
        return "ByteAddressBuffer";
    return input->layers ? "Texture2DArray" : input->samples > 1 ? "Texture2DMS<float4>" : "Texture2D";
}

/* Defines float4 shade(uint2 at). */
static void append_reads(const struct pass *pass)
{
    for (unsigned i = 0; i < LENGTH(pass->inputs); i++)
        append("%s t%u : register(t%u);\n", input_type(&frame->resources[pass->inputs[i]]), i, i);
    append("float4 shade(uint2 at) { return tint");
    for (unsigned i = 0; i < LENGTH(pass->inputs); i++) {
        if (is_buffer(pass->inputs[i]))
            append(" + asfloat(t%u.Load4(at.x * 16))", i);
        else
            append(frame->resources[pass->inputs[i]].layers ? " + t%u[at.xyx]" : " + t%u[at]", i);
    }
    append("; }\n");
}

ID3DBlob *vertex_shader(const struct pass *pass)
{
    begin_source();
    append("ByteAddressBuffer instances : register(t%u);\n", MAX_INPUTS);
    append("float4 main(float4 at : POSITION, uint instance : SV_InstanceID) : SV_Position { return at * tint%s; }",
           pass->vertex_input ? " + asfloat(instances.Load4(instance * 16))" : "");
    return compile("vs_5_0");
}

ID3DBlob *pixel_shader(const struct pass *pass)
{
    if (!pass->colours[0])
        return NULL;
    begin_source();
    append_reads(pass);
    append("void main(float4 at : SV_Position");
    for (unsigned i = 0; i < LENGTH(pass->colours); i++)
        append(", out float4 o%u : SV_Target%u", i, i);
    append(") {");
    for (unsigned i = 0; i < LENGTH(pass->colours); i++)
        append(" o%u = shade(uint2(at.xy));", i);
    append(" }");
    return compile("ps_5_0");
}

ID3DBlob *compute_shader(const struct pass *pass)
{
    begin_source();
    append_reads(pass);
    for (unsigned i = 0; i < LENGTH(pass->outputs); i++)
        append("%s u%u : register(u%u);\n", is_buffer(pass->outputs[i]) ? "RWByteAddressBuffer" : "RWTexture2D<float4>",
               i, i);
    append("[numthreads(8, 8, 1)] void main(uint2 at : SV_DispatchThreadID) {");
    for (unsigned i = 0; i < LENGTH(pass->outputs); i++) {
        /* Buffers get small numbers, which are safe as indirect arguments. */
        if (is_buffer(pass->outputs[i]))
            append(" u%u.Store4(at.x * 16, asuint(shade(at)) & 3);", i);
        else
            append(" u%u[at] = shade(at);", i);
    }
    append(" }");
    return compile("cs_5_0");
}
