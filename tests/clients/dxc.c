/* dxc SOURCE OUTPUT ARGUMENTS: compiles to DXIL, for clients whose compiled shaders Debian leaves out. */
#include "harness/dxc.h"

#include <stdio.h>

int main(int count, char **arguments)
{
    static char source[1 << 20];
    FILE *file = count == 4 ? fopen(arguments[1], "rb") : NULL;

    if (!file)
        return 2;
    fread(source, 1, sizeof(source) - 1, file);
    fclose(file);

    ID3DBlob *code = dxc_compile(source, arguments[3]);
    if (!code || !(file = fopen(arguments[2], "wb")))
        return 1;
    fwrite(ID3D10Blob_GetBufferPointer(code), 1, ID3D10Blob_GetBufferSize(code), file);
    return fclose(file) != 0;
}
