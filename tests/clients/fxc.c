/* fxc PROFILE SOURCE HEADER: what Microsoft's fxc /Fh does, for clients whose compiled shaders Debian leaves out. */
#include <d3dcompiler.h>
#include <stdio.h>

int wmain(int count, wchar_t **arguments)
{
    ID3DBlob *code = NULL, *errors = NULL;
    char profile[32];

    if (count != 4)
        return 2;
    snprintf(profile, sizeof(profile), "%ls", arguments[1]);
    if (FAILED(D3DCompileFromFile(arguments[2], NULL, D3D_COMPILE_STANDARD_FILE_INCLUDE, "main", profile, 0, 0, &code,
                                  &errors))) {
        puts(errors ? ID3D10Blob_GetBufferPointer(errors) : "The source cannot be read.");
        return 1;
    }

    const BYTE *bytes = ID3D10Blob_GetBufferPointer(code);
    FILE *header = _wfopen(arguments[3], L"w");
    if (!header)
        return 1;
    fputs("const BYTE g_main[] = {", header);
    for (SIZE_T i = 0; i < ID3D10Blob_GetBufferSize(code); i++)
        fprintf(header, "%u,", bytes[i]);
    fputs("};\n", header);
    return fclose(header) != 0;
}
