#include "shader/runner/code.h"

#include "base/memory.h"
#include "harness/dxc.h"
#include "shader/container.h"

#include <stdlib.h>
#include <string.h>

/* The module around an [llvm] test. Its flags require raw buffers and 16-bit types; 64-bit types need no flag. */
static const char module[] =
    "target datalayout = \"e-m:e-p:32:32-i1:32-i8:8-i16:16-i32:32-i64:64-f16:16-f32:32-f64:64-n8:16:32:64\"\n"
    "target triple = \"dxil-ms-dx\"\n"
    "%dx.types.Handle = type { i8* }\n"
    "%dx.types.ResRet.i32 = type { i32, i32, i32, i32, i32 }\n"
    "%Buffer = type { i32 }\n"
    "@cursor = internal global [1 x i32] zeroinitializer\n"
    "declare %dx.types.Handle @dx.op.createHandle(i32, i8, i32, i32, i1)\n"
    "declare i32 @dx.op.groupId.i32(i32, i32)\n"
    "declare %dx.types.ResRet.i32 @dx.op.bufferLoad.i32(i32, %dx.types.Handle, i32, i32)\n"
    "declare void @dx.op.bufferStore.i32(i32, %dx.types.Handle, i32, i32, i32, i32, i32, i32, i8)\n"
    "define void @put(i32 %value) {\n"
    "  %place = getelementptr [1 x i32], [1 x i32]* @cursor, i32 0, i32 0\n"
    "  %at = load i32, i32* %place\n"
    "  %next = add i32 %at, 4\n"
    "  store i32 %next, i32* %place\n"
    "  %out = call %dx.types.Handle @dx.op.createHandle(i32 57, i8 1, i32 0, i32 7, i1 false)\n"
    "  call void @dx.op.bufferStore.i32(i32 69, %dx.types.Handle %out, i32 %at, i32 undef, i32 %value, i32 undef,"
    "                                   i32 undef, i32 undef, i8 1)\n"
    "  ret void\n"
    "}\n"
    "define void @main() {\n"
    "  %row = call i32 @dx.op.groupId.i32(i32 94, i32 0)\n"
    "  %from = shl i32 %row, 5\n"
    "  %to = shl i32 %row, 6\n"
    "  store i32 %to, i32* getelementptr inbounds ([1 x i32], [1 x i32]* @cursor, i32 0, i32 0)\n"
    "  %in = call %dx.types.Handle @dx.op.createHandle(i32 57, i8 0, i32 0, i32 7, i1 false)\n"
    "  %words = call %dx.types.ResRet.i32 @dx.op.bufferLoad.i32(i32 68, %dx.types.Handle %in, i32 %from, i32 undef)\n"
    "  %a = extractvalue %dx.types.ResRet.i32 %words, 0\n"
    "  %b = extractvalue %dx.types.ResRet.i32 %words, 1\n"
    "  %c = extractvalue %dx.types.ResRet.i32 %words, 2\n"
    "  %d = extractvalue %dx.types.ResRet.i32 %words, 3\n"
    "  call void @each(i32 %a, i32 %b, i32 %c, i32 %d)\n"
    "  ret void\n"
    "}\n"
    "!dx.version = !{!0}\n"
    "!dx.valver = !{!0}\n"
    "!dx.shaderModel = !{!1}\n"
    "!dx.resources = !{!2}\n"
    "!dx.entryPoints = !{!3}\n"
    "!0 = !{i32 1, i32 2}\n"
    "!1 = !{!\"cs\", i32 6, i32 2}\n"
    "!2 = !{!{!4}, !{!5}, !{!6}, null}\n"
    "!3 = !{void ()* @main, !\"main\", null, !2, !{i32 0, i64 8388656, i32 4, !{i32 1, i32 1, i32 1}}}\n"
    "!4 = !{i32 0, %Buffer* undef, !\"\", i32 0, i32 7, i32 1, i32 11, i32 0, null}\n"
    "!5 = !{i32 0, %Buffer* undef, !\"\", i32 0, i32 7, i32 1, i32 11, i1 false, i1 false, i1 false, null}\n"
    "!6 = !{i32 0, %Buffer* undef, !\"\", i32 0, i32 0, i32 1, i32 256, null}\n";

uint32_t random_below(uint64_t *random, uint64_t limit)
{
    *random = *random * 6364136223846793005u + 1442695040888963407u;
    return (*random >> 32) * limit >> 32;
}

struct shader_code take_blob(void *blob)
{
    if (!blob)
        return (struct shader_code){0};

    ID3DBlob *source = blob;
    struct shader_code code = {.size = ID3D10Blob_GetBufferSize(source)};

    /* The copy is zero-terminated, in case the blob is text. */
    if ((code.data = memory_zeroed(code.size + 1)))
        memcpy(code.data, ID3D10Blob_GetBufferPointer(source), code.size);
    ID3D10Blob_Release(source);
    return code;
}

void fix_checksum(struct shader_code code)
{
    container_checksum(code.data, code.size, (uint8_t *)code.data + CONTAINER_CHECKSUM_OFFSET);
}

static struct shader_code assemble_text(struct text text)
{
    struct shader_code code = take_blob(dxc_assemble(text.characters));

    if (code.data)
        fix_checksum(code);
    memory_free(text.characters);
    return code;
}

struct shader_code assemble_llvm(const char *functions)
{
    struct text text = {0};

    text_append(&text, "%s%s\n", module, functions);
    return assemble_text(text);
}

/* Finds the next dx.op call's opcode. A call reads "@dx.op.NAME(i32 NUMBER, ...)"; a declaration has no number. */
static const char *next_operation(const char *text)
{
    static const char before[] = "(i32 ";

    while ((text = strstr(text, "@dx.op.")) && (text = strchr(text, '('))) {
        if (!strncmp(text, before, strlen(before)))
            return text + strlen(before);
    }
    return NULL;
}

struct shader_code patch_operations(struct shader_code dxil, const char *from, const char *to)
{
    char *listing = take_blob(dxc_disassemble(dxil.data, dxil.size)).data;
    const char *rest = listing;
    struct text text = {0};

    memory_free(dxil.data);
    if (!listing)
        return (struct shader_code){0};
    for (const char *number; (number = next_operation(rest));) {
        char *end;
        unsigned long operation = strtoul(number, &end, 10);

        text_append(&text, "%.*s%lu", (int)(number - rest), rest,
                    operation == strtoul(from, NULL, 10) ? strtoul(to, NULL, 10) : operation);
        rest = end;
    }
    text_append(&text, "%s", rest);
    memory_free(listing);
    return assemble_text(text);
}

void collect_operations(struct shader_code dxil, bool *seen, size_t limit)
{
    char *listing = take_blob(dxc_disassemble(dxil.data, dxil.size)).data;

    for (const char *number = listing; number && (number = next_operation(number));) {
        if (strtoul(number, NULL, 10) < limit)
            seen[strtoul(number, NULL, 10)] = true;
    }
    memory_free(listing);
}
