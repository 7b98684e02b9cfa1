/* Fuzzes the PE parser: the headers of an exe or DLL, and the search for marker strings. */
#include "cli/formats/exe.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct exe exe;

    if (exe_parse(data, size, &exe))
        FUZZ_ASSERT(memchr(exe.version, 0, sizeof(exe.version)), "the version ends");
    return 0;
}
