#include "harness/dxc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ARGUMENTS = 32, MAX_COMMAND_LINE = 512 };

/* IDxcResult. The vtable of IDxcBlob matches ID3DBlob's, so its blobs are used as ID3DBlob. */
struct result {
    const struct {
        void *unknown[3];
        HRESULT(WINAPI *get_status)(struct result *result, HRESULT *status);
        HRESULT(WINAPI *get_result)(struct result *result, ID3DBlob **blob);
        HRESULT(WINAPI *get_errors)(struct result *result, ID3DBlob **blob);
    } *methods;
};

struct buffer {
    const void *data;
    SIZE_T size;
    UINT encoding;
};

typedef struct compiler compiler;
typedef HRESULT WINAPI compile_method(compiler *object, const struct buffer *source, const WCHAR **arguments,
                                      UINT count, void *includes, REFIID id, struct result **result);
typedef HRESULT WINAPI disassemble_method(compiler *object, const struct buffer *code, REFIID id,
                                          struct result **result);
typedef HRESULT WINAPI assemble_method(void *object, ID3DBlob *text, struct result **result);
typedef HRESULT WINAPI create_blob_method(void *object, const void *data, UINT size, UINT encoding, ID3DBlob **blob);

struct compiler {
    const struct {
        void *unknown[3];
        compile_method *compile;
        disassemble_method *disassemble;
    } *methods;
};

struct assembler {
    const struct {
        void *unknown[3];
        assemble_method *assemble;
    } *methods;
};

struct utilities {
    const struct {
        void *unknown[3], *from_blob, *from_pinned, *by_moving;
        create_blob_method *create_blob;
    } *methods;
};

static const GUID result_id = {0x58346cda, 0xdde7, 0x4497, {0x94, 0x61, 0x6f, 0x87, 0xaf, 0x5e, 0x06, 0x59}};

static void drop(void *object)
{
    if (object)
        IUnknown_Release((IUnknown *)object);
}

static void *create(const GUID *class_id, const GUID *interface_id)
{
    HRESULT(WINAPI * function)
    (REFCLSID, REFIID, void **) = (void *)GetProcAddress(LoadLibraryA("dxcompiler.dll"), "DxcCreateInstance");
    void *object = NULL;

    if (!function || FAILED(function(class_id, interface_id, &object)))
        puts("dxcompiler.dll cannot be loaded.");
    return object;
}

static compiler *create_compiler(void)
{
    static const GUID class_id = {0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
    static const GUID interface_id = {0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};

    return create(&class_id, &interface_id);
}

static ID3DBlob *take_output(struct result *result)
{
    ID3DBlob *output = NULL, *errors = NULL;
    HRESULT status = E_FAIL;

    if (!result)
        return NULL;
    result->methods->get_status(result, &status);
    if (SUCCEEDED(status))
        result->methods->get_result(result, &output);
    else if (SUCCEEDED(result->methods->get_errors(result, &errors)) && errors)
        printf("%.*s\n", (int)ID3D10Blob_GetBufferSize(errors), (const char *)ID3D10Blob_GetBufferPointer(errors));
    drop(errors);
    drop(result);
    return output;
}

ID3DBlob *dxc_compile(const char *source, const char *arguments)
{
    WCHAR line[MAX_COMMAND_LINE] = {0}, *rest = NULL;
    const WCHAR *words[MAX_ARGUMENTS];
    compiler *object = create_compiler();
    struct result *result = NULL;
    UINT count = 0;

    mbstowcs(line, arguments, MAX_COMMAND_LINE - 1);
    while (count < MAX_ARGUMENTS && (words[count] = wcstok_s(count ? NULL : line, L" ", &rest)))
        count++;
    if (object)
        object->methods->compile(object, &(struct buffer){source, strlen(source), CP_UTF8}, words, count, NULL,
                                 &result_id, &result);
    drop(object);
    return take_output(result);
}

ID3DBlob *dxc_disassemble(const void *code, size_t size)
{
    compiler *object = create_compiler();
    struct result *result = NULL;

    if (object)
        object->methods->disassemble(object, &(struct buffer){code, size, 0}, &result_id, &result);
    drop(object);
    return take_output(result);
}

ID3DBlob *dxc_assemble(const char *text)
{
    static const GUID assembler_class = {0xd728db68, 0xf903, 0x4f80, {0x94, 0xcd, 0xdc, 0xcf, 0x76, 0xec, 0x71, 0x51}};
    static const GUID assembler_id = {0x091f7a26, 0x1c1f, 0x4948, {0x90, 0x4b, 0xe6, 0xe3, 0xa8, 0xa7, 0x71, 0xd5}};
    static const GUID utilities_class = {0x6245d6af, 0x66e0, 0x48fd, {0x80, 0xb4, 0x4d, 0x27, 0x17, 0x96, 0x74, 0x8c}};
    static const GUID utilities_id = {0x4605c4cb, 0x2019, 0x492a, {0xad, 0xa4, 0x65, 0xf2, 0x0b, 0xb7, 0xd6, 0x7f}};
    struct assembler *assembler = create(&assembler_class, &assembler_id);
    struct utilities *utilities = create(&utilities_class, &utilities_id);
    struct result *result = NULL;
    ID3DBlob *blob = NULL;

    if (assembler && utilities &&
        SUCCEEDED(utilities->methods->create_blob(utilities, text, strlen(text), CP_UTF8, &blob)))
        assembler->methods->assemble(assembler, blob, &result);
    drop(blob);
    drop(utilities);
    drop(assembler);
    return take_output(result);
}
